package state

import (
	"math"
	"slices"
	"unicode/utf8"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox"
)

// Code stands, in what Plain returns, for a value that JSON cannot hold: a function, an object,
// or a table that is neither a list nor all names.
type Code struct{}

// Plain returns a value, stored or not, as encoding/json would decode it. An entity or a
// definition is its id.
func Plain(value lua.LValue) any { return plain(value, nil) }

func plain(value lua.LValue, outer []lua.LValue) any {
	switch v := value.(type) {
	case nil, *lua.LNilType:
		return nil
	case lua.LBool:
		return bool(v)
	case lua.LString:
		if utf8.ValidString(string(v)) {
			return string(v)
		}
	case lua.LNumber:
		if !isNaN(v) && !math.IsInf(float64(v), 0) {
			return float64(v)
		}
	case *lua.LUserData:
		switch target := v.Value.(type) {
		case *Kind:
			return target.ID
		case *Entity:
			return target.ID()
		case *Table:
			return plain(target, outer)
		}
	case *lua.LTable:
		if sandbox.MetatableOf(v) == nil {
			return plainTable(v.ForEach, v, outer)
		}
	case *Table:
		if v.owner == nil && v.original == nil {
			return plainTable(v.Each, v, outer)
		}
		if v.owner != nil && v.Original() == nil {
			return plainTable(func(visit func(key, value lua.LValue)) {
				for key, value := v.Next(nil, lua.LNil); key != lua.LNil; key, value = v.Next(nil, key) {
					visit(key, value)
				}
			}, v, outer)
		}
	}
	return Code{}
}

func plainTable(each func(visit func(key, value lua.LValue)), table lua.LValue, outer []lua.LValue) any {
	if len(outer) > maxDepth || slices.Contains(outer, table) {
		return Code{}
	}
	outer = append(outer, table)
	named, numbered, count := map[string]any{}, map[lua.LValue]any{}, 0
	each(func(key, value lua.LValue) {
		count++
		if name, ok := key.(lua.LString); ok && utf8.ValidString(string(name)) {
			named[string(name)] = plain(value, outer)
		} else {
			numbered[key] = plain(value, outer)
		}
	})
	if len(named) == count {
		return named
	}
	list := make([]any, count)
	for i := range list {
		list[i] = numbered[lua.LNumber(i+1)]
		if list[i] == nil || list[i] == (Code{}) { // JSON could not leave it out
			return Code{}
		}
	}
	return list
}
