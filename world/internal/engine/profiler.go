package engine

import (
	"cmp"
	"slices"
	"time"

	"github.com/mudd/mudd/world/internal/program"
)

// A Cost is one row of a Profile.
type Cost struct {
	Name          string // the verb's pattern, the timer's method or the listener's event; "" for a line
	program.Place        // nowhere for the commands that no verb took, and for Rest
	Runs          int    // tasks; only for commands and timers
	Instructions  int
	Bytes         int  // stored
	Rest          bool // it is the sum of all that did not fit in a full table
}

// A Profile is what tasks cost between two times.
type Profile struct {
	Began, Ends time.Time // Ends is still to come if it is Running
	Running     bool
	Revision    int // that its lines are of
	Total       Cost
	// Tables has "commands" and "timers", which are exact, and "listeners", "lines" and
	// "own_lines", whose instructions are estimates. The last has only the game's files, and
	// counts what the library does for a line as that line's.
	Tables map[string][]Cost
}

// The Profiler keeps the latest profile. A task may use it.
type Profiler struct {
	engine *Engine
	latest *recording // or nil
}

// Profiler returns the game's one profiler.
func (t *Task) Profiler() *Profiler { return &t.engine.profiler }

// Start begins a new profile if the task commits. It ends by itself after length.
func (p *Profiler) Start(length time.Duration) {
	p.engine.task.AfterCommit(func() { p.latest = newRecording(p.engine, length) })
}

// Stop ends the profile if the task commits.
func (p *Profiler) Stop() {
	p.engine.task.AfterCommit(func() {
		if r := p.current(); r != nil {
			r.finish(p.engine.Now())
		}
	})
}

// current returns the recording if it is still going on, or else nil. No alarm is set for its end.
func (p *Profiler) current() *recording {
	r := p.latest
	if r == nil || r.finished {
		return nil
	}
	if !p.engine.Now().Before(r.ends) {
		r.finish(r.ends)
		return nil
	}
	r.follow(p.engine.Scripts)
	return r
}

// Latest returns the latest profile, or nil if there has been none. Each table has its
// costliest rows, up to limit: by instructions, or else by bytes stored.
func (p *Profiler) Latest(byBytes bool, limit int) *Profile {
	r := p.latest
	if r == nil {
		return nil
	}
	measure := func(c Cost) int {
		if byBytes {
			return c.Bytes
		}
		return c.Instructions
	}
	running := !r.finished && p.engine.Now().Before(r.ends)
	profile := &Profile{Began: r.began, Ends: r.ends, Running: running, Revision: r.revision, Total: r.total, Tables: map[string][]Cost{}}
	for name, table := range r.tables() {
		var rows []Cost
		for _, row := range table {
			if measure(*row) > 0 {
				rows = append(rows, *row)
			}
		}
		slices.SortFunc(rows, func(a, b Cost) int {
			return cmp.Or(measure(b)-measure(a), cmp.Compare(a.File, b.File), a.Line-b.Line, cmp.Compare(a.Name, b.Name))
		})
		profile.Tables[name] = rows[:min(len(rows), limit)]
	}
	return profile
}

// Rows returns how many rows Latest has to sort.
func (p *Profiler) Rows() (count int) {
	if p.latest != nil {
		for _, table := range p.latest.tables() {
			count += len(table)
		}
	}
	return count
}
