package lint

import (
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/outline"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/suggest"
)

// isPlace reports whether an id is a room's, or could come to be an entity's.
func (c *checker) isPlace(id string) bool {
	if def := c.Definitions[id]; def != nil {
		return def.Room && id != state.BaseRoom
	}
	return c.game.Dug[id] || c.game.DigsComputed && c.game.Builds(id) || strings.Contains(id, "#") || c.mayBeDefined(id)
}

// notARoom returns an id and why it leads nowhere, or "" if it may lead somewhere.
func (c *checker) notARoom(id string) string {
	switch {
	case c.isPlace(id):
		return ""
	case c.Definitions[id] != nil:
		return fmt.Sprintf("%q, which is not a room", id)
	}
	return fmt.Sprintf("%q, which is not defined%s", id, c.idHint(id))
}

// A tally gathers what one line does wrong for many rooms, as in a loop, into one problem.
type tally map[tallyKey]*tallied

type tallyKey struct {
	program.Place
	about string
}

type tallied struct {
	message string
	count   int
}

func (t tally) add(at program.Place, about string, message func() string) {
	key := tallyKey{at, about}
	if t[key] == nil {
		t[key] = &tallied{message: message()}
	}
	t[key].count++
}

func (t tally) report(report func(program.Place, string, ...any)) {
	for key, found := range t {
		if found.count > 1 {
			report(key.Place, "%s (and %d more from this line)", found.message, found.count-1)
		} else {
			report(key.Place, "%s", found.message)
		}
	}
}

func (c *checker) checkExits(rooms []*outline.Room) {
	type way struct{ name, to string }
	type inCall struct {
		program.Place
		name string
	}
	written, byCall := map[way][]outline.ExitSite{}, map[inCall]program.Place{}
	fail := func(site outline.ExitSite) {
		c.fail(site.Place, "%s leads to %s", strings.TrimSpace("the exit "+site.Name), c.notARoom(site.To))
	}
	for _, site := range c.game.Exits {
		byCall[inCall{program.Place{File: site.File, Line: site.Call}, site.Name}] = site.Place
		switch {
		case site.To == "" || c.isPlace(site.To):
		case site.Assigned || site.Call > 0:
			fail(site)
			fallthrough
		default: // a function of the game's may yet change a table that is passed to it
			written[way{site.Name, site.To}] = append(written[way{site.Name, site.To}], site)
		}
	}
	computed, reported := tally{}, map[way]bool{}
	for _, room := range rooms {
		defined := program.Place{File: room.File, Line: room.Line}
		if exits := room.Fields.Defined(lua.LString("exits")); exits != nil && lua.LVAsBool(exits) && state.TableOf(exits) == nil && exits.Type() != lua.LTTable {
			c.fail(defined, `exits must be a table, such as { north = "keep/yard" }`)
		}
		for _, exit := range room.Exits {
			w := way{exit.Name, exit.To}
			at, known := byCall[inCall{defined, exit.Name}]
			if !known {
				at = defined
			}
			switch {
			case exit.Odd != "":
				computed.add(at, exit.Name, func() string {
					return fmt.Sprintf("the exit %s is a %s; give a room, its id, or false", exit.Name, exit.Odd)
				})
			case c.isPlace(exit.To) || reported[w]:
			case written[w] != nil:
				for _, site := range written[w] {
					fail(site)
				}
				reported[w] = true
			default:
				if line, ok := c.game.Written[[2]string{exit.Name, exit.To}]; ok {
					at = line
				}
				computed.add(at, exit.Name, func() string {
					return fmt.Sprintf("the exit %s of %s leads to %s", exit.Name, room.ID, c.notARoom(exit.To))
				})
			}
		}
	}
	computed.report(c.fail)
}

// directions are as in lib/util/directions.lua.
var directions = []string{"north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest", "up", "down"}

// checkDirections finds exits whose names are mistyped directions.
func (c *checker) checkDirections(rooms []*outline.Room) {
	written := map[string]bool{}
	check := func(at program.Place, name string) {
		if near := suggest.Mistyped(name, slices.Values(directions)); near != "" && !c.game.Quoted[name] {
			c.warn(at, "the exit %s is not a direction; did you mean %q?", name, near)
		}
	}
	for _, site := range c.game.Exits {
		written[site.Name] = true
		check(site.Place, site.Name)
	}
	for _, room := range rooms {
		for _, exit := range room.Exits {
			// An exit may also be written in a table that is passed to a function of the game's.
			if at, ok := c.game.Written[[2]string{exit.Name, exit.To}]; ok && !written[exit.Name] {
				check(at, exit.Name)
			}
		}
	}
}

// checkReach finds the rooms that no walk leads to, from the start or from any room
// that code could move a player to.
func (c *checker) checkReach(rooms []*outline.Room) {
	if !c.whole() || len(rooms) == 0 {
		return
	}
	unreached, start := map[string]*outline.Room{}, outline.Start(c.Program)
	var queue []*outline.Room
	for _, room := range rooms {
		if room.ID == start || c.game.Mentions(room.ID) {
			queue = append(queue, room)
		} else {
			unreached[room.ID] = room
		}
	}
	if queue == nil && c.Settings.RawGetString("start") == lua.LNil {
		c.warn(program.Place{File: rooms[0].File, Line: rooms[0].Line}, "players will start nowhere; add mud.game({ start = %q })", rooms[0].ID)
	}
	if queue == nil || start != "" && c.Definitions[start] == nil {
		return
	}
	for i := 0; i < len(queue); i++ {
		for _, exit := range queue[i].Exits {
			if room := unreached[exit.To]; room != nil {
				queue = append(queue, room)
				delete(unreached, exit.To)
			}
		}
	}
	lost := map[string][]*outline.Room{}
	for _, room := range rooms {
		if unreached[room.ID] != nil && !room.Template {
			lost[room.File] = append(lost[room.File], room)
		}
	}
	for _, inFile := range lost {
		c.reportUnreachable(inFile)
	}
}

// maxUnreachable is how many of one file's rooms get a warning each.
const maxUnreachable = 10

func (c *checker) reportUnreachable(rooms []*outline.Room) {
	others := ""
	if len(rooms) > maxUnreachable {
		others = fmt.Sprintf(", nor to %d more rooms in this file", len(rooms)-1)
		rooms = []*outline.Room{slices.MinFunc(rooms, func(a, b *outline.Room) int { return a.Line - b.Line })}
	}
	for _, room := range rooms {
		c.warn(program.Place{File: room.File, Line: room.Line}, "%s is unreachable: no exits lead to it from the start%s", room.ID, others)
	}
}
