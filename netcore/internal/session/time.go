package session

import "time"

// An Instant is the time since the server started. Zero means never.
type Instant = time.Duration

// Earliest returns the sooner of two instants, either of which may be never.
func Earliest(a, b Instant) Instant {
	if a == 0 || b != 0 && b < a {
		return b
	}
	return a
}

// A tokenBucket limits a rate. It stores only the instant at which it is full again.
type tokenBucket Instant

// spend takes out tokens that need the given time to come back.
func (b *tokenBucket) spend(now Instant, cost time.Duration) {
	*b = tokenBucket(max(Instant(*b), now) + cost)
}

// readyAt returns when a bucket of burst tokens, one per interval, next has one.
func (b *tokenBucket) readyAt(interval time.Duration, burst int) Instant {
	return Instant(*b) - interval*time.Duration(burst-1)
}

// floodTimePerByte lets a FloodMeter drain at about 64 KiB a second.
const floodTimePerByte = 15 * time.Microsecond

// A FloodMeter counts input that never becomes a command. The count drains with time.
type FloodMeter struct{ bucket tokenBucket }

// Add counts bytes, or work of the same worth. A negative number takes some back.
func (m *FloodMeter) Add(now Instant, bytes int) {
	m.bucket.spend(now, time.Duration(bytes)*floodTimePerByte)
}

// Reached reports whether the count has come to a limit, in bytes.
func (m *FloodMeter) Reached(now Instant, limit int) bool {
	return m.bucket.readyAt(floodTimePerByte, limit) > now
}
