package state

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/verb"
)

// Every definition inherits from one of the first two. Players are of the third.
const (
	BaseRoom   = "mud/room"
	BaseThing  = "mud/thing"
	BasePlayer = "mud/player"
)

// A Definition is what the scripts say of one id, with what it inherits.
type Definition struct {
	Room   bool
	Fields *Table
	Verbs  []*verb.Verb // in the order to try them
	Is     string
	File   string
	Line   int
}

// A Kind is the lasting name for a definition. Reloading swaps the Definition,
// and entities follow.
type Kind struct {
	ID         string
	Definition *Definition // nil while no script defines it
	// DeclaredThing is what the latest file to load said, before it was installed.
	DeclaredThing bool

	state  *State
	handle *lua.LUserData
	room   *Entity
}

// Kind returns the Kind called id, defined or not.
func (s *State) Kind(id string) *Kind {
	k := s.kinds[id]
	if k == nil {
		k = &Kind{ID: id, state: s}
		s.kinds[id] = k
	}
	return k
}

// Definition returns the definition called id, or nil.
func (s *State) Definition(id string) *Definition {
	if k := s.kinds[id]; k != nil {
		return k.Definition
	}
	return nil
}

// Handle returns what mud.room and mud.thing return. For a room it is also the
// entity's handle, so a script can use its local for either.
func (k *Kind) Handle() *lua.LUserData {
	if k.handle == nil {
		k.handle = &lua.LUserData{Value: k, Metatable: k.state.meta}
	}
	return k.handle
}

// Entity returns the room that k names. For a kind of thing it returns a
// stand-in that reads the definition and refuses every change.
func (k *Kind) Entity() *Entity {
	switch {
	case k.Definition != nil && (!k.Definition.Room || k.ID == BaseRoom):
		return k.state.standIn(k)
	case k.room != nil:
		k.room.see()
		return k.room
	}
	return k.state.load(k.ID)
}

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

// Freeze copies the tables in a draft into the form that entities read. Those
// that cannot take it, having a metatable, odd keys or great depth, stay as they are. seen
// lets drafts share a table.
func (s *State) Freeze(draft *Table, seen map[*lua.LTable]*Table) { s.freeze(draft, seen, 0) }

func (s *State) freeze(t *Table, seen map[*lua.LTable]*Table, depth int) {
	t.entries = slices.Clone(t.entries)
	for i, e := range t.entries {
		t.entries[i] = entry{s.intern(e.key), s.freezeValue(e.value, seen, depth)}
	}
}

func (s *State) freezeValue(value lua.LValue, seen map[*lua.LTable]*Table, depth int) lua.LValue {
	source, ok := value.(*lua.LTable)
	if !ok || depth > maxDepth || source.Metatable != lua.LNil && source.Metatable != nil {
		return value
	}
	if t := seen[source]; t != nil {
		return t
	}
	t := &Table{}
	source.ForEach(func(key, value lua.LValue) {
		key, storable := toKey(key)
		ok = ok && storable
		t.entries = append(t.entries, entry{key, value})
	})
	if !ok {
		return value
	}
	seen[source] = t
	t.sort()
	s.freeze(t, seen, depth+1)
	return t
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

// Extending is Over for an extension: where both have a table of named entries,
// such as exits, the result has the entries of both.
func (t *Table) Extending(parent *Table) *Table {
	result := &Table{entries: slices.Clone(t.entries), base: parent}
	for i, e := range result.entries {
		upper, _ := e.value.(*Table)
		lower, _ := parent.Defined(e.key).(*Table)
		if upper != nil && lower != nil && upper.border() == 0 && lower.border() == 0 {
			merged := &Table{}
			upper.Over(lower).Each(merged.put)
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

func (s *State) standIn(k *Kind) *Entity {
	e := s.newEntity(k.ID, k)
	e.readOnly, e.isRoom, e.listed = true, false, true
	return e
}

// ReadOnly returns a copy of a plain table that scripts can read and not change.
func (s *State) ReadOnly(plain *lua.LTable) lua.LValue {
	holder := s.scratchRecord()
	holder.readOnly = true
	holder.fields.patch, holder.fields.base = true, NewDraft(plain)
	s.Freeze(holder.fields.base, map[*lua.LTable]*Table{})
	return s.export(&holder.fields)
}
