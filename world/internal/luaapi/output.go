package luaapi

import (
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/markup"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/state"
)

// output binds the sending of text and of messages for clients.
type output struct{ *API }

func (a output) register() {
	a.addToMud(a.inGame("mud.", functions{"send": a.textToList, "broadcast": a.broadcast, "gmcp": a.gmcpToList, "advertise": a.advertise}))
	send, outOfBand := a.wrap(functions{"send": a.sendText}), a.wrap(functions{"gmcp": a.gmcp, "msdp": a.msdp})
	a.entityMethods.add(send)
	a.playerMethods.add(outOfBand)
	a.sessionMethods.add(send)
	a.sessionMethods.add(outOfBand)
}

// textArg returns argument n as text to show.
func (a *API) textArg(l *lua.LState, n int) string {
	switch value := l.Get(n).(type) {
	case lua.LString:
		return string(value)
	case lua.LNumber, lua.LBool:
		return a.vm.ToString(l, value)
	default:
		l.RaiseError("expected text to show, got %s", sandbox.TypeName(value))
		return ""
	}
}

func textOutput(l *lua.LState, text string, optionsAt int) netcore.Output {
	// A number is the count that gsub returns beside its text.
	if l.GetTop() >= optionsAt && l.Get(optionsAt).Type() != lua.LTNumber && options(l, optionsAt, "wrap")("wrap") == lua.LFalse {
		return netcore.Output{Kind: netcore.Preformatted, Text: text}
	}
	return netcore.Output{Kind: netcore.Text, Text: text}
}

func (a output) sendText(l *lua.LState) int {
	if s, o := a.target(l), textOutput(l, a.textArg(l, 2), 3); s != nil {
		a.indentSpeech(&o, s != a.task.Actor())
		a.task.Send(s, o)
	}
	return 0
}

// indentSpeech keeps the rows of a player's words from passing for other messages.
// Those words are in any line that mud.indent has marked. For games that never call
// it, they are also taken to be in a line to others that names the task's player.
func (a *API) indentSpeech(o *netcore.Output, toOthers bool) {
	if o.Kind != netcore.Text {
		return
	}
	text, marked := strings.CutPrefix(o.Text, markup.IndentCode)
	name := ""
	if actor := a.task.Actor(); toOthers && actor != nil && actor.Player() != nil {
		name = actor.Player().Name()
	}
	switch named := name != "" && strings.Contains(text, name); {
	case !marked && !named:
	case !strings.Contains(strings.Trim(text, "\n"), "\n"):
		o.Text, o.Indent = text, true
		if typed := a.task.Typed(); marked || typed == "" || markup.Squeeze(typed) != typed { // else any gaps are the game's own
			o.Text = markup.Squeeze(text)
		}
	case named:
		o.Text = markup.IndentLinesWith(o.Text, name)
	}
}

// broadcast is mud.broadcast.
func (a output) broadcast(l *lua.LState) int {
	o := textOutput(l, a.textArg(l, 1), 2)
	o.All = true
	a.indentSpeech(&o, true)
	// What it will cost to write, so that a loop of these ends early.
	a.vm.Charge(l, len(a.task.Online()), 0)
	a.task.Broadcast(o)
	return 0
}

func (a output) gmcp(l *lua.LState) int { return a.outOfBand(l, netcore.GMCP) }
func (a output) msdp(l *lua.LState) int { return a.outOfBand(l, netcore.MSDP) }

func (a output) outOfBand(l *lua.LState, protocol netcore.Protocol) int {
	// It is encoded even for nobody, so that a mistake shows with any client.
	s, o := a.target(l), a.outOfBandArgs(l, protocol)
	if s != nil && s.Understands(protocol) {
		a.task.Send(s, o)
	}
	return 0
}

// gmcpToList is mud.gmcp.
func (a output) gmcpToList(l *lua.LState) int {
	o := a.outOfBandArgs(l, netcore.GMCP)
	a.sendToList(l, o, func(s *engine.Session) bool { return s.Understands(netcore.GMCP) })
	return 0
}

// textToList is mud.send.
func (a output) textToList(l *lua.LState) int {
	a.sendToList(l, textOutput(l, a.textArg(l, 2), 3), func(*engine.Session) bool { return true })
	return 0
}

// sendToList sends to the players in argument 1 whose sessions are wanted.
func (a output) sendToList(l *lua.LState, o netcore.Output, wanted func(*engine.Session) bool) {
	var to []*engine.Session
	tableArg(l, 1).each(func(_, value lua.LValue) {
		a.vm.Charge(l, 2, 0)
		if e := state.EntityOf(value); e == nil {
			l.RaiseError("expected a list of players, and found a %s in it", sandbox.TypeName(value))
		} else if s := engine.SessionOf(e); s != nil && wanted(s) {
			to = append(to, s)
		}
	})
	a.indentSpeech(&o, true)
	a.task.SendToEach(to, o)
}

// sendToEach sends to a list that was built on a.recipients, and keeps its memory.
func (a *API) sendToEach(to []*engine.Session, o netcore.Output) {
	a.recipients = to
	if len(to) == 0 {
		return
	}
	a.indentSpeech(&o, true)
	a.task.SendToEach(to, o)
	clear(to)
}

func (a output) outOfBandArgs(l *lua.LState, protocol netcore.Protocol) netcore.Output {
	name := l.CheckString(2)
	if name == "" || len(name) > 200 || strings.ContainsFunc(name, func(r rune) bool { return r <= ' ' || r > '~' }) {
		l.RaiseError("the name of a message is printable ASCII with no spaces, such as Room.Info; got %.40q", name)
	}
	o := netcore.Output{Kind: netcore.OutOfBand, Protocol: protocol, Text: name}
	if l.Get(3) != lua.LNil {
		o.JSON = markup.WithoutLayout(a.toJSON(l, l.Get(3)))
	}
	return o
}

// advertise is mud.advertise.
func (a output) advertise(l *lua.LState) int {
	facts := l.CreateTable(0, 8)
	tableArg(l, 1).each(func(name, value lua.LValue) {
		if several, ok := asTable(l, value); ok {
			list := l.CreateTable(0, 0)
			several.each(func(_, item lua.LValue) { list.Append(lua.LString(a.vm.ToString(l, item))) })
			facts.RawSet(name, list)
		} else {
			facts.RawSet(name, lua.LString(a.vm.ToString(l, value)))
		}
	})
	a.task.Broadcast(netcore.Output{Kind: netcore.Status, JSON: markup.WithoutLayout(a.toJSON(l, facts))})
	return 0
}
