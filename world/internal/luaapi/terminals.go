package luaapi

import (
	"cmp"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/engine"
)

// terminals binds what is known of a client's screen.
type terminals struct{ *API }

func (a terminals) register() {
	a.sessionMethods.add(a.wrap(functions{"set_terminal": a.setTerminal}))
}

var terminalProperties = []string{"width", "height", "color", "charset", "screen_reader", "gmcp", "msdp", "links", "full_screen", "type", "client", "version"}

// A terminalView is a session's terminal as a table that cannot be changed.
type terminalView struct {
	task    *engine.Task
	session *engine.Session
}

func (a *API) terminalOf(s *engine.Session) lua.LValue {
	if s == nil {
		return lua.LNil
	}
	if s.Lua.Terminal == nil {
		s.Lua.Terminal = a.vm.NewTable(terminalView{a.task, s})
	}
	return s.Lua.Terminal
}

func (v terminalView) Get(_ *lua.LState, key lua.LValue) lua.LValue {
	terminal := v.task.Terminal(v.session)
	switch name, _ := key.(lua.LString); name {
	case "width":
		return lua.LNumber(terminal.Width)
	case "height":
		return lua.LNumber(terminal.Height)
	case "color":
		return lua.LString(terminal.Color)
	case "charset":
		return lua.LString(terminal.Charset)
	case "screen_reader":
		return lua.LBool(terminal.ScreenReader)
	case "gmcp":
		return lua.LBool(terminal.GMCP)
	case "msdp":
		return lua.LBool(terminal.MSDP)
	case "links":
		return lua.LBool(terminal.Links)
	case "full_screen":
		return lua.LBool(terminal.FullScreen)
	case "type":
		return lua.LString(terminal.Type)
	case "client":
		return lua.LString(terminal.Client)
	case "version":
		return lua.LString(terminal.Version)
	}
	return lua.LNil
}

func (terminalView) Set(l *lua.LState, _, _ lua.LValue) {
	l.RaiseError("a terminal cannot be assigned to; call session:set_terminal")
}

func (terminalView) Len(*lua.LState) int { return 0 }

func (v terminalView) Next(l *lua.LState, key lua.LValue) (lua.LValue, lua.LValue) {
	next := slices.Index(terminalProperties, key.String()) + 1
	if next == len(terminalProperties) {
		return lua.LNil, lua.LNil
	}
	key = lua.LString(terminalProperties[next])
	return key, v.Get(l, key)
}

func (a terminals) setTerminal(l *lua.LState) int {
	s, option := a.target(l), options(l, 2, "width", "color", "charset", "screen_reader")
	choices := &netcore.Choices{
		Color:   oneOf(l, option("color"), netcore.NoColor, netcore.Color16, netcore.Color256, netcore.TrueColor),
		Charset: oneOf(l, option("charset"), netcore.Charsets()...),
	}
	if width := option("width"); width != lua.LNil {
		if choices.Width = int(lua.LVAsNumber(width)); choices.Width < 20 || choices.Width > 1000 {
			l.RaiseError("a terminal's width is from 20 to 1000")
		}
	}
	if reader := option("screen_reader"); reader != lua.LNil {
		choices.ScreenReader = new(lua.LVAsBool(reader))
	}
	if s == nil {
		return 0
	}
	a.task.Send(s, netcore.Output{Kind: netcore.Override, Choices: choices})
	// The rest of this task should not have to wait for the session's answer.
	old := a.task.Terminal(s)
	chosen := *old
	chosen.Width = cmp.Or(choices.Width, old.Width)
	chosen.Color, chosen.Charset = cmp.Or(choices.Color, old.Color), cmp.Or(choices.Charset, old.Charset)
	chosen.ScreenReader = *cmp.Or(choices.ScreenReader, &old.ScreenReader)
	chosen.FullScreen = old.FullScreen && !chosen.ScreenReader
	a.task.SetTerminal(s, &chosen)
	return 0
}

func oneOf[T ~string](l *lua.LState, value lua.LValue, allowed ...T) T {
	if value == lua.LNil {
		return ""
	}
	if !slices.Contains(allowed, T(value.String())) {
		l.RaiseError("%.40q is not one of %q", value.String(), allowed)
	}
	return T(value.String())
}
