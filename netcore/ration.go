package netcore

import (
	"errors"
	"time"

	"golang.org/x/sys/unix"
)

// gnet reads as fast as a peer sends, and cannot be told to stop. So a peer that
// goes on streaming past its limits is taken from gnet for good. The loop reads
// such peers in turn, at a rate that they share, and TCP holds back the rest.
const (
	rationInterval = 2 * time.Millisecond  // between reads, of all of them together
	rationIdleTime = 25 * time.Millisecond // between reads of one that has gone quiet
)

// overLimit reports whether more input from the peer could only be dropped.
func (s *session) overLimit() bool {
	limits := &s.host.limits
	return s.ended || s.queue.Full() || s.flood.readyAt(floodTimePerByte, limits.TypeAheadBytes+limits.LineBytes+readBuffer) > s.host.now
}

// takeSocket leaves c with a copy of its descriptor, which gnet does not read. If
// there is none to be had, it drops c and reports false.
func (l *loop) takeSocket(c *conn) bool {
	fd, err := unix.FcntlInt(uintptr(c.fd), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		l.drop(c)
		return false
	}
	socket := c.socket
	c.socket, c.fd, c.ownsFD = nil, int32(fd), true
	if socket != nil {
		socket.SetContext(nil)
		_ = socket.EventLoop().Close(socket) // the copy is what matters
	}
	return true
}

func (l *loop) ration(c *conn) {
	if c.phase == gone || !l.takeSocket(c) {
		return
	}
	c.rationed = true
	if l.rationed = append(l.rationed, c); len(l.rationed) == 1 {
		l.readRationAfter(rationInterval)
	}
}

func (l *loop) readRationAfter(wait time.Duration) {
	time.AfterFunc(wait, func() { l.mailbox.runUnlessStopping(l.readRation) })
}

// readRation reads from the peer whose turn it is.
func (l *loop) readRation() {
	c, wait := l.rationed[0], rationInterval
	l.rationed[0], l.rationed = nil, l.rationed[1:]
	if c.phase != gone && !l.paused {
		var buffer [readBuffer]byte
		switch n, err := unix.Read(int(c.fd), buffer[:]); {
		case errors.Is(err, unix.EAGAIN), errors.Is(err, unix.EINTR):
			wait = max(wait, rationIdleTime/time.Duration(len(l.rationed)+1))
		case err != nil:
			l.drop(c)
		case n == 0:
			c.rationed = false
			c.endInput()
			l.settle(c)
		default:
			c.receive(buffer[:n])
			l.settle(c)
		}
		if c.rationed && c.phase != gone {
			l.rationed = append(l.rationed, c)
		}
	}
	if len(l.rationed) > 0 {
		l.readRationAfter(wait)
	}
}
