package luals

import (
	"reflect"
	"strings"
	"testing"
	"testing/fstest"
)

func TestRead(t *testing.T) {
	api, err := Read(fstest.MapFS{"a.lua": {Data: []byte(`
---@class Door: Entity
---@field state? "open"|(string|number)[] Prose, with | and ( in it.
---@field [string] table<string, { n: integer? }>

---@param how? fun(who: Player, ...): boolean?, string? More prose.
function Door:open(how) end`)}})
	if err != nil {
		t.Fatal(err)
	}
	named := func(name string) *Type { return &Type{Name: name} }
	list := &Type{Kind: List, Element: &Type{Kind: Union, Choices: []*Type{named("string"), named("number")}}}
	door := &Type{Kind: Record, Name: "Door", Key: named("string"),
		Element: &Type{Kind: Map, Key: named("string"), Element: &Type{Kind: Record, Fields: []Field{{Name: "n", Type: named("integer")}}}},
		Fields:  []Field{{"state", &Type{Kind: Union, Choices: []*Type{{Kind: Word, Name: "open"}, list}}, true, "a.lua"}}}
	if got := api.Resolve(named("Door")); !reflect.DeepEqual(got, door) {
		t.Errorf("the class is %+v", got)
	}
	how := &Type{Kind: Function, Fields: []Field{{Name: "who", Type: named("Player")}, {Name: "...", Type: named("any")}}}
	open := &Type{Kind: Function, Fields: []Field{{Name: "self", Type: named("Door")}, {Name: "how", Type: how, Optional: true}}}
	if got := api.Functions["Door:open"]; !reflect.DeepEqual(got, open) {
		t.Errorf("the method is %+v", got)
	}
}

func TestABrokenAnnotationIsNamed(t *testing.T) {
	for _, line := range []string{"---@field x string", "---@alias A table<string", "---@param f fun(a: b", "---@alias A"} {
		if _, err := Read(fstest.MapFS{"a.lua": {Data: []byte("\n" + line)}}); err == nil || !strings.HasPrefix(err.Error(), "a.lua:2: ") {
			t.Errorf("%s gave %v", line, err)
		}
	}
}
