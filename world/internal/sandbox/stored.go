package sandbox

import (
	"reflect"

	lua "github.com/yuin/gopher-lua"
)

// Table is a table that the host keeps. To scripts, userdata whose Value is a
// Table is a table: type, pairs, ipairs, next, #, unpack, the raw functions and
// the table library all accept it. Two of them are equal if their Tables are.
type Table interface {
	Get(state *lua.LState, key lua.LValue) lua.LValue
	Set(state *lua.LState, key, value lua.LValue)
	Len(state *lua.LState) int
	// Next returns the entry after key, or the first for nil, and nil at the end.
	Next(state *lua.LState, key lua.LValue) (lua.LValue, lua.LValue)
}

// A List is a Table that can have gaps within its length: places whose values the
// host has taken away. The table functions close the gaps that they move.
type List interface {
	Table
	IsGap(index int) bool
}

// NewTable returns t as a Lua value.
func (vm *VM) NewTable(t Table) *lua.LUserData {
	return &lua.LUserData{Value: t, Env: vm.root.Env, Metatable: vm.storedMeta}
}

// An Indexer reads a field of the host's userdata.
type Indexer func(state *lua.LState, object *lua.LUserData, key lua.LValue) lua.LValue

// SetIndexer makes index the __index of meta. For the one metatable given here,
// reading a field by name needs no call.
func (vm *VM) SetIndexer(meta *lua.LTable, index Indexer) {
	vm.indexedMeta, vm.indexer = meta, index
	meta.RawSetString("__index", vm.root.NewFunction(func(state *lua.LState) int {
		return push(state, index(state, state.CheckUserData(1), state.Get(2)))
	}))
}

// field returns object.name, or Go's nil if that takes a metamethod or fails.
func (vm *VM) field(state *lua.LState, object, name lua.LValue) lua.LValue {
	switch o := object.(type) {
	case *lua.LTable:
		if value := o.RawGetString(string(name.(lua.LString))); value != lua.LNil || MetatableOf(o) == nil {
			return value
		}
		vm.chargeChain(o)
	case *lua.LUserData:
		switch meta, _ := o.Metatable.(*lua.LTable); {
		case meta == vm.storedMeta:
			vm.charge(storedCost, 0)
			return orNil(o.Value.(Table).Get(state, name))
		case meta == vm.indexedMeta && meta != nil:
			vm.charge(storedCost, 0)
			return vm.indexer(state, o, name)
		}
	}
	return nil
}

// item is field for any key.
func (vm *VM) item(state *lua.LState, object, key lua.LValue) lua.LValue {
	switch k := key.(type) {
	case lua.LString:
		vm.charge(len(k)/bytesPerCopy, 0)
		return vm.field(state, object, key)
	case *lua.LUserData:
		key = originalOr(key)
	}
	if table, ok := object.(*lua.LTable); ok {
		if value := table.RawGet(key); value != lua.LNil || MetatableOf(table) == nil {
			return value
		}
	}
	return nil
}

// chargeChain pays for the tables that a lookup may pass through by __index.
func (vm *VM) chargeChain(table *lua.LTable) {
	for range lua.MaxTableGetLoop {
		if table, _ = metamethod(table, "__index").(*lua.LTable); table == nil {
			return
		}
		vm.charge(2*callCost, 0)
	}
}

var storedMetamethods = functions{
	"__index": func(state *lua.LState) int {
		return push(state, orNil(asStored(state.Get(1)).Get(state, state.Get(2))))
	},
	"__newindex": func(state *lua.LState) int {
		asStored(state.Get(1)).Set(state, state.Get(2), state.Get(3))
		return 0
	},
	"__eq": func(state *lua.LState) int {
		return push(state, lua.LBool(sameStored(state.Get(1), state.Get(2))))
	},
	"__len": func(state *lua.LState) int {
		return push(state, intValue(asStored(state.Get(1)).Len(state)))
	},
}

// asStored returns the stored table that v stands for, or nil.
func asStored(v lua.LValue) Table {
	if data, ok := v.(*lua.LUserData); ok {
		table, _ := data.Value.(Table)
		return table
	}
	return nil
}

// sameStored reports whether a and b stand for one stored table.
func sameStored(a, b lua.LValue) bool {
	table := asStored(a)
	return table != nil && reflect.ValueOf(table).Comparable() && table == asStored(b)
}

// anyTable is a builtin's argument: a plain table or a stored one.
type anyTable struct {
	vm     *VM
	state  *lua.LState
	plain  *lua.LTable
	stored Table
}

// storedCost is charged for each access to a stored table, on top of what the host charges.
const storedCost = 3

// tableArg returns the first argument, which must be a table of either kind.
func (vm *VM) tableArg(state *lua.LState) anyTable {
	v := state.Get(1)
	plain, _ := v.(*lua.LTable)
	t := anyTable{vm, state, plain, asStored(v)}
	if plain == nil && t.stored == nil {
		typeError(state, 1, "table")
	}
	vm.charge(callCost, 0)
	return t
}

func (t anyTable) get(key lua.LValue) lua.LValue {
	t.vm.charge(keyCost(key), 0)
	if t.plain != nil {
		return t.plain.RawGet(originalOr(key))
	}
	t.vm.charge(storedCost, 0)
	return orNil(t.stored.Get(t.state, key))
}

func (t anyTable) item(index int) lua.LValue {
	if t.plain != nil {
		t.vm.charge(1, 0)
		return rawItem(t.plain, index)
	}
	return t.get(intValue(index))
}

func (t anyTable) set(key, value lua.LValue) {
	if t.plain != nil {
		t.vm.charge(1, 0)
		t.vm.rawSet(t.state, t.plain, key, value)
		return
	}
	t.vm.charge(storedCost, 0)
	t.stored.Set(t.state, key, value)
}

func (t anyTable) length() int {
	if t.plain != nil {
		return t.vm.length(t.plain)
	}
	return t.stored.Len(t.state)
}

func (t anyTable) next(key lua.LValue) (lua.LValue, lua.LValue) {
	if t.plain != nil {
		return t.vm.nextKey(t.state, t.plain, key)
	}
	t.vm.charge(storedCost, 0)
	key, value := t.stored.Next(t.state, key)
	return orNil(key), orNil(value)
}

// read copies items first to last.
func (t anyTable) read(first, last int) []lua.LValue {
	count := max(last-first+1, 0)
	t.vm.charge(allocateCost, count*valueBytes)
	items := make([]lua.LValue, count)
	for i := range items {
		items[i] = t.item(first + i)
	}
	return items
}

// readToMove is read without the gaps of a List.
func (t anyTable) readToMove(first, last int) []lua.LValue {
	items := t.read(first, last)
	list, ok := t.stored.(List)
	if !ok {
		return items
	}
	kept := items[:0]
	for i, item := range items {
		if !isNil(item) || !list.IsGap(first+i) {
			kept = append(kept, item)
		}
	}
	return kept
}

// write stores items from index first on, and clears what is left up to last.
func (t anyTable) write(first, last int, items []lua.LValue) {
	for i, item := range items {
		t.set(intValue(first+i), item)
	}
	for index := last; index >= first+len(items); index-- {
		t.set(intValue(index), lua.LNil)
	}
}
