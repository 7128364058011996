// Package seattest helps test that a transport gives up its seats.
package seattest

import (
	"context"
	"log/slog"
	"net"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/netcore"
)

// Patience is how long a test waits for something that should come soon.
const Patience = time.Minute

// A Game has one seat for loopback. It answers any line by sending text for as
// long as the session lasts.
type Game struct {
	*netcore.Server
	t       *testing.T
	Address string
	closed  chan struct{}
}

// Start runs a Game until the test ends, and serve with it.
func Start(t *testing.T, serve func(*netcore.Server, net.Listener) error) *Game {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	g, limits := &Game{t: t, Address: l.Addr().String(), closed: make(chan struct{}, 1)}, netcore.DefaultLimits()
	limits.PerAddress = 1
	if g.Server, err = netcore.NewServer(netcore.Config{Limits: limits, Logger: slog.New(slog.DiscardHandler)}, g); err != nil {
		t.Fatal(err)
	}
	ended := make(chan error)
	go func() { ended <- serve(g.Server, l) }()
	t.Cleanup(func() {
		l.Close()
		if err := <-ended; err != nil {
			t.Errorf("after its listener was closed: %v", err)
		}
		_ = g.Shutdown(context.Background()) // it fails only if the context ends
	})
	return g
}

// Handle prompts each new session, and floods one that sends a line.
func (g *Game) Handle(events []netcore.Event) {
	for _, e := range events {
		switch e.Kind {
		case netcore.Opened:
			g.Send([]netcore.Output{{Kind: netcore.Prompt, Session: e.Session, Text: ">"}})
		case netcore.Line:
			go g.flood(e.Session)
		case netcore.Closed:
			select {
			case g.closed <- struct{}{}:
			default:
			}
		}
	}
}

func (g *Game) flood(session netcore.SessionID) {
	text := []netcore.Output{{Kind: netcore.Preformatted, Session: session, Text: strings.Repeat("x", 64<<10)}}
	for tick := time.Tick(5 * time.Millisecond); len(g.closed) == 0 && g.t.Context().Err() == nil; <-tick {
		g.Send(text)
	}
}

// Dial connects, for no longer than Patience.
func (g *Game) Dial() net.Conn {
	conn, err := net.Dial("tcp", g.Address)
	if err != nil {
		g.t.Fatal(err)
	}
	g.t.Cleanup(func() { conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(Patience))
	return conn
}

// AwaitFreeSeat fails the test if the seat stays taken.
func (g *Game) AwaitFreeSeat() {
	g.t.Helper()
	for deadline, tick := time.Now().Add(Patience), time.Tick(5*time.Millisecond); time.Now().Before(deadline); <-tick {
		if seat, err := g.Reserve(netip.AddrFrom4([4]byte{127, 0, 0, 1})); err == nil {
			seat.Release()
			return
		}
	}
	g.t.Fatal("the seat was never released")
}
