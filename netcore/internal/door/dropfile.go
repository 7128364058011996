package door

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
)

const (
	door32 = "door32.sys"
	baud   = 38400
	// shortMinutes is the most whose seconds fit the 16 bits that DOS programs keep them in.
	shortMinutes = math.MaxInt16 / 60
)

// dropFiles has the lines of each kind of drop file, by its name.
var dropFiles = map[string]func(*Program, *visit) []any{door32: door32Lines, "door.sys": doorSysLines, "dorinfo1.def": dorinfoLines}

// writeDropFile writes the program's drop file in a folder, and returns its path.
func (p *Program) writeDropFile(folder string, v *visit) (string, error) {
	var text strings.Builder
	for _, line := range dropFiles[p.dropFile()](p, v) {
		fmt.Fprintf(&text, "%v\r\n", line)
	}
	name := strings.ToUpper(p.dropFile())
	path := filepath.Join(folder, name)
	if err := os.WriteFile(path, encode(text.String(), p.charset()), 0o600); err != nil {
		return "", err
	}
	others := []string{name}
	if name == "DORINFO1.DEF" && v.node <= 9 { // some doors take the digit for the node
		others = append(others, fmt.Sprintf("DORINFO%d.DEF", v.node))
	}
	for _, other := range others { // a link fails where the name is taken, as when case does not matter
		_ = os.Symlink(name, filepath.Join(folder, other))
		_ = os.Symlink(name, filepath.Join(folder, strings.ToLower(other)))
	}
	return path, nil
}

func either[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}

func door32Lines(p *Program, v *visit) []any {
	const local, telnetSocket = 0, 2
	return []any{
		either(p.hasSocket(), telnetSocket, local), either(p.hasSocket(), socketDescriptor, 0), baud, "mudd",
		v.number, v.name, v.name, v.level, v.minutes(), either(v.hasColor(), 1, 0), v.node,
	}
}

func doorSysLines(p *Program, v *visit) []any {
	const phone = "000-000-0000"
	minutes, today, now := min(v.minutes(), shortMinutes), v.began.Format("01/02/06"), v.began.Format("15:04")
	return []any{
		p.comPort() + ":", baud, 8, v.node, baud, // 1-5: port, speed, data bits, node, locked speed
		"Y", "N", "N", "N", // 6-9: the sysop's screen, printer, bell and alarm
		v.name, nearest(v.game, p.charset()), phone, phone, "SECRET", // 10-14: name, place, telephones, password
		v.level, 1, today, minutes * 60, minutes, // 15-19: level, calls, last call, time left
		either(v.hasColor(), "GR", "NG"), min(v.screen.Height, math.MaxUint8), "N", // 20-22: graphics, rows, expert
		"1", 1, "12/31/79", v.number, "Z", // 23-27: conferences, the present one, expiry, user number, protocol
		0, 0, 0, math.MaxInt16, "01/01/80", // 28-32: uploads, downloads, KB today, its limit, birth
		"", "", "Sysop", v.name, "00:00", // 33-37: two folders, sysop, alias, next event
		"Y", "N", "Y", 7, 0, // 38-42: error-free link, ANSI although NG, locking, colour, banked minutes
		today, now, now, math.MaxInt16, 0, // 43-47: last file scan, this call, the last, files a day, files today
		0, 0, "", 0, 0, // 48-52: KB up, KB down, comment, doors opened, posts
	}
}

func dorinfoLines(p *Program, v *visit) []any {
	first, last, _ := strings.Cut(upperASCII(v.name), " ")
	game := nearest(v.game, p.charset())
	return []any{
		game, "SYSOP", "", p.comPort(), fmt.Sprint(baud, " BAUD,N,8,1"), 0,
		first, last, upperASCII(game), either(v.hasColor(), cmp.Or(p.Graphics, 1), 0), v.level, min(v.minutes(), shortMinutes),
		-1, // use a FOSSIL driver, if there is one
	}
}

// upperASCII leaves other letters alone, as the character set may lack their capitals.
func upperASCII(text string) string {
	return strings.Map(func(c rune) rune { return either(c >= 'a' && c <= 'z', c-'a'+'A', c) }, text)
}
