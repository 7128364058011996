package netcore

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
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/mudd/mudd/netcore/internal/render"
)

// A Program is what a Door runs, on a pseudo-terminal.
type Program struct {
	Command string
	// In Args, {dropfile} stands for the path of DOOR32.SYS, {dropdir} for its
	// folder, and {node} for the lowest number from 1 that no other run has.
	Args    []string
	Dir     string        // if empty, the drop file's folder, which lasts for one run
	Env     []string      // "NAME=value", over PATH, HOME, TERM, LANG and DOOR32
	Charset Charset       // what it reads and writes; if empty, UTF8
	Time    time.Duration // of one run; 0 for any time
	Count   int           // runs at once; 0 for any number
}

// programs are a server's doors, and the runs of each.
type programs struct {
	named   map[string]*Program
	running sync.WaitGroup

	mu    sync.Mutex
	nodes map[node]struct{}
}

type node struct {
	program *Program
	number  int
}

func (p *programs) init(doors map[string]Program) error {
	p.named, p.nodes = map[string]*Program{}, map[node]struct{}{}
	for name, program := range doors {
		program.Charset = cmp.Or(program.Charset, UTF8)
		switch {
		case program.Command == "":
			return fmt.Errorf("netcore: door %q has no command", name)
		case !slices.Contains(charsets, program.Charset):
			return fmt.Errorf("netcore: door %q has the character set %q, which is not one of %v", name, program.Charset, charsets)
		case program.Time < 0 || program.Count < 0:
			return fmt.Errorf("netcore: door %q has a negative limit", name)
		}
		p.named[name] = &program
	}
	return nil
}

// take returns a program's first free node, unless it is at its limit.
func (p *programs) take(program *Program) (node, bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for n := (node{program, 1}); program.Count == 0 || n.number <= program.Count; n.number++ {
		if _, taken := p.nodes[n]; !taken {
			p.nodes[n] = struct{}{}
			return n, true
		}
	}
	return node{}, false
}

func (p *programs) free(n node) {
	p.mu.Lock()
	defer p.mu.Unlock()
	delete(p.nodes, n)
}

// command writes the drop file in a folder, and returns what to run. The player's
// name is only ever in that file, where it cannot be taken for an option.
func (n node) command(folder, playerJSON string, t *Terminal) (*exec.Cmd, error) {
	p, dropFile := n.program, filepath.Join(folder, "DOOR32.SYS")
	if err := os.WriteFile(dropFile, n.dropFile(playerJSON, t), 0o600); err != nil {
		return nil, err
	}
	_ = os.Symlink("DOOR32.SYS", filepath.Join(folder, "door32.sys")) // it fails where case does not matter

	cmd := exec.Command(p.Command)
	fill := strings.NewReplacer("{dropfile}", dropFile, "{dropdir}", folder, "{node}", strconv.Itoa(n.number))
	for _, arg := range p.Args {
		cmd.Args = append(cmd.Args, fill.Replace(arg))
	}
	language := "C"
	if p.Charset == UTF8 {
		language = "C.UTF-8"
	}
	cmd.Dir = cmp.Or(p.Dir, folder)
	cmd.Env = append([]string{
		"PATH=/usr/local/bin:/usr/bin:/bin", "HOME=" + cmd.Dir, "TERM=" + termName(t), "LANG=" + language, "DOOR32=" + dropFile,
	}, p.Env...)
	return cmd, nil
}

var securityLevels = map[string]int{"builder": 100, "admin": 255}

func (n node) dropFile(playerJSON string, t *Terminal) []byte {
	var player struct{ Name, Role string }
	_ = json.Unmarshal([]byte(playerJSON), &player) // what is missing has a default
	name := cmp.Or(cleanName(player.Name), "Guest")
	record := 1 + crc32.ChecksumIEEE([]byte(strings.ToLower(name)))%math.MaxInt32
	minutes := (cmp.Or(n.program.Time, 24*time.Hour) + time.Minute - 1) / time.Minute
	emulation := 1 // ANSI
	if t.Color == NoColor {
		emulation = 0
	}
	var text []byte
	// The first three are a local connection, with no handle, and its speed.
	for _, line := range []any{0, 0, 38400, "mudd", record, name, name, cmp.Or(securityLevels[player.Role], 10), int(minutes), emulation, n.number} {
		text = fmt.Appendf(text, "%v\r\n", line)
	}
	return new(render.Transcoder).Append(nil, text, render.UTF8, renderCharset(n.program.Charset))
}

var safeTermName = regexp.MustCompile(`^[a-z0-9][a-z0-9.+_-]*$`)

// termName returns a value for TERM. The client's own is used if it is harmless
// and likely to be known.
func termName(t *Terminal) string {
	switch {
	case safeTermName.MatchString(t.Type) && isTerminalName(t.Type) && !strings.Contains(t.Type, "ansi"):
		return t.Type
	case t.Color == NoColor:
		return "dumb"
	}
	return "ansi"
}
