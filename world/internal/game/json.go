package game

import (
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/state"
)

const maxJSONDepth = 32

// toJSON encodes a Lua value. A table whose keys are 1 to n is an array, any
// other an object, and an entity its id.
func (g *Game) toJSON(l *lua.LState, value lua.LValue) string {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	check(l, encoder.Encode(g.toGo(l, value, 0)))
	g.vm.CheckString(l, text.Len())
	return strings.TrimSuffix(text.String(), "\n")
}

func (g *Game) toGo(l *lua.LState, value lua.LValue, depth int) any {
	g.vm.Charge(l, 20, 64)
	switch v := value.(type) {
	case lua.LString:
		g.vm.Charge(l, len(v)/4, 2*len(v))
		return string(v)
	case lua.LBool:
		return bool(v)
	case lua.LNumber:
		if math.IsNaN(float64(v)) || math.IsInf(float64(v), 0) {
			l.RaiseError("the number %s cannot be sent to a client", sandbox.FormatNumber(float64(v)))
		}
		return float64(v)
	}
	if e := state.EntityOf(value); e != nil {
		return e.ID()
	}
	table, ok := asTable(l, value)
	if !ok {
		l.RaiseError("a %s cannot be sent to a client", sandbox.TypeName(value))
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
		name := g.vm.ToString(l, key)
		g.vm.Charge(l, len(name)/4, 2*len(name))
		object[name] = g.toGo(l, value, depth+1)
	})
	if len(object) == 0 || last != float64(len(object)) {
		return object
	}
	array := make([]any, len(object))
	for i := range array {
		array[i] = object[sandbox.FormatNumber(float64(i+1))]
	}
	return array
}

// fromJSON decodes what a client sent. Like all input, its text loses its
// control characters.
func (g *Game) fromJSON(text string) (lua.LValue, bool) {
	var value any
	if text != "" && json.Unmarshal([]byte(text), &value) != nil {
		return nil, false
	}
	return g.fromGo(value, 0), true
}

func (g *Game) fromGo(value any, depth int) lua.LValue {
	if depth > maxJSONDepth {
		return lua.LNil
	}
	switch v := value.(type) {
	case string:
		return lua.LString(withoutControls(v))
	case bool:
		return lua.LBool(v)
	case float64:
		return lua.LNumber(v)
	case []any:
		array := g.vm.State().CreateTable(len(v), 0)
		for i, item := range v {
			array.RawSetInt(i+1, g.fromGo(item, depth+1))
		}
		return array
	case map[string]any:
		object := g.vm.State().CreateTable(0, len(v))
		for _, name := range slices.Sorted(maps.Keys(v)) {
			object.RawSetString(withoutControls(name), g.fromGo(v[name], depth+1))
		}
		return object
	}
	return lua.LNil
}
