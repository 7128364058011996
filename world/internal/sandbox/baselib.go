package sandbox

import (
	"errors"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

func (vm *VM) baseLibrary() functions {
	return functions{
		"assert":       vm.baseAssert,
		"error":        vm.baseError,
		"getmetatable": baseGetMetatable,
		"setmetatable": baseSetMetatable,
		"rawequal":     vm.baseRawEqual,
		"select":       vm.baseSelect,
		"tonumber":     vm.baseToNumber,
		"unpack":       vm.baseUnpack,
		"type":         func(state *lua.LState) int { return push(state, typeValue(state.CheckAny(1))) },
		"tostring":     func(state *lua.LState) int { return push(state, vm.tostring(state, state.CheckAny(1))) },
		"rawget":       func(state *lua.LState) int { return push(state, vm.tableArg(state).get(state.CheckAny(2))) },
		"rawset": func(state *lua.LState) int {
			vm.tableArg(state).set(state.CheckAny(2), state.CheckAny(3))
			return push(state, state.Get(1))
		},
		"pairs": func(state *lua.LState) int {
			vm.tableArg(state)
			return push(state, vm.next, state.Get(1), lua.LNil)
		},
		"ipairs": func(state *lua.LState) int {
			vm.tableArg(state)
			return push(state, vm.nextItem, state.Get(1), intValue(0))
		},
		"pcall": func(state *lua.LState) int {
			return vm.protectedCall(state, state.CheckAny(1), nil, argsAfter(state, 1))
		},
		"xpcall": func(state *lua.LState) int {
			return vm.protectedCall(state, state.Get(1), state.CheckAny(2), nil)
		},
	}
}

func (vm *VM) baseAssert(state *lua.LState) int {
	if lua.LVAsBool(state.CheckAny(1)) {
		return state.GetTop()
	}
	message := "assertion failed!"
	if !isNil(state.Get(2)) {
		message = vm.stringArg(state, 2)
	}
	panic(thrown{vm.locate(message, 1)})
}

func (vm *VM) baseError(state *lua.LState) int {
	value, level := state.Get(1), vm.optionalIntArg(state, 2, 1)
	if message, ok := vm.toText(value); ok && level > 0 {
		value = vm.locate(message, level)
	}
	panic(thrown{value})
}

// locate puts before message the place of the function level calls out.
func (vm *VM) locate(message string, level int) lua.LValue {
	for frame := range vm.current.frames() {
		if level--; level < 0 {
			if !frame.Fn.IsG {
				message = position(placeOf(frame)) + message
			}
			break
		}
	}
	vm.chargeString(len(message))
	return lua.LString(message)
}

func baseGetMetatable(state *lua.LState) int {
	v := state.CheckAny(1)
	if original := originalOf(v); original != nil {
		v = original
	}
	if table, ok := v.(*lua.LTable); asStored(v) != nil || ok && MetatableOf(table) == nil {
		return push(state, lua.LNil)
	}
	meta := state.GetMetatable(v)
	if v.Type() == lua.LTUserData && isNil(metamethod(v, "__metatable")) {
		meta = lua.LFalse // the host's, which every environment shares
	}
	return push(state, meta)
}

func baseSetMetatable(state *lua.LState) int {
	table, isTable := state.Get(1).(*lua.LTable)
	switch meta := originalOr(state.Get(2)); {
	case asStored(state.Get(1)) != nil:
		state.ArgError(1, "a stored table cannot have a metatable")
	case !isTable:
		typeError(state, 1, "table")
	case asStored(meta) != nil:
		state.ArgError(2, "a stored table cannot be a metatable")
	case state.GetTop() < 2 || !isNil(meta) && meta.Type() != lua.LTTable:
		state.ArgError(2, "nil or table expected")
	case !isNil(metamethod(table, "__metatable")) || table.Metatable == readOnlyMark:
		state.RaiseError("cannot change a protected metatable")
	default:
		table.Metatable = meta
	}
	return push(state, table)
}

func (vm *VM) baseRawEqual(state *lua.LState) int {
	a, b := state.CheckAny(1), state.CheckAny(2)
	vm.charge(keyCost(a), 0)
	return push(state, lua.LBool(originalOr(a) == originalOr(b) || sameStored(a, b)))
}

func (vm *VM) baseNext(state *lua.LState) int {
	key, value := vm.tableArg(state).next(state.Get(2))
	if isNil(key) {
		return push(state, lua.LNil)
	}
	return push(state, key, value)
}

func (vm *VM) baseNextItem(state *lua.LState) int {
	table, index := vm.tableArg(state), vm.intArg(state, 2)+1
	if value := table.item(index); !isNil(value) {
		return push(state, intValue(index), value)
	}
	return 0
}

func (vm *VM) baseSelect(state *lua.LState) int {
	count := state.GetTop() - 1
	if s, ok := state.Get(1).(lua.LString); ok && strings.HasPrefix(string(s), "#") {
		return push(state, intValue(count))
	}
	n := vm.intArg(state, 1)
	if n < 0 {
		n += count + 1
	}
	if n < 1 {
		state.ArgError(1, "index out of range")
	}
	return max(count-n+1, 0)
}

func (vm *VM) baseToNumber(state *lua.LState) int {
	base := vm.optionalIntArg(state, 2, 10)
	if base == 10 {
		if n, ok := vm.ToNumber(state.CheckAny(1)); ok {
			return push(state, numberValue(n))
		}
		return push(state, lua.LNil)
	}
	digits := vm.stringArg(state, 1)
	if base < 2 || base > 36 {
		state.ArgError(2, "base out of range")
	}
	vm.charge(2*allocateCost+len(digits), 0)
	digits = strings.Trim(digits, " \t\n\v\f\r")
	if base == 16 && len(digits) > 2 && strings.EqualFold(digits[:2], "0x") {
		digits = digits[2:]
	}
	n, err := strconv.ParseInt(digits, base, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return push(state, lua.LNil)
	}
	return push(state, numberValue(float64(n)))
}

func (vm *VM) baseUnpack(state *lua.LState) int {
	table := vm.tableArg(state)
	first, last := vm.optionalIntArg(state, 2, 1), vm.optionalIntArg(state, 3, table.length())
	vm.makeRoom(state, last-first+1)
	for index := first; index <= last; index++ {
		state.Push(table.item(index))
	}
	return max(last-first+1, 0)
}
