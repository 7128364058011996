package luaapi

import (
	"slices"
	"strings"
	"unicode"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/markup"
	"github.com/mudd/mudd/world/internal/state"
)

// contents binds the methods that go through what is inside an entity, so that scripts
// need no loop over a crowd or a heap.
type contents struct{ *API }

func (a contents) register() {
	a.entityMethods.add(a.wrap(functions{
		"contents": a.all, "things": a.things, "players": a.playersIn, "gmcp_players": a.gmcpPlayers,
		"player_count": a.playerCount, "thing_count": a.thingCount, "player_names": a.playerNames,
		"having": a.having, "things_with": a.thingsWith, "contents_named": a.contentsNamed, "echo": a.echo,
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
	e, method := a.self(l), lua.LValue(lua.LString(l.CheckString(2)))
	var found *lua.LTable
	add := func(e *state.Entity) {
		if e.Field(method).Type() == lua.LTFunction {
			found = appendTo(l, found, e.Handle())
		}
	}
	add(e)
	things := e.Things()
	a.vm.Charge(l, 3*things.Count(), 0)
	for thing := things.First(); thing != nil; thing = thing.Next() {
		add(thing)
	}
	return push(l, listOrNil(found))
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

// thingsWith returns the things whose field is neither nil nor false, or nothing.
func (a contents) thingsWith(l *lua.LState) int {
	things, field := a.self(l).Things(), lua.LValue(lua.LString(l.CheckString(2)))
	a.vm.Charge(l, 3*things.Count(), 0)
	var found *lua.LTable
	for thing := things.First(); thing != nil; thing = thing.Next() {
		if lua.LVAsBool(thing.Field(field)) {
			a.vm.Charge(l, 0, 32)
			found = appendTo(l, found, thing.Handle())
		}
	}
	return push(l, listOrNil(found))
}

// contentsNamed returns two lists: the contents that have each typed word in
// their name or aliases, and the others that have a word that starts with each.
func (a contents) contentsNamed(l *lua.LState) int {
	e, typed := a.self(l), wordsOf(markup.Plain(l.CheckString(2)))
	whole, partial := l.CreateTable(0, 0), l.CreateTable(0, 0)
	a.vm.Charge(l, 10+4*len(l.CheckString(2)), 224)
	lists := map[string]*lua.LTable{} // by label, as a heap has few different ones
	for _, inside := range [...]state.List{e.Things(), e.Players()} {
		for one := inside.First(); one != nil && len(typed) > 0; one = one.Next() {
			label := a.label(l, one)
			list, known := lists[label]
			if !known {
				words := wordsOf(markup.Plain(label))
				a.vm.Charge(l, len(label)+len(words)*len(typed), len(label))
				if hasEach(words, typed, func(word, want string) bool { return word == want }) {
					list = whole
				} else if hasEach(words, typed, strings.HasPrefix) {
					list = partial
				}
				lists[label] = list
			}
			if list != nil {
				a.vm.Charge(l, 0, 32)
				list.Append(one.Handle())
			}
		}
	}
	return push(l, whole, partial)
}

var aliasesKey lua.LValue = lua.LString("aliases")

// label returns an entity's name and aliases.
func (a contents) label(l *lua.LState, e *state.Entity) string {
	parts := []string{lua.LVAsString(e.Field(nameKey))}
	if parts[0] == "" {
		parts[0] = e.Kind().ID
	}
	aliases := e.Field(aliasesKey)
	if list, ok := asTable(l, aliases); ok {
		list.each(func(_, alias lua.LValue) { parts = append(parts, lua.LVAsString(alias)) })
	} else {
		parts = append(parts, lua.LVAsString(aliases))
	}
	label := strings.Join(parts, " ")
	a.vm.Charge(l, 10*len(parts)+len(label)/16, 0)
	return label
}

func wordsOf(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool {
		return r < unicode.MaxASCII && !unicode.IsLetter(r) && !unicode.IsDigit(r)
	})
}

func hasEach(words, typed []string, fits func(word, want string) bool) bool {
	for _, want := range typed {
		if !slices.ContainsFunc(words, func(word string) bool { return fits(word, want) }) {
			return false
		}
	}
	return true
}
