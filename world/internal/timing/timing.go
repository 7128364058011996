// Package timing counts how long things take, with no allocation and no lock.
package timing

import "time"

const us, ms = time.Microsecond, time.Millisecond

// Bounds are the upper ends of a Histogram's buckets.
var Bounds = [...]time.Duration{
	10 * us, 25 * us, 50 * us, 100 * us, 250 * us, 500 * us,
	1 * ms, 2500 * us, 5 * ms, 10 * ms, 25 * ms, 50 * ms, 100 * ms, 250 * ms, 500 * ms,
	1000 * ms, 2500 * ms, 5000 * ms, 10_000 * ms,
}

// A Histogram is used by one goroutine. The zero Histogram is empty.
type Histogram struct {
	Counts       [len(Bounds) + 1]uint64 // the last is of those past every bound
	Sum, Longest time.Duration
}

// Add counts one thing.
func (h *Histogram) Add(took time.Duration) {
	bucket := 0
	for bucket < len(Bounds) && took > Bounds[bucket] {
		bucket++
	}
	h.Counts[bucket]++
	h.Sum += took
	h.Longest = max(h.Longest, took)
}
