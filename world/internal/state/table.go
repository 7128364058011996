package state

import (
	"slices"
	"sort"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox"
)

// A Table is a stored table, or a frozen one that belongs to a definition.
//
// A patch holds only what scripts changed, and reads the rest from the
// definition's table at the same place. That is how a file's later edits show
// through. A blank patch changes nothing and is never stored: it is only the
// handle through which a script reads a definition's table.
//
// This file reads tables, and write.go changes them.
type Table struct {
	entries  []entry // sorted by key
	base     *Table  // beneath a patch, found afresh on each way down; or what a frozen table inherits
	parent   *Table  // that holds it, or last did
	owner    *record // nil if frozen
	proxy    *lua.LUserData
	original *lua.LTable // that a frozen table was made from, if that has a metatable

	// holders counts the parent's entries that are this table. It is 0 once the table
	// has been cut out, and above 1 only while items are being moved; see split.
	holders int16
	patch   bool
	// unstorable notes of a frozen table that it cannot be taken over, to spare trying again.
	unstorable bool
	span       int32 // the length of a list that has gaps where destroyed entities were, or else 0
	cut        cut
}

type entry struct{ key, value lua.LValue }

func (t *Table) String() string { return "stored table" }

// Type makes a Table a lua.LValue, so that it can be stored among them.
func (t *Table) Type() lua.LValueType { return lua.LTUserData }

func (t *Table) sort() {
	slices.SortFunc(t.entries, func(a, b entry) int { return compareKeys(a.key, b.key) })
}

func (t *Table) find(key lua.LValue) (int, bool) {
	switch k := key.(type) {
	case lua.LNumber:
		if i := int(k) - 1; i >= 0 && i < len(t.entries) && t.entries[i].key == key {
			return i, true
		}
	case lua.LString:
		if len(t.entries) <= 16 { // most tables; comparing for equality is cheaper
			for i := range t.entries {
				if name, ok := t.entries[i].key.(lua.LString); ok && name == k {
					return i, true
				}
			}
			return -1, false
		}
		return t.searchName(k)
	}
	return t.search(key)
}

// searchName is a quicker search, for a key that is a string.
func (t *Table) searchName(name lua.LString) (int, bool) {
	low, high := 0, len(t.entries)
	for low < high {
		middle := (low + high) / 2
		var order int
		if other, ok := t.entries[middle].key.(lua.LString); ok {
			order = strings.Compare(string(other), string(name))
		} else {
			order = classOf(t.entries[middle].key) - stringKey
		}
		switch {
		case order < 0:
			low = middle + 1
		case order > 0:
			high = middle
		default:
			return middle, true
		}
	}
	return low, false
}

// search is find that also says where a missing key belongs.
func (t *Table) search(key lua.LValue) (int, bool) {
	return slices.BinarySearchFunc(t.entries, key, func(e entry, key lua.LValue) int { return compareKeys(e.key, key) })
}

// raw returns the table's own value for key, or nil. t may be nil.
func (t *Table) raw(key lua.LValue) lua.LValue {
	if t != nil {
		if i, ok := t.find(key); ok {
			return t.entries[i].value
		}
	}
	return nil
}

// lookup returns the value for key as the patch leaves it, or nil. A table of
// the definition is given a blank patch, ready for changes.
func (t *Table) lookup(key lua.LValue) lua.LValue {
	own := t.raw(key)
	child, _ := own.(*Table)
	if r, isRef := own.(ref); isRef && r == erased {
		return nil
	}
	if own != nil && (child == nil || !child.patch) {
		return own
	}
	inherited := t.base.Defined(key)
	base, _ := inherited.(*Table)
	switch {
	case base == nil && (child == nil || child.blank()):
		return inherited
	case child == nil:
		child = &Table{patch: true, base: base, parent: t, owner: t.owner}
		t.put(key, child)
	case child.base != base:
		child.rebase(base)
	}
	return child
}

// rebase lays a patch over the definition's table as a reload has left it. A
// handle to an item of a list must not come to mean another item, so it is cut
// out unless the item at its index is the same as before.
func (t *Table) rebase(base *Table) {
	if s := t.owner.state; s.defining { // the reload may yet be refused
		old, entries := *t, slices.Clone(t.entries)
		s.OnRollback(func() {
			t.setEntries(entries)
			t.base, t.proxy = old.base, old.proxy
		})
	}
	for _, e := range slices.Clone(t.entries) {
		child, _ := e.value.(*Table)
		if child == nil || !child.blank() {
			continue
		}
		now, _ := base.Defined(e.key).(*Table)
		if now == nil || classOf(e.key) == indexKey && !alike(child.base, now, 0) {
			t.put(e.key, nil)
			child.cut.by = nobody
		}
	}
	if t.base.originalOrNil() != base.originalOrNil() {
		t.proxy = nil // it has the old metatable
	}
	t.base = base
}

// blank reports whether t is a patch that changes nothing.
func (t *Table) blank() bool {
	return t.patch && !slices.ContainsFunc(t.entries, func(e entry) bool { return !isBlank(e.value) })
}

func isBlank(value lua.LValue) bool {
	t, ok := value.(*Table)
	return ok && t.blank()
}

// after returns the first key past key, of t or its base. Nil starts.
func (t *Table) after(key lua.LValue) (next lua.LValue) {
	for _, layer := range [...]*Table{t, t.base} {
		if layer == nil {
			continue
		}
		i := 0
		if key != nil {
			var found bool
			if i, found = layer.search(key); found {
				i++
			}
		}
		if i < len(layer.entries) && (next == nil || compareKeys(layer.entries[i].key, next) < 0) {
			next = layer.entries[i].key
		}
	}
	return next
}

// each visits the stored keys and values as the patch leaves them.
func (t *Table) each(visit func(key, value lua.LValue)) {
	for key := t.after(nil); key != nil; key = t.after(key) {
		if value := t.lookup(key); value != nil {
			visit(key, value)
		}
	}
}

// keyFor returns the stored form of a script's key. For a room that has been
// renamed, that is whichever of its references the table has.
func (t *Table) keyFor(key lua.LValue) (lua.LValue, bool) {
	stored, ok := toKey(key)
	if r, isRef := stored.(ref); isRef && t.raw(r) == nil {
		for _, former := range t.owner.state.renames.formerRefs[r] {
			if t.raw(former) != nil {
				return former, ok
			}
		}
	}
	return stored, ok
}

// read returns what a script sees under a stored key.
func (t *Table) read(l *lua.LState, key lua.LValue) lua.LValue {
	s, value := t.owner.state, t.lookup(key)
	if child, ok := value.(*Table); ok && child.holders > 1 {
		s.mustSplit(l)
		value = t.lookup(key)
	}
	return s.export(value)
}

// current returns the table that a script's handle to t reads.
func (t *Table) current() *Table {
	if h := &t.owner.state.handler; len(h.ties) > 0 {
		t = h.follow(t)
	}
	t.owner.see()
	return t
}

// Get is t[key].
func (t *Table) Get(l *lua.LState, key lua.LValue) lua.LValue { return t.current().get(l, key) }

func (t *Table) get(l *lua.LState, key lua.LValue) lua.LValue {
	key, ok := t.keyFor(key)
	if !ok {
		return lua.LNil
	}
	return t.read(l, key)
}

// Len is #t. It counts the places of destroyed entities, so that what follows
// them in a list stays within reach.
func (t *Table) Len(*lua.LState) int { return t.current().length() }

func (t *Table) length() int {
	if t.span > 0 {
		return int(t.span)
	}
	n := max(t.border(), t.base.border())
	for t.patch && t.lookup(lua.LNumber(n+1)) != nil {
		n++
	}
	for t.patch && n > 0 && t.lookup(lua.LNumber(n)) == nil {
		n--
	}
	return n
}

// border counts t's own entries from index 1 to the first that is missing.
func (t *Table) border() int {
	if t == nil {
		return 0
	}
	return sort.Search(len(t.entries), func(i int) bool {
		index, ok := t.entries[i].key.(lua.LNumber)
		return !ok || index != lua.LNumber(i+1)
	})
}

// indexes counts t's own entries whose keys are indexes.
func (t *Table) indexes() int {
	return sort.Search(len(t.entries), func(i int) bool { return classOf(t.entries[i].key) != indexKey })
}

// spanOf returns what span must be for a list that was length long, now that some of
// its items have changed: its last item's index if there are gaps before that.
func (t *Table) spanOf(length int) int32 {
	for t.raw(lua.LNumber(length+1)) != nil {
		length++
	}
	count, _ := t.search(lua.LNumber(length + 1))
	if count == t.border() {
		return 0
	}
	return int32(t.entries[count-1].key.(lua.LNumber))
}

// IsGap reports whether an index that reads as nil held a destroyed entity.
func (t *Table) IsGap(index int) bool {
	t = t.current()
	r, isRef := t.raw(lua.LNumber(index)).(ref)
	return t.span > 0 && !isRef || isRef && r != erased && t.owner.state.gone(r)
}

// Next is next(t, key). It passes over destroyed entities, as keys or values.
func (t *Table) Next(l *lua.LState, key lua.LValue) (lua.LValue, lua.LValue) {
	t = t.current()
	s := t.owner.state
	key, _ = t.keyFor(key)
	for key = t.after(key); key != nil; key = t.after(key) {
		if k := s.export(key); k != lua.LNil && t.isKeyFor(k, key) {
			if v := t.read(l, key); v != lua.LNil {
				return k, v
			}
		}
		s.vm.Charge(l, 25, 0)
	}
	return lua.LNil, lua.LNil
}

// isKeyFor is false only where two rooms that are both keys have been made one.
func (t *Table) isKeyFor(key, stored lua.LValue) bool {
	if _, isRef := stored.(ref); !isRef || len(t.owner.state.renames.formerRefs) == 0 {
		return true
	}
	chosen, _ := t.keyFor(key)
	return chosen == stored
}

// Original returns the definition's table that t stands for, if that has a metatable.
func (t *Table) Original() *lua.LTable { return t.base.originalOrNil() }

func (t *Table) originalOrNil() *lua.LTable {
	if t == nil {
		return nil
	}
	return t.original
}

// Changed returns the keys under which scripts have stored something.
func (t *Table) Changed() (keys []lua.LValue) {
	for _, e := range t.entries {
		if key := t.owner.state.export(e.key); key != lua.LNil && !isBlank(e.value) {
			keys = append(keys, key)
		}
	}
	return keys
}

// TableOf returns the stored table that a Lua value stands for, or nil.
func TableOf(value lua.LValue) *Table {
	switch v := value.(type) {
	case *Table:
		return v
	case *lua.LUserData:
		t, _ := v.Value.(*Table)
		return t
	}
	return nil
}

func describe(value lua.LValue) string {
	if handle, ok := value.(*lua.LUserData); ok {
		if kind, ok := handle.Value.(*Kind); ok {
			return "the definition " + kind.ID
		}
	}
	if value == lua.LNil || value.Type() == lua.LTNumber {
		return value.String()
	}
	return "a " + sandbox.TypeName(value)
}
