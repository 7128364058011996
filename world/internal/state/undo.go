package state

import lua "github.com/yuin/gopher-lua"

// An undoStep takes back one change: by running a function, or by putting back a
// table's old value. Assignments are so common that they get by without a closure.
type undoStep struct {
	run      func()
	table    *Table
	key, old lua.LValue
}

func (u undoStep) undo() {
	if u.run != nil {
		u.run()
	} else {
		u.table.put(u.key, u.old)
	}
}

// noteAssignment arranges for t[key] to be old again after a rollback.
func (t *Table) noteAssignment(key, old lua.LValue) {
	s := t.owner.state
	t.owner.lastUndo = int32(len(s.undo))
	s.undo = append(s.undo, undoStep{table: t, key: key, old: old})
}

// willRestore reports whether any rollback is already sure to put back an earlier t[key].
// It knows only of the record's last assignment, which is enough for a counter in a loop.
func (t *Table) willRestore(key lua.LValue) bool {
	s, last := t.owner.state, int(t.owner.lastUndo)
	return last >= s.saved && last < len(s.undo) && s.undo[last].table == t && s.undo[last].key == key
}
