package netcore

import (
	"context"
	"errors"
	"io"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"
)

const (
	streamRead  = 2 << 10  // every stream keeps a buffer of this size
	streamWrite = 32 << 10 // so that a slow reader is seen to make progress
	// answerFraming is what a transport may wrap around the answer to each prompt.
	answerFraming = 256
)

// A link joins a session on a loop to the goroutines that read and write its
// Stream. They wait for the loop, and it never waits for them.
type link struct {
	loop       *loop
	conn       *conn       // only for use on the loop
	held       *heldOutput // only for use on the loop; nil once there is a stream
	pipe       *pipe       // only for use on the loop; nil unless the session is a service's
	binary     func(bool)  // only for use on the loop; the Stream's Binary
	overhead   *overheadMeter
	restarting atomic.Bool
	verified   atomic.Pointer[string] // the Text of a Verified

	admitted chan struct{} // closed when LogIn succeeds
	gone     chan struct{} // closed when the loop has dropped the session
	wake     chan struct{} // for the writer

	mu      sync.Mutex
	unsent  []byte
	writing int  // bytes that the writer has taken and not yet written
	ended   bool // nothing more will be sent
}

// heldOutput is what the handler has sent to a session that has no stream yet.
type heldOutput struct {
	outputs []Output
	bytes   int
}

// startLink makes a session on a loop, and has the loop call open for it. It
// returns nil if the server is stopping.
func startLink(l *loop, id SessionID, overhead *overheadMeter, open func(*link)) *link {
	k := &link{
		loop: l, conn: newConn(l, id), overhead: overhead,
		admitted: make(chan struct{}), gone: make(chan struct{}), wake: make(chan struct{}, 1),
	}
	k.conn.link = k
	posted := l.mailbox.runUnlessStopping(func() {
		l.add(k.conn)
		open(k)
		if k.pipe == nil { // a service is never admitted
			k.conn.session.StartLoginTimer()
		}
		k.conn.flush(l)
	})
	if !posted {
		return nil
	}
	return k
}

// The methods from here to onLoop run on the loop.

// openForLogin announces a session that has credentials, and no stream yet.
func (k *link) openForLogin(address netip.Addr, via Transport, login *Login) {
	k.held = &heldOutput{}
	k.loop.events.Opened(&k.conn.session, address, via, login)
}

// openOnStream announces a session that has a stream, and no credentials.
func (k *link) openOnStream(address netip.Addr, via Transport, stream *Stream) {
	k.greet(stream)
	k.loop.events.Opened(&k.conn.session, address, via, nil)
}

// attach gives a session that has logged in its stream, and what was held for it.
func (k *link) attach(stream *Stream) {
	held := k.held
	k.held = nil
	k.greet(stream)
	for i := range held.outputs {
		applyOutput(k.loop, k.conn, &held.outputs[i])
	}
}

func (k *link) greet(stream *Stream) {
	k.binary = stream.Binary
	if stream.Terminal == nil {
		k.conn.session.OpenTelnet(uint16(stream.Port))
	} else {
		k.conn.session.OpenRaw(importTerminal(stream.Terminal, stream.Echo))
	}
}

func (k *link) awaitsStream() bool { return k.held != nil }

// apply is applyOutput for a session on a link.
func (k *link) apply(o *Output) {
	if k.pipe != nil {
		k.pipe.take(k, o)
		return
	}
	if k.awaitsStream() {
		k.hold(o)
		return
	}
	if o.Kind == Prompt || o.Kind == SecretPrompt || o.Kind == KeyPrompt || o.Kind == Screen {
		k.overhead.refund(k.loop.env.Now, answerFraming)
	}
	applyOutput(k.loop, k.conn, o)
}

// hold keeps an output until there is a stream, unless it decides the login.
func (k *link) hold(o *Output) {
	s, size := &k.conn.session, outputOverhead+len(o.Text)+len(o.JSON)
	switch {
	case o.All && !s.Admitted():
	case o.Kind == Admit:
		if !s.Admitted() {
			close(k.admitted)
		}
		s.Admit(o.Text)
	case o.Kind == Verified:
		k.verified.Store(new(o.Text))
	case o.Kind == Close && !s.Admitted(), k.held.bytes+size > k.loop.server.limits.OutputBytes:
		k.conn.drop(k.loop)
	default:
		kept := *o
		kept.All, kept.List = false, nil // the list's storage is the batch's
		k.held.outputs = append(k.held.outputs, kept)
		k.held.bytes += size
		if o.Kind == Close { // leave time for a stream to come and show the farewell
			s.ExpireBy(k.loop.env.Now + farewellTime)
		}
	}
}

// receive gives bytes to the session, which counts them in place of the seat's meter.
func (k *link) receive(data []byte) {
	if s := &k.conn.session; !s.Ended() {
		k.overhead.refund(k.loop.env.Now, len(data))
		s.Receive(data)
	}
}

// endForRestart tells the player and the transport why the session is ending.
func (k *link) endForRestart() {
	if s := &k.conn.session; !s.Ended() {
		k.restarting.Store(true)
		s.EndWith(streamFarewell)
	}
}

// dropped releases the goroutines that wait for the session.
func (k *link) dropped() { close(k.gone) }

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

// onLoop runs f on the loop and waits for it. It reports false if the session has gone.
func (k *link) onLoop(f func()) bool {
	done := make(chan struct{})
	k.loop.mailbox.run(func() {
		if !k.conn.isGone() {
			f()
			k.conn.flush(k.loop)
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
func (k *link) hangUp() { k.loop.mailbox.run(func() { k.conn.drop(k.loop) }) }

// awaitAdmission reports whether the handler admits the session. If ctx ends
// first, it hangs up.
func (k *link) awaitAdmission(ctx context.Context) bool {
	select {
	case <-k.admitted:
		return true
	case <-k.gone:
	case <-ctx.Done():
		k.hangUp()
	}
	return false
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
			k.onLoop(func() { k.conn.session.Resize(size[0], size[1]) })
		case <-outputEnded:
			return
		case <-k.gone:
			return
		}
	}
}

// read gives the session its input, until that ends or the session has gone.
func (k *link) read(from io.Reader) {
	buffer := make([]byte, streamRead)
	for {
		n, err := from.Read(buffer)
		var room <-chan struct{}
		if n > 0 && !k.onLoop(func() {
			k.receive(buffer[:n])
			room = k.loop.binaries[k.conn.id()].pauseIfFull()
		}) {
			return
		}
		if room != nil {
			<-room
		}
		if errors.Is(err, io.EOF) {
			k.onLoop(k.conn.session.EndInput)
			return
		} else if err != nil {
			k.hangUp()
			return
		}
	}
}

// write sends the session's output as it comes, and reports whether it sent it all.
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
	if ok && half.CloseWrite() == nil && k.onLoop(func() { k.conn.linger(k.loop) }) {
		select {
		case <-inputEnded:
		case <-k.gone:
		}
	}
}
