package lint

import (
	"maps"
	"strings"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/mudd/mudd/world/internal/outline"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/suggest"
)

func (c *checker) checkCalls() {
	defined := map[string]bool{} // the methods of any definition
	c.eachMethod(func(name string, _ *lua.LFunction) { defined[name] = true })
	callable := maps.Clone(defined)
	for name := range c.api {
		if class, method, ok := strings.Cut(name, ":"); ok && class != "Store" && class != "Session" {
			callable[method] = true
		}
	}
	for i := range c.game.Calls {
		call := &c.game.Calls[i]
		c.checkArguments(call)
		switch {
		case !call.InFunction: // loading has run it
		case call.Dot: // checkDots has it
		case call.On.Entity && !callable[call.Name] && !c.mayBeMethod(call.Name):
			c.fail(call.Place, "nothing has a method '%s'%s", call.Name, suggest.Hint(call.Name, maps.Keys(callable)))
		case !call.On.Entity && c.game.Assigned[call.Name]: // it may be an object of the game's own
		case call.Name == "after" || call.Name == "every":
			if len(call.Args) > 1 && isFunction(call.Args[1]) {
				c.fail(call.Place, `a timer is stored, so it takes a method's name, not a function: self:after(30, "shut")`)
			} else if problem := c.missingMethod(call, 1, defined); problem != "" {
				c.fail(call.Place, "the timer cannot run: %s", problem)
			}
		case call.Name == "cancel":
			if problem := c.missingMethod(call, 0, defined); problem != "" {
				c.warn(call.Place, "this cancels no timer that could run: %s", problem)
			}
		default:
			c.checkIDs(call)
		}
	}
}

func isFunction(e ast.Expr) bool {
	_, ok := e.(*ast.FunctionExpr)
	return ok
}

// mayBeMethod reports whether a method is missing only because a file failed.
func (c *checker) mayBeMethod(name string) bool {
	return len(c.failed) > 0 && c.game.Assigned[name] || c.inUnparsed(name)
}

// missingMethod says why argument n is not a method of the call's entity, or returns "".
func (c *checker) missingMethod(call *outline.Call, n int, defined map[string]bool) string {
	method, written := call.Literal(n)
	def := c.Definitions[call.On.ID]
	switch {
	case !written || c.mayBeMethod(method):
	case def != nil && !c.heirHas(call.On.ID, method):
		return program.NoMethod(call.On.ID, def, method)
	case !defined[method]:
		return "nothing has a method '" + method + "'" + suggest.Hint(method, maps.Keys(defined))
	}
	return ""
}

// heirHas reports whether a definition has a method, or one that inherits from it does.
func (c *checker) heirHas(id, method string) bool {
	if program.HasMethod(c.Definitions[id], method) {
		return true
	}
	for _, def := range c.Definitions {
		if !program.HasMethod(def, method) {
			continue
		}
		for steps := 0; def != nil && steps < len(c.Definitions); def, steps = c.Definitions[def.Is], steps+1 {
			if def.Is == id {
				return true
			}
		}
	}
	return false
}

// checkDefined warns if argument n is an id that no entity could have for its definition.
func (c *checker) checkDefined(call *outline.Call, n int) {
	id, written := call.Literal(n)
	if written && c.Definitions[id] == nil && !c.mayBeDefined(id) && !c.game.Dug[id] {
		c.warn(call.Place, "%s names %q, which is not defined%s", call.Name, id, c.idHint(id))
	}
}

// checkTemplate checks the 'is' among the fields of mud.dig.
func (c *checker) checkTemplate(call *outline.Call) {
	if len(call.Values) < 2 || outline.TableOf(call.Values[1]) == nil {
		return
	}
	outline.TableOf(call.Values[1]).Each(func(key, value lua.LValue) {
		text, written := value.(lua.LString)
		if key != lua.LString("is") || !written {
			return
		}
		id := string(text)
		at := c.game.Locate(outline.Origin{Place: call.Place}, "is", value)[0]
		if def := c.Definitions[id]; def == nil && !c.mayBeDefined(id) {
			c.fail(at, "'is' names %q, which is not defined%s", id, c.idHint(id))
		} else if def != nil && !def.Room {
			c.fail(at, "'is' names %q, which is not a room", id)
		}
	})
}

// checkIDs checks the ids that are written out in a call.
func (c *checker) checkIDs(call *outline.Call) {
	room := func(n int, report func(program.Place, string, ...any)) {
		if id, ok := call.Literal(n); ok {
			if problem := c.notARoom(id); problem != "" {
				report(call.Place, "%s names %s", call.Name, problem)
			}
		}
	}
	id, written := call.Literal(0)
	def := c.Definitions[id]
	undefined := written && def == nil && !c.mayBeDefined(id)
	switch call.Name {
	case "move":
		room(0, c.fail)
	case "mud.get": // it may be asking whether the room is there
		room(0, c.warn)
	case "is_a", "mud.instances":
		c.checkDefined(call, 0)
	case "mud.dig":
		c.checkTemplate(call)
	case "mud.spawn":
		if room(1, c.fail); undefined {
			c.fail(call.Place, "mud.spawn names %q, which is not defined%s", id, c.idHint(id))
		} else if def != nil && (def.Room || id == state.BasePlayer) {
			c.fail(call.Place, "mud.spawn makes things, and %q is not one", id)
		}
	}
}
