package main

import (
	"bufio"
	"compress/zlib"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
)

// An installed server runs from a path that a test can upgrade.
type installed struct {
	*server
	path, binary string
}

func startInstalled(t *testing.T, args ...string) *installed {
	t.Parallel()
	s := &installed{path: filepath.Join(t.TempDir(), "mudd"), binary: muddCommand().Path}
	must(t, os.Symlink(s.binary, s.path))
	s.server = &server{t: t, data: filepath.Join(t.TempDir(), "data"), args: args, command: func(args ...string) *exec.Cmd {
		cmd := muddCommand(args...)
		cmd.Path, cmd.Args[0] = s.path, s.path
		return cmd
	}}
	s.start()
	return s
}

// upgrade puts a shell script in the binary's place. In it, $MUDD is the real one.
func (s *installed) upgrade(script string) {
	syscall.ForkLock.RLock() // a child of another test must not hold the file open for writing
	defer syscall.ForkLock.RUnlock()
	os.Remove(s.path)
	must(s.t, os.WriteFile(s.path, fmt.Appendf(nil, "#!/bin/sh\nMUDD='%s'\n%s\n", s.binary, script), 0o700))
}

func (s *server) writeSettings(text string) {
	must(s.t, os.MkdirAll(s.data, 0o700))
	must(s.t, os.WriteFile(filepath.Join(s.data, settingsFile), []byte(text), 0o600))
}

func (s *server) restart() {
	s.t.Helper()
	holds(s.t, s.operate("restart"), "Restarted", "pause of")
}

// joinCompressed enters as a guest whose client takes MCCP2.
func (s *server) joinCompressed() *client {
	conn, err := net.Dial("tcp", "127.0.0.1:"+s.port)
	must(s.t, err)
	_, err = io.WriteString(conn, "\xff\xfd\x56guest\r\n")
	must(s.t, err)
	plain := bufio.NewReader(conn)
	for seen := ""; !strings.HasSuffix(seen, "\xff\xfa\x56\xff\xf0"); {
		b, err := plain.ReadByte()
		must(s.t, err)
		seen += string([]byte{b})
	}
	unpacked, err := zlib.NewReader(plain)
	must(s.t, err)
	c := newClient(s.t, struct {
		io.Reader
		io.WriteCloser
	}{unpacked, conn})
	c.expect("Exits:")
	return c
}

// telnet runs the real client. With linemode it negotiates as it does on port 23.
func (s *server) telnet(linemode bool) *client {
	port := s.port
	if linemode {
		port = "-" + port
	}
	c := inTerminal(s.t, "telnet", "--", "127.0.0.1", port)
	c.expect("Name: ")
	return c
}

// begin types part of a line.
func (c *client) begin(text string) {
	c.t.Helper()
	_, err := io.WriteString(c.conn, text)
	must(c.t, err)
}

func TestRestartKeepsPlayers(t *testing.T) {
	s := startInstalled(t, "--web-port", "0", "--metrics-port", "0")
	web := s.log.match(t, `browser: http://(\S+)/`)[1]
	alice, packed, telnet := s.join("alice"), s.joinCompressed(), s.telnet(false)
	telnet.press("guest")
	telnet.expect("Exits:")
	atPassword := s.dial()
	atPassword.do("alice", "Password: ")
	for _, c := range []*client{alice, packed, telnet} {
		c.begin("say half a ")
	}

	s.upgrade(`echo "upgraded as $$" >&2; exec "$MUDD" "$@"`)
	s.restart()
	s.log.match(t, fmt.Sprintf("upgraded as %d\n", s.cmd.Process.Pid))
	s.log.match(t, "browser: http://"+web+"/")
	must(t, s.cmd.Process.Signal(syscall.SIGHUP))
	s.log.match(t, `(?s)upgraded as.*msg=restarted`)

	for _, c := range []*client{alice, packed, telnet} {
		c.press("line")
		holds(t, c.expect(`You say, "half a line"`), "!Name:", "!leaves")
	}
	alice.expect(`says, "half a line"`, `says, "half a line"`)
	atPassword.expect("cancelled", "Press Enter")
	holds(t, atPassword.do(usualPassword, "Name: "), "!Exits:", "!ecret")
	holds(t, s.operate("status"), "3")
	s.stop()
	packed.expectEnd()
}

func TestRestartUnderLoadLosesNothing(t *testing.T) {
	s := startInstalled(t, "--max-per-ip", "0")
	alice := s.join("alice")
	done := make(chan struct{})
	var busy sync.WaitGroup
	busy.Go(func() {
		defer close(done)
		for range 3 {
			if out, err := muddCommand("restart", "--data", s.data).CombinedOutput(); err != nil {
				t.Errorf("%v: %s", err, out)
			}
		}
	})
	defer busy.Wait()
	for n := 0; ; n += 2 {
		alice.send(fmt.Sprint("say ", n), fmt.Sprint("say ", n+1))
		newcomer := s.dial()
		newcomer.expect("Name: ")
		newcomer.conn.Close()
		for _, want := range []int{n, n + 1} {
			if got := alice.match(t, `You say, "(\d+)"`)[1]; got != fmt.Sprint(want) {
				t.Fatalf("line %s ran, want %d", got, want)
			}
		}
		select {
		case <-done:
			return
		default:
		}
	}
}

func TestRestartThatCannotWorkChangesNothing(t *testing.T) {
	s := startInstalled(t)
	alice, asked := s.join("alice"), s.dial()
	asked.do("alice", "Password: ")
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer taken.Close()

	const same = `exec "$MUDD" "$@"`
	for _, c := range []struct{ script, settings, want string }{
		{"echo broken >&2; exit 1", "", "broken"},
		{"exit 0", "", "does not answer as mudd does"},
		{`exec "$MUDD" --gone "$@"`, "", "unknown flag"},
		{`sed '1s/"Format":1/"Format":9/' | ` + same, "", "format 9"},
		{`sed '2s/sessions 1/sessions 9/' | ` + same, "", "format 9"},
		{`echo foreign >"${1#*=}"; ` + same, "", databaseFile},
		{same, `scripts = "nowhere"`, "nowhere"},
		{same, fmt.Sprint("ssh-port = ", taken.Addr().(*net.TCPAddr).Port), "already in use"},
	} {
		s.upgrade(c.script)
		s.writeSettings(c.settings)
		failsWith(t, c.want, "restart", "--data", s.data)
	}
	must(t, os.Remove(s.path))
	failsWith(t, "no such file", "restart", "--data", s.data)
	holds(t, s.log.String(), "!restarting")
	alice.do("say here", `You say, "here"`)
	asked.do(usualPassword, "Exits:")
}

func TestServerCarriesOnIfExecFails(t *testing.T) {
	s := startInstalled(t)
	guest := s.joinCompressed()
	guest.begin("say still ")
	s.upgrade(`rm "$0"; exec "$MUDD" "$@"`)
	failsWith(t, "has carried on", "restart", "--data", s.data)
	guest.do("here", `You say, "still here"`)
	s.join("alice")

	s.upgrade(`exec "$MUDD" "$@"`)
	s.restart()
	guest.do("say again", `You say, "again"`)
}

func TestRestartSaysIfTheNewServerDies(t *testing.T) {
	s := startInstalled(t)
	s.upgrade(`[ -z "$MUDD_HANDOVER" ] && exec "$MUDD" "$@"`)
	failsWith(t, "see its log", "restart", "--data", s.data)
}

func TestRestartTakesUpNewSettings(t *testing.T) {
	s := startInstalled(t)
	s.writeSettings("ssh-port = 0")
	s.restart()
	address := "127.0.0.1:" + s.log.match(t, `ssh -p (\d+)`)[1]
	s.writeSettings("")
	s.restart()
	if conn, err := net.Dial("tcp", address); err == nil {
		conn.Close()
		t.Error("a port that is no longer set is still open")
	}
}

func TestRestartWithAGateway(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, "")
	w := nats.world()
	remote, local := nats.gateway().join("guest"), w.join("guest")
	w.restart()
	remote.do("say far", `You say, "far"`)
	local.expect(`says, "far"`)

	w.writeSettings(`nats-ca = "missing.pem"`)
	failsWith(t, "missing.pem", "restart", "--data", w.data)
	local.do("say near", `You say, "near"`)
}
