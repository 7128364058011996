package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/crypto/ssh"
)

func TestSFTPIsForBuildersWhileTheyAreThat(t *testing.T) {
	t.Parallel()
	g := startWithFiles(t)
	bob := g.joinWithKey("bob", "player")
	refused := func(user, why string) {
		t.Helper()
		c := openChannel(t, g.dialSSH(user))
		c.stderr.expect(why)
		if data, _ := io.ReadAll(c.out); len(data) > 0 {
			t.Errorf("%s was sent %q", user, data)
		}
	}
	refused("guest", "A guest cannot have the game's files.")
	refused("bob", "SFTP needs the role builder, and yours is player.")
	g.operate("grant", "bob", "writer")
	refused("bob", "SFTP needs the role builder, and yours is writer.")

	g.operate("grant", "alice", "admin")
	g.operate("grant", "bob", "builder")
	ends := func(why string, act func(editor)) {
		t.Helper()
		e := g.editor("bob")
		must(t, e.Remove("note.lua"))
		f := e.begin("note.lua", note("late"))
		act(e)
		e.stderr.expect(why)
		e.stderr.expectEnd()
		if f.Close() == nil {
			t.Errorf("a file was saved after: %s", why)
		}
	}
	ends("password has been changed", func(editor) {
		bob.do("password", "password: ")
		bob.send(usualPassword, usualPassword, usualPassword)
	})
	ends("logged out", func(e editor) {
		must(t, e.Remove("keep/lines.txt"))
		g.alice.send("@kick bob")
	})
	ends("logged out. Go home", func(editor) { g.operate("kick", "bob", "Go home") })
	ends("yours is writer", func(editor) { g.alice.send("@grant bob writer") })
	g.operate("grant", "bob", "builder")
	ends("banned", func(editor) { g.operate("ban", "bob") })

	// Several channels share a connection, up to a limit, and Alice has kept her place all along.
	first := g.editor("alice")
	first.lists("keep", "lines.txt")
	for range 9 {
		newEditor(t, first.conn).has("note.lua", note("first"))
	}
	if _, err := first.conn.NewSession(); err == nil {
		t.Error("an eleventh channel was opened")
	}
	first.put("note.lua", note("second"))
	g.revised("second")

	for packet, why := range map[string]string{"GET / HTTP/1.1\r\n": "is not within", "\x00\x00\x00\x05\x03\x00\x00\x00\x01": "malformed"} {
		c := openChannel(t, g.dialSSH("alice"))
		_, err := io.WriteString(c.in, packet)
		must(t, err)
		c.stderr.expect("That is not SFTP", why)
	}
	g.stop()
	first.stderr.expect("shutting down")
}

func TestSFTPIsNoFloodAndHasNoLoginTime(t *testing.T) {
	t.Parallel()
	g := startWithFiles(t)
	g.stop()
	g.args = append(g.args, "--max-login-time", "1s")
	g.start()
	g.sshGame = g.listening()
	e := g.editor("alice")
	g.dial().expect("too long to log in")
	big := strings.Repeat("0123456789abcde\n", 6<<16)
	f := e.begin("big.ans", "")
	_, err := f.ReadFromWithConcurrency(strings.NewReader(big), 64)
	must(t, err)
	must(t, f.Close())
	var back strings.Builder
	_, err = e.open("big.ans", os.O_RDONLY).WriteTo(&back)
	if err != nil || back.String() != big {
		t.Errorf("%d of %d bytes came back: %v", back.Len(), len(big), err)
	}
}

// chainFolder returns a folder that holds one called name. Each of its files needs the next.
func chainFolder(t *testing.T, name string, count int) string {
	files := map[string]string{}
	for i := range count {
		files[fmt.Sprintf("%s/%02d.lua", name, i)] = fmt.Sprintf("mud.thing('t%d', { is = 't%d' })\r\n", i, (i+1)%count)
	}
	files[name+"/00.lua"] = "mud.thing('t0', {})\r\n" + note(name)
	return gameFolder(t, files)
}

func TestSFTPWithRealClients(t *testing.T) {
	t.Parallel()
	const at = "alice@127.0.0.1"
	for _, programs := range [][2]string{{"sftp", "scp"}, {"psftp", "pscp"}} {
		t.Run(programs[0], func(t *testing.T) {
			t.Parallel()
			needs(t, programs[0])
			g := startWithFiles(t)
			dir := chainFolder(t, "zone", 25)
			script := func(lines ...string) string {
				out, _ := g.run(dir, strings.Join(lines, "\n")+"\nbye\n", programs[0], at) // some are meant to fail
				return out
			}
			secureCopy := func(args ...string) {
				t.Helper()
				if out, err := g.run(dir, "", programs[1], args...); err != nil {
					t.Fatalf("%v\n%s", err, out)
				}
			}
			write := func(name, text string) { must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600)) }

			write("bad.lua", "\n\nif")
			holds(t, script("ls keep", "get note.lua", "put bad.lua", "get NOT-LIVE.log", "rm bad.lua"),
				"lines.txt", "bad.lua is not live, and is kept as your draft: bad.lua:3:")
			if !fileHolds(t, filepath.Join(dir, "note.lua"), "first") || !fileHolds(t, filepath.Join(dir, "NOT-LIVE.log"), "bad.lua:3:") {
				t.Error("a file came wrong")
			}
			write("note.lua", note("x"))
			secureCopy("-p", "note.lua", at+":")
			g.revised("x")

			holds(t, script("put -r zone"), "!not live", "!rror", "!Failure")
			secureCopy("-r", at+":zone", "back")
			if !fileHolds(t, filepath.Join(dir, "back", "24.lua"), "'t0' })\n") {
				t.Error("the folder came back wrong")
			}
			g.editor("alice").lists("/", "game.lua keep note.lua zone")

			g.operate("grant", "alice", "player")
			holds(t, script("ls"), "SFTP needs the role builder")
		})
	}
}

func TestSFTPThroughAGateway(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, "")
	w := nats.world()
	w.join("alice")
	w.operate("grant", "alice", "builder")
	g := sshGame{server: nats.gateway("--ssh-port", "0")}
	nats.awaitLog(g.server, "To play")
	g = g.listening()
	dial := func() editor {
		conn, err := g.connect("alice", ssh.Password(usualPassword))
		must(t, err)
		return newEditor(t, conn)
	}
	e, big := dial(), strings.Repeat("A line.\n", 1<<17)
	e.put("big.txt", big)
	e.refused(e.begin("bad.lua", "if").Close(), "kept as your draft")
	w.stop()
	e.stderr.expect("Please connect again.")
	e.stderr.expectEnd()
	w.start()
	dial().has("big.txt", big)
}
