package lint

import (
	"path"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/lint/luals"
	"github.com/mudd/mudd/world/internal/outline"
)

// thingNames are what scripts call an entity that is not an actor.
var thingNames = []string{"item", "thing", "room", "location", "here", "entity", "creature", "mob", "npc", "monster", "victim", "target", "foe", "container", "ch"}

func namesEntity(name string) bool {
	return slices.Contains(thingNames, name) || slices.Contains(actorNames, name)
}

// checkDots finds methods that are called with a dot, and the functions of the
// library's modules that are called with a colon.
func (c *checker) checkDots() {
	takesSelf := map[string]bool{} // by name, whether each of the game's methods does
	c.eachMethod(func(name string, loaded *lua.LFunction) {
		if fn := outline.FunctionOf(loaded); fn != nil && c.isGames(fn) {
			all, seen := takesSelf[name]
			takesSelf[name] = (all || !seen) && slices.Index(fn.Params, "self") == 0
		}
	})
	modules := map[string]bool{}
	for file := range c.Scripts() {
		modules[strings.TrimSuffix(path.Base(file), ".lua")] = true
	}
	for i := range c.game.Calls {
		call := &c.game.Calls[i]
		_, startsWithText := call.Literal(0)
		isMethod, isGames := takesSelf[call.Name]
		switch {
		case !call.Dot:
			if (c.libraryModule(call.On.Module) || c.api[call.Receiver+"."+call.Name] && !call.On.Found) && !strings.Contains(call.Name, ".") && !c.game.Assigned[call.Name] {
				c.warn(call.Place, "'%[1]s' is not a method: write .%[1]s(...), with a dot", call.Name)
			}
		case !call.InFunction: // loading has run it
		case call.On.Entity && startsWithText && c.engineHas(call.On.ID, call.Name):
			c.fail(call.Place, withColon, call.Name)
		case isGames && !isMethod, !isGames && entityMethod(call.Name) == nil:
		case c.likelyOnEntity(call, modules) && !passesSelf(call, entityMethod(call.Name)):
			c.warn(call.Place, withColon, call.Name)
		}
	}
}

const withColon = "'%[1]s' is a method: write :%[1]s(...), with a colon"

// likelyOnEntity reports whether what stands before a call's dot is likely an entity. It is
// if no other table has a function of that name, or if only a module has and it is named
// as an entity is.
func (c *checker) likelyOnEntity(call *outline.Call, modules map[string]bool) bool {
	inAnyTable, inSomeTable := c.game.Plain[call.Name]
	switch {
	case call.On.Entity || call.On.Found:
		return true
	case inAnyTable || c.inUnparsed(call.Name) || c.libraryModule(call.On.Module):
		return false
	case call.On.Plain:
		return !inSomeTable && namesEntity(call.Receiver)
	}
	return namesEntity(call.Receiver) || !inSomeTable && !modules[call.Receiver]
}

// passesSelf reports whether a call with a dot gives the method its self, as in
// base.describe(self, viewer). method is nil for one of the game's own.
func passesSelf(call *outline.Call, method *luals.Type) bool {
	if call.First != "" && call.First == call.Receiver {
		return true
	}
	if method == nil {
		return call.First == "self" || call.On.ID != "" && call.Receiver != "self" && namesEntity(call.First) && len(call.Args) > 1
	}
	required := 0
	for _, param := range method.Fields {
		if !param.Optional && param.Name != "..." {
			required++
		}
	}
	hasAll := len(call.Args) >= len(method.Fields) && method.Field("...") == nil
	return hasAll && call.First != "" || len(call.Args) >= required && (call.First == "self" || namesEntity(call.First))
}
