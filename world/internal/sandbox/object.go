package sandbox

import (
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// An Object is a Table that may stand for a script's table with a metatable.
type Object interface {
	Table
	// Original returns that table, or nil. The two are equal, and are one key.
	Original() *lua.LTable
}

// NewObject is NewTable for an Object that has an original, whose metamethods it
// gets. Where __index is a table, Get must already read through to it.
func (vm *VM) NewObject(o Object) *lua.LUserData {
	own, meta := MetatableOf(o.Original()), vm.root.CreateTable(0, 4)
	vm.charge(allocateCost, tableBytes+hashBytes)
	own.ForEach(func(name, method lua.LValue) {
		if strings.HasPrefix(name.String(), "__") {
			meta.RawSet(name, method)
		}
	})
	for _, name := range []string{"__index", "__newindex", "__len"} {
		meta.RawSetString(name, vm.objectMeta.RawGetString(name))
	}
	return &lua.LUserData{Value: o, Env: vm.root.Env, Metatable: meta}
}

// originalOf returns the script's table that v stands for, or nil.
func originalOf(v lua.LValue) *lua.LTable {
	if o, ok := asStored(v).(Object); ok {
		return o.Original()
	}
	return nil
}

// originalOr returns the table that v stands for, or else v. As a key of a plain table,
// and as a metatable, an Object is its original.
func originalOr(v lua.LValue) lua.LValue {
	if original := originalOf(v); original != nil {
		return original
	}
	return v
}

// objectsEqual reports whether a and b are equal as their originals would be, where the
// interpreter would find them unequal.
func (vm *VM) objectsEqual(state *lua.LState, a, b lua.LValue) bool {
	if originalOf(a) == nil && originalOf(b) == nil || a == b {
		return false
	}
	x, y := originalOr(a), originalOr(b)
	method := metamethod(x, "__eq")
	byMethod := !isNil(method) && method == metamethod(y, "__eq")
	if a.Type() == b.Type() && byMethod { // the interpreter will call it
		return false
	}
	return x == y || byMethod && lua.LVAsBool(vm.Call(state, method, a, b))
}

func (vm *VM) objectMetamethods() functions {
	return functions{
		"__index": func(state *lua.LState) int {
			object, key := state.Get(1), state.Get(2)
			value := orNil(asStored(object).Get(state, key))
			if index, ok := inheritedMethod(originalOf(object), "__index"); ok && isNil(value) {
				value = vm.Call(state, index, object, key)
			}
			return push(state, value)
		},
		"__newindex": func(state *lua.LState) int {
			object, key, value := state.Get(1), state.Get(2), state.Get(3)
			method, ok := metamethod(originalOf(object), "__newindex").(*lua.LFunction)
			if ok && isNil(orNil(asStored(object).Get(state, key))) {
				vm.Call(state, method, object, key, value)
			} else {
				asStored(object).Set(state, key, value)
			}
			return 0
		},
		"__len": storedMetamethods["__len"],
	}
}

// inheritedMethod follows a chain of tables in one metamethod to the function at its end.
func inheritedMethod(table *lua.LTable, name string) (*lua.LFunction, bool) {
	next := metamethod(table, name)
	for i := 0; i < maxMetatableChain && next.Type() == lua.LTTable; i++ {
		next = metamethod(next, name)
	}
	method, ok := next.(*lua.LFunction)
	return method, ok
}
