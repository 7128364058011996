package netcore

import (
	"bytes"
	"errors"
	"io"
	"net/netip"
	"time"

	"github.com/panjf2000/gnet/v2"
	"golang.org/x/sys/unix"

	"github.com/mudd/mudd/netcore/internal/session"
)

const (
	stallTime          = 2 * time.Minute  // for a peer to read any of its waiting output
	farewellTime       = 10 * time.Second // to read the last of the output
	lingerTime         = 2 * time.Second
	shutdownLingerTime = 200 * time.Millisecond
	minRetry           = 2 * time.Millisecond
	maxRetry           = 250 * time.Millisecond
	// maxStaleReads bounds the input that is dropped with a cancelled question.
	maxStaleReads = 256
)

// What players are told of a restart.
const (
	streamFarewell    = "The server is restarting, and cannot keep this kind of connection. Please connect again."
	questionCancelled = "The server has restarted. The question that you were answering was cancelled, with what you had typed."
	doorCancelled     = "The server has restarted, which closed the door."
)

// A conn carries a session on a TCP socket, or on a link to a Stream. Its methods
// run in a turn of its loop, which they take as an argument to keep each conn small.
//
// gnet reads the socket, but the conn writes to it directly and keeps its own
// backlog: gnet's is unbounded, and is thrown away when either side closes.
type conn struct {
	session session.Session
	socket  gnet.Conn       // nil once gnet has let go: at the end of input, when throttled, and around a restart
	link    *link           // nil for a socket
	backlog *backlog        // nil while the kernel takes all that is written
	closeBy session.Instant // set once the session has ended
	address [16]byte        // the true peer of a socket

	wakeAt     session.Instant // for the loop's timers
	timerIndex int32           // for the loop's timers
	deliveries deliveryList    // for the loop's router

	fd        int32
	port      uint16 // the server's, until open
	phase     phase
	ownsFD    bool // fd is a copy, which gnet will not close
	throttled bool // the loop's throttle reads it, and gnet does not
	enrolled  bool // gnet has taken it
}

// A phase is how far a connection has got towards closing.
type phase uint8

const (
	writing   phase = iota
	lingering       // all is sent; closing with input unread would reset the connection and lose it
	gone
)

// A backlog is output that the peer has not made room for, or that is gathering.
type backlog struct {
	bytes.Buffer
	movedAt session.Instant // when the peer last took any
	due     session.Instant // set while it waits by choice; see gatherer
}

func newBacklog(now session.Instant, data []byte) *backlog {
	b := &backlog{movedAt: now}
	b.Write(data)
	return b
}

// newConn makes a connection for a loop, on any goroutine.
func newConn(l *loop, id SessionID) *conn {
	c := &conn{}
	c.session.Init(&l.env, session.ID(id))
	return c
}

// newSocketConn is newConn for a peer that has connected to the given port.
func newSocketConn(l *loop, id SessionID, peer netip.Addr, port uint16) *conn {
	c := newConn(l, id)
	c.address, c.port = peer.As16(), port
	return c
}

func (c *conn) id() SessionID { return SessionID(c.session.ID()) }

func (c *conn) peer() netip.Addr { return netip.AddrFrom16(c.address).Unmap() }

func (c *conn) isGone() bool { return c.phase == gone }

// unread returns how much output is waiting for the peer to make room.
func (c *conn) unread() int {
	switch {
	case c.link != nil:
		return c.link.send(nil, false)
	case c.backlog != nil:
		return c.backlog.Len()
	}
	return 0
}

// attach takes the socket that gnet has made, and reports whether it is still wanted.
func (c *conn) attach(l *loop, socket gnet.Conn) bool {
	if !c.enrolled { // else an earlier call of enroll may be reading it
		c.enrolled = true
	}
	if c.phase == gone || c.ownsFD && l.paused {
		return false
	}
	if c.ownsFD { // it was taken for a while; see binaryDoor
		c.ownsFD = false
		_ = unix.Close(int(c.fd)) // there is nothing to be done about an error
	}
	c.socket, c.fd = socket, int32(socket.Fd())
	return true
}

// open starts the session of a new socket.
func (c *conn) open(l *loop) {
	l.add(c)
	c.session.StartLoginTimer()
	c.session.OpenTelnet(c.port)
	l.events.Opened(&c.session, c.peer(), ViaTelnet, nil)
	c.flush(l)
}

// flush ends the connection's turn: it flushes the session, writes, moves towards
// closing if the session has ended, and sets the timer.
func (c *conn) flush(l *loop) { c.flushOrGather(l, false) }

// flushOrGather is flush, but if mayWait is set the write may be put off; see gatherer.
func (c *conn) flushOrGather(l *loop, mayWait bool) {
	data := c.session.Flush()
	if c.backlog == nil && mayWait && len(data) > 0 {
		c.backlog = l.gatherer.start(c, l.env.Now)
	}
	if c.isGathering() && c.mayGather(l, len(data), mayWait) {
		c.backlog.Write(data)
	} else {
		c.write(l, data)
	}
	if c.session.Ended() && c.phase != gone {
		c.windDown(l)
	}
	if c.phase == gone {
		return
	}
	at := session.Earliest(c.session.Deadline(), c.closeBy)
	if c.backlog != nil && !c.isGathering() { // the longer a peer has stalled, the less often it is tried
		stalled := l.env.Now - c.backlog.movedAt
		at = session.Earliest(at, l.env.Now+min(max(stalled/2, minRetry), maxRetry))
	}
	l.timers.set(c, at)
}

func (c *conn) isGathering() bool { return c.backlog != nil && c.backlog.due != 0 }

// mayGather reports whether a gathering backlog can take so many more bytes and go on waiting.
func (c *conn) mayGather(l *loop, bytes int, mayWait bool) bool {
	fits := c.backlog.Len()+bytes <= min(gatherBytes, l.server.limits.OutputBytes)
	return fits && !c.session.Ended() && (mayWait || bytes == 0)
}

// sendGathered writes the backlog, if it is still the one that was to wait until due.
func (c *conn) sendGathered(l *loop, due session.Instant) {
	if c.backlog != nil && c.backlog.due == due && c.phase != gone {
		c.backlog.due = 0
		c.flush(l)
	}
}

// write sends the backlog and then data, and keeps what the kernel does not take.
// It drops a connection that has failed, or has fallen too far behind.
func (c *conn) write(l *loop, data []byte) {
	if c.phase != writing {
		return
	}
	if c.link != nil {
		if unread := c.link.send(data, false); unread > l.server.limits.OutputBytes {
			c.dropStalled(l, unread)
		}
		return
	}
	if c.backlog != nil {
		c.backlog.due = 0
		c.backlog.Write(data)
		data = c.backlog.Bytes()
	}
	if len(data) == 0 {
		return
	}
	n, err := send(c.fd, data)
	if err != nil && !errors.Is(err, unix.EAGAIN) && !errors.Is(err, unix.EINTR) {
		c.drop(l)
		return
	}
	n = max(n, 0)
	switch {
	case n == len(data):
		l.gatherer.recycle(c.backlog)
		c.backlog = nil
		return
	case c.backlog == nil:
		c.backlog = newBacklog(l.env.Now, data[n:])
	case n > 0:
		c.backlog.Next(n)
		c.backlog.movedAt = l.env.Now
	}
	if c.backlog.Len() > l.server.limits.OutputBytes || l.env.Now-c.backlog.movedAt > stallTime {
		c.dropStalled(l, c.backlog.Len())
	}
}

func (c *conn) dropStalled(l *loop, unread int) {
	l.server.log.warnSparingly("closed a session that does not read its output", "session", c.id(), "unread", unread)
	c.drop(l)
}

// windDown takes the next step in closing the connection of a session that has ended.
func (c *conn) windDown(l *loop) {
	if c.closeBy == 0 {
		c.closeBy = l.env.Now + farewellTime
	}
	switch {
	case l.env.Now >= c.closeBy, c.link != nil && c.link.awaitsStream():
		c.drop(l)
	case c.link != nil:
		c.link.send(nil, true)
	case c.backlog == nil && c.socket == nil && !c.throttled: // all is sent, and nothing can be read
		c.drop(l)
	case c.backlog == nil && c.phase == writing:
		if !l.server.acceptor.startLingering(c.peer()) {
			c.drop(l)
			return
		}
		c.linger(l)
		if unix.Shutdown(int(c.fd), unix.SHUT_WR) != nil {
			c.drop(l)
		}
	}
}

// linger gives the peer a moment to close first.
func (c *conn) linger(l *loop) {
	c.phase, c.closeBy = lingering, l.env.Now+lingerTime
	if l.stage != running {
		c.closeBy = l.env.Now + shutdownLingerTime
	}
}

// shutDown closes the connection as abruptly as the loop's stage calls for.
func (c *conn) shutDown(l *loop) {
	if l.stage == aborting {
		c.drop(l)
		return
	}
	if c.phase == lingering {
		c.closeBy = min(c.closeBy, l.env.Now+shutdownLingerTime)
	}
	c.session.End()
	c.flush(l)
}

// hungUp handles the end of input, at which gnet closes its descriptor. A peer
// that has only half closed is still owed answers, so they go through a copy.
func (c *conn) hungUp(l *loop, cause error) {
	c.socket = nil
	if !errors.Is(cause, io.EOF) {
		c.drop(l)
		return
	}
	c.session.EndInput()
	c.flush(l)
	if c.phase != gone {
		c.takeSocket(l)
	}
}

// takeSocket leaves c with a copy of its descriptor, which gnet does not read. If
// there is none to be had, it drops c and reports false.
func (c *conn) takeSocket(l *loop) bool {
	fd, err := unix.FcntlInt(uintptr(c.fd), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		c.drop(l)
		return false
	}
	socket := c.socket
	c.socket, c.fd, c.ownsFD = nil, int32(fd), true
	if socket != nil {
		release(socket)
	}
	return true
}

// startThrottling takes the socket from gnet, and reports whether c is still there to be read.
func (c *conn) startThrottling(l *loop) bool {
	c.throttled = c.phase != gone && c.takeSocket(l)
	return c.throttled
}

// readThrottled reads once from a throttled socket. It reports whether that had
// nothing to read, and whether there may be more to come.
func (c *conn) readThrottled(l *loop) (quiet, more bool) {
	if l.binaries[c.id()].pauseIfFull() != nil {
		return true, true
	}
	var buffer [readBuffer]byte
	switch n, err := unix.Read(int(c.fd), buffer[:]); {
	case errors.Is(err, unix.EAGAIN), errors.Is(err, unix.EINTR):
		quiet = true
	case err != nil:
		c.drop(l)
	case n == 0:
		c.throttled = false
		c.session.EndInput()
		c.flush(l)
	default:
		c.session.Receive(buffer[:n])
		c.flush(l)
	}
	return quiet, c.throttled && c.phase != gone
}

// drop closes the connection at once.
func (c *conn) drop(l *loop) {
	if c.phase == gone {
		return
	}
	switch {
	case c.link != nil:
		c.link.dropped()
	case c.phase == writing:
		l.server.acceptor.leave(c.peer())
	default:
		l.server.acceptor.stopLingering(c.peer())
	}
	// During a pause the handler cannot be told, so the next one is.
	if s := &c.session; l.paused && c.link == nil && s.Ticket() != "" && !s.Ended() {
		l.keepFrozen(&session.Saved{ID: s.ID(), FD: -1, Address: c.address, Ticket: s.Ticket()})
	}
	c.phase, c.backlog = gone, nil
	c.session.End()
	c.session.TakeOutput()
	l.remove(c)
	if c.socket != nil {
		l.dropped = append(l.dropped, c.socket)
	} else if c.ownsFD {
		_ = unix.Close(int(c.fd)) // there is nothing to be done about an error
	}
}

// pause takes the socket from gnet, which cannot be told to stop reading. A stream
// will not outlive the restart, so the handler is told that it has closed.
func (c *conn) pause(l *loop) {
	if l.binaries[c.id()] != nil { // the next run would take the rest of the bytes for commands
		c.session.EndWith(binaryRestarted)
		c.flush(l)
	}
	if c.socket != nil && c.phase == writing {
		c.takeSocket(l)
	}
	if c.link != nil && !c.session.Ended() {
		l.events.Closed(c.session.ID())
	}
}

// freeze saves a socket's session and leaves its descriptor open, or ends a stream's.
func (c *conn) freeze(l *loop) {
	switch {
	case c.link != nil:
		c.link.endForRestart()
		c.flush(l)
	case c.phase == writing:
		c.freezeSocket(l)
	default:
		c.drop(l)
	}
}

func (c *conn) freezeSocket(l *loop) {
	question, door := c.session.CancelQuestion()
	c.flush(l)
	if c.phase == gone {
		return
	}
	saved := session.Save(&c.session)
	saved.FD, saved.Address = int(c.fd), c.address
	if c.backlog != nil {
		saved.Backlog = c.backlog.Bytes()
	}
	if question {
		saved.Cancelled = questionCancelled
	} else if door {
		saved.Cancelled = doorCancelled
	}
	l.keepFrozen(saved)
	c.phase = gone
	l.remove(c)
}

// thawConn is the reverse of freeze. The connection can write at once, but is not
// read until it has been enrolled.
func thawConn(l *loop, saved *session.Saved) *conn {
	c := &conn{fd: int32(saved.FD), address: saved.Address}
	session.Restore(&c.session, &l.env, saved)
	l.add(c)
	l.server.acceptor.reenter(c.peer())
	if len(saved.Backlog) > 0 {
		c.backlog = newBacklog(l.env.Now, saved.Backlog)
	}
	if !c.session.Ended() {
		var login *Login
		if saved.Ticket != "" {
			login = &Login{Ticket: saved.Ticket}
		}
		l.events.Opened(&c.session, c.peer(), ViaTelnet, login)
	}
	if saved.FD < 0 {
		c.drop(l)
		return c
	}
	if saved.Cancelled != "" {
		c.dropStaleInput()
	}
	c.session.Resume(saved.Cancelled)
	c.flush(l)
	return c
}

// dropStaleInput reads what was sent during the pause, and obeys only its telnet.
func (c *conn) dropStaleInput() {
	var buffer [readBuffer]byte
	for range maxStaleReads {
		n, _ := unix.Read(int(c.fd), buffer[:])
		if n <= 0 {
			return
		}
		c.session.Receive(buffer[:n])
		c.session.DropInput()
	}
}
