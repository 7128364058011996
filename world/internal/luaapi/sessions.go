package luaapi

import (
	"cmp"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/state"
)

// sessions binds sessions, the players who have one, and questions.
type sessions struct{ *API }

func (a sessions) register() {
	a.addToMud(a.inGame("mud.", functions{"players": a.players, "gmcp_players": a.allGMCPPlayers}))
	either := a.wrap(functions{"ask": a.ask, "key": a.key, "reprompt": a.reprompt})
	a.playerMethods.add(either)
	a.sessionMethods.add(either)
	a.sessionMethods.add(a.wrap(functions{"close": a.closeSession}))
	a.sessionMeta = a.vm.State().CreateTable(0, 4)
	a.setMeta(a.sessionMeta, functions{"__index": a.indexSession, "__newindex": a.assignSession})
}

var sessionProperties = []string{"player", "address", "terminal", "idle", "typed_ahead"}

// target returns the session that a method was called on, itself or through its
// player. It returns nil for an entity with no session, or a session that ended.
func (a *API) target(l *lua.LState) *engine.Session {
	if handle, ok := l.Get(1).(*lua.LUserData); ok {
		if s, ok := handle.Value.(*engine.Session); ok {
			if s.Closed() {
				return nil
			}
			return s
		}
	}
	return engine.SessionOf(a.self(l))
}

// Session returns a session as scripts see it, or nil for none.
func (a *API) Session(s *engine.Session) lua.LValue {
	if s == nil {
		return lua.LNil
	}
	if s.Lua.Handle == nil {
		s.Lua.Handle = &lua.LUserData{Value: s, Metatable: a.sessionMeta}
	}
	return s.Lua.Handle
}

// playerProperty returns Go's nil for a name that is not in playerProperties.
func (a sessions) playerProperty(l *lua.LState, e *state.Entity, name lua.LString) lua.LValue {
	switch name {
	case "session":
		return a.Session(engine.SessionOf(e))
	case "terminal":
		return a.terminalOf(engine.SessionOf(e))
	case "guest":
		return lua.LBool(e.Account == "")
	case "role":
		role, err := a.auth.Roles.Of(e)
		check(l, err)
		if role == account.Writer { // scripts take any role but "player" for staff; mud.role tells them apart
			role = account.Player
		}
		return lua.LString(role)
	}
	return nil
}

func (a sessions) indexSession(l *lua.LState) int {
	s, key := l.CheckUserData(1).Value.(*engine.Session), l.Get(2)
	switch name, _ := key.(lua.LString); {
	case name == "player":
		return push(l, s.Player().Handle())
	case name == "address":
		return push(l, lua.LString(s.Address()))
	case name == "terminal":
		return push(l, a.terminalOf(s))
	case name == "typed_ahead":
		return push(l, lua.LBool(s.TypedAhead()))
	case name == "idle":
		return push(l, lua.LNumber(a.task.Now().Unix()-s.LastInput()))
	case a.sessionMethods[string(name)] != nil:
		return push(l, a.sessionMethods[string(name)])
	case s.Lua.Fields != nil:
		return push(l, s.Lua.Fields.Get(l, key))
	}
	return push(l, lua.LNil)
}

func (a sessions) assignSession(l *lua.LState) int {
	s, key := l.CheckUserData(1).Value.(*engine.Session), l.Get(2)
	if slices.Contains(sessionProperties, key.String()) || a.sessionMethods[key.String()] != nil {
		l.RaiseError("'%s' is kept by the engine and cannot be assigned", key)
	}
	if s.Lua.Fields == nil && l.Get(3) != lua.LNil {
		s.Lua.Fields = a.state.Scratch()
	}
	if s.Lua.Fields != nil {
		s.Lua.Fields.Set(l, key, l.Get(3))
	}
	return 0
}

// players is mud.players.
func (a sessions) players(l *lua.LState) int {
	role := cmp.Or(oneOf(l, l.Get(1), account.Roles...), account.Player)
	list := a.onlineWhere(l, func(s *engine.Session) bool {
		return role == account.Player || a.task.Role(s) != account.Player && a.task.Role(s).Includes(role)
	})
	return push(l, cmp.Or(list, l.CreateTable(0, 0)))
}

// allGMCPPlayers is mud.gmcp_players.
func (a sessions) allGMCPPlayers(l *lua.LState) int {
	return push(l, listOrNil(a.onlineWhere(l, func(s *engine.Session) bool { return s.Understands(netcore.GMCP) })))
}

func (a sessions) onlineWhere(l *lua.LState, wanted func(*engine.Session) bool) (list *lua.LTable) {
	a.vm.Charge(l, len(a.task.Online()), 0)
	for _, s := range a.task.Online() {
		if wanted(s) {
			a.vm.Charge(l, 0, 32)
			list = appendTo(l, list, s.Player().Handle())
		}
	}
	return list
}

func (a sessions) ask(l *lua.LState) int {
	option := options(l, 3, "secret", "paced")
	prompt := netcore.Output{Kind: netcore.Prompt, Unpaced: option("paced") == lua.LFalse}
	if lua.LVAsBool(option("secret")) {
		prompt.Kind = netcore.SecretPrompt
	}
	return a.question(l, "ask", prompt)
}

func (a sessions) key(l *lua.LState) int {
	return a.question(l, "key", netcore.Output{Kind: netcore.KeyPrompt})
}

func (a sessions) question(l *lua.LState, name string, prompt netcore.Output) int {
	s := a.target(l)
	if s == nil {
		l.RaiseError("%s: the player is not online", name)
	}
	if l.Get(2) != lua.LNil {
		prompt.Text = a.textArg(l, 2)
	}
	return a.task.Ask(l, name, s, prompt)
}

func (a sessions) reprompt(l *lua.LState) int {
	if s := a.target(l); s != nil {
		a.task.Reprompt(s)
	}
	return 0
}

func (a sessions) closeSession(l *lua.LState) int {
	if s := a.target(l); s != nil {
		a.auth.Services.Closing(s)
		a.task.Close(s)
	}
	return 0
}
