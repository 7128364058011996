package netcore

import (
	"context"
	"io"
	"net"
	"net/netip"
	"strings"
	"testing"
)

// serveStreams gives a game a second port, whose connections are streams.
func (g *game) serveStreams(shape Stream, before func(*Seat)) string {
	plain, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		g.t.Fatal(err)
	}
	l := g.Listener(plain)
	g.t.Cleanup(func() { l.Close() })
	go func() {
		for c, err := l.Accept(); err == nil; c, err = l.Accept() {
			stream := shape
			stream.Conn, stream.Address = c, peerOf(c.RemoteAddr()).Addr()
			seat, err := g.Reserve(stream.Address)
			if err != nil {
				_, _ = c.Write([]byte(err.Error()))
				c.Close()
				continue
			}
			go func() {
				if before != nil {
					before(seat)
				}
				seat.Serve(stream)
			}()
		}
	}()
	return l.Addr().String()
}

func (p *peer) expect(want string) {
	p.t.Helper()
	if got := p.until(want); got != want {
		p.t.Fatalf("got %q, want %q", got, want)
	}
}

func TestTelnetStream(t *testing.T) {
	g := startGame(t, func(l *Limits) { l.PerAddress = 1 })
	address := g.serveStreams(Stream{}, nil)
	p := dial(t, address)
	p.expect(opening + "Welcome.\r\n> ")
	if got := dial(t, address).rest(); !strings.Contains(got, "Too many connections") {
		t.Errorf("a second connection got %q", got)
	}
	p.send("one\r\nbig 500\r\nquit\r\n")
	if got := p.rest(); !strings.Contains(got, "[one]") || !strings.Contains(got, "End of big.") || !strings.HasSuffix(got, "Goodbye.\r\n") {
		t.Errorf("got %q", got[max(0, len(got)-100):])
	}
	g.await(Closed, 1)
}

func TestRawStreamAfterLogIn(t *testing.T) {
	g := startGame(t)
	resized := make(chan [2]int)
	shape := Stream{Terminal: &Terminal{Width: 100, Height: 30, Type: "xterm-256color"}, Echo: true, Resized: resized}
	p := dial(t, g.serveStreams(shape, func(seat *Seat) {
		if seat.LogIn(t.Context(), Login{Name: "alice", Password: "wrong"}) || !seat.LogIn(t.Context(), Login{Name: "alice", Password: "right"}) {
			t.Error("LogIn gave the wrong answer")
		}
	}))
	p.expect("Hello, alice.\r\n> ")
	p.send("tx\x7ferm\r")
	p.expect("tx\b \berm\r\n100x30 256 utf-8 reader=false [xterm-256color] []\r\n> ")
	p.send("secret\rabc\rabcd\r")
	p.expect("secret\r\nPassword: \r\nAgain: \r\nLengths 3 and 4.\r\n> ")
	resized <- [2]int{50, 20}
	if got := g.await(TerminalChanged, 2)[1].Terminal.Width; got != 50 {
		t.Errorf("the width is %d", got)
	}
	p.send("\x04")
	p.rest()
	g.await(Closed, 2)
}

func (g *game) reserve() *Seat {
	seat, err := g.Reserve(netip.MustParseAddr("192.0.2.1"))
	if err != nil {
		g.t.Fatal(err)
	}
	return seat
}

func TestStreamThatIsNotReadHarmsNobody(t *testing.T) {
	g := startGame(t, func(l *Limits) { l.OutputBytes, l.PerAddress = 64<<10, 1 })
	near, far := net.Pipe() // on which the first write never ends
	defer far.Close()
	go func() { _, _ = io.WriteString(far, "big 40\r\nbig 40\r\n") }()
	other := g.join()
	g.reserve().Serve(Stream{Conn: near})
	g.await(Closed, 1)
	other.ping()
	g.reserve().Release()
}

func TestSeatWithNoStreamYet(t *testing.T) {
	for name, end := range map[string]func(*game, *Seat){
		"released": func(_ *game, seat *Seat) { seat.Release() },
		"sent too much": func(g *game, _ *Seat) {
			g.Send([]Output{{Kind: Text, All: true, Text: strings.Repeat("x", 2<<20)}})
		},
		"shut down": func(g *game, _ *Seat) { _ = g.Shutdown(context.Background()) },
	} {
		t.Run(name, func(t *testing.T) {
			g := startGame(t)
			seat := g.reserve()
			if !seat.LogIn(t.Context(), Login{Password: "right"}) {
				t.Fatal("not admitted")
			}
			end(g, seat)
			g.await(Closed, 1)
			near, far := net.Pipe()
			seat.Serve(Stream{Conn: near})
			if got, _ := io.ReadAll(far); len(got) > 0 || len(g.seen(Opened)) != 1 {
				t.Errorf("a late stream got %q", got)
			}
		})
	}
}

func TestOnlyOverheadFloodsASeat(t *testing.T) {
	g := startGame(t, func(l *Limits) { l.Rate = 0 })
	seat := g.reserve()
	near, far := net.Pipe()
	defer far.Close()
	go seat.Serve(Stream{Conn: near})
	go func() { _, _ = io.Copy(io.Discard, far) }()
	floodBytes := g.shared.Limits.FloodBytes()
	line := strings.Repeat("x", 10_000) + "\r\n"
	for i := range 3 * floodBytes / len(line) {
		if err := seat.Charge(len(line) + answerFraming); err != nil {
			t.Fatalf("at command %d: %v", i, err)
		}
		_, _ = io.WriteString(far, line)
		if i%10 == 0 {
			g.await(Line, i+1)
		}
	}
	if seat.Charge(3*floodBytes) == nil || seat.Charge(1) == nil {
		t.Error("a flood was allowed")
	}
}
