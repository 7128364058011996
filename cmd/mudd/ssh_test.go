package main

import (
	"crypto/ed25519"
	"encoding/pem"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/creack/pty"
	"golang.org/x/crypto/ssh"
)

type sshGame struct {
	*server
	port, fingerprint, knownHosts string
}

func startWithSSH(t *testing.T, args ...string) sshGame {
	s := startServer(t, append(args, "--ssh-port", "0", "--scripts", gameFolder(t, map[string]string{"game.lua": `
		mud.game{ name = "Test", start = "hall" }
		mud.room("hall", { name = "Hall" })
		mud.command("size", function(p) p:send(p.terminal.width .. " by " .. p.terminal.height .. " in " .. p.terminal.color) end)
		mud.command("key", function(p) p:send("Got " .. p:key("Key? ")) end)`}))...)
	found := s.log.match(t, `ssh -p (\d+) \S+ \(host key (\S+)\)`)
	return sshGame{s, found[1], found[2], filepath.Join(t.TempDir(), "known_hosts")}
}

// openSSH uses none of the user's own settings or keys.
func (g sshGame) openSSH(user string, args ...string) *exec.Cmd {
	cmd := exec.Command(needs(g.t, "ssh"), append([]string{"-F", "none", "-p", g.port, "-l", user, "-o", "IdentityFile=none", "-o", "IdentityAgent=none",
		"-o", "StrictHostKeyChecking=accept-new", "-o", "UserKnownHostsFile=" + g.knownHosts, "127.0.0.1"}, args...)...)
	cmd.Env = []string{"TERM=xterm-256color"}
	return cmd
}

func (g sshGame) inTerminal(cmd *exec.Cmd) (*client, *os.File) {
	terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Cols: 100, Rows: 30})
	must(g.t, err)
	g.t.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	return newClient(g.t, terminal), terminal
}

func (g sshGame) connect(user string, methods ...ssh.AuthMethod) (*ssh.Client, error) {
	c, err := ssh.Dial("tcp", "127.0.0.1:"+g.port, &ssh.ClientConfig{User: user, Auth: methods, HostKeyCallback: ssh.InsecureIgnoreHostKey()})
	if err == nil {
		g.t.Cleanup(func() { c.Close() })
	}
	return c, err
}

// newSSHKeys returns the arguments that offer some keys, and the last key.
func newSSHKeys(t *testing.T, count int) (args []string, last ssh.Signer) {
	dir := t.TempDir()
	for i := range count {
		_, key, err := ed25519.GenerateKey(nil)
		must(t, err)
		block, err := ssh.MarshalPrivateKey(key, "")
		must(t, err)
		path := filepath.Join(dir, fmt.Sprint(i))
		must(t, os.WriteFile(path, pem.EncodeToMemory(block), 0o600))
		last, err = ssh.NewSignerFromKey(key)
		must(t, err)
		args = append(args, "-i", path)
	}
	return args, last
}

func TestSSHInATerminal(t *testing.T) {
	t.Parallel()
	g := startWithSSH(t)
	cmd := g.openSSH("new")
	c, terminal := g.inTerminal(cmd)
	c.expect("Name: ")
	c.press("alice", "Create Alice?")
	c.press("y", "Password: ")
	holds(t, c.press("open sesame", "Confirm password: ")+c.press("open sesame", "Hall", "> "), "!sesame")
	c.press("nonsense\x15sizx\x7fe", "100 by 30 in 256", "> ")
	c.press("key", "Key? ")
	fmt.Fprint(terminal, "\x1b[A")
	c.expect("Got up")
	must(t, pty.Setsize(terminal, &pty.Winsize{Cols: 60, Rows: 20}))
	for c.press("size", " by "); c.match(t, `\d+`)[0] != "20"; {
		c.press("size", " by ")
	}
	c.press("quit", "Goodbye.")
	must(t, cmd.Wait())
	holds(t, c.String(), "!\xff")

	// Keys that the account does not have leave all three tries at the password.
	keys, _ := newSSHKeys(t, 12)
	c, _ = g.inTerminal(g.openSSH("Alice", keys...))
	c.expect("password: ")
	c.press("wrong", `connect as the user "new" or "guest"`, "password: ")
	c.press("wrong", "password: ")
	holds(t, c.press("open sesame", "Hall", "> "), "!Name: ")
}

func TestSSHWithoutATerminal(t *testing.T) {
	t.Parallel()
	g := startWithSSH(t)
	cmd := g.openSSH("guest", "-T")
	cmd.Stdin = strings.NewReader("say héllo\nsize\n")
	out, err := cmd.Output()
	must(t, err)
	holds(t, string(out), `You say, "héllo"`, "80 by 24 in none", "!say héllo", "!\xff", "!\x1b")
}

// A claimedKey is someone else's public key, with the wrong private one.
type claimedKey struct {
	ssh.Signer
	public ssh.PublicKey
}

func (k claimedKey) PublicKey() ssh.PublicKey { return k.public }

func TestSSHKeys(t *testing.T) {
	t.Parallel()
	g := startWithSSH(t)
	keys, stored := newSSHKeys(t, 12)
	alice := g.join("alice")
	g.join("bob")
	alice.do("sshkey add "+strings.TrimSpace(string(ssh.MarshalAuthorizedKey(stored.PublicKey()))), "Password: ")
	alice.do(usualPassword, "The key is added.")

	_, other := newSSHKeys(t, 1)
	for user, key := range map[string]ssh.Signer{"alice": claimedKey{other, stored.PublicKey()}, "bob": stored, "nobody": stored} {
		if _, err := g.connect(user, ssh.PublicKeys(key)); err == nil {
			t.Errorf("%s got in", user)
		}
	}
	alice.do("say undisturbed", `"undisturbed"`)

	c, _ := g.inTerminal(g.openSSH("alice", append(keys, "-o", "BatchMode=yes")...))
	c.expect("Hall", "> ")
	c.press("sshkey remove 1", "Password: ")
	c.press(usualPassword, "The key is removed.")
	if _, err := g.connect("alice", ssh.PublicKeys(stored)); err == nil {
		t.Error("a removed key got in")
	}
}

func TestSSHEndsGuessing(t *testing.T) {
	t.Parallel()
	g, asked := startWithSSH(t), 0
	_, err := g.connect("nobody", ssh.RetryableAuthMethod(ssh.PasswordCallback(func() (string, error) {
		asked++
		return "guess", nil
	}), 20))
	if err == nil || asked != 4 {
		t.Errorf("asked for %d passwords, then: %v", asked, err)
	}
}

func TestSSHOffersNothingElse(t *testing.T) {
	t.Parallel()
	g := startWithSSH(t)
	out, err := g.openSSH("guest", "echo", "ran").CombinedOutput()
	holds(t, string(out), "exec request failed", "!ran\n")
	if err == nil {
		t.Error("a command succeeded")
	}
	c, err := g.connect("guest")
	must(t, err)
	session, err := c.NewSession()
	must(t, err)
	_, local := c.Dial("tcp", "127.0.0.1:"+g.server.port)
	_, remote := c.Listen("tcp", "127.0.0.1:0")
	_, second := c.NewSession()
	for what, err := range map[string]error{"forward": local, "remote forward": remote, "second session": second, "subsystem": session.RequestSubsystem("netconf")} {
		if err == nil {
			t.Errorf("allowed a %s", what)
		}
	}
	for _, request := range []string{"auth-agent-req@openssh.com", "x11-req", "pty-req", "window-change"} { // the last two are malformed
		if granted, err := session.SendRequest(request, true, nil); granted || err != nil {
			t.Errorf("%s: %v, %v", request, granted, err)
		}
	}
	must(t, session.RequestPty("xterm\x1b[2J", 1<<31-1, 0, nil))
	must(t, session.Setenv("COLORTERM", "truecolor"))
	in, err := session.StdinPipe()
	must(t, err)
	screen, err := session.StdoutPipe()
	must(t, err)
	must(t, session.Shell())
	newClient(t, struct {
		io.Reader
		io.WriteCloser
	}{screen, in}).do("size", "80 by 1000 in truecolor")
}

func TestSSHCountsHandshakes(t *testing.T) {
	t.Parallel()
	g := startWithSSH(t, "--max-per-ip", "1")
	newClient(t, dialTCP(t, net.JoinHostPort("127.0.0.1", g.port))).expect("SSH-2.0-mudd")
	out, _ := g.openSSH("guest").CombinedOutput()
	holds(t, string(out), "Too many connections from your address (the limit is 1).")
}

func TestSSHHostKeyIsMadeOnce(t *testing.T) {
	t.Parallel()
	g := startWithSSH(t)
	path := filepath.Join(g.data, hostKeyFile)
	info, err := os.Stat(path)
	must(t, err)
	if info.Mode().Perm() != 0o600 {
		t.Errorf("its mode is %v", info.Mode())
	}
	g.stop()
	g.start()
	holds(t, g.log.match(t, `host key \S+\)`)[0], g.fingerprint)
	g.stop()
	must(t, os.WriteFile(path, []byte("damaged"), 0o600))
	failsWith(t, "as the SSH host key", "--data", g.data, "--host", "127.0.0.1", "--port", "0", "--ssh-port", "0")
	if !fileHolds(t, path, "damaged") {
		t.Error("the file was replaced")
	}
}

func TestSSHClientsWithoutEd25519(t *testing.T) {
	t.Parallel()
	g := startWithSSH(t)
	for _, algorithm := range []string{ssh.KeyAlgoECDSA256, ssh.KeyAlgoRSASHA256, ssh.KeyAlgoED25519, ssh.KeyAlgoECDSA521} {
		g.knownHosts = filepath.Join(t.TempDir(), "known_hosts")
		cmd := g.openSSH("guest", "-T", "-o", "HostKeyAlgorithms="+algorithm)
		cmd.Stdin = strings.NewReader("quit\n")
		out, _ := cmd.CombinedOutput() // the last is meant to fail
		if connected := strings.Contains(string(out), "Goodbye"); connected != (algorithm != ssh.KeyAlgoECDSA521) {
			t.Errorf("%s: %s", algorithm, out)
		}
	}
	g.log.match(t, `an SSH handshake failed.*host key`)
}

func TestSSHHistoryAndEditing(t *testing.T) {
	t.Parallel()
	g := startWithSSH(t)
	c, _ := g.inTerminal(g.openSSH("guest"))
	c.expect("Hall")
	for _, step := range [][2]string{{"ay one\x01s\r", "one"}, {"\x1b[A\x1b[D\x1b[D\x1b[3~r\r", "ore"}} {
		_, err := io.WriteString(c.conn, step[0])
		must(t, err)
		c.expect(`You say, "` + step[1] + `"`)
	}
}
