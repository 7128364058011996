package netcore

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// These tests run real clients in tmux, which gives each a pseudo-terminal, and
// judge by what is on the screen.

// program finds a program, or skips the test. In CI it fails it instead.
func program(t *testing.T, name, debianPackage string) string {
	t.Helper()
	for _, candidate := range []string{name, "/usr/games/" + name} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	message := fmt.Sprintf("%s is not installed (on Debian: apt install %s)", name, debianPackage)
	if os.Getenv("CI") == "true" {
		t.Fatal(message)
	}
	t.Skip(message)
	return ""
}

// A client is a command line, with HOST and PORT for the test's server.
type client struct{ program, debianPackage, args string }

var (
	inetutils         = client{"inetutils-telnet", "inetutils-telnet", "HOST PORT"}
	inetutilsLinemode = client{"inetutils-telnet", "inetutils-telnet", "-- HOST -PORT"}
	tinTin            = client{"tt++", "tintin++", "-G -e '#session game HOST PORT'"}
	tinTinReader      = client{"tt++", "tintin++", "-G -s -e '#session game HOST PORT'"}
	tinyFugue         = client{"tf5", "tf5", "-n HOST PORT"}
	plink             = client{"plink", "putty-tools", "-telnet -P PORT HOST"}
	busyBox           = client{"busybox", "busybox", "telnet HOST PORT"}
	netcat            = client{"nc.openbsd", "netcat-openbsd", "HOST PORT"}
)

type screen struct {
	*game
	t    *testing.T
	tmux []string
}

func (c client) start(t *testing.T, adjust ...func(*Config)) *screen {
	t.Parallel()
	tmux, path := program(t, "tmux", "tmux"), program(t, c.program, c.debianPackage)
	home, err := os.MkdirTemp("", "tmux") //nolint:usetesting // the path of a socket must be short
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { os.RemoveAll(home) })
	s := &screen{game: startGameWith(t, adjust...), t: t, tmux: []string{tmux, "-u", "-f", os.DevNull, "-S", filepath.Join(home, "s")}}
	host, port, _ := strings.Cut(s.address, ":")
	args := strings.NewReplacer("HOST", host, "PORT", port).Replace(c.args)
	// The time limit ends the client even if the test is killed.
	s.run("new-session", "-d", "-x", "100", "-y", "50", "/bin/sh", "-c",
		fmt.Sprintf("exec timeout --foreground 300 env -i HOME=%s TERM=xterm-256color LANG=C.UTF-8 %s %s", home, path, args))
	t.Cleanup(func() { _ = exec.Command(tmux, slices.Concat(s.tmux[1:], []string{"kill-server"})...).Run() }) // it ends with its client
	s.shows("Welcome.")
	return s
}

func (s *screen) run(args ...string) string {
	s.t.Helper()
	out, err := exec.Command(s.tmux[0], append(s.tmux[1:len(s.tmux):len(s.tmux)], args...)...).CombinedOutput()
	if err != nil {
		s.t.Fatalf("tmux %s: %v: %s", args[0], err, out)
	}
	return string(out)
}

// press takes text, and tmux's names for keys.
func (s *screen) press(keys ...string) { s.run(append([]string{"send-keys"}, keys...)...) }

// shows waits for a pattern to match the screen, whose lines have no trailing spaces.
func (s *screen) shows(pattern string, captureFlags ...string) {
	s.t.Helper()
	var text string
	wanted := regexp.MustCompile("(?m)" + pattern)
	if !eventually(func() bool {
		text = s.run(append([]string{"capture-pane", "-p"}, captureFlags...)...)
		return wanted.MatchString(text)
	}) {
		s.t.Fatalf("the screen does not show %q:\n%s", pattern, strings.TrimSpace(text))
	}
}

func (s *screen) neverShowed(pattern string) {
	s.t.Helper()
	if text := s.run("capture-pane", "-p", "-S", "-"); regexp.MustCompile(pattern).MatchString(text) {
		s.t.Fatalf("the screen shows %q:\n%s", pattern, strings.TrimSpace(text))
	}
}

// atPrompt waits for a prompt to be the last thing on the screen, after some text.
func (s *screen) atPrompt(after, prompt string) {
	s.t.Helper()
	s.shows(`(?s)` + after + `.*^` + prompt + `\s*\z`)
}

// terminalIs waits for negotiation to bring the server to a view of the terminal.
func (s *screen) terminalIs(want Terminal) {
	s.t.Helper()
	var got Terminal
	if !eventually(func() bool {
		for _, e := range s.seen(TerminalChanged) {
			got = *e.Terminal
		}
		got.Version = ""
		return got == want
	}) {
		s.t.Fatalf("the terminal is %+v, want %+v", got, want)
	}
}

// typingWorks checks that a line shows as it is typed, and can be corrected.
func (s *screen) typingWorks(word string) {
	s.t.Helper()
	s.press(word + "x")
	s.shows(`^> ` + word + `x$`)
	s.press("BSpace", "Enter")
	s.atPrompt(`^You typed \[`+word+`\]$`, ">")
}

// password goes through a dialogue in which the secret has a given length.
func (s *screen) password(length int) {
	s.t.Helper()
	secret := strings.Repeat("z", length)
	s.press("secret", "Enter")
	s.atPrompt("", "Password:")
	s.press(secret, "Enter")
	s.atPrompt("", "Again:")
	s.press(secret, "Enter")
	s.atPrompt(fmt.Sprintf("^Lengths %d and %[1]d", length), ">")
}

func (s *screen) keyWorks(name string, keys ...string) {
	s.t.Helper()
	s.press("key", "Enter")
	s.atPrompt("", "Press:")
	s.press(keys...)
	s.atPrompt(`^You pressed \[`+name+`\]`, ">")
}

var xterm = Terminal{Width: 100, Height: 50, Color: Color256, Charset: UTF8, Type: "xterm-256color", FullScreen: true}

func TestClientsPlay(t *testing.T) {
	for name, c := range map[string]struct {
		client
		terminal Terminal
		art, key string
		pressed  string
	}{
		"inetutils":          {inetutils, xterm, `\x1b\[38;5;196mcafé ─`, "Up", "up"},
		"inetutils LINEMODE": {inetutilsLinemode, xterm, `\x1b\[38;5;196mcafé ─`, "Up", "up"},
		"plink": {plink, Terminal{Width: 100, Height: 50, Color: Color16, Charset: UTF8, Type: "xterm", FullScreen: true},
			`\x1b\[91mcafé ─`, "Escape", "escape"},
		"TinTin++": {tinTin, Terminal{Width: 100, Height: 50, Color: TrueColor, Charset: UTF8, Type: "xterm-256color", Client: "TinTin++"},
			`\x1b\[38;2;255;0;0mcafé ─`, "y Enter", "y"},
		"TinyFugue": {tinyFugue, Terminal{Width: 99, Height: 46, Color: Color16, Charset: ASCII, Type: "ansi-attr", Client: "TINYFUGUE"},
			`mcafe -`, "y Enter", "y"},
	} {
		t.Run(name, func(t *testing.T) {
			s := c.start(t)
			s.terminalIs(c.terminal)
			s.atPrompt("Welcome", ">")
			s.typingWorks("before")
			s.password(5)
			s.typingWorks("between")
			s.password(6)
			s.typingWorks("after")
			s.press("art", "Enter")
			s.shows(c.art, "-e")
			s.atPrompt("caf", ">")
			s.keyWorks(c.pressed, strings.Fields(c.key)...)
			s.typingWorks("last")
			s.neverShowed(`zz|Warning: your|\^M|\^\?|\^\[|\x{fffd}`)
		})
	}
}

func TestClientBusyBox(t *testing.T) {
	s := busyBox.start(t)
	s.terminalIs(xterm)
	s.typingWorks("before")
	s.password(5)
	s.typingWorks("after")
	s.neverShowed("zz|Warning: your")
	s.press("secret", "Enter") // it agrees to ECHO only once
	s.atPrompt("Warning: your client may show", "Password:")
}

func TestClientNetcat(t *testing.T) {
	s := netcat.start(t)
	s.typingWorks("before")
	s.keyWorks("y", "y", "Enter")
	s.press("secret", "Enter")
	s.atPrompt("Warning: your client may show", "Password:")
}

func TestClientNetcatInAPipe(t *testing.T) {
	host, port, _ := strings.Cut(startGame(t).address, ":")
	nc := exec.CommandContext(t.Context(), program(t, netcat.program, netcat.debianPackage), "-N", "-w", "20", host, port)
	nc.Stdin = strings.NewReader("guest\nlook\n")
	if out, err := nc.Output(); err != nil || !regexp.MustCompile(`(?s)\[guest\].*\[look\]`).Match(out) {
		t.Errorf("got %q, %v", out, err)
	}
}

func TestClientsInterruptAndResize(t *testing.T) {
	for name, c := range map[string]client{"inetutils": inetutils, "inetutils LINEMODE": inetutilsLinemode, "plink": plink} {
		t.Run(name, func(t *testing.T) {
			s := c.start(t)
			s.typingWorks("before")
			s.press("secret", "Enter")
			s.atPrompt("", "Password:")
			s.press("zz", "C-c")
			s.atPrompt("Cancelled", ">")
			s.typingWorks("after")
			s.press("half", "C-c")
			s.atPrompt("Cancelled.*Cancelled", ">")
			s.run("resize-window", "-x", "30")
			if !eventually(func() bool {
				changes := s.seen(TerminalChanged)
				return changes[len(changes)-1].Terminal.Width == 30
			}) {
				t.Fatal("the new size did not arrive")
			}
			s.press("one two three four seventeen", "Enter")
			s.shows(`^You typed \[one two three four\nseventeen\]$`)
			s.neverShowed("zz")
		})
	}
}

func TestClientsRedrawInCharacterMode(t *testing.T) {
	for name, c := range map[string]client{"inetutils": inetutils, "plink": plink} {
		t.Run(name, func(t *testing.T) {
			s := c.start(t)
			s.typingWorks("before")
			if c == inetutils {
				s.press("C-]")
				s.shows("telnet>")
				s.press("mode character", "Enter")
			}
			s.press("wai日", "BSpace")
			s.shows(`wai$`)
			s.Send([]Output{{Kind: Text, Session: s.seen(Opened)[0].Session, Text: "Boo!"}})
			s.shows(`^Boo!\n> wai$`)
			s.press("t", "Enter")
			s.shows(`^> wait\nYou typed \[wait\]$`)
		})
	}
}

func TestClientTinTinScreenReader(t *testing.T) {
	s := tinTinReader.start(t)
	s.terminalIs(Terminal{Width: 100, Height: 50, Color: TrueColor, Charset: UTF8, ScreenReader: true, Type: "xterm-256color", Client: "TinTin++"})
	s.press("art", "Enter")
	s.shows("café$")
}
