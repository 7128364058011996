package sandbox

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox/peek"
)

// The functions that move items read all they need before they write, since a
// stored table copies what it is given.

func (vm *VM) tableLibrary() functions {
	return functions{
		"concat":   vm.tableConcat,
		"foreach":  vm.tableForEach,
		"foreachi": vm.tableForEachItem,
		"insert":   vm.tableInsert,
		"maxn":     vm.tableMaxN,
		"remove":   vm.tableRemove,
		"sort":     vm.tableSort,
		"getn":     func(state *lua.LState) int { return push(state, intValue(vm.tableArg(state).length())) },
	}
}

func (vm *VM) tableConcat(state *lua.LState) int {
	table, separator := vm.tableArg(state), ""
	if !isNil(state.Get(2)) {
		separator = vm.stringArg(state, 2)
	}
	first, last := vm.optionalIntArg(state, 3, 1), vm.optionalIntArg(state, 4, table.length())
	var buffer [256]byte
	text := buffer[:0]
	for index := first; index <= last; index++ {
		item := table.item(index)
		if !isText(item) {
			state.RaiseError("invalid value (%s) at index %d in table for 'concat'", TypeName(item), index)
		}
		if index > first {
			text = vm.appendString(text, separator)
		}
		text = vm.appendText(text, item)
	}
	return push(state, vm.finish(text))
}

// list returns a plain table's items 1 to length for moving in place, or nil.
func (t anyTable) list(length int) []lua.LValue {
	if t.plain == nil || t.vm.guards(t.plain) || length > len(peek.TableOf(t.plain).Array) {
		return nil
	}
	return peek.TableOf(t.plain).Array[:length]
}

// itemsPerMove is how many items are shifted in place for one instruction.
const itemsPerMove = 16

func (vm *VM) tableInsert(state *lua.LState) int {
	table := vm.tableArg(state)
	length := table.length()
	switch state.GetTop() {
	case 2:
		table.set(intValue(length+1), state.Get(2))
	case 3:
		at, value := vm.intArg(state, 2), state.Get(3)
		if at >= 1 && at <= length && length+1 < listLimit && table.list(length) != nil {
			vm.charge((length-at)/itemsPerMove, 0)
			table.set(intValue(length+1), table.item(length))
			list := table.list(length)
			copy(list[at:], list[at-1:])
			list[at-1] = value
		} else {
			table.write(at, length, slices.Insert(table.readToMove(at, length), 0, value))
		}
	default:
		state.RaiseError("wrong number of arguments to 'insert'")
	}
	return 0
}

func (vm *VM) tableRemove(state *lua.LState) int {
	table := vm.tableArg(state)
	length := table.length()
	at := vm.optionalIntArg(state, 2, length)
	if at < 1 || at > length {
		return 0
	}
	removed := table.item(at)
	if list := table.list(length); list != nil {
		vm.charge((length-at)/itemsPerMove, 0)
		copy(list[at-1:], list[at:])
		table.set(intValue(length), lua.LNil)
	} else {
		table.write(at, length, table.readToMove(at+1, length))
	}
	return push(state, removed)
}

// tableSort is stable, and leaves the table as it was if a comparison fails.
func (vm *VM) tableSort(state *lua.LState) int {
	table := vm.tableArg(state)
	less := func(a, b lua.LValue) bool { return vm.less(state, a, b) }
	if !isNil(state.Get(2)) {
		fn := functionArg(state, 2)
		less = func(a, b lua.LValue) bool { return lua.LVAsBool(vm.Call(state, fn, a, b)) }
	}
	length := table.length()
	items := table.readToMove(1, length)
	slices.SortStableFunc(items, func(a, b lua.LValue) int {
		vm.charge(4, 0)
		if less(a, b) {
			return -1
		}
		return 0 // the sort asks only whether the result is negative
	})
	table.write(1, length, items)
	return 0
}

// less is the < operator.
func (vm *VM) less(state *lua.LState, a, b lua.LValue) bool {
	switch x := a.(type) {
	case lua.LNumber:
		if y, ok := b.(lua.LNumber); ok {
			return x < y
		}
	case lua.LString:
		if y, ok := b.(lua.LString); ok {
			vm.charge(min(len(x), len(y))/bytesPerCopy, 0)
			return x < y
		}
	}
	method := metamethod(a, "__lt")
	if isNil(method) || a.Type() != b.Type() || method != metamethod(b, "__lt") {
		state.RaiseError("%s", badComparison(a, b))
	}
	return lua.LVAsBool(vm.Call(state, method, a, b))
}

func (vm *VM) tableMaxN(state *lua.LState) int {
	table, largest := vm.tableArg(state), lua.LNumber(0)
	for key, _ := table.next(lua.LNil); !isNil(key); key, _ = table.next(key) {
		vm.charge(2, 0)
		if n, ok := key.(lua.LNumber); ok {
			largest = max(largest, n)
		}
	}
	return push(state, largest)
}

func (vm *VM) tableForEach(state *lua.LState) int {
	table, fn := vm.tableArg(state), functionArg(state, 2)
	for key, value := table.next(lua.LNil); !isNil(key); key, value = table.next(key) {
		if result := vm.Call(state, fn, key, value); !isNil(result) {
			return push(state, result)
		}
	}
	return 0
}

func (vm *VM) tableForEachItem(state *lua.LState) int {
	table, fn := vm.tableArg(state), functionArg(state, 2)
	for i := range table.length() {
		if result := vm.Call(state, fn, intValue(i+1), table.item(i+1)); !isNil(result) {
			return push(state, result)
		}
	}
	return 0
}
