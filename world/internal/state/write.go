package state

import (
	"slices"

	lua "github.com/yuin/gopher-lua"
)

// Set is t[key] = value. It stores a copy of a table, tied to it; see handler.
func (t *Table) Set(l *lua.LState, key, value lua.LValue) {
	h := &t.owner.state.handler
	t.owner.checkWritable(l)
	if cut := t.cutOut(); cut != nil && h.missed(cut.cut) {
		raiseLost(l)
	}
	t.unshare(l)
	if len(h.ties) == 0 {
		t.write(l, key, value, false)
	} else {
		h.set(l, t, key, value)
	}
}

// write changes t alone. forwarded says that the script made the change to a
// table that t is a copy of.
func (t *Table) write(l *lua.LState, key, value lua.LValue, forwarded bool) {
	s := t.owner.state
	t.owner.see()
	if t.overwrite(l, key, value) {
		return
	}
	k, ok := t.keyFor(key)
	if !ok {
		l.RaiseError("cannot store under a key that is %s: keys are strings, numbers, booleans or entities", describe(key))
	}
	moved := s.handler.childFor(t, k, value, forwarded)
	if moved != nil && moved == t.lookup(k) {
		return
	}
	if t.patch && t.parent != nil {
		t.makeOwn(l, k)
	}
	if at, found := t.search(k); found == (value == lua.LNil) { // the entries after it will shift
		s.vm.Charge(l, (len(t.entries)-at)/64, 0)
	}

	c := copier{state: s, owner: t.owner, forwarded: forwarded}
	var stored lua.LValue
	switch {
	case value == lua.LNil && t.hides(k):
		stored = erased
	case value == lua.LNil:
	case moved != nil && !moved.patch && moved.holders < maxHolders && (moved.holders == 0 || classOf(k) == indexKey):
		// Sorting or shifting a list must not strand the handles to its tables.
		stored, s.moves = moved, append(s.moves, move{t, k, moved})
		s.vm.Charge(l, 0, 32)
	default:
		if forwarded {
			c.path = s.handler.sourcesAround(t)
		}
		c.replacing, _ = t.raw(k).(*Table)
		stored = c.mustCopy(l, value, t, key)
	}
	if t.assign(k, stored) {
		t.owner.grow(l, c.bytes+sizeOf(k))
	}
}

// overwrite is write for the commonest change: a number, string or boolean in place of
// another that t has under the same name or index. It reports whether the change was such.
func (t *Table) overwrite(l *lua.LState, key, value lua.LValue) bool {
	if !isScalar(key) || !isScalar(value) || isNaN(key) || t.patch && t.parent != nil || sizeOf(value) > t.owner.state.limits.RecordBytes {
		return false
	}
	i, found := t.find(key)
	if !found || !isScalar(t.entries[i].value) {
		return false
	}
	if old := t.entries[i].value; old != value {
		if !t.willRestore(key) {
			t.noteAssignment(key, old)
		}
		t.putAt(i, found, key, value)
		t.owner.markDirty()
		t.owner.grow(l, sizeOf(value)+sizeOf(key))
	}
	return true
}

func isScalar(value lua.LValue) bool {
	switch value.(type) {
	case lua.LNumber, lua.LString, lua.LBool:
		return true
	}
	return false
}

// hides reports whether t must hide a default, for key to be nil. An object's own
// default must be hidden, but its class's shows through, as in Lua.
func (t *Table) hides(key lua.LValue) bool {
	if t.Original() != nil {
		return t.base.raw(key) != nil
	}
	return t.base.Defined(key) != nil
}

// Reset forgets what scripts stored under key, so the definition shows again.
func (t *Table) Reset(l *lua.LState, key lua.LValue) {
	t.owner.checkWritable(l)
	if k, ok := t.keyFor(key); ok && !isBlank(t.raw(k)) {
		t.assign(k, nil)
	}
}

// put sets the table's own value for key. Nil removes it.
func (t *Table) put(key, value lua.LValue) {
	i, found := t.find(key)
	t.putAt(i, found, key, value)
}

// putAt is put, given what find has said of key.
func (t *Table) putAt(i int, found bool, key, value lua.LValue) {
	if t.parent == nil && t.owner != nil && t.owner.entity != nil {
		t.owner.entity.ownName = ""
	}
	if found {
		t.hold(t.entries[i].value, -1)
	}
	t.hold(value, +1)
	switch {
	case found && value == nil:
		t.entries = slices.Delete(t.entries, i, i+1)
	case found:
		t.entries[i].value = value
	case value != nil:
		i, _ = t.search(key)
		t.entries = slices.Insert(t.entries, i, entry{key, value})
	}
}

// hold counts a value into t or out of it, if the value is a stored table.
func (t *Table) hold(value lua.LValue, change int16) {
	if child, ok := value.(*Table); ok && t.owner != nil {
		child.holders += change
		if child.holders == 0 {
			child.cut = t.owner.state.handler.now()
		}
	}
}

// assign is put as part of the transaction. It reports whether that is a change.
func (t *Table) assign(key, value lua.LValue) bool {
	old := t.raw(key)
	if old == value {
		return false
	}
	s := t.owner.state
	t.noteAssignment(key, old)
	t.put(key, value)
	if span := t.span; span > 0 {
		s.OnRollback(func() { t.span = span })
		t.span = t.spanOf(int(span))
	}
	t.owner.markDirty()
	return true
}

// replace swaps all of t's entries, as part of the transaction. If its list has gaps,
// length is how long that was.
func (t *Table) replace(entries []entry, patch bool, length int) {
	old := *t
	t.owner.state.OnRollback(func() {
		t.setEntries(old.entries)
		t.patch, t.span, t.base = old.patch, old.span, old.base
	})
	t.setEntries(entries)
	t.patch = patch
	if !patch {
		t.base, t.span = nil, t.spanOf(length)
	}
	t.owner.markDirty()
}

func (t *Table) setEntries(entries []entry) {
	for _, e := range entries {
		t.hold(e.value, +1)
	}
	for _, e := range t.entries {
		t.hold(e.value, -1)
	}
	t.entries = entries
}

// cutOut returns t, or the table round it, that has been taken out of its parent.
// It returns nil if none has.
func (t *Table) cutOut() *Table {
	for ; t.parent != nil; t = t.parent {
		if t.holders == 0 {
			return t
		}
	}
	return nil
}

// isStored reports whether t is part of its record, so that a change to it is kept.
func (t *Table) isStored() bool {
	if t.cutOut() != nil || !t.owner.exists() {
		return false
	}
	for t.parent != nil {
		t = t.parent
	}
	return t == &t.owner.fields || t.owner.entity != nil && t.owner.entity.hasTimerWith(t)
}

// unshare sees that t has one place, before it is changed.
func (t *Table) unshare(l *lua.LState) {
	for ; t != nil; t = t.parent {
		if t.holders > 1 {
			t.owner.state.mustSplit(l)
		}
	}
}

// makeOwn readies a patch for a change under key, by taking over any list that it is part of.
func (t *Table) makeOwn(l *lua.LState, key lua.LValue) {
	t.refresh()
	if cut := t.cutOut(); cut != nil && cut.cut.by == nobody {
		raiseLost(l)
	}
	err := t.takeOverList(key)
	if err != nil && classOf(key) == indexKey && t.Original() == nil {
		l.RaiseError("cannot store 'a list': %v", err)
	}
}

// refresh finds the bases of a patch again, as a reload may have come since a
// script got its handle.
func (t *Table) refresh() {
	if t.parent == nil {
		if e := t.owner.entity; e != nil {
			e.Fields()
		}
		return
	}
	t.parent.refresh()
	if i := slices.IndexFunc(t.parent.entries, func(e entry) bool { return e.value == lua.LValue(t) }); i >= 0 {
		t.parent.lookup(t.parent.entries[i].key)
	}
}

// takeOverList makes the outermost definition's list at or round t a table of its
// own, since a patch by index would go wrong when the file's list changes. A list
// that cannot be stored, as one that holds a function, stays a patch; if that is t,
// the error says why. key is the key that is about to be set in t, or nil.
func (t *Table) takeOverList(key lua.LValue) error {
	if t.parent == nil {
		return nil
	}
	_ = t.parent.takeOverList(nil) // if that fails, an inner list may yet be taken over
	startsList := key == lua.LNumber(1) && (t.base == nil || len(t.base.entries) == 0)
	if !t.patch || t.base.border() == 0 && !startsList {
		return nil
	}
	if t.base != nil && t.base.unstorable && (key == nil || classOf(key) != indexKey || t.Original() != nil) {
		return nil // nobody is to be told why
	}
	c := copier{state: t.owner.state, owner: t.owner, untied: true}
	_, err := c.copy(t, t.parent)
	c.charge(err)
	if err == nil {
		t.absorb()
		t.owner.size += int32(c.bytes)
	} else if t.base != nil && t.blank() {
		t.base.unstorable = true
	}
	return err
}

// absorb turns a patch into a table of its own, in place, so handles stay good.
func (t *Table) absorb() {
	var entries []entry
	t.each(func(key, value lua.LValue) {
		if child, ok := value.(*Table); ok && child.patch {
			child.absorb()
		} else if room, ok := toKey(value); ok {
			value = room
		}
		entries = append(entries, entry{key, value})
	})
	t.replace(entries, false, 0)
}

// maxHolders keeps Table.holders from overflowing.
const maxHolders = 1000

// maxSplitBytes bounds the copying in one split, which Commit does outside any budget.
const maxSplitBytes = 64 << 20

// A move is a table put at another index of its own list. In a swap or a shift
// its old place is soon overwritten, so it need not be copied.
type move struct {
	parent *Table
	key    lua.LValue
	table  *Table
}

// split ends the moves. A table that is still in its old place too is copied to
// the new one. This happens before anything could tell that the two were one.
func (s *State) split() error {
	if len(s.moves) == 0 {
		return nil
	}
	for total := 0; len(s.moves) > 0; s.moves = s.moves[1:] {
		m := s.moves[0]
		if m.table.holders < 2 || m.parent.raw(m.key) != lua.LValue(m.table) {
			continue
		}
		c := copier{state: s, owner: m.parent.owner, forwarded: true}
		stored, err := c.copy(s.handler.sourceAt(m), m.parent)
		c.charge(err)
		if total += c.bytes; err == nil && total > maxSplitBytes {
			err = c.owner.tooLarge()
		}
		if err != nil {
			return err
		}
		m.parent.assign(m.key, stored)
		c.owner.size += int32(c.bytes)
	}
	s.moves = nil
	return nil
}

func (s *State) mustSplit(l *lua.LState) {
	if err := s.split(); err != nil {
		s.vm.Exceed(l, "%v", err)
	}
}
