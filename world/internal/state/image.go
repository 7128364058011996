package state

import (
	"bytes"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// An image is an entity as one side of a Delta has it. It is no part of the game.
type image struct {
	*Entity
	place  string // the id of its location, or ""
	exists bool
}

func imageOf(s *State, id string, text []byte) image {
	im := image{Entity: s.newEntity(id)}
	if len(text) > 0 {
		im.place = s.CurrentID(im.decode(string(text)).id())
	}
	im.bind()
	im.exists = im.Exists() && (im.room != nil || len(text) > 0)
	return im
}

// An entityDelta is a Delta of an entity, decoded.
type entityDelta struct {
	id            string
	before, after image
}

func (d Delta) entity(s *State) entityDelta {
	return entityDelta{d.id(), imageOf(s, d.id(), d.Before), imageOf(s, d.id(), d.After)}
}

// replaced reports whether a room was destroyed, and another dug with its id.
func (d entityDelta) replaced() bool {
	return d.before.exists && d.after.exists && d.before.ref() != d.after.ref()
}

func (d entityDelta) made() bool      { return d.after.exists && !d.before.exists || d.replaced() }
func (d entityDelta) destroyed() bool { return d.before.exists && !d.after.exists || d.replaced() }

// An itemDelta is a Delta of an item of a collection, decoded.
type itemDelta struct {
	collection    *Collection
	key           lua.LValue
	before, after lua.LValue // stored values, or nil
}

func (d Delta) item(s *State) itemDelta {
	name, key, _ := strings.Cut(string(d.Key[len(itemPrefix):]), "\x00")
	value := func(text []byte) lua.LValue {
		if len(text) == 0 {
			return nil
		}
		reader := decoder{text: string(text), owner: s.scratchRecord()}
		stored := reader.value(nil)
		s.fail(reader.finish(string(d.Key)))
		return stored
	}
	return itemDelta{s.Collection(name), decodeKey(key), value(d.Before), value(d.After)}
}

// same reports whether two stored values, either of which may be nil, hold the same.
func same(a, b lua.LValue) bool {
	form := func(value lua.LValue) []byte {
		if isBlank(value) {
			value = nil
		}
		return appendValue(nil, value)
	}
	return bytes.Equal(form(a), form(b))
}

// byName returns two stored values as tables, if their entries can be compared one by one.
// Those of lists cannot, as they shift. For a patch, nil is as good as a blank one.
func byName(a, b lua.LValue) (x, y *Table, ok bool) {
	x, _ = a.(*Table)
	y, _ = b.(*Table)
	switch {
	case x == nil || y == nil:
		return x, y, a == nil && y != nil && y.patch || b == nil && x != nil && x.patch
	case x.patch || y.patch:
		return x, y, x.patch == y.patch
	}
	return x, y, x.indexes()+y.indexes() == 0
}

// keysOf returns the keys that tables have of their own, in order. A table may be nil.
func keysOf(tables ...*Table) (keys []lua.LValue) {
	for _, t := range tables {
		for i := 0; t != nil && i < len(t.entries); i++ {
			keys = append(keys, t.entries[i].key)
		}
	}
	slices.SortFunc(keys, compareKeys)
	return slices.Compact(keys)
}

// eachDifference visits the innermost places at which two stored values differ, with what
// the second has there.
func eachDifference(path []lua.LValue, before, after lua.LValue, visit func(path []lua.LValue, after lua.LValue)) {
	if same(before, after) {
		return
	}
	x, y, ok := byName(before, after)
	if !ok {
		visit(path, after)
		return
	}
	for _, key := range keysOf(x, y) {
		eachDifference(append(slices.Clip(path), key), x.raw(key), y.raw(key), visit)
	}
}

// timersOnlyIn returns the timers of a that b lacks.
func timersOnlyIn(a, b []timer) []timer {
	return slices.DeleteFunc(slices.Clone(a), func(t timer) bool { return slices.ContainsFunc(b, t.is) })
}

// is reports whether two timers are one, seen at different times. One that repeats is due anew after each beat.
func (t timer) is(other timer) bool {
	return t.method == other.method && t.every == other.every && (t.every != 0 || t.due == other.due)
}
