package web

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/coder/websocket"
)

// Each of these, or none, means the whole telnet stream.
var subprotocols = []string{"telnet.mudstandards.org", "binary", "telnet"}

// pingTime is under the minute after which many proxies drop a quiet connection.
var pingTime = 30 * time.Second

// A socket is a WebSocket as a stream of bytes. Unlike websocket.NetConn, it
// takes text messages too, which some clients send.
type socket struct {
	conn    *websocket.Conn
	message io.Reader
	status  websocket.StatusCode // to close with
}

func (s *socket) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil {
		if s.message == nil {
			if _, s.message, err = s.conn.Reader(context.Background()); err != nil {
				return 0, err
			}
		}
		// A broken connection also gives an EOF, and then fails the next Reader.
		if n, err = s.message.Read(p); errors.Is(err, io.EOF) {
			s.message, err = nil, nil
		}
	}
	return n, err
}

func (s *socket) Write(p []byte) (int, error) {
	if err := s.conn.Write(context.Background(), websocket.MessageBinary, p); err != nil {
		return 0, err
	}
	return len(p), nil
}

func (s *socket) Close() error { return s.conn.Close(s.status, "") }

// ping wants no answer: TCP finds dead links.
func (s *socket) ping(ctx context.Context) {
	for tick := time.Tick(pingTime); ; {
		select {
		case <-tick:
			wait, cancel := context.WithTimeout(ctx, pingTime)
			_ = s.conn.Ping(wait)
			cancel()
		case <-ctx.Done():
			return
		}
	}
}
