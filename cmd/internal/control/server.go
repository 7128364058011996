package control

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"sync"
	"time"

	"github.com/mudd/mudd/cmd/internal/datadir"
)

const (
	maxRequestBytes = 1 << 20
	maxClients      = 8 // at once; others wait
	// transferTime is how long a client may take to send a request, or to read a reply.
	transferTime = 10 * time.Second
	// A stream may take any time, so streams must leave room for other requests.
	maxStreams = maxClients / 2
	// partingTime is how long Close lets streams go on.
	partingTime = 2 * time.Second
)

// A Server answers requests on the control socket.
type Server struct {
	listener *net.UnixListener
	path     string
	handle   func(Request) (Reply, error)
	workers  sync.WaitGroup
	streams  chan struct{} // has one for each

	closing context.Context
	close   context.CancelFunc
}

// Serve makes the socket, and calls handle for each request, on several goroutines.
// The caller must hold the database's lock, so that anything already in the control
// folder is known to be a dead server's.
func Serve(data datadir.Dir, handle func(Request) (Reply, error)) (*Server, error) {
	os.Remove(socketPath(data))
	data.RemoveTempFiles()
	listener, err := listen(data)
	if err != nil {
		return nil, fmt.Errorf("cannot make the control socket: %w; choose another folder with --data", err)
	}
	s := &Server{listener: listener, path: socketPath(data), handle: handle, streams: make(chan struct{}, maxStreams)}
	s.closing, s.close = context.WithCancel(context.Background())
	for range maxClients {
		s.workers.Go(s.accept)
	}
	return s, nil
}

func listen(data datadir.Dir) (listener *net.UnixListener, err error) {
	if err := os.MkdirAll(data.Control(), 0o700); err != nil {
		return nil, err
	}
	if err := os.Chmod(data.Control(), 0o700); err != nil {
		return nil, err
	}
	err = withSocketPath(data, func(path string) (err error) {
		listener, err = net.ListenUnix("unix", &net.UnixAddr{Name: path})
		return err
	})
	if err != nil {
		return nil, err
	}
	listener.SetUnlinkOnClose(false) // a path through /proc no longer leads to it
	if err := os.Chmod(socketPath(data), 0o600); err != nil {
		listener.Close()
		return nil, err
	}
	return listener, nil
}

func (s *Server) accept() {
	for {
		conn, err := s.listener.Accept()
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil: // the process is out of descriptors
			time.Sleep(100 * time.Millisecond)
		default:
			s.answer(conn)
		}
	}
}

func (s *Server) answer(conn net.Conn) {
	defer conn.Close()
	var req Request
	_ = conn.SetDeadline(time.Now().Add(transferTime))
	if json.NewDecoder(io.LimitReader(conn, maxRequestBytes)).Decode(&req) != nil {
		return
	}
	reply, err := s.handle(req)
	if err == nil && reply.Stream != nil {
		select {
		case s.streams <- struct{}{}:
			defer func() { <-s.streams }()
		default:
			err = fmt.Errorf("%d copies of the database are being read already; wait for one to end", maxStreams)
		}
	}
	answer := response{Reply: reply}
	if err != nil {
		answer = response{Error: err.Error()}
	}
	_ = conn.SetDeadline(time.Now().Add(transferTime))
	_ = json.NewEncoder(conn).Encode(answer) // it fails only if the client has gone
	if answer.Stream != nil {
		s.stream(conn, answer.Stream)
	}
}

func (s *Server) stream(conn net.Conn, write func(io.Writer)) {
	_ = conn.SetDeadline(time.Time{})
	stop := context.AfterFunc(s.closing, func() { _ = conn.SetDeadline(time.Now().Add(partingTime)) })
	defer stop()
	write(conn)
}

// Close removes the socket, and waits for the requests that are being handled.
func (s *Server) Close() {
	s.listener.Close()
	os.Remove(s.path)
	s.close()
	s.workers.Wait()
}
