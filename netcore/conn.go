package netcore

import (
	"bytes"
	"errors"
	"io"
	"net/netip"
	"time"

	"github.com/panjf2000/gnet/v2"
	"golang.org/x/sys/unix"
)

// A conn is a session on a TCP socket, or on a link to a stream.
//
// gnet reads the socket, but the conn writes to it directly and keeps its own
// backlog: gnet's is unbounded, and is thrown away when either side closes.
type conn struct {
	session
	socket  gnet.Conn // nil once gnet has let go: at the end of input, when rationed, and round a restart
	backlog *backlog  // nil while the kernel takes all that is written
	closeBy instant   // set once the session has ended
	wakeAt  instant   // zero unless in the loop's timers
	link    *link     // nil for a socket
	address [16]byte  // the true peer of a socket

	fd          int32
	timerIndex  int32
	first, last int32 // its deliveries in the current batch
	phase       phase
	ownsFD      bool
	rationed    bool // the loop reads it, not gnet
	enrolled    bool // gnet has taken it
}

func (c *conn) peer() netip.Addr { return netip.AddrFrom16(c.address).Unmap() }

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

type phase uint8

const (
	writing   phase = iota
	lingering       // all is sent; closing with input unread would reset the connection and lose it
	gone
)

const (
	farewellTime       = 10 * time.Second // to read the last of the output
	lingerTime         = 2 * time.Second
	shutdownLingerTime = 200 * time.Millisecond
	minRetry           = 2 * time.Millisecond
	maxRetry           = 250 * time.Millisecond
)

// A backlog is output that the peer has not made room for, or that is gathering.
type backlog struct {
	bytes.Buffer
	movedAt instant
	due     instant // set while it waits by choice; see gather
}

// settle ends a turn for one connection: it flushes the session, writes, moves
// towards closing if the session has ended, and sets the timer.
func (l *loop) settle(c *conn) { l.settleOrGather(c, false) }

func (l *loop) settleOrGather(c *conn, mayWait bool) {
	if data := c.flush(); !l.gather(c, data, mayWait) {
		l.write(c, data)
	}
	if c.ended && c.phase != gone {
		l.windDown(c)
	}
	if c.phase == gone {
		return
	}
	at := earliest(c.deadline(), c.closeBy)
	if c.backlog != nil && c.backlog.due == 0 { // the longer a peer has stalled, the less often it is tried
		at = earliest(at, l.now+min(max((l.now-c.backlog.movedAt)/2, minRetry), maxRetry))
	}
	l.timers.set(c, at)
}

func (l *loop) write(c *conn, data []byte) {
	if c.phase != writing {
		return
	}
	if c.link != nil {
		if unread := c.link.send(data, false); unread > l.limits.OutputBytes {
			l.dropStalled(c, unread)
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
		l.drop(c)
		return
	}
	switch n = max(n, 0); {
	case n == len(data):
		l.gatherer.recycle(c.backlog)
		c.backlog = nil
		return
	case c.backlog == nil:
		c.backlog = &backlog{movedAt: l.now}
		c.backlog.Write(data[n:])
	case n > 0:
		c.backlog.Next(n)
		c.backlog.movedAt = l.now
	}
	if c.backlog.Len() > l.limits.OutputBytes || l.now-c.backlog.movedAt > stallTime {
		l.dropStalled(c, c.backlog.Len())
	}
}

func (l *loop) dropStalled(c *conn, unread int) {
	l.warn("closed a session that does not read its output", "session", c.id, "unread", unread)
	l.drop(c)
}

func (l *loop) windDown(c *conn) {
	if c.closeBy == 0 {
		c.closeBy = l.now + farewellTime
	}
	switch {
	case l.now >= c.closeBy, c.link != nil && c.link.held != nil:
		l.drop(c)
	case c.link != nil:
		c.link.send(nil, true)
	case c.backlog == nil && c.socket == nil && !c.rationed:
		l.drop(c)
	case c.backlog == nil && c.phase == writing:
		// Its place goes to a newcomer at once, so those that linger have a limit of their own.
		if !l.server.lingering.enter(originOf(c.peer())) {
			l.drop(c)
			return
		}
		l.linger(c)
		l.server.origins.leave(originOf(c.peer()))
		if unix.Shutdown(int(c.fd), unix.SHUT_WR) != nil {
			l.drop(c)
		}
	}
}

func (l *loop) linger(c *conn) {
	c.phase, c.closeBy = lingering, l.now+lingerTime
	if l.stage != running {
		c.closeBy = l.now + shutdownLingerTime
	}
}

// hungUp handles the end of input, at which gnet closes its descriptor. A peer
// that has only half closed is still owed answers, so they go through a copy.
func (l *loop) hungUp(c *conn, cause error) {
	c.socket = nil
	if !errors.Is(cause, io.EOF) {
		l.drop(c)
		return
	}
	c.endInput()
	if l.settle(c); c.phase != gone {
		l.takeSocket(c)
	}
}

// drop closes a connection at once.
func (l *loop) drop(c *conn) {
	if c.phase == gone {
		return
	}
	switch {
	case c.link != nil:
		close(c.link.gone)
	case c.phase == writing:
		l.server.origins.leave(originOf(c.peer()))
	default:
		l.server.lingering.leave(originOf(c.peer()))
	}
	l.noteLost(c)
	c.phase, c.backlog = gone, nil
	c.end()
	c.takeOutput()
	l.timers.set(c, 0)
	delete(l.conns, c.id)
	// There is nothing to be done about an error in closing.
	if c.socket != nil {
		_ = c.socket.EventLoop().Close(c.socket)
	} else if c.ownsFD {
		_ = unix.Close(int(c.fd))
	}
}
