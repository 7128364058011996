package state

import (
	"cmp"
	"maps"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox"
)

// A handler is the script that is running, from its start to its end, however
// many questions it waits for. Storing a table stores a copy, but a script goes on
// using the table that it has. So until the handler ends, the two are tied:
//
//   - A change to a plain table is made to each of its copies too. So is a change
//     to a stored table that has since been cut out of its own place.
//   - While such a table has just one copy, it also reads as that copy does. A
//     table that was made as the files loaded is the exception: it is a constant.
//
// To keep the second rule, a change to a copy is shown in the plain table. What is
// shown is hidden again before another script can run, and before the table is
// copied again, so that nothing done to one copy ever reaches another.
type handler struct {
	state   *State
	id      uint32              // the clock when it started
	clock   uint32              // counts each start and each return from a wait
	ties    map[lua.LValue]*tie // by source
	origins map[*Table]*tie     // by copy
}

type tie struct {
	source lua.LValue // a *lua.LTable or a *Table
	copies []*Table
	shown  map[lua.LValue]lua.LValue // what the source really has, where a change is shown in it
	lost   bool                      // another handler took its last copy away
}

// A cut says which handler took a table out of its parent, and when.
type cut struct{ by, at uint32 }

// nobody stands for a reload, in place of a handler.
const nobody = 0

func (h *handler) now() cut { return cut{h.id, h.clock} }

// missed reports whether a cut was made while the handler was waiting.
func (h *handler) missed(c cut) bool { return c.by != h.id && int32(c.at-h.id) > 0 }

func raiseLost(l *lua.LState) {
	l.RaiseError("this table is no longer stored, so the change would be lost: " +
		"it was replaced or removed while the handler waited; read the field again after the question")
}

// tie notes that duplicate has been made of source.
func (h *handler) tie(source lua.LValue, duplicate *Table) {
	t := h.ties[source]
	if t == nil {
		t = &tie{source: source}
		h.add(t)
	}
	t.copies, t.lost = append(t.copies, duplicate), false
	h.origins[duplicate] = t
}

func (h *handler) add(t *tie) {
	if h.ties == nil {
		h.ties, h.origins = map[lua.LValue]*tie{}, map[*Table]*tie{}
	}
	h.ties[t.source] = t
	for _, c := range t.copies {
		h.origins[c] = t
	}
	h.state.vm.Watch(h)
}

// descendants returns the copies of a source, and the copies of any that are cut out.
func (h *handler) descendants(t *tie) []*Table {
	all := slices.Clip(t.copies)
	var seen map[*Table]bool // after a wait, a tie lists its copies' copies too
	for i := 0; i < len(all); i++ {
		next := h.ties[all[i]]
		if next == nil || all[i].isStored() {
			continue
		}
		if seen == nil {
			seen = map[*Table]bool{}
			for _, c := range all {
				seen[c] = true
			}
		}
		for _, c := range next.copies {
			if !seen[c] {
				all, seen[c] = append(all, c), true
			}
		}
	}
	h.state.vm.Charge(nil, len(all), 0)
	return all
}

// only returns the one table that a source has become: its one stored descendant, or
// else the last that was cut out. It returns nil if several are stored.
func (h *handler) only(t *tie) *Table {
	if len(t.copies) > 1 && t.copies[0].isStored() && t.copies[1].isStored() {
		return nil // the usual case of several, in constant time
	}
	var stored, last *Table
	for _, c := range h.descendants(t) {
		switch {
		case c.isStored() && stored != nil:
			return nil
		case c.isStored():
			stored = c
		case c.owner.exists():
			last = c
		}
	}
	return cmp.Or(stored, last)
}

// follow returns the table that t has become, if it has moved, or else t.
func (h *handler) follow(t *Table) *Table {
	if tie := h.ties[t]; tie != nil && !t.isStored() {
		if only := h.only(tie); only != nil {
			return only
		}
	}
	return t
}

// mirrored returns the plain table that must read as t does, and its tie, or nil.
func (h *handler) mirrored(t *Table) (*lua.LTable, *tie) {
	tie := h.origins[t]
	for tie != nil {
		earlier, ok := tie.source.(*Table)
		if !ok {
			break
		}
		h.state.vm.Charge(nil, 1, 0)
		tie = h.origins[earlier]
	}
	if tie == nil || sandbox.IsConstant(tie.source.(*lua.LTable)) || h.only(tie) != t {
		return nil, nil
	}
	return tie.source.(*lua.LTable), tie
}

// set is a script's change to a stored table.
func (h *handler) set(l *lua.LState, t *Table, key, value lua.LValue) {
	if t.isStored() {
		h.untie(t)
	} else if tie := h.ties[t]; tie != nil {
		h.forward(l, tie, key, value)
	}
	t.write(l, key, value, h.follow(t) != t)
	h.show(l, h.follow(t), key)
}

// untie is for a table that is changing in its own place. After "e.backup = e.bag;
// e.bag.n = 1" the two are different tables, and taking one out must not make its handle
// follow the other. So the ties between stored tables end, for it and those round it.
func (h *handler) untie(t *Table) {
	for ; t != nil; t = t.parent {
		if tie := h.ties[t]; tie != nil {
			for _, c := range tie.copies {
				delete(h.origins, c)
			}
			tie.copies = nil
		}
		if tie := h.origins[t]; tie != nil && TableOf(tie.source) != nil && TableOf(tie.source).isStored() {
			h.state.vm.Charge(nil, len(tie.copies)/16, 0)
			tie.copies = slices.DeleteFunc(tie.copies, func(c *Table) bool { return c == t })
			delete(h.origins, t)
		}
	}
}

// Watches makes a handler a sandbox.Watcher.
func (h *handler) Watches(plain *lua.LTable) bool { return h.ties[plain] != nil }

// Changing passes a script's change to a plain table on to its copies.
func (h *handler) Changing(l *lua.LState, plain *lua.LTable, key, value lua.LValue) {
	tie := h.ties[plain]
	h.forward(l, tie, key, value)
	// The script has built on what it saw under this key, or in the whole list.
	delete(tie.shown, key)
	if stored, ok := toKey(key); ok && classOf(stored) == indexKey {
		maps.DeleteFunc(tie.shown, func(shown, _ lua.LValue) bool { return shown.Type() == lua.LTNumber })
	}
}

func (h *handler) forward(l *lua.LState, tie *tie, key, value lua.LValue) {
	if tie.lost {
		raiseLost(l)
	}
	h.forget(tie)
	for _, c := range tie.copies {
		c.unshare(l)
	}
	copies := h.descendants(tie)
	for _, c := range copies {
		if c.isStored() && overwrites(l, tie.source, c, key) {
			l.RaiseError("cannot change '%.40s': this table was stored in %s, and has since been changed both through the field "+
				"and through its old name; use the field", key.String(), c.owner)
		}
	}
	for _, c := range copies {
		if c.owner.exists() {
			h.state.vm.Charge(l, 2, 0)
			if c.isStored() {
				h.untie(c)
			}
			c.write(l, key, value, true)
		}
	}
}

// forget drops the copies, but for the newest, that no script could reach or put back.
// Without it, "t.n = i; e.f = t" in a loop would write to every copy that it had replaced.
func (h *handler) forget(t *tie) {
	if len(t.copies) < 2 {
		return
	}
	newest := t.copies[len(t.copies)-1]
	t.copies = slices.DeleteFunc(t.copies, func(c *Table) bool {
		root := c.cutOut()
		unreachable := c != newest && root != nil
		for inner := c; unreachable && inner != root.parent; inner = inner.parent {
			unreachable = inner.proxy == nil && h.ties[inner] == nil
		}
		if unreachable {
			delete(h.origins, c)
		}
		return unreachable
	})
}

// overwrites reports whether a script that sets source[key] has not seen what that
// would replace in a copy, or would leave a gap in the copy's list.
func overwrites(l *lua.LState, source lua.LValue, duplicate *Table, key lua.LValue) bool {
	seen := func(key lua.LValue) lua.LValue {
		if plain, ok := source.(*lua.LTable); ok {
			return alive(plain.RawGet(key))
		}
		return source.(*Table).Get(l, key)
	}
	stored, ok := duplicate.keyFor(key)
	if !ok {
		return false
	}
	if classOf(stored) == indexKey {
		before := stored.(lua.LNumber) - 1
		if before > 0 && seen(before) != lua.LNil && duplicate.lookup(before) == nil {
			return true
		}
	}
	a, b := seen(key), duplicate.lookup(stored)
	if _, isTable := b.(*Table); isTable {
		return a.Type() != lua.LTTable && TableOf(a) == nil
	}
	return !sameValue(a, duplicate.owner.state.export(b))
}

// alive returns nil for an entity that scripts cannot find, and else the value.
func alive(value lua.LValue) lua.LValue {
	if e := EntityOf(value); e != nil && !e.Exists() {
		return lua.LNil
	} else if e != nil {
		return e.Handle()
	}
	return value
}

func sameValue(a, b lua.LValue) bool { return a == b || isNaN(a) && isNaN(b) }

// show makes the plain table that mirrors t, if any, read as t does under key.
func (h *handler) show(l *lua.LState, t *Table, key lua.LValue) {
	plain, tie := h.mirrored(t)
	if plain == nil {
		return
	}
	old := plain.RawGet(key)
	stored, _ := t.keyFor(key)
	var value lua.LValue
	if child, ok := t.lookup(stored).(*Table); ok {
		if inner, _ := h.mirrored(child); inner != nil {
			value = inner
		} else if origin := h.origins[child]; origin != nil && origin.source == sourceOf(old) {
			value = old
		}
	}
	if value == nil {
		value = t.read(l, stored)
	}
	if sameValue(alive(old), value) {
		return
	}
	if tie.shown == nil {
		tie.shown = map[lua.LValue]lua.LValue{}
	}
	if tie.shown[key] == nil {
		tie.shown[key] = old
	}
	h.state.vm.RawSet(plain, key, value)
}

// sourceOf returns a script's table as the key of its tie.
func sourceOf(value lua.LValue) lua.LValue {
	if t := TableOf(value); t != nil {
		return t
	}
	return value
}

func (h *handler) hide(t *tie) {
	for key, value := range t.shown {
		h.state.vm.RawSet(t.source.(*lua.LTable), key, value)
	}
	t.shown = nil
}

// beforeCopy readies a plain table to be stored again: after "a.f = t; a.f.n = 1", the
// copy for "b.f = t" must not have n. It is to take the place of replacing, which may be nil.
func (h *handler) beforeCopy(plain *lua.LTable, replacing *Table) {
	t := h.ties[plain]
	if t == nil || len(t.shown) == 0 {
		return
	}
	for _, c := range t.copies {
		moving := c.cutOut() != nil
		for outer := c; outer != nil; outer = outer.parent {
			moving = moving || outer == replacing
		}
		if !moving {
			h.hide(t)
			return
		}
	}
	t.shown = nil // it is not given to a second place but moved, changes and all
}

// childFor returns the table of parent's own that a value stands for, or nil. With one,
// "l[1] = l[2]" is a move, and a second "e.f = t" changes nothing.
func (h *handler) childFor(parent *Table, key, value lua.LValue, forwarded bool) *Table {
	if t := TableOf(value); t != nil {
		if t.parent != parent {
			t = h.follow(t)
		}
		if t.parent == parent {
			return t
		}
		return nil
	}
	plain, ok := value.(*lua.LTable)
	if !ok || h.ties[plain] == nil {
		return nil
	}
	copies := h.ties[plain].copies
	if forwarded && len(copies) == 1 && copies[0].parent == parent {
		return copies[0]
	}
	if present, ok := parent.raw(key).(*Table); ok {
		if mirror, _ := h.mirrored(present); mirror == plain {
			return present
		}
	}
	return nil
}

// sourceAt returns what a moved table is to be copied from, if it must be: the
// plain table that the script has in both places, as after "e.l = l; l[2] = l[1]", or else
// the table itself.
func (h *handler) sourceAt(m move) lua.LValue {
	outer, inner := h.origins[m.parent], h.origins[m.table]
	if outer != nil && inner != nil {
		if plain, ok := outer.source.(*lua.LTable); ok && plain.RawGet(h.state.export(m.key)) == inner.source {
			return inner.source
		}
	}
	return m.table
}

// sourcesAround returns the sources of t and of the tables round it.
func (h *handler) sourcesAround(t *Table) (sources []lua.LValue) {
	for ; t != nil; t = t.parent {
		if tie := h.origins[t]; tie != nil {
			sources = append(sources, tie.source)
		}
	}
	return sources
}
