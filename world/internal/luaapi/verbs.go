package luaapi

import (
	"maps"
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/verb"
)

// verbs finds the handler for a typed line.
type verbs struct{ *API }

func (a verbs) register() {
	a.entityMethods.add(a.wrap(functions{"verbs": a.list}))
	a.addToMud(a.wrap(functions{"last_command": a.lastCommand}))
}

// lastCommand is mud.last_command.
func (a verbs) lastCommand(l *lua.LState) int {
	if s := a.target(l); s != nil {
		return push(l, stringOrNil(s.LastCommand()))
	}
	return push(l, lua.LNil)
}

// nearby visits the entities whose verbs who can use, in the order they are
// tried, until visit returns false.
func (a verbs) nearby(l *lua.LState, who *state.Entity, visit func(*state.Entity) bool) {
	room := who.Location()
	for _, holder := range [...]*state.Entity{who, room} {
		if holder == nil {
			continue
		}
		var few [8]*state.Entity
		things, tried := state.ThingsWhere(few[:0], holder, state.IndexKey{Use: "verbs"}, math.MaxInt, hasVerbs)
		a.vm.Charge(l, 3*tried, 0)
		for _, thing := range things {
			if thing != who && !visit(thing) {
				return
			}
		}
	}
	if room == nil || visit(room) {
		visit(who)
	}
}

func hasVerbs(e *state.Entity) bool { return len(e.Definition().Verbs) > 0 }

// allowed reports whether who has the role that a command needs.
func (a verbs) allowed(who *state.Entity, command *verb.Verb) bool {
	needed, limited := a.task.Program().Roles[command]
	if !limited {
		return true
	}
	role := account.Player
	if s := engine.SessionOf(who); s != nil {
		role = a.task.Role(s)
	}
	return role.Includes(needed)
}

// match returns the handler for a line after passing over some, its arguments,
// and the entity whose verb it is, if it is not a command.
func (a verbs) match(l *lua.LState) int {
	who, line, skip := a.self(l), l.CheckString(2), l.CheckInt(3)
	word := verb.FirstWord(line)
	var (
		found *verb.Verb
		tried *verb.Verb // the last that has declined
		owner *state.Entity
		args  [verb.MaxSlots]string
	)
	misses := func(e *state.Entity, verbs []*verb.Verb) bool {
		a.vm.Charge(l, len(verbs)*(2+len(line)/16), 0)
		for _, v := range verbs {
			if v.Match(line, &args) && (e != nil || a.allowed(who, v)) {
				if skip--; skip < 0 {
					found, owner = v, e
					return false
				}
				tried = v
			}
		}
		return true
	}
	p := a.task.Program()
	if p.VerbWords[word] || p.VerbWords[""] {
		a.nearby(l, who, func(e *state.Entity) bool { return misses(e, e.Definition().Verbs) })
	}
	if found == nil && (word == "" || misses(nil, p.Commands[word]) && misses(nil, p.Commands[""])) {
		a.task.Matched(who, word, nil, tried)
		return 0
	}
	a.task.Matched(who, word, found, tried)
	if owner == nil && p.Roles[found] == account.Writer {
		a.task.Fence().Raise(engine.SessionOf(who))
	}
	table := l.CreateTable(0, len(found.Slots))
	for i, name := range found.Slots {
		table.RawSetString(name, lua.LString(args[i]))
	}
	a.vm.Charge(l, 10, 112+600*min(1, len(found.Slots)))
	return push(l, found.Handler, table, owner.Handle())
}

// verbs lists the patterns that an entity could use now: the commands, and with
// an argument of true the verbs of what is nearby too. A role leaves out the commands
// that are beyond it.
func (a verbs) list(l *lua.LState) int {
	who, patterns := a.self(l), map[string]bool{}
	role := account.Role(l.OptString(3, string(account.Admin)))
	if !slices.Contains(account.Roles, role) {
		l.ArgError(3, `"player", "writer", "builder" or "admin" expected`)
	}
	for _, commands := range a.task.Program().Commands {
		for _, v := range commands {
			if needed, limited := a.task.Program().Roles[v]; a.allowed(who, v) && (!limited || role.Includes(needed)) {
				patterns[v.Text] = true
			}
		}
	}
	if lua.LVAsBool(l.Get(2)) {
		a.nearby(l, who, func(e *state.Entity) bool {
			for _, v := range e.Definition().Verbs {
				patterns[v.Text] = true
			}
			return true
		})
	}
	a.vm.Charge(l, 20*len(patterns), 32*len(patterns))
	return push(l, stringList(l, slices.Sorted(maps.Keys(patterns))))
}

func stringList(l *lua.LState, texts []string) *lua.LTable {
	list := l.CreateTable(len(texts), 0)
	for _, text := range texts {
		list.Append(lua.LString(text))
	}
	return list
}

func (a verbs) listeners(l *lua.LState) int {
	return push(l, listOrNil(a.task.Program().Listeners[l.CheckString(1)]))
}
