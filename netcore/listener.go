package netcore

import (
	"net"
	"net/netip"
	"sync"
)

// Listener wraps a TCP listener for another transport. The RemoteAddr of its
// connections is the peer's true address: the one in a PROXY protocol header, if
// the connection comes from one of Config.Proxies. It survives running out of
// descriptors, and a slow header delays no other connection.
func (s *Server) Listener(l net.Listener) net.Listener {
	return &listener{Listener: l, server: s, ready: make(chan net.Conn), closed: make(chan struct{}), stopped: make(chan struct{})}
}

type listener struct {
	net.Listener
	server       *Server
	start, close sync.Once
	closed       chan struct{}
	ready        chan net.Conn
	stopped      chan struct{}
	err          error // set before stopped is closed
}

func (l *listener) Accept() (net.Conn, error) {
	l.start.Do(func() { go l.run() })
	select {
	case c := <-l.ready:
		return c, nil
	case <-l.stopped:
		return nil, l.err
	}
}

func (l *listener) run() {
	l.err = l.server.accept(l.Listener, func(socket *net.TCPConn, peer netip.AddrPort) {
		configure(socket)
		select {
		case l.ready <- &forwarded{socket, peer}:
		case <-l.closed:
			socket.Close()
		}
	})
	close(l.stopped)
	l.Close()
}

func (l *listener) Close() error {
	l.close.Do(func() { close(l.closed) })
	return l.Listener.Close()
}

// forwarded is a connection that knows its peer's true address.
type forwarded struct {
	*net.TCPConn
	peer netip.AddrPort
}

func (f *forwarded) RemoteAddr() net.Addr { return net.TCPAddrFromAddrPort(f.peer) }
