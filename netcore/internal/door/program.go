package door

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"regexp"
	"slices"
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

	DropFile, IO                  string
	SmallNumbers, Local, NoGuests bool
	Graphics, MinLevel            int
	Remote                        *Remote
}

// check says what is wrong with the program of the given name, if anything is.
func (p *Program) check(name string) error {
	_, known := render.ParseCharset(p.Charset)
	switch r := p.Remote; {
	case p.Command == "" && r == nil:
		return fmt.Errorf("door %q has no command", name)
	case p.Command != "" && r != nil:
		return fmt.Errorf("door %q has both a command and a remote server", name)
	case r != nil && strings.Contains(r.Password+r.User+r.Terminal, "\x00"):
		return fmt.Errorf("door %q has a NUL in what it sends its server", name)
	case p.Charset != "" && !known:
		return fmt.Errorf("door %q has the character set %q, which is not one of %v", name, p.Charset, render.CharsetNames())
	case p.Time < 0 || p.Count < 0:
		return fmt.Errorf("door %q has a negative limit", name)
	case dropFiles[p.dropFile()] == nil:
		return fmt.Errorf("door %q has the drop file %q, which is not one of %v", name, p.DropFile, slices.Sorted(maps.Keys(dropFiles)))
	case !slices.Contains([]string{"", "terminal", "socket", "telnet", "port"}, p.IO):
		return fmt.Errorf("door %q has the IO %q, which is not terminal, socket, telnet or port", name, p.IO)
	}
	return nil
}

// charset returns what the program reads and writes, which by default is UTF-8.
func (p *Program) charset() render.Charset {
	charset, _ := render.ParseCharset(p.Charset)
	return charset
}

func (p *Program) dropFile() string { return cmp.Or(p.DropFile, door32) }

func (p *Program) hasSocket() bool { return p.IO == "socket" || p.IO == "telnet" }

func (p *Program) comPort() string { return either(p.Local, "COM0", "COM1") }

// usesChecksum reports whether the program's user numbers are checksums of the names.
func (p *Program) usesChecksum() bool {
	return p.Remote == nil && p.dropFile() == door32 && !p.SmallNumbers
}

// withCommand gives run the command for a visit. Its drop file lasts until that returns. The
// player's name is only ever in that file, where it cannot be taken for an option.
func (p *Program) withCommand(v *visit, run func(*exec.Cmd) error) error {
	folder, err := os.MkdirTemp("", "mudd-door-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	dropFile, err := p.writeDropFile(folder, v)
	if err != nil {
		return err
	}

	cmd := exec.Command(p.Command)
	values := []string{"{dropfile}", dropFile, "{dropdir}", folder, "{node}", strconv.Itoa(v.node)}
	if v.port != 0 {
		values = append(values, "{port}", strconv.Itoa(v.port))
	}
	fill := strings.NewReplacer(values...)
	for _, arg := range p.Args {
		cmd.Args = append(cmd.Args, fill.Replace(arg))
	}
	cmd.Dir = cmp.Or(p.Dir, folder)
	cmd.Env = append([]string{
		"PATH=/usr/local/bin:/usr/bin:/bin", "HOME=" + cmd.Dir, "TERM=" + termName(v.screen),
		"LANG=" + either(p.charset() == render.UTF8, "C.UTF-8", "C"),
		either(p.dropFile() == door32, "DOOR32=", "DROPFILE=") + dropFile,
	}, p.Env...)
	return run(cmd)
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
