package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/creack/pty"
)

func TestTwoPlayersMeetTradeAndComeBack(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	alice := s.dial()
	alice.expect("Name: ")
	alice.do("alice", "Create Alice? (y/n) ")
	alice.do("y", "Password: ")
	alice.do(usualPassword, "Confirm password: ")
	alice.do(usualPassword, "Village Green\r\n", "\r\nExits: ", "> ")
	bob := s.join("BOB")
	alice.expect("Bob arrives.")
	alice.do("say hi {red}%s", `You say, "hi {red}%s"`)
	bob.expect(`Alice says, "hi {red}%s"`, "> ")
	alice.do("get lantern", "You take the brass lantern.")
	alice.do("give lantern to bob", "You give")
	bob.expect("Alice gives you a brass lantern.")
	bob.do("n", "Exits: ")
	s.stop()
	for _, c := range []*client{alice, bob} {
		c.expect("The server is shutting down.")
		c.expectEnd()
	}
	if fileHolds(t, filepath.Join(s.data, "world.db"), usualPassword) || strings.Contains(s.log.String(), usualPassword) {
		t.Error("a password was kept in the clear")
	}

	s.start()
	bob, seen := s.enter("bob")
	holds(t, seen, "!Village Green\r\n")
	bob.do("i", "a brass lantern")
	_, seen = s.enter("Alice")
	holds(t, seen, "Village Green", "!a brass lantern")
}

func TestLoggingInAgain(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	first := s.join("alice")
	first.send("north", "north")
	first.expect("Gatehouse")
	second, seen := s.enter("alice")
	holds(t, seen, "Gatehouse")
	first.expect("somewhere else")
	first.expectEnd()
	second.send("password", usualPassword, "better by far", "better by far")
	second.expect("Your password is changed.")
	watcher := s.join("guest")
	second.conn.Close()
	watcher.eventually("who", "1 player online")

	third := s.dial()
	third.send("alice", usualPassword, "wrong", "better by far", "quit")
	holds(t, third.expect("Wrong password.", "Wrong password.", "Gatehouse", "Goodbye."), "!better")
	third.expectEnd()
	if n := strings.Count(third.String(), "\xff\xfb\x01"); n != 1 {
		t.Errorf("WILL ECHO was sent %d times in one password dialogue", n)
	}
}

func TestGuestsAreRemovedAfterACrash(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	s.join("guest").do("get lantern", "You take")
	s.kill()
	s.start()
	_, seen := s.enter("guest")
	holds(t, seen, "a brass lantern", "!Also here")
}

func TestTheFirstAdminNeedsTheConsolesCode(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	code := s.log.match(t, `@claim (\S+)`)[1]
	alice, bob := s.join("alice"), s.join("bob")
	alice.do("@lua 1+1", `I don't know "@lua"`)
	s.join("guest").do("@claim "+code, "A guest cannot")
	bob.do("@claim WRONG", "not the code")
	bob.do("@claim "+code, "You are now the admin")
	alice.do("@claim "+code, "already has an admin")
	bob.do("@grant alice builder", "role is now builder")
	alice.do("@lua 1+1", "= 2")
	s.stop()
	s.start()
	s.stop()
	holds(t, s.log.String(), "!@claim")
}

func TestStartingFailsInOneClearLine(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	fresh := func(args ...string) []string {
		return append([]string{"--host", "127.0.0.1", "--port", "0", "--data", t.TempDir()}, args...)
	}
	failsWith(t, "port "+s.port+" is already in use", fresh("--port", s.port)...)
	failsWith(t, "in use by another mudd", fresh("--data", s.data)...)
	failsWith(t, "there is no folder", fresh("--scripts", "missing")...)
	failsWith(t, "bad.lua:2:", fresh("--scripts", gameFolder(t, map[string]string{"bad.lua": "\nif"}))...)
	failsWith(t, "from 0 to 65535", fresh("--port", "99999")...)
	failsWith(t, `did you mean "history"`, "histroy")
	foreign := t.TempDir()
	must(t, os.WriteFile(filepath.Join(foreign, "world.db"), []byte("notes"), 0o600))
	failsWith(t, "not a mudd database", fresh("--data", foreign)...)
}

func TestNetcatGetsItsAnswersAfterClosingItsSide(t *testing.T) {
	t.Parallel()
	nc := exec.Command(needs(t, "nc"), "-N", "-w", "60", "127.0.0.1", startServer(t).port)
	nc.Stdin = strings.NewReader("guest\nlook\nn\nsay last\n")
	out, err := nc.Output()
	must(t, err)
	holds(t, string(out), `You say, "last"`)
	if strings.Count(string(out), "Village Green\r\n") != 2 {
		t.Errorf("got:\n%s", out)
	}
}

// inTerminal runs a program on a pseudo-terminal, which echoes what is typed
// unless the program stops it.
func inTerminal(t *testing.T, program string, args ...string) *client {
	cmd := exec.Command(needs(t, program), args...)
	cmd.Env = append(os.Environ(), "TERM=xterm")
	terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Cols: 60, Rows: 24})
	must(t, err)
	t.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	return newClient(t, terminal)
}

// press types a line on a terminal and waits for the answers.
func (c *client) press(line string, answers ...string) string {
	c.t.Helper()
	_, err := c.conn.Write([]byte(line + "\r"))
	must(c.t, err)
	return c.expect(answers...)
}

func TestTelnetHidesThePasswordAndThenShowsTyping(t *testing.T) {
	t.Parallel()
	telnet := inTerminal(t, "telnet", "127.0.0.1", startServer(t).port)
	telnet.expect("Name: ")
	telnet.press("alice", "alice", "(y/n) ")
	telnet.press("y", "Password: ")
	telnet.press("hunter2-turnip", "\n", "Confirm password: ")
	room := telnet.press("hunter2-turnip", "\n", "Village Green", "\n> ")
	telnet.press("say visible", "say visible", `You say, "visible"`)
	holds(t, telnet.String(), "!hunter2")
	for line := range strings.Lines(room) {
		if len(strings.TrimSpace(line)) > 60 {
			t.Errorf("wider than the window: %q", line)
		}
	}
}
