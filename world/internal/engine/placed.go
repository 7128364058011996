package engine

import (
	"maps"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/luaedit"
	"github.com/mudd/mudd/world/internal/placement"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
)

// placedLines lets the listeners for "export" edit the mud.spawn lines of the exported files.
type placedLines struct {
	engine  *Engine
	program *program.Program
	things  []string // the id of what each placement made; nil until it is needed
	files   map[string]*luaedit.File
	edits   map[*luaedit.Call]lineEdit
}

type lineEdit struct {
	path string
	luaedit.Splice
}

func newPlacedLines(e *Engine) *placedLines {
	return &placedLines{engine: e, program: e.Scripts.program, files: map[string]*luaedit.File{}, edits: map[*luaedit.Call]lineEdit{}}
}

// table returns what the listeners are given.
func (p *placedLines) table() *lua.LTable {
	l := p.engine.vm.State()
	table := l.CreateTable(0, 2)
	for name, fn := range map[string]func(*lua.LState) bool{"update": p.update, "remove": p.remove} {
		table.RawSetString(name, l.NewFunction(func(l *lua.LState) int {
			l.Push(lua.LBool(fn(l)))
			return 1
		}))
	}
	return table
}

// made returns the id of the thing that each placement made, or "".
func (p *placedLines) made(l *lua.LState) []string {
	p.engine.vm.Charge(l, 100+len(p.program.Placements)/16, 0)
	if p.things == nil {
		ledger, err := placement.Open(p.engine.Store, p.engine.State)
		if err != nil {
			l.RaiseError("%v", err)
		}
		p.things = ledger.Things(p.program.Placements)
	}
	return p.things
}

// call returns a placement's statement, or nil if it comes from a loop, a function or the library.
func (p *placedLines) call(line program.Placement) *luaedit.Call {
	if p.files[line.File] == nil {
		file, err := luaedit.Parse(p.program.Tree[line.File])
		if err != nil {
			return nil
		}
		p.files[line.File] = file
	}
	return p.files[line.File].Spawn(line.Line, line.Kind, line.Room)
}

// update is placed.update(thing, names).
func (p *placedLines) update(l *lua.LState) bool {
	thing, names := state.EntityOf(l.Get(1)), l.CheckTable(2)
	if thing == nil {
		l.RaiseError("placed.update takes a thing, and a list of the names of its fields")
	}
	for i, id := range p.made(l) {
		line := p.program.Placements[i]
		if id != thing.ID() || p.call(line) == nil {
			continue
		}
		from, _ := state.Plain(line.Fields).(map[string]any)
		to, ok := fieldsFor(thing, names, from)
		if !ok || luaedit.Equal(from, to) {
			return ok
		}
		splice, err := p.call(line).Update(2, from, to)
		if err == nil {
			p.edits[p.call(line)] = lineEdit{line.File, splice}
		}
		return err == nil
	}
	return false
}

// fieldsFor returns a line's fields, with some of them as its thing has them now.
func fieldsFor(thing *state.Entity, names *lua.LTable, line map[string]any) (fields map[string]any, ok bool) {
	fields, ok = map[string]any{}, true
	maps.Copy(fields, line)
	names.ForEach(func(_, name lua.LValue) {
		value := state.Plain(thing.Field(name))
		switch {
		case name.Type() != lua.LTString || !luaedit.IsData(value):
			ok = false
		case luaedit.Equal(value, state.Plain(thing.Definition().Fields.Defined(name))):
			delete(fields, name.String())
		case value == nil:
			fields[name.String()] = false // a file cannot say nil
		default:
			fields[name.String()] = value
		}
	})
	return fields, ok
}

// remove is placed.remove(kind, room).
func (p *placedLines) remove(l *lua.LState) bool {
	kind, room := l.CheckString(1), l.CheckString(2)
	for i, id := range p.made(l) {
		line := p.program.Placements[i]
		if line.Kind != kind || line.Room != room || id == "" || p.engine.State.Get(id) != nil {
			continue
		}
		call := p.call(line)
		if _, done := p.edits[call]; done || call == nil || call.HasCalls() {
			continue
		}
		if splice, ok := call.Remove(); ok {
			p.edits[call] = lineEdit{line.File, splice}
			return true
		}
	}
	return false
}

// apply makes the edits in tree, which has the running files.
func (p *placedLines) apply(tree source.Tree) {
	splices := map[string][]luaedit.Splice{}
	for _, edit := range p.edits {
		splices[edit.path] = append(splices[edit.path], edit.Splice)
	}
	for path, all := range splices {
		tree[path] = p.files[path].Apply(all...)
	}
}
