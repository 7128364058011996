package sandbox

import (
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox/peek"
)

// These read a builtin's arguments with Lua 5.1's conversions between strings
// and numbers, which LState's Check methods lack or get wrong.

// push pushes a builtin's results and returns how many there are.
func push(state *lua.LState, values ...lua.LValue) int {
	for _, v := range values {
		state.Push(v)
	}
	return len(values)
}

// arg is a quicker LState.Get, for the running builtin's argument n.
func arg(state *lua.LState, n int) lua.LValue {
	view := peek.StateOf(state)
	if at := view.CurrentFrame.LocalBase + n - 1; at < view.Reg.Top {
		return view.Reg.Array[at]
	}
	return lua.LNil
}

// argsAfter returns the running builtin's arguments but the first n, without copying.
func argsAfter(state *lua.LState, n int) []lua.LValue {
	view := peek.StateOf(state)
	return view.Reg.Array[min(view.CurrentFrame.LocalBase+n, view.Reg.Top):view.Reg.Top]
}

func typeError(state *lua.LState, n int, want string) {
	got := "no value"
	if n <= state.GetTop() {
		got = TypeName(state.Get(n))
	}
	state.ArgError(n, want+" expected, got "+got)
}

func (vm *VM) stringArg(state *lua.LState, n int) string {
	vm.charge(callCost, 0)
	s, ok := vm.toText(arg(state, n))
	if !ok {
		typeError(state, n, "string")
	}
	return s
}

func (vm *VM) numberArg(state *lua.LState, n int) float64 {
	vm.charge(1, 0)
	x, ok := vm.ToNumber(arg(state, n))
	if !ok {
		typeError(state, n, "number")
	}
	return x
}

// intArg drops any fraction, and clamps so that sums of arguments cannot overflow.
func (vm *VM) intArg(state *lua.LState, n int) int {
	const bound = min(1<<53, math.MaxInt>>5)
	x := vm.numberArg(state, n)
	switch {
	case math.IsNaN(x):
		return 0
	case x > bound:
		return bound
	case x < -bound:
		return -bound
	}
	return int(x)
}

func (vm *VM) optionalIntArg(state *lua.LState, n, otherwise int) int {
	if isNil(arg(state, n)) {
		return otherwise
	}
	return vm.intArg(state, n)
}

func functionArg(state *lua.LState, n int) lua.LValue {
	if state.Get(n).Type() != lua.LTFunction {
		typeError(state, n, "function")
	}
	return state.Get(n)
}

// makeRoom pays for returning count values, and grows the stack for them in one step.
func (vm *VM) makeRoom(state *lua.LState, count int) {
	if count > maxResults {
		vm.exceed("result limit exceeded: a function may return %d values", maxResults)
	}
	if count > 1 {
		vm.charge(count, 0)
		top := state.GetTop()
		state.SetTop(top + count)
		state.SetTop(top)
	}
}
