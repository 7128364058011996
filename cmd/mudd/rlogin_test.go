package main

import (
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/creack/pty"
)

const twoBoards = `
rlogin-port = 0
[rlogin.rock]
from = ["127.0.0.1"]
secret = "the-rocks-secret"
[rlogin.reef]
from = "127.0.0.0/8"
secret = "the-reefs-secret"
charset = "utf-8"
[rlogin.far]
from = ["192.0.2.7"]
secret = "the-far-secret"
`

const callersGame = `
mud.game({ name = "Keep", start = "hall" })
mud.room("hall", { name = "Hall" })
mud.command("visit", function(p)
  p.visits = (p.visits or 0) + 1
  p:send(("%s ═ visit %d, %dx%d %s."):format(p.name, p.visits, p.terminal.width, p.terminal.height, p.terminal.charset))
end)
mud.command("rekey", function(p) p:send("rekey " .. select(2, p:change_password("", "a new password"))) end)
mud.command("alt <name>", function(p, args) p:send("alt " .. select(2, mud.add_character(p, args.name))) end)`

// configured returns a server that has settings, and is yet to start.
func configured(t *testing.T, settings string, args ...string) *server {
	s := &server{t: t, data: filepath.Join(t.TempDir(), "data"), args: args, command: muddCommand}
	s.writeSettings(settings)
	return s
}

func (s *server) rloginPort() string {
	s.t.Helper()
	s.log.update(func() { s.log.read = 0 })
	return s.log.match(s.t, `rlogin on 127.0.0.1:(\d+)`)[1]
}

func startForCallers(t *testing.T) (s *server, port string) {
	s = configured(t, twoBoards, "--scripts", gameFolder(t, map[string]string{"game.lua": callersGame}))
	s.start()
	return s, s.rloginPort()
}

func rlogin(t *testing.T, port, first, second string) *client {
	t.Helper()
	conn, err := net.Dial("tcp", "127.0.0.1:"+port)
	must(t, err)
	_, err = fmt.Fprintf(conn, "\x00%s\x00%s\x00xtrn=MUD\x00", first, second)
	must(t, err)
	return newClient(t, conn)
}

func TestCallersFromOtherBoards(t *testing.T) {
	t.Parallel()
	s, port := startForCallers(t)
	alice := s.join("alice")
	alice.do("visit", "Alice ═ visit 1")

	caller := rlogin(t, port, "the-rocks-secret", "alice")
	caller.match(t, `^\x00`)
	holds(t, caller.do("visit", "visit 1, 80x24 cp437."), "Alice@rock \xcd visit", "!\x80", "!Password")
	caller.do("\xff\xffss\x00\x1e\x00\x64\x00\x00\x00\x00alt Bob", "alt full")
	caller.eventually("visit", "100x30")
	alice.do("tell alice@rock hello", "Alice@rock")
	caller.expect("hello")
	caller.do("rekey", "rekey wrong")
	caller.do("quit", "Goodbye.")
	caller.expectEnd()
	s.log.match(t, `logged out.* name=alice@rock`)
	holds(t, s.log.String(), "!login failed")

	other := rlogin(t, port, "alice", "the-reefs-secret") // the fields the other way round
	other.do("visit", "Alice@reef ═ visit 1")
	rlogin(t, port, "the-rocks-secret", "alice@reef").do("visit", "Alice~40reef@rock", "visit 1")
	rlogin(t, port, "the-rocks-secret", "Ren\x82e Owl").do("visit", "visit 1")
	alice.do("who", "Renée.Owl@rock")
	other.do("visit", "visit 2")
	holds(t, alice.do("visit", "Alice ═ visit 2"), "!elsewhere")

	local := s.dial()
	local.do("bob@rock", "A name is one word")
	local.do("alice@reef", "Password: ")
	local.do("the-reefs-secret", "Wrong password.")
	failsWith(t, "cannot be a name", "add-account", "bob@rock", "--data", s.data)
	failsWith(t, "cannot be a name", "rename-account", "alice", "bob@rock", "--data", s.data)
	failsWith(t, "can only be a player", "grant", "alice@rock", "admin", "--data", s.data)

	s.operate("ban", "alice@reef")
	other.expectEnd()
	rlogin(t, port, "the-reefs-secret", "ALICE").expect("banned")
	s.operate("registration", "closed")
	rlogin(t, port, "the-rocks-secret", "newcomer").expect("not taking new accounts")
	s.restart()
	holds(t, rlogin(t, port, "the-rocks-secret", "ALICE").do("visit", "cp437."), "Alice@rock", "!visit 1,")
	s.operate("staff-only", "on")
	rlogin(t, port, "the-rocks-secret", "alice").expect("maintenance")
	s.operate("verify")
}

func TestRloginRefusals(t *testing.T) {
	t.Parallel()
	s, port := startForCallers(t)
	rlogin(t, port, "the-rocks-secret", "").expect("\x01Wrong secret or name")
	s.log.match(t, `login refused" address=127.0.0.1 name="" via=rlogin reason=name`)
	for _, secret := range []string{"", "the-rocks-secre", "the-far-secret"} {
		refused := rlogin(t, port, secret, "alice")
		refused.expect("\x01Wrong secret")
		refused.expectEnd()
		s.log.match(t, `level=WARN msg="login failed" address=127.0.0.1 name="" via=rlogin reason=secret`)
	}
	// Each try now waits longer than the last, until one would wait too long.
	for range 12 {
		rlogin(t, port, "another-guess", "alice")
	}
	s.log.match(t, `via=rlogin reason=throttled`)
	holds(t, s.log.String(), "!-secre", "!another-guess")

	unlisted := configured(t, "rlogin-port = 0\n[rlogin.far]\nfrom = ['192.0.2.7']\nsecret = 'the-far-secret'")
	unlisted.start()
	rlogin(t, unlisted.rloginPort(), "the-far-secret", "alice").expectEnd()
	unlisted.log.match(t, `no board is listed for that address`)
}

func TestPuTTYGetsInByRlogin(t *testing.T) {
	t.Parallel()
	plink, home := needs(t, "plink"), t.TempDir()
	_, port := startForCallers(t)
	must(t, os.Mkdir(filepath.Join(home, "sessions"), 0o700))
	saveFile(t, filepath.Join(home, "sessions", "reef"), "LocalUserName=the-reefs-secret\nLocalEcho=1\nLocalEdit=1\n")
	cmd := exec.Command(plink, "-load", "reef", "-rlogin", "-P", port, "-l", "Night Owl", "127.0.0.1")
	cmd.Env = append(os.Environ(), "PUTTYDIR="+home)
	terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Cols: 90, Rows: 40})
	must(t, err)
	t.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() }) // it may have ended already
	c := newClient(t, terminal)
	c.expect("Hall")
	c.eventually("visit", "90x40 utf-8.")
	c.do("visit", "Night.Owl@reef")
	_, err = io.WriteString(terminal, "quit\r")
	must(t, err)
	c.expect("Goodbye.")
	c.expectEnd()
}

func TestOneMuddIsADoorOfAnother(t *testing.T) {
	t.Parallel()
	far, port := startForCallers(t)
	near := configured(t, fmt.Sprintf(`
[doors.keep]
title = "The Keep"
rlogin = "127.0.0.1:%s"
password = "the-rocks-secret"
user = "{name}-{number}"
max-players = 1
[doors.wrong]
rlogin = "127.0.0.1:%[1]s"
password = "a-stale-secret"
`, port))
	near.start()
	alice, bob, guest := near.join("alice"), near.join("bob"), near.join("guest")
	holds(t, alice.do("door", "door keep: The Keep", "> "), "!wrong")
	alice.do("width 70", "70")
	alice.do("door Keep", "Hall")
	alice.eventually("visit", "70x24 cp437.")
	alice.do("visit", "Alice-1@rock ═ visit")
	bob.do("door keep", "That door is full.")
	guest.do("door", "lists no door")
	guest.do("door keep", "not open to you")
	alice.do("quit", "Goodbye.", "You are back.")
	bob.do("door wrong", "out of order")
	near.log.match(t, `door=wrong .*the server refused the call`)

	bob.do("door keep", "Hall")
	bob.conn.Close()
	far.log.match(t, `logged out.* name=bob-2@rock via=rlogin`)
	far.stop()
	near.log.match(t, `logged out.* name=bob `)
	alice.do("door keep", "out of order")
	holds(t, near.log.String()+far.log.String(), "!-secret")
}

func TestACallerOnAGateway(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, "")
	world := nats.world()
	gateway := nats.lonelyGateway()
	gateway.stop()
	gateway.writeSettings(twoBoards)
	gateway.start()
	port := gateway.rloginPort()
	nats.awaitLog(gateway, "reached the world")
	caller := rlogin(t, port, "the-rocks-secret", "alice")
	caller.do("count 1", "counted 1.")
	world.log.match(t, `signed up.* name=alice@rock via=rlogin`)
	world.stop()
	world.start()
	caller.do("tally", "[1 ]")
}

func TestDoorsKnowPlayersBySmallNumbers(t *testing.T) {
	t.Parallel()
	s := configured(t, `
[doors.dos]
title = "Old"
description = "From 1989"
command = "sh"
args = ["-c", '''echo "[$(sed -n '10p;15p;19p;26p' door.sys | tr -s '\r\n' ' ')]"''']
dropfile = "DOOR.SYS"
max-time = "30m"
min-level = 5
[doors.wait]
command = "cat"
`, "--scripts", starterWith(t, `
require("lib.util.signal").on("door_terms", function(p) return p.terms end)
mud.command("terms <level> <minutes>", function(p, args)
  p.terms = { level = tonumber(args.level), minutes = tonumber(args.minutes) }
  p:send(mud.json.encode(mud.doors()), { wrap = false })
end)`))
	s.start()
	alice, bob := s.join("alice"), s.join("bob")
	bob.do("door dos", "[Bob 10 30 1 ]")
	alice.do("door dos", "[Alice 10 30 2 ]", "You are back.")
	s.join("guest").do("door dos", "[Guest1 10 30 32001 ]")
	alice.do("terms 50 7", `[{"description":"From 1989","guests":true,"min_level":5,"name":"dos","title":"Old"}]`)
	alice.do("door dos", "[Alice 50 7 2 ]", "You are back.")
	alice.send("terms 5 999")
	alice.do("door dos", "[Alice 5 30 2 ]", "You are back.")
	alice.send("terms 4 10")
	alice.do("door dos", "not open to you")
	alice.send("terms 10 0")
	alice.do("door dos", "Your time in that door is up.")
	alice.send("terms 10 0.002")
	alice.do("door wait", "Your time in that door is up.")
	alice.send("terms 256 10", "door dos")
	s.log.match(t, `level is a whole number from 0 to 255`)

	s.operate("rename-account", "bob", "robert")
	s.operate("delete-account", "alice", "--yes")
	s.stop()
	s.start()
	s.join("robert").do("door dos", "[Robert 10 30 1 ]")
	s.join("bob").do("door dos", "[Bob 10 30 3 ]")
	s.join("alice").do("door dos", "[Alice 10 30 4 ]")
}
