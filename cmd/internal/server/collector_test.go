package server

import "testing"

func TestTheHeapGrowsOnlyAsFarAsTheGameIsBusy(t *testing.T) {
	const mib = 1 << 20
	for _, c := range []struct {
		allocated, live uint64
		want            int
	}{{0, 0, 25}, {mib, 60 * mib, 25}, {2 * mib, 60 * mib, 50}, {25 * mib, 90 * mib, 75}, {mib, 0, 75}} {
		if got := gcPercentFor(c.allocated, c.live); got != c.want {
			t.Errorf("%d bytes a second with %d live: GOGC is %d, want %d", c.allocated, c.live, got, c.want)
		}
	}
}
