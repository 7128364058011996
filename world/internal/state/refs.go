package state

import (
	"slices"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// A ref is a stored entity. It is the entity's id, but for a room that is not the
// first to have its id: then "#r" and the room's birth follow. So no two entities
// ever have one ref.
type ref string

func (r ref) String() string     { return string(r) }
func (ref) Type() lua.LValueType { return lua.LTUserData }

// erased stands where a script set one of the definition's fields to nil.
const erased = ref("")

const birthMark = "#r"

func roomRef(id string, birth uint64) ref {
	if birth == 0 {
		return ref(id)
	}
	return ref(id + birthMark + strconv.FormatUint(birth, 10))
}

// id returns the id that the entity had when r was stored.
func (r ref) id() string {
	id, _, _ := strings.Cut(string(r), birthMark)
	return id
}

func (e *Entity) ref() ref {
	if e.room != nil {
		return e.room.ref
	}
	return ref(e.ID())
}

// resolve returns the entity that r refers to, or nil if that has been destroyed.
// It may be a room that the files do not define just now.
func (s *State) resolve(r ref) *Entity {
	if renamed, ok := s.renames.laterRefs[r]; ok {
		r = renamed
	}
	if e := s.load(r.id()); e != nil && !e.destroyed && e.ref() == r {
		return e
	}
	return nil
}

// gone reports whether r refers to something that has been destroyed.
func (s *State) gone(r ref) bool {
	if id := r.id(); !isSpawned(id) || s.entities.get(id) != nil {
		return s.resolve(r) == nil && s.err == nil
	}
	has, err := s.store.Has(entityPrefix + string(r))
	s.fail(err)
	return !has && err == nil
}

// deaths holds what was destroyed lately. A record that has been swept of dead
// references in this era can have no others, so it need not ask the store about each.
type deaths struct {
	era    uint32
	lately map[ref]bool
}

const (
	unswept      = 0 // is no era
	deathsPerEra = 8192
)

func (s *State) noteDeath(e *Entity) {
	d := &s.deaths
	for _, r := range append([]ref{e.ref()}, s.renames.formerRefs[e.ref()]...) {
		if len(d.lately) >= deathsPerEra {
			d.era, d.lately = max(d.era+1, 1), map[ref]bool{}
		}
		d.lately[r] = true
		s.OnRollback(func() { delete(d.lately, r) })
	}
}

// sweep sheds the references to what has been destroyed from a record that is
// about to be written.
func (r *record) sweep() {
	s := r.state
	if r.swept == s.deaths.era && len(s.deaths.lately) == 0 {
		return
	}
	e := r.entity
	if e == nil { // an item's own value stays, as the collection counts it
		if t, ok := r.fields.raw(itemKey).(*Table); ok {
			t.sweep(nil)
		}
		return
	}
	r.fields.sweep(e.Definition().fields())
	for _, timer := range e.timers {
		for _, arg := range timer.args {
			if t, ok := arg.(*Table); ok {
				t.sweep(nil)
			}
		}
	}
}

func (r *record) isDead(value lua.LValue) bool {
	target, ok := value.(ref)
	if !ok || target == erased {
		return false
	}
	s := r.state
	return s.deaths.lately[target] || r.swept != s.deaths.era && s.gone(target)
}

// sweep sheds dead keys and values. base is the definition's table beneath t, or nil.
func (t *Table) sweep(base *Table) {
	var kept []entry
	found := false
	for i, e := range t.entries {
		if child, ok := e.value.(*Table); ok {
			var below *Table
			if child.patch {
				below, _ = base.Defined(e.key).(*Table)
			}
			child.sweep(below)
		}
		// A patch has no way to mark a gap, so the items of its list stay.
		stays := t.patch && classOf(e.key) == indexKey
		dead := t.owner.isDead(e.key) || t.owner.isDead(e.value) && !stays
		if dead && !found {
			found, kept = true, slices.Clone(t.entries[:i])
		}
		switch {
		case !dead && found:
			kept = append(kept, e)
		case !dead:
		case base.Defined(e.key) != nil: // the default must not show again
			kept = append(kept, entry{e.key, erased})
		}
	}
	if found {
		t.replace(kept, t.patch, max(int(t.span), t.border()))
	}
}
