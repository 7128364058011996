package state

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/store"
)

// A record of format 1 is one of format 2 as well. What format 1 lacks is the
// indexes of dug rooms and of exits, and it could hold a list patched by index.

// upgrade adds what format 1 lacks, as part of the transaction.
func (s *State) upgrade() {
	blank := detached()
	for from := ""; s.err == nil; {
		records := s.scan(store.Range{Prefix: entityPrefix, From: from, Limit: 500})
		if len(records) == 0 {
			return
		}
		for _, r := range records {
			e := blank.newEntity(r.Key)
			e.decode(r.Value)
			e.eachIndexKey(s.store.Put)
		}
		s.fail(blank.err)
		from = records[len(records)-1].Key + "\x00"
	}
}

// eachIndexKey gives put the records that follow from an entity's own, but for
// those of its location and timers.
func (e *Entity) eachIndexKey(put func(key, value string)) {
	if e.room != nil {
		if e.room.dug {
			put(e.dugKey(), "d")
		}
		for _, to := range e.storedExits() {
			put(e.exitKey(to), "o")
		}
	}
	if e.fields.patchesByIndex() {
		put(patchedPrefix+e.ID(), "l")
	}
}

func (t *Table) patchesByIndex() bool {
	return slices.ContainsFunc(t.entries, func(e entry) bool {
		child, ok := e.value.(*Table)
		return ok && child.patch && (child.indexes() > 0 || child.patchesByIndex())
	})
}

// TakeOverLists stores whole some of the lists that were patched by index, as part
// of the transaction, and reports whether there were any. The definitions must be
// those that the patches were made over.
func (s *State) TakeOverLists() bool {
	marks := s.scan(store.Range{Prefix: patchedPrefix, Limit: 500})
	for _, mark := range marks {
		if e := s.load(mark.Key); e != nil && s.err == nil {
			rollBack := s.Savepoint()
			e.Fields().takeOverPatches()
			if len(e.encode(nil)) > e.ceiling() { // it stays a patch, and can still be read
				rollBack()
			}
		}
		s.store.Delete(patchedPrefix + mark.Key)
	}
	return len(marks) > 0
}

func (t *Table) takeOverPatches() {
	var keys []lua.LValue
	for _, e := range t.entries {
		keys = append(keys, e.key)
	}
	for _, key := range keys {
		if child, ok := t.lookup(key).(*Table); ok && child.patch && !child.blank() {
			var first lua.LValue
			if child.border() > 0 {
				first = child.entries[0].key
			}
			_ = child.takeOverList(first) // one that cannot be stored stays a patch
			child.takeOverPatches()
		}
	}
}
