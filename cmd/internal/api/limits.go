package api

import (
	"log/slog"
	"maps"
	"net/netip"
	"sync"
	"time"
)

const maxGuessers = 10_000

var (
	guessRate = rate{every: 10 * time.Second, burst: 5} // from one address
	logRate   = rate{every: time.Second, burst: 20}
)

// A rate allows a burst, and after that one every so often.
type rate struct {
	every time.Duration
	burst int
}

// wait returns how long it is until one more is allowed, given when all so far will have been paid for.
func (r rate) wait(paid, now time.Time) time.Duration {
	if !paid.After(now) {
		return 0
	}
	return max(paid.Sub(now)-time.Duration(r.burst-1)*r.every, 0)
}

// add returns when one more will have been paid for.
func (r rate) add(paid, now time.Time) time.Time {
	if paid.Before(now) {
		paid = now
	}
	return paid.Add(r.every)
}

type allowance struct {
	mutex sync.Mutex
	paid  time.Time
}

// take uses one of the allowance, or else returns how long to wait.
func (a *allowance) take(r rate, now time.Time) time.Duration {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	wait := r.wait(a.paid, now)
	if wait == 0 {
		a.paid = r.add(a.paid, now)
	}
	return wait
}

// guesses counts wrong tokens by their IPv4 address, or IPv6 /64.
type guesses struct {
	log *slog.Logger

	mutex    sync.Mutex
	paid     map[netip.Prefix]time.Time
	lines    allowance
	unlogged int
}

// note takes in a try, or else returns how long its address must wait. Even a right token
// must then wait, or the answer would still tell a guesser which is which.
func (g *guesses) note(address netip.Addr, right bool, now time.Time) time.Duration {
	origin, _ := address.Prefix(min(address.BitLen(), 64)) // which is in range
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if wait := guessRate.wait(g.paid[origin], now); wait > 0 || right {
		return wait
	}
	if len(g.paid) >= maxGuessers {
		maps.DeleteFunc(g.paid, func(_ netip.Prefix, paid time.Time) bool { return paid.Before(now) })
		if len(g.paid) > maxGuessers/2 {
			g.paid = nil
		}
	}
	if g.paid == nil {
		g.paid = map[netip.Prefix]time.Time{}
	}
	g.paid[origin] = guessRate.add(g.paid[origin], now)
	if g.lines.take(logRate, now) > 0 {
		g.unlogged++
		return 0
	}
	attributes := []any{"address", address.String()}
	if g.unlogged > 0 {
		attributes = append(attributes, "unlogged", g.unlogged)
		g.unlogged = 0
	}
	g.log.Warn("refused a request with a wrong token", attributes...)
	return 0
}
