package netcore

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"slices"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// spareDescriptors are kept from newcomers, for the rest of the process.
const spareDescriptors = 48

// A refusal is an error whose text is a sentence for the peer.
type refusal string

func (r refusal) Error() string { return string(r) }

const (
	errFull     refusal = "The server is full. Please try again later."
	errStopping refusal = "The server is stopping. Please try again later."
)

// An acceptor takes connections from listeners, and counts them against the limits
// on addresses and descriptors. It takes the place of gnet's, which stops the whole
// engine when descriptors run out.
type acceptor struct {
	log       *logger
	proxies   []netip.Prefix
	active    *origins
	lingering *origins     // sockets whose sessions have ended, and have left active
	probe     syscall.Conn // any open file, for hasRoom to copy
}

func newAcceptor(proxies []netip.Prefix, perAddress int, log *logger) *acceptor {
	return &acceptor{log: log, proxies: slices.Clone(proxies), active: newOrigins(perAddress), lingering: newOrigins(perAddress)}
}

// accept gives each connection to welcome, with its peer's true address, until the
// listener fails.
func (a *acceptor) accept(l net.Listener, welcome func(*net.TCPConn, netip.AddrPort)) error {
	var headers sync.WaitGroup
	defer headers.Wait()
	open, closed := context.WithCancel(context.Background())
	defer closed()
	for {
		socket, err := l.Accept()
		var errno syscall.Errno
		if errors.As(err, &errno) && errno != unix.EBADF && errno != unix.EINVAL && errno != unix.ENOTSOCK {
			a.log.warnSparingly("cannot accept connections for now", "error", err)
			time.Sleep(50 * time.Millisecond)
			continue
		}
		if err != nil {
			return fmt.Errorf("netcore: %w", err)
		}
		tcp, ok := socket.(*net.TCPConn)
		if !ok {
			socket.Close()
			return fmt.Errorf("netcore: the listener gave a %T, but only plain TCP can be served", socket)
		}
		switch peer := peerOf(tcp.RemoteAddr()); {
		case !a.isProxy(peer.Addr()):
			welcome(tcp, peer)
		case !a.hasRoom(): // so those that wait for a header are bounded too
			turnAway(tcp, errFull.Error())
		default:
			headers.Go(func() { a.awaitHeader(open, tcp, peer, welcome) })
		}
	}
}

func (a *acceptor) isProxy(address netip.Addr) bool {
	return slices.ContainsFunc(a.proxies, func(p netip.Prefix) bool { return p.Contains(address) })
}

// awaitHeader gives a proxy's connection to welcome, once it has said whom it is for.
func (a *acceptor) awaitHeader(open context.Context, socket *net.TCPConn, proxy netip.AddrPort, welcome func(*net.TCPConn, netip.AddrPort)) {
	peer, err := truePeer(open, socket, proxy)
	if err == nil {
		welcome(socket, peer)
		return
	}
	if !errors.Is(err, io.EOF) { // which is only a check that the port is open
		a.log.warnSparingly("closed a connection from a proxy", "address", proxy.Addr(), "error", err)
	}
	socket.Close()
}

// enter counts a connection, or says why it is one too many.
func (a *acceptor) enter(address netip.Addr) error {
	if !a.hasRoom() {
		a.log.warnSparingly("turned a connection away: the limit on open files is nearly reached", "address", address)
		return errFull
	}
	if !a.active.enter(originOf(address)) {
		a.log.warnSparingly("turned a connection away: too many from its address", "address", address)
		return refusal(fmt.Sprintf("Too many connections from your address (the limit is %d).", a.active.limit))
	}
	return nil
}

// reenter counts a connection that has outlived a restart, whatever the limit.
func (a *acceptor) reenter(address netip.Addr) { a.active.reenter(originOf(address)) }

// leave undoes enter or reenter.
func (a *acceptor) leave(address netip.Addr) { a.active.leave(originOf(address)) }

// startLingering gives an ended connection's place to a newcomer, and counts it
// against a second limit of the same size. It reports false if that is reached.
func (a *acceptor) startLingering(address netip.Addr) bool {
	if !a.lingering.enter(originOf(address)) {
		return false
	}
	a.leave(address)
	return true
}

// stopLingering undoes startLingering.
func (a *acceptor) stopLingering(address netip.Addr) { a.lingering.leave(originOf(address)) }

// hasRoom reports whether enough descriptors are spare. They are handed out
// lowest first, so the next one's number tells.
func (a *acceptor) hasRoom() (room bool) {
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_NOFILE, &limit) != nil {
		return true
	}
	control(a.probe, func(fd int) {
		if next, err := unix.FcntlInt(uintptr(fd), unix.F_DUPFD_CLOEXEC, 0); err == nil {
			room = uint64(next) < limit.Cur-min(spareDescriptors, limit.Cur/4)
			_ = unix.Close(next)
		}
	})
	return room
}
