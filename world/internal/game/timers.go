package game

import (
	"cmp"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/state"
)

// NextTimer returns when to call FireTimer, if ever.
func (g *Game) NextTimer() (time.Time, bool) {
	next, ok := g.state.NextTimer()
	return next, ok && !g.paused()
}

// FireTimer runs the earliest timer, and reports whether one was due.
func (g *Game) FireTimer() bool {
	if g.paused() {
		return false
	}
	now := g.checkClock()
	e := g.state.Due(now)
	switch {
	case e == nil:
		g.commitQuietly()
	case g.bringUpToDate(e): // which may have changed its timers, so look again
	case canRun(e, e.NextMethod()):
		g.fire(e, now)
	default:
		def, method := e.Definition(), e.NextMethod()
		e.Park()
		g.commitQuietly()
		g.report(&sandbox.Error{File: cmp.Or(def.File, "mudd"), Line: def.Line,
			Message: "a timer is waiting for its method to be defined again: " + program.NoMethod(e.ID(), def, method)})
	}
	g.settle()
	return e != nil
}

// checkClock returns the time, having brought timers forward if the clock was set back.
func (g *Game) checkClock() time.Time {
	now := g.Now()
	if g.state.CheckClock(now) {
		g.commitQuietly()
		g.Log.Warn("the clock has been set back; no timer will wait longer than it was set for")
	}
	return now
}

func canRun(e *state.Entity, method string) bool {
	return e.Exists() && program.HasMethod(e.Definition(), method)
}

func (g *Game) fire(e *state.Entity, now time.Time) {
	defer g.state.EndFiring()
	g.stats.Timers++
	if method, args := e.Fire(now); method != "" {
		g.begin(nil)
		result := g.vm.Run(g.Limits.Task, e.Definition().Fields.Defined(lua.LString(method)), append([]lua.LValue{e.Handle()}, args...)...)
		if g.end(result) {
			return
		}
		// Rolling back restored the timer, which has had its turn. One that would
		// use a whole budget at every beat is set aside, or it could hog the server.
		if result.Err != nil && result.Err.Limit && e.Timers()[0].Every != 0 {
			e.Park()
		} else {
			e.Fire(now)
		}
	}
	g.commitQuietly()
}

func (g *Game) after(l *lua.LState) int { return g.setTimer(l, false) }
func (g *Game) every(l *lua.LState) int { return g.setTimer(l, true) }

func (g *Game) setTimer(l *lua.LState, repeats bool) int {
	e, delay := g.self(l), float64(l.CheckNumber(2))
	if !(delay >= 0 && delay <= maxSeconds) || repeats && delay == 0 {
		l.RaiseError("a timer cannot wait for %s seconds", l.Get(2))
	}
	if l.Get(3).Type() == lua.LTFunction {
		l.RaiseError(`a timer is stored, so it takes a method's name, not a function: self:after(30, "shut")`)
	}
	method := l.CheckString(3)
	if !program.HasMethod(e.Definition(), method) {
		l.RaiseError("%s", program.NoMethod(e.ID(), e.Definition(), method))
	}
	var args []lua.LValue
	for i := 4; i <= l.GetTop(); i++ {
		args = append(args, l.Get(i))
	}
	e.AddTimer(l, g.Now(), duration(delay), repeats, method, args)
	return 0
}

func (g *Game) cancel(l *lua.LState) int {
	if l.Get(2) == lua.LString("") {
		return push(l, lua.LNumber(0))
	}
	dropped := g.self(l).DropTimers(l.OptString(2, ""))
	g.vm.Charge(l, 100, 0)
	return push(l, lua.LNumber(dropped))
}

func (g *Game) timers(l *lua.LState) int { return g.listTimers(l, g.self(l).Timers()) }

// allTimers is mud.timers.
func (g *Game) allTimers(l *lua.LState) int {
	return g.listTimers(l, g.state.Timers(min(max(l.OptInt(1, 20), 1), 1000)))
}

func (g *Game) listTimers(l *lua.LState, timers []state.Timer) int {
	list := l.CreateTable(len(timers), 0)
	for _, t := range timers {
		entry := fields{"entity": t.Entity.Handle(), "method": lua.LString(t.Method), "due": seconds(t.Due)}
		if t.Parked {
			delete(entry, "due")
		}
		if t.Every != 0 {
			entry["every"] = lua.LNumber(t.Every.Seconds())
		}
		list.Append(g.record(l, entry))
	}
	return push(l, list)
}
