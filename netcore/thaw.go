package netcore

import (
	"net"
	"os"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/mudd/mudd/telnet"
)

// maxStaleReads bounds the input that is dropped with a cancelled question.
const maxStaleReads = 256

// Thaw takes over frozen sessions, in the process that froze them or in one that
// it became by exec. It comes before Serve and Reserve, and once for each Frozen.
//
// The handler gets Opened for every session before it gets any input, with the
// Ticket of each that was admitted.
func (s *Server) Thaw(f *Frozen) {
	s.lastID.Store(uint64(f.server.LastID))
	saved := f.server.Sessions
	for _, one := range saved {
		unix.CloseOnExec(one.FD)
	}
	conns := make([]*conn, len(saved))
	s.onEveryLoop(func(l *loop) {
		l.thawing, l.thawedAt = true, l.now
		for i, one := range saved {
			if s.loopOf(one.ID) == l {
				conns[i] = l.thaw(one)
			}
		}
	})
	s.onEveryLoop(func(l *loop) {
		l.thawing = false
		for _, c := range l.conns {
			l.settle(c)
		}
	})

	var workers sync.WaitGroup
	for first := range maxEnrolling {
		workers.Go(func() {
			for i := first; i < len(saved); i += maxEnrolling {
				if saved[i].FD >= 0 {
					s.reenroll(conns[i], saved[i].FD)
				}
			}
		})
	}
	workers.Wait()
}

// thaw starts a session again. Until reenroll it borrows its descriptor, to write.
func (l *loop) thaw(f *frozenSession) *conn {
	c := &conn{fd: int32(f.FD), address: f.Address}
	c.restore(&l.host, f)
	l.conns[c.id] = c
	l.server.origins.reenter(originOf(c.peer()))
	if len(f.Backlog) > 0 {
		c.backlog = &backlog{movedAt: l.now}
		c.backlog.Write(f.Backlog)
	}
	if !c.ended {
		opened := Event{Kind: Opened, Text: c.peer().String(), Terminal: c.terminal}
		if f.Ticket != "" {
			opened.Login = &Login{Ticket: f.Ticket}
		}
		c.emit(opened)
	}
	if f.FD < 0 {
		l.drop(c)
		return c
	}
	if f.Cancelled != "" {
		c.dropStaleInput()
	}
	if !c.ended {
		c.resume(f.Cancelled)
	}
	l.settle(c)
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
		c.receive(buffer[:n])
		c.dropQuestion()
	}
}

// resume tells the client what it must know of a restart.
func (s *session) resume(cancelled string) {
	s.reoffer(telnet.GMCP)
	s.reoffer(telnet.MSDP)
	if cancelled != "" {
		s.notify(cancelled)
		if s.asking != KeyPrompt {
			s.closeGate()
		}
	}
}

// reenroll gives gnet a copy of a session's descriptor, and closes the original.
func (s *Server) reenroll(c *conn, fd int) {
	l, file := s.loopOf(c.id), os.NewFile(uintptr(fd), "session")
	defer file.Close()
	socket, err := net.FileConn(file)
	if tcp, ok := socket.(*net.TCPConn); ok && tcp.RemoteAddr() != nil {
		configure(tcp) // FileConn has put back Go's own keep-alive
		_, _ = l.engine.EnrollContext(tcp, c)
	} else if err == nil { // the peer has reset it
		socket.Close()
	}
	if c.enrolled { // gnet does not report every failure
		return
	}
	dropped := make(chan struct{})
	l.mailbox.run(func() {
		l.drop(c)
		close(dropped)
	})
	select {
	case <-dropped:
	case <-l.done:
	}
}
