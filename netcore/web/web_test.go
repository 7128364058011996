package web

import (
	"context"
	"io"
	"net"
	"os"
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
