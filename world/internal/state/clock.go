package state

import (
	"encoding/binary"
	"slices"
	"time"

	"github.com/mudd/mudd/world/internal/store"
)

// Timers fall due by the wall clock, so that they outlast a restart. The latest time
// seen is stored beside them, to tell when that clock has been set back.

// clockSlack is how far the stored time may lag, and so the least step back that counts.
const clockSlack = int64(time.Second)

func (s *State) loadClock() {
	if text := s.read(clockKey); text != "" {
		d := decoder{text: text}
		s.schedule.clock = int64(d.number())
		s.schedule.saved = s.schedule.clock
		s.fail(d.finish(clockKey))
	}
}

// saveClock is for a transaction that is writing a timer anyway.
func (s *State) saveClock() {
	c, old := &s.schedule, s.schedule.saved
	if lag := c.clock - old; lag >= clockSlack || lag < 0 {
		s.OnRollback(func() { c.saved = old })
		c.saved = c.clock
		s.store.Put(clockKey, string(binary.AppendUvarint(nil, uint64(c.clock))))
	}
}

// CheckClock reports whether the clock has been set back. If so, it sees to it, as part
// of the transaction, that no timer waits longer from now than it was set for.
func (s *State) CheckClock(now time.Time) bool {
	if now.UnixNano() >= s.schedule.clock-clockSlack {
		return false
	}
	s.schedule.clock = now.UnixNano()
	start := roundUp(now.UnixNano())
	for _, r := range s.scan(store.Range{Prefix: duePrefix, KeysOnly: true}) {
		e := s.load(r.Key[8:])
		if e == nil {
			continue
		}
		var timers []timer
		for _, t := range e.timers {
			if wait := max(t.every, t.delay); wait > 0 && t.due != parked {
				t.due = min(t.due, start+wait+t.due%tick)
			}
			timers = inserted(timers, t)
		}
		if !slices.EqualFunc(timers, e.timers, timer.sameAs) {
			e.setTimers(timers)
		}
	}
	s.saveClock()
	return true
}
