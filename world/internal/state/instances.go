package state

import (
	"slices"
	"strconv"
	"strings"

	"github.com/mudd/mudd/world/internal/store"
)

// Instances returns the ids of the entities that have the definition id or inherit
// from it, in order: up to limit of those that come after the id after.
//
// Things need no index, as the keys of one kind stand together in the store. Rooms
// come from the definitions, and from the index of dug rooms.
func (s *State) Instances(id, after string, limit int) []string {
	s.vm.Charge(nil, 100+len(s.dirty), 0)
	def := s.Definition(id)
	var found []string
	if def == nil || def.Room {
		found = s.roomsOf(id, after, limit)
	}
	if def == nil || !def.Room {
		found = append(found, s.thingsOf(id, after, limit)...)
	}
	slices.Sort(found)
	found = slices.Compact(found)
	return found[:min(limit, len(found))]
}

// heirsOf lists in order, for a room, the defined rooms that are one of id. For a
// thing it lists how the ids of such things can start.
func (s *State) heirsOf(id string) []string {
	def := s.Definition(id)
	if heirs, known := s.heirs[id]; known {
		return heirs
	}
	var heirs []string
	add := func(heir string) {
		if def == nil || !def.Room {
			heirs = append(heirs, heir+"#")
		} else if k := s.kinds[heir]; k != nil && k.isRoom() && s.Inherits(heir, id) {
			heirs = append(heirs, heir)
		}
	}
	add(id)
	if def != nil { // else nothing inherits from it, and a script must not fill the cache with guesses
		for heir, other := range s.definitions {
			if other.Room == def.Room && s.Inherits(heir, id) {
				add(heir)
			}
		}
	}
	for former := range s.renames.involved {
		leadsHere := func(step rename) bool { return s.Inherits(s.renames.kindNow(former, step.Serial), id) }
		if slices.ContainsFunc(s.renames.all, func(step rename) bool { return step.Old == former && leadsHere(step) }) {
			add(former)
		}
	}
	slices.Sort(heirs)
	heirs = slices.Compact(heirs)
	if def != nil {
		if s.heirs == nil {
			s.heirs = map[string][]string{}
		}
		s.heirs[id] = heirs
	}
	return heirs
}

func (s *State) thingsOf(id, after string, limit int) (found []string) {
	// Commit has not yet told the store of what this transaction made or destroyed.
	for _, r := range s.dirty {
		if e := r.entity; e != nil && e.room == nil && e.destroyed {
			s.store.Delete(r.key)
		} else if e != nil && e.room == nil && r.stored == 0 {
			s.store.Put(r.key, "?")
		}
	}
	prefixes := s.heirsOf(id)
	kind, _, _ := strings.Cut(after, "#")
	first, _ := slices.BinarySearch(prefixes, min(kind+"#", after))
	for _, prefix := range prefixes[first:] {
		from := ""
		if serial, ok := strings.CutPrefix(after, prefix); ok {
			from = serial + "\x00"
		}
		s.eachKey(entityPrefix+prefix, from, func(serial string) bool {
			if s.Inherits(s.kindOf(prefix+serial), id) {
				found = append(found, prefix+serial)
			}
			return len(found) < limit
		})
		if len(found) == limit {
			break
		}
	}
	return found
}

// kindOf returns the id of the definition that the thing called id has.
func (s *State) kindOf(id string) string {
	kind, serial, _ := strings.Cut(id, "#")
	if !s.renames.involved[kind] {
		return kind
	}
	n, _ := strconv.ParseUint(serial, 10, 64)
	return s.renames.kindNow(kind, n)
}

func (s *State) roomsOf(id, after string, limit int) (found []string) {
	if s.Definition(id) != nil {
		defined := s.heirsOf(id)
		first, _ := slices.BinarySearch(defined, after+"\x00")
		found = slices.Clone(defined[first:min(first+limit, len(defined))])
	}
	for _, template := range s.templates() {
		if id != BaseRoom && !s.renames.involved[template] && !s.Inherits(template, id) {
			continue
		}
		count := 0
		s.eachKey(dugPrefix+template+"\x00", after+"\x00", func(room string) bool {
			s.vm.Charge(nil, 100, 300)
			if e := s.room(room); id == BaseRoom || s.Inherits(e.kind.ID, id) {
				found, count = append(found, room), count+1
			}
			return count < limit
		})
	}
	return found
}

// templates returns the templates that rooms have been dug from, with "" for none.
func (s *State) templates() (templates []string) {
	for from := ""; ; {
		s.vm.Charge(nil, 50, 0)
		next := s.scan(store.Range{Prefix: dugPrefix, From: from, Limit: 1, KeysOnly: true})
		if len(next) == 0 {
			return templates
		}
		template, _, _ := strings.Cut(next[0].Key, "\x00")
		templates, from = append(templates, template), template+"\x01"
	}
}

// eachKey visits what follows prefix in the keys that have it, from from on, until
// visit returns false.
func (s *State) eachKey(prefix, from string, visit func(rest string) bool) {
	for {
		keys := s.scan(store.Range{Prefix: prefix, From: from, Limit: 4 * pageChunk, KeysOnly: true})
		s.vm.Charge(nil, 50+10*len(keys), 0)
		for _, r := range keys {
			if !visit(r.Key) {
				return
			}
		}
		if len(keys) < 4*pageChunk {
			return
		}
		from = keys[len(keys)-1].Key + "\x00"
	}
}

// NewMigration returns the number of a migration that no entity has had yet. What
// is made from now on counts as having had it.
func (s *State) NewMigration() uint32 {
	s.counters.migrations++
	return s.counters.migrations
}

// Migrated returns the number of the last migration that e has had.
func (e *Entity) Migrated() uint32 { return e.migrated }

// SetMigrated sets what Migrated returns, as part of the transaction.
func (e *Entity) SetMigrated(number uint32) {
	old := e.migrated
	e.state.OnRollback(func() { e.migrated = old })
	e.migrated = number
	e.markDirty()
}
