// Package luaapi is what scripts can call: mud, os, and the methods of entities,
// sessions and stores. docs/api.md is its reference. Each noun has a file, and a type
// whose register method names its functions.
//
// It reaches the engine only through an [engine.Task], so a script changes nothing but
// by committing. Its functions are of two sorts: those that take Lua values as they
// are, for speed or for entities' sake, and each [Function], which takes plain Go
// values as those of a program's modules do.
package luaapi

import (
	"cmp"
	_ "embed"
	"maps"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/auth"
	"github.com/mudd/mudd/world/internal/catalog"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/names"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/state"
)

//go:embed prelude.lua
var preludeText string

// The API is built once. Each load gets its own copy of the tables that scripts can reach.
type API struct {
	Doors []Door // for mud.doors; set it before any script runs

	task   *engine.Task
	vm     *sandbox.VM
	state  *state.State
	loader *program.Loader
	auth   *auth.Auth

	globals      map[string]fields // the tables mud and os, and the modules
	scriptsTable fields            // mud.scripts
	filesTable   fields            // mud.files
	jsonTable    fields            // the functions of mud.json
	null         lua.LValue        // mud.json.null
	print        lua.LValue

	entityMethods, playerMethods fields
	sessionMethods, storeMethods fields
	draftMethods                 fields // of a definition, while files load
	sessionMeta, storeMeta       *lua.LTable

	prelude    engine.Prelude
	waiting    lua.LValue        // the prelude's wrapper for a function that may wait
	inviting   lua.LValue        // its wrapper for sign_up
	templates  map[string]string // for mud.fmt
	knownNames map[names.Label]*names.Name
	recipients []*engine.Session // memory for a list of them
	modulePool *engine.Pool

	knownDialect *names.Dialect // that of knownNames
	dialectFor   *catalog.Catalog
}

type (
	fields    map[string]lua.LValue
	functions = map[string]lua.LGFunction
)

func (f fields) add(more fields) { maps.Copy(f, more) }

// New builds the API, with a program's modules.
func New(task *engine.Task, au *auth.Auth, modules []Module) (*API, error) {
	a := &API{task: task, vm: task.VM(), state: task.State(), loader: task.Loader(), auth: au,
		globals: map[string]fields{"mud": {}}, entityMethods: fields{}, playerMethods: fields{}, sessionMethods: fields{},
		modulePool: engine.NewPool(0)}
	if err := a.runPrelude(); err != nil {
		return nil, err
	}
	for _, noun := range []interface{ register() }{definitions{a}, entities{a}, contents{a}, naming{a}, verbs{a}, timers{a}, sessions{a},
		doors{a}, screens{a}, fileAreas{a},
		output{a}, terminals{a}, accounts{a}, characters{a}, stores{a}, scripts{a}, profile{a}, text{a}, language{a}, art{a}, clock{a},
		building{a}, trials{a}, literals{a}, directory{a}, access{a}, jsonCodec{a}, fidonet{a}, &webhooks{API: a}} {
		noun.register()
	}
	a.prelude.Move, a.prelude.Every = a.entityMethods["move"], a.entityMethods["every"]
	for _, m := range modules {
		if err := a.addModule(m); err != nil {
			return nil, err
		}
	}
	return a, nil
}

// runPrelude adds the parts of the API that are written in Lua.
func (a *API) runPrelude() error {
	chunk, err := sandbox.Compile(engine.PreludeFile, preludeText)
	if err != nil {
		return err
	}
	steps := a.table(a.wrap(functions{
		"match": verbs{a}.match, "listeners": verbs{a}.listeners, "having": contents{a}.having,
		"relocate": entities{a}.relocate, "check_colon": entities{a}.checkColon,
		"restore_fence": func(*lua.LState) int {
			a.task.Fence().Restore()
			return 0
		},
		"replaced": a.either("mud.super", nil, definitions{a}.replaced),
		"make":     definitions{a}.make, "place": a.loader.Spawn, "dig": a.either("mud.dig", nil, definitions{a}.dig),
		"loading": func(l *lua.LState) int { return push(l, lua.LBool(a.loader.Loading() != nil)) },
	}))
	result := a.vm.Run(sandbox.Budget{}, a.vm.NewEnv().Load(chunk), steps)
	if result.Err != nil {
		return result.Err
	}
	made := result.Values[0].(*lua.LTable).RawGetString
	made("entity").(*lua.LTable).ForEach(func(name, fn lua.LValue) { a.entityMethods[name.String()] = fn })
	a.prelude = engine.Prelude{CallEach: made("call_each"), Command: made("command"), Spawn: made("spawn")}
	a.waiting, a.inviting = made("waiting"), made("inviting")
	a.addToMud(fields{"spawn": made("spawn"), "dig": made("dig"), "input": made("input"), "super": made("super")})
	return nil
}

func (a *API) addToMud(members fields) { a.globals["mud"].add(members) }

// Prelude returns the functions that the engine calls itself.
func (a *API) Prelude() *engine.Prelude { return &a.prelude }

// NewEnv returns fresh globals, with the API in them.
func (a *API) NewEnv() *sandbox.Env {
	env := a.vm.NewEnv()
	for _, name := range a.Tables() {
		env.Set(name, a.table(a.globals[name]))
	}
	env.Get("mud").(*lua.LTable).RawSetString("scripts", a.table(a.scriptsTable))
	env.Get("mud").(*lua.LTable).RawSetString("files", a.table(a.filesTable))
	env.Get("mud").(*lua.LTable).RawSetString("json", jsonCodec{a}.newTable())
	env.Set("print", a.print)
	env.Set("require", a.vm.State().NewFunction(func(l *lua.LState) int {
		return a.loader.Require(l, cmp.Or(a.loader.Loading(), a.task.Program()))
	}))
	return env
}

// Tables returns the names of the global tables that the API adds, in order.
func (a *API) Tables() []string { return slices.Sorted(maps.Keys(a.globals)) }

// Names returns the name of everything that the engine gives to scripts.
func (a *API) Names() (names []string) {
	groups := map[string]fields{"Entity:": a.entityMethods, "Player:": a.playerMethods, "Session:": a.sessionMethods,
		"mud.json.": a.jsonTable, "mud.files.": a.filesTable,
		"Store:": a.storeMethods, "Definition:": a.draftMethods, "mud.scripts.": a.scriptsTable}
	for module, members := range a.globals {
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

func (a *API) wrap(all functions) fields {
	wrapped := fields{}
	for name, fn := range all {
		wrapped[name] = a.vm.State().NewFunction(fn)
	}
	return wrapped
}

// inGame wraps functions that need a running game.
func (a *API) inGame(prefix string, all functions) fields {
	for name, fn := range all {
		all[name] = a.either(prefix+name, nil, fn)
	}
	return a.wrap(all)
}

// either picks a function by whether files are loading. A nil one raises.
func (a *API) either(name string, loading, running lua.LGFunction) lua.LGFunction {
	return func(l *lua.LState) int {
		switch isLoading := a.loader.Loading() != nil; {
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

func (a *API) table(members fields) *lua.LTable {
	t := a.vm.State().CreateTable(0, len(members))
	for _, name := range slices.Sorted(maps.Keys(members)) {
		t.RawSetString(name, members[name])
	}
	return t
}

// record is table for a task, which pays for it.
func (a *API) record(l *lua.LState, members fields) *lua.LTable {
	a.vm.Charge(l, 100, 800)
	return a.table(members)
}

func (a *API) setMeta(meta *lua.LTable, methods functions) {
	for name, fn := range a.wrap(methods) {
		meta.RawSetString(name, fn)
	}
	meta.RawSetString("__metatable", lua.LFalse)
}
