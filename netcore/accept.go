package netcore

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

const (
	// maxEnrolling connections may be on their way to a loop. Each waits for its
	// loop's turn, which under load would otherwise set the pace of accepting.
	maxEnrolling = 16
	// spareDescriptors are kept from newcomers, for the rest of the process.
	spareDescriptors = 48
	// sendBuffer is small so that the kernel does not hide megabytes of unread output.
	sendBuffer = 64 << 10
)

var keepAlive = net.KeepAliveConfig{Enable: true, Idle: 2 * time.Minute, Interval: 30 * time.Second, Count: 4}

// accept gives each connection to welcome, with its peer's true address. It takes
// the place of gnet's acceptor, which stops the whole engine when descriptors run out.
func (s *Server) accept(l net.Listener, welcome func(*net.TCPConn, netip.AddrPort)) error {
	var headers sync.WaitGroup
	defer headers.Wait()
	open, closed := context.WithCancel(context.Background())
	defer closed()
	for {
		socket, err := l.Accept()
		var errno syscall.Errno
		if errors.As(err, &errno) && errno != unix.EBADF && errno != unix.EINVAL && errno != unix.ENOTSOCK {
			s.site.warn("cannot accept connections for now", "error", err)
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
		case !s.isProxy(peer.Addr()):
			welcome(tcp, peer)
		case !s.hasRoom(): // so those that wait for a header are bounded too
			turnAway(tcp, errFull.Error())
		default:
			headers.Go(func() { s.awaitHeader(open, tcp, peer, welcome) })
		}
	}
}

func (s *Server) awaitHeader(open context.Context, socket *net.TCPConn, proxy netip.AddrPort, welcome func(*net.TCPConn, netip.AddrPort)) {
	peer, err := truePeer(open, socket, proxy)
	if err == nil {
		welcome(socket, peer)
		return
	}
	if !errors.Is(err, io.EOF) { // which is only a check that the port is open
		s.site.warn("closed a connection from a proxy", "address", proxy.Addr(), "error", err)
	}
	socket.Close()
}

// welcome starts a plain telnet session.
func (s *Server) welcome(socket *net.TCPConn, peer netip.AddrPort) {
	address := peer.Addr()
	if err := s.enter(address); err != nil {
		turnAway(socket, err.Error())
		return
	}
	c := &conn{address: address.As16()}
	c.id, c.port = SessionID(s.lastID.Add(1)), peerOf(socket.LocalAddr()).Port()
	s.enrolling <- struct{}{}
	s.accepting.Go(func() {
		defer func() { <-s.enrolling }()
		configure(socket)
		_, err := s.loopOf(c.id).engine.EnrollContext(socket, c)
		if !c.enrolled { // gnet does not report every failure
			s.site.warn("dropped a new connection", "address", address, "error", err)
			s.origins.leave(originOf(address))
		}
	})
}

// hasRoom reports whether enough descriptors are spare. They are handed out
// lowest first, so the next one's number tells.
func (s *Server) hasRoom() (room bool) {
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_NOFILE, &limit) != nil {
		return true
	}
	control(s.loops[0].mailbox.bell, func(fd int) {
		if next, err := unix.FcntlInt(uintptr(fd), unix.F_DUPFD_CLOEXEC, 0); err == nil {
			room = uint64(next) < limit.Cur-min(spareDescriptors, limit.Cur/4)
			_ = unix.Close(next)
		}
	})
	return room
}

// configure sets socket options. They fail only if the peer has already gone,
// which the loop will find out.
func configure(socket *net.TCPConn) {
	_ = socket.SetKeepAliveConfig(keepAlive)
	_ = socket.SetWriteBuffer(sendBuffer)
	control(socket, func(fd int) {
		// Telnet's Synch is urgent data, which would otherwise go missing from the stream.
		_ = unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_OOBINLINE, 1)
	})
}

// turnAway never waits for the peer.
func turnAway(socket *net.TCPConn, reason string) {
	control(socket, func(fd int) {
		var unread [4096]byte // left there, it would make the close a reset
		_, _ = unix.Write(fd, []byte(reason+"\r\n"))
		_ = unix.Shutdown(fd, unix.SHUT_WR)
		_, _ = unix.Read(fd, unread[:])
	})
	socket.Close()
}

func control(socket syscall.Conn, f func(fd int)) {
	if raw, err := socket.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { f(int(fd)) })
	}
}
