package luaapi

import (
	"cmp"
	"errors"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/ftn"
	"github.com/mudd/mudd/world/internal/ftn/packet"
	"github.com/mudd/mudd/world/internal/markup"
)

// fidonet binds mud.ftn_route and mud.ftn_send.
type fidonet struct{ *API }

func (a fidonet) register() {
	a.addToMud(a.inGame("mud.", functions{"ftn_route": a.route, "ftn_send": a.send}))
}

func (a fidonet) route(l *lua.LState) int {
	destination := l.CheckString(1)
	a.vm.Charge(l, 1000+len(destination), 500+len(destination))
	destination, err := a.task.FTN().Route(destination)
	return ftnResult(l, destination, err)
}

func (a fidonet) send(l *lua.LState) int {
	destination := l.CheckString(1)
	tableArg(l, 2)
	option := options(l, 2, "from", "to", "subject", "text", "reply")
	field := func(name string, needed bool) string {
		value := option(name)
		if value.Type() != lua.LTString && (needed || value != lua.LNil) {
			l.RaiseError("mud.ftn_send: the message's '%s' must be text", name)
		}
		text := lua.LVAsString(value)
		a.vm.Charge(l, 1000+2*len(text), 1000+8*len(text))
		return markup.Plain(text)
	}
	letter := packet.Letter{From: field("from", true), To: cmp.Or(field("to", false), "All"),
		Subject: field("subject", true), Text: field("text", true), Reply: field("reply", false)}
	id, err := a.task.FTN().Send(destination, letter, markup.Plain(a.task.Program().Setting("name")))
	return ftnResult(l, id, err)
}

func ftnResult(l *lua.LState, text string, err error) int {
	if errors.Is(err, ftn.ErrOff) || errors.Is(err, ftn.ErrUnknown) || errors.Is(err, ftn.ErrFull) {
		return refuse(l, err.Error())
	}
	check(l, err)
	return push(l, lua.LString(text))
}

// Arrive raises "ftn" within a task. Listeners are tried last first, until one returns anything
// but nil. It calls taken if that is true, and otherwise returns why the letter was not taken.
func (a *API) Arrive(l *lua.LState, m ftn.Arrival, taken func() error) (refusal string) {
	if m.Echo == "" {
		a.task.HoldsSecret()
	}
	message := a.record(l, fields{
		"echo": stringOrNil(m.Echo), "from": lua.LString(m.From), "address": lua.LString(m.Origin.String()), "to": lua.LString(m.To),
		"subject": lua.LString(m.Subject), "text": lua.LString(m.Text), "time": lua.LNumber(m.Time.Unix()),
		"id": stringOrNil(m.ID), "reply": stringOrNil(m.Reply), "secure": lua.LBool(m.Secure),
	})
	listeners := a.task.Program().Listeners["ftn"]
	for i := length(listeners); i > 0; i-- {
		push(l, listeners.RawGetInt(i), message)
		l.Call(1, 2)
		answer, reason := l.Get(-2), l.Get(-1)
		l.Pop(2)
		switch {
		case lua.LVAsBool(answer):
			check(l, taken())
			return ""
		case answer == lua.LFalse || reason != lua.LNil:
			return cmp.Or(markup.Plain(lua.LVAsString(reason)), "a script refused it")
		}
	}
	return `no script takes it; put require("lib.bbs.fidonet") in game.lua`
}
