package luaapi

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/state"
)

// definitions binds what files define, and what is made from that.
type definitions struct{ *API }

func (a definitions) register() {
	ld := a.loader
	for name, define := range (functions{"room": ld.Room, "thing": ld.Thing, "extend": ld.Extend, "command": ld.Command,
		"on": ld.Listen, "migrate": ld.Migrate}) {
		a.addToMud(a.wrap(functions{name: a.either("mud."+name, define, nil)}))
	}
	a.addToMud(a.inGame("mud.", functions{
		"definition": a.definition, "definitions": a.withField, "instances": a.instances, "entrances": a.entrances,
	}))
	a.draftMethods = a.wrap(functions{"on": ld.On, "every": ld.Every})
}

// make is the first step of mud.spawn.
func (a definitions) make(l *lua.LState) int {
	id := a.definitionArg(l)
	switch def := a.state.Definition(id); {
	case def == nil:
		l.RaiseError("mud.spawn: no thing %.80q is defined%s", id, a.hint(l, id))
	case def.Room || id == state.BasePlayer:
		l.RaiseError("mud.spawn makes things, and %q is not one", id)
	}
	return push(l, a.state.Spawn(l, a.state.Kind(id)).Handle())
}

// replaced is the work of mud.super. It returns the function that the running method
// replaced, or nil.
func (a definitions) replaced(l *lua.LState) int {
	e, name := state.EntityOf(l.Get(1)), l.CheckString(2)
	if e == nil {
		l.RaiseError("mud.super takes the method's self, as in mud.super(self):%s(...)", name)
	}
	methods := e.Definition().Fields.Methods(lua.LString(name))
	a.vm.Charge(l, 20+len(methods), 8*len(methods))
	for fn := range a.vm.Stack().Callers {
		// A reload may have come while the method waited for an answer, and made it anew from the same code.
		i := slices.Index(methods, fn)
		if i < 0 {
			i = slices.IndexFunc(methods, func(m *lua.LFunction) bool { return m.Proto == fn.Proto })
		}
		if i == len(methods)-1 && i >= 0 {
			return push(l, a.engineMethod(e, name))
		}
		if i >= 0 {
			return push(l, methods[i+1])
		}
	}
	l.RaiseError("mud.super(self):%[1]s(...) belongs in a method of %[2]s that is called '%[1]s'", name, e.ID())
	return 0
}

// engineMethod returns the method that an entity has if nothing hides it, or nil.
func (a definitions) engineMethod(e *state.Entity, name string) lua.LValue {
	if method := a.entityMethods[name]; method != nil {
		return method
	}
	if method := a.playerMethods[name]; method != nil && e.IsPlayer() {
		return method
	}
	return lua.LNil
}

// definitionArg returns the id that the first argument names, as it is after any renames.
func (a definitions) definitionArg(l *lua.LState) string {
	return a.state.CurrentID(program.IDOf(l.Get(1)))
}

// dig is the first step of mud.dig.
func (a definitions) dig(l *lua.LState) int {
	id, template := program.CheckID(l, 1), ""
	if now := a.state.CurrentID(id); now != id {
		l.RaiseError("mud.dig: the id %q is taken: it is what %q was called", id, now)
	}
	if a.state.Definition(id) != nil || a.state.Get(id) != nil {
		l.RaiseError("mud.dig: the id %q is taken", id)
	}
	if l.Get(2) != lua.LNil {
		fields, ok := asTable(l, l.Get(2))
		if !ok {
			l.RaiseError(`mud.dig takes a table of fields after the id, such as { name = "A Cave" }`)
		}
		if is := fields.get(lua.LString("is")); is != lua.LNil {
			template = a.state.CurrentID(program.IDOf(is))
		}
	}
	switch def := a.state.Definition(template); {
	case template == "" || template == state.BaseRoom:
		template = ""
	case def == nil:
		l.RaiseError("mud.dig: 'is' names %.80q, which no file defines%s", template, a.hint(l, template))
	case !def.Room:
		l.RaiseError("mud.dig: 'is' needs a room, and %q is not one", template)
	}
	return push(l, a.state.Dig(l, id, template).Handle())
}

// instances is mud.instances.
func (a definitions) instances(l *lua.LState) int {
	id, option := a.definitionArg(l), options(l, 2, "after", "limit")
	after := ""
	switch value := option("after"); {
	case value.Type() == lua.LTString || state.EntityOf(value) != nil:
		after = program.IDOf(value)
	case value != lua.LNil:
		l.RaiseError("mud.instances: 'after' is the last entity of the page before, or its id; got a %s", sandbox.TypeName(value))
	}
	// An id that has left the files is good for as long as it has things.
	if a.state.Definition(id) == nil && after == "" && len(a.state.Instances(id, "", 1)) == 0 {
		l.RaiseError("mud.instances names %.80q, which is not defined%s", id, a.hint(l, id))
	}
	list := l.CreateTable(0, 0)
	for _, found := range a.state.Instances(id, after, pageLimit(l, option("limit"))) {
		if e := a.state.Get(found); e != nil {
			a.vm.Charge(l, 100+e.Size()/16, 500+2*e.Size())
			list.Append(e.Handle())
		}
	}
	return push(l, list)
}

// entrances is mud.entrances.
func (a definitions) entrances(l *lua.LState) int {
	if l.Get(1).Type() != lua.LTString && state.EntityOf(l.Get(1)) == nil {
		l.RaiseError("expected a room or an id, got a %s", sandbox.TypeName(l.Get(1)))
	}
	list := l.CreateTable(0, 0)
	for _, room := range a.state.Entrances(a.definitionArg(l), maxPage) {
		if room.Exists() {
			list.Append(room.Handle())
		}
	}
	return push(l, list)
}

// definition is mud.definition.
func (a definitions) definition(l *lua.LState) int {
	id := a.definitionArg(l)
	def := a.state.Definition(id)
	if def == nil {
		return push(l, lua.LNil)
	}
	places := fields{}
	for kind, count := range a.task.Program().Placed(id) {
		a.vm.Charge(l, 30, 100)
		places[kind] = lua.LNumber(count)
	}
	return push(l, a.record(l, fields{
		"id": lua.LString(id), "file": lua.LString(def.File), "line": lua.LNumber(def.Line), "is": stringOrNil(def.Is), "is_room": lua.LBool(def.Room),
		"fields": a.state.Defaults(id, def), "places": a.record(l, places),
	}))
}

// withField is mud.definitions.
func (a definitions) withField(l *lua.LState) int {
	fieldOf := state.Lookup(lua.LString(l.CheckString(1)))
	defined := a.task.Program().Definitions
	a.vm.Charge(l, len(defined)/4, 0)
	var ids []string
	for id, def := range defined {
		if value := fieldOf(def.Fields); value != nil && lua.LVAsBool(value) {
			ids = append(ids, id)
		}
	}
	a.vm.Charge(l, 10*len(ids), 32*len(ids))
	slices.Sort(ids)
	list := l.CreateTable(len(ids), 0)
	for _, id := range ids {
		list.Append(lua.LString(id))
	}
	return push(l, list)
}
