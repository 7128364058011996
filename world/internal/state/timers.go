package state

import (
	"encoding/binary"
	"math"
	"slices"
	"sort"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/store"
)

// Timers fall due on whole milliseconds. The nanoseconds of a due time count
// the timers set in one millisecond, so that equal delays fire in order.
const tick = int64(time.Millisecond)

// A timer lives in its entity's record. An index holds each entity's earliest.
type timer struct {
	due, every int64  // Unix nanoseconds; every is 0 for a single shot
	delay      int64  // that a single shot was set for; 0 if that is not known
	family     uint64 // 0 unless a timer set it
	method     string
	args       []lua.LValue
}

// A family is the waiting timers that descend from one that a command set.
// Counting them is what catches timers that breed. The counts are not stored.
type family struct {
	waiting int
	stopped []breeder
}

// A breeder is a method whose timers have reached a limit: on one entity, or with
// no id, on any. The rest of its family still fire.
type breeder struct{ method, id string }

func (f *family) stops(e *Entity, t timer) bool {
	return f != nil && (slices.Contains(f.stopped, breeder{t.method, ""}) || slices.Contains(f.stopped, breeder{t.method, e.ID()}))
}

func (f *family) stop(b breeder) {
	if f != nil && !slices.Contains(f.stopped, b) {
		f.stopped = append(f.stopped, b)
	}
}

type schedule struct {
	stamp    int64       // when the last timer was set
	next     int64       // no timer is due before this
	group    store.Group // the last that changed any timer
	families map[uint64]*family
	firing   *timer
	firingOn *Entity
	clock    int64 // the latest time seen
	saved    int64 // the clock as the store has it
}

// A Timer describes a waiting timer.
type Timer struct {
	Entity *Entity
	Method string
	Due    time.Time
	Every  time.Duration
	Parked bool
}

// AddTimer has e's method called after delay. One that repeats replaces others
// that repeat the same method.
func (e *Entity) AddTimer(l *lua.LState, now time.Time, delay time.Duration, repeats bool, method string, args []lua.LValue) {
	s := e.state
	e.checkWritable(l)
	s.vm.Charge(l, 100+len(e.timers), 300+32*len(e.timers))
	s.schedule.stamp = max(roundUp(now.UnixNano()), s.schedule.stamp+1)
	if s.schedule.stamp > now.UnixNano()+2*tick { // the clock was set back
		s.schedule.stamp = roundUp(now.UnixNano())
	}
	wait := int64(Interval(delay))
	t := timer{due: s.schedule.stamp + wait, method: method}
	timers := slices.Clone(e.timers)
	s.schedule.clock = max(s.schedule.clock, now.UnixNano())
	if !repeats {
		t.delay = wait
	} else {
		t.every = wait
		timers = slices.DeleteFunc(timers, func(old timer) bool { return old.every != 0 && old.method == method })
	}
	c := copier{state: s, owner: &e.record}
	for _, arg := range args {
		var stored lua.LValue
		if arg != lua.LNil {
			stored = c.mustCopy(l, arg, nil, lua.LString("a timer's argument"))
		}
		t.args = append(t.args, stored)
	}
	if parent := s.schedule.firing; parent != nil {
		if parent.family == 0 {
			parent.family = s.nextSerial()
		}
		t.family = parent.family
	}
	e.setTimers(inserted(timers, t))
	e.grow(l, c.bytes+len(method)+40)

	f := s.schedule.families[t.family]
	if f != nil && f.waiting > s.limits.FamilyTimers {
		f.stop(breeder{method: s.schedule.firing.method})
		s.vm.Exceed(l, "timers are breeding: more than the limit of %d descend from one, so all of those that breed are stopped", s.limits.FamilyTimers)
	}
	if len(e.timers) > s.limits.EntityTimers {
		if f != nil {
			f.stop(breeder{s.schedule.firing.method, s.schedule.firingOn.ID()})
		}
		s.vm.Exceed(l, "%s has reached the limit of %d timers on one entity", e.ID(), s.limits.EntityTimers)
	}
}

func (e *Entity) hasTimerWith(argument *Table) bool {
	return slices.ContainsFunc(e.timers, func(t timer) bool { return slices.Contains(t.args, lua.LValue(argument)) })
}

// adoptTimers moves another entity's timers to e. One that repeats replaces e's own.
func (e *Entity) adoptTimers(from *Entity) {
	timers := slices.Clone(e.timers)
	for _, t := range from.timers {
		timers = slices.DeleteFunc(timers, func(own timer) bool { return t.every != 0 && own.every != 0 && own.method == t.method })
		t.args = slices.Clone(t.args)
		for i, arg := range t.args {
			t.args[i] = e.clone(arg, nil)
		}
		timers = inserted(timers, t)
		if t.due == parked {
			e.state.store.Put(parkedPrefix+e.ID(), "w")
		}
	}
	e.setTimers(timers)
	from.setTimers(nil)
}

// MaxSeconds is a century: well inside what a time.Duration holds.
const MaxSeconds = 100 * 365 * 24 * 60 * 60

// Seconds returns a script's number of seconds as a duration, to the microsecond.
func Seconds(seconds float64) time.Duration {
	return time.Duration(math.Round(seconds*1e6)) * time.Microsecond
}

// Interval returns how long a timer set for delay really waits.
func Interval(delay time.Duration) time.Duration {
	return time.Duration(max(roundUp(int64(delay)), tick))
}

func roundUp(nanoseconds int64) int64 { return (nanoseconds + tick - 1) / tick * tick }

func inserted(timers []timer, t timer) []timer {
	return slices.Insert(timers, sort.Search(len(timers), func(i int) bool { return timers[i].due > t.due }), t)
}

// DropTimers drops e's timers for method, or all of them for "". It returns
// how many there were.
func (e *Entity) DropTimers(method string) int {
	return e.dropTimers(func(t timer) bool { return method == "" || t.method == method })
}

// StopRepeating drops e's repeating timer for method, and leaves its single shots.
func (e *Entity) StopRepeating(method string) {
	e.dropTimers(func(t timer) bool { return t.method == method && t.every != 0 })
}

func (e *Entity) dropTimers(unwanted func(timer) bool) int {
	e.state.store.See(e.state.schedule.group)
	kept := slices.DeleteFunc(slices.Clone(e.timers), unwanted)
	dropped := len(e.timers) - len(kept)
	if dropped > 0 {
		e.setTimers(kept)
	}
	return dropped
}

func (e *Entity) setTimers(timers []timer) {
	s, old := e.state, e.timers
	if len(old) == 0 && len(timers) == 0 {
		return
	}
	if len(old) == 0 || len(timers) == 0 || old[0].due != timers[0].due {
		if len(old) > 0 {
			s.store.Delete(duePrefix + dueKey(old[0].due) + e.ID())
		}
		if len(timers) > 0 {
			s.store.Put(duePrefix+dueKey(timers[0].due)+e.ID(), "t")
			s.schedule.next = min(s.schedule.next, timers[0].due)
		}
	}
	s.saveClock()
	// Counting the difference keeps a family from emptying on the way.
	change := s.schedule.difference(old, timers)
	s.schedule.count(change, 1)
	e.timers = timers
	e.rewrite()
	s.schedule.group = s.store.Filling()
	s.OnRollback(func() {
		e.timers = old
		s.schedule.count(change, -1)
	})
}

func dueKey(due int64) string { return string(binary.BigEndian.AppendUint64(nil, uint64(due))) }

// A tally is a change in the size of a family.
type tally struct {
	family uint64
	change int
}

func (*schedule) difference(old, timers []timer) (tallies []tally) {
	add := func(timers []timer, change int) {
		for _, t := range timers {
			if t.family == 0 {
				continue
			}
			if i := slices.IndexFunc(tallies, func(n tally) bool { return n.family == t.family }); i >= 0 {
				tallies[i].change += change
			} else {
				tallies = append(tallies, tally{t.family, change})
			}
		}
	}
	for len(old) > 0 && len(timers) > 0 && old[len(old)-1].sameAs(timers[len(timers)-1]) {
		old, timers = old[:len(old)-1], timers[:len(timers)-1]
	}
	for len(old) > 0 && len(timers) > 0 && old[0].sameAs(timers[0]) {
		old, timers = old[1:], timers[1:]
	}
	add(old, -1)
	add(timers, 1)
	return tallies
}

func (t timer) sameAs(u timer) bool { return t.due == u.due && t.family == u.family }

func (s *schedule) count(tallies []tally, sign int) {
	for _, n := range tallies {
		f := s.families[n.family]
		if f == nil {
			f = &family{}
			s.families[n.family] = f
		}
		if f.waiting += sign * n.change; f.waiting <= 0 {
			delete(s.families, n.family)
		}
	}
}

// NextTimer returns a time before which no timer is due, if any timer waits.
func (s *State) NextTimer() (time.Time, bool) {
	return time.Unix(0, s.schedule.next/tick*tick), s.schedule.next != math.MaxInt64
}

// Due returns the entity with the earliest timer, if that is due.
func (s *State) Due(now time.Time) *Entity {
	s.schedule.clock = max(s.schedule.clock, now.UnixNano())
	for s.schedule.next/tick <= now.UnixNano()/tick {
		// Starting at next passes over the deleted keys of timers that have fired.
		found := s.scan(store.Range{Prefix: duePrefix, From: dueKey(s.schedule.next), Limit: 1})
		if len(found) == 0 || s.err != nil {
			s.schedule.next = math.MaxInt64
			break
		}
		key := found[0].Key
		if s.schedule.next = int64(binary.BigEndian.Uint64([]byte(key))); s.schedule.next/tick > now.UnixNano()/tick {
			break
		}
		if e := s.load(key[8:]); e != nil && len(e.timers) > 0 && s.err == nil {
			return e
		}
		s.schedule.next++ // its record is damaged; the others go on
	}
	return nil
}

// Fire takes e's earliest timer, sets it again if it repeats, and returns the
// call to make. Timers set before EndFiring are its descendants. A timer of a
// breeder is dropped, and has no method.
func (e *Entity) Fire(now time.Time) (method string, args []lua.LValue) {
	s, t := e.state, e.timers[0]
	rest := slices.Clone(e.timers[1:])
	if f := s.schedule.families[t.family]; f.stops(e, t) {
		e.setTimers(slices.DeleteFunc(rest, func(other timer) bool { return other.family == t.family && other.method == t.method }))
		return "", nil
	}
	if t.every != 0 {
		again := t
		// Beats missed while the server was down are not made up.
		again.due += t.every * max(1, (now.UnixNano()-t.due)/t.every+1)
		if again.family == 0 {
			t.family = s.nextSerial()
			again.family = t.family
		}
		rest = inserted(rest, again)
	}
	e.setTimers(rest)
	s.schedule.firing, s.schedule.firingOn = &t, e
	for _, arg := range t.args {
		args = append(args, s.argument(arg))
	}
	return t.method, args
}

// parked is the due time of a timer that waits for the scripts to be mended.
const parked = math.MaxInt64 / 2 / tick * tick

// NextMethod returns the method of e's earliest timer.
func (e *Entity) NextMethod() string { return e.timers[0].method }

// Park puts e's earliest timer aside until Unpark. A file that is missing or
// half edited for a moment must not cost the game its timers.
func (e *Entity) Park() {
	t := e.timers[0]
	t.due = parked
	e.setTimers(inserted(slices.Clone(e.timers[1:]), t))
	e.state.store.Put(parkedPrefix+e.ID(), "w")
}

// Unpark makes the parked timers that can now run due.
func (s *State) Unpark(now time.Time, canRun func(e *Entity, method string) bool) {
	for _, r := range s.scan(store.Range{Prefix: parkedPrefix}) {
		waiting := false
		if e := s.load(r.Key); e != nil {
			var timers []timer
			for _, t := range e.timers {
				if t.due == parked && canRun(e, t.method) {
					t.due, t.family = roundUp(now.UnixNano()), 0 // its family may have been stopped
				}
				timers, waiting = inserted(timers, t), waiting || t.due == parked
			}
			if !slices.EqualFunc(timers, e.timers, timer.sameAs) {
				e.setTimers(timers)
			}
		}
		if !waiting {
			s.store.Delete(parkedPrefix + r.Key)
		}
	}
}

// EndFiring ends what Fire began.
func (s *State) EndFiring() { s.schedule.firing, s.schedule.firingOn = nil, nil }

// argument returns a timer's argument for a script. A table is a copy, which it may change.
func (s *State) argument(value lua.LValue) lua.LValue {
	if t, ok := value.(*Table); ok {
		c := copier{state: s, owner: s.scratchRecord(), untied: true}
		value, _ = c.copy(t, nil) // it has been copied once already
	}
	return s.export(value)
}

// Timers lists e's waiting timers, earliest first.
func (e *Entity) Timers() (list []Timer) {
	e.state.store.See(e.state.schedule.group)
	for _, t := range e.timers {
		list = append(list, Timer{e, t.method, time.Unix(0, t.due/tick*tick), time.Duration(t.every), t.due == parked})
	}
	return list
}

// Timers lists the earliest timers of the whole world, up to limit.
func (s *State) Timers(limit int) (list []Timer) {
	for _, r := range s.scan(store.Range{Prefix: duePrefix, From: dueKey(s.schedule.next), Limit: limit}) {
		if e := s.load(r.Key[8:]); e != nil {
			list = append(list, e.Timers()...)
		}
	}
	slices.SortStableFunc(list, func(a, b Timer) int { return a.Due.Compare(b.Due) })
	return list[:min(limit, len(list))]
}
