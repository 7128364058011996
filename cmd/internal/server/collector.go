package server

import (
	"context"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// The heap may grow by what the game allocates in collectEvery, within these shares of
// what is live. A quiet game then stays small, and a busy one does not collect all the time.
const (
	leastGCPercent = 25
	mostGCPercent  = 75
	collectEvery   = 15 * time.Second
	paceEvery      = time.Second
)

// paceCollector sets GOGC from the rate of allocation, until ctx ends.
func paceCollector(ctx context.Context) {
	samples := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}, {Name: "/gc/heap/live:bytes"}}
	ticker := time.NewTicker(paceEvery)
	defer ticker.Stop()
	percent, before := mostGCPercent, uint64(0)
	debug.SetGCPercent(percent)
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		metrics.Read(samples)
		allocated, live := samples[0].Value.Uint64(), samples[1].Value.Uint64()
		if wanted := gcPercentFor(allocated-before, live); wanted != percent {
			percent = wanted
			debug.SetGCPercent(percent)
		}
		before = allocated
	}
}

// gcPercentFor returns GOGC for a game that has allocated so many bytes in paceEvery. It
// comes in steps, as each change stops the world for a moment.
func gcPercentFor(allocated, live uint64) int {
	percent := 100 * allocated * uint64(collectEvery/paceEvery) / max(live, 1)
	return int(min(max(percent/leastGCPercent*leastGCPercent, leastGCPercent), mostGCPercent))
}
