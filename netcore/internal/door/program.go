package door

import (
	"cmp"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/netcore/internal/session"
)

// A Program is a door as the operator has set it up. See netcore.Program for the fields.
type Program struct {
	Command string
	Args    []string
	Dir     string
	Env     []string
	Charset string
	Time    time.Duration
	Count   int
}

// check says what is wrong with the program of the given name, if anything is.
func (p *Program) check(name string) error {
	_, known := render.ParseCharset(p.Charset)
	switch {
	case p.Command == "":
		return fmt.Errorf("door %q has no command", name)
	case p.Charset != "" && !known:
		return fmt.Errorf("door %q has the character set %q, which is not one of %v", name, p.Charset, render.CharsetNames())
	case p.Time < 0 || p.Count < 0:
		return fmt.Errorf("door %q has a negative limit", name)
	}
	return nil
}

// charset returns what the program reads and writes, which by default is UTF-8.
func (p *Program) charset() render.Charset {
	charset, _ := render.ParseCharset(p.Charset)
	return charset
}

// command writes the drop file in a folder, and returns what to run. The player's
// name is only ever in that file, where it cannot be taken for an option.
func (p *Program) command(folder string, node int, playerJSON string, t session.Terminal) (*exec.Cmd, error) {
	dropFile := filepath.Join(folder, "DOOR32.SYS")
	if err := os.WriteFile(dropFile, p.dropFile(node, playerJSON, t), 0o600); err != nil {
		return nil, err
	}
	_ = os.Symlink("DOOR32.SYS", filepath.Join(folder, "door32.sys")) // it fails where case does not matter

	cmd := exec.Command(p.Command)
	fill := strings.NewReplacer("{dropfile}", dropFile, "{dropdir}", folder, "{node}", strconv.Itoa(node))
	for _, arg := range p.Args {
		cmd.Args = append(cmd.Args, fill.Replace(arg))
	}
	language := "C"
	if p.charset() == render.UTF8 {
		language = "C.UTF-8"
	}
	cmd.Dir = cmp.Or(p.Dir, folder)
	cmd.Env = append([]string{
		"PATH=/usr/local/bin:/usr/bin:/bin", "HOME=" + cmd.Dir, "TERM=" + termName(t), "LANG=" + language, "DOOR32=" + dropFile,
	}, p.Env...)
	return cmd, nil
}

// securityLevels has the drop file's number for each of the game's roles. Any other role gets 10.
var securityLevels = map[string]int{"builder": 100, "admin": 255}

// dropFile returns the contents of DOOR32.SYS.
func (p *Program) dropFile(node int, playerJSON string, t session.Terminal) []byte {
	var player struct{ Name, Role string }
	_ = json.Unmarshal([]byte(playerJSON), &player) // what is missing has a default
	name := cmp.Or(session.CleanName(player.Name), "Guest")
	record := 1 + crc32.ChecksumIEEE([]byte(strings.ToLower(name)))%math.MaxInt32
	minutes := (cmp.Or(p.Time, 24*time.Hour) + time.Minute - 1) / time.Minute
	emulation := 1 // ANSI
	if t.Depth == render.NoColor {
		emulation = 0
	}
	var text []byte
	// The first three are a local connection, with no handle, and its speed.
	for _, line := range []any{0, 0, 38400, "mudd", record, name, name, cmp.Or(securityLevels[player.Role], 10), int(minutes), emulation, node} {
		text = fmt.Appendf(text, "%v\r\n", line)
	}
	return new(render.Transcoder).Append(nil, text, render.UTF8, p.charset())
}

var safeTermName = regexp.MustCompile(`^[a-z0-9][a-z0-9.+_-]*$`)

// termName returns a value for TERM. The client's own is used if it is harmless
// and likely to be known.
func termName(t session.Terminal) string {
	switch {
	case safeTermName.MatchString(t.Type) && session.IsTerminalName(t.Type) && !strings.Contains(t.Type, "ansi"):
		return t.Type
	case t.Depth == render.NoColor:
		return "dumb"
	}
	return "ansi"
}
