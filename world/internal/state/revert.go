package state

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// Revert takes back, as part of this transaction, a Diff that an earlier one committed. What
// has changed beside it is kept. If anything has been built on it, Revert changes nothing,
// and its error says what. It runs no hooks, and moves no player.
func (d Diff) Revert(s *State) error {
	r := reverter{state: s, made: map[string]bool{}}
	for _, delta := range d {
		s.vm.Charge(nil, 200+(len(delta.Before)+len(delta.After))/4, 0)
		if delta.id() == "" {
			r.items = append(r.items, delta.item(s))
			continue
		}
		e := delta.entity(s)
		r.entities, r.made[e.id] = append(r.entities, e), e.made()
	}
	rollBack := Trial(s)
	err := r.revert()
	if err != nil {
		rollBack()
	}
	return cmp.Or(s.err, err)
}

type reverter struct {
	state    *State
	entities []entityDelta
	items    []itemDelta
	made     map[string]bool // by id
}

func (r *reverter) revert() error {
	// Each pass needs the one before to have been through every entity.
	for _, pass := range []func(entityDelta) error{r.checkMade, r.revive, r.putBack, r.restore, r.checkUnused, r.remove, r.checkExits} {
		for _, d := range r.entities {
			if err := pass(d); err != nil {
				return err
			}
		}
	}
	for _, d := range r.items {
		if err := r.restoreItem(d); err != nil {
			return err
		}
	}
	return nil
}

// present returns the entity that an image is of, or nil if that has been destroyed or renamed.
func (r *reverter) present(im image) *Entity {
	if e := r.state.Get(im.ID()); e != nil && e.ref() == im.ref() {
		return e
	}
	return nil
}

func placeOf(e *Entity) string {
	if e.location == nil {
		return ""
	}
	return e.location.ID()
}

func hasMoved(e *Entity) error {
	if holder := e.location; holder != nil && holder.isPlayer {
		return fmt.Errorf("%s has taken %s", holder.Name(), e.ID())
	}
	return fmt.Errorf("%s has been moved", e.ID())
}

// checkMade fails if the files have taken a room over or away, or if something that was made
// has since been moved or given a field.
func (r *reverter) checkMade(d entityDelta) error {
	e := r.present(d.after)
	switch {
	case d.after.room != nil && d.after.room.dug != d.before.room.dug && r.state.Definition(d.id) != nil:
		return fmt.Errorf("a file now defines %s", d.id)
	case !d.before.exists && !d.after.exists && !same(&d.before.fields, &d.after.fields):
		return isGone(d.id)
	case d.replaced():
		return fmt.Errorf("it replaced the room %s with another", d.id)
	case d.before.isPlayer && (d.made() || d.destroyed()):
		return fmt.Errorf("it made or deleted the player %s", d.id)
	case !d.made():
		return nil
	case e == nil && r.state.CurrentID(d.id) != d.id:
		return fmt.Errorf("%s has been renamed", d.id)
	case e == nil: // it has gone already
		return nil
	case placeOf(e) != d.after.place:
		return hasMoved(e)
	}
	for _, field := range e.fields.entries {
		if !isBlank(field.value) && !same(field.value, d.after.fields.raw(field.key)) {
			return hasChanged(d.id, []lua.LValue{field.key})
		}
	}
	return nil
}

// revive brings back what was destroyed, with the id that it had, and as yet in no place.
func (r *reverter) revive(d entityDelta) error {
	s, old := r.state, d.before
	switch {
	case !d.destroyed():
		return nil
	case old.room != nil && s.Get(d.id) != nil:
		return fmt.Errorf("the id %s is in use again", d.id)
	case old.room == nil && old.kind.Definition == nil:
		return fmt.Errorf("no file defines %s now", old.kind.ID)
	case old.room == nil && int(s.counters.entities) >= s.limits.Entities:
		return fmt.Errorf("the world has reached its limit of %d entities", s.limits.Entities)
	}
	var e *Entity
	if old.room != nil {
		e = s.room(d.id).replaceRoom(old.room.retired, old.room.birth)
		e.room.dug, e.room.template = true, old.room.template
		e.bind()
		s.store.Put(e.dugKey(), "d")
	} else {
		if e = s.entities.get(d.id); e == nil { // else a script still holds it
			e = s.newEntity(d.id)
			e.kind, e.listed = old.kind, true
			s.entities.put(d.id, e)
		}
		s.OnRollback(func() { e.destroyed = true })
		e.destroyed, e.stored = false, 0
		s.counters.entities++
	}
	if s.deaths.lately[e.ref()] {
		delete(s.deaths.lately, e.ref())
		s.OnRollback(func() { s.deaths.lately[e.ref()] = true })
	}
	e.SetMigrated(old.migrated)
	for _, key := range keysOf(&e.fields, &old.fields) {
		e.restoreField(key, old.fields.raw(key))
	}
	e.swapTimers(nil, old.timers)
	return nil
}

// putBack returns a thing that was moved or destroyed to its place.
func (r *reverter) putBack(d entityDelta) error {
	if !d.before.exists || d.before.isPlayer || d.before.place == d.after.place {
		return nil
	}
	e, home := r.present(d.before), r.state.Get(d.before.place)
	switch {
	case e == nil:
		return isGone(d.id)
	case home == nil && d.before.place != "":
		return isGone(d.before.place)
	case placeOf(e) != d.after.place:
		return hasMoved(e)
	}
	for outer := home; outer != nil; outer = outer.location {
		if outer == e {
			return hasMoved(home)
		}
	}
	e.relocate(home)
	return nil
}

// restore gives an entity that lasted through the Diff its earlier fields and timers.
func (r *reverter) restore(d entityDelta) error {
	if !d.before.exists || !d.after.exists {
		return nil
	}
	e := r.present(d.before)
	if e == nil {
		return isGone(d.id)
	}
	for _, key := range keysOf(&d.before.fields, &d.after.fields) {
		before, after := d.before.fields.raw(key), d.after.fields.raw(key)
		if same(before, after) {
			continue
		}
		value, conflict := unmerge(before, after, e.fields.raw(key), key == exitsKey)
		if conflict != nil {
			return hasChanged(d.id, append([]lua.LValue{key}, conflict...))
		}
		e.restoreField(key, value)
	}
	e.swapTimers(timersOnlyIn(d.after.timers, d.before.timers), timersOnlyIn(d.before.timers, d.after.timers))
	return nil
}

// checkUnused fails if something that was made holds anything else, or has an exit to it.
func (r *reverter) checkUnused(d entityDelta) error {
	s, e := r.state, r.present(d.after)
	if !d.made() || e == nil {
		return nil
	}
	for inside := range Contents(e) {
		if inside.isPlayer {
			return fmt.Errorf("%s is in %s", inside.Name(), d.id)
		}
		if !r.made[inside.ID()] {
			return fmt.Errorf("%s is in %s", inside.ID(), d.id)
		}
	}
	if e.room == nil {
		return nil
	}
	for _, neighbour := range s.Entrances(d.id, 0) {
		if neighbour.Exists() && !r.made[neighbour.ID()] {
			return fmt.Errorf("%s has an exit to %s", neighbour.ID(), d.id)
		}
	}
	if neighbour := DefinedEntrance(s, d.id); neighbour != "" {
		return fmt.Errorf("%s has an exit to %s", neighbour, d.id)
	}
	if s.OfflinePlayers()[d.id] > 0 {
		return fmt.Errorf("a player logged out in %s", d.id)
	}
	return nil
}

func (r *reverter) remove(d entityDelta) error {
	if e := r.present(d.after); e != nil && d.made() {
		e.Destroy(r.state.vm.State())
	}
	return nil
}

// checkExits fails if an exit that has come back leads to a room that has gone.
func (r *reverter) checkExits(d entityDelta) error {
	if d.before.room == nil || !d.before.exists {
		return nil
	}
	kept := d.after.storedExits()
	for _, to := range d.before.storedExits() {
		if !slices.Contains(kept, to) && r.state.Get(to) == nil {
			return isGone(to)
		}
	}
	return nil
}

func (r *reverter) restoreItem(d itemDelta) error {
	l := r.state.vm.State()
	item := d.collection.find(l, d.key)
	now := item.fields.raw(itemKey)
	value, conflict := unmerge(d.before, d.after, now, true)
	switch {
	case d.before == nil && r.made[d.key.String()]: // what is kept about an entity goes with it
		value = nil
	case conflict != nil:
		return fmt.Errorf("what the store %s has under %s has been changed", d.collection.name, d.key)
	}
	if value == nil { // Set keeps the collection's count
		d.collection.Set(l, d.key, lua.LNil)
	} else if now == nil {
		d.collection.Set(l, d.key, lua.LTrue)
	}
	item.restoreField(itemKey, value)
	return nil
}

func isGone(id string) error { return fmt.Errorf("%s is gone", id) }

func hasChanged(id string, path []lua.LValue) error {
	var names []string
	for _, key := range path {
		names = append(names, key.String())
	}
	return fmt.Errorf("the field %s of %s has been changed", strings.Join(names, "."), id)
}

// DefinedEntrance returns the id of a room to which a file gives an exit to id, or "".
func DefinedEntrance(s *State, id string) string {
	s.vm.Charge(nil, 5*len(s.definitions), 0)
	for _, from := range slices.Sorted(maps.Keys(s.definitions)) {
		exits, _ := s.definitions[from].Fields.Defined(exitsKey).(*Table)
		if exits != nil && slices.ContainsFunc(exits.entries, func(exit entry) bool { return exitTarget(exit.value) == id }) {
			return from
		}
	}
	return ""
}
