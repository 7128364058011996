package sftpd

import "io"

// sendBytes is the most that is sent at once.
const sendBytes = 64 << 10

// A stream is a session's bytes, as an [engine.Pipe] to the game's goroutine and as a reader
// and writer to the connection's. Each side sends a piece only when the other has answered
// its last, so no more than one waits in each direction.
type stream struct {
	send     func(data string)
	pieces   chan piece
	answered chan struct{}
	closed   chan struct{}
	stopped  <-chan struct{}
	putOut   bool // the game has closed it; for the game's goroutine

	unread string
	unsent []byte
	ended  bool // the client has sent its last
}

type piece struct {
	data string
	last bool
}

func newStream(stopped <-chan struct{}, send func(string)) *stream {
	s := &stream{send: send, pieces: make(chan piece, 1), answered: make(chan struct{}, 1), closed: make(chan struct{}), stopped: stopped}
	s.answered <- struct{}{}
	return s
}

func (s *stream) Receive(data string, last bool) {
	if data == "" && !last {
		offer(s.answered, struct{}{})
	} else {
		offer(s.pieces, piece{data, last})
	}
}

// offer never blocks. A transport that keeps to its part always finds room.
func offer[T any](to chan<- T, value T) {
	select {
	case to <- value:
	default:
	}
}

func (s *stream) Closed(byGame bool) {
	s.putOut = byGame
	close(s.closed)
}

func await[T any](s *stream, from <-chan T) (value T, err error) {
	select {
	case value = <-from:
		return value, nil
	case <-s.closed:
	case <-s.stopped:
	}
	return value, errClosed
}

// Read sends what has been written before it waits for more.
func (s *stream) Read(p []byte) (int, error) {
	if s.unread == "" && !s.ended {
		if err := s.flush(0); err != nil {
			return 0, err
		}
		next, err := await(s, s.pieces)
		if err != nil {
			return 0, err
		}
		s.unread, s.ended = next.data, next.last
		if !next.last {
			s.send("")
		}
	}
	if s.unread == "" {
		return 0, io.EOF
	}
	n := copy(p, s.unread)
	s.unread = s.unread[n:]
	return n, nil
}

func (s *stream) write(data []byte) error {
	s.unsent = append(s.unsent, data...)
	return s.flush(sendBytes)
}

// flush sends until at most keep bytes are left.
func (s *stream) flush(keep int) error {
	for len(s.unsent) > keep {
		if _, err := await(s, s.answered); err != nil {
			return err
		}
		n := min(len(s.unsent), sendBytes)
		s.send(string(s.unsent[:n]))
		s.unsent = s.unsent[n:]
	}
	return nil
}
