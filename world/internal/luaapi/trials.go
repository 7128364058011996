package luaapi

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/state"
)

// trials binds mud.try.
type trials struct{ *API }

func (a trials) register() { a.addToMud(a.inGame("mud.", functions{"try": a.try})) }

func (a trials) try(l *lua.LState) int {
	trial := a.task.Try(l, l.CheckFunction(1))
	messages, changes := l.CreateTable(0, 0), l.CreateTable(0, 0)
	for _, m := range trial.Messages {
		to := m.To.Player().Handle()
		if to == lua.LNil {
			to = a.Session(m.To)
		}
		messages.Append(a.record(l, fields{"to": to, "text": lua.LString(m.Text)}))
	}
	for _, c := range trial.Changes {
		changes.Append(a.record(l, a.change(l, c)))
	}
	for _, key := range trial.Records {
		changes.Append(a.record(l, fields{"kind": lua.LString("record"), "id": lua.LString(key)}))
	}
	result := fields{"messages": messages, "changes": changes, "waits": stringOrNil(trial.Waits), "prompt": stringOrNil(trial.Prompt)}
	if trial.Err != nil {
		result["error"] = lua.LString(trial.Err.Error())
	}
	return push(l, a.record(l, result))
}

func (a trials) change(l *lua.LState, c state.Change) fields {
	f := fields{"kind": lua.LString(c.Kind), "id": lua.LString(c.ID)}
	switch c.Kind {
	case state.FieldChanged, state.ItemChanged:
		path := l.CreateTable(len(c.Path), 0)
		for _, key := range c.Path {
			path.Append(key)
		}
		f.add(fields{"path": path, "old": c.Old, "new": c.New})
	case state.TimerSet, state.TimerCanceled:
		f.add(fields{"method": lua.LString(c.Method), "delay": lua.LNumber(c.Delay.Seconds()), "repeats": lua.LBool(c.Every != 0)})
	default:
		f.add(fields{"from": stringOrNil(c.From), "to": stringOrNil(c.To)})
	}
	return f
}
