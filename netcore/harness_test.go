package netcore

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log/slog"
	"net"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mudd/mudd/netcore/internal/telnettest"
)

// patience bounds every wait. Only a failing test uses it up.
const patience = 20 * time.Second

var (
	wire    = telnettest.Wire
	types   = telnettest.Types
	opening = telnettest.Opening
)

// A game is a small handler, behind a real server on loopback.
type game struct {
	*Server
	t       testing.TB
	address string
	config  Config

	mu     sync.Mutex
	events []Event
	state  map[SessionID]*player
}

type player struct {
	terminal *Terminal
	secrets  []string // not nil during a password dialogue
}

var quiet = slog.New(slog.DiscardHandler)

func serve(t testing.TB, limits Limits, h Handler) (*Server, string) {
	t.Helper()
	return serveWith(t, Config{Limits: limits, Logger: quiet}, h)
}

func serveWith(t testing.TB, cfg Config, h Handler) (*Server, string) {
	t.Helper()
	s, err := NewServer(cfg, h)
	if err != nil {
		t.Fatal(err)
	}
	s.placement.inARow = 1 // so that a few sessions use every loop
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	served := make(chan error, 1)
	go func() { served <- s.Serve(l) }()
	t.Cleanup(func() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(t.Context()), patience)
		defer cancel()
		if err := s.Shutdown(ctx); err != nil {
			t.Errorf("Shutdown: %v", err)
		}
		if err := <-served; err != nil {
			t.Errorf("Serve: %v", err)
		}
	})
	return s, l.Addr().String()
}

func startGame(t testing.TB, adjust ...func(*Limits)) *game {
	t.Helper()
	return startGameWith(t, func(cfg *Config) {
		for _, f := range adjust {
			f(&cfg.Limits)
		}
	})
}

func startGameWith(t testing.TB, adjust ...func(*Config)) *game {
	t.Helper()
	g := &game{t: t, state: map[SessionID]*player{}, config: Config{Limits: DefaultLimits(), Logger: quiet}}
	for _, f := range adjust {
		f(&g.config)
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.Server, g.address = serveWith(t, g.config, g)
	return g
}

func (g *game) Handle(events []Event) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.events = append(g.events, events...)
	for _, e := range events {
		outputs := g.respond(e)
		for i := range outputs {
			outputs[i].Session = e.Session
		}
		g.Send(outputs)
	}
}

func say(format string, args ...any) []Output {
	return []Output{{Kind: Text, Text: fmt.Sprintf(format, args...)}, {Kind: Prompt, Text: "> "}}
}

func (g *game) respond(e Event) []Output {
	v := g.state[e.Session]
	switch e.Kind {
	case Opened:
		g.state[e.Session] = &player{terminal: e.Terminal}
		switch {
		case e.Login == nil:
			return say("Welcome.")
		case e.Login.Ticket != "":
			return append(say("Back, %s.", e.Login.Ticket), Output{Kind: Admit, Text: e.Login.Ticket})
		case e.Login.Password == "right":
			return append(say("Hello, %s.", e.Login.Name), Output{Kind: Admit})
		}
		return []Output{{Kind: Close}}
	case TerminalChanged:
		v.terminal = e.Terminal
	case Returned:
		return say("Returned [%s]", e.Text)
	case Key:
		return say("You pressed [%s]", e.Text)
	case Interrupted:
		v.secrets = nil
		return say("Cancelled.")
	case Line:
		return v.command(e.Text)
	}
	return nil
}

func (v *player) command(line string) []Output {
	if v.secrets != nil {
		if v.secrets = append(v.secrets, line); len(v.secrets) < 2 {
			return []Output{{Kind: SecretPrompt, Text: "Again: "}}
		}
		defer func() { v.secrets = nil }()
		return say("Lengths %d and %d.", len(v.secrets[0]), len(v.secrets[1]))
	}
	switch verb, rest, _ := strings.Cut(line, " "); verb {
	case "login":
		return append(say("Admitted."), Output{Kind: Admit, Text: rest})
	case "write":
		return []Output{{Kind: Prompt, Text: "] ", Question: true}}
	case "door":
		return []Output{{Kind: Door, Text: rest, JSON: `{"name": "Al \r\nice", "role": "admin"}`}}
	case "secret":
		v.secrets = []string{}
		return []Output{{Kind: SecretPrompt, Text: "Password: "}}
	case "key":
		return []Output{{Kind: KeyPrompt, Text: "Press: "}}
	case "term":
		t := v.terminal
		return say("%dx%d %s %s reader=%v [%s] [%s]", t.Width, t.Height, t.Color, t.Charset, t.ScreenReader, t.Type, t.Client)
	case "art":
		return say("\x1b[38;2;255;0;0mcafé ─\x1b[0m")
	case "shout":
		return append([]Output{{Kind: Text, All: true, Text: "Heard: " + rest}}, say("Shouted.")...)
	case "big":
		kib, _ := strconv.Atoi(rest)
		return say("%sEnd of big.", strings.Repeat(strings.Repeat("x", 62)+"\n", 16*kib))
	case "quit":
		return []Output{{Kind: Text, Text: "Goodbye."}, {Kind: Close}}
	}
	return say("You typed [%s]", line)
}

// seen returns the events of one kind so far.
func (g *game) seen(kind EventKind) []Event {
	g.mu.Lock()
	defer g.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(g.events), func(e Event) bool { return e.Kind != kind })
}

// await waits for n events of one kind.
func (g *game) await(kind EventKind, n int) []Event {
	g.t.Helper()
	if !eventually(func() bool { return len(g.seen(kind)) >= n }) {
		g.t.Fatalf("got %d events of kind %d, want %d", len(g.seen(kind)), kind, n)
	}
	return g.seen(kind)
}

func eventually(condition func() bool) bool {
	for deadline := time.Now().Add(patience); !condition(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			return false
		}
	}
	return true
}

// A peer is a raw connection to a test's own server.
type peer struct {
	*net.TCPConn
	t      testing.TB
	unread []byte
}

func dial(t testing.TB, address string) *peer {
	t.Helper()
	c, err := net.Dial("tcp", address)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { c.Close() })
	return &peer{TCPConn: c.(*net.TCPConn), t: t}
}

// join connects and reads as far as the first prompt.
func (g *game) join() *peer {
	g.t.Helper()
	p := dial(g.t, g.address)
	p.until("> ")
	return p
}

func (p *peer) send(data string) {
	p.t.Helper()
	_ = p.SetWriteDeadline(time.Now().Add(patience))
	if _, err := io.WriteString(p, data); err != nil {
		p.t.Fatal(err)
	}
}

// until returns what arrives, up to and including the marker.
func (p *peer) until(marker string) string {
	p.t.Helper()
	_ = p.SetReadDeadline(time.Now().Add(patience))
	for from := 0; ; {
		if at := bytes.Index(p.unread[from:], []byte(marker)); at >= 0 {
			got := p.unread[:from+at+len(marker)]
			p.unread = p.unread[len(got):]
			return string(got)
		}
		from = max(0, len(p.unread)-len(marker))
		p.unread = slices.Grow(p.unread, 1024)
		n, err := p.Read(p.unread[len(p.unread):cap(p.unread)])
		if p.unread = p.unread[:len(p.unread)+n]; err != nil {
			p.t.Fatalf("waiting for %q: %v, after %q", marker, err, p.unread[max(0, len(p.unread)-500):])
		}
	}
}

// rest returns what arrives before a clean close.
func (p *peer) rest() string {
	p.t.Helper()
	_ = p.SetReadDeadline(time.Now().Add(patience))
	got, err := io.ReadAll(p)
	if err != nil {
		p.t.Fatalf("waiting for the end: %v, after %d bytes", err, len(got))
	}
	return string(p.unread) + string(got)
}

// ping sends a line and returns all that arrives before its answer.
func (p *peer) ping() string {
	p.t.Helper()
	p.send("ping\r\n")
	got := p.until("You typed [ping]")
	p.until("> ")
	return strings.TrimSuffix(got, "You typed [ping]")
}
