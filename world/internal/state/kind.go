package state

import (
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

func (d *Definition) fields() *Table {
	if d == nil {
		return nil
	}
	return d.Fields
}

// A Kind is the lasting name for a definition. Reloading swaps the Definition,
// and entities follow. A Kind that has none is as good as no Kind, so a load that
// is refused leaves no trace here.
type Kind struct {
	ID         string
	Definition *Definition // nil while no script defines it

	state  *State
	handle *lua.LUserData
	room   *Entity // kept in memory, once used, while a file defines it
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

// Define makes definitions the game's, as part of the transaction. It returns
// whether any id has come or gone, or changed between room and thing.
func (s *State) Define(definitions map[string]*Definition) (reshaped bool) {
	old := s.definitions
	s.defining = true
	s.OnRollback(func() {
		if s.setDefinitions(old) {
			s.rebind()
		}
	})
	if reshaped = s.setDefinitions(definitions); reshaped {
		s.rebind()
	}
	return reshaped
}

func (s *State) setDefinitions(definitions map[string]*Definition) (reshaped bool) {
	kept := 0
	for id, def := range definitions {
		k := s.Kind(id)
		if k.Definition != nil && k.Definition.Room == def.Room {
			kept++
		} else {
			k.room = nil
		}
		k.Definition = def
	}
	if kept < len(s.definitions) {
		for id := range s.definitions {
			if k := s.kinds[id]; definitions[id] == nil {
				k.Definition, k.room = nil, nil
			}
		}
	}
	reshaped = kept < len(s.definitions) || kept < len(definitions)
	s.definitions, s.heirs = definitions, nil
	s.defined++
	return reshaped
}

// rebind gives each entity in memory the Kind that it would have if it were read now.
func (s *State) rebind() {
	for e := range s.entities.all() {
		handle := e.handle
		e.bind()
		if handle != nil && e.handle != handle { // a dug room that a file now defines
			s.OnRollback(func() { e.handle = handle })
		}
	}
}

// bind sets the entity's Kind from its id, its template and the renames since.
func (e *Entity) bind() {
	s, id := e.state, e.ID()
	switch k := s.kinds[id]; {
	case e.room == nil:
		e.kind = s.Kind(s.kindOf(id))
	case k != nil && k.isRoom():
		e.kind, e.handle = k, k.Handle()
	case e.room.template != "":
		e.kind = s.Kind(s.renames.kindNow(e.room.template, e.room.birth))
	case e.kind == nil || e.kind.Definition != nil || e.kind.ID != id:
		e.kind = &Kind{ID: id, state: s} // unlisted, so that it goes from memory with the room
	}
}

func (k *Kind) isRoom() bool { return k.Definition != nil && k.Definition.Room && k.ID != BaseRoom }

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
	s := k.state
	switch {
	case k.room != nil:
		k.room.see()
		return k.room
	case k.Definition == nil && s.CurrentID(k.ID) != k.ID:
		return s.Kind(s.CurrentID(k.ID)).Entity()
	case k.Definition != nil && !k.isRoom():
		return s.standIn(k)
	}
	return s.room(k.ID)
}

func (s *State) standIn(k *Kind) *Entity {
	e := s.newEntity(k.ID)
	e.kind, e.handle, e.room = k, k.Handle(), nil
	e.readOnly, e.listed = true, true
	return e
}

// Inherits reports whether the definition called id is ancestor, or inherits from it.
func (s *State) Inherits(id, ancestor string) bool {
	for id != ancestor {
		def := s.Definition(id)
		if def == nil || def.Is == "" {
			return false
		}
		id = def.Is
	}
	return true
}

// IsA reports whether e has the definition called id, or inherits from it.
func (e *Entity) IsA(id string) bool {
	s := e.state
	id = s.CurrentID(id)
	return e.room != nil && (id == BaseRoom || id == e.ID()) || s.Inherits(e.kind.ID, id)
}
