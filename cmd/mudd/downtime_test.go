package main

import (
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/mudd/mudd/world"
)

func TestStopAndCountdowns(t *testing.T) {
	s := startInstalled(t)
	alice := s.join("alice")
	for want, args := range map[string][]string{
		"usage: mudd stop":  {"stop", "5m"},
		"from 1s to 24h":    {"stop", "--in", "5"},
		"not both":          {"restart", "--in", "5m", "--cancel"},
		"no countdown to c": {"stop", "--cancel"},
	} {
		failsWith(t, want, append(args, "--data", s.data)...)
	}

	// Nobody is warned of a restart that cannot happen.
	s.writeSettings(`scripts = "nowhere"`)
	failsWith(t, "nowhere", "restart", "--in", "5m", "--data", s.data)
	s.writeSettings("")
	holds(t, alice.do("say quiet", `"quiet"`), "!restart")

	holds(t, s.operate("stop", "--in", "1h", "A", "new disk."), "will stop in 1h0m0s", "mudd stop --cancel")
	alice.expect("The server will shut down in 1 hour. A new disk.")
	_, seen := s.enter("guest")
	holds(t, seen, "will shut down in")
	s.restart()
	holds(t, s.operate("status"), "countdown", "stop in 59m", "A new disk.")
	holds(t, s.operate("stop", "--cancel"), "The stop is called off.")
	alice.expect("will not shut down after all")

	s.operate("restart", "--in", "1s")
	alice.expect("The server will restart in 1 second.")
	s.log.match(t, `(?s)counting down" to="restart.*msg=restarted`)
	holds(t, s.operate("status"), "!countdown")

	holds(t, s.operate("stop"), "Stopped.")
	_, err := world.Database(filepath.Join(s.data, databaseFile)).Verify()
	must(t, err)
	if conn, err := net.Dial("tcp", "127.0.0.1:"+s.port); err == nil {
		conn.Close()
		t.Error("the port is still open")
	}
	alice.expect("shutting down")
	must(t, s.cmd.Wait()) // after any other status, systemd would start it again
	holds(t, s.operate("stop"), "No server is running")
	failsWith(t, "--data", "stop", "--data", t.TempDir())
}

func TestACountdownEndsInAStopOrASignal(t *testing.T) {
	t.Parallel()
	s := startServer(t, "--scripts", gameFolder(t, map[string]string{"game.lua": oneRoom + `mud.game({ language = "de" })`}))
	guest := s.dial()
	guest.do("guest", "Hall")
	s.operate("stop", "--in", "5m")
	guest.expect("Der Server wird in 5 Minuten heruntergefahren.")
	s.stop()

	s.start()
	s.operate("stop", "--in", "1s")
	must(t, s.cmd.Wait())
}

func TestStopOutwaitsARestart(t *testing.T) {
	s := startInstalled(t)
	gate := filepath.Join(t.TempDir(), "gate")
	must(t, syscall.Mkfifo(gate, 0o600))
	s.upgrade(fmt.Sprintf(`[ -n "$MUDD_HANDOVER" ] && echo between && read x <'%s'; exec "$MUDD" "$@"`, gate))
	must(t, s.cmd.Process.Signal(syscall.SIGHUP))
	s.log.match(t, "between")
	stop, out := muddCommand("stop", "--data", s.data), &screen{}
	stop.Stdout, stop.Stderr = out, out
	must(t, stop.Start())
	must(t, os.WriteFile(gate, []byte("\n"), 0o600))
	must(t, stop.Wait())
	holds(t, out.String(), "Stopped.")
	must(t, s.cmd.Wait())
}

// The permissions are those of docs/scaling.md.
func TestWorldAndGatewayRestartUnderNATSPermissions(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, `authorization { users: [{ user: keep, password: "a-long-password",
		permissions: { publish: "mudd.keep.>", subscribe: "mudd.keep.>" } }] }`)
	flags := []string{"--nats", "nats://keep:a-long-password@127.0.0.1:" + nats.port, "--nats-game", "keep", "--nats-timeout", "10s"}
	w := nats.world(flags...)
	g := nats.gateway(append(flags, "--web-port", "0")...)
	nats.awaitLog(g, "To play")
	web := g.log.match(t, `browser: http://(\S+)/`)[1]
	guest, asked, stranger := g.join("guest"), g.join("alice"), g.dial()
	w.restart()
	guest.do("count 1", "counted 1.")

	// A gateway that could not start again carries on.
	g.writeSettings(`nats-ca = "missing.pem"`)
	must(t, g.cmd.Process.Signal(syscall.SIGHUP))
	g.log.match(t, `did not restart.*missing.pem`)
	g.writeSettings(`nats-name = "east"
		doors.echo = { command = "/bin/sh", args = ["-c", "echo knock; exec cat"] }`)

	asked.do("riddle", "Riddle: ")
	stranger.do("alice", "Password: ")
	socket, _ := dialWebSocket(t, "ws://"+web+"/ws", nil)
	socket.expect("Name: ")
	must(t, g.cmd.Process.Signal(syscall.SIGHUP))
	last := 1
	for deadline := time.Now().Add(patience); !strings.Contains(g.log.String(), "msg=restarted"); last += 2 {
		if time.Now().After(deadline) {
			t.Fatalf("the gateway did not restart:\n%s", g.log)
		}
		typeCounts(guest, last+1, last+2)
		guest.expect(fmt.Sprintf("counted %d.", last+2))
	}
	if checkCounts(guest, last) > 0 {
		t.Error("a count was in doubt")
	}
	socket.expect("Please connect again")
	asked.expect("cancelled", "Press Enter")
	asked.send("")
	holds(t, asked.do("herald back", "herald back"), "!answer back")
	holds(t, guest.expect("herald back"), "!parted")
	stranger.expect("cancelled", "Press Enter")
	holds(t, stranger.do(usualPassword, "Type your name", "Name: "), "!Hall")
	_, err := io.WriteString(guest.conn, "\xff\xfd\x46") // MSSP
	must(t, err)
	guest.expect("CODEBASE")
	holds(t, w.operate("status"), "gateway east")
	holds(t, w.log.String(), "!lost a gateway", "!a gateway left")

	// It can restart while the world is away, and with a player in a door.
	asked.do("door echo", "knock")
	w.stop()
	guest.expect("The game is paused")
	g.log.match(t, "msg=restarted")
	must(t, g.cmd.Process.Signal(syscall.SIGHUP))
	g.log.match(t, "msg=restarted")
	guest.send("say still here")
	w.start()
	guest.expect("The game is back", `You say, "still here"`)
	asked.expect("closed the door", "Press Enter")
	asked.send("")
	asked.do("say outside", `You say, "outside"`)
}

func TestRestartRefusesANameThatAnotherWorldHas(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, "")
	nats.world("--nats-game", "other")
	w := nats.world()
	w.writeSettings(`nats-game = "other"`)
	failsWith(t, "already has a world", "restart", "--data", w.data)
}
