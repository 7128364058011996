package state

import (
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/store"
)

// A room is what an Entity has only if it is one.
//
// Unlike a thing's id, a room's can be used again. Each room to have it has its own
// birth, which is part of its ref, and is a new Entity in memory.
type room struct {
	ref      ref
	birth    uint64 // a serial, or 0 for a room that began in a file
	template string // the definition that it was dug from, if any
	dug      bool   // made in the game, so it needs no definition
	retired  bool   // the room of birth 0 has ended, so a record must stay to say so

	exits     []string // the ids under which it is in the index of exits
	successor *Entity  // the room that it became, if it was renamed
}

// room returns the room called id, even if that does not exist, so that what is
// stored of it, and in it, outlasts a missing file.
func (s *State) room(id string) *Entity {
	k := s.kinds[id]
	if k != nil && k.room != nil {
		k.room.see()
		return k.room
	}
	e := s.fetch(id)
	if k != nil && k.isRoom() && !e.destroyed {
		k.room = e
	}
	return e
}

// Dig makes a room that no file defines, with the definition template unless that
// is "". No room called id may exist.
func (s *State) Dig(l *lua.LState, id, template string) *Entity {
	s.vm.Charge(l, 300, 1000)
	e := s.room(id)
	// What a room left behind when it went from the files belongs to the new one.
	if len(e.timers) == 0 && e.fields.blank() && e.Things().Count()+e.Players().Count() == 0 {
		e = e.replaceRoom(e.room.retired, s.nextSerial())
		e.migrated = s.counters.migrations
	}
	old, kind := *e.room, e.kind
	s.OnRollback(func() { *e.room, e.kind = old, kind })
	e.room.dug, e.room.template = true, template
	e.bind()
	e.markDirty()
	s.store.Put(e.dugKey(), "d")
	return e
}

// endRoom destroys an empty room, and frees its id.
func (e *Entity) endRoom() {
	s := e.state
	if e.room.dug {
		s.store.Delete(e.dugKey())
	}
	if e.room.retired || e.room.birth == 0 {
		e.replaceRoom(true, s.nextSerial())
	} else {
		e.replaceRoom(false, 0)
	}
}

// replaceRoom ends e, and returns the blank room, not yet existing, that has its id next.
func (e *Entity) replaceRoom(retired bool, birth uint64) *Entity {
	s, id := e.state, e.ID()
	e.setExits(nil)
	next := s.newEntity(id)
	next.room.retired, next.room.birth, next.room.ref = retired, birth, roomRef(id, birth)
	next.listed = true
	next.bind()
	next.markDirty()
	s.entities.put(id, next)
	e.destroyed = true
	e.markDirty() // it is not written, but whoever learns of its end must wait
	s.OnRollback(func() {
		e.destroyed, next.destroyed = false, true
		s.entities.put(id, e)
	})
	return next
}

func (e *Entity) dugKey() string { return dugPrefix + e.room.template + "\x00" + e.ID() }

var exitsKey lua.LValue = lua.LString("exits")

// storedExits returns the ids that the exits stored on a room lead to, sorted.
func (e *Entity) storedExits() (ids []string) {
	exits, _ := e.fields.raw(exitsKey).(*Table)
	if exits == nil {
		return nil
	}
	for _, exit := range exits.entries {
		if id := exitTarget(exit.value); id != "" && len(id) <= MaxIDBytes && !strings.ContainsAny(id, "#\x00") {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

func exitTarget(value lua.LValue) string {
	switch to := value.(type) {
	case lua.LString:
		return string(to)
	case ref:
		return to.id()
	}
	return ""
}

func (e *Entity) exitKey(to string) string { return exitPrefix + to + "\x00" + e.ID() }

// setExits brings the index of exits up to date for one room.
func (e *Entity) setExits(ids []string) {
	s, old := e.state, e.room.exits
	if slices.Equal(old, ids) {
		return
	}
	for _, id := range old {
		if _, kept := slices.BinarySearch(ids, id); !kept {
			s.store.Delete(e.exitKey(id))
		}
	}
	for _, id := range ids {
		if _, had := slices.BinarySearch(old, id); !had {
			s.store.Put(e.exitKey(id), "o")
		}
	}
	e.room.exits = ids
	s.OnRollback(func() { e.room.exits = old })
}

func (s *State) indexExits() {
	for _, r := range s.dirty {
		if e := r.entity; e != nil && e.room != nil && !e.destroyed {
			e.setExits(e.storedExits())
		}
	}
}

// Entrances returns the rooms that have a stored exit to id, existing or not, up to
// limit. A limit of 0 is all.
func (s *State) Entrances(id string, limit int) (rooms []*Entity) {
	s.vm.Charge(nil, 100+len(s.dirty), 0)
	s.indexExits()
	for _, r := range s.scan(store.Range{Prefix: exitPrefix + id + "\x00", Limit: limit}) {
		s.vm.Charge(nil, 100, 300)
		rooms = append(rooms, s.room(r.Key))
	}
	return rooms
}
