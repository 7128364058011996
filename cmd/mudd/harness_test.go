package main

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/mudd/mudd/world"
)

// patience is how long a test waits for something that should come at once.
const patience = 60 * time.Second

// usualPassword is that of the accounts that tests make.
const usualPassword = "secret-turnip"

// These are in the data folder.
const (
	databaseFile  = "world.db"
	settingsFile  = "mudd.toml"
	hostKeyFile   = "ssh_host_key"
	controlFolder = "control"
)

// The test binary runs as mudd in a child, so that the race detector watches it.
func TestMain(m *testing.M) {
	if os.Getenv("BE_MUDD") != "" {
		main()
		return
	}
	var err error
	if buildDir, err = os.MkdirTemp("", "mudd-test-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(buildDir)
	m.Run()
}

func muddCommand(args ...string) *exec.Cmd {
	self, _ := os.Executable()
	cmd := exec.Command(self, args...)
	cmd.Env = append(os.Environ(), "BE_MUDD=1", "GORACE=atexit_sleep_ms=0")
	return cmd
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// succeeds runs mudd and returns what it printed.
func succeeds(t *testing.T, args ...string) string {
	t.Helper()
	out, err := muddCommand(args...).CombinedOutput()
	if err != nil {
		t.Fatalf("mudd %v: %v\n%s", args, err, out)
	}
	return string(out)
}

// failsWith runs mudd, and wants a failure with one line that holds want.
func failsWith(t *testing.T, want string, args ...string) {
	t.Helper()
	cmd, out := muddCommand(args...), &screen{}
	cmd.Stdout, cmd.Stderr = out, out
	must(t, cmd.Start())
	defer time.AfterFunc(patience, func() { _ = cmd.Process.Kill() }).Stop()
	if err := cmd.Wait(); err == nil || !strings.Contains(out.String(), want) || strings.Count(out.String(), "\n") != 1 {
		t.Errorf("mudd %v: %v\n got: %s\nwant one line with: %s", args, err, out, want)
	}
}

// needs returns the path of an outside program.
func needs(t *testing.T, program string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatal(err)
	} else if err != nil {
		t.Skipf("install %s to run this test", program)
	}
	return path
}

func gameFolder(t *testing.T, files map[string]string) string {
	dir := filepath.Join(t.TempDir(), "game")
	must(t, world.WriteFolder(dir, files))
	return dir
}

// A screen collects output, and lets a test wait for what comes next.
type screen struct {
	mutex   sync.Mutex
	text    []byte
	read    int
	ended   bool
	changed chan struct{}
}

func (s *screen) update(change func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	change()
	if s.changed != nil {
		close(s.changed)
		s.changed = nil
	}
}

func (s *screen) Write(data []byte) (int, error) {
	s.update(func() { s.text = append(s.text, data...) })
	return len(data), nil
}

func (s *screen) follow(r io.Reader) {
	_, _ = io.Copy(s, r) // any end is an end
	s.update(func() { s.ended = true })
}

func (s *screen) String() string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return string(s.text)
}

var errEnded = errors.New("the output ended")

// await returns the text up to the end of the next match, then its groups.
func (s *screen) await(pattern string) ([]string, error) {
	re, deadline := regexp.MustCompile(pattern), time.After(patience)
	for {
		s.mutex.Lock()
		unread, ended := s.text[s.read:], s.ended
		if span := re.FindIndex(unread); span != nil {
			s.read += span[1]
			s.mutex.Unlock()
			return append([]string{string(unread[:span[1]])}, re.FindStringSubmatch(string(unread))[1:]...), nil
		}
		if s.changed == nil {
			s.changed = make(chan struct{})
		}
		changed := s.changed
		s.mutex.Unlock()
		if ended {
			return []string{string(unread)}, errEnded
		}
		select {
		case <-changed:
		case <-deadline:
			return []string{string(unread)}, os.ErrDeadlineExceeded
		}
	}
}

func (s *screen) match(t testing.TB, pattern string) []string {
	t.Helper()
	found, err := s.await(pattern)
	if err != nil {
		t.Fatalf("waiting for %q: %v; got:\n%s", pattern, err, found[0][max(0, len(found[0])-2000):])
	}
	return found
}

type server struct {
	t       *testing.T
	data    string
	args    []string
	command func(args ...string) *exec.Cmd
	cmd     *exec.Cmd
	log     *screen
	port    string
	// password is that of the accounts that its database came with, if it is not the usual one.
	password string
}

func startServer(t *testing.T, args ...string) *server {
	t.Helper()
	s := &server{t: t, data: filepath.Join(t.TempDir(), "data"), args: args, command: muddCommand}
	s.start()
	return s
}

func (s *server) launch(args ...string) {
	s.t.Helper()
	cmd, log := s.command(args...), &screen{}
	r, w, err := os.Pipe()
	must(s.t, err)
	cmd.Dir, cmd.Stdout, cmd.Stderr = s.t.TempDir(), w, w
	must(s.t, cmd.Start())
	w.Close()
	go func() {
		defer r.Close()
		log.follow(r)
	}()
	s.cmd, s.log = cmd, log
	s.t.Cleanup(func() {
		_, _ = cmd.Process.Kill(), cmd.Wait() // it may have ended already
		if text := log.String(); strings.Contains(text, "DATA RACE") || strings.Contains(text, "panic:") {
			s.t.Error(text)
		}
	})
}

func (s *server) start() {
	s.t.Helper()
	s.launch(append([]string{"--host", "127.0.0.1", "--port", "0", "--data", s.data, "--max-rate", "0"}, s.args...)...)
	s.port = s.log.match(s.t, `telnet \S+ (\d+)\n`)[1]
}

func (s *server) stop() {
	s.t.Helper()
	must(s.t, s.cmd.Process.Signal(syscall.SIGTERM))
	if err := s.cmd.Wait(); err != nil {
		s.t.Fatalf("%v\n%s", err, s.log)
	}
}

func (s *server) kill() {
	s.t.Helper()
	must(s.t, s.cmd.Process.Kill())
	_ = s.cmd.Wait() // it was killed
}

// operate runs one of the operator's commands on the server's data.
func (s *server) operate(args ...string) string {
	s.t.Helper()
	return succeeds(s.t, append(args, "--data", s.data)...)
}

// A client speaks no telnet, like netcat.
type client struct {
	screen
	t    *testing.T
	conn io.WriteCloser
}

func (s *server) dial() *client {
	s.t.Helper()
	conn, err := net.Dial("tcp", "127.0.0.1:"+s.port)
	must(s.t, err)
	return newClient(s.t, conn)
}

func newClient(t *testing.T, conn io.ReadWriteCloser) *client {
	c := &client{t: t, conn: conn}
	t.Cleanup(func() { conn.Close() })
	go c.follow(conn)
	return c
}

// enter logs in, signing up if need be, and returns what it saw from the room on.
func (s *server) enter(name string) (*client, string) {
	s.t.Helper()
	c := s.dial()
	c.expect("Name: ")
	c.send(name)
	if name != "guest" && strings.Contains(c.match(c.t, `\(y/n\) |Password: `)[0], "(y/n)") {
		c.send("y", usualPassword, usualPassword)
	} else if name != "guest" {
		c.send(cmp.Or(s.password, usualPassword))
	}
	return c, c.match(c.t, `\n> `)[0]
}

func (s *server) join(name string) *client {
	s.t.Helper()
	c, _ := s.enter(name)
	return c
}

func (c *client) send(lines ...string) {
	c.t.Helper()
	_, err := io.WriteString(c.conn, strings.Join(lines, "\r\n")+"\r\n")
	must(c.t, err)
}

// expect waits for each text in turn, and returns all that came up to the last.
// Any white space matches any other, as lines are wrapped.
func (c *client) expect(texts ...string) (seen string) {
	c.t.Helper()
	for _, text := range texts {
		seen += c.match(c.t, strings.ReplaceAll(regexp.QuoteMeta(text), " ", `\s+`))[0]
	}
	return seen
}

// do types a line and waits for the answers.
func (c *client) do(line string, answers ...string) string {
	c.t.Helper()
	c.send(line)
	return c.expect(answers...)
}

func (c *client) expectEnd() {
	c.t.Helper()
	if rest, err := c.await(`[^\s\S]`); !errors.Is(err, errEnded) {
		c.t.Fatalf("the connection stayed open after:\n%s", rest[0])
	}
}

// eventually repeats a command until its answer holds want.
func (c *client) eventually(line, want string) {
	c.t.Helper()
	for deadline, tick := time.Now().Add(patience), time.Tick(10*time.Millisecond); ; <-tick {
		c.send(line, "say done")
		if got := c.expect(`You say, "done"`); strings.Contains(got, want) {
			return
		} else if time.Now().After(deadline) {
			c.t.Fatalf("%q never gave %q; the last was:\n%s", line, want, got)
		}
	}
}

func holds(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if want, unwanted := strings.CutPrefix(want, "!"); strings.Contains(text, want) == unwanted {
			t.Errorf("holds %q: %v, in:\n%s", want, unwanted, text)
		}
	}
}

func fileHolds(t *testing.T, path, want string) bool {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return bytes.Contains(data, []byte(want))
}
