package game

import (
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/state"
)

const (
	defaultPage = 20
	maxPage     = 1000
)

// openStore is mud.store.
func (g *Game) openStore(l *lua.LState) int {
	name := l.CheckString(1)
	if name == "" || len(name) > state.MaxIDBytes || strings.Contains(name, "\x00") {
		l.RaiseError("the name of a store is text of 1 to %d bytes", state.MaxIDBytes)
	}
	g.vm.Charge(l, 5, 100)
	return push(l, &lua.LUserData{Value: g.state.Collection(name), Metatable: g.api.storeMeta})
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

func (g *Game) indexStore(l *lua.LState) int {
	method := g.api.storeMethods[l.Get(2).String()]
	if method == nil {
		l.RaiseError("a store has no '%.40s'; it has the methods get, set, add, count and page", l.Get(2).String())
	}
	return push(l, method)
}

func assignStore(l *lua.LState) int {
	l.RaiseError("a store cannot be assigned to; call store:set(key, value)")
	return 0
}

func (g *Game) storeFunctions() functions {
	return functions{
		"get": func(l *lua.LState) int { return push(l, collection(l).Get(l, l.Get(2))) },
		"set": func(l *lua.LState) int {
			g.vm.Charge(l, 200, 300)
			collection(l).Set(l, l.Get(2), l.Get(3))
			return 0
		},
		"add": func(l *lua.LState) int {
			if g.vm.Charge(l, 300, 300); l.Get(2) == lua.LNil {
				l.RaiseError("store:add needs a value")
			}
			return push(l, collection(l).Add(l, l.Get(2)))
		},
		"count": func(l *lua.LState) int {
			g.vm.Charge(l, 100, 0)
			return push(l, lua.LNumber(collection(l).Count()))
		},
		"page": g.page,
	}
}

func (g *Game) page(l *lua.LState) int {
	c, option := collection(l), options(l, 2, "after", "prefix", "limit", "reverse")
	page := state.Page{After: option("after"), Prefix: lua.LVAsString(option("prefix")), Limit: pageLimit(l, option("limit")), Reverse: lua.LVAsBool(option("reverse"))}
	g.vm.Charge(l, 300, 200)
	items := l.CreateTable(0, 0)
	c.Page(l, page, func(key, value lua.LValue) { items.Append(g.record(l, fields{"key": key, "value": value})) })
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
