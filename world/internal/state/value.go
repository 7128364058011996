package state

import (
	"cmp"
	"math"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// A stored value is a Lua string, number or boolean, a *Table, a ref or erased.
// The tables of a definition may hold any other Lua value too.

// export turns a stored value, or Go's nil, into what a script sees.
func (s *State) export(value lua.LValue) lua.LValue {
	switch v := value.(type) {
	case nil:
		return lua.LNil
	case ref:
		if e := s.resolve(v); e != nil && e.Exists() {
			return e.Handle()
		}
		return lua.LNil
	case *Table:
		if v.proxy == nil && v.Original() != nil {
			v.proxy = s.vm.NewObject(v)
		} else if v.proxy == nil {
			v.proxy = s.vm.NewTable(v)
		}
		return v.proxy
	}
	return value
}

// toKey returns the stored form of a value that can be a key.
func toKey(key lua.LValue) (lua.LValue, bool) {
	switch k := key.(type) {
	case lua.LString, lua.LBool:
		return key, true
	case lua.LNumber:
		return key, !isNaN(key)
	case *lua.LUserData:
		if e := EntityOf(k); e != nil && !e.readOnly {
			return e.ref(), true
		}
	}
	return nil, false
}

func isNaN(value lua.LValue) bool {
	n, ok := value.(lua.LNumber)
	return ok && math.IsNaN(float64(n))
}

// The order of keys. A list's indexes come first, so index i is entry i-1.
const (
	indexKey = iota
	numberKey
	stringKey
	boolKey
	refKey
)

func classOf(key lua.LValue) int {
	switch k := key.(type) {
	case lua.LString:
		return stringKey
	case lua.LNumber:
		if k >= 1 && float64(k) == math.Trunc(float64(k)) {
			return indexKey
		}
		return numberKey
	case lua.LBool:
		return boolKey
	}
	return refKey
}

func compareKeys(a, b lua.LValue) int {
	if x, ok := a.(lua.LString); ok {
		if y, ok := b.(lua.LString); ok {
			return strings.Compare(string(x), string(y))
		}
	}
	if order := classOf(a) - classOf(b); order != 0 {
		return order
	}
	if x, ok := a.(lua.LNumber); ok {
		return cmp.Compare(x, b.(lua.LNumber))
	}
	return strings.Compare(a.String(), b.String())
}

// intern returns one shared copy of a field's name. A million entities have few
// names between them, so looking one up then reads only memory that is in use.
func (s *State) intern(key lua.LValue) lua.LValue {
	name, ok := key.(lua.LString)
	if !ok || len(name) > 32 || s.names == nil {
		return key
	}
	if s.names[name] == nil {
		if len(s.names) >= 4096 {
			clear(s.names)
		}
		name = lua.LString(strings.Clone(string(name))) // it may be part of a record
		s.names[name] = name
	}
	return s.names[name]
}
