package server

import "testing"

func TestAServerTurnsQuietSlowlyAndBusyAtOnce(t *testing.T) {
	var l load
	for i, c := range []struct {
		share          float64
		quiet, changed bool
	}{{0.1, false, false}, {0.9, false, false}, {0.1, false, false}, {0.1, true, true}, {0.3, true, false}, {0.4, false, true}, {0.3, false, false}} {
		if changed := l.note(c.share); changed != c.changed || l.quiet != c.quiet {
			t.Errorf("step %d: quiet %v, changed %v", i, l.quiet, changed)
		}
	}
}
