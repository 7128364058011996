package web

import (
	"net"
	"net/http"
	"net/netip"
	"sync"
	"time"

	"github.com/mudd/mudd/netcore"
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
	v.seat, v.refusal = seat, refusal
	if seat != nil {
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
	v.leaveLobby()
	if v.seat != nil {
		v.seat.Release()
	}
	return err
}
