package web

import (
	"crypto/tls"
	"errors"
	"net"
	"net/http"
	"net/netip"
	"sync"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/netcore/internal/metered"
)

// A browser fetches a page's files all at once, which may pass a low limit on its
// address. So a few connections may wait in a lobby for a seat, or to be told why
// there is none.
const (
	lobbySize = 16
	lobbyTime = 2 * time.Second
	lobbyPoll = 50 * time.Millisecond
)

// A visitor is a connection, which carries one request.
type visitor struct {
	net.Conn
	address   netip.Addr
	proxy     bool
	encrypted bool
	lobby     chan struct{}

	mu      sync.Mutex // Close may come from any goroutine
	seat    *netcore.Seat
	refusal error // why there is no seat
	waiting bool  // it has a place in the lobby
}

type visitorKey struct{}

func visitorOf(r *http.Request) *visitor { return r.Context().Value(visitorKey{}).(*visitor) }

func (v *visitor) enterLobby() bool {
	v.mu.Lock()
	defer v.mu.Unlock()
	select {
	case v.lobby <- struct{}{}:
		v.waiting = true
	default:
	}
	return v.waiting
}

func (v *visitor) leaveLobby() {
	if v.waiting {
		v.waiting = false
		<-v.lobby
	}
}

// sit takes the result of asking for a seat.
func (v *visitor) sit(seat *netcore.Seat, refusal error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.seat, v.refusal = seat, refusal; seat != nil {
		v.leaveLobby()
	}
}

// charge counts bytes against the seat. A visitor with none has only moments.
func (v *visitor) charge(bytes int) error {
	v.mu.Lock()
	seat := v.seat
	v.mu.Unlock()
	if seat == nil {
		return nil
	}
	return seat.Charge(bytes)
}

func (v *visitor) Close() error {
	err := v.Conn.Close()
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.leaveLobby(); v.seat != nil {
		v.seat.Release()
	}
	return err
}

func (s *site) awaitSeat(address netip.Addr) (seat *netcore.Seat, err error) {
	for range lobbyTime / lobbyPoll {
		time.Sleep(lobbyPoll)
		if seat, err = s.server.Reserve(address); err == nil {
			break
		}
	}
	return seat, err
}

// A door is a listener of visitors, who have been counted and have finished any
// TLS handshake.
type door struct {
	net.Listener
	site    *site
	lobby   chan struct{}
	ready   chan *visitor
	stopped chan struct{}
	err     error // set before stopped is closed
}

func (s *site) listen(l net.Listener) net.Listener {
	d := &door{Listener: l, site: s, lobby: make(chan struct{}, lobbySize), ready: make(chan *visitor), stopped: make(chan struct{})}
	go d.run()
	return d
}

func (d *door) Accept() (net.Conn, error) {
	select {
	case v := <-d.ready:
		return v, nil
	case <-d.stopped:
		return nil, d.err
	}
}

func (d *door) run() {
	defer close(d.stopped)
	for {
		conn, err := d.Listener.Accept()
		var passing interface{ Temporary() bool }
		if errors.As(err, &passing) && passing.Temporary() { // such as having no descriptor to spare
			time.Sleep(lobbyPoll)
			continue
		} else if err != nil {
			d.err = err
			return
		}
		v := &visitor{lobby: d.lobby, address: conn.RemoteAddr().(*net.TCPAddr).AddrPort().Addr().Unmap().WithZone("")}
		v.Conn = &metered.Conn{Conn: conn, Charge: v.charge}
		if v.proxy = d.site.isProxy(v.address); !v.proxy {
			v.sit(d.site.server.Reserve(v.address))
		}
		if v.refusal != nil && !v.enterLobby() {
			v.Close()
			continue
		}
		go d.admit(v)
	}
}

func (d *door) admit(v *visitor) {
	if v.refusal != nil {
		v.sit(d.site.awaitSeat(v.address))
	}
	if cert := d.site.Certificate; cert != nil {
		conn, err := cert.Accept(v.Conn)
		if err != nil {
			v.Close()
			return
		}
		v.Conn = conn
		_, v.encrypted = conn.(*tls.Conn)
	}
	select {
	case d.ready <- v:
	case <-d.stopped:
		v.Close()
	}
}
