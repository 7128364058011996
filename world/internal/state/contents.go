package state

import (
	"encoding/binary"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/store"
)

// maxNesting is how many containers may lie round one another.
const maxNesting = 100

// Location returns what e is in, or nil.
func (e *Entity) Location() *Entity {
	if e.location == nil || !e.location.Exists() {
		return nil
	}
	return e.location
}

// LastSeenIn reports whether e is in the room called id, even if no file defines that.
func (e *Entity) LastSeenIn(id string) bool { return e.location != nil && e.location.ID() == id }

type contents struct {
	things, players List
	indexes         *indexes // nil unless it is crowded
}

// A List is the things, or the players who are online, in one location, in
// order of arrival.
type List struct {
	first, last *Entity
	count       int
}

// First returns the entity that has been there longest, or nil.
func (l List) First() *Entity { return l.first }

// Count returns how many there are.
func (l List) Count() int { return l.count }

// Next returns the entity after e in its List, or nil.
func (e *Entity) Next() *Entity { return e.next }

// Things returns the things in e.
func (e *Entity) Things() List {
	e.see()
	if e.list(); e.inside == nil {
		return List{}
	}
	return e.inside.things
}

// Players returns the players in e who are online.
func (e *Entity) Players() List {
	if e.see(); e.inside == nil {
		return List{}
	}
	return e.inside.players
}

// siblings returns the list of its location that e belongs in.
func (e *Entity) siblings() *List {
	if e.location.inside == nil {
		e.location.inside = &contents{}
	}
	if e.isPlayer {
		return &e.location.inside.players
	}
	return &e.location.inside.things
}

// list reads the things on first use. Every change to them calls it first, so
// the index is only ever read as it was committed.
func (e *Entity) list() {
	if e.listed {
		return
	}
	s := e.state
	var inside []*Entity
	for _, r := range s.scan(store.Range{Prefix: e.insideKeys()}) {
		if thing := s.load(r.Value); thing != nil {
			inside = append(inside, thing)
		}
	}
	if s.err != nil {
		return
	}
	e.listed, e.group = true, max(e.group, s.store.Seen())
	for _, thing := range inside {
		thing.link(thing.siblings().last)
	}
}

func (e *Entity) insideKeys() string { return insidePrefix + e.ID() + "\x00" }

func (e *Entity) insideKey() string {
	return string(binary.BigEndian.AppendUint64([]byte(e.location.insideKeys()), e.order))
}

// Move puts e in dest, or nowhere if dest is nil.
func (e *Entity) Move(l *lua.LState, dest *Entity) {
	e.checkWritable(l)
	depth := 0
	for outer := dest; outer != nil; outer = outer.location {
		if outer == e {
			l.RaiseError("cannot move %s into %s: it would be inside itself", e.ID(), dest.ID())
		}
		if depth++; depth > maxNesting {
			e.state.vm.Exceed(l, "cannot move %s into %s: the limit is %d containers round one another", e.ID(), dest.ID(), maxNesting)
		}
	}
	if dest != nil {
		dest.checkWritable(l)
		if e.IsRoom() {
			l.RaiseError("cannot move %s: a room is not inside anything", e.ID())
		}
	}
	if e.location == dest {
		return
	}
	e.state.vm.Charge(l, 20, 200)
	e.relocate(dest)
}

func (e *Entity) relocate(dest *Entity) {
	e.leave()
	e.location = dest
	e.arrive()
	e.markDirty()
}

func (e *Entity) leave() {
	s := e.state
	if e.location != nil {
		s.stirred = append(s.stirred, e.location)
		if !e.isPlayer {
			e.location.list()
			s.store.Delete(e.insideKey())
		}
	}
	e.rememberPlace()
	e.unlink()
}

func (e *Entity) arrive() {
	if e.location == nil {
		return
	}
	s := e.state
	s.stirred = append(s.stirred, e.location)
	if e.append(); !e.isPlayer {
		s.store.Put(e.insideKey(), e.ID())
	}
}

// append puts e at the end of its location's list, if it belongs in one.
func (e *Entity) append() {
	if e.location == nil || e.isPlayer && !e.present {
		return
	}
	if !e.isPlayer {
		e.location.list()
	}
	last := e.siblings().last
	if e.order = 0; last != nil && !e.isPlayer {
		e.order = last.order + 1
	}
	e.link(last)
}

// SetPresent lists a player in its location, or takes it off the list. Its
// location stays either way, and nothing is stored.
func (e *Entity) SetPresent(present bool) {
	e.rememberPlace()
	e.unlink()
	e.present = present
	e.append()
}

func (e *Entity) rememberPlace() {
	location, prev, order, linked, present := e.location, e.prev, e.order, e.linked, e.present
	e.state.OnRollback(func() {
		e.unlink()
		e.location, e.order, e.present = location, order, present
		if linked {
			e.link(prev)
		}
	})
}

// link inserts e in its location's list after prev, or first if prev is nil.
func (e *Entity) link(prev *Entity) {
	list := e.siblings()
	list.count++
	e.linked, e.prev = true, prev
	markStale(e)
	if prev == nil {
		e.next, list.first = list.first, e
	} else {
		e.next, prev.next = prev.next, e
	}
	if e.next == nil {
		list.last = e
	} else {
		e.next.prev = e
	}
}

func (e *Entity) unlink() {
	if !e.linked {
		return
	}
	markStale(e)
	list := e.siblings()
	list.count--
	if e.prev == nil {
		list.first = e.next
	} else {
		e.prev.next = e.next
	}
	if e.next == nil {
		list.last = e.prev
	} else {
		e.next.prev = e.prev
	}
	e.linked, e.prev, e.next = false, nil, nil
}
