package netcore

import (
	"net"
	"net/netip"
	"sync"
)

// A listener is what Server.Listener returns. It starts accepting at the first Accept.
type listener struct {
	net.Listener
	acceptor     *acceptor
	start, close sync.Once
	closed       chan struct{}
	ready        chan net.Conn
	stopped      chan struct{}
	err          error // set before stopped is closed
}

func newListener(l net.Listener, a *acceptor) *listener {
	return &listener{Listener: l, acceptor: a, ready: make(chan net.Conn), closed: make(chan struct{}), stopped: make(chan struct{})}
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
	l.err = l.acceptor.accept(l.Listener, func(socket *net.TCPConn, peer netip.AddrPort) {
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
