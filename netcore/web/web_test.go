package web

import (
	"bufio"
	"context"
	"io"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/netcore/internal/seattest"
)

func TestMain(m *testing.M) {
	pingTime = 50 * time.Millisecond
	os.Exit(m.Run())
}

func start(t *testing.T, timeForRequest time.Duration) *seattest.Game {
	requestTime = timeForRequest
	return seattest.Start(t, func(s *netcore.Server, l net.Listener) error { return Serve(s, l, Config{}) })
}

func dial(t *testing.T, g *seattest.Game, options *websocket.DialOptions) *websocket.Conn {
	conn, _, err := websocket.Dial(t.Context(), "ws://"+g.Address+"/ws", options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.CloseNow() })
	return conn
}

func TestRequestsHaveADeadline(t *testing.T) {
	g := start(t, 100*time.Millisecond)
	for _, sent := range []string{"", "GET / HTTP/1.1\r\nHo", "GET / HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\n"} {
		conn := g.Dial()
		_, _ = io.WriteString(conn, sent)
		if _, err := io.ReadAll(conn); err != nil {
			t.Errorf("after %q: %v", sent, err)
		}
		g.AwaitFreeSeat()
	}
}

func TestQuietSocketIsPingedAndOutlastsTheDeadline(t *testing.T) {
	g := start(t, time.Second)
	ctx, done := context.WithTimeout(t.Context(), seattest.Patience)
	defer done()
	pings, enough := 0, int(2*requestTime/pingTime)
	conn := dial(t, g, &websocket.DialOptions{OnPingReceived: func(context.Context, []byte) bool {
		if pings++; pings == enough {
			done()
		}
		return false
	}})
	_, err := io.Copy(io.Discard, websocket.NetConn(ctx, conn, websocket.MessageBinary))
	if pings < enough {
		t.Errorf("after %d pings: %v", pings, err)
	}
	g.AwaitFreeSeat()
}

func TestPeerThatNeverReadsIsDropped(t *testing.T) {
	g := start(t, seattest.Patience)
	if err := dial(t, g, nil).Write(t.Context(), websocket.MessageBinary, []byte("flood\n")); err != nil {
		t.Fatal(err)
	}
	g.AwaitFreeSeat()
}

func TestFramesWithNoInputAreAFlood(t *testing.T) {
	for name, frame := range map[string]string{"messages": "\x82\x80mask", "pongs": "\x8a\xfdmask" + strings.Repeat("p", 125)} {
		t.Run(name, func(t *testing.T) {
			g := start(t, seattest.Patience)
			conn := g.Dial()
			_, _ = io.WriteString(conn, "GET /ws HTTP/1.1\r\nHost: a\r\nConnection: upgrade\r\nUpgrade: websocket\r\n"+
				"Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n")
			if status, err := bufio.NewReader(conn).ReadString('\n'); !strings.Contains(status, "101") {
				t.Fatalf("got %q, %v", status, err)
			}
			_, _ = io.WriteString(conn, strings.Repeat(frame, 12<<20/len(frame))) // it may be cut off
			g.AwaitFreeSeat()
		})
	}
}

func TestRestartHasItsOwnStatus(t *testing.T) {
	g := start(t, seattest.Patience)
	conn := dial(t, g, nil)
	_, _, err := conn.Read(t.Context())
	g.Pause()
	frozen := make(chan *netcore.Frozen)
	go func() { frozen <- g.Freeze(t.Context()) }()
	for err == nil {
		_, _, err = conn.Read(t.Context())
	}
	if <-frozen; websocket.CloseStatus(err) != websocket.StatusServiceRestart {
		t.Error(err)
	}
}
