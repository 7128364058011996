package netcore

import (
	"time"

	"golang.org/x/sys/unix"

	"github.com/mudd/mudd/netcore/internal/session"
	"github.com/mudd/mudd/telnet"
)

const (
	// A peer is not read while binaryInput bytes wait for the handler.
	binaryInput = 128 << 10
	// The handler is not asked for more while the peer has binaryUnread to catch up on.
	binaryUnread = 64 << 10
	binaryHeld   = 64 << 10
	binaryPoll   = 10 * time.Millisecond
	agreeTime    = 5 * time.Second // for the client to answer about BINARY

	// What is still on its way at the end must not run as commands, so the door stays until the
	// peer has been quiet for a while: a long one if it was cut short after streamedBytes.
	shortQuiet    = 250 * time.Millisecond
	longQuiet     = 2 * time.Second
	streamedBytes = 1 << 10
	drainTime     = 30 * time.Second // for a peer that is never quiet

	// A transport's framing may add one byte to each binaryFraming.
	binaryFraming = 8

	notBinary       = "not binary"
	binaryRestarted = "The server is restarting, which ends the transfer. Connect again to go on with it."
	binaryUnending  = "Your client did not stop sending. Goodbye."
)

type binaryStage uint8

const (
	agreeing binaryStage = iota
	carrying
	draining
)

// A binaryDoor is a Door that leads to the handler. It is the [session.Owner], and all
// its methods run in a turn of its loop.
type binaryDoor struct {
	session.Held
	loop        *loop
	conn        *conn
	passthrough *session.Passthrough
	farewell    []byte
	poll        *time.Timer

	stage  binaryStage
	since  session.Instant // when the stage began
	reason string          // for Returned

	input     []byte
	inputOwed bool          // the handler has not answered the last Piped
	resumed   chan struct{} // set while the peer is not being read
	received  int
	heardAt   session.Instant

	output     []byte
	outputOwed bool // a Pipe has not been answered
}

// startBinary carries out a Door that is Unpaced.
func (l *loop) startBinary(c *conn, farewell string) {
	c.session.InsteadOfPrompt(func() {
		b := &binaryDoor{loop: l, conn: c, farewell: []byte(farewell), since: l.env.Now}
		b.Room = min(binaryHeld, l.server.limits.OutputBytes/4)
		b.passthrough = session.StartBinary(&c.session, b)
		b.poll = time.AfterFunc(0, b.wake)
		l.binaries[c.id()] = b
		b.tellTransport(true)
	})
}

func (b *binaryDoor) tellTransport(on bool) {
	if k := b.conn.link; k != nil && k.binary != nil {
		k.binary(on)
	}
}

// take carries out a Pipe or an Unpipe. b may be nil, as they can cross with Returned.
func (b *binaryDoor) take(o *Output) {
	switch {
	case b == nil || b.stage == draining:
	case o.Kind == Unpipe:
		b.drain(o.Text)
	case o.Text == "":
		b.inputOwed = false
		b.giveInput()
	case b.outputOwed || b.stage == agreeing: // the handler has not kept to its part
		b.drain("failed")
	default:
		b.output, b.outputOwed = []byte(o.Text), true
		b.refund(len(o.Text)/binaryFraming + answerFraming) // for the transport's acknowledgements
		b.wake()
	}
}

func (b *binaryDoor) refund(bytes int) {
	if k := b.conn.link; k != nil {
		k.overhead.refund(b.loop.env.Now, bytes)
	}
}

// wake has step called in a turn of its own. It may be called from any goroutine.
func (b *binaryDoor) wake() {
	b.loop.mailbox.runUnlessStopping(func() {
		if b.passthrough.Active() && !b.loop.paused {
			b.step()
			b.conn.flush(b.loop)
		}
	})
}

// step does whatever waits on time, or on the peer's reading.
func (b *binaryDoor) step() {
	waited := b.loop.env.Now - b.since
	if b.stage == agreeing {
		agreed, pending := b.passthrough.BinaryAgreed()
		switch {
		case agreed:
			b.stage, b.outputOwed = carrying, true // so the first Piped says that it is ready
			b.passthrough.SetFarewell(b.farewell)
		case pending && waited < agreeTime:
			b.poll.Reset(binaryPoll)
		default:
			b.drain(notBinary)
		}
	}
	caughtUp := b.writeOutput()
	switch {
	case !b.passthrough.Active():
	case b.stage == draining && waited > drainTime:
		b.conn.session.EndWith(binaryUnending)
	case !caughtUp:
		b.poll.Reset(binaryPoll)
	case b.stage == draining:
		b.finishIfQuiet()
	case b.outputOwed:
		b.outputOwed = false
		b.report("")
		b.giveInput()
	}
}

// writeOutput writes no faster than the peer reads, and reports whether all is written.
func (b *binaryDoor) writeOutput() bool {
	limit := b.loop.server.limits.OutputBytes
	for b.passthrough.Active() && b.conn.unread() <= min(binaryUnread, limit/4) {
		if len(b.output) == 0 {
			return true
		}
		n := min(len(b.output), max(1, limit/8)) // each byte may be doubled
		b.passthrough.WriteBinary(b.output[:n])
		b.output = b.output[n:]
		b.conn.flush(b.loop)
	}
	return false
}

func (b *binaryDoor) report(data string) {
	b.loop.events.events = append(b.loop.events.events, Event{Kind: Piped, Session: b.conn.id(), Text: data})
}

// drain stops carrying, and drops all input from now on.
func (b *binaryDoor) drain(reason string) {
	if reason != "" && b.stage == carrying {
		b.output = append(b.output, b.farewell...)
	}
	b.passthrough.SetFarewell(nil)
	b.stage, b.reason, b.input = draining, reason, nil
	b.since, b.heardAt = b.loop.env.Now, b.loop.env.Now
	b.resume()
	b.wake()
}

func (b *binaryDoor) finishIfQuiet() {
	quiet := shortQuiet
	if b.reason != "" && b.received > streamedBytes {
		quiet = longQuiet
	}
	if left := b.heardAt + quiet - b.loop.env.Now; left > 0 {
		b.poll.Reset(left)
		return
	}
	b.loop.events.events = append(b.loop.events.events, Event{Kind: Returned, Session: b.conn.id(), Text: b.reason})
	b.passthrough.Finish()
}

func (b *binaryDoor) Type(data []byte) session.Receipt {
	b.received, b.heardAt = b.received+len(data), b.loop.env.Now
	b.refund(len(data) / binaryFraming)
	if b.stage != draining {
		b.input = append(b.input, data...)
		b.giveInput()
	}
	return session.Receipt{Accepted: len(data)}
}

func (b *binaryDoor) giveInput() {
	if b.stage != carrying || b.inputOwed || len(b.input) == 0 {
		return
	}
	b.report(string(b.input))
	b.input, b.inputOwed = b.input[:0], true
	b.resume()
}

// pauseIfFull follows each read. If too much input waits, it stops the reading of a socket,
// and returns a channel that is closed when there is room. b may be nil.
func (b *binaryDoor) pauseIfFull() <-chan struct{} {
	if b == nil || len(b.input) < binaryInput {
		return nil
	}
	if b.resumed == nil {
		b.resumed = make(chan struct{})
	}
	resumed := b.resumed
	if b.conn.socket != nil { // gnet cannot be told to stop
		b.conn.takeSocket(b.loop)
	}
	return resumed
}

// resume undoes pauseIfFull.
func (b *binaryDoor) resume() {
	if b.resumed == nil {
		return
	}
	close(b.resumed)
	b.resumed = nil
	l, c := b.loop, b.conn
	if c.link != nil || c.throttled || c.phase != writing {
		return
	}
	fd, err := unix.FcntlInt(uintptr(c.fd), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		l.mailbox.run(func() { c.drop(l) })
		return
	}
	go l.reenroll(c, fd)
}

// Press gives the handler telnet's interrupt as Ctrl-C, and ignores every other command.
func (b *binaryDoor) Press(command telnet.Command) (session.Receipt, bool) {
	if command == telnet.IP || command == telnet.BRK {
		b.Type([]byte{3})
	}
	return session.Receipt{}, true
}

func (*binaryDoor) Resize(int, int)     {}
func (*binaryDoor) SetClientEdits(bool) {}

func (b *binaryDoor) Close() {
	b.poll.Stop()
	b.tellTransport(false)
	delete(b.loop.binaries, b.conn.id())
	b.resume()
	b.Release(&b.conn.session)
}
