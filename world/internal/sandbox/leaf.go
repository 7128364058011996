package sandbox

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox/compile"
	"github.com/mudd/mudd/world/internal/sandbox/peek"
)

// A leaf is a builtin that never calls Lua, suspends its task or makes a function. Most
// are so short that a call through the interpreter's stack costs more than their work,
// so when the sandbox has control it calls them itself.

// leaves names the leaves of each library. Every function of math is one too.
var leaves = map[string][]string{
	"_G":     {"type", "pairs", "ipairs", "select", "tonumber"},
	"string": {"byte", "char", "find", "format", "len", "lower", "match", "rep", "reverse", "sub", "upper"},
}

// markLeaves gives the leaves an environment by which to know them. A builtin has
// no use for one, but would pass it on to any function that it made.
func markLeaves(libraries map[string]*lua.LTable, env *lua.LTable) {
	mark := func(_, value lua.LValue) {
		if fn, ok := value.(*lua.LFunction); ok {
			fn.Env = env
		}
	}
	libraries["math"].ForEach(mark)
	for library, names := range leaves {
		for _, name := range names {
			mark(nil, libraries[library].RawGetString(name))
		}
	}
}

// callLeaf carries out a CALL if it is of a leaf, and reports whether it was. The leaf
// has a frame like any other, for its arguments and errors, but not on the interpreter's stack.
func (t *thread) callLeaf(frame *peek.Frame, i compile.Instruction) bool {
	fn, ok := t.register(frame, i.A()).(*lua.LFunction)
	if !ok || fn.Env != t.vm.leafMark {
		return false
	}
	registers, base := t.view.Reg, frame.LocalBase+i.A()
	if i.B() != 0 {
		cutTo(registers, base+i.B())
	}
	leaf := &t.leaf
	leaf.Idx, leaf.Fn, leaf.Parent, leaf.LocalBase = frame.Idx+1, fn, frame, base+1
	t.view.CurrentFrame = leaf
	count := fn.GFunction(t.state)
	t.view.CurrentFrame = frame

	want, first := i.C()-1, registers.Top-count
	if want == lua.MultRet {
		want = count
	}
	for n := range want {
		result := lua.LNil
		if n < count {
			result = registers.Array[first+n]
		}
		t.set(frame, i.A()+n, result)
	}
	cutTo(registers, base+want)
	return true
}

// cutTo drops the values from top on.
func cutTo(registers *peek.Registers, top int) {
	for registers.Top > top {
		registers.Top--
		registers.Array[registers.Top] = nil
	}
}
