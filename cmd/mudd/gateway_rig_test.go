package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"syscall"
	"testing"
)

// Each "count N" adds N to the player's stored list, so that a loss, a repeat or
// a change of order shows.
const tally = `
mud.game({ start = "hall" })
mud.room("hall", { name = "Hall" })

mud.command("count <n>", function(player, args)
  player.counted = (player.counted or "") .. args.n .. " "
  player:send("counted " .. args.n .. ".")
end)
mud.command("tally", function(player) player:send("[" .. (player.counted or "") .. "]", { wrap = false }) end)
mud.command("riddle", function(player) player:send("answer " .. player:ask("Riddle: ")) end)
mud.command("herald <text>", function(_, args) mud.broadcast("herald " .. args.text) end)
mud.command("tome", function(player)
  for i = 1, 3 do player:send((i .. ("x"):rep(69) .. "\n"):rep(2000) .. "end " .. i) end
end)
mud.on("part", function(player, reason) mud.broadcast(player.name .. " parted: " .. reason) end)
`

// A broker is a nats-server on loopback.
type broker struct {
	server
	settings string
}

func startBroker(t *testing.T, settings string) *broker {
	t.Helper()
	program := "nats-server"
	if _, err := exec.LookPath(program); err != nil {
		program = "/usr/sbin/nats-server" // where Debian puts it
	}
	program = needs(t, program)
	b := &broker{server{t: t, port: "-1", command: func(args ...string) *exec.Cmd { return exec.Command(program, args...) }},
		filepath.Join(t.TempDir(), "nats.conf")}
	must(t, os.WriteFile(b.settings, []byte("server_name: test\n"+settings), 0o600))
	b.start()
	return b
}

// start keeps the port of any earlier run.
func (b *broker) start() {
	b.t.Helper()
	b.launch("--addr", "127.0.0.1", "--port", b.port, "--config", b.settings)
	b.port = b.log.match(b.t, `(?s)client connections on 127.0.0.1:(\d+).*Server is ready`)[1]
}

// flags join a process to the broker. Others that follow them take precedence.
func (b *broker) flags(more ...string) []string {
	return append([]string{"--nats", "127.0.0.1:" + b.port, "--nats-timeout", "2s"}, more...)
}

func (b *broker) world(flags ...string) *server {
	b.t.Helper()
	return startServer(b.t, b.flags(append(flags, "--scripts", gameFolder(b.t, map[string]string{"tally.lua": tally}))...)...)
}

// lonelyGateway does not wait for a world.
func (b *broker) lonelyGateway(flags ...string) *server {
	b.t.Helper()
	g := &server{t: b.t, data: filepath.Join(b.t.TempDir(), "data"), args: b.flags(flags...),
		command: func(args ...string) *exec.Cmd { return muddCommand(append([]string{"gateway"}, args...)...) }}
	g.start()
	return g
}

func (b *broker) gateway(flags ...string) *server {
	b.t.Helper()
	g := b.lonelyGateway(flags...)
	b.awaitLog(g, "reached the world")
	return g
}

// awaitLog finds text anywhere in the log, whatever has been read already.
func (b *broker) awaitLog(s *server, text string) {
	b.t.Helper()
	s.log.update(func() { s.log.read = 0 })
	s.log.match(b.t, text)
}

// freeze returns once the process has stopped, which is later than the signal.
func freeze(s *server) {
	must(s.t, s.cmd.Process.Signal(syscall.SIGSTOP))
	_, err := syscall.Wait4(s.cmd.Process.Pid, nil, syscall.WUNTRACED, nil)
	must(s.t, err)
}

func thaw(s *server) { must(s.t, s.cmd.Process.Signal(syscall.SIGCONT)) }

func dialFrom(s *server, address string) *client {
	s.t.Helper()
	conn, err := (&net.Dialer{LocalAddr: &net.TCPAddr{IP: net.ParseIP(address)}}).Dial("tcp", "127.0.0.1:"+s.port)
	if err != nil {
		s.t.Skipf("this system has no %s: %v", address, err)
	}
	return newClient(s.t, conn)
}

// typeCounts types the counts from first to last, all at once.
func typeCounts(c *client, first, last int) {
	c.t.Helper()
	var lines []byte
	for n := first; n <= last; n++ {
		lines = fmt.Appendf(lines, "count %d\r\n", n)
	}
	_, err := c.conn.Write(lines)
	must(c.t, err)
}

// checkCounts wants each count up to last to have run once, in order, unless the
// player was told that it may not have. It returns how many the player was told that of.
func checkCounts(c *client, last int) int {
	c.t.Helper()
	c.send("tally")
	numbers := func(text, pattern string) (list []int) {
		for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
			n, _ := strconv.Atoi(match[1])
			list = append(list, n)
		}
		return list
	}
	stored := numbers(c.match(c.t, `\[([\d ]*)\]`)[1], `(\d+)`)
	doubted, told := numbers(c.String(), `may not have run: count (\d+)`), numbers(c.String(), `counted (\d+)\.`)
	var wantStored, wantTold []int
	for n := 1; n <= last; n++ {
		if !slices.Contains(doubted, n) || slices.Contains(told, n) {
			wantTold = append(wantTold, n)
		}
		if slices.Contains(wantTold, n) || slices.Contains(stored, n) {
			wantStored = append(wantStored, n)
		}
	}
	if !slices.Equal(stored, wantStored) || !slices.Equal(told, wantTold) {
		c.t.Fatalf("of %d counts, with %v in doubt:\nstored %v\ntold %v", last, doubted, stored, told)
	}
	return len(doubted)
}
