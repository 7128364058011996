package luaapi

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"unicode/utf8"

	lua "github.com/yuin/gopher-lua"
)

// jsonCodec binds mud.json.
type jsonCodec struct{ *API }

// jsonNull is inside mud.json.null.
type jsonNull struct{}

func (a jsonCodec) register() {
	a.jsonTable = a.wrap(functions{"encode": a.encode, "decode": a.decode, "array": a.array})
	meta := a.vm.State().CreateTable(0, 2)
	a.setMeta(meta, functions{"__tostring": func(l *lua.LState) int { return push(l, lua.LString("null")) }})
	a.null = &lua.LUserData{Value: jsonNull{}, Metatable: meta}
}

// newTable returns mud.json, for one set of globals.
func (a jsonCodec) newTable() *lua.LTable {
	table := a.table(a.jsonTable)
	table.RawSetString("null", a.null)
	return table
}

func (a jsonCodec) encode(l *lua.LState) int {
	value := l.CheckAny(1)
	if value == lua.LNil {
		value = a.null
	}
	return push(l, lua.LString(a.encodeJSON(l, value, "written as JSON")))
}

func (a jsonCodec) decode(l *lua.LState) int {
	reader := jsonReader{API: a.API, exact: lua.LVAsBool(options(l, 2, "exact")("exact"))}
	value, err := reader.read(l.CheckString(1))
	if err != nil {
		return refuse(l, err.Error())
	}
	return push(l, value)
}

func (a jsonCodec) array(l *lua.LState) int {
	if l.Get(1) != lua.LNil && tableArg(l, 1).get(lua.LNumber(1)) != lua.LNil {
		return push(l, l.Get(1))
	}
	if l.Get(1) != lua.LNil {
		tableArg(l, 1).each(func(_, _ lua.LValue) { l.RaiseError("mud.json.array takes a list, whose keys are 1 to n") })
	}
	return push(l, a.emptyArray())
}

func (a *API) emptyArray() *lua.LTable {
	a.vm.Charge(nil, 10, 100)
	array := a.vm.State().CreateTable(0, 0)
	array.Metatable = a.record(nil, fields{"__jsontype": lua.LString("array")})
	return array
}

// A jsonReader makes Lua values of JSON, and charges for them.
type jsonReader struct {
	*API
	exact bool                // nulls and empty arrays are kept as such, though neither can be stored
	clean func(string) string // is applied to all text, if it is set
}

var errTooDeep = fmt.Errorf("the JSON is over the limit of %d arrays and objects inside one another", maxJSONDepth)

func (r jsonReader) read(text string) (lua.LValue, error) {
	r.vm.Charge(nil, 100+2*len(text), 16*len(text))
	if !utf8.ValidString(text) {
		return nil, errors.New("the JSON is not in UTF-8")
	}
	var value any
	var syntax *json.SyntaxError
	switch err := json.Unmarshal([]byte(text), &value); {
	case errors.As(err, &syntax):
		return nil, fmt.Errorf("this is not JSON: %w, at byte %d", err, syntax.Offset)
	case err != nil:
		return nil, errors.New("a number in the JSON is too large")
	}
	return r.convert(value, 0)
}

func (r jsonReader) convert(value any, depth int) (lua.LValue, error) {
	r.vm.Charge(nil, 5, 0)
	switch v := value.(type) {
	case string:
		return r.text(v), nil
	case bool:
		return lua.LBool(v), nil
	case float64:
		return lua.LNumber(v), nil
	case []any:
		if len(v) == 0 && r.exact && depth < maxJSONDepth {
			return r.emptyArray(), nil
		}
		return r.fill(len(v), depth, func(i int) (lua.LValue, any) { return lua.LNumber(i + 1), v[i] })
	case map[string]any:
		names := slices.Sorted(maps.Keys(v))
		return r.fill(len(v), depth, func(i int) (lua.LValue, any) { return r.text(names[i]), v[names[i]] })
	}
	if r.exact {
		return r.null, nil
	}
	return lua.LNil, nil
}

func (r jsonReader) fill(count, depth int, entry func(i int) (lua.LValue, any)) (lua.LValue, error) {
	if depth >= maxJSONDepth {
		return nil, errTooDeep
	}
	r.vm.Charge(nil, 10, 100)
	table := r.vm.State().CreateTable(0, 0)
	for i := range count {
		key, item := entry(i)
		value, err := r.convert(item, depth+1)
		if err != nil {
			return nil, err
		}
		r.vm.RawSet(table, key, value)
	}
	return table, nil
}

func (r jsonReader) text(text string) lua.LValue {
	if r.clean != nil {
		text = r.clean(text)
	}
	return lua.LString(text)
}
