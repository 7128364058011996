package lint

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/outline"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/suggest"
)

// checkAreas finds an area that is a slip for a defined one. Any other is just a name.
func (c *checker) checkAreas() {
	areas := map[string]bool{}
	named := map[string][]outline.Origin{} // by each area that is not defined, where it is given
	for g := range c.givens {
		text, isText := g.value.(lua.LString)
		switch id := string(text); {
		case g.holder == aThing && g.from.Owner != "" && (g.name == "resets" || g.name == "reset_every"):
			areas[g.from.Owner] = true
		case g.holder != aRoom || g.name != "area" || !isText:
		case c.Definitions[id] != nil:
			areas[id] = true
		case !c.mayBeDefined(id):
			named[id] = append(named[id], g.from)
		}
	}
	if len(named)*len(c.Definitions) > maxComparisons {
		return
	}
	for name, origins := range named {
		near := nearArea(name, areas, c.Program)
		if near == "" {
			continue
		}
		message := fmt.Sprintf("'area' names %q, which is not defined; did you mean %q?", name, near)
		for _, from := range origins {
			c.report(from, slip{key: "area", value: lua.LString(name), message: message})
		}
	}
}

// nearArea returns the id that an area's name is a slip for, or "". A name is not taken for
// a longer id that it starts, as "tower" does "tower/zone", nor for one with another number.
func nearArea(name string, areas map[string]bool, p *program.Program) string {
	near := suggest.Nearest(name, maps.Keys(areas))
	if near == "" && strings.Contains(name, "/") {
		near = suggest.Mistyped(name, p.IDs())
	}
	startsIt := strings.HasPrefix(near, name) && len(near) > len(name)+1
	if near == "" || p.Definitions[near].Room || startsIt || slices.Equal(withoutDigits(name), withoutDigits(near)) {
		return ""
	}
	return near
}

func withoutDigits(text string) []rune { return slices.DeleteFunc([]rune(text), unicode.IsDigit) }
