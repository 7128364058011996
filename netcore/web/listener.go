package web

import (
	"crypto/tls"
	"errors"
	"net"
	"time"

	"github.com/mudd/mudd/netcore/internal/metered"
)

// A listener accepts visitors, and returns them once they have been counted and have
// finished any TLS handshake.
type listener struct {
	net.Listener
	port    *port
	lobby   chan struct{}
	ready   chan *visitor
	stopped chan struct{}
	err     error // set before stopped is closed
}

func startListener(plain net.Listener, p *port) *listener {
	l := &listener{Listener: plain, port: p, lobby: make(chan struct{}, lobbySize), ready: make(chan *visitor), stopped: make(chan struct{})}
	go l.run()
	return l
}

func (l *listener) Accept() (net.Conn, error) {
	select {
	case v := <-l.ready:
		return v, nil
	case <-l.stopped:
		return nil, l.err
	}
}

func (l *listener) run() {
	defer close(l.stopped)
	for {
		conn, err := l.Listener.Accept()
		var passing interface{ Temporary() bool }
		if errors.As(err, &passing) && passing.Temporary() { // such as having no descriptor to spare
			time.Sleep(lobbyPoll)
			continue
		} else if err != nil {
			l.err = err
			return
		}
		v := &visitor{lobby: l.lobby, address: conn.RemoteAddr().(*net.TCPAddr).AddrPort().Addr().Unmap().WithZone("")}
		v.Conn = &metered.Conn{Conn: conn, Charge: v.charge}
		v.proxy = l.port.isProxy(v.address)
		if !v.proxy {
			v.sit(l.port.server.Reserve(v.address))
		}
		if v.refusal != nil && !v.enterLobby() {
			v.Close()
			continue
		}
		go l.admit(v)
	}
}

func (l *listener) admit(v *visitor) {
	if v.refusal != nil {
		v.sit(l.port.awaitSeat(v.address))
	}
	if cert := l.port.Certificate; cert != nil {
		conn, err := cert.Accept(v.Conn)
		if err != nil {
			v.Close()
			return
		}
		v.Conn = conn
		_, v.encrypted = conn.(*tls.Conn)
	}
	select {
	case l.ready <- v:
	case <-l.stopped:
		v.Close()
	}
}
