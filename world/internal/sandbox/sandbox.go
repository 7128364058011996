// Package sandbox runs builders' Lua 5.1 on gopher-lua's interpreter, with the
// right answers and within a budget. docs/lua.md describes the dialect.
//
// [Compile] makes a [Chunk] from source. An [Env] is a set of allow-listed
// globals, and [Env.Load] binds a chunk to one. [VM.Run] calls a function as a
// task, under a [Budget]. The task ends with values or an [Error], or a Go
// function that it calls uses [VM.Suspend], and [VM.Resume] continues it later.
//
// Four ideas carry the rest:
//
//   - The code generator is our own (package compile).
//   - The code has hooks, at which the interpreter calls the sandbox (step.go).
//     They count instructions, and carry out those that allocate or that
//     gopher-lua gets wrong, with the loads and tests between them.
//   - A task and each pcall within it run on a pooled thread of their own
//     (task.go), and a thread that fails is thrown away, never unwound. So a
//     caught error disturbs no upvalues, the failed frames are there to be
//     explained (errors.go), and a task can be suspended under pcall.
//   - The standard library is our own, and charges for its work (*lib.go).
//
// Go functions that scripts call raise errors with LState.RaiseError or
// ArgError, and call back into Lua with [VM.Call]. They must not use gopher-lua's
// PCall or coroutines.
package sandbox

import (
	"math/rand/v2"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox/pattern"
)

// VM runs tasks. It belongs to one goroutine.
type VM struct {
	// Library, if set, reports whether a file is library code. Errors and Where
	// blame the innermost frame that is not.
	Library func(file string) bool
	// Sampler, if set, looks at what tasks are running. Set it between tasks.
	Sampler *Sampler

	meter
	root      *lua.LState
	current   *thread   // the one running, or nil between tasks
	suspended *thread   // set by Suspend, until the task has stopped
	idle      []*thread // ready for use
	results   []lua.LValue
	scratch   []byte // for building a string, where no Lua can run meanwhile
	lastPlace int    // of the key that next last gave, which is likely to be the next it is given
	random    *rand.Rand
	patterns  map[string]*pattern.Pattern
	matcher   pattern.Matcher
	watcher   Watcher
	mark      lua.LValue // what a new table has for a metatable

	libraries          map[string]*lua.LTable // what NewEnv copies; "_G" is the base library
	next, nextItem     *lua.LFunction         // the iterators of pairs and ipairs
	identity           *lua.LFunction         // returns its arguments
	storedMeta         *lua.LTable
	objectMeta         *lua.LTable
	leafMark           *lua.LTable
	stringMethods      *lua.LTable
	fieldsMeta         *lua.LTable
	fields             Fields
	openMeta, sealMeta *lua.LTable // mark a table of globals
}

// New returns a VM whose math.random starts from seed.
func New(seed uint64) *VM {
	vm := &VM{
		root: lua.NewState(lua.Options{
			SkipOpenLibs:        true,
			MinimizeStackMemory: true,
			CallStackSize:       maxCallDepth,
			RegistrySize:        128, // the least that gopher-lua honours
			RegistryGrowStep:    512,
			RegistryMaxSize:     maxStackValues,
		}),
		meter:    unmetered,
		mark:     lua.LNil,
		random:   rand.New(rand.NewPCG(seed, 0)),
		patterns: map[string]*pattern.Pattern{},
	}
	vm.identity = vm.root.NewFunctionFromProto(hook{vm}.bind(identity.proto))
	vm.next, vm.nextItem = vm.root.NewFunction(vm.baseNext), vm.root.NewFunction(vm.baseNextItem)
	vm.openMeta, vm.sealMeta = vm.protectedMetatable(nil), vm.protectedMetatable(nil)
	vm.storedMeta = vm.protectedMetatable(storedMetamethods)
	vm.objectMeta = vm.functionTable(vm.objectMetamethods())
	vm.libraries = map[string]*lua.LTable{
		"_G":     vm.functionTable(vm.baseLibrary()),
		"string": vm.functionTable(vm.stringLibrary()),
		"table":  vm.functionTable(vm.tableLibrary()),
		"math":   vm.functionTable(vm.mathLibrary()),
	}
	vm.libraries["_G"].RawSetString("next", vm.next)
	vm.libraries["_G"].RawSetString("_VERSION", lua.LString("Lua 5.1"))
	addMathConstants(vm.libraries["math"])
	vm.leafMark = vm.root.NewTable()
	markLeaves(vm.libraries, vm.leafMark)
	vm.root.SetMetatable(lua.LString(""), vm.stringMetatable())
	return vm
}

// State returns a state for making values. No code should be run on it.
func (vm *VM) State() *lua.LState { return vm.root }
