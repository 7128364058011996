package health

import (
	"fmt"
	"time"

	"github.com/mudd/mudd/world"
)

// Times say how long things have taken since the server started. The percentiles are
// estimates, which are in the right bucket of the histogram.
type Times struct {
	Count   uint64  `json:"count"`
	P50     Seconds `json:"p50_seconds"`
	P90     Seconds `json:"p90_seconds"`
	P99     Seconds `json:"p99_seconds"`
	Longest Seconds `json:"longest_seconds"`

	Histogram world.Histogram `json:"-"`
}

func timesOf(h world.Histogram) Times {
	t := Times{Histogram: h, Longest: SecondsOf(h.Longest)}
	for _, count := range h.Counts {
		t.Count += count
	}
	t.P50, t.P90, t.P99 = t.percentile(50), t.percentile(90), t.percentile(99)
	return t
}

// percentile takes the times in a bucket to be evenly spread, as Prometheus does.
func (t Times) percentile(p float64) Seconds {
	h := t.Histogram
	rank := p / 100 * float64(t.Count)
	var low time.Duration
	for i, count := range h.Counts {
		high := h.Longest
		if i < len(h.Bounds) {
			high = min(high, h.Bounds[i])
		}
		if count > 0 && rank <= float64(count) {
			return SecondsOf(low + time.Duration(float64(high-low)*rank/float64(count)))
		}
		rank -= float64(count)
		low = high
	}
	return 0
}

func (t Times) String() string {
	if t.Count == 0 {
		return "none yet"
	}
	ms := func(s Seconds) string { return fmt.Sprintf("%.2f ms", float64(s)*1000) }
	return fmt.Sprintf("p50 %s, p90 %s, p99 %s, longest %s", ms(t.P50), ms(t.P90), ms(t.P99), ms(t.Longest))
}
