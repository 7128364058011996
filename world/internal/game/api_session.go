package game

import (
	"cmp"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

var sessionProperties = []string{"player", "address", "terminal", "idle", "typed_ahead"}

// playerFunctions work on a player or a session.
func (g *Game) playerFunctions() functions {
	return functions{"ask": g.ask, "key": g.key, "door": g.door, "reprompt": g.reprompt, "gmcp": g.gmcp, "msdp": g.msdp}
}

func (g *Game) sessionFunctions() functions {
	all := g.playerFunctions()
	all["send"], all["close"], all["set_terminal"], all["enter_as_guest"] = g.sendText, g.closeSession, g.setTerminal, g.enterAsGuest
	return all
}

// target returns the session that a method was called on, itself or through its
// player. It returns nil for an entity with no session, or a session that ended.
func (g *Game) target(l *lua.LState) *session {
	if handle, ok := l.Get(1).(*lua.LUserData); ok {
		if s, ok := handle.Value.(*session); ok {
			if s.closed {
				return nil
			}
			return s
		}
	}
	return sessionOf(g.self(l))
}

func (g *Game) sessionHandle(s *session) lua.LValue {
	if s == nil {
		return lua.LNil
	}
	if s.handle == nil {
		s.handle = &lua.LUserData{Value: s, Metatable: g.api.sessionMeta}
	}
	return s.handle
}

// playerProperty returns Go's nil for a name that is not in playerProperties.
func (g *Game) playerProperty(l *lua.LState, e *state.Entity, name lua.LString) lua.LValue {
	switch name {
	case "session":
		return g.sessionHandle(sessionOf(e))
	case "terminal":
		return g.terminalOf(sessionOf(e))
	case "guest":
		return lua.LBool(e.Account == "")
	case "role":
		return lua.LString(g.roleOf(l, e))
	}
	return nil
}

func (g *Game) indexSession(l *lua.LState) int {
	s, key := l.CheckUserData(1).Value.(*session), l.Get(2)
	switch name, _ := key.(lua.LString); {
	case name == "player":
		return push(l, s.player.Handle())
	case name == "address":
		return push(l, lua.LString(s.address))
	case name == "terminal":
		return push(l, g.terminalOf(s))
	case name == "typed_ahead":
		return push(l, lua.LBool(s.typedAhead))
	case name == "idle":
		return push(l, lua.LNumber(g.Now().Unix()-s.active))
	case g.api.sessionMethods[string(name)] != nil:
		return push(l, g.api.sessionMethods[string(name)])
	case s.fields != nil:
		return push(l, s.fields.Get(l, key))
	}
	return push(l, lua.LNil)
}

func (g *Game) assignSession(l *lua.LState) int {
	s, key := l.CheckUserData(1).Value.(*session), l.Get(2)
	if slices.Contains(sessionProperties, key.String()) || g.api.sessionMethods[key.String()] != nil {
		l.RaiseError("'%s' is kept by the engine and cannot be assigned", key)
	}
	if s.fields == nil && l.Get(3) != lua.LNil {
		s.fields = g.state.Scratch()
	}
	if s.fields != nil {
		s.fields.Set(l, key, l.Get(3))
	}
	return 0
}

// textArg returns argument n as text to show.
func (g *Game) textArg(l *lua.LState, n int) string {
	switch value := l.Get(n).(type) {
	case lua.LString:
		return string(value)
	case lua.LNumber, lua.LBool:
		return g.vm.ToString(l, value)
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

func (g *Game) sendText(l *lua.LState) int {
	if s, o := g.target(l), textOutput(l, g.textArg(l, 2), 3); s != nil {
		g.send(l, s, o)
	}
	return 0
}

// broadcast is mud.broadcast.
func (g *Game) broadcast(l *lua.LState) int {
	o := textOutput(l, g.textArg(l, 1), 2)
	o.All = true
	// What it will cost to write, so that a loop of these ends early.
	g.vm.Charge(l, len(g.online), 0)
	g.sendToRecipients(l, len(g.task.recipients), o)
	return 0
}

// players is mud.players.
func (g *Game) players(l *lua.LState) int {
	role := cmp.Or(oneOf(l, l.Get(1), account.Roles...), account.Player)
	list := g.onlineWhere(l, func(s *session) bool {
		return role == account.Player || s.role != account.Player && s.role.Includes(role)
	})
	return push(l, cmp.Or(list, l.CreateTable(0, 0)))
}

// allGMCPPlayers is mud.gmcp_players.
func (g *Game) allGMCPPlayers(l *lua.LState) int {
	return push(l, listOrNil(g.onlineWhere(l, func(s *session) bool { return s.terminal.GMCP })))
}

func (g *Game) onlineWhere(l *lua.LState, wanted func(*session) bool) (list *lua.LTable) {
	g.vm.Charge(l, len(g.online), 0)
	for _, s := range g.online {
		if wanted(s) {
			g.vm.Charge(l, 0, 32)
			list = appendTo(l, list, s.player.Handle())
		}
	}
	return list
}

func (g *Game) ask(l *lua.LState) int {
	option := options(l, 3, "secret", "paced")
	prompt := netcore.Output{Kind: netcore.Prompt, Unpaced: option("paced") == lua.LFalse}
	if lua.LVAsBool(option("secret")) {
		prompt.Kind = netcore.SecretPrompt
	}
	return g.question(l, "ask", prompt)
}

func (g *Game) key(l *lua.LState) int {
	return g.question(l, "key", netcore.Output{Kind: netcore.KeyPrompt})
}

func (g *Game) door(l *lua.LState) int {
	l.CheckString(2)
	door := netcore.Output{Kind: netcore.Door}
	if s := g.target(l); s != nil && s.player != nil {
		door.JSON = g.toJSON(l, g.record(l, fields{"name": s.player.Field(nameKey), "role": lua.LString(s.role)}))
	} else {
		l.RaiseError("door: the player is not online")
	}
	return g.question(l, "door", door)
}

func (g *Game) question(l *lua.LState, name string, prompt netcore.Output) int {
	s := g.target(l)
	switch {
	case s == nil:
		l.RaiseError("%s: the player is not online", name)
	case s.waiting != nil:
		l.RaiseError("%s: the player is already answering another question", name)
	case l.Get(2) != lua.LNil:
		prompt.Text = g.textArg(l, 2)
	}
	if len(prompt.Text) > g.Limits.OutputBytes {
		g.vm.Exceed(l, "the prompt is over the limit of %d bytes of output", g.Limits.OutputBytes)
	}
	prompt.Question = true
	return g.suspend(l, name, func(task *suspended, group store.Group) {
		s.waiting, s.asked = task, true
		g.post(s, group, prompt)
	})
}

func (g *Game) reprompt(l *lua.LState) int {
	// A prompt function that asked for itself again would never end.
	if s := g.target(l); s != nil && !g.task.prompting {
		g.afterCommit(l, func() { g.queuePrompt(s) })
	}
	return 0
}

func (g *Game) closeSession(l *lua.LState) int {
	if s := g.target(l); s != nil {
		g.afterCommit(l, func() { g.close(s, "quit") })
	}
	return 0
}

func (g *Game) gmcp(l *lua.LState) int { return g.outOfBand(l, netcore.GMCP) }
func (g *Game) msdp(l *lua.LState) int { return g.outOfBand(l, netcore.MSDP) }

func (g *Game) outOfBand(l *lua.LState, protocol netcore.Protocol) int {
	// It is encoded even for nobody, so that a mistake shows with any client.
	s, o := g.target(l), g.outOfBandArgs(l, protocol)
	if s != nil && (protocol == netcore.GMCP && s.terminal.GMCP || protocol == netcore.MSDP && s.terminal.MSDP) {
		g.send(l, s, o)
	}
	return 0
}

// gmcpToList is mud.gmcp.
func (g *Game) gmcpToList(l *lua.LState) int {
	o := g.outOfBandArgs(l, netcore.GMCP)
	g.sendToList(l, o, func(s *session) bool { return s.terminal.GMCP })
	return 0
}

// textToList is mud.send.
func (g *Game) textToList(l *lua.LState) int {
	g.sendToList(l, textOutput(l, g.textArg(l, 2), 3), func(*session) bool { return true })
	return 0
}

// sendToList sends to the players in argument 1 whose sessions are wanted.
func (g *Game) sendToList(l *lua.LState, o netcore.Output, wanted func(*session) bool) {
	var to []*session
	tableArg(l, 1).each(func(_, value lua.LValue) {
		g.vm.Charge(l, 2, 0)
		if e := state.EntityOf(value); e == nil {
			l.RaiseError("expected a list of players, and found a %s in it", sandbox.TypeName(value))
		} else if s := sessionOf(e); s != nil && wanted(s) {
			to = append(to, s)
		}
	})
	start := len(g.task.recipients)
	g.task.recipients = append(g.task.recipients, to...)
	g.sendToRecipients(l, start, o)
}

func (g *Game) outOfBandArgs(l *lua.LState, protocol netcore.Protocol) netcore.Output {
	name := l.CheckString(2)
	if name == "" || len(name) > 200 || strings.ContainsFunc(name, func(r rune) bool { return r <= ' ' || r > '~' }) {
		l.RaiseError("the name of a message is printable ASCII with no spaces, such as Room.Info; got %.40q", name)
	}
	o := netcore.Output{Kind: netcore.OutOfBand, Protocol: protocol, Text: name}
	if l.Get(3) != lua.LNil {
		o.JSON = g.toJSON(l, l.Get(3))
	}
	return o
}

// advertise is mud.advertise.
func (g *Game) advertise(l *lua.LState) int {
	facts := l.CreateTable(0, 8)
	tableArg(l, 1).each(func(name, value lua.LValue) {
		if several, ok := asTable(l, value); ok {
			list := l.CreateTable(0, 0)
			several.each(func(_, item lua.LValue) { list.Append(lua.LString(g.vm.ToString(l, item))) })
			facts.RawSet(name, list)
		} else {
			facts.RawSet(name, lua.LString(g.vm.ToString(l, value)))
		}
	})
	g.sendToRecipients(l, len(g.task.recipients), netcore.Output{Kind: netcore.Status, JSON: g.toJSON(l, facts)})
	return 0
}
