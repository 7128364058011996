package program

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/suggest"
	"github.com/mudd/mudd/world/internal/verb"
)

// The exported methods here are the API that files call while they load.

func (ld *Loader) here(l *lua.LState) Place {
	file, line := ld.VM.Where(l)
	return Place{file, line}
}

// CheckID returns argument n as the id of a definition.
func CheckID(l *lua.LState, n int) string {
	id, _ := l.Get(n).(lua.LString)
	if !isID(string(id)) {
		l.RaiseError("an id is a string such as \"keep/gate\", of at most %d bytes and without '#'; got %s %.40q",
			state.MaxIDBytes, sandbox.TypeName(l.Get(n)), string(id))
	}
	return string(id)
}

func isID(id string) bool {
	odd := func(r rune) bool { return r == '#' || unicode.IsControl(r) }
	return id != "" && len(id) <= state.MaxIDBytes && !strings.ContainsFunc(id, odd)
}

// Room is mud.room.
func (ld *Loader) Room(l *lua.LState) int { return ld.define(l, &draft{room: true}) }

// Thing is mud.thing.
func (ld *Loader) Thing(l *lua.LState) int { return ld.define(l, &draft{}) }

// Extend is mud.extend.
func (ld *Loader) Extend(l *lua.LState) int {
	d := &draft{extension: true}
	if options, ok := l.Get(3).(*lua.LTable); ok {
		options.ForEach(func(key, value lua.LValue) {
			if key != lua.LString("override") {
				l.RaiseError("the only option of mud.extend is override; fields belong in the table before it")
			}
			d.override = lua.LVAsBool(value)
		})
	}
	return ld.define(l, d)
}

func (ld *Loader) define(l *lua.LState, d *draft) int {
	ld.VM.Charge(l, 50, 500)
	d.id, d.Place, d.fields = CheckID(l, 1), ld.here(l), &state.Table{}
	if l.Get(2) != lua.LNil {
		d.fields = state.NewDraft(l.CheckTable(2))
	}
	d.fields.Each(func(key, _ lua.LValue) { checkFieldName(l, key) })
	kind := ld.State.Kind(d.id)
	ld.unit.drafts, ld.unit.open[kind] = append(ld.unit.drafts, d), d
	if !ld.unit.reusable { // else the handle cannot leave its file while that runs
		ld.open[kind] = d
	}
	l.Push(kind.Handle())
	return 1
}

func checkFieldName(l *lua.LState, key lua.LValue) {
	if key == lua.LString("id") || key == lua.LString("location") {
		l.RaiseError("a definition cannot set '%s', which the engine keeps; to put a thing in a room, call mud.spawn(id, room)", key)
	}
}

// draft returns the definition that value is the handle of.
func (ld *Loader) draft(l *lua.LState, value lua.LValue) *draft {
	handle, _ := value.(*lua.LUserData)
	if handle != nil {
		if kind, ok := handle.Value.(*state.Kind); ok {
			if d := cmp.Or(ld.unit.open[kind], ld.open[kind]); d != nil {
				return d
			}
		}
	}
	l.RaiseError("expected a definition; write a colon before the method, as in room:on(...)")
	return nil
}

// Field reads a field of a definition. It returns Go's nil if there is none.
func (ld *Loader) Field(l *lua.LState, handle *lua.LUserData, name string) lua.LValue {
	d := ld.draft(l, handle)
	if name == "id" {
		return lua.LString(d.id)
	}
	return d.fields.Defined(lua.LString(name))
}

// SetField sets a field of a definition.
func (ld *Loader) SetField(l *lua.LState) int {
	checkFieldName(l, l.Get(2))
	ld.VM.Charge(l, 10, 64)
	ld.draft(l, l.Get(1)).fields.Define(lua.LString(l.CheckString(2)), l.Get(3))
	return 0
}

func (ld *Loader) verb(l *lua.LState, n int) *verb.Verb {
	ld.VM.Charge(l, 100, 300)
	pattern, err := verb.Parse(l.CheckString(n))
	if err != nil {
		l.RaiseError("%v", err)
	}
	at := ld.here(l)
	return &verb.Verb{Pattern: pattern, Handler: l.CheckFunction(n + 1), File: at.File, Line: at.Line}
}

// On is def:on.
func (ld *Loader) On(l *lua.LState) int {
	d := ld.draft(l, l.Get(1))
	d.verbs = append(d.verbs, ld.verb(l, 2))
	l.SetTop(1)
	return 1
}

// Every is room:every.
func (ld *Loader) Every(l *lua.LState) int {
	beat := Beat{ld.here(l), ld.draft(l, l.Get(1)).id, l.CheckString(3), float64(l.CheckNumber(2))}
	ld.VM.Charge(l, 10, 100)
	ld.unit.beats = append(ld.unit.beats, beat)
	return 0
}

// Command is mud.command.
func (ld *Loader) Command(l *lua.LState) int {
	c := command{ld.verb(l, 1), account.Player}
	if l.Get(3) != lua.LNil {
		l.CheckTable(3).ForEach(func(key, value lua.LValue) {
			if c.role = account.Role(value.String()); key != lua.LString("role") || !slices.Contains(account.Roles, c.role) {
				l.RaiseError(`the only option of a command is role, which is "player", "writer", "builder" or "admin"`)
			}
		})
	}
	ld.unit.commands = append(ld.unit.commands, c)
	return 0
}

// Listen is mud.on.
func (ld *Loader) Listen(l *lua.LState) int {
	event := l.CheckString(1)
	if !slices.Contains(ld.Events, event) {
		l.RaiseError("there is no event %q%s", event, suggest.Hint(event, slices.Values(ld.Events)))
	}
	ld.VM.Charge(l, 10, 100)
	ld.unit.listeners = append(ld.unit.listeners, listener{event, l.CheckFunction(2)})
	return 0
}

// Game is mud.game.
func (ld *Loader) Game(l *lua.LState) int {
	at := ld.here(l)
	l.CheckTable(1).ForEach(func(key, value lua.LValue) {
		ld.VM.Charge(l, 10, 100)
		ld.unit.settings = append(ld.unit.settings, setting{at, key, value})
	})
	return 0
}

// Spawn is mud.spawn.
func (ld *Loader) Spawn(l *lua.LState) int {
	if l.Get(2) == lua.LNil {
		l.RaiseError("at the top of a file, mud.spawn needs the room to put the thing in")
	}
	ld.VM.Charge(l, 10, 100)
	ld.unit.placements = append(ld.unit.placements, Placement{Place: ld.here(l), Kind: IDOf(l.Get(1)), Room: IDOf(l.Get(2)), Fields: l.Get(3)})
	return 0
}

// Migrate is mud.migrate.
func (ld *Loader) Migrate(l *lua.LState) int {
	name, isText := l.Get(1).(lua.LString)
	fn, isFunction := l.Get(3).(*lua.LFunction)
	if !isText || name == "" || len(name) > state.MaxIDBytes || !isFunction {
		l.RaiseError(`mud.migrate takes a name of up to %d bytes, an id and a function: mud.migrate("gold to coins", "mud/player", function(e) ... end)`,
			state.MaxIDBytes)
	}
	ld.VM.Charge(l, 10, 100)
	ld.unit.migrations = append(ld.unit.migrations, Migration{ld.here(l), string(name), IDOf(l.Get(2)), fn})
	return 0
}

// IDOf returns the id that a string or a handle stands for.
func IDOf(value lua.LValue) string {
	if handle, ok := value.(*lua.LUserData); ok {
		switch target := handle.Value.(type) {
		case *state.Kind:
			return target.ID
		case *state.Entity:
			return target.ID()
		}
	}
	return value.String()
}
