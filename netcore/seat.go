package netcore

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"sync"
)

// A Seat is the room for one connection that another transport carries. Release
// and Charge may be called from any goroutine; the others, from one at a time.
type Seat struct {
	server   *Server
	address  netip.Addr
	overhead overhead

	mu       sync.Mutex
	link     *link // of its latest session
	released bool
}

// A refusal is a sentence for a peer.
type refusal string

func (r refusal) Error() string { return string(r) }

const (
	errFull     refusal = "The server is full. Please try again later."
	errStopping refusal = "The server is stopping. Please try again later."
)

var errNoSeat = errors.New("the seat is released or the server is stopping")

// Reserve counts a connection against the per-address and descriptor limits
// before its handshake. The error's text is fit to show to the peer.
func (s *Server) Reserve(address netip.Addr) (*Seat, error) {
	s.mu.Lock()
	closed := s.closed
	s.mu.Unlock()
	if closed {
		return nil, errStopping
	}
	address = plainAddress(address)
	if err := s.enter(address); err != nil {
		return nil, err
	}
	return &Seat{server: s, address: address}, nil
}

// enter counts a connection, or says why it is one too many.
func (s *Server) enter(address netip.Addr) error {
	if !s.hasRoom() {
		s.site.warn("turned a connection away: the limit on open files is nearly reached", "address", address)
		return errFull
	}
	if !s.origins.enter(originOf(address)) {
		s.site.warn("turned a connection away: too many from its address", "address", address)
		return refusal(fmt.Sprintf("Too many connections from your address (the limit is %d).", s.origins.limit))
	}
	return nil
}

// Release gives up the seat and ends its session, if it has one. It is
// idempotent, and a Seat that was served releases itself.
func (seat *Seat) Release() {
	seat.mu.Lock()
	defer seat.mu.Unlock()
	if seat.released {
		return
	}
	seat.released = true
	seat.server.origins.leave(originOf(seat.address))
	if seat.link != nil {
		seat.link.hangUp()
	}
}

// LogIn asks the handler about credentials, in an Opened event, and waits for
// Admit (true) or Close (false). It may be called again after false. After true,
// output is held until Serve, within the limit on unread output.
func (seat *Seat) LogIn(ctx context.Context, login Login) bool {
	k, err := seat.start(func(l *loop, c *conn) {
		c.link.held = &heldOutput{}
		c.begin(&l.host)
		c.emit(Event{Kind: Opened, Text: seat.address.String(), Terminal: c.terminal, Login: &login})
	})
	if err != nil {
		return false
	}
	select {
	case <-k.admitted:
		return true
	case <-k.gone:
	case <-ctx.Done():
		k.hangUp()
	}
	seat.mu.Lock()
	defer seat.mu.Unlock()
	seat.link = nil
	return false
}

// Serve runs a session on the stream, which is the one that LogIn admitted if
// there is one. It returns when the session has ended, having closed Conn.
func (seat *Seat) Serve(stream Stream) {
	defer seat.Release()
	seat.mu.Lock()
	k := seat.link
	seat.mu.Unlock()

	var err error
	if k != nil {
		k.do(func(l *loop, c *conn) { l.attach(c, &stream) })
	} else {
		address := seat.address
		if stream.Address.IsValid() {
			address = plainAddress(stream.Address)
		}
		k, err = seat.start(func(l *loop, c *conn) {
			c.begin(&l.host)
			c.greet(&stream)
			c.terminalChanged = false
			c.emit(Event{Kind: Opened, Text: address.String(), Terminal: c.terminal})
		})
	}
	if err != nil {
		stream.Conn.Close()
		return
	}
	k.carry(&stream)
}

// start gives the seat a new session, which open sets up on its loop.
func (seat *Seat) start(open func(*loop, *conn)) (*link, error) {
	seat.mu.Lock()
	defer seat.mu.Unlock()
	if seat.released {
		return nil, errNoSeat
	}
	if seat.link != nil {
		seat.link.hangUp()
	}
	c := &conn{}
	c.id = SessionID(seat.server.lastID.Add(1))
	l := seat.server.loopOf(c.id)
	c.link = newLink(l, c, &seat.overhead)
	if !l.mailbox.runUnlessStopping(func() {
		l.conns[c.id] = c
		open(l, c)
		l.settle(c)
	}) {
		return nil, errNoSeat
	}
	seat.link = c.link
	return c.link, nil
}

// heldOutput is what a session cannot show yet: before it has a stream, or while
// it is at a door.
type heldOutput struct {
	outputs []Output
	bytes   int
}

func (h *heldOutput) add(o *Output) {
	h.outputs = append(h.outputs, ownCopy(o))
	h.bytes += sizeOf(o)
}

func (h *heldOutput) dropOldest() {
	h.bytes -= sizeOf(&h.outputs[0])
	h.outputs[0], h.outputs = Output{}, h.outputs[1:]
}

func sizeOf(o *Output) int { return outputOverhead + len(o.Text) + len(o.JSON) }

// ownCopy returns an output that one session can keep past its batch.
func ownCopy(o *Output) Output {
	kept := *o
	kept.All, kept.List = false, nil
	return kept
}

// applyToLink is apply for a session that another transport carries.
func (l *loop) applyToLink(c *conn, o *Output) {
	if c.link.held != nil {
		l.hold(c, o)
		return
	}
	if o.Kind == Prompt || o.Kind == SecretPrompt || o.Kind == KeyPrompt {
		c.link.overhead.refund(l.now, answerFraming)
	}
	c.apply(o)
}

// hold takes an output for a session that has no stream yet.
func (l *loop) hold(c *conn, o *Output) {
	switch {
	case o.All && !c.admitted:
	case o.Kind == Admit:
		if !c.admitted {
			close(c.link.admitted)
		}
		c.apply(o)
	case o.Kind == Close && !c.admitted, c.link.held.bytes+sizeOf(o) > l.limits.OutputBytes:
		l.drop(c)
	default:
		if c.link.held.add(o); o.Kind == Close { // leave time for a stream to come and show the farewell
			c.loginBy = earliest(c.loginBy, l.now+farewellTime)
		}
	}
}

// attach gives a session that has logged in its stream.
func (l *loop) attach(c *conn, stream *Stream) {
	held := c.link.held
	c.link.held = nil
	c.greet(stream)
	for i := range held.outputs {
		c.apply(&held.outputs[i])
	}
}
