package state

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox"
)

// A definition's fields are a draft while its file runs, and frozen afterwards.
// Nothing changes a frozen table, so entities and programs can share it.

// NewDraft returns a definition's fields while its file is still loading: the
// string keys of source, with their values as they are.
func NewDraft(source *lua.LTable) *Table {
	t := &Table{}
	source.ForEach(func(key, value lua.LValue) {
		if key.Type() == lua.LTString {
			t.entries = append(t.entries, entry{key, value})
		}
	})
	t.sort()
	return t
}

// Define sets a field of a draft.
func (t *Table) Define(name lua.LString, value lua.LValue) {
	if value == lua.LNil {
		value = nil
	}
	t.put(name, value)
}

// A Freezer freezes the drafts of one load, so that they can share tables.
type Freezer struct {
	state  *State
	isRoom func(id string) bool
	seen   map[*lua.LTable]*Table
}

// NewFreezer returns a Freezer for a program whose rooms isRoom knows.
func (s *State) NewFreezer(isRoom func(id string) bool) *Freezer {
	return &Freezer{s, isRoom, map[*lua.LTable]*Table{}}
}

// Freeze copies the tables in a draft into the form that entities read. One that
// cannot take it, having odd keys or great depth, becomes a read-only plain table.
func (f *Freezer) Freeze(draft *Table) { f.freeze(draft, 0) }

func (f *Freezer) freeze(t *Table, depth int) {
	t.entries = slices.Clone(t.entries)
	for i, e := range t.entries {
		t.entries[i] = entry{f.state.intern(e.key), f.value(e.value, depth)}
	}
}

func (f *Freezer) value(value lua.LValue, depth int) lua.LValue {
	source, ok := value.(*lua.LTable)
	if !ok {
		return value
	}
	if t := f.seen[source]; t != nil {
		return t
	}
	t := &Table{}
	source.ForEach(func(key, value lua.LValue) {
		key, storable := f.key(key)
		ok = ok && storable
		t.entries = append(t.entries, entry{key, value})
	})
	if !ok || depth > maxDepth {
		return f.state.vm.ReadOnlyCopy(source)
	}
	f.seen[source] = t
	t.sort()
	f.freeze(t, depth+1)
	if meta := sandbox.MetatableOf(source); meta != nil {
		t.original = source
		class, _ := f.value(meta.RawGetString("__index"), depth+1).(*Table)
		if !class.inherits(t) {
			t.base = class
		}
	}
	return t
}

func (f *Freezer) key(key lua.LValue) (lua.LValue, bool) {
	if handle, ok := key.(*lua.LUserData); ok {
		if kind, ok := handle.Value.(*Kind); ok && f.isRoom(kind.ID) {
			return f.state.room(kind.ID).ref(), true
		}
		return nil, false
	}
	return toKey(key)
}

func (t *Table) inherits(other *Table) bool {
	for t != nil && t != other {
		t = t.base
	}
	return t != nil
}

// alike reports whether two frozen tables hold the same data. Any two functions are alike.
func alike(a, b *Table, depth int) bool {
	if a == b || a == nil || b == nil || depth > 4 { // the bound ends cycles
		return a != nil && b != nil
	}
	return slices.EqualFunc(a.entries, b.entries, func(x, y entry) bool {
		if inner, ok := x.value.(*Table); ok {
			other, _ := y.value.(*Table)
			return x.key == y.key && alike(inner, other, depth+1)
		}
		opaque := x.value.Type() == lua.LTFunction || x.value.Type() == lua.LTTable
		return x.key == y.key && (x.value == y.value || opaque && x.value.Type() == y.value.Type())
	})
}

// Over returns the frozen fields t, inheriting those of parent.
func (t *Table) Over(parent *Table) *Table { return &Table{entries: t.entries, base: parent} }

// Defined returns a field of a draft or frozen table, its own or inherited, or
// Go's nil. t may be nil.
func (t *Table) Defined(key lua.LValue) lua.LValue {
	for ; t != nil; t = t.base {
		if i, ok := t.find(key); ok {
			return t.entries[i].value
		}
	}
	return nil
}

// Lookup returns Defined for one key, for use on many tables. It searches what they inherit only once.
func Lookup(key lua.LValue) func(*Table) lua.LValue {
	inherited := map[*Table]lua.LValue{}
	return func(t *Table) lua.LValue {
		if i, ok := t.find(key); ok {
			return t.entries[i].value
		}
		value, known := inherited[t.base]
		if !known {
			value = t.base.Defined(key)
			inherited[t.base] = value
		}
		return value
	}
}

// Methods returns the functions that a field holds and has replaced, the one in force
// first. A function that was given twice stands in its first place only.
func (t *Table) Methods(key lua.LValue) (methods []*lua.LFunction) {
	for ; t != nil; t = t.base {
		if fn, ok := t.raw(key).(*lua.LFunction); ok && !slices.Contains(methods, fn) {
			methods = append(methods, fn)
		}
	}
	return methods
}

// Each visits the entries of a frozen table in order, then those it inherits
// and has not replaced. Nested tables are *Table.
func (t *Table) Each(visit func(key, value lua.LValue)) {
	for layer := t; layer != nil; layer = layer.base {
		for _, e := range layer.entries {
			shadowed := false
			for upper := t; upper != layer; upper = upper.base {
				shadowed = shadowed || upper.raw(e.key) != nil
			}
			if !shadowed {
				visit(e.key, e.value)
			}
		}
	}
}

// Merges reports whether an extension adds to a value, and does not replace it:
// whether it is a table of named entries, such as exits.
func Merges(value lua.LValue) bool {
	t, ok := value.(*Table)
	return ok && t.border() == 0 && t.original == nil
}

// Extending is Over for an extension: where both have a value that Merges, the
// result has the entries of both.
func (t *Table) Extending(parent *Table) *Table {
	result := &Table{entries: slices.Clone(t.entries), base: parent}
	for i, e := range result.entries {
		if lower := parent.Defined(e.key); Merges(e.value) && Merges(lower) {
			merged := &Table{}
			e.value.(*Table).Over(lower.(*Table)).Each(merged.put)
			result.entries[i].value = merged
		}
	}
	return result
}

// Defaults returns the fields of a definition as a table that scripts can read.
func (s *State) Defaults(id string, def *Definition) lua.LValue {
	standIn := s.standIn(s.Kind(id))
	flat := &Table{}
	def.Fields.Each(flat.put)
	standIn.fields.base = flat
	return s.export(&standIn.fields)
}

// ReadOnly returns a copy of a plain table that scripts can read and not change.
func (s *State) ReadOnly(plain *lua.LTable) lua.LValue {
	holder := s.scratchRecord()
	holder.readOnly = true
	holder.fields.patch, holder.fields.base = true, NewDraft(plain)
	s.NewFreezer(func(id string) bool { return s.Definition(id) != nil && s.Definition(id).Room }).Freeze(holder.fields.base)
	return s.export(&holder.fields)
}
