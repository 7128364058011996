package state

import (
	"slices"

	lua "github.com/yuin/gopher-lua"
)

// unmerge returns the stored value now, less the change that turned before into after. If a
// later change overlaps that one, it returns instead a conflict: the keys that lead there,
// which may be none. With shared, a table that the change began is kept for the entries
// that it has gained since.
//
// The result has parts of its arguments, so it must be cloned to be stored.
func unmerge(before, after, now lua.LValue, shared bool) (value lua.LValue, conflict []lua.LValue) {
	switch {
	case same(before, after):
		return now, nil
	case same(now, after), same(now, before):
		return before, nil
	case shared && before == nil:
		before = skeleton(after)
	}
	x, y, changedByName := byName(before, after)
	_, z, keptByName := byName(after, now)
	if !changedByName || !keptByName {
		return nil, []lua.LValue{}
	}
	model := y
	if model == nil {
		model = x
	}
	merged := &Table{owner: model.owner, patch: model.patch}
	for _, key := range keysOf(x, y, z) {
		inner, conflict := unmerge(x.raw(key), y.raw(key), z.raw(key), false)
		if conflict != nil {
			return nil, append([]lua.LValue{key}, conflict...)
		}
		if inner != nil {
			merged.entries = append(merged.entries, entry{key, inner})
		}
	}
	return merged, nil
}

// skeleton returns a table of named entries with only the like tables inside it. For any
// other value it returns nil.
func skeleton(value lua.LValue) lua.LValue {
	t, ok := value.(*Table)
	if !ok || t.patch || t.indexes() > 0 {
		return nil
	}
	bare := &Table{owner: t.owner}
	for _, e := range t.entries {
		if inner := skeleton(e.value); inner != nil {
			bare.entries = append(bare.entries, entry{e.key, inner})
		}
	}
	return bare
}

// restoreField stores a value of another record, or nil, as part of the transaction.
func (r *record) restoreField(key, value lua.LValue) {
	if isBlank(value) {
		value = nil
	}
	r.swept = unswept // it may refer to what has been destroyed since
	r.fields.assign(key, r.clone(value, &r.fields))
}

// swapTimers drops some of an entity's timers, and gives it others from another record.
func (r *record) swapTimers(drop, add []timer) {
	if len(drop)+len(add) == 0 {
		return
	}
	timers := timersOnlyIn(r.entity.timers, drop)
	for _, t := range timersOnlyIn(add, timers) {
		t.args = slices.Clone(t.args)
		for i, arg := range t.args {
			t.args[i] = r.clone(arg, nil)
		}
		timers = inserted(timers, t)
		if t.due == parked {
			r.state.store.Put(parkedPrefix+r.entity.ID(), "w")
		}
	}
	r.entity.setTimers(timers)
}
