package account

import (
	"maps"
	"net/netip"
	"time"
)

const (
	freeAttempts = 3
	maxSpacing   = 15 * time.Second
	maxWait      = 30 * time.Second
	forgetAfter  = 15 * time.Minute
	maxTracked   = 100_000
)

// A Throttle spaces out attempts on a password. After a few failures under one
// key, each attempt waits twice as long as the last. An attempt counts as failed
// from its start, so opening more connections gains nothing.
type Throttle struct {
	keys map[string]attempts
}

type attempts struct {
	failed int
	last   time.Time // when the latest was let through
}

// Begin returns how long an attempt must wait under all of its keys, or false if
// so many are waiting that it is refused.
func (t *Throttle) Begin(now time.Time, keys []string) (time.Duration, bool) {
	if t.keys == nil {
		t.keys = map[string]attempts{}
	}
	if len(t.keys) >= maxTracked {
		// Forgetting the mildest keeps the bound without pardoning the worst.
		for mild := 1; len(t.keys) > maxTracked/2; mild *= 2 {
			maps.DeleteFunc(t.keys, func(_ string, a attempts) bool { return a.failed <= mild || now.Sub(a.last) > forgetAfter })
		}
	}
	var wait time.Duration
	for _, key := range keys {
		if a := t.keys[key]; now.Sub(a.last) > forgetAfter {
			delete(t.keys, key)
		} else if a.failed >= freeAttempts {
			spacing := min(time.Second<<min(a.failed-freeAttempts, 8), maxSpacing)
			wait = max(wait, a.last.Add(spacing).Sub(now))
		}
	}
	if wait > maxWait {
		return 0, false
	}
	for _, key := range keys {
		t.keys[key] = attempts{t.keys[key].failed + 1, now.Add(wait)}
	}
	return wait, true
}

// Succeed takes back the failure that Begin counted. Earlier ones stand, or one
// good account would clear an address.
func (t *Throttle) Succeed(keys []string) {
	for _, key := range keys {
		if a := t.keys[key]; a.failed > 1 {
			t.keys[key] = attempts{a.failed - 1, a.last}
		} else {
			delete(t.keys, key)
		}
	}
}

// Network returns the address as limits count it: an IPv6 /64 is one.
func Network(address string) string {
	ip, err := netip.ParseAddr(address)
	if err != nil {
		return address
	}
	if ip = ip.Unmap().WithZone(""); ip.Is4() {
		return ip.String()
	}
	return netip.PrefixFrom(ip, 64).Masked().String()
}
