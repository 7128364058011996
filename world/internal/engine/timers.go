package engine

import (
	"cmp"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/state"
)

// fireNextTimer runs the earliest timer, and reports whether one was due.
func fireNextTimer(e *Engine) bool {
	now := checkClock(e)
	owner := e.State.Due(now)
	switch {
	case owner == nil:
		e.runner.commitOwn()
	case e.migrations.update(owner): // which may have changed its timers, so look again
	case canRun(owner, owner.NextMethod()):
		fire(e, owner, now)
	case !owner.Exists(): // the reload that took its room away has told of that
		owner.Park()
		e.runner.commitOwn()
	default:
		def, method := owner.Definition(), owner.NextMethod()
		owner.Park()
		e.runner.commitOwn()
		e.task.cause = timerCause(owner, method)
		e.errors.report(nil, &sandbox.Error{File: cmp.Or(def.File, "mudd"), Line: def.Line,
			Message: "a timer is waiting for its method to be defined again: " + program.NoMethod(owner.ID(), def, method)})
		e.task.reset()
	}
	return owner != nil
}

// checkClock returns the time, having brought timers forward if the clock was set back.
func checkClock(e *Engine) time.Time {
	now := e.Now()
	if e.State.CheckClock(now) {
		e.runner.commitOwn()
		e.Log.Warn("the clock has been set back; no timer will wait longer than it was set for")
	}
	return now
}

func canRun(owner *state.Entity, method string) bool {
	return owner.Exists() && program.HasMethod(owner.Definition(), method)
}

func fire(e *Engine, owner *state.Entity, now time.Time) {
	defer e.State.EndFiring()
	e.stats.Timers++
	if method, args := owner.Fire(now); method != "" {
		e.task.cause = timerCause(owner, method)
		e.runner.begin(nil)
		result := e.runner.call(e.task.cause.handler, append([]lua.LValue{owner.Handle()}, args...)...)
		if e.runner.end(result) {
			return
		}
		// Rolling back restored the timer, which has had its turn. One that would
		// use a whole budget at every beat is set aside, or it could hog the server.
		if result.Err != nil && result.Err.Limit && owner.Timers()[0].Every != 0 {
			owner.Park()
		} else {
			owner.Fire(now)
		}
	}
	e.runner.commitOwn()
}
