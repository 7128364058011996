package netcore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"

	"github.com/mudd/mudd/netcore/internal/door"
	"github.com/mudd/mudd/netcore/internal/session"
)

const (
	maxLoops = 8
	// maxEnrolling connections may be on their way to a loop. Each waits for its
	// loop's turn, which under load would otherwise set the pace of accepting.
	maxEnrolling = 16
)

// A Config holds a Server's settings. A field left at zero means its default.
type Config struct {
	Limits Limits       // by default, DefaultLimits
	Logger *slog.Logger // by default, slog.Default
	// Proxies are the networks whose connections must start with a PROXY protocol
	// header, of either version. From anyone else such a header is plain text.
	Proxies []netip.Prefix
	// SecurePort, if not zero, is the port of telnet over TLS that MSSP advertises.
	SecurePort int
	// Hostname, if not empty, is the host that MSSP advertises, unless a Status has its own.
	Hostname string
	// Doors are the programs that a Door can name.
	Doors map[string]Program
}

// A Server runs telnet sessions for a Handler, on an event loop for each core, up
// to eight. Make one with NewServer.
type Server struct {
	// These do not change after NewServer, and loops and seats use them too.
	handler   Handler
	limits    Limits
	clock     clock
	log       *logger
	shared    *session.Shared
	acceptor  *acceptor
	doors     *door.Launcher
	loops     []*loop
	placement placement

	lastID    atomic.Uint64
	enrolling chan struct{}  // a place for each of maxEnrolling
	accepting sync.WaitGroup // calls of Serve, and connections on their way to a loop
	stopOnce  sync.Once

	mu        sync.Mutex
	listeners map[*net.Listener]struct{}
	closed    bool
}

// NewServer starts a server that has no listeners yet. Shutdown stops it.
func NewServer(cfg Config, h Handler) (*Server, error) {
	if h == nil {
		return nil, errors.New("netcore: the handler is nil")
	}
	s := &Server{
		handler:   h,
		limits:    cfg.Limits.withDefaults(),
		clock:     clock{started: time.Now()},
		enrolling: make(chan struct{}, maxEnrolling),
		listeners: map[*net.Listener]struct{}{},
	}
	err := s.limits.check()
	if err != nil {
		return nil, err
	}
	s.log = &logger{Logger: cmp.Or(cfg.Logger, slog.Default()), clock: s.clock}
	s.shared = &session.Shared{Limits: s.limits.forSession(), Started: s.clock.started, SecurePort: cfg.SecurePort, Hostname: cfg.Hostname,
		Warn: s.log.warnSparingly}
	s.acceptor = newAcceptor(cfg.Proxies, s.limits.PerAddress, s.log)
	s.doors, err = door.NewLauncher(door.Config{
		Programs:       importPrograms(cfg.Doors),
		TypeAheadBytes: s.limits.TypeAheadBytes,
		OutputBytes:    s.limits.OutputBytes,
		HasRoom:        s.acceptor.hasRoom,
		Log:            s.log.Logger,
		Warn:           s.log.warnSparingly,
	})
	if err != nil {
		return nil, fmt.Errorf("netcore: %w", err)
	}
	count := min(runtime.GOMAXPROCS(0), maxLoops)
	s.placement = placement{inARow: idsInARow, loops: SessionID(count)}
	for i := range count {
		l, err := startLoop(s, i)
		if err != nil {
			s.stop()
			return nil, fmt.Errorf("netcore: starting an event loop: %w", err)
		}
		s.loops = append(s.loops, l)
	}
	s.acceptor.probe = s.loops[0].mailbox.wakeup
	return s, nil
}

// Serve accepts connections from a TCP listener, and closes it on returning. It
// returns nil after Shutdown, and may be called for several listeners at once.
func (s *Server) Serve(l net.Listener) error {
	defer l.Close()
	s.mu.Lock()
	if s.closed {
		s.mu.Unlock()
		return nil
	}
	s.listeners[&l] = struct{}{}
	s.accepting.Add(1)
	s.mu.Unlock()

	err := s.acceptor.accept(l, s.welcome)
	s.accepting.Done()

	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.listeners, &l)
	if s.closed {
		return nil
	}
	return err
}

// welcome hands a plain telnet connection to a loop, unless it is one too many.
func (s *Server) welcome(socket *net.TCPConn, peer netip.AddrPort) {
	address := peer.Addr()
	if err := s.acceptor.enter(address); err != nil {
		turnAway(socket, err.Error())
		return
	}
	l, id := s.assign()
	c := newSocketConn(l, id, address, peerOf(socket.LocalAddr()).Port())
	s.enrolling <- struct{}{}
	s.accepting.Go(func() {
		defer func() { <-s.enrolling }()
		if taken, err := l.enroll(socket, c); !taken {
			s.log.warnSparingly("dropped a new connection", "address", address, "error", err)
			s.acceptor.leave(address)
		}
	})
}

// assign returns the id for a new session, and the loop that is to run it.
func (s *Server) assign() (*loop, SessionID) {
	id := SessionID(s.lastID.Add(1))
	return s.loopOf(id), id
}

func (s *Server) loopOf(id SessionID) *loop { return s.loops[s.placement.indexOf(id)] }

// Listener wraps a TCP listener for another transport. The RemoteAddr of its
// connections is the peer's true address: the one in a PROXY protocol header, if
// the connection comes from one of Config.Proxies. It survives running out of
// descriptors, and a slow header delays no other connection.
func (s *Server) Listener(l net.Listener) net.Listener { return newListener(l, s.acceptor) }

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
	if err := s.acceptor.enter(address); err != nil {
		return nil, err
	}
	return &Seat{Via: ViaOther, server: s, address: address}, nil
}

// Send queues outputs for their sessions, or writes them at once if they are few. It
// never waits for a peer, and never calls the handler. It is safe from any goroutine,
// and keeps each session's output in order. The caller may reuse the slice afterwards.
func (s *Server) Send(outputs []Output) {
	for i := range outputs {
		if outputs[i].Kind == Status {
			s.setStatus(outputs[i].JSON)
		}
	}
	light := isLight(outputs)
	for _, l := range s.loops {
		if posted := l.mailbox.post(outputs, light); posted && light {
			l.borrow()
		}
	}
}

func (s *Server) setStatus(json string) {
	status, err := session.ParseStatus(json)
	if err != nil {
		s.log.warnSparingly("ignored the status for MSSP", "error", err)
		return
	}
	s.shared.SetStatus(status)
}

// Shutdown stops accepting, delivers what has been sent, and closes every
// session. The handler has had each Closed event when it returns, so it must not
// be called from Handle. If ctx ends first, it drops the connections that remain
// and returns the context's error. It may be called more than once, and before Serve.
func (s *Server) Shutdown(ctx context.Context) (err error) {
	s.stopAccepting()
	for _, l := range s.loops {
		l.mailbox.advance(closing)
	}
	for _, l := range s.loops {
		select {
		case <-l.done:
		case <-ctx.Done():
			err = ctx.Err()
			l.mailbox.advance(aborting)
			<-l.done
		}
	}
	s.stop()
	return err
}

func (s *Server) stopAccepting() {
	s.mu.Lock()
	s.closed = true
	for l := range s.listeners {
		(*l).Close()
	}
	s.mu.Unlock()
	s.accepting.Wait()
}

// stop ends the loops, which must have no sessions left, and waits for the doors' programs.
func (s *Server) stop() {
	s.stopOnce.Do(func() {
		for _, l := range s.loops {
			l.stop()
		}
		if s.doors != nil {
			s.doors.Wait()
		}
	})
}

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
	f := frozenServer{LastID: SessionID(s.lastID.Load())}
	for _, l := range s.loops {
		f.Sessions = append(f.Sessions, l.frozen...)
	}
	// The descriptors may survive exec only now, when no door can start and inherit them.
	for _, saved := range f.Sessions {
		_, _ = unix.FcntlInt(uintptr(saved.FD), unix.F_SETFD, 0)
	}
	return &Frozen{f}
}

// Thaw takes over frozen sessions, in the process that froze them or in one that
// it became by exec. Call it before Serve and Reserve, and once for each Frozen.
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
		l.startThaw()
		for i, one := range saved {
			if s.loopOf(SessionID(one.ID)) == l {
				conns[i] = thawConn(l, one)
			}
		}
	})
	s.onEveryLoop((*loop).finishThaw)

	var workers sync.WaitGroup
	for first := range maxEnrolling {
		workers.Go(func() {
			for i := first; i < len(saved); i += maxEnrolling {
				if saved[i].FD >= 0 {
					s.loopOf(SessionID(saved[i].ID)).reenroll(conns[i], saved[i].FD)
				}
			}
		})
	}
	workers.Wait()
}

// onEveryLoop runs f on each loop, after the output sent so far, and waits.
func (s *Server) onEveryLoop(f func(*loop)) {
	var running sync.WaitGroup
	for _, l := range s.loops {
		running.Add(1)
		posted := l.mailbox.runUnlessStopping(func() {
			defer running.Done()
			f(l)
			l.finishTurn()
		})
		if !posted {
			running.Done()
		}
	}
	running.Wait()
}
