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
	case (name == "is_player" || name == "is_room") && l.Get(3) != lua.LNil && l.Get(3) != g.engineField(e, string(name)):
		l.RaiseError("'%s' is kept by the engine and cannot be assigned", name)
	}
	e.Fields().Set(l, key, l.Get(3))
	return 0
}

func entityString(l *lua.LState) int {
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
			return push(l, e.Handle())
		}
	}
	return push(l, lua.LNil)
}

// make is the first step of mud.spawn.
func (g *Game) make(l *lua.LState) int {
	id := g.definitionArg(l, 1)
	switch def := g.state.Definition(id); {
	case def == nil:
		l.RaiseError("mud.spawn: no thing %.80q is defined%s", id, g.hint(l, id))
	case def.Room || id == state.BasePlayer:
		l.RaiseError("mud.spawn makes things, and %q is not one", id)
	}
	return push(l, g.state.Spawn(l, g.state.Kind(id)).Handle())
}

// definitionArg returns the id that argument n names, as it is after any renames.
func (g *Game) definitionArg(l *lua.LState, n int) string {
	return g.state.CurrentID(program.IDOf(l.Get(n)))
}

// dig is the first step of mud.dig.
func (g *Game) dig(l *lua.LState) int {
	id, template := program.CheckID(l, 1), ""
	if now := g.state.CurrentID(id); now != id {
		l.RaiseError("mud.dig: the id %q is taken: it is what %q was called", id, now)
	}
	if g.state.Definition(id) != nil || g.state.Get(id) != nil {
		l.RaiseError("mud.dig: the id %q is taken", id)
	}
	if l.Get(2) != lua.LNil {
		fields, ok := asTable(l, l.Get(2))
		if !ok {
			l.RaiseError(`mud.dig takes a table of fields after the id, such as { name = "A Cave" }`)
		}
		if is := fields.get(lua.LString("is")); is != lua.LNil {
			template = g.state.CurrentID(program.IDOf(is))
		}
	}
	switch def := g.state.Definition(template); {
	case template == "" || template == state.BaseRoom:
		template = ""
	case def == nil:
		l.RaiseError("mud.dig: 'is' names %.80q, which no file defines%s", template, g.hint(l, template))
	case !def.Room:
		l.RaiseError("mud.dig: 'is' needs a room, and %q is not one", template)
	}
	return push(l, g.state.Dig(l, id, template).Handle())
}

// instances is mud.instances.
func (g *Game) instances(l *lua.LState) int {
	id, option := g.definitionArg(l, 1), options(l, 2, "after", "limit")
	after := ""
	switch value := option("after"); {
	case value.Type() == lua.LTString || state.EntityOf(value) != nil:
		after = program.IDOf(value)
	case value != lua.LNil:
		l.RaiseError("mud.instances: 'after' is the last entity of the page before, or its id; got a %s", sandbox.TypeName(value))
	}
	// An id that has left the files is good for as long as it has things.
	if g.state.Definition(id) == nil && after == "" && len(g.state.Instances(id, "", 1)) == 0 {
		l.RaiseError("mud.instances names %.80q, which is not defined%s", id, g.hint(l, id))
	}
	list := l.CreateTable(0, 0)
	for _, found := range g.state.Instances(id, after, pageLimit(l, option("limit"))) {
		if e := g.state.Get(found); e != nil {
			g.vm.Charge(l, 100+e.Size()/16, 500+2*e.Size())
			list.Append(e.Handle())
		}
	}
	return push(l, list)
}

// entrances is mud.entrances.
func (g *Game) entrances(l *lua.LState) int {
	if l.Get(1).Type() != lua.LTString && state.EntityOf(l.Get(1)) == nil {
		l.RaiseError("expected a room or an id, got a %s", sandbox.TypeName(l.Get(1)))
	}
	list := l.CreateTable(0, 0)
	for _, room := range g.state.Entrances(g.definitionArg(l, 1), maxPage) {
		if room.Exists() {
			list.Append(room.Handle())
		}
	}
	return push(l, list)
}

// checkColon tells item.move(player) from player:move(nil), which have the same arguments.
func (g *Game) checkColon(l *lua.LState) int {
	if g.vm.CalledWithDot() {
		l.RaiseError("this is a method: call it with a colon, as in item:move(player), not with a dot")
	}
	return 0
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
	case e.IsRoom() && e.Kind().ID == e.ID() && e.Kind().Definition != nil:
		l.RaiseError("%s is defined in %s; remove it there", e.ID(), e.Kind().Definition.File)
	case e.Exists():
		e.CheckWritable(l)
		e.Destroy(l)
	}
	return 0
}

func (g *Game) isA(l *lua.LState) int {
	return push(l, lua.LBool(g.self(l).IsA(program.IDOf(l.Get(2)))))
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
	id := g.definitionArg(l, 1)
	def := g.state.Definition(id)
	if def == nil {
		return push(l, lua.LNil)
	}
	places := fields{}
	for kind, count := range g.program.Placed(id) {
		g.vm.Charge(l, 30, 100)
		places[kind] = lua.LNumber(count)
	}
	return push(l, g.record(l, fields{
		"id": lua.LString(id), "file": lua.LString(def.File), "line": lua.LNumber(def.Line), "is": stringOrNil(def.Is), "is_room": lua.LBool(def.Room),
		"fields": g.state.Defaults(id, def), "places": g.record(l, places),
	}))
}
