package state

import (
	"encoding/base64"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	lua "github.com/yuin/gopher-lua"
)

// What JSON cannot say of a stored value is an object with one of these keys.
const (
	bytesTag  = "$bytes"
	numberTag = "$number"
	entityTag = "$entity"
	pairsTag  = "$pairs"
	patchTag  = "$patch"
	gappedTag = "$gapped"
	lengthTag = "$length" // beside that
)

type object = map[string]any

func textToJSON(text string) any {
	if utf8.ValidString(text) {
		return text
	}
	return object{bytesTag: base64.StdEncoding.EncodeToString([]byte(text))}
}

func toJSON(value lua.LValue) any {
	switch v := value.(type) {
	case lua.LString:
		return textToJSON(string(v))
	case lua.LBool:
		return bool(v)
	case lua.LNumber:
		if math.IsNaN(float64(v)) || math.IsInf(float64(v), 0) {
			return object{numberTag: strconv.FormatFloat(float64(v), 'g', -1, 64)}
		}
		return float64(v)
	case ref:
		if v != erased {
			return object{entityTag: textToJSON(string(v))}
		}
	case *Table:
		if v.patch {
			return object{patchTag: entriesToJSON(v)}
		}
		if v.span > 0 {
			return object{gappedTag: entriesToJSON(v), lengthTag: float64(v.span)}
		}
		return entriesToJSON(v)
	}
	return nil
}

func entriesToJSON(t *Table) any {
	list, named, pairs := []any{}, object{}, []any{}
	for _, e := range t.entries {
		value := toJSON(e.value)
		if name, ok := e.key.(lua.LString); ok && utf8.ValidString(string(name)) && !strings.HasPrefix(string(name), "$") {
			named[string(name)] = value
		}
		list, pairs = append(list, value), append(pairs, []any{toJSON(e.key), value})
	}
	switch len(t.entries) {
	case len(named):
		return named
	case t.border():
		return list
	}
	return object{pairsTag: pairs}
}

// A jsonReader undoes toJSON. It keeps its first error, and goes on harmlessly.
type jsonReader struct {
	owner *record
	err   error
}

func (r *jsonReader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *jsonReader) text(value any) string {
	text, ok := r.value(value).(lua.LString)
	if !ok {
		r.fail(fmt.Errorf("expected text, got %.40v", value))
	}
	return string(text)
}

func (r *jsonReader) value(value any) lua.LValue {
	tagged, _ := value.(object)
	switch v := value.(type) {
	case nil:
		return erased
	case string:
		return lua.LString(v)
	case bool:
		return lua.LBool(v)
	case float64:
		return lua.LNumber(v)
	}
	t := &Table{owner: r.owner}
	switch {
	case tagged[bytesTag] != nil:
		data, err := base64.StdEncoding.DecodeString(r.text(tagged[bytesTag]))
		r.fail(err)
		return lua.LString(data)
	case tagged[numberTag] != nil:
		number, err := strconv.ParseFloat(r.text(tagged[numberTag]), 64)
		r.fail(err)
		return lua.LNumber(number)
	case tagged[entityTag] != nil:
		return ref(r.text(tagged[entityTag]))
	case tagged[patchTag] != nil:
		t.patch, value = true, tagged[patchTag]
	case tagged[gappedTag] != nil:
		length, _ := tagged[lengthTag].(float64)
		t.span, value = int32(length), tagged[gappedTag]
	}
	r.entries(t, value)
	return t
}

func (r *jsonReader) entries(t *Table, value any) {
	named, isObject := value.(object)
	list, isList := value.([]any)
	pairs, hasPairs := named[pairsTag].([]any)
	switch {
	case hasPairs:
		for _, item := range pairs {
			if pair, _ := item.([]any); len(pair) == 2 {
				t.entries = append(t.entries, entry{r.value(pair[0]), r.value(pair[1])})
			} else {
				r.fail(errors.New("each of $pairs is a key and a value"))
			}
		}
	case isList:
		for i, item := range list {
			t.entries = append(t.entries, entry{lua.LNumber(i + 1), r.value(item)})
		}
	case isObject:
		for name, item := range named {
			t.entries = append(t.entries, entry{lua.LString(name), r.value(item)})
		}
	default:
		r.fail(fmt.Errorf("expected a table, got %.40v", value))
	}
	if slices.ContainsFunc(t.entries, func(e entry) bool { _, table := e.key.(*Table); return table || e.key == erased }) {
		r.fail(errors.New("a key cannot be a table or null"))
	}
	t.sort()
}
