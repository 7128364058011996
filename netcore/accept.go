package netcore

import (
	"errors"
	"fmt"
	"net"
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

// accept takes the place of gnet's acceptor, which stops the whole engine when
// descriptors run out.
func (s *Server) accept(l net.Listener) error {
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
		s.welcome(tcp)
	}
}

func (s *Server) welcome(socket *net.TCPConn) {
	address := peerAddress(socket.RemoteAddr())
	from := originOf(address)
	if !hasRoom(socket) {
		s.site.warn("turned a connection away: the limit on open files is nearly reached", "address", address)
		turnAway(socket, "The server is full. Please try again later.")
		return
	}
	if !s.origins.enter(from) {
		s.site.warn("turned a connection away: too many from its address", "address", address)
		turnAway(socket, fmt.Sprintf("Too many connections from your address (the limit is %d).", s.origins.limit))
		return
	}
	c := &conn{origin: from}
	c.id, c.port = SessionID(s.lastID.Add(1)), socket.LocalAddr().(*net.TCPAddr).AddrPort().Port()
	s.enrolling <- struct{}{}
	s.accepting.Go(func() {
		defer func() { <-s.enrolling }()
		configure(socket)
		_, err := s.loops[c.id%SessionID(len(s.loops))].engine.EnrollContext(socket, c)
		if c.host == nil { // gnet does not report every failure
			s.site.warn("dropped a new connection", "address", address, "error", err)
			s.origins.leave(from)
		}
	})
}

// hasRoom reports whether a connection leaves enough descriptors spare. They are
// handed out lowest first, so the next one's number tells.
func hasRoom(socket *net.TCPConn) (room bool) {
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_NOFILE, &limit) != nil {
		return true
	}
	control(socket, func(fd int) {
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

func control(socket *net.TCPConn, f func(fd int)) {
	if raw, err := socket.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { f(int(fd)) })
	}
}
