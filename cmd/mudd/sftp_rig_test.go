package main

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/pkg/sftp"
	"golang.org/x/crypto/ssh"
)

// notedGame tells everyone, at each revision, what note.lua then says. So a revision too many,
// or one without that file, shows.
var notedGame = map[string]string{
	"game.lua": `
		mud.game{ name = "Test", start = "hall" }
		mud.room("hall", { name = "Hall" })
		mud.on("load", function() mud.broadcast("note=" .. tostring(NOTE) .. ";") end)`,
	"note.lua":       `NOTE = "first"`,
	"keep/lines.txt": "1\n2\n3\n",
}

func note(text string) string { return `NOTE = "` + text + `"` }

// A filesGame has Alice online as a builder, with an SSH key.
type filesGame struct {
	sshGame
	alice   *client
	key     ssh.Signer
	keyFile string
}

func startWithFiles(t *testing.T) filesGame {
	s := startServer(t, "--ssh-port", "0", "--scripts", gameFolder(t, notedGame))
	keys, key := newSSHKeys(t, 1)
	g := filesGame{sshGame{server: s, knownHosts: filepath.Join(t.TempDir(), "known_hosts")}.listening(), nil, key, keys[1]}
	g.alice = g.joinWithKey("alice", "builder")
	return g
}

// listening takes the SSH port from the log.
func (g sshGame) listening() sshGame {
	found := g.log.match(g.t, `ssh -p (\d+) \S+ \(host key (\S+)\)`)
	g.port, g.fingerprint = found[1], found[2]
	return g
}

func (g filesGame) joinWithKey(name, role string) *client {
	c := g.join(name)
	c.do("sshkey add "+strings.TrimSpace(string(ssh.MarshalAuthorizedKey(g.key.PublicKey()))), "Password: ")
	c.do(usualPassword, "The key is added.")
	g.operate("grant", name, role)
	return c
}

// revised wants the next revision to have this note.
func (g filesGame) revised(want string) {
	g.t.Helper()
	if got := g.alice.match(g.t, `note=(\w+);`)[1]; got != want {
		g.t.Fatalf("the next revision has the note %q, want %q", got, want)
	}
}

// A channel is one for SFTP, with what the server says beside that.
type channel struct {
	in     io.WriteCloser
	out    io.Reader
	stderr *client
}

func openChannel(t *testing.T, conn *ssh.Client) channel {
	t.Helper()
	c, requests, err := conn.OpenChannel("session", nil)
	must(t, err)
	go ssh.DiscardRequests(requests)
	if granted, err := c.SendRequest("subsystem", true, ssh.Marshal(struct{ Name string }{"sftp"})); !granted {
		t.Fatalf("SFTP was not granted: %v", err)
	}
	stderr := &client{t: t}
	go stderr.follow(c.Stderr())
	return channel{halfCloser{c}, c, stderr}
}

type halfCloser struct{ ssh.Channel }

func (c halfCloser) Close() error { return c.CloseWrite() }

// An editor is pkg/sftp's client. Its Close returns once the server has finished.
type editor struct {
	*sftp.Client
	channel
	t    *testing.T
	conn *ssh.Client
}

func (g filesGame) dialSSH(user string) *ssh.Client {
	g.t.Helper()
	conn, err := g.connect(user, ssh.PublicKeys(g.key))
	must(g.t, err)
	return conn
}

func (g filesGame) editor(user string) editor { return newEditor(g.t, g.dialSSH(user)) }

func newEditor(t *testing.T, conn *ssh.Client) editor {
	t.Helper()
	c := openChannel(t, conn)
	client, err := sftp.NewClientPipe(c.out, c.in, sftp.UseFstat(true))
	must(t, err)
	return editor{client, c, t, conn}
}

func (e editor) open(name string, flags int) *sftp.File {
	e.t.Helper()
	f, err := e.OpenFile(name, flags)
	must(e.t, err)
	return f
}

func (e editor) writeAt(f *sftp.File, offset int, text string) {
	e.t.Helper()
	_, err := f.WriteAt([]byte(text), int64(offset))
	must(e.t, err)
}

// begin writes a file, and leaves it open.
func (e editor) begin(name, text string) *sftp.File {
	e.t.Helper()
	f := e.open(name, os.O_WRONLY|os.O_CREATE|os.O_TRUNC)
	e.writeAt(f, 0, text)
	return f
}

func (e editor) put(name, text string) {
	e.t.Helper()
	must(e.t, e.begin(name, text).Close())
}

func (e editor) get(name string) string {
	e.t.Helper()
	f := e.open(name, os.O_RDONLY)
	defer f.Close()
	data, err := io.ReadAll(f)
	must(e.t, err)
	return string(data)
}

func (e editor) has(name, want string) {
	e.t.Helper()
	if got := e.get(name); got != want {
		e.t.Errorf("%s has %.200q, want %.200q", name, got, want)
	}
}

func (e editor) stat(name string) os.FileInfo {
	e.t.Helper()
	info, err := e.Stat(name)
	must(e.t, err)
	return info
}

func (e editor) lists(folder, want string) {
	e.t.Helper()
	infos, err := e.ReadDir(folder)
	must(e.t, err)
	var names []string
	for _, info := range infos {
		names = append(names, info.Name())
	}
	if got := strings.Join(names, " "); got != want {
		e.t.Errorf("%s lists %q, want %q", folder, got, want)
	}
}

func (e editor) refused(err error, pattern string) {
	e.t.Helper()
	if err == nil || !regexp.MustCompile(pattern).MatchString(err.Error()) {
		e.t.Errorf("got %v, want %q", err, pattern)
	}
}

// run runs a client in a folder, with none of the user's own settings, and returns what it printed.
func (g filesGame) run(dir, input, program string, args ...string) (string, error) {
	options := []string{"-F", "none", "-P", g.port, "-i", g.keyFile, "-o", "IdentityAgent=none", "-o", "LogLevel=ERROR",
		"-o", "StrictHostKeyChecking=accept-new", "-o", "UserKnownHostsFile=" + g.knownHosts}
	if strings.HasPrefix(program, "p") {
		options = []string{"-batch", "-noagent", "-P", g.port, "-pw", usualPassword, "-hostkey", g.fingerprint}
	}
	cmd := exec.CommandContext(g.t.Context(), needs(g.t, program), append(options, args...)...)
	cmd.Dir, cmd.Stdin, cmd.Env = dir, strings.NewReader(input), []string{"HOME=" + g.t.TempDir()}
	out, err := cmd.CombinedOutput()
	return string(out), err
}
