package lint

import (
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/lint/luals"
	"github.com/mudd/mudd/world/internal/outline"
	"github.com/mudd/mudd/world/internal/state"
)

// actorNames are what scripts call the one who does something.
var actorNames = []string{"player", "who", "actor", "viewer", "killer", "attacker", "user", "caller", "pl", "plr"}

// checkHandlers checks the parameters of verbs, commands, listeners and rules.
func (c *checker) checkHandlers() {
	api := declared()
	handler := func(function string) *luals.Type { return api.Functions[function].Field("handler").Type }
	for id, def := range c.Definitions {
		for _, v := range def.Verbs {
			if parent := c.Definitions[def.Is]; parent == nil || !slices.Contains(parent.Verbs, v) {
				c.checkParams(v.Handler, handler("Definition:on"), id == state.BasePlayer)
			}
		}
	}
	for _, verbs := range c.Commands {
		for _, v := range verbs {
			c.checkParams(v.Handler, handler("mud.command"), false)
		}
	}
	for _, overload := range api.Functions["mud.on"].Choices {
		if listeners := c.Listeners[overload.Field("event").Type.Name]; listeners != nil {
			listeners.ForEach(func(_, fn lua.LValue) { c.checkParams(fn, overload.Field("listener").Type, false) })
		}
	}
	for _, call := range c.game.Calls {
		if call.On.Module != "lib/util/rules" || call.Name != "before" && call.Name != "after" || len(call.Values) != 2 {
			continue
		}
		if fn := outline.FunctionOf(call.Values[1]); fn != nil && len(fn.Params) > 1 && c.libraryModule(call.On.Module) {
			c.warn(fn.Place, "a rule is called with (action), so its '%s' is given nothing; read action.actor and the like", fn.Params[1])
		}
	}
	for _, method := range c.game.Methods {
		if slices.Contains(method.Params[1:], "self") {
			c.warn(method.Place, "the colon already gives this method self; take 'self' out of its parameters")
		}
	}
}

// checkMethodParams checks a definition's method that is not a hook. It may replace one
// of the library's, or be called with a colon and more values than it takes.
func (c *checker) checkMethodParams(name string, value lua.LValue, onPlayer bool) {
	if method := entityMethod(name); method != nil && !c.game.Read[name] {
		c.checkParams(value, method, onPlayer)
		return
	}
	fn := outline.FunctionOf(value)
	most, called := c.mostArguments[name]
	if called && len(fn.Params) > 0 && most >= len(fn.Params) && c.isGames(fn) && c.isActor(fn, 0) && !onPlayer {
		c.warn(fn.Place, "'%s' is given the entity itself, as %s is called as a method; put 'self' first", fn.Params[0], name)
	}
}

// mostArguments returns, for each method that is called with a colon, by a timer or by
// notify, the most arguments that it is given after self.
func mostArguments(calls []outline.Call) map[string]int {
	most := map[string]int{}
	for _, call := range calls {
		if call.Dot {
			continue
		}
		most[call.Name] = max(most[call.Name], len(call.Args))
		if n, namesMethod := methodArgument[call.Name]; namesMethod {
			method, _ := call.Literal(n)
			most[method] = max(most[method], len(call.Args)-n-1)
		}
	}
	return most
}

// methodArgument says which argument is a method's name, for the methods that call another.
var methodArgument = map[string]int{"notify": 0, "after": 1, "every": 1}

func (c *checker) isGames(fn *outline.Function) bool {
	_, inTree := c.Tree[fn.File]
	return inTree
}

// isActor reports whether parameter i is named as a player is, or treated as one.
func (c *checker) isActor(fn *outline.Function, i int) bool {
	name := fn.Params[i]
	sentTo := c.game.SentTo[outline.Param{Place: fn.Place, Name: name}] && !c.game.Assigned["send"]
	return slices.Contains(actorNames, name) || sentTo && name != "self"
}

// checkParams warns if a function's parameters are one place off from what it is given.
// onPlayer says that its self, if it has one, may be a player.
func (c *checker) checkParams(value lua.LValue, signature *luals.Type, onPlayer bool) {
	fn := outline.FunctionOf(value)
	if fn == nil || !c.isGames(fn) || slices.Index(fn.Params, "self") == 0 && slices.Contains(fn.Params[1:], "self") {
		return
	}
	var given []string
	for _, param := range signature.Fields {
		given = append(given, param.Name)
	}
	for i, name := range fn.Params {
		if !c.misplaced(fn, i, signature.Fields, onPlayer) {
			continue
		}
		gets := "nothing"
		if i < len(given) {
			gets = "'" + given[i] + "'"
		}
		advice := ""
		if i == 0 && given[0] == "self" {
			advice = "; put 'self' first"
		} else if fn.Params[0] == "self" && !slices.Contains(given, "self") {
			advice = "; there is no self here"
		}
		c.warn(fn.Place, "this function is called with (%s), so its '%s' is given %s%s", strings.Join(given, ", "), name, gets, advice)
		return
	}
}

// misplaced reports whether parameter i of fn stands for the value next to the one that it gets.
func (c *checker) misplaced(fn *outline.Function, i int, given []luals.Field, onPlayer bool) bool {
	name := fn.Params[i]
	isSelf := i == 0 && len(given) > 0 && given[0].Name == "self"
	if i < len(given) && given[i].Name == name || isSelf && onPlayer && c.isActor(fn, i) {
		return false
	}
	// A value that may be a player, or that can be sent text, may go by any name for one.
	mayBeActor := i < len(given) && !isSelf && (isEntity(given[i].Type) || given[i].Type.Name == "Session")
	for _, near := range []int{i - 1, i + 1} {
		switch {
		case near < 0 || near >= len(given):
		case near < len(fn.Params) && fn.Params[near] == given[near].Name:
		case given[near].Name == name:
			// Of two entities, the second may well go by the name that the first is declared with.
			if near > i || !mayBeActor || fn.Params[0] == "self" {
				return true
			}
		case !mayBeActor && c.isActor(fn, i) && slices.Contains(actorNames, given[near].Name):
			if near >= len(fn.Params) || !c.isActor(fn, near) {
				return true
			}
		}
	}
	return false
}
