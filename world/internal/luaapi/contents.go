package luaapi

import (
	"math"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/state"
)

// contents binds the methods that go through what is inside an entity, so that scripts
// need no loop over a crowd or a heap.
type contents struct{ *API }

func (a contents) register() {
	a.entityMethods.add(a.wrap(functions{
		"contents": a.all, "things": a.things, "players": a.playersIn, "gmcp_players": a.gmcpPlayers,
		"player_count": a.playerCount, "thing_count": a.thingCount, "player_names": a.playerNames,
		"having": a.having, "things_with": a.thingsWith, "echo": a.echo,
	}))
}

func (a contents) list(l *lua.LState, lists ...state.List) int {
	count := 0
	for _, list := range lists {
		count += list.Count()
	}
	a.vm.Charge(l, count, 112+16*count)
	table := l.CreateTable(count, 0)
	for _, list := range lists {
		for e := list.First(); e != nil; e = e.Next() {
			table.Append(e.Handle())
		}
	}
	return push(l, table)
}

func (a contents) all(l *lua.LState) int {
	e := a.self(l)
	return a.list(l, e.Things(), e.Players())
}

func (a contents) things(l *lua.LState) int    { return a.list(l, a.self(l).Things()) }
func (a contents) playersIn(l *lua.LState) int { return a.list(l, a.self(l).Players()) }

// gmcpPlayers returns nil rather than an empty list: it is asked at every say.
func (a contents) gmcpPlayers(l *lua.LState) int {
	players := a.self(l).Players()
	a.vm.Charge(l, players.Count(), 0)
	var found *lua.LTable
	for e := players.First(); e != nil; e = e.Next() {
		if s := engine.SessionOf(e); s != nil && s.Understands(netcore.GMCP) {
			found = appendTo(l, found, e.Handle())
		}
	}
	return push(l, listOrNil(found))
}

func appendTo(l *lua.LState, list *lua.LTable, value lua.LValue) *lua.LTable {
	if list == nil {
		list = l.CreateTable(4, 0)
	}
	list.Append(value)
	return list
}

func (a contents) thingCount(l *lua.LState) int {
	return push(l, lua.LNumber(a.self(l).Things().Count()))
}

func (a contents) playerCount(l *lua.LState) int {
	return push(l, lua.LNumber(a.self(l).Players().Count()))
}

var nameKey = state.NameKey

// playerNames returns the first names joined by commas, and how many are left.
func (a contents) playerNames(l *lua.LState) int {
	room, except, most := a.self(l), state.EntityOf(l.Get(2)), l.OptInt(3, 20)
	players := room.Players()
	left := players.Count()
	if except != nil && engine.SessionOf(except) != nil && except.Location() == room {
		left--
	}
	var names strings.Builder
	names.Grow(12 * max(0, min(most, left)))
	for e := players.First(); e != nil && most > 0; e = e.Next() {
		if e != except {
			if names.Len() > 0 {
				names.WriteString(", ")
			}
			name := e.Name()
			a.vm.Charge(l, 5, len(name))
			names.WriteString(name)
			most, left = most-1, left-1
		}
	}
	a.vm.CheckString(l, names.Len())
	return push(l, stringOrNil(names.String()), lua.LNumber(left))
}

// having returns e and those of its things that have a method, or nothing.
func (a contents) having(l *lua.LState) int {
	e, name := a.self(l), l.CheckString(2)
	method := lua.LValue(lua.LString(name))
	has := func(e *state.Entity) bool { return e.Field(method).Type() == lua.LTFunction }
	var few [8]*state.Entity
	first := few[:0]
	if has(e) {
		first = append(first, e)
	}
	all, tried := state.ThingsWhere(first, e, state.IndexKey{Use: "method", Name: name}, math.MaxInt, has)
	return a.found(l, all, tried)
}

func (a contents) echo(l *lua.LState) int {
	e, text, except := a.self(l), a.textArg(l, 2), state.EntityOf(l.Get(3))
	var excepted []lua.LValue
	if except == nil && l.Get(3) != lua.LNil {
		tableArg(l, 3).each(func(_, value lua.LValue) { excepted = append(excepted, value) })
		a.vm.Charge(l, len(excepted)*e.Players().Count()/4, 0)
	}
	to := a.recipients[:0]
	for p := e.Players().First(); p != nil; p = p.Next() {
		if s := engine.SessionOf(p); s != nil && p != except && (excepted == nil || !slices.Contains(excepted, p.Handle())) {
			to = append(to, s)
		}
	}
	a.sendToEach(to, netcore.Output{Kind: netcore.Text, Text: text})
	return 0
}

// thingsWith returns the things whose field is neither nil nor false, or the last few of
// them, or nothing.
func (a contents) thingsWith(l *lua.LState) int {
	e, name := a.self(l), l.CheckString(2)
	field := lua.LValue(lua.LString(name))
	most := math.MaxInt
	if given, ok := l.Get(3).(lua.LNumber); ok {
		most = int(given)
	}
	var few [8]*state.Entity
	all, tried := state.ThingsWhere(few[:0], e, state.IndexKey{Use: "field", Name: name}, most, func(thing *state.Entity) bool {
		return lua.LVAsBool(thing.Field(field))
	})
	return a.found(l, all, tried)
}

// found returns a list of entities or nothing, and pays for those that were tried.
func (a contents) found(l *lua.LState, all []*state.Entity, tried int) int {
	a.vm.Charge(l, 3*tried, 32*len(all))
	var list *lua.LTable
	for _, one := range all {
		list = appendTo(l, list, one.Handle())
	}
	return push(l, listOrNil(list))
}
