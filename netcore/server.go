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
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const maxLoops = 8

// A Config holds a Server's settings.
type Config struct {
	Limits Limits       // if wholly zero, DefaultLimits
	Logger *slog.Logger // if nil, slog.Default
	// Proxies are the networks whose connections must start with a PROXY protocol
	// header, of either version. From anyone else such a header is plain text.
	Proxies []netip.Prefix
	// SecurePort, if not zero, is the port of telnet over TLS that MSSP advertises.
	SecurePort int
	// Doors are the programs that a Door can name.
	Doors map[string]Program
}

// A Server runs telnet sessions for a Handler, on an event loop for each core.
type Server struct {
	site      site
	handler   Handler
	loops     []*loop
	origins   origins
	lingering origins // sockets whose sessions have left origins
	proxies   []netip.Prefix
	lastID    atomic.Uint64
	enrolling chan struct{}
	accepting sync.WaitGroup // acceptors, and connections on their way to a loop
	stopLoops sync.Once

	mu        sync.Mutex
	listeners map[*net.Listener]struct{}
	closed    bool
}

// NewServer starts a server that has no listeners yet. Shutdown stops it.
func NewServer(cfg Config, h Handler) (*Server, error) {
	if h == nil {
		return nil, errors.New("netcore: the handler is nil")
	}
	limits := cmp.Or(cfg.Limits, DefaultLimits())
	if err := limits.check(); err != nil {
		return nil, err
	}
	s := &Server{
		site:      site{limits: limits, log: cmp.Or(cfg.Logger, slog.Default()), started: time.Now(), securePort: cfg.SecurePort},
		proxies:   slices.Clone(cfg.Proxies),
		handler:   h,
		origins:   origins{limit: limits.PerAddress, counts: map[origin]int{}},
		lingering: origins{limit: limits.PerAddress, counts: map[origin]int{}},
		enrolling: make(chan struct{}, maxEnrolling),
		listeners: map[*net.Listener]struct{}{},
	}
	if err := s.site.programs.init(cfg.Doors); err != nil {
		return nil, err
	}
	count := min(runtime.GOMAXPROCS(0), maxLoops)
	for i := range count {
		l, err := startLoop(s, i, count)
		if err != nil {
			s.stop()
			return nil, fmt.Errorf("netcore: starting an event loop: %w", err)
		}
		s.loops = append(s.loops, l)
	}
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

	err := s.accept(l, s.welcome)
	s.accepting.Done()

	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.listeners, &l)
	if s.closed {
		return nil
	}
	return err
}

func (s *Server) loopOf(id SessionID) *loop { return s.loops[id%SessionID(len(s.loops))] }

// Send makes a Server a Sender.
func (s *Server) Send(outputs []Output) {
	for i := range outputs {
		if outputs[i].Kind != Status {
			continue
		}
		if err := s.site.setStatus(outputs[i].JSON); err != nil {
			s.site.warn("ignored the status for MSSP", "error", err)
		}
	}
	for _, l := range s.loops {
		l.mailbox.post(outputs)
	}
}

// Shutdown stops accepting, delivers what has been sent, and closes every
// session. The handler has had each Closed event when it returns, so it must not
// be called from Handle. If ctx ends first, it drops the connections that remain
// and returns the context's error.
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
	s.site.programs.running.Wait()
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

func (s *Server) stop() {
	s.stopLoops.Do(func() {
		for _, l := range s.loops {
			l.stop()
		}
	})
}
