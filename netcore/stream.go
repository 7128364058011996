package netcore

import (
	"errors"
	"io"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"
)

// A Stream is a connection that another transport has set up.
type Stream struct {
	// Conn is read by one goroutine and written by another. Its Close must end both.
	Conn    io.ReadWriteCloser
	Address netip.Addr // the peer's
	Port    int        // the local one
	// Terminal is nil if the peer speaks telnet on Conn. Otherwise Conn is a raw
	// terminal with no telnet at all, and the server echoes and edits if Echo is
	// set. If its Color or Charset is empty, its Type decides.
	Terminal *Terminal
	Echo     bool
	Resized  <-chan [2]int // width and height, for a raw terminal
	// Restarting, if set, is called before Conn is closed because of a restart.
	Restarting func()
}

const (
	streamRead  = 2 << 10  // every stream keeps a buffer of this size
	streamWrite = 32 << 10 // so that a slow reader is seen to make progress
)

// A link joins a session on a loop to the goroutines that read and write its
// stream. They wait for the loop, and it never waits for them.
type link struct {
	loop *loop
	conn *conn       // for the loop alone
	held *heldOutput // likewise; nil once there is a stream

	overhead   *overhead // its seat's
	restarting atomic.Bool

	admitted chan struct{} // closed when LogIn succeeds
	gone     chan struct{} // closed when the loop has dropped the session
	wake     chan struct{} // for the writer

	mu      sync.Mutex
	unsent  []byte
	writing int  // bytes that the writer has taken and not yet written
	ended   bool // nothing more will be sent
}

func newLink(l *loop, c *conn, o *overhead) *link {
	return &link{
		loop: l, conn: c, overhead: o,
		admitted: make(chan struct{}), gone: make(chan struct{}), wake: make(chan struct{}, 1),
	}
}

// do runs f on the loop and waits for it. It reports false if the session has gone.
func (k *link) do(f func(*loop, *conn)) bool {
	done := make(chan struct{})
	k.loop.mailbox.run(func() {
		if k.conn.phase != gone {
			f(k.loop, k.conn)
			k.loop.settle(k.conn)
			close(done)
		}
	})
	select {
	case <-done:
		return true
	case <-k.gone:
		return false
	}
}

// hangUp drops the session, without waiting for that.
func (k *link) hangUp() { k.loop.mailbox.run(func() { k.loop.drop(k.conn) }) }

// send queues data for the writer, and returns how much is now unwritten.
func (k *link) send(data []byte, last bool) int {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.unsent, k.ended = append(k.unsent, data...), k.ended || last
	if len(data) > 0 || last {
		select {
		case k.wake <- struct{}{}:
		default:
		}
	}
	return len(k.unsent) + k.writing
}

// carry moves bytes until the session has ended, and closes the stream.
func (k *link) carry(stream *Stream) {
	inputEnded, outputEnded := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(inputEnded)
		k.read(stream.Conn)
	}()
	go func() {
		defer close(outputEnded)
		if k.write(stream.Conn) && stream.Terminal == nil {
			k.linger(stream.Conn, inputEnded)
		}
	}()
	defer func() {
		if k.restarting.Load() && stream.Restarting != nil {
			stream.Restarting()
		}
		stream.Conn.Close()
	}()
	for resized := stream.Resized; ; {
		select {
		case size, ok := <-resized:
			if !ok {
				resized = nil
				continue
			}
			k.do(func(_ *loop, c *conn) { c.resize(size[0], size[1]) })
		case <-outputEnded:
			return
		case <-k.gone:
			return
		}
	}
}

func (k *link) read(from io.Reader) {
	buffer := make([]byte, streamRead)
	for {
		n, err := from.Read(buffer)
		if n > 0 && !k.do(func(*loop, *conn) { k.receive(buffer[:n]) }) {
			return
		}
		if errors.Is(err, io.EOF) {
			k.do(func(_ *loop, c *conn) { c.endInput() })
			return
		} else if err != nil {
			k.hangUp()
			return
		}
	}
}

// receive moves bytes from the seat's meter to the session's.
func (k *link) receive(data []byte) {
	if !k.conn.ended {
		k.overhead.refund(k.loop.now, len(data))
		k.conn.receive(data)
	}
}

// write reports whether it wrote all of the session's output.
func (k *link) write(to io.Writer) bool {
	stalled := time.AfterFunc(stallTime, k.hangUp)
	defer stalled.Stop()
	for {
		stalled.Stop()
		select {
		case <-k.wake:
		case <-k.gone:
			return false
		}
		k.mu.Lock()
		data, ended := k.unsent, k.ended
		k.unsent, k.writing = nil, len(data)
		k.mu.Unlock()
		for len(data) > 0 {
			stalled.Reset(stallTime)
			n, err := to.Write(data[:min(len(data), streamWrite)])
			if err != nil {
				return false
			}
			data = data[n:]
			k.mu.Lock()
			k.writing = len(data)
			k.mu.Unlock()
		}
		if ended {
			return true
		}
	}
}

// linger lets the peer close first, if it can be told that the output has ended.
// Closing with input unread would reset the connection and lose that output.
func (k *link) linger(stream io.Closer, inputEnded <-chan struct{}) {
	half, ok := stream.(interface{ CloseWrite() error })
	if ok && half.CloseWrite() == nil && k.do(func(l *loop, c *conn) { l.linger(c) }) {
		select {
		case <-inputEnded:
		case <-k.gone:
		}
	}
}
