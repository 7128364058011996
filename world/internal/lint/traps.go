package lint

// Rooms that a player can walk into and never out of.

import (
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/mudd/mudd/world/internal/outline"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/state"
)

// A trapChecker finds the rooms that have no way back.
type trapChecker struct{ *checker }

const (
	recallModule     = "lib/rpg/recall"
	sureRecallModule = "lib/diku/rules/recall" // with which no room bars it for good
)

// ways holds, by room, the rooms that are one step away.
type ways map[string][]string

// walk returns the rooms that can be reached from some, nearest first, and the set of them.
func (w ways) walk(from ...string) (order []string, reached map[string]bool) {
	reached = map[string]bool{}
	visit := func(ids []string) {
		for _, id := range ids {
			if !reached[id] {
				reached[id], order = true, append(order, id)
			}
		}
	}
	visit(from)
	for i := 0; i < len(order); i++ {
		visit(w[order[i]])
	}
	return order, reached
}

// checkWaysBack finds the rooms that exits lead to from the start, and from which they lead
// neither back nor to any room where something else may move a player.
func (c trapChecker) checkWaysBack(rooms []*outline.Room) {
	start := outline.Start(c.Program)
	if !c.whole() || c.Definitions[start] == nil || c.movesPlayersAnywhere() {
		return
	}
	out, in := ways{}, ways{}
	recalls, furnished := c.turnsOn(recallModule), c.furnishings()
	if c.turnsOn(sureRecallModule) {
		return
	}
	var escapes []string
	for _, room := range rooms {
		escape := recalls && !c.barsRecall(room) ||
			room.ID != start && (c.mayMove(room.ID) || slices.ContainsFunc(furnished[room.ID], c.mayMove))
		for _, exit := range room.Exits {
			out[room.ID], in[exit.To] = append(out[room.ID], exit.To), append(in[exit.To], room.ID)
			if to := c.Definitions[exit.To]; to == nil || !to.Room { // it is dug later, or reported already
				escape = true
				escapes = append(escapes, exit.To)
			}
		}
		if escape {
			escapes = append(escapes, room.ID)
		}
	}
	reachable, _ := out.walk(start)
	stuckWith := func(home string) []string {
		_, free := in.walk(append(escapes, home)...)
		return slices.DeleteFunc(slices.Clone(reachable), func(id string) bool { return free[id] })
	}
	stuck := stuckWith(start)
	// If most rooms do not lead back, the start is a way in, and home is where most are.
	const mostTries = 20
	for _, home := range stuck[:min(len(stuck), mostTries)] {
		if beyond, _ := out.walk(home); 2*len(stuck) > len(reachable) && 2*len(beyond) > len(reachable) {
			stuck = stuckWith(home)
		}
	}
	if 2*len(stuck) <= len(reachable) {
		c.reportStuck(stuck, out, recalls)
	}
}

// reportStuck warns of the first room of each trap, up to a limit for each file.
func (c trapChecker) reportStuck(stuck []string, out ways, recalls bool) {
	covered, inFile := map[string]bool{}, map[string]int{}
	for _, id := range stuck {
		def := c.Definitions[id]
		if covered[id] || inFile[def.File] == maxUnreachable {
			continue
		}
		inFile[def.File]++
		trap, _ := out.walk(id)
		for _, room := range trap {
			covered[room] = true
		}
		why := "it has no exits"
		if len(trap) > 1 {
			why = fmt.Sprintf("its exits lead only to %s", trap[1])
		} else if len(out[id]) > 0 {
			why = "its exits lead only to itself"
		}
		if len(trap) > 2 {
			why += fmt.Sprintf(" and %d more", len(trap)-2)
		}
		if recalls {
			why += ", and recall is barred"
		}
		c.warn(program.Place{File: def.File, Line: def.Line}, "%s has no way back: %s", id, why)
	}
}

func fieldOf(def *state.Definition, name string) lua.LValue {
	if value := def.Fields.Defined(lua.LString(name)); value != nil {
		return value
	}
	return lua.LNil
}

func (c trapChecker) barsRecall(room *outline.Room) bool {
	area := c.Definitions[program.IDOf(fieldOf(room.Definition, "area"))]
	return lua.LVAsBool(fieldOf(room.Definition, "no_recall")) || area != nil && lua.LVAsBool(fieldOf(area, "no_recall"))
}

// turnsOn reports whether a module has been run, by the game or by another module.
func (c trapChecker) turnsOn(module string) bool {
	for path := range c.Scripts() {
		if path == module+".lua" {
			return true
		}
	}
	return false
}

// The library's fields that hold tables or functions, and move nobody.
var stillFields = strings.Fields("exits doors scenery exit_descs desc text aliases shop carries equipment chatter")

// mayMove reports whether a room or a thing has, or inherits, anything that may move a
// player: a verb, a hook, or data for a module that is not known here.
func (c trapChecker) mayMove(id string) bool {
	for seen := map[string]bool{}; c.Definitions[id] != nil && !seen[id]; id = c.Definitions[id].Is {
		seen[id] = true
		def := c.Definitions[id]
		if c.IsLibrary(def.File) || strings.HasPrefix(id, "mud/") {
			continue
		}
		found := len(def.Verbs) > 0 || def.Room && c.game.Mentions(id)
		c.eachOwnField(def, func(key, value lua.LValue) {
			switch value.(type) {
			case lua.LBool, lua.LNumber:
			case lua.LString:
				named := c.Definitions[value.String()]
				found = found || named != nil && named.Room && key.String() != "is"
			default:
				found = found || !slices.Contains(stillFields, key.String())
			}
		})
		if found {
			return true
		}
	}
	return false
}

// eachOwnField visits the fields that a definition does not have from its parent.
func (c trapChecker) eachOwnField(def *state.Definition, visit func(key, value lua.LValue)) {
	parent := c.Definitions[def.Is]
	def.Fields.Each(func(key, value lua.LValue) {
		if parent == nil || parent.Fields.Defined(key) != value {
			visit(key, value)
		}
	})
}

// furnishings returns, by room, the things that are placed in it or that resets put there.
func (c trapChecker) furnishings() map[string][]string {
	things := map[string][]string{}
	for id, def := range c.Definitions {
		for thing := range c.Placed(id) {
			things[id] = append(things[id], thing)
		}
		resets := outline.TableOf(fieldOf(def, "resets"))
		if resets == nil {
			continue
		}
		resets.Each(func(_, entry lua.LValue) {
			named := map[string]string{}
			if fields := outline.TableOf(entry); fields != nil {
				fields.Each(func(key, value lua.LValue) { named[key.String()] = program.IDOf(value) })
			}
			things[named["room"]] = append(things[named["room"]], named["spawn"])
		})
	}
	return things
}

// movesPlayersAnywhere reports whether the game moves something or makes an exit in code
// that could run in any room: that is, in any but a handler of a room or a fixed thing.
func (c trapChecker) movesPlayersAnywhere() bool {
	var sites []program.Place
	for _, call := range c.game.Calls {
		if call.Name != "move" || !call.InFunction || len(call.Args) == 0 {
			continue
		}
		if _, removes := call.Args[0].(*ast.NilExpr); !removes && call.First != "player" && call.First != "who" {
			sites = append(sites, call.Place)
		}
	}
	for _, exit := range c.game.Exits {
		if exit.Scripted && (exit.From == "" || exit.Name == "" || exit.To == "") {
			sites = append(sites, exit.Place)
		}
	}
	for id, def := range c.Definitions {
		stays := def.Room || lua.LVAsBool(fieldOf(def, "fixed")) ||
			lua.LVAsBool(fieldOf(def, "creature")) && !lua.LVAsBool(fieldOf(def, "wanders"))
		if len(sites) == 0 || !stays || strings.HasPrefix(id, "mud/") {
			continue
		}
		local := func(_, value lua.LValue) {
			if fn, ok := value.(*lua.LFunction); ok && fn.Proto != nil {
				sites = slices.DeleteFunc(sites, func(at program.Place) bool {
					return at.File == fn.Proto.SourceName && fn.Proto.LineDefined <= at.Line && at.Line <= fn.Proto.LastLineDefined
				})
			}
		}
		c.eachOwnField(def, local)
		for _, v := range def.Verbs {
			local(nil, v.Handler)
		}
	}
	return len(sites) > 0
}
