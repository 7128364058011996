package netcore

import (
	"sync"

	"github.com/mudd/mudd/netcore/internal/session"
)

// An overheadMeter counts the bytes of a seat's connection that never reach its session.
type overheadMeter struct {
	mu      sync.Mutex
	flood   session.FloodMeter
	flooded bool
}

// charge counts bytes. It reports whether the count has ever reached the limit,
// and whether this is the call in which it first did.
func (m *overheadMeter) charge(now session.Instant, bytes, limit int) (flooded, isNews bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.flood.Add(now, bytes)
	isNews = !m.flooded && m.flood.Reached(now, limit)
	m.flooded = m.flooded || isNews
	return m.flooded, isNews
}

// refund takes back bytes that have proved to be of use.
func (m *overheadMeter) refund(now session.Instant, bytes int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.flood.Add(now, -bytes)
}
