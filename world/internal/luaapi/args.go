package luaapi

import (
	"slices"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox"
)

// This file reads the arguments of the functions that take Lua values as they are.

// options returns the table at argument n, having checked its keys.
func options(l *lua.LState, n int, known ...string) func(name string) lua.LValue {
	if l.Get(n) == lua.LNil {
		return func(string) lua.LValue { return lua.LNil }
	}
	given := tableArg(l, n)
	given.each(func(key, _ lua.LValue) {
		if !slices.Contains(known, key.String()) {
			l.RaiseError("there is no option '%.40s' here; there are: %s", key.String(), strings.Join(known, ", "))
		}
	})
	return func(name string) lua.LValue { return given.get(lua.LString(name)) }
}

// An anyTable is a plain table or a stored one.
type anyTable struct {
	get  func(key lua.LValue) lua.LValue
	each func(visit func(key, value lua.LValue))
}

func asTable(l *lua.LState, value lua.LValue) (anyTable, bool) {
	switch v := value.(type) {
	case *lua.LTable:
		return anyTable{v.RawGet, v.ForEach}, true
	case *lua.LUserData:
		if t, ok := v.Value.(sandbox.Table); ok {
			return anyTable{
				func(key lua.LValue) lua.LValue { return t.Get(l, key) },
				func(visit func(key, value lua.LValue)) {
					for key, value := t.Next(l, lua.LNil); key != lua.LNil; key, value = t.Next(l, key) {
						visit(key, value)
					}
				},
			}, true
		}
	}
	return anyTable{}, false
}

func tableArg(l *lua.LState, n int) anyTable {
	t, ok := asTable(l, l.Get(n))
	if !ok {
		l.TypeError(n, lua.LTTable)
	}
	return t
}

func push(l *lua.LState, values ...lua.LValue) int {
	for _, value := range values {
		l.Push(value)
	}
	return len(values)
}

// refuse returns nil and a reason.
func refuse(l *lua.LState, reason string) int { return push(l, lua.LNil, lua.LString(reason)) }

func check(l *lua.LState, err error) {
	if err != nil {
		l.RaiseError("%v", err)
	}
}

func seconds(t time.Time) lua.LValue { return lua.LNumber(float64(t.UnixMilli()) / 1000) }

func stringOrNil(text string) lua.LValue {
	if text == "" {
		return lua.LNil
	}
	return lua.LString(text)
}

func listOrNil(list *lua.LTable) lua.LValue {
	if list == nil {
		return lua.LNil
	}
	return list
}
