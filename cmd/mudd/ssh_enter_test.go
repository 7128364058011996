package main

import (
	"io"
	"testing"

	"golang.org/x/crypto/ssh"
)

func TestOnlyAnSSHShellTakesOverThePlayer(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, "")
	w := nats.world("--ssh-port", "0")
	g := nats.gateway("--ssh-port", "0")
	for _, way := range []*server{w, g} {
		nats.awaitLog(way, "To play")
		game := sshGame{server: w, port: way.log.match(t, `ssh -p (\d+)`)[1]}
		authenticate := func() (*ssh.Client, *ssh.Session) {
			c, err := game.connect("alice", ssh.Password(usualPassword))
			must(t, err)
			session, err := c.NewSession()
			must(t, err)
			return c, session
		}
		alice := w.join("alice")
		c, session := authenticate()
		_, forward := c.Dial("tcp", "127.0.0.1:"+w.port)
		for what, err := range map[string]error{"forward": forward, "scp": session.Start("scp -t ."), "netconf": session.RequestSubsystem("netconf")} {
			if err == nil {
				t.Errorf("allowed %s", what)
			}
		}
		must(t, c.Close())
		alice.do("say undisturbed", `"undisturbed"`)

		shell, err := sshInto(t, game.port, "alice", usualPassword)
		must(t, err)
		shell.expect("Hall")
		alice.expect("logged in from somewhere else")

		// What happens between the two steps counts.
		_, session = authenticate()
		w.operate("ban", "alice")
		complaints, err := session.StderrPipe()
		must(t, err)
		must(t, session.Shell())
		text, _ := io.ReadAll(complaints)
		holds(t, string(text), "cannot enter")
		if _, err := game.connect("alice", ssh.Password(usualPassword)); err == nil {
			t.Error("a banned account was authenticated")
		}
		w.operate("unban", "alice")
		if way == g {
			_, session = authenticate()
			w.operate("reset-password", "alice")
			must(t, session.Shell())
			if session.Wait() == nil {
				t.Error("an old password entered the game")
			}
		}
	}
}
