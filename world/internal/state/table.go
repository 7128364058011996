package state

import (
	"slices"
	"sort"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox"
)

// A Table is a stored table, or a frozen one that belongs to a definition.
//
// A patch holds only what scripts changed, and reads the rest from the
// definition's table at the same place. That is how a file's later edits show
// through. A list is never patched by index: its first change copies it.
type Table struct {
	entries []entry // sorted by key
	base    *Table  // beneath a patch, found afresh on each way down; or what a frozen table inherits
	parent  *Table
	owner   *record // nil if frozen
	proxy   *lua.LUserData
	patch   bool
	edited  bool // changed, at any depth, since it was assigned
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
	}
	return t.search(key)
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

// put sets the table's own value for key. Nil removes it.
func (t *Table) put(key, value lua.LValue) {
	if t.parent == nil && t.owner != nil && t.owner.entity != nil {
		t.owner.entity.ownName = ""
	}
	switch i, found := t.search(key); {
	case found && value == nil:
		t.entries = slices.Delete(t.entries, i, i+1)
	case found:
		t.entries[i].value = value
	case value != nil:
		t.entries = slices.Insert(t.entries, i, entry{key, value})
	}
}

// lookup returns the value for key as the patch leaves it, or nil. A table of
// the definition is given an empty patch, ready for changes.
func (t *Table) lookup(key lua.LValue) lua.LValue {
	own := t.raw(key)
	child, _ := own.(*Table)
	if own == erased {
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
		child = &Table{patch: true, parent: t, owner: t.owner}
		t.put(key, child)
	}
	child.base = base
	return child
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

// Get is t[key].
func (t *Table) Get(_ *lua.LState, key lua.LValue) lua.LValue {
	key, ok := toKey(key)
	if !ok {
		return lua.LNil
	}
	t.owner.see()
	return t.owner.state.export(t.lookup(key))
}

// Len is #t.
func (t *Table) Len(*lua.LState) int {
	t.owner.see()
	return max(t.border(), t.base.border())
}

func (t *Table) border() int {
	if t == nil {
		return 0
	}
	return sort.Search(len(t.entries), func(i int) bool {
		index, ok := t.entries[i].key.(lua.LNumber)
		return !ok || index != lua.LNumber(i+1)
	})
}

// Next is next(t, key). It passes over destroyed entities, as keys or values.
func (t *Table) Next(l *lua.LState, key lua.LValue) (lua.LValue, lua.LValue) {
	s := t.owner.state
	t.owner.see()
	key, _ = toKey(key)
	for key = t.after(key); key != nil; key = t.after(key) {
		if k, v := s.export(key), s.export(t.lookup(key)); k != lua.LNil && v != lua.LNil {
			return k, v
		}
		s.vm.Charge(l, 100, 0)
	}
	return lua.LNil, lua.LNil
}

// Set is t[key] = value. It stores a copy of a table.
func (t *Table) Set(l *lua.LState, key, value lua.LValue) {
	s := t.owner.state
	t.owner.checkWritable(l)
	t.owner.see()
	k, ok := toKey(key)
	if !ok {
		l.RaiseError("cannot store under a key that is %s: keys are strings, numbers, booleans or entities", describe(key))
	}
	source := TableOf(value)
	if source != nil && source == t.lookup(k) {
		return
	}
	isIndex := classOf(k) == indexKey
	if isIndex && t.base.border() > 0 {
		t.takeOver(l)
	}
	s.vm.Charge(l, len(t.entries)/64, 0)

	c := copier{state: s, owner: t.owner}
	var stored lua.LValue
	switch {
	case value == lua.LNil && t.base.Defined(k) != nil:
		stored = erased
	case value == lua.LNil:
	case isIndex && source != nil && source.parent == t && !source.patch:
		// Sorting or shifting a list must not strand the handles to its tables.
		if stored = source; len(s.shuffled) == 0 || s.shuffled[len(s.shuffled)-1] != t {
			s.shuffled = append(s.shuffled, t)
		}
	default:
		stored = c.mustCopy(l, value, t, key)
		if plain, ok := value.(*lua.LTable); ok {
			s.watch(l, plain, t, k, stored.(*Table))
		}
	}
	if t.assign(k, stored) {
		t.owner.grow(l, c.bytes+sizeOf(k))
	}
}

// assign is put as part of the transaction. It reports whether that is a change.
func (t *Table) assign(key, value lua.LValue) bool {
	old := t.raw(key)
	if old == value {
		return false
	}
	t.owner.state.OnRollback(func() { t.put(key, old) })
	t.put(key, value)
	t.owner.markDirty()
	for outer := t; outer != nil; outer = outer.parent {
		outer.edited = true
	}
	return true
}

// replace swaps all of t's entries, as part of the transaction.
func (t *Table) replace(entries []entry, patch bool) {
	old := *t
	t.owner.state.OnRollback(func() { t.entries, t.patch, t.base = old.entries, old.patch, old.base })
	t.entries, t.patch, t.base = entries, patch, nil
	t.owner.markDirty()
}

// takeOver turns a patch into a table of its own, in place.
func (t *Table) takeOver(l *lua.LState) {
	c := copier{state: t.owner.state, owner: t.owner}
	c.mustCopy(l, t, nil, lua.LString("a list")) // raises at a function or a cycle
	t.absorb()
	t.owner.grow(l, c.bytes)
}

func (t *Table) absorb() {
	var entries []entry
	for key := t.after(nil); key != nil; key = t.after(key) {
		value := t.lookup(key)
		if child, ok := value.(*Table); ok && child.patch {
			child.absorb()
		} else if room, ok := toKey(value); ok {
			value = room
		}
		if value != nil {
			entries = append(entries, entry{key, value})
		}
	}
	t.replace(entries, false)
}

// Reset forgets what scripts stored under key, so the definition shows again.
func (t *Table) Reset(l *lua.LState, key lua.LValue) {
	t.owner.checkWritable(l)
	if k, ok := toKey(key); ok {
		t.assign(k, nil)
	}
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
