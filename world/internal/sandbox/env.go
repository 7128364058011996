package sandbox

import (
	"maps"
	"slices"

	lua "github.com/yuin/gopher-lua"
)

// Env is a set of globals. What scripts do to one does not show in another.
type Env struct {
	vm      *VM
	globals *lua.LTable
}

// NewEnv returns fresh globals: the base functions, string, table and math.
func (vm *VM) NewEnv() *Env {
	env := &Env{vm: vm, globals: vm.copyLibrary("_G")}
	for _, name := range []string{"math", "string", "table"} {
		env.Set(name, vm.copyLibrary(name))
	}
	env.Set("_G", env.globals)
	env.Seal(false)
	return env
}

// Set assigns a global, even if the environment is sealed.
func (env *Env) Set(name string, v lua.LValue) { env.globals.RawSetString(name, v) }

// Get returns a global.
func (env *Env) Get(name string) lua.LValue { return env.globals.RawGetString(name) }

// Seal forbids scripts to assign globals, or allows it again.
func (env *Env) Seal(sealed bool) {
	env.globals.Metatable = env.vm.openMeta
	if sealed {
		env.globals.Metatable = env.vm.sealMeta
	}
}

// Load returns the chunk as a function that uses these globals.
func (env *Env) Load(c *Chunk) *lua.LFunction {
	fn := env.vm.root.NewFunctionFromProto(hook{env.vm}.bind(c.proto))
	fn.Env = env.globals
	return fn
}

// functions is a library, by name.
type functions = map[string]lua.LGFunction

// functionTable adds the functions in order, so that pairs is repeatable.
func (vm *VM) functionTable(library functions) *lua.LTable {
	table := vm.root.CreateTable(0, len(library))
	for _, name := range slices.Sorted(maps.Keys(library)) {
		table.RawSetString(name, vm.root.NewFunction(library[name]))
	}
	return table
}

// protectedMetatable returns a metatable that scripts can neither get nor replace.
func (vm *VM) protectedMetatable(metamethods functions) *lua.LTable {
	meta := vm.functionTable(metamethods)
	meta.RawSetString("__metatable", lua.LFalse)
	return meta
}

func (vm *VM) copyLibrary(name string) *lua.LTable {
	library, table := vm.libraries[name], vm.root.NewTable()
	for key, value := library.Next(lua.LNil); key != lua.LNil; key, value = library.Next(key) {
		table.RawSet(key, value)
	}
	return table
}
