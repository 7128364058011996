package sandbox

import (
	"math"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox/peek"
)

func (vm *VM) stringLibrary() functions {
	return functions{
		"byte":    vm.stringByte,
		"char":    vm.stringChar,
		"find":    vm.stringFind,
		"gmatch":  vm.stringGMatch,
		"gsub":    vm.stringGSub,
		"lower":   vm.stringCase('A', 'Z'),
		"match":   vm.stringMatch,
		"rep":     vm.stringRep,
		"reverse": vm.stringReverse,
		"sub":     vm.stringSub,
		"upper":   vm.stringCase('a', 'z'),
		"len":     func(state *lua.LState) int { return push(state, intValue(len(vm.stringArg(state, 1)))) },
		"format": func(state *lua.LState) int {
			return push(state, lua.LString(vm.Format(state, vm.stringArg(state, 1), argsAfter(state, 1))))
		},
	}
}

// stringMetatable gives strings their methods, from a table that scripts cannot
// reach, and their conversion in arithmetic, where gopher-lua reads "010" as 8.
func (vm *VM) stringMetatable() *lua.LTable {
	metamethods := functions{}
	for event, operate := range map[string]func(a, b float64) float64{
		"__add": func(a, b float64) float64 { return a + b },
		"__sub": func(a, b float64) float64 { return a - b },
		"__mul": func(a, b float64) float64 { return a * b },
		"__div": func(a, b float64) float64 { return a / b },
		"__unm": func(a, _ float64) float64 { return -a },
		"__mod": modulo,
		"__pow": vm.power,
	} {
		metamethods[event] = vm.stringArithmetic(event, operate)
	}
	vm.stringMethods = vm.copyLibrary("string")
	vm.stringMethods.Metatable = vm.functionTable(functions{"__index": addedStringMethod})
	meta := vm.protectedMetatable(metamethods)
	meta.RawSetString("__index", vm.stringMethods)
	return meta
}

// addedStringMethod finds a method that the running script's environment has
// added to its own string table.
func addedStringMethod(state *lua.LState) int {
	if caller := peek.StateOf(state).CurrentFrame.Parent; caller != nil {
		if library, ok := caller.Fn.Env.RawGetString("string").(*lua.LTable); ok {
			return push(state, library.RawGet(state.Get(2)))
		}
	}
	return push(state, lua.LNil)
}

func (vm *VM) stringArithmetic(event string, operate func(a, b float64) float64) lua.LGFunction {
	return func(state *lua.LState) int {
		left, right := state.Get(1), state.Get(state.GetTop())
		a, leftIsNumber := vm.ToNumber(left)
		b, rightIsNumber := vm.ToNumber(right)
		if leftIsNumber && rightIsNumber {
			return push(state, numberValue(operate(a, b)))
		}
		method := metamethod(right, event)
		if isNil(method) {
			state.RaiseError("%s", vm.current.badArithmetic(vm.current.view.CurrentFrame.Parent))
		}
		return push(state, vm.Call(state, method, left, right))
	}
}

// fromStart turns an index that may count from the end of s into one that does not.
func fromStart(s string, index int) int {
	if index < 0 {
		return max(len(s)+index+1, 0)
	}
	return index
}

// slice returns the bytes first to last of s, as Lua counts them.
func slice(s string, first, last int) string {
	first, last = max(fromStart(s, first), 1), min(fromStart(s, last), len(s))
	if first > last {
		return ""
	}
	return s[first-1 : last]
}

func (vm *VM) stringSub(state *lua.LState) int {
	s := vm.stringArg(state, 1)
	return push(state, vm.substring(s, slice(s, vm.intArg(state, 2), vm.optionalIntArg(state, 3, -1))))
}

// substring returns part of whole. A small part of a large string is copied, so
// that keeping it does not keep the rest.
func (vm *VM) substring(whole, part string) lua.LValue {
	if len(whole) > 256 && len(part) < len(whole)/2 {
		vm.chargeString(len(part))
		return lua.LString(strings.Clone(part))
	}
	return vm.newString(part)
}

func (vm *VM) stringByte(state *lua.LState) int {
	s := vm.stringArg(state, 1)
	first := vm.optionalIntArg(state, 2, 1)
	part := slice(s, first, vm.optionalIntArg(state, 3, first))
	vm.makeRoom(state, len(part))
	for i := range len(part) {
		state.Push(intValue(int(part[i])))
	}
	return len(part)
}

func (vm *VM) stringChar(state *lua.LState) int {
	text := vm.scratch[:0]
	for n := 1; n <= state.GetTop(); n++ {
		code := vm.intArg(state, n)
		if code < 0 || code > 255 {
			state.ArgError(n, "invalid value")
		}
		text = append(text, byte(code))
	}
	return push(state, vm.finish(text))
}

// editable returns a copy of s to be changed byte by byte and passed to finish.
func (vm *VM) editable(s string) []byte {
	vm.charge(len(s)/bytesPerScan, 0)
	vm.scratch = vm.appendString(vm.scratch[:0], s)
	return vm.scratch
}

// stringCase returns a function that swaps the case of the letters first to last.
func (vm *VM) stringCase(first, last byte) lua.LGFunction {
	return func(state *lua.LState) int {
		text, changed := vm.editable(vm.stringArg(state, 1)), false
		for i, b := range text {
			if first <= b && b <= last {
				text[i], changed = b^('a'-'A'), true
			}
		}
		if same := state.Get(1); !changed && same.Type() == lua.LTString {
			return push(state, same)
		}
		return push(state, vm.finish(text))
	}
}

func (vm *VM) stringReverse(state *lua.LState) int {
	text := vm.editable(vm.stringArg(state, 1))
	slices.Reverse(text)
	return push(state, vm.finish(text))
}

func (vm *VM) stringRep(state *lua.LState) int {
	s, count := vm.stringArg(state, 1), max(vm.intArg(state, 2), 0)
	if s != "" && count > math.MaxInt/len(s) {
		count = math.MaxInt / len(s) // still far over any limit
	}
	vm.chargeString(len(s) * count)
	return push(state, lua.LString(strings.Repeat(s, count)))
}
