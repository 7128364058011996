package auth

import (
	"fmt"
	"testing"
	"time"
)

func TestAFloodOfLinesIsBoundedAndHidesNobodyElse(t *testing.T) {
	q, now := newLoginLog(nil).failures, time.Unix(2e9, 0)
	flood := func(format string) (written int) {
		for i := range 20_000 {
			if q.take(now, fmt.Sprintf(format, i)) {
				written++
			}
		}
		return written
	}
	if written := flood("2001:db8::%x"); written != q.each {
		t.Errorf("one network got %d lines", written)
	}
	if !q.take(now, "192.0.2.1") {
		t.Error("another address was crowded out")
	}
	if written := flood("2001:db8:%x:1::1"); written >= q.inAll || len(q.byNetwork) > q.inAll {
		t.Errorf("many networks got %d lines, and %d are remembered", written, len(q.byNetwork))
	}
	if q.unlogged != 40_001-q.inAll {
		t.Errorf("%d lines are counted as left out", q.unlogged)
	}
	if !q.take(now.Add(logPeriod), "2001:db8::1") {
		t.Error("the quota did not begin again")
	}
}
