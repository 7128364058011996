package world_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world"
)

// patience is how long a test waits for something that should come at once.
const patience = 60 * time.Second

// ready is the prompt of the games here.
const ready = "<ready>"

// ownLogin makes everyone a guest, and tells a player how their command failed.
const ownLogin = `
mud.game({ login_prompt = "<ready>" })
mud.extend("mud/player", { prompt = "<ready>" })
mud.room("hall", {})
mud.on("login", function(session) session:enter_as_guest() end)
mud.on("error", function(message, actor)
  if actor then actor:send("failed: " .. message) end
end)
mud.command("field <name>", function(player, args) player:send(tostring(mud.get("hall")[args.name])) end)
`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an error with %q", err, want)
	}
}

func waitUntil(t *testing.T, what string, condition func() bool) {
	t.Helper()
	deadline, tick := time.Now().Add(patience), time.Tick(5*time.Millisecond)
	for !condition() {
		if now := <-tick; now.After(deadline) {
			t.Fatal("gave up waiting until " + what)
		}
	}
}

func receive[T any](t *testing.T, from <-chan T) T {
	t.Helper()
	select {
	case value := <-from:
		return value
	case <-time.After(patience):
		t.Fatal("nothing came")
		panic("unreachable")
	}
}

// gameOf returns a game of ownLogin and script, loaded in that order.
func gameOf(script string) fs.FS {
	return fstest.MapFS{"entry.lua": {Data: []byte(ownLogin)}, "game.lua": {Data: []byte(script)}}
}

// inTempDir gives cfg a new database and a log file beside it.
func inTempDir(t *testing.T, cfg world.Config) world.Config {
	cfg.Database = filepath.Join(t.TempDir(), "world.db")
	log, err := os.Create(cfg.Database + ".log")
	must(t, err)
	t.Cleanup(func() { log.Close() })
	cfg.Logger = slog.New(slog.NewTextHandler(log, nil))
	return cfg
}

// A host is a World behind a server on a loopback port.
type host struct {
	*world.World
	t       *testing.T
	cfg     world.Config
	server  *netcore.Server
	address string
}

// openHost returns a host whose world has not been started.
func openHost(t *testing.T, cfg world.Config) *host {
	t.Helper()
	w, err := world.Open(cfg)
	must(t, err)
	server, err := netcore.NewServer(netcore.Config{Limits: netcore.Limits{Rate: 10_000}}, w)
	must(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	go func() { _ = server.Serve(listener) }() // it ends at Shutdown
	t.Cleanup(func() { must(t, errors.Join(w.Close(), server.Shutdown(context.Background()))) })
	return &host{w, t, cfg, server, listener.Addr().String()}
}

func startHost(t *testing.T, cfg world.Config) *host {
	t.Helper()
	h := openHost(t, cfg)
	must(t, h.Start(h.server))
	return h
}

func (h *host) awaitLog(text string) {
	h.t.Helper()
	waitUntil(h.t, "the log has "+text, func() bool {
		log, err := os.ReadFile(h.cfg.Database + ".log")
		must(h.t, err)
		return strings.Contains(string(log), text)
	})
}

type player struct {
	net.Conn
	t      *testing.T
	screen *bufio.Reader
}

func (h *host) dial() *player {
	h.t.Helper()
	conn, err := net.Dial("tcp", h.address)
	must(h.t, err)
	h.t.Cleanup(func() { conn.Close() })
	return &player{conn, h.t, bufio.NewReader(conn)}
}

// join logs in to a game that has ownLogin.
func (h *host) join() *player {
	h.t.Helper()
	p := h.dial()
	p.until(ready)
	p.do("me")
	return p
}

func (p *player) send(line string) {
	p.t.Helper()
	_, err := fmt.Fprintf(p, "%s\r\n", line)
	must(p.t, err)
}

// until returns the ASCII words that come before end, with one space between them.
func (p *player) until(end string) string {
	p.t.Helper()
	must(p.t, p.SetReadDeadline(time.Now().Add(patience)))
	var seen strings.Builder
	for !strings.HasSuffix(seen.String(), end) {
		b, err := p.screen.ReadByte()
		if err != nil {
			p.t.Fatalf("waiting for %q: %v; got %q", end, err, seen.String())
		}
		if b < 0x80 {
			seen.WriteByte(b)
		}
	}
	return strings.Join(strings.Fields(strings.TrimSuffix(seen.String(), end)), " ")
}

// do types a line, and returns what comes before the next prompt.
func (p *player) do(line string) string {
	p.t.Helper()
	p.send(line)
	return p.until(ready)
}

// next wants text to be all that comes before the next prompt. Text that starts with
// "failed: " is instead part of an error's message.
func (p *player) next(text string) {
	p.t.Helper()
	got := p.until(ready)
	part, fails := strings.CutPrefix(text, "failed: ")
	if got != text && (!fails || !strings.Contains(got, "failed: ") || !strings.Contains(got, part)) {
		p.t.Errorf("\n got: %s\nwant: %s", got, text)
	}
}

func (p *player) want(line, answer string) {
	p.t.Helper()
	p.send(line)
	p.next(answer)
}

// awaitField waits until a field of the hall has a value.
func (p *player) awaitField(name, value string) {
	p.t.Helper()
	waitUntil(p.t, name+" is "+value, func() bool { return p.do("field "+name) == value })
}
