package netcore

import (
	"context"
	"errors"
	"io"
	"net/netip"
	"sync"
	"sync/atomic"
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
	// Binary, if set, is told when a transfer begins and ends, between which no byte of
	// input may be taken for the transport's own. It must not wait.
	Binary func(on bool)
}

// A Seat is a place on the server for one connection that another transport
// carries. Get one from [Server.Reserve]. Release and Charge may be called from any
// goroutine; the others, from one at a time.
type Seat struct {
	// Via is what the handler is told of the way in. Set it before LogIn or Serve.
	Via Transport

	server   *Server
	address  netip.Addr
	overhead overheadMeter
	verified *Login       // what Authenticate has left for Enter
	pipes    atomic.Int32 // that the handler has accepted, and that have not ended

	mu       sync.Mutex
	link     *link // of its latest session
	released bool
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
	seat.server.acceptor.leave(seat.address)
	if seat.link != nil {
		seat.link.hangUp()
	}
}

// LogIn asks the handler about credentials, in an Opened event, and waits for
// Admit (true) or Close (false). It may be called again after false. After true,
// output is held until Serve, within the limit on unread output.
func (seat *Seat) LogIn(ctx context.Context, login Login) bool {
	admitted, _ := seat.present(ctx, login)
	return admitted
}

// Authenticate is the first half of LogIn. It reports whether the credentials are good,
// but the player does not enter, and any other session of theirs is left alone. It may
// be called again after false. A handler that ignores Login.VerifyOnly admits them now.
func (seat *Seat) Authenticate(ctx context.Context, login Login) bool {
	seat.verified, login.VerifyOnly = nil, true
	admitted, ticket := seat.present(ctx, login)
	if ticket == nil {
		return admitted
	}
	login.VerifyOnly, login.Ticket = false, *ticket
	if login.Ticket != "" {
		login.Password = ""
	}
	seat.verified = &login
	return true
}

// Enter is the second half of LogIn, for a seat that Authenticate has passed. The handler
// may still refuse, as when the player has been banned meanwhile.
func (seat *Seat) Enter(ctx context.Context) bool {
	if login := seat.verified; login != nil {
		seat.verified = nil
		return seat.LogIn(ctx, *login)
	}
	seat.mu.Lock()
	defer seat.mu.Unlock()
	return seat.link != nil
}

// present opens a session with a Login, and waits for the answer. ticket is nil unless that is Verified.
func (seat *Seat) present(ctx context.Context, login Login) (admitted bool, ticket *string) {
	k := seat.start(func(k *link) { k.openForLogin(seat.address, seat.Via, &login) })
	if k == nil {
		return false, nil
	}
	if k.awaitAdmission(ctx) {
		return true, nil
	}
	seat.mu.Lock()
	defer seat.mu.Unlock()
	seat.link = nil
	return false, k.verified.Load()
}

// Serve runs a session on the stream. If LogIn or Enter has admitted one, it is
// that session. Serve returns when the session has ended, having closed Conn.
func (seat *Seat) Serve(stream Stream) {
	defer seat.Release()
	seat.mu.Lock()
	k := seat.link
	seat.mu.Unlock()

	if k != nil {
		k.onLoop(func() { k.attach(&stream) })
	} else {
		address := seat.address
		if stream.Address.IsValid() {
			address = plainAddress(stream.Address)
		}
		k = seat.start(func(k *link) { k.openOnStream(address, seat.Via, &stream) })
	}
	if k == nil {
		stream.Conn.Close()
		return
	}
	k.carry(&stream)
}

// start gives the seat a new session, which open sets up on its loop. It returns
// nil if the seat has been released or the server is stopping.
func (seat *Seat) start(open func(*link)) *link {
	seat.mu.Lock()
	defer seat.mu.Unlock()
	if seat.released {
		return nil
	}
	if seat.link != nil {
		seat.link.hangUp()
	}
	l, id := seat.server.assign()
	k := startLink(l, id, &seat.overhead, open)
	if k != nil {
		seat.link = k
	}
	return k
}

// LogFailure logs why the transport could not set up the connection. Any peer can
// cause that, so past one warning a second it is a debug message.
func (seat *Seat) LogFailure(message string, err error) {
	const most = 1000 // the error may quote the peer
	cause := err.Error()
	seat.server.log.warnSparingly(message, "address", seat.address, "error", cause[:min(len(cause), most)])
}

// transportBuffer is how much input a transport may have read ahead of its
// session. It is the size of an SSH window.
const transportBuffer = 2 << 20

var errFlood = errors.New("netcore: the peer sent a flood")

// Charge counts bytes that were read from the connection beneath the transport.
// Those that go on to reach the session are taken off the count again. If too many
// do not, the peer is flooding: Charge fails, and the transport must read no more.
// It may be called from any goroutine.
func (seat *Seat) Charge(bytes int) error {
	s := seat.server
	readAhead := transportBuffer * max(1, int(seat.pipes.Load()))
	flooded, isNews := seat.overhead.charge(s.clock.now(), bytes, s.shared.Limits.FloodBytes()+readAhead)
	if isNews {
		s.log.warnSparingly("closed a connection whose transport sent a flood", "address", seat.address)
	}
	if flooded {
		return errFlood
	}
	return nil
}
