package sandbox

import (
	"math/rand/v2"
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

// shelf is a stored table. Like the host's, it copies the tables it is given
// and hands out a new proxy for each one read.
type shelf struct {
	vm      *VM
	entries *lua.LTable
}

func (s shelf) wrap(v lua.LValue) lua.LValue {
	if nested, ok := v.(*lua.LTable); ok {
		return s.vm.NewTable(shelf{s.vm, nested})
	}
	return v
}

func (s shelf) Get(_ *lua.LState, key lua.LValue) lua.LValue { return s.wrap(s.entries.RawGet(key)) }

func (s shelf) Len(*lua.LState) int { return s.entries.Len() }

func (s shelf) Next(_ *lua.LState, key lua.LValue) (lua.LValue, lua.LValue) {
	key, value := s.entries.Next(key)
	return key, s.wrap(value)
}

func (s shelf) Set(state *lua.LState, key, value lua.LValue) {
	if other, ok := asStored(value).(shelf); ok {
		value = other.entries
	}
	switch v := value.(type) {
	case *lua.LFunction:
		state.RaiseError("cannot store a function")
	case *lua.LTable:
		copied := shelf{s.vm, state.NewTable()}
		v.ForEach(func(key, value lua.LValue) { copied.Set(state, key, value) })
		value = copied.entries
	}
	s.entries.RawSet(key, value)
}

func storedRig() *rig {
	r := newRig()
	r.env.Set("t", r.NewTable(shelf{r.VM, r.State().NewTable()}))
	return r
}

func TestStoredTablesActLikePlainOnes(t *testing.T) {
	for seed := range uint64(40) {
		program := listProgram(dice{rand.New(rand.NewPCG(seed, 0))})
		storedRig().prints(t, program, strings.TrimSuffix(transcript(t, "t = {} "+program), "\n"))
	}
}

func TestStoredTables(t *testing.T) {
	r := storedRig()
	r.prints(t, `for _, n in ipairs({ 3, 1, 2 }) do table.insert(t, 1, { n = n }) end
		table.sort(t, function(a, b) return a.n < b.n end)
		local first = table.remove(t, 1)
		print(first.n, t[1].n, t[2].n, #t)`, "1 2 3 2")
	r.prints(t, `print(t[1] == t[1], rawequal(t[1], t[1]), t[1] == t[2], getmetatable(t), tostring(t):match("^%a+"))`,
		"true true false nil table")
	r.prints(t, `t.who = "Ann" print((("$who"):gsub("%$(%a+)", t)), setmetatable({}, { __index = t }).who)`, "Ann Ann")
	r.fails(t, "\nt.f = print", "test.lua:2: cannot store a function")
	r.fails(t, `setmetatable(t, {})`, "a stored table cannot have a metatable")
	r.fails(t, `return "" .. t`, "attempt to concatenate global 't' (a table value)")
}
