package state

import (
	"time"

	lua "github.com/yuin/gopher-lua"
)

// A ChangeKind says what a Change did. Scripts see these words.
type ChangeKind string

// The kinds of change.
const (
	Made          ChangeKind = "spawn" // or dug
	Destroyed     ChangeKind = "destroy"
	Moved         ChangeKind = "move"
	FieldChanged  ChangeKind = "field"
	TimerSet      ChangeKind = "timer"
	TimerCanceled ChangeKind = "cancel"
	ItemChanged   ChangeKind = "store"
)

// A Change is one thing that a Diff did.
type Change struct {
	Kind       ChangeKind
	ID         string // of the entity; or the name of the collection
	Definition string // the id of the entity's
	From, To   string // the ids of its locations before and after, or ""

	// For a field or an item, Path is the keys that lead to it. Old and New are what a script
	// would read there, as plain values. An entity that no longer exists is its id.
	Path     []lua.LValue
	Old, New lua.LValue
	Stored   bool // New is not the definition's, showing through

	Method       string // of a timer
	Delay, Every time.Duration
}

// Changes describes a Diff.
func (d Diff) Changes(s *State) []Change {
	w := describer{state: s, frozen: map[*Table]*lua.LTable{}}
	for _, delta := range d {
		s.vm.Charge(nil, 100+(len(delta.Before)+len(delta.After))/4, 0)
		if delta.id() != "" {
			w.entity(delta.entity(s))
		} else {
			item := delta.item(s)
			w.values(Change{Kind: ItemChanged, ID: item.collection.name}, []lua.LValue{item.key}, item.before, item.after)
		}
	}
	return w.changes
}

type describer struct {
	state   *State
	frozen  map[*Table]*lua.LTable // what definitions' tables have become; they may be cyclic
	changes []Change
}

func (w *describer) entity(d entityDelta) {
	before, after := d.before, d.after
	if d.destroyed() {
		w.changes = append(w.changes, Change{Kind: Destroyed, ID: d.id, Definition: before.kind.ID, From: before.place})
		before.place = ""
	}
	if !after.exists {
		return
	}
	about := func(kind ChangeKind) Change {
		return Change{Kind: kind, ID: d.id, Definition: after.kind.ID, From: before.place, To: after.place}
	}
	if d.made() {
		w.changes = append(w.changes, about(Made))
		before.Entity = w.state.newEntity(d.id)
		before.kind = after.kind
	} else if before.place != after.place {
		w.changes = append(w.changes, about(Moved))
	}
	w.values(about(FieldChanged), nil, before.Fields(), after.Fields())
	w.timers(about(TimerCanceled), timersOnlyIn(before.timers, after.timers))
	w.timers(about(TimerSet), timersOnlyIn(after.timers, before.timers))
}

func (w *describer) timers(c Change, timers []timer) {
	for _, t := range timers {
		c.Method, c.Delay, c.Every = t.method, time.Duration(max(t.delay, t.every)), time.Duration(t.every)
		w.changes = append(w.changes, c)
	}
}

// values adds a copy of c for each difference between two stored values, which are at start.
func (w *describer) values(c Change, start []lua.LValue, before, after lua.LValue) {
	eachDifference(nil, before, after, func(path []lua.LValue, own lua.LValue) {
		c.Path = append([]lua.LValue{}, start...)
		for _, key := range path {
			c.Path = append(c.Path, w.plain(key))
		}
		c.Old, c.New, c.Stored = w.plain(valueAt(before, path)), w.plain(valueAt(after, path)), own != nil && !isBlank(own)
		w.changes = append(w.changes, c)
	})
}

func valueAt(value lua.LValue, path []lua.LValue) lua.LValue {
	for _, key := range path {
		t, ok := value.(*Table)
		if !ok {
			return nil
		}
		value = t.lookup(key)
	}
	return value
}

// plain returns a stored value, or nil, as one that is tied to nothing.
func (w *describer) plain(value lua.LValue) lua.LValue {
	switch v := value.(type) {
	case *Table:
		return w.plainTable(v)
	case ref:
		if handle := w.state.export(v); handle != lua.LNil {
			return handle
		}
		return lua.LString(v.id())
	}
	return w.state.export(value)
}

func (w *describer) plainTable(t *Table) *lua.LTable {
	if t.base != nil && t.blank() {
		t = t.base
	}
	if known := w.frozen[t]; known != nil {
		return known
	}
	vm := w.state.vm
	vm.Charge(nil, 10, 100)
	table, each := vm.State().CreateTable(0, 0), t.each
	if t.owner == nil {
		w.frozen[t], each = table, t.Each
	}
	each(func(key, value lua.LValue) { vm.RawSet(table, w.plain(key), w.plain(value)) })
	return table
}
