package luaapi

import (
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/state"
)

// stores binds mud.store.
type stores struct{ *API }

func (a stores) register() {
	a.addToMud(a.wrap(functions{"store": a.openStore}))
	a.storeMethods, a.storeMeta = a.inGame("store:", a.storeFunctions()), a.vm.State().CreateTable(0, 4)
	a.setMeta(a.storeMeta, functions{"__index": a.indexStore, "__newindex": assignStore})
}

const (
	defaultPage = 20
	maxPage     = 1000
)

// openStore is mud.store.
func (a stores) openStore(l *lua.LState) int {
	name := l.CheckString(1)
	if name == "" || len(name) > state.MaxIDBytes || strings.Contains(name, "\x00") {
		l.RaiseError("the name of a store is text of 1 to %d bytes", state.MaxIDBytes)
	}
	a.vm.Charge(l, 5, 100)
	return push(l, &lua.LUserData{Value: a.state.Collection(name), Metatable: a.storeMeta})
}

func collection(l *lua.LState) *state.Collection {
	if handle, ok := l.Get(1).(*lua.LUserData); ok {
		if c, ok := handle.Value.(*state.Collection); ok {
			return c
		}
	}
	l.RaiseError("this is a method: call it with a colon, as in posts:get(key), not with a dot")
	return nil
}

func (a stores) indexStore(l *lua.LState) int {
	method := a.storeMethods[l.Get(2).String()]
	if method == nil {
		l.RaiseError("a store has no '%.40s'; it has the methods get, set, add, count and page", l.Get(2).String())
	}
	return push(l, method)
}

func assignStore(l *lua.LState) int {
	l.RaiseError("a store cannot be assigned to; call store:set(key, value)")
	return 0
}

func (a stores) storeFunctions() functions {
	return functions{
		"get": func(l *lua.LState) int { return push(l, collection(l).Get(l, l.Get(2))) },
		"set": func(l *lua.LState) int {
			a.vm.Charge(l, 200, 300)
			collection(l).Set(l, l.Get(2), l.Get(3))
			return 0
		},
		"add": func(l *lua.LState) int {
			if a.vm.Charge(l, 300, 300); l.Get(2) == lua.LNil {
				l.RaiseError("store:add needs a value")
			}
			return push(l, collection(l).Add(l, l.Get(2)))
		},
		"count": func(l *lua.LState) int {
			a.vm.Charge(l, 100, 0)
			return push(l, lua.LNumber(collection(l).Count()))
		},
		"page": a.page,
	}
}

func (a stores) page(l *lua.LState) int {
	c, option := collection(l), options(l, 2, "after", "prefix", "limit", "reverse")
	page := state.Page{After: option("after"), Prefix: lua.LVAsString(option("prefix")), Limit: pageLimit(l, option("limit")), Reverse: lua.LVAsBool(option("reverse"))}
	a.vm.Charge(l, 300, 200)
	items := l.CreateTable(0, 0)
	c.Page(l, page, func(key, value lua.LValue) { items.Append(a.record(l, fields{"key": key, "value": value})) })
	return push(l, items)
}

func pageLimit(l *lua.LState, option lua.LValue) int {
	if option == lua.LNil {
		return defaultPage
	}
	limit := int(lua.LVAsNumber(option))
	if limit < 1 || limit > maxPage {
		l.RaiseError("the limit of a page is from 1 to %d", maxPage)
	}
	return limit
}
