package netcore

import (
	"net"
	"net/netip"
	"sync"
)

// An origin is what per-address limits count: an IPv4 address, or an IPv6 /64,
// since one subscriber has all of that.
type origin [16]byte

func originOf(address netip.Addr) origin {
	o := origin(address.As16())
	if !address.Unmap().Is4() {
		clear(o[8:])
	}
	return o
}

func plainAddress(a netip.Addr) netip.Addr { return a.Unmap().WithZone("") }

func peerOf(a net.Addr) netip.AddrPort {
	peer := a.(*net.TCPAddr).AddrPort()
	return netip.AddrPortFrom(plainAddress(peer.Addr()), peer.Port())
}

// origins counts the connections from each origin.
type origins struct {
	limit int // 0 for none

	mu     sync.Mutex
	counts map[origin]int
}

func newOrigins(limit int) *origins { return &origins{limit: limit, counts: map[origin]int{}} }

// enter counts a connection, unless its origin is at the limit.
func (t *origins) enter(o origin) bool {
	if t.limit == 0 {
		return true
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.counts[o] >= t.limit {
		return false
	}
	t.counts[o]++
	return true
}

// reenter counts a connection that is already in, whatever the limit.
func (t *origins) reenter(o origin) {
	if t.limit == 0 {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.counts[o]++
}

func (t *origins) leave(o origin) {
	if t.limit == 0 {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.counts[o]--
	if t.counts[o] == 0 {
		delete(t.counts, o)
	}
}
