package sandbox

import (
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox/peek"
)

// This file is how scripts change and walk plain tables. It keeps the layout
// that gopher-lua's own methods expect, but charges for growth, starts tables
// small, and lets go of deleted keys.
//
// There is one exception. A table whose first key is set here has no index of its
// keys' places (K2i) until one is needed, which for most is never. So the host must
// change and walk such a table with VM.RawSet and VM.Each, not LTable's methods.

// listLimit is the first whole-number key kept in a table's map. gopher-lua
// fills the gap below any smaller key, so this bounds the cost of one store.
const listLimit = 1 << 18

func init() { lua.MaxArrayIndex = listLimit }

const maxMetatableChain = 100

func (vm *VM) newTable(items, fields int) *lua.LTable {
	items = min(items, listLimit-1)
	vm.charge(allocateCost, tableBytes+items*valueBytes+max(fields-fewKeys, 0)*keyBytes/2)
	table := vm.root.CreateTable(items, fields)
	table.Metatable = vm.mark
	return table
}

// listIndex returns the index of a key that belongs in a table's list part.
func listIndex(key lua.LValue) (int, bool) {
	n, ok := key.(lua.LNumber)
	if !ok || !(n >= 1 && n < listLimit) {
		return 0, false
	}
	return int(n), lua.LNumber(int(n)) == n
}

// rawItem is table[index]. LTable.RawGetInt looks only in the list part.
func rawItem(table *lua.LTable, index int) lua.LValue {
	if index >= 1 && index < listLimit {
		return table.RawGetInt(index)
	}
	return table.RawGetH(lua.LNumber(index))
}

// rawGet is rawget for a script.
func rawGet(table *lua.LTable, key lua.LValue) lua.LValue {
	if index, ok := listIndex(key); ok {
		return table.RawGetInt(index)
	}
	return table.RawGetH(originalOr(key))
}

// metamethod returns an entry of a table's or userdata's metatable, even a protected one.
func metamethod(v lua.LValue, name string) lua.LValue {
	var meta lua.LValue
	switch v := v.(type) {
	case *lua.LTable:
		meta = v.Metatable
	case *lua.LUserData:
		meta = v.Metatable
	}
	if meta, ok := meta.(*lua.LTable); ok {
		return meta.RawGetString(name)
	}
	return lua.LNil
}

// assign is "object[key] = value".
func (vm *VM) assign(state *lua.LState, object, key, value lua.LValue) {
	for range maxMetatableChain {
		table, ok := object.(*lua.LTable)
		if !ok {
			vm.charge(2*callCost, 0)
			if data, ok := object.(*lua.LUserData); ok {
				vm.setHostField(state, data, key, value)
			} else {
				state.SetTable(object, key, value)
			}
			return
		}
		handler := metamethod(table, "__newindex")
		if isNil(handler) || !isNil(table.RawGet(key)) {
			vm.rawSet(state, table, key, value)
			return
		}
		checkKey(state, key)
		vm.charge(callCost+keyCost(key), 0)
		if _, ok := handler.(*lua.LFunction); ok {
			vm.Call(state, handler, object, key, value)
			return
		}
		object = handler
	}
	state.RaiseError("loop in settable")
}

func checkKey(state *lua.LState, key lua.LValue) {
	if n, ok := key.(lua.LNumber); ok && math.IsNaN(float64(n)) {
		state.RaiseError("table index is NaN")
	} else if isNil(key) {
		state.RaiseError("table index is nil")
	}
}

// keyCost is the price of hashing a key.
func keyCost(key lua.LValue) int {
	name, _ := key.(lua.LString)
	return 1 + len(name)/bytesPerCopy
}

// rawSet is rawset for a script.
func (vm *VM) rawSet(state *lua.LState, table *lua.LTable, key, value lua.LValue) {
	checkKey(state, key)
	key = originalOr(key)
	if vm.guards(table) {
		vm.checkChange(state, table, key, value)
	}
	vm.RawSet(table, key, value)
}

// guards reports whether each change to a table must pass checkChange.
func (vm *VM) guards(table *lua.LTable) bool {
	mark, _ := table.Metatable.(lua.LString)
	return mark == readOnlyMark || MetatableOf(table) == vm.sealMeta || vm.watches(table)
}

func (vm *VM) checkChange(state *lua.LState, table *lua.LTable, key, value lua.LValue) {
	switch table.Metatable {
	case vm.sealMeta:
		state.RaiseError("cannot assign to global '%.60s' once the files have loaded: "+
			"use a local, or an entity's field for what should be kept", key.String())
	case readOnlyMark:
		state.RaiseError("this table from a definition cannot be changed, as it has keys that cannot be stored; " +
			"keys are strings, numbers, booleans or entities")
	}
	vm.watcher.Changing(state, table, key, value)
}

// RawSet sets an entry of a plain table, and tells no Watcher. The key must not
// be nil or NaN.
func (vm *VM) RawSet(table *lua.LTable, key, value lua.LValue) {
	t := peek.TableOf(table)
	if index, ok := listIndex(key); ok {
		vm.setItem(t, index, value)
		return
	}
	vm.charge(keyCost(key), 0)
	var added bool
	if name, ok := key.(lua.LString); ok {
		added = setEntry(&t.StrDict, string(name), value)
	} else {
		if t.Dict == nil && t.StrDict != nil {
			vm.charge(0, hashBytes/2)
		}
		vm.charge(2, 0) // such keys are slower to hash
		added = setEntry(&t.Dict, key, value)
	}
	if added {
		vm.enrol(table, key)
	}
}

// setEntry sets or deletes an entry, and reports whether the map grew.
func setEntry[K comparable](entries *map[K]lua.LValue, key K, value lua.LValue) bool {
	if isNil(value) {
		delete(*entries, key)
		return false
	}
	if *entries == nil {
		*entries = map[K]lua.LValue{}
	}
	before := len(*entries)
	(*entries)[key] = value
	return len(*entries) > before
}

// enrol gives a key that was just added its place in the order of traversal.
// Deleted keys keep theirs, for a traversal in progress, until they are the
// majority when a key is added, which Lua forbids during a traversal.
func (vm *VM) enrol(table *lua.LTable, key lua.LValue) {
	t := peek.TableOf(table)
	if anyDeleted := len(t.Keys) >= len(t.Dict)+len(t.StrDict); anyDeleted && placeOfKey(t, key) >= 0 {
		return
	}
	work, bytes := newKeyCost, keyBytes
	if t.Keys == nil {
		t.Keys = make([]lua.LValue, 0, 4)
		bytes = hashBytes
	} else if len(t.Keys) < fewKeys {
		work, bytes = allocateCost, 2*valueBytes
	}
	if len(t.Keys) > 2*(len(t.Dict)+len(t.StrDict))+32 {
		vm.instructions -= 2 * len(t.Keys)
		t.Keys = slices.Clone(slices.DeleteFunc(t.Keys, func(k lua.LValue) bool { return isNil(table.RawGetH(k)) }))
		indexKeys(t)
	}
	if t.K2i != nil {
		t.K2i[key] = len(t.Keys)
	}
	t.Keys = append(t.Keys, key)
	vm.charge(work, bytes) // last, so that a table that outlives the task is whole
}

// placeOfKey returns a key's place in the order of traversal, or -1.
func placeOfKey(t *peek.Table, key lua.LValue) int {
	if t.K2i == nil {
		if len(t.Keys) <= fewKeys {
			return slices.Index(t.Keys, key)
		}
		indexKeys(t)
	}
	if place, ok := t.K2i[key]; ok {
		return place
	}
	return -1
}

// indexKeys makes the index of places, which each key paid for when it was added.
func indexKeys(t *peek.Table) {
	t.K2i = make(map[lua.LValue]int, len(t.Keys))
	for place, key := range t.Keys {
		t.K2i[key] = place
	}
}

// setItem stores in the list part, and drops the nils that leaves at its end.
func (vm *VM) setItem(t *peek.Table, index int, value lua.LValue) {
	length := len(t.Array)
	switch {
	case index < length || index == length && !isNil(value):
		t.Array[index-1] = value
	case index == length:
		t.Array[index-1] = lua.LNil
		for index > 0 && isNil(t.Array[index-1]) {
			index--
		}
		t.Array = t.Array[:index]
	case !isNil(value):
		if index > cap(t.Array) {
			vm.resize(t, min(max(index+1, 2*cap(t.Array), 4), listLimit))
		}
		vm.charge((index-length)/4, 0)
		for len(t.Array) < index-1 {
			t.Array = append(t.Array, lua.LNil)
		}
		t.Array = append(t.Array, value)
	}
}

func (vm *VM) resize(t *peek.Table, capacity int) {
	vm.charge(allocateCost+capacity/4, capacity*valueBytes)
	t.Array = append(make([]lua.LValue, 0, capacity), t.Array...)
}

// setList stores a constructor's values, nils included, after its first offset items.
func (vm *VM) setList(state *lua.LState, table *lua.LTable, offset int, values []lua.LValue) {
	t, end := peek.TableOf(table), offset+len(values)
	vm.charge(len(values)/4, 0)
	if len(t.Array) != offset || end >= listLimit {
		for i, value := range values {
			vm.rawSet(state, table, intValue(offset+i+1), value)
		}
		return
	}
	if end > cap(t.Array) {
		vm.resize(t, end)
	}
	t.Array = append(t.Array, values...)
}

// length is the # operator. Of a table with gaps Lua allows any border: an
// index that has a value, followed by one that has not. This picks the one that
// Lua 5.1 usually does. It counts the nils inside a constructor, as in
// {1, nil, 3}, but not a gap made by a later store, as in t[10] = 1.
func (vm *VM) length(table *lua.LTable) int {
	list := peek.TableOf(table).Array
	n := len(list)
	present, absent := 0, n
	switch {
	case n == 0:
		return 0
	case isNil(list[n-1]):
	case n == listLimit-1: // it may go on in the map
		present, absent = vm.gallop(table, n)
	case n == 1 || n == cap(list) || !isNil(list[n-2]):
		return n
	default:
		present, absent = vm.gallop(table, 0)
	}
	for absent-present > 1 {
		vm.charge(1, 0)
		if middle := present + (absent-present)/2; isNil(rawItem(table, middle)) {
			absent = middle
		} else {
			present = middle
		}
	}
	return present
}

// gallop doubles an index that has a value until it finds one that has not.
func (vm *VM) gallop(table *lua.LTable, from int) (present, absent int) {
	present, absent = from, from+1
	for absent < math.MaxInt/2 && !isNil(rawItem(table, absent)) {
		vm.charge(1, 0)
		present, absent = absent, 2*absent
	}
	return present, absent
}

// nextKey is Lua's next: the list part in order, then the other keys in the
// order they were first added.
func (vm *VM) nextKey(state *lua.LState, table *lua.LTable, key lua.LValue) (lua.LValue, lua.LValue) {
	t, place := peek.TableOf(table), 0
	if index, ok := listIndex(key); ok || isNil(key) {
		from := index
		for index < len(t.Array) && isNil(t.Array[index]) {
			index++
		}
		vm.charge((index-from)/bytesPerScan, 0)
		if index < len(t.Array) {
			return intValue(index + 1), t.Array[index]
		}
	} else {
		vm.charge(keyCost(key)+2, 0)
		if place = vm.lastPlace; place >= len(t.Keys) || t.Keys[place] != key {
			place = placeOfKey(t, key)
		}
		if place < 0 {
			state.RaiseError("invalid key to 'next' (were keys added to the table during the loop?)")
		}
		place++
	}
	for ; place < len(t.Keys) && len(t.Dict)+len(t.StrDict) > 0; place++ {
		key = t.Keys[place]
		vm.charge(keyCost(key), 0)
		if value := table.RawGetH(key); !isNil(value) {
			vm.lastPlace = place
			return key, value
		}
	}
	return lua.LNil, lua.LNil
}
