package game

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/suggest"
)

// Scripts cannot assign id, location or a player's properties. A field may hide
// any other name of the engine's.
var (
	entityProperties = []string{"id", "location", "name", "definition", "is_room", "is_player"}
	playerProperties = []string{"session", "terminal", "role", "guest"}
)

func (g *Game) entityFunctions() functions {
	return functions{
		"contents": g.contents, "things": g.things, "players": g.playersIn,
		"gmcp_players": g.gmcpPlayers, "player_count": g.playerCount, "thing_count": g.thingCount, "having": g.having, "player_names": g.playerNames,
		"things_with": g.thingsWith, "contents_named": g.contentsNamed,
		"destroy": g.destroy, "is_a": g.isA, "verbs": g.verbs,
		"changed": g.changed, "reset": g.reset,
		"after": g.after, "every": g.every, "cancel": g.cancel, "timers": g.timers,
		"send": g.sendText, "echo": g.echo,
	}
}

// self returns the entity that a method was called on.
func (g *Game) self(l *lua.LState) *state.Entity {
	if g.loader.Loading() != nil {
		raiseTooEarly(l, "this method")
	}
	e := state.EntityOf(l.Get(1))
	if e == nil {
		l.RaiseError("this is a method: call it with a colon, as in player:send(text), not with a dot")
	}
	return e
}

// entityArg returns argument n, an entity or an id, or nil if it is nil.
func (g *Game) entityArg(l *lua.LState, n int) *state.Entity {
	switch value := l.Get(n).(type) {
	case *lua.LNilType:
		return nil
	case lua.LString:
		e := g.state.Get(string(value))
		if e == nil {
			l.RaiseError("there is no room or entity %.80q%s", value.String(), g.hint(l, value.String()))
		}
		return e
	default:
		e := state.EntityOf(value)
		if e == nil {
			l.RaiseError("expected an entity or an id, got a %s", sandbox.TypeName(value))
		}
		return e
	}
}

// hint suggests an id, unless the search would hold up the game.
func (g *Game) hint(l *lua.LState, id string) string {
	if len(g.program.Definitions) > 20_000 {
		return ""
	}
	g.vm.Charge(l, 50*len(g.program.Definitions), 0)
	return suggest.Hint(id, g.program.IDs())
}

func (g *Game) index(l *lua.LState, handle *lua.LUserData, key lua.LValue) lua.LValue {
	name, isName := key.(lua.LString)
	if g.loader.Loading() != nil {
		return g.indexDraft(l, handle, string(name))
	}
	e := state.EntityOf(handle)
	switch {
	case !isName:
		return e.Fields().Get(l, key)
	case name == "location":
		return e.Location().Handle()
	case name == "id":
		return lua.LString(e.ID())
	}
	if e.IsPlayer() {
		if value := g.playerProperty(l, e, name); value != nil {
			return value
		}
	}
	if value := e.Field(key); value != lua.LNil {
		return value
	}
	return g.engineField(e, string(name))
}

func (g *Game) indexDraft(l *lua.LState, handle *lua.LUserData, name string) lua.LValue {
	if method := g.api.draftMethods[name]; method != nil {
		return method
	}
	if value := g.loader.Field(l, handle, name); value != nil {
		return value
	}
	if method := g.api.entityMethods[name]; method != nil {
		return method // it will say why it cannot run yet
	}
	return lua.LNil
}

func (g *Game) engineField(e *state.Entity, name string) lua.LValue {
	switch name {
	case "is_player":
		return lua.LBool(e.IsPlayer())
	case "is_room":
		return lua.LBool(e.IsRoom())
	case "name", "definition":
		return lua.LString(e.Kind().ID)
	}
	if method := g.api.entityMethods[name]; method != nil {
		return method
	}
	if e.IsPlayer() {
		if method := g.api.playerMethods[name]; method != nil {
			return method
		}
	}
	return lua.LNil
}

func (g *Game) assign(l *lua.LState) int {
	if g.loader.Loading() != nil {
		return g.loader.SetField(l)
	}
	e, key := state.EntityOf(l.Get(1)), l.Get(2)
	switch name, _ := key.(lua.LString); {
	case name == "location":
		l.RaiseError("'location' cannot be assigned; call e:move(dest)")
	case name == "id" || e.IsPlayer() && slices.Contains(playerProperties, string(name)):
		l.RaiseError("'%s' is kept by the engine and cannot be assigned", name)
	}
	e.Fields().Set(l, key, l.Get(3))
	return 0
}

func entityString(l *lua.LState) int {
	if e, ok := l.CheckUserData(1).Value.(*state.Entity); ok {
		return push(l, lua.LString(e.ID()))
	}
	return push(l, lua.LString(program.IDOf(l.Get(1))))
}

// get is mud.get.
func (g *Game) get(l *lua.LState) int {
	g.vm.Charge(l, 20, 0)
	switch id := l.Get(1); {
	case id.Type() == lua.LTString:
		return push(l, g.state.Get(id.String()).Handle())
	case lua.LVAsBool(id):
		if e := g.entityArg(l, 1); e.Exists() {
			return push(l, id)
		}
	}
	return push(l, lua.LNil)
}

// make is the first step of mud.spawn.
func (g *Game) make(l *lua.LState) int {
	id := program.IDOf(l.Get(1))
	switch def := g.state.Definition(id); {
	case def == nil:
		l.RaiseError("mud.spawn: no thing %.80q is defined%s", id, g.hint(l, id))
	case def.Room || id == state.BasePlayer:
		l.RaiseError("mud.spawn makes things, and %q is not one", id)
	}
	return push(l, g.state.Spawn(l, g.state.Kind(id)).Handle())
}

// dig is mud.dig.
func (g *Game) dig(l *lua.LState) int {
	id := program.CheckID(l, 1)
	if g.state.Definition(id) != nil || g.state.Get(id) != nil {
		l.RaiseError("mud.dig: the id %q is taken", id)
	}
	return push(l, g.state.Dig(l, id).Handle())
}

var creatureKey lua.LValue = lua.LString("creature")

// relocate is the first step of e:move. For a player or creature that did move,
// it returns true, the old location and the new.
func (g *Game) relocate(l *lua.LState) int {
	e, dest := g.self(l), g.entityArg(l, 2)
	from := e.Location()
	e.Move(l, dest)
	if from == dest || sessionOf(e) == nil && !lua.LVAsBool(e.Field(creatureKey)) {
		return 0
	}
	return push(l, lua.LTrue, from.Handle(), dest.Handle())
}

func (g *Game) destroy(l *lua.LState) int {
	switch e := g.self(l); {
	case e.IsPlayer():
		l.RaiseError("a player cannot be destroyed; to log one out, call player.session:close()")
	case e.IsRoom() && e.Kind().Definition != nil:
		l.RaiseError("%s is defined in %s; remove it there", e.ID(), e.Kind().Definition.File)
	case e.Exists():
		e.CheckWritable(l)
		e.Destroy(l)
	}
	return 0
}

func (g *Game) isA(l *lua.LState) int {
	e, want := g.self(l), program.IDOf(l.Get(2))
	found := e.Kind().ID == want || e.IsRoom() && want == state.BaseRoom
	for def := e.Definition(); def != nil && !found; def = g.state.Definition(def.Is) {
		found = def.Is == want
	}
	return push(l, lua.LBool(found))
}

func (g *Game) changed(l *lua.LState) int {
	keys := g.self(l).Fields().Changed()
	g.vm.Charge(l, len(keys), 16*len(keys))
	list := l.CreateTable(len(keys), 0)
	for _, key := range keys {
		list.Append(key)
	}
	return push(l, list)
}

func (g *Game) reset(l *lua.LState) int {
	g.self(l).Fields().Reset(l, l.CheckAny(2))
	return 0
}

// definition is mud.definition.
func (g *Game) definition(l *lua.LState) int {
	id := program.IDOf(l.Get(1))
	def := g.state.Definition(id)
	if def == nil {
		return push(l, lua.LNil)
	}
	g.vm.Charge(l, len(g.program.Placements), 0)
	places := fields{}
	for _, p := range g.program.Placements {
		if p.Room == id {
			places[p.Kind] = lua.LNumber(p.Nth)
		}
	}
	return push(l, g.record(l, fields{
		"file": lua.LString(def.File), "line": lua.LNumber(def.Line), "is": stringOrNil(def.Is), "is_room": lua.LBool(def.Room),
		"fields": g.state.Defaults(id, def), "places": g.record(l, places),
	}))
}
