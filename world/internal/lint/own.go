package lint

import (
	"maps"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/game"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/state"
)

const checkHook = lua.LString("on_check")

// checkOwn lets each definition that has on_check judge itself. No game is running,
// so the hook is given plain tables, and returns a list of warnings.
func (c *checker) checkOwn(g *game.Game) {
	commands, definitions, facts := newTable(), newTable(), newTable()
	facts.RawSetString("commands", commands)
	facts.RawSetString("definitions", definitions)
	for word := range c.Commands {
		if word != "" {
			commands.RawSetString(word, lua.LTrue)
		}
	}
	var ids []string
	for _, id := range slices.Sorted(maps.Keys(c.Definitions)) {
		if _, has := c.Definitions[id].Fields.Defined(checkHook).(*lua.LFunction); has {
			ids = append(ids, id)
			definitions.RawSetString(id, plainFields(id, c.Definitions[id]))
		}
	}
	for _, id := range ids {
		def := c.Definitions[id]
		at := program.Place{File: def.File, Line: def.Line}
		result := g.Scripts.RunAlone(def.Fields.Defined(checkHook), definitions.RawGetString(id), facts)
		if result.Err != nil {
			c.warn(at, "the on_check of %s failed: %v", id, result.Err)
		}
		if len(result.Values) == 0 {
			continue
		}
		if warnings, ok := result.Values[0].(*lua.LTable); ok {
			warnings.ForEach(func(_, warning lua.LValue) { c.warn(at, "%s", warning) })
		}
	}
}

func newTable() *lua.LTable { return &lua.LTable{Metatable: lua.LNil} }

// plainFields returns a definition's id, and those of its fields that are text, numbers or booleans.
func plainFields(id string, def *state.Definition) *lua.LTable {
	fields := newTable()
	def.Fields.Each(func(key, value lua.LValue) {
		switch value.(type) {
		case lua.LString, lua.LNumber, lua.LBool:
			fields.RawSet(key, value)
		}
	})
	fields.RawSetString("id", lua.LString(id))
	return fields
}
