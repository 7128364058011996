package luaapi

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/state"
)

// timers binds the setting and listing of timers.
type timers struct{ *API }

func (a timers) register() {
	a.addToMud(a.inGame("mud.", functions{"timers": a.allTimers}))
	a.entityMethods.add(a.wrap(functions{"after": a.after, "every": a.every, "cancel": a.cancel, "timers": a.ofEntity}))
}

func (a timers) after(l *lua.LState) int { return a.setTimer(l, false) }
func (a timers) every(l *lua.LState) int { return a.setTimer(l, true) }

func (a timers) setTimer(l *lua.LState, repeats bool) int {
	e, delay := a.self(l), float64(l.CheckNumber(2))
	if !(delay >= 0 && delay <= state.MaxSeconds) || repeats && delay == 0 {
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
	e.AddTimer(l, a.task.Now(), state.Seconds(delay), repeats, method, args)
	return 0
}

func (a timers) cancel(l *lua.LState) int {
	if l.Get(2) == lua.LString("") {
		return push(l, lua.LNumber(0))
	}
	dropped := a.self(l).DropTimers(l.OptString(2, ""))
	a.vm.Charge(l, 100, 0)
	return push(l, lua.LNumber(dropped))
}

func (a timers) ofEntity(l *lua.LState) int { return a.listTimers(l, a.self(l).Timers()) }

// allTimers is mud.timers.
func (a timers) allTimers(l *lua.LState) int {
	return a.listTimers(l, a.state.Timers(min(max(l.OptInt(1, 20), 1), 1000)))
}

func (a timers) listTimers(l *lua.LState, timers []state.Timer) int {
	list := l.CreateTable(len(timers), 0)
	for _, t := range timers {
		entry := fields{"entity": t.Entity.Handle(), "method": lua.LString(t.Method), "due": seconds(t.Due)}
		if t.Parked {
			delete(entry, "due")
		}
		if t.Every != 0 {
			entry["every"] = lua.LNumber(t.Every.Seconds())
		}
		list.Append(a.record(l, entry))
	}
	return push(l, list)
}
