package netcore

import (
	"context"
	"slices"
	"sync"

	"golang.org/x/sys/unix"
)

const (
	streamFarewell    = "The server is restarting, and cannot keep this kind of connection. Please connect again."
	questionCancelled = "The server has restarted. The question that you were answering was cancelled, with what you had typed."
	doorCancelled     = "The server has restarted, which closed the door."
)

// Pause is the first step of a restart. It closes the listeners given to Serve,
// so the caller keeps copies of their descriptors. It ends doors, gives the
// handler Closed for each session on a stream, and leaves input unread.
//
// When it returns, the handler has had its last event. Output is still
// delivered, until Freeze.
func (s *Server) Pause() {
	s.stopAccepting()
	s.onEveryLoop((*loop).pause)
}

// Freeze follows Pause, once the handler has sent its last output. It stops the
// server and returns the plain telnet sessions. Those on streams are told and
// closed, and have until ctx ends to read that.
func (s *Server) Freeze(ctx context.Context) *Frozen {
	s.onEveryLoop((*loop).freeze)
	_ = s.Shutdown(ctx) // it fails only for streams that were not being read
	f := &Frozen{frozenServer{LastID: SessionID(s.lastID.Load())}}
	for _, l := range s.loops {
		f.server.Sessions = slices.Concat(f.server.Sessions, l.frozen)
	}
	for _, saved := range f.server.Sessions { // only now, when no door can start and inherit them
		_, _ = unix.FcntlInt(uintptr(saved.FD), unix.F_SETFD, 0)
	}
	return f
}

// onEveryLoop runs f on each loop, after the output sent so far, and waits.
func (s *Server) onEveryLoop(f func(*loop)) {
	var running sync.WaitGroup
	for _, l := range s.loops {
		running.Add(1)
		if !l.mailbox.runUnlessStopping(func() {
			defer running.Done()
			f(l)
			l.finishTurn()
		}) {
			running.Done()
		}
	}
	running.Wait()
}

// pause takes each socket from gnet, which cannot stop reading. That is done one
// at a time, so that it needs only one spare descriptor.
func (l *loop) pause() {
	for _, c := range l.conns {
		if c.socket != nil && c.phase == writing && !l.takeSocket(c) {
			continue
		}
		if c.door != nil { // so that its time to save runs while the handler stops
			c.door.hangUp()
		}
		if c.link != nil && !c.ended {
			c.emit(Event{Kind: Closed})
		}
	}
	l.finishTurn()
	l.paused = true
}

func (l *loop) freeze() {
	for _, c := range l.conns {
		switch {
		case c.link != nil:
			if !c.ended {
				c.link.restarting.Store(true)
			}
			c.refuse(streamFarewell)
			l.settle(c)
		case c.phase == writing:
			l.freezeSocket(c)
		default:
			l.drop(c)
		}
	}
}

func (l *loop) freezeSocket(c *conn) {
	cancelled := c.cancelForRestart()
	if l.settle(c); c.phase == gone {
		return
	}
	f := c.save()
	f.FD, f.Address, f.Cancelled = int(c.fd), c.address, cancelled
	if c.backlog != nil {
		f.Backlog = c.backlog.Bytes()
	}
	l.frozen = append(l.frozen, f)
	c.phase = gone
	l.timers.set(c, 0)
	delete(l.conns, c.id)
}

// noteLost remembers a player who goes during a pause, for the next handler.
func (l *loop) noteLost(c *conn) {
	if l.paused && c.link == nil && c.ticket != "" && !c.ended {
		l.frozen = append(l.frozen, &frozenSession{ID: c.id, FD: -1, Address: c.address, Ticket: c.ticket})
	}
}

// cancelForRestart ends whatever the next handler would not understand, and
// returns what the player is to be told of that.
func (s *session) cancelForRestart() (notice string) {
	switch {
	case s.ended:
		return ""
	case s.door != nil:
		notice = doorCancelled
	case s.question || s.asking == SecretPrompt:
		notice = questionCancelled
	default:
		return ""
	}
	s.dropQuestion()
	return notice
}
