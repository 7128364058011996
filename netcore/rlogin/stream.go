package rlogin

import (
	"errors"
	"io"
	"net"
	"os"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"github.com/mudd/mudd/netcore/internal/rloginwire"
)

const (
	readSize = 2 << 10
	// sizeTime is how long to wait for the window's size, which most boards never send: for
	// the first, and for the rest of a message that may have begun.
	sizeTime = 200 * time.Millisecond
	// farewellTime is how long a client has to take its last output and hang up.
	farewellTime = 2 * time.Second
)

// A stream is a connection after its Hello. Reading it takes out the window's sizes.
type stream struct {
	net.Conn
	input   io.Reader
	resized chan [2]int // has the latest size, until that is taken
	closing sync.Once
	// binary is set during a transfer. A file may hold what looks like a size, and could then never
	// be sent. A real size only spoils a block, which is sent again.
	binary atomic.Bool

	filter rloginwire.SizeFilter
	typed  []byte // filtered, and not yet read
	err    error  // that ended the input
}

func newStream(conn net.Conn, input io.Reader) *stream {
	return &stream{Conn: conn, input: input, resized: make(chan [2]int, 1)}
}

// start accepts the call, and asks for the window's size.
func (s *stream) start() error {
	if _, err := s.Write([]byte{rloginwire.Accepted}); err != nil {
		return err
	}
	raw, err := s.Conn.(syscall.Conn).SyscallConn()
	if err != nil {
		return err
	}
	return raw.Control(func(fd uintptr) {
		_, _ = unix.SendmsgN(int(fd), []byte{rloginwire.AskForSize}, nil, nil, unix.MSG_OOB) // the session can do without
	})
}

// firstSize waits a moment for the size, so that the first screen fits. It is 0 by 0 if none comes.
func (s *stream) firstSize() (width, height int) {
	s.fill(make([]byte, readSize), time.Now().Add(sizeTime))
	select {
	case size := <-s.resized:
		return size[0], size[1]
	default:
		return 0, 0
	}
}

func (s *stream) Read(p []byte) (int, error) {
	for len(s.typed) == 0 {
		if s.err != nil {
			return 0, s.err
		}
		var deadline time.Time
		if s.filter.Undecided() {
			deadline = time.Now().Add(sizeTime)
		}
		s.fill(p, deadline)
	}
	n := copy(p, s.typed)
	s.typed = s.typed[n:]
	return n, nil
}

// fill reads once, by way of buffer.
func (s *stream) fill(buffer []byte, deadline time.Time) {
	_ = s.SetReadDeadline(deadline) // if the socket has failed, so will the read
	n, err := s.input.Read(buffer)
	if s.binary.Load() {
		s.typed = append(s.filter.Release(s.typed), buffer[:n]...)
	} else {
		s.typed = s.filter.Append(s.typed, buffer[:n], s.resize)
	}
	if err != nil && s.filter.Undecided() {
		s.typed = s.filter.Release(s.typed)
	}
	if !errors.Is(err, os.ErrDeadlineExceeded) {
		s.err = err
	}
}

// resize replaces any size that is still waiting.
func (s *stream) resize(width, height int) {
	select {
	case <-s.resized:
	default:
	}
	s.resized <- [2]int{width, height}
}

// Close lets the client hang up first. Closing with input unread would reset the
// connection, and lose the last output.
func (s *stream) Close() error {
	s.closing.Do(func() {
		defer time.AfterFunc(farewellTime, func() { s.Conn.Close() }).Stop()
		if half, ok := s.Conn.(interface{ CloseWrite() error }); ok && half.CloseWrite() == nil {
			_, _ = io.CopyN(io.Discard, s.Conn, 64<<10) // any end will do
		}
	})
	return s.Conn.Close()
}
