package game

import (
	_ "embed"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox"
)

// Events are what mud.on accepts.
var Events = []string{"load", "connect", "login", "join", "resume", "part", "input", "unknown", "terminal", "gmcp", "msdp", "error", "warning", "rename", "export"}

const preludeName = "mudd/prelude.lua"

//go:embed prelude.lua
var prelude string

// The api is built once. Each load gets its own copy of the tables that scripts
// can reach.
type api struct {
	modules                         map[string]fields // mud, mud.scripts and os
	entityMethods, playerMethods    fields
	sessionMethods, storeMethods    fields
	draftMethods                    fields // of a definition, while files load
	entityMeta                      *lua.LTable
	sessionMeta, storeMeta          *lua.LTable
	print, callEach, command, spawn lua.LValue
	templates                       map[string]string // for mud.fmt
}

type (
	fields    = map[string]lua.LValue
	functions = map[string]lua.LGFunction
)

func (g *Game) buildAPI() error {
	a, ld := &g.api, g.loader
	mud := g.wrap(functions{
		"game":    g.either("mud.game", ld.Game, g.settings),
		"spawn":   g.either("mud.spawn", ld.Spawn, nil),
		"store":   g.openStore,
		"fmt":     g.format,
		"plain":   g.plain,
		"lower":   g.lower,
		"width":   g.width,
		"suggest": g.suggest,
		"now":     g.now,
		"file":    g.file,
		"art":     g.art,
	})
	for name, define := range (functions{"room": ld.Room, "thing": ld.Thing, "extend": ld.Extend, "command": ld.Command, "on": ld.Listen, "migrate": ld.Migrate}) {
		mud[name] = g.vm.State().NewFunction(g.either("mud."+name, define, nil))
	}
	maps.Copy(mud, g.inGame("mud.", functions{
		"get": g.get, "dig": g.dig, "definition": g.definition, "instances": g.instances, "entrances": g.entrances, "timers": g.allTimers,
		"players": g.players, "player": g.player, "gmcp_players": g.allGMCPPlayers, "gmcp": g.gmcpToList, "send": g.textToList, "broadcast": g.broadcast, "advertise": g.advertise,
		"account": g.findAccount, "claim": g.claim, "grant": g.grant, "ban": g.ban, "unban": g.unban, "bans": g.listBans,
		"errors": g.listErrors, "warn": g.warnBuilders, "compile": g.compile,
	}))
	a.modules = map[string]fields{
		"mud": mud,
		"mud.scripts": g.inGame("mud.scripts.", functions{
			"list": g.listScripts, "write": g.writeScript,
			"history": g.scriptHistory, "diff": g.diffScripts, "rollback": g.rollBackScripts, "export": g.exportScripts,
		}),
		"os": g.wrap(functions{"time": g.osTime, "date": g.osDate}),
	}
	a.print = g.vm.State().NewFunction(g.print)
	a.draftMethods = g.wrap(functions{"on": ld.On, "every": ld.Every})
	a.entityMethods, a.playerMethods = g.wrap(g.entityFunctions()), g.wrap(g.playerFunctions())
	a.sessionMethods, a.storeMethods = g.wrap(g.sessionFunctions()), g.inGame("store:", g.storeFunctions())
	a.playerMethods["ssh_keys"] = g.vm.State().NewFunction(g.sshKeys)
	a.sessionMeta, a.storeMeta = g.vm.State().CreateTable(0, 4), g.vm.State().CreateTable(0, 4)
	g.setMeta(a.entityMeta, functions{"__newindex": g.assign, "__tostring": entityString})
	g.vm.SetIndexer(a.entityMeta, g.index)
	g.setMeta(a.sessionMeta, functions{"__index": g.indexSession, "__newindex": g.assignSession})
	g.setMeta(a.storeMeta, functions{"__index": g.indexStore, "__newindex": assignStore})
	return g.runPrelude()
}

// runPrelude adds the parts of the API that are written in Lua.
func (g *Game) runPrelude() error {
	chunk, err := sandbox.Compile(preludeName, prelude)
	if err != nil {
		return err
	}
	engine := g.table(g.wrap(functions{
		"match": g.match, "relocate": g.relocate, "make": g.make, "having": g.having, "check_colon": g.checkColon, "listeners": g.listeners,
		"sign_up": g.signUp, "log_in": g.logIn, "change_password": g.changePassword, "add_ssh_key": g.addSSHKey, "remove_ssh_key": g.removeSSHKey,
		"loading": func(l *lua.LState) int { return push(l, lua.LBool(g.loader.Loading() != nil)) },
	}))
	a := &g.api
	engine.RawSetString("place", a.modules["mud"]["spawn"])
	engine.RawSetString("dig", a.modules["mud"]["dig"])
	result := g.vm.Run(g.Limits.Task, g.vm.NewEnv().Load(chunk), engine)
	if result.Err != nil {
		return result.Err
	}
	made := result.Values[0].(*lua.LTable)
	for name, into := range map[string]fields{"entity": a.entityMethods, "player": a.playerMethods, "session": a.sessionMethods} {
		made.RawGetString(name).(*lua.LTable).ForEach(func(key, fn lua.LValue) { into[key.String()] = fn })
	}
	a.callEach, a.command, a.spawn = made.RawGetString("call_each"), made.RawGetString("command"), made.RawGetString("spawn")
	a.modules["mud"]["spawn"] = a.spawn
	a.modules["mud"]["dig"] = made.RawGetString("dig")
	return nil
}

func (g *Game) newEnv() *sandbox.Env {
	env := g.vm.NewEnv()
	mud := g.table(g.api.modules["mud"])
	mud.RawSetString("scripts", g.table(g.api.modules["mud.scripts"]))
	env.Set("mud", mud)
	env.Set("os", g.table(g.api.modules["os"]))
	env.Set("print", g.api.print)
	env.Set("require", g.vm.State().NewFunction(func(l *lua.LState) int { return g.loader.Require(l, g.current()) }))
	return env
}

// API returns the name of everything that the engine gives to scripts.
func (g *Game) API() (names []string) {
	a := &g.api
	groups := map[string]fields{"Entity:": a.entityMethods, "Player:": a.playerMethods, "Session:": a.sessionMethods,
		"Store:": a.storeMethods, "Definition:": a.draftMethods}
	for module, members := range a.modules {
		groups[module+"."] = members
	}
	for prefix, members := range groups {
		for name := range members {
			names = append(names, prefix+name)
		}
	}
	for prefix, properties := range map[string][]string{"Entity.": entityProperties, "Player.": playerProperties,
		"Session.": sessionProperties, "Terminal.": terminalProperties} {
		for _, name := range properties {
			names = append(names, prefix+name)
		}
	}
	slices.Sort(names)
	return names
}

func (g *Game) wrap(all functions) fields {
	wrapped := fields{}
	for name, fn := range all {
		wrapped[name] = g.vm.State().NewFunction(fn)
	}
	return wrapped
}

// inGame wraps functions that need a running game.
func (g *Game) inGame(prefix string, all functions) fields {
	for name, fn := range all {
		all[name] = g.either(prefix+name, nil, fn)
	}
	return g.wrap(all)
}

// either picks a function by whether files are loading. A nil one raises.
func (g *Game) either(name string, loading, running lua.LGFunction) lua.LGFunction {
	return func(l *lua.LState) int {
		switch isLoading := g.loader.Loading() != nil; {
		case isLoading && loading == nil:
			raiseTooEarly(l, name)
		case isLoading:
			return loading(l)
		case running == nil:
			l.RaiseError("%s belongs at the top of a file, not in a handler", name)
		}
		return running(l)
	}
}

func raiseTooEarly(l *lua.LState, name string) {
	l.RaiseError(`%s needs the running game, which is not there while files load; call it from a handler, or from mud.on("load", ...)`, name)
}

func (g *Game) table(members fields) *lua.LTable {
	t := g.vm.State().CreateTable(0, len(members))
	for _, name := range slices.Sorted(maps.Keys(members)) {
		t.RawSetString(name, members[name])
	}
	return t
}

// record is table for a task, which pays for it.
func (g *Game) record(l *lua.LState, members fields) *lua.LTable {
	g.vm.Charge(l, 100, 800)
	return g.table(members)
}

func (g *Game) setMeta(meta *lua.LTable, methods functions) {
	for name, fn := range g.wrap(methods) {
		meta.RawSetString(name, fn)
	}
	meta.RawSetString("__metatable", lua.LFalse)
}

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

// maxSeconds is a century: well inside what a time.Duration holds.
const maxSeconds = 100 * 365 * 24 * 60 * 60

func duration(seconds float64) time.Duration {
	return time.Duration(math.Round(seconds*1e6)) * time.Microsecond
}

func stringOrNil(text string) lua.LValue {
	if text == "" {
		return lua.LNil
	}
	return lua.LString(text)
}
