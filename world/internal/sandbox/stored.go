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

// Fields reads and assigns the fields of the host's userdata.
type Fields struct {
	Get func(state *lua.LState, object *lua.LUserData, key lua.LValue) lua.LValue
	Set func(state *lua.LState, object *lua.LUserData, key, value lua.LValue)
}

// SetFields makes fields the __index and __newindex of meta. For the one
// metatable given here, reading or assigning a field needs no call.
func (vm *VM) SetFields(meta *lua.LTable, fields Fields) {
	vm.fieldsMeta, vm.fields = meta, fields
	meta.RawSetString("__index", vm.root.NewFunction(func(state *lua.LState) int {
		return push(state, fields.Get(state, state.CheckUserData(1), state.Get(2)))
	}))
	meta.RawSetString("__newindex", vm.root.NewFunction(func(state *lua.LState) int {
		fields.Set(state, state.CheckUserData(1), state.Get(2), state.Get(3))
		return 0
	}))
}

// field returns object.name, or Go's nil if that takes a function or fails.
func (vm *VM) field(state *lua.LState, object, name lua.LValue) lua.LValue {
	switch o := object.(type) {
	case *lua.LTable:
		if value := o.RawGetString(string(name.(lua.LString))); !isNil(value) || MetatableOf(o) == nil {
			return value
		}
		return vm.inherited(o, name)
	case *lua.LUserData:
		return vm.hostField(state, o, name, storedCost)
	case lua.LString:
		if method := vm.stringMethods.RawGetString(string(name.(lua.LString))); !isNil(method) {
			return method
		}
	}
	return nil
}

// hostField is field for userdata, with any key. It charges cost if it does the reading.
func (vm *VM) hostField(state *lua.LState, object *lua.LUserData, key lua.LValue, cost int) lua.LValue {
	switch meta, _ := object.Metatable.(*lua.LTable); {
	case meta == vm.fieldsMeta && meta != nil:
		vm.charge(cost, 0)
		return vm.fields.Get(state, object, key)
	case meta == vm.storedMeta:
		vm.charge(cost, 0)
		return orNil(object.Value.(Table).Get(state, key))
	}
	return nil
}

// setHostField assigns a field of userdata.
func (vm *VM) setHostField(state *lua.LState, object *lua.LUserData, key, value lua.LValue) {
	switch meta, _ := object.Metatable.(*lua.LTable); {
	case meta == vm.fieldsMeta && meta != nil:
		vm.fields.Set(state, object, key, value)
	case meta == vm.storedMeta:
		object.Value.(Table).Set(state, key, value)
	default:
		state.SetTable(object, key, value)
	}
}

// item is field for any key.
func (vm *VM) item(state *lua.LState, object, key lua.LValue) lua.LValue {
	if name, ok := key.(lua.LString); ok {
		vm.charge(len(name)/bytesPerCopy, 0)
		return vm.field(state, object, key)
	}
	switch o := object.(type) {
	case *lua.LTable:
		if value := rawGet(o, key); !isNil(value) || MetatableOf(o) == nil {
			return value
		}
		return vm.inherited(o, key)
	case *lua.LUserData:
		return vm.hostField(state, o, key, 1)
	}
	return nil
}

// inherited looks for a key that table lacks along its chain of __index tables. If the
// chain leads to anything else it returns Go's nil, and the interpreter starts again.
func (vm *VM) inherited(table *lua.LTable, key lua.LValue) lua.LValue {
	for range lua.MaxTableGetLoop - 1 {
		index := metamethod(table, "__index")
		if isNil(index) {
			return lua.LNil
		}
		if table, _ = index.(*lua.LTable); table == nil {
			break
		}
		vm.charge(2*callCost+keyCost(key)-1, 0)
		if value := table.RawGet(key); !isNil(value) {
			return value
		}
	}
	return nil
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
		return rawGet(t.plain, key)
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
