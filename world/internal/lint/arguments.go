package lint

import (
	"path"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/lint/luals"
	"github.com/mudd/mudd/world/internal/outline"
)

// checkArguments checks the tables of options, and the functions, that are written out in a call.
func (c *checker) checkArguments(call *outline.Call) {
	if c.failed[call.File] && !call.InFunction { // the engine may have refused it already
		return
	}
	j := judge{checker: c, options: call.On.Module == "", onPlayer: true}
	params := c.paramsOf(call)
	for i, value := range call.Values[:min(len(call.Values), len(params))] {
		// The engine raises an error for an argument of the wrong type.
		if outline.TableOf(value) == nil && outline.FunctionOf(value) == nil {
			continue
		}
		for _, s := range j.value(params[i].Name, value, params[i].Type) {
			if !s.wrongType {
				c.report(outline.Origin{Place: call.Place}, s)
			}
		}
	}
}

// givenFields are the functions whose tables checkFieldValues sees.
var givenFields = []string{"mud.game", "mud.spawn", "mud.dig"}

// paramsOf returns the declared parameters that a call's arguments are given to, if
// what it calls is surely the engine's or the library's.
func (c *checker) paramsOf(call *outline.Call) []luals.Field {
	api := declared()
	switch {
	case slices.Contains(givenFields, call.Name):
		return nil
	case api.Functions[call.Name] != nil && strings.HasPrefix(call.Name, "mud."):
		return api.Functions[call.Name].Fields
	case call.Dot && call.Receiver == "os" && call.On.Plain && api.Functions["os."+call.Name] != nil:
		return api.Functions["os."+call.Name].Fields
	case call.Dot && c.libraryModule(call.On.Module):
		stem := path.Base(call.On.Module)
		module := api.Types[strings.ToUpper(stem[:1])+stem[1:]+"Module"]
		if module != nil && module.Field(call.Name) != nil {
			return module.Field(call.Name).Type.Fields
		}
	case !call.Dot && !c.game.Assigned[call.Name]:
		for _, class := range []string{"Entity:", "Player:", "Session:", "Store:"} {
			if method := api.Functions[class+call.Name]; method != nil {
				return method.Fields[1:]
			}
		}
	}
	return nil
}
