package netcore

import (
	"net"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// sendBuffer is small so that the kernel does not hide megabytes of unread output.
const sendBuffer = 64 << 10

var keepAlive = net.KeepAliveConfig{Enable: true, Idle: 2 * time.Minute, Interval: 30 * time.Second, Count: 4}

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

// turnAway tells a peer why it is refused and closes its socket, without waiting for it.
func turnAway(socket *net.TCPConn, reason string) {
	control(socket, func(fd int) {
		var unread [4096]byte // left there, it would make the close a reset
		_, _ = unix.Write(fd, []byte(reason+"\r\n"))
		_ = unix.Shutdown(fd, unix.SHUT_WR)
		_, _ = unix.Read(fd, unread[:])
	})
	socket.Close()
}

// control calls f with the descriptor of a socket, unless that is closed.
func control(socket syscall.Conn, f func(fd int)) {
	if raw, err := socket.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { f(int(fd)) })
	}
}
