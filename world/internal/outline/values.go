package outline

import (
	"strconv"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/state"
)

// A value that is written out is given as a lua.LValue, so that one rule can judge
// both it and a value that loading made. Go's nil stands for one that is computed.

// A Function is a function in a script.
type Function struct {
	program.Place
	Params []string
}

func (*Function) String() string { return "function" }

// Type makes a Function a lua.LValue.
func (*Function) Type() lua.LValueType { return lua.LTFunction }

// FunctionOf describes a function, written out or loaded. It returns nil for any
// other value, and for a function that is built in.
func FunctionOf(value lua.LValue) *Function {
	loaded, ok := value.(*lua.LFunction)
	if !ok || loaded.Proto == nil {
		written, _ := value.(*Function)
		return written
	}
	fn := &Function{Place: program.Place{File: loaded.Proto.SourceName, Line: loaded.Proto.LineDefined}}
	for _, param := range loaded.Proto.DbgLocals[:loaded.Proto.NumParameters] {
		fn.Params = append(fn.Params, param.Name)
	}
	return fn
}

// A Table is a table whose entries can be gone through, written out or loaded.
type Table interface {
	Each(visit func(key, value lua.LValue))
}

// TableOf returns a value as a Table. It returns nil if the value is not a table,
// or has a metatable and so may hold anything.
func TableOf(value lua.LValue) Table {
	switch v := value.(type) {
	case *constructor:
		return v
	case *state.Table:
		return v
	case *lua.LTable:
		if sandbox.MetatableOf(v) == nil {
			return plainTable{v}
		}
	}
	return nil
}

type plainTable struct{ *lua.LTable }

func (t plainTable) Each(visit func(key, value lua.LValue)) { t.ForEach(visit) }

// A constructor is a table that is written out, less the entries with computed keys.
type constructor struct{ keys, values []lua.LValue }

func (*constructor) String() string       { return "table" }
func (*constructor) Type() lua.LValueType { return lua.LTTable }

func (t *constructor) Each(visit func(key, value lua.LValue)) {
	for i, key := range t.keys {
		visit(key, t.values[i])
	}
}

// scalar returns a string, number or boolean that is written out, or nil.
func scalar(expression ast.Expr) lua.LValue {
	switch e := expression.(type) {
	case *ast.StringExpr:
		return lua.LString(e.Value)
	case *ast.NumberExpr:
		if number, err := strconv.ParseFloat(e.Value, 64); err == nil {
			return lua.LNumber(number)
		}
	case *ast.TrueExpr:
		return lua.LTrue
	case *ast.FalseExpr:
		return lua.LFalse
	}
	return nil
}

// value returns as much of an expression's value as is written out.
func (w *walker) value(expression ast.Expr) lua.LValue {
	switch e := expression.(type) {
	case *ast.FunctionExpr:
		return &Function{w.at(e), e.ParList.Names}
	case *ast.IdentExpr:
		if l := w.local(e.Value); l != nil && l.function != nil {
			return l.function
		}
	case *ast.TableExpr:
		t, length := &constructor{}, 0
		for _, f := range e.Fields {
			key := scalar(f.Key)
			if f.Key == nil {
				length++
				key = lua.LNumber(length)
			}
			if key != nil {
				t.keys = append(t.keys, key)
				t.values = append(t.values, w.value(f.Value))
			}
		}
		return t
	}
	return scalar(expression)
}

// An Origin is where a loaded value came from, as nearly as loading can tell.
type Origin struct {
	program.Place
	Owner string // a definition's id, Settings, or "" if there is neither
}

// Settings is the Owner of what is given to mud.game. No id has a '#'.
const Settings = "#settings"

// An entry is a key and its value. A table or a function is known only by its type.
// What is computed has the type nil.
type entry struct {
	key    string
	kind   lua.LValueType
	scalar lua.LValue
}

func entryOf(key string, value lua.LValue) entry {
	switch value.(type) {
	case lua.LString, lua.LNumber, lua.LBool:
		return entry{key, value.Type(), value}
	case *Function, *lua.LFunction:
		return entry{key: key, kind: lua.LTFunction}
	case *constructor, *state.Table, *lua.LTable:
		return entry{key: key, kind: lua.LTTable}
	}
	return entry{key: key, kind: lua.LTNil}
}

// noteEntry notes where a key is given a value. The scalars in a list count as the key's too.
func (w *walker) noteEntry(at program.Place, key string, value ast.Expr) {
	e := entryOf(key, scalar(value))
	switch v := value.(type) {
	case *ast.FunctionExpr:
		e.kind = lua.LTFunction
	case *ast.TableExpr:
		e.kind = lua.LTTable
		for _, f := range v.Fields {
			if f.Key == nil && scalar(f.Value) != nil {
				w.noteEntry(w.at(f.Value), key, f.Value)
			}
		}
	}
	w.entries[e] = append(w.entries[e], Origin{at, w.defining})
}

// Locate returns the lines that most likely gave a value to a key, at any depth of
// what from defines: those in the definition itself, or else the nearest to it.
func (o *Outline) Locate(from Origin, key string, value lua.LValue) []program.Place {
	for _, sites := range [][]Origin{o.entries[entryOf(key, value)], o.entries[entryOf(key, nil)]} {
		found := owned(sites, from)
		if found == nil {
			found = nearest(sites, from)
		}
		if found != nil {
			return found
		}
	}
	return []program.Place{from.Place}
}

func owned(sites []Origin, from Origin) (found []program.Place) {
	for _, site := range sites {
		if site.Owner != "" && site.Owner == from.Owner {
			found = append(found, site.Place)
		}
	}
	return found
}

// nearest returns the first site from a line on, or else the last before it, or else
// one in another file. It passes over those of other owners.
func nearest(sites []Origin, from Origin) (found []program.Place) {
	for _, site := range sites {
		switch {
		case site.Owner != "" && from.Owner != "":
		case site.File == from.File && site.Line >= from.Line:
			return []program.Place{site.Place}
		case site.File == from.File || found == nil:
			found = []program.Place{site.Place}
		}
	}
	return found
}
