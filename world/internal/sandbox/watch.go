package sandbox

import lua "github.com/yuin/gopher-lua"

// A Watcher is told of what scripts do to some plain tables.
type Watcher interface {
	Watches(table *lua.LTable) bool
	// Changing is called before a script sets table[key] in a watched table. If it
	// raises an error, the table stays as it is.
	Changing(state *lua.LState, table *lua.LTable, key, value lua.LValue)
}

// Watch sets the VM's one Watcher. Nil removes it.
func (vm *VM) Watch(w Watcher) { vm.watcher = w }

func (vm *VM) watches(table *lua.LTable) bool { return vm.watcher != nil && vm.watcher.Watches(table) }

// A plain table that has no metatable may hold one of these marks in its place.
// gopher-lua ignores a metatable that is not a table.
const (
	constantMark = lua.LString("constant")
	readOnlyMark = lua.LString("read-only")
)

// MakeConstants sets whether the tables that scripts make from now on are constants.
func (vm *VM) MakeConstants(constant bool) {
	vm.mark = lua.LNil
	if constant {
		vm.mark = constantMark
	}
}

// IsConstant reports whether a table was made while MakeConstants was on.
// Scripts can change such a table as they can any other.
func IsConstant(table *lua.LTable) bool {
	_, marked := table.Metatable.(lua.LString)
	return marked
}

// MetatableOf returns a plain table's metatable, or nil.
func MetatableOf(table *lua.LTable) *lua.LTable {
	meta, _ := table.Metatable.(*lua.LTable)
	return meta
}

// ReadOnlyCopy returns a copy of a table, and of the tables in it, that raises an
// error at any change. Tables that have a metatable are not copied.
func (vm *VM) ReadOnlyCopy(table *lua.LTable) *lua.LTable {
	copies := map[*lua.LTable]*lua.LTable{}
	var unfilled []*lua.LTable
	copyOf := func(value lua.LValue) lua.LValue {
		source, ok := value.(*lua.LTable)
		if !ok || MetatableOf(source) != nil {
			return value
		}
		if copies[source] == nil {
			copies[source] = vm.root.CreateTable(0, 0)
			unfilled = append(unfilled, source)
		}
		return copies[source]
	}
	result := copyOf(table).(*lua.LTable)
	for i := 0; i < len(unfilled); i++ {
		source := unfilled[i]
		vm.Each(source, func(key, value lua.LValue) { vm.RawSet(copies[source], key, copyOf(value)) })
		copies[source].Metatable = readOnlyMark
	}
	return result
}

// Each visits a plain table's entries in the order of pairs.
func (vm *VM) Each(table *lua.LTable, visit func(key, value lua.LValue)) {
	for key, value := vm.nextKey(vm.root, table, lua.LNil); !isNil(key); key, value = vm.nextKey(vm.root, table, key) {
		visit(key, value)
	}
}

// Length is the # operator for a plain table.
func (vm *VM) Length(table *lua.LTable) int { return vm.length(table) }
