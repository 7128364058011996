package luaapi

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/suggest"
)

// entities binds an entity's fields, and its own methods.
type entities struct{ *API }

func (a entities) register() {
	a.addToMud(a.inGame("mud.", functions{"get": a.get}))
	a.entityMethods.add(a.wrap(functions{"destroy": a.destroy, "is_a": a.isA, "changed": a.changed, "reset": a.reset}))
	a.setMeta(a.task.EntityMeta(), functions{"__tostring": entityString})
	a.vm.SetFields(a.task.EntityMeta(), sandbox.Fields{Get: a.index, Set: a.assign})
}

// Scripts cannot assign id, location or a player's properties. A field may hide
// any other name of the engine's.
var (
	entityProperties = []string{"id", "location", "name", "definition", "is_room", "is_player"}
	playerProperties = []string{"session", "terminal", "role", "guest"}
)

// self returns the entity that a method was called on.
func (a *API) self(l *lua.LState) *state.Entity {
	if a.loader.Loading() != nil {
		raiseTooEarly(l, "this method")
	}
	e := state.EntityOf(l.Get(1))
	if e == nil {
		l.RaiseError("this is a method: call it with a colon, as in player:send(text), not with a dot")
	}
	return e
}

// entityArg returns argument n, an entity or an id, or nil if it is nil.
func (a *API) entityArg(l *lua.LState, n int) *state.Entity {
	switch value := l.Get(n).(type) {
	case *lua.LNilType:
		return nil
	case lua.LString:
		e := a.state.Get(string(value))
		if e == nil {
			l.RaiseError("there is no room or entity %.80q%s", value.String(), a.hint(l, value.String()))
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
func (a *API) hint(l *lua.LState, id string) string {
	if len(a.task.Program().Definitions) > 20_000 {
		return ""
	}
	a.vm.Charge(l, 50*len(a.task.Program().Definitions), 0)
	return suggest.Hint(id, a.task.Program().IDs())
}

func (a entities) index(l *lua.LState, handle *lua.LUserData, key lua.LValue) lua.LValue {
	name, isName := key.(lua.LString)
	if a.loader.Loading() != nil {
		return a.indexDraft(l, handle, string(name))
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
		if value := sessions(a).playerProperty(l, e, name); value != nil {
			return value
		}
	}
	if value := e.Field(key); value != lua.LNil {
		return value
	}
	return a.engineField(e, string(name))
}

func (a entities) indexDraft(l *lua.LState, handle *lua.LUserData, name string) lua.LValue {
	if method := a.draftMethods[name]; method != nil {
		return method
	}
	if value := a.loader.Field(l, handle, name); value != nil {
		return value
	}
	if method := a.entityMethods[name]; method != nil {
		return method // it will say why it cannot run yet
	}
	return lua.LNil
}

func (a entities) engineField(e *state.Entity, name string) lua.LValue {
	switch name {
	case "is_player":
		return lua.LBool(e.IsPlayer())
	case "is_room":
		return lua.LBool(e.IsRoom())
	case "name", "definition":
		return lua.LString(e.Kind().ID)
	}
	if method := a.entityMethods[name]; method != nil {
		return method
	}
	if e.IsPlayer() {
		if method := a.playerMethods[name]; method != nil {
			return method
		}
	}
	return lua.LNil
}

func (a entities) assign(l *lua.LState, handle *lua.LUserData, key, value lua.LValue) {
	if a.loader.Loading() != nil {
		a.vm.Call(l, l.NewFunction(a.loader.SetField), handle, key, value)
		return
	}
	e := state.EntityOf(handle)
	switch name, _ := key.(lua.LString); {
	case name == "location":
		l.RaiseError("'location' cannot be assigned; call e:move(dest)")
	case name == "id" || e.IsPlayer() && slices.Contains(playerProperties, string(name)):
		l.RaiseError("'%s' is kept by the engine and cannot be assigned", name)
	case (name == "is_player" || name == "is_room") && value != lua.LNil && value != a.engineField(e, string(name)):
		l.RaiseError("'%s' is kept by the engine and cannot be assigned", name)
	}
	e.Fields().Set(l, key, value)
}

func entityString(l *lua.LState) int {
	return push(l, lua.LString(program.IDOf(l.Get(1))))
}

// get is mud.get.
func (a entities) get(l *lua.LState) int {
	a.vm.Charge(l, 20, 0)
	switch id := l.Get(1); {
	case id.Type() == lua.LTString:
		return push(l, a.state.Get(id.String()).Handle())
	case lua.LVAsBool(id):
		if e := a.entityArg(l, 1); e.Exists() {
			return push(l, e.Handle())
		}
	}
	return push(l, lua.LNil)
}

// checkColon tells item.move(player) from player:move(nil), which have the same arguments.
func (a entities) checkColon(l *lua.LState) int {
	if a.vm.Stack().CalledWithDot() {
		l.RaiseError("this is a method: call it with a colon, as in item:move(player), not with a dot")
	}
	return 0
}

var creatureKey lua.LValue = lua.LString("creature")

// relocate is the first step of e:move. For a player or creature that did move,
// it returns true, the old location, the new, any listeners for "move", and whether
// the hooks are excused from a writer's fence.
func (a entities) relocate(l *lua.LState) int {
	e, dest := a.self(l), a.entityArg(l, 2)
	from, excused := e.Location(), a.task.Fence().Excuse(e, dest)
	e.Move(l, dest)
	if from == dest || engine.SessionOf(e) == nil && !lua.LVAsBool(e.Field(creatureKey)) {
		return 0
	}
	return push(l, lua.LTrue, from.Handle(), dest.Handle(), listOrNil(a.task.Program().Listeners["move"]), lua.LBool(excused))
}

func (a entities) destroy(l *lua.LState) int {
	switch e := a.self(l); {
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

func (a entities) isA(l *lua.LState) int {
	return push(l, lua.LBool(a.self(l).IsA(program.IDOf(l.Get(2)))))
}

func (a entities) changed(l *lua.LState) int {
	keys := a.self(l).Fields().Changed()
	a.vm.Charge(l, len(keys), 16*len(keys))
	list := l.CreateTable(len(keys), 0)
	for _, key := range keys {
		list.Append(key)
	}
	return push(l, list)
}

func (a entities) reset(l *lua.LState) int {
	a.self(l).Fields().Reset(l, l.CheckAny(2))
	return 0
}
