package state

import (
	"slices"
	"strings"
)

// A Recording tells what a transaction has changed since some point, and from what. It
// notes nothing as the transaction goes: the store still has each record as it was, and
// the list of dirty records says which to compare. So a task without one pays nothing.
type Recording struct {
	state   *State
	earlier map[string]string // the records that were already dirty, as they were then
	writes  int
}

// Record starts a Recording, which is good until the transaction ends.
func Record(s *State) *Recording {
	r := &Recording{state: s, earlier: map[string]string{}, writes: s.store.Writes()}
	r.eachDirty(func(key, text string) { r.earlier[key] = text })
	return r
}

// eachDirty visits the records that Commit would write, as it would write them.
func (r *Recording) eachDirty(visit func(key, text string)) {
	s := r.state
	s.fail(s.split())
	for _, dirty := range s.dirty {
		if e := dirty.entity; dirty.key == "" || e != nil && e.room != nil && e.destroyed {
			continue
		}
		s.buffer = dirty.encode(s.buffer[:0])
		s.vm.Charge(nil, 20+len(s.buffer)/16, len(s.buffer))
		visit(dirty.key, string(s.buffer))
	}
}

// A Delta is an entity, or an item of a collection, before and after. Each is in the
// store's form, and is empty if there was no such record.
type Delta struct {
	Key    []byte `json:"key"`
	Before []byte `json:"before,omitempty"`
	After  []byte `json:"after,omitempty"`
}

// A Diff is the records that differ, in the order in which they were first changed.
type Diff []Delta

// Diff returns what has changed since the Recording began.
func (r *Recording) Diff() (diff Diff) {
	s := r.state
	stored := s.store.Before()
	r.eachDirty(func(key, after string) {
		before, known := r.earlier[key]
		if !known {
			var err error
			before, err = stored(key)
			s.fail(err)
		}
		if before != after {
			diff = append(diff, Delta{[]byte(key), []byte(before), []byte(after)})
		}
	})
	return diff
}

// ownPrefixes start the keys that follow from entities and collections, and so from a Diff.
var ownPrefixes = []string{entityPrefix, insidePrefix, duePrefix, parkedPrefix, guestPrefix, itemPrefix,
	collectionPrefix, dugPrefix, exitPrefix, clockKey}

// OtherKeys returns, in order, what else has been written to the store, such as accounts and bans.
func (r *Recording) OtherKeys() []string {
	keys := slices.DeleteFunc(r.state.store.Written(r.writes), func(key string) bool {
		return slices.ContainsFunc(ownPrefixes, func(prefix string) bool { return strings.HasPrefix(key, prefix) })
	})
	slices.Sort(keys)
	return slices.Compact(keys)
}

// Size returns the bytes in a Diff.
func (d Diff) Size() (size int) {
	for _, delta := range d {
		size += len(delta.Key) + len(delta.Before) + len(delta.After)
	}
	return size
}

// Growth returns how many bytes the records have gained, less those that they have lost. For an
// entity, having a record at all counts as overhead bytes. The end of a thing does not count, as
// play may have made it; nor, in a Diff that is an undo, does its return.
func (d Diff) Growth(overhead int, isUndo bool) (growth int) {
	for _, delta := range d {
		if isSpawned(delta.id()) && (isUndo && len(delta.Before) == 0 || !isUndo && len(delta.After) == 0) {
			continue
		}
		growth += len(delta.After) - len(delta.Before)
		if delta.id() != "" {
			growth += overhead * (min(len(delta.After), 1) - min(len(delta.Before), 1))
		}
	}
	return growth
}

// MadeThings returns the part of a Diff that made things.
func (d Diff) MadeThings() Diff {
	return slices.DeleteFunc(slices.Clone(d), func(delta Delta) bool { return !isSpawned(delta.id()) || len(delta.Before) > 0 })
}

// id returns the id of the entity that a Delta is of, or "" for an item.
func (d Delta) id() string {
	if id, isEntity := strings.CutPrefix(string(d.Key), entityPrefix); isEntity {
		return id
	}
	return ""
}

// Migrations returns how many migrations there have been. A Diff from before the last has
// records of an older shape.
func Migrations(s *State) uint32 { return s.counters.migrations }

// Trial is Savepoint for the middle of a handler. What is taken back is not written again at
// Commit, and the handler's tables are tied as they were.
func Trial(s *State) (rollBack func()) {
	s.fail(s.split())
	paused := s.PauseHandler()
	spare := Paused{paused.id, slices.Clone(paused.ties)}
	for i := range spare.ties {
		spare.ties[i].copies = slices.Clone(spare.ties[i].copies)
	}
	s.vm.Charge(nil, 50+20*len(spare.ties), 0)
	s.ResumeHandler(paused)

	dirty, stirred, toSavepoint := len(s.dirty), len(s.stirred), s.Savepoint()
	return func() {
		s.EndHandler()
		toSavepoint()
		for _, r := range s.dirty[dirty:] {
			r.dirty, r.changed = false, false
		}
		clear(s.dirty[dirty:])
		clear(s.stirred[stirred:])
		s.dirty, s.stirred, s.moves = s.dirty[:dirty], s.stirred[:stirred], nil
		s.ResumeHandler(spare)
	}
}
