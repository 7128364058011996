package luaapi

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/markup"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/state"
)

const (
	maxJSONDepth = 32
	maxExactInt  = 1 << 53
)

// toJSON encodes a Lua value. A table whose keys are 1 to n is an array, any
// other an object, and an entity its id.
func (a *API) toJSON(l *lua.LState, value lua.LValue) string {
	return a.encodeJSON(l, value, "sent to a client")
}

// encodeJSON is toJSON for any use; see toGo.
func (a *API) encodeJSON(l *lua.LState, value lua.LValue, use string) string {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	check(l, encoder.Encode(a.toGo(l, value, use, 0)))
	a.vm.CheckString(l, text.Len())
	return strings.TrimSuffix(text.String(), "\n")
}

// toGo returns a Lua value as encoding/json would decode it. use says, for errors, what is
// being done with it.
func (a *API) toGo(l *lua.LState, value lua.LValue, use string, depth int) any {
	a.vm.Charge(l, 20, 64)
	switch v := value.(type) {
	case lua.LString:
		a.vm.Charge(l, len(v)/4, 2*len(v))
		return string(v)
	case lua.LBool:
		return bool(v)
	case lua.LNumber:
		if math.IsNaN(float64(v)) || math.IsInf(float64(v), 0) {
			l.RaiseError("the number %s cannot be %s", sandbox.FormatNumber(float64(v)), use)
		}
		return float64(v)
	}
	if value == a.null {
		return nil
	}
	if e := state.EntityOf(value); e != nil {
		return e.ID()
	}
	table, ok := asTable(l, value)
	if !ok {
		l.RaiseError("a %s cannot be %s", sandbox.TypeName(value), use)
	}
	if depth >= maxJSONDepth {
		l.RaiseError("the table is cyclic, or over the limit of %d tables inside one another", maxJSONDepth)
	}
	object, last := map[string]any{}, 0.0
	table.each(func(key, value lua.LValue) {
		if index, ok := key.(lua.LNumber); ok && index >= 1 && float64(index) == math.Trunc(float64(index)) {
			last = max(last, float64(index))
		} else {
			last = math.Inf(1)
		}
		name := a.vm.ToString(l, key)
		a.vm.Charge(l, len(name)/4, 2*len(name))
		object[name] = a.toGo(l, value, use, depth+1)
	})
	if len(object) == 0 && l.GetMetaField(value, "__jsontype") == lua.LString("array") {
		return []any{}
	}
	if len(object) == 0 || last != float64(len(object)) {
		return object
	}
	array := make([]any, len(object))
	for i := range array {
		array[i] = object[sandbox.FormatNumber(float64(i+1))]
	}
	return array
}

// FromJSON decodes what a client sent. Like all input, its text loses its
// control characters.
func (a *API) FromJSON(text string) (lua.LValue, bool) {
	var value any
	if text != "" && json.Unmarshal([]byte(text), &value) != nil {
		return nil, false
	}
	return a.fromClient(value, markup.WithoutControls, 0), true
}

// FromGo is FromJSON for a value that has been decoded, and keeps its text as it is.
func (a *API) FromGo(value any) lua.LValue { return a.fromClient(value, strings.Clone, 0) }

// ToGo returns a Lua value as encoding/json would decode it.
func (a *API) ToGo(l *lua.LState, value lua.LValue) any {
	return a.toGo(l, value, "sent to a client", 0)
}

func (a *API) fromClient(value any, clean func(string) string, depth int) lua.LValue {
	if depth > maxJSONDepth {
		return lua.LNil
	}
	switch v := value.(type) {
	case string:
		return lua.LString(clean(v))
	case bool:
		return lua.LBool(v)
	case float64:
		return lua.LNumber(v)
	case []any:
		array := a.vm.State().CreateTable(len(v), 0)
		for i, item := range v {
			array.RawSetInt(i+1, a.fromClient(item, clean, depth+1))
		}
		return array
	case map[string]any:
		object := a.vm.State().CreateTable(0, len(v))
		for _, name := range slices.Sorted(maps.Keys(v)) {
			object.RawSetString(markup.WithoutControls(name), a.fromClient(v[name], clean, depth+1))
		}
		return object
	}
	return lua.LNil
}

// toLua returns what a Function gave as a Lua value, and charges for it. It takes nil,
// Lua values, entities, and whatever encoding/json can encode. Bytes are a string.
func (a *API) toLua(value any, depth int) (lua.LValue, error) {
	a.vm.Charge(nil, 5, 0)
	if depth > maxJSONDepth {
		return nil, fmt.Errorf("it is cyclic, or over the limit of %d tables inside one another", maxJSONDepth)
	}
	switch v := value.(type) {
	case nil:
		return lua.LNil, nil
	case *state.Entity:
		return v.Handle(), nil
	case lua.LValue:
		return v, nil
	case bool:
		return lua.LBool(v), nil
	case int:
		return a.toLua(int64(v), depth)
	case int64:
		if v > maxExactInt || v < -maxExactInt {
			return nil, fmt.Errorf("%d is too large to be exact; return it as a string", v)
		}
		return lua.LNumber(v), nil
	case json.Number:
		if whole, err := v.Int64(); err == nil {
			return a.toLua(whole, depth)
		}
		number, err := v.Float64()
		return lua.LNumber(number), err
	case error:
		return nil, fmt.Errorf("an error is the second result, or its text the first: %w", v)
	case float64:
		return lua.LNumber(v), nil
	case string:
		a.vm.CheckString(nil, len(v))
		return lua.LString(v), nil
	case []byte:
		return a.toLua(string(v), depth)
	case []string:
		return listToLua(a, v, depth)
	case []any:
		return listToLua(a, v, depth)
	case map[string]any:
		return a.mapToLua(v, depth)
	}
	text, err := json.Marshal(value)
	a.vm.Charge(nil, 100+len(text), len(text))
	var plain any
	if err == nil {
		decoder := json.NewDecoder(bytes.NewReader(text))
		decoder.UseNumber()
		err = decoder.Decode(&plain)
	}
	if err != nil {
		return nil, err
	}
	return a.toLua(plain, depth)
}

func listToLua[T any](a *API, items []T, depth int) (lua.LValue, error) {
	a.vm.Charge(nil, 10, 100+16*len(items))
	list := a.vm.State().CreateTable(0, 0)
	for i, item := range items {
		value, err := a.toLua(item, depth+1)
		if err != nil {
			return nil, err
		}
		a.vm.RawSet(list, lua.LNumber(i+1), value)
	}
	return list, nil
}

func (a *API) mapToLua(entries map[string]any, depth int) (lua.LValue, error) {
	a.vm.Charge(nil, 10, 100)
	table := a.vm.State().CreateTable(0, 0)
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		value, err := a.toLua(entries[name], depth+1)
		if err != nil {
			return nil, err
		}
		a.vm.RawSet(table, lua.LString(name), value)
	}
	return table, nil
}
