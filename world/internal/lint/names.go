package lint

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/suggest"
)

func keysOf(value lua.LValue) (keys []string) {
	if table, ok := value.(*lua.LTable); ok {
		table.ForEach(func(key, _ lua.LValue) { keys = append(keys, key.String()) })
	}
	return keys
}

func (c *checker) checkGlobals(library source.Tree) {
	assigned, atTop := map[string]bool{}, map[string]bool{}
	for _, g := range c.game.Globals {
		assigned[g.Name] = assigned[g.Name] || g.Assigned
		atTop[g.Name] = atTop[g.Name] || g.Assigned && !g.InFunction
	}
	known := keysOf(c.Env.Get("_G"))
	const advice = "make it a local, or a field such as self.%[1]s if it should be kept"
	for _, g := range c.game.Globals {
		switch {
		case !g.Assigned && (assigned[g.Name] || c.inUnparsed(g.Name)):
		case !g.Assigned:
			c.dropFailure(g.Place, "'"+g.Name+"'")
			hint := suggest.Hint(g.Name, slices.Values(slices.Concat(g.Locals, known)))
			c.fail(g.Place, "unknown global '%s'%s%s", g.Name, hint, requireHint(library, g.Name))
		case g.InHandler, g.InFunction && c.whole() && c.Env.Get(g.Name) == lua.LNil:
			c.fail(g.Place, "a handler cannot assign the global '%s'; "+advice, g.Name)
		case slices.Contains(c.apiTables, g.Name):
			c.warn(g.Place, "assigning the global '%s' hides the built-in table from every file; choose another name, or make it a local", g.Name)
		case g.InFunction && atTop[g.Name]:
			c.warn(g.Place, "assigning the global '%s' fails if a handler calls this function; "+advice, g.Name)
		}
	}
}

// dropFailure forgets the loader's error about a nil value, for a clearer one.
func (c *checker) dropFailure(at program.Place, quoted string) {
	if c.failed[at.File] {
		c.problems = slices.DeleteFunc(c.problems, func(p Problem) bool {
			return p.Place == at && strings.Contains(p.Message, quoted+" (a nil value)")
		})
	}
}

// checkMembers finds mud.nosuch, and calls such as string.nosuch().
func (c *checker) checkMembers() {
	fresh := append([]string{"math", "string", "table"}, c.apiTables...)
	for _, m := range c.game.Members {
		value := c.Env.Get("_G")
		for _, name := range m.Table {
			if table, ok := value.(*lua.LTable); ok {
				value = table.RawGetString(name)
			}
		}
		table, ok := value.(*lua.LTable)
		path := strings.Join(m.Table, ".")
		switch {
		case !ok || !slices.Contains(fresh, path) && path != "mud.scripts" && path != "mud.json" && path != "mud.files" || table.RawGetString(m.Name) != lua.LNil:
		case !m.Called && m.Table[0] != "mud": // as in "table.unpack or unpack"
		case !c.whole() && c.game.Assigned[m.Name] || c.inUnparsed(path+"."+m.Name):
		default:
			c.dropFailure(m.Place, "'"+m.Name+"'")
			c.fail(m.Place, "there is no %s.%s%s", path, m.Name, suggest.Hint(m.Name, slices.Values(keysOf(table))))
		}
	}
}

// engineHas reports whether entities of a definition get a method from the engine.
func (c *checker) engineHas(id, method string) bool {
	return c.api["Entity:"+method] || id == state.BasePlayer && c.api["Player:"+method]
}

// checkHiding finds fields that hide a method or a property, and properties that cannot be assigned.
func (c *checker) checkHiding() {
	for _, f := range c.game.Fields {
		base := c.Definitions[state.BaseThing]
		def := c.Definitions[f.On.ID]
		if def == nil || def.Room {
			base = c.Definitions[state.BaseRoom]
		}
		assigned := f.InFunction || f.On.Found // to an entity, and not to a definition
		switch {
		case (f.Name == "location" || f.Name == "id") && (!assigned || c.failedAt(f.Place)): // loading has refused it
		case f.Name == "location":
			c.fail(f.Place, "'location' cannot be assigned; call e:move(dest)")
		case f.Name == "id":
			c.fail(f.Place, keptByEngine, f.Name)
		// These only warn, as an entity may be given what it already has, and a creature may run a command.
		case assigned && (f.Name == "is_player" || f.Name == "is_room"), f.On.ID == state.BasePlayer && c.api["Player."+f.Name]:
			c.warn(f.Place, keptByEngine, f.Name)
		case def != nil && !assigned && program.CallsSuper(def.Fields.Defined(lua.LString(f.Name))): // it adds to the method
		case c.engineHas(f.On.ID, f.Name):
			c.warn(f.Place, "'%[1]s' hides the engine's method e:%[1]s(); choose another name", f.Name)
		case c.api["Entity."+f.Name] && f.Name != "name":
			c.warn(f.Place, "'%[1]s' hides the engine's e.%[1]s; choose another name", f.Name)
		case f.Constant && program.HasMethod(base, f.Name):
			c.warn(f.Place, "'%[1]s' hides the library's method e:%[1]s(); choose another name", f.Name)
		}
	}
}

const keptByEngine = "'%s' is kept by the engine and cannot be assigned"

// failedAt reports whether a file stopped loading at a line.
func (c *checker) failedAt(at program.Place) bool {
	return c.failed[at.File] && slices.ContainsFunc(c.problems, func(p Problem) bool { return p.Place == at && !p.Warning })
}

// idFields are the fields in which the library expects ids.
var idFields = []string{"carries", "equipment", "gives", "key", "quest", "room", "sells", "spawn", "target", "to", "triggers"}

// checkData only warns, and only of text with a slash, as a game may have its own
// use for these names.
func (c *checker) checkData() {
	for _, d := range c.game.Data {
		if slices.Contains(idFields, d.Field) && strings.Contains(d.Text, "/") && c.Definitions[d.Text] == nil && !c.isPlace(d.Text) {
			c.warn(d.Place, "'%s' names %q, which is not defined%s", d.Field, d.Text, c.idHint(d.Text))
		}
	}
}

var hookName = regexp.MustCompile(`^(on|can)_[a-z_]+$`)

// checkHooks finds methods that look like hooks, but that nothing calls.
func (c *checker) checkHooks() {
	var hooks []string
	for _, hook := range declared().Types["Definition"].Fields {
		hooks = append(hooks, hook.Name)
	}
	for _, used := range []map[string]bool{c.library.Used, c.game.Used} {
		for name := range used {
			if hookName.MatchString(name) {
				hooks = append(hooks, name)
			}
		}
	}
	type method struct {
		name  string
		proto *lua.FunctionProto
	}
	methods := map[method]bool{}
	c.eachMethod(func(name string, fn *lua.LFunction) { methods[method{name, fn.Proto}] = true })
	for m := range methods {
		if m.proto == nil || c.IsLibrary(m.proto.SourceName) || slices.Contains(hooks, m.name) ||
			c.game.Used[m.name] || c.library.Used[m.name] || c.inUnparsed(m.name) {
			continue
		}
		at, hint := program.Place{File: m.proto.SourceName, Line: m.proto.LineDefined}, suggest.Hint(m.name, slices.Values(hooks))
		if hint != "" || hookName.MatchString(m.name) && !c.game.Builds(m.name) {
			c.warn(at, "nothing calls the hook '%s'%s", m.name, cmp.Or(ruleHint(m.name), hint))
		}
	}
}

// checkArrival finds an on_arrive that keeps the library's from showing players the room.
func (c *checker) checkArrival() {
	methods := c.Definitions[state.BasePlayer].Fields.Methods(lua.LString("on_arrive"))
	for i, method := range methods {
		if method.IsG || c.IsLibrary(method.Proto.SourceName) {
			return
		}
		// One that has the player look, or sends the signals, is taken to show the room its own way.
		ownWay := slices.ContainsFunc([]string{"perform", "describe", "emit"}, func(name string) bool {
			return slices.Contains(method.Proto.Constants, lua.LValue(lua.LString(name)))
		})
		if program.CallsSuper(method) {
			continue
		}
		if !ownWay && slices.ContainsFunc(methods[i:], func(m *lua.LFunction) bool { return !m.IsG && c.IsLibrary(m.Proto.SourceName) }) {
			c.warn(program.Place{File: method.Proto.SourceName, Line: method.Proto.LineDefined},
				"this replaces the library's on_arrive, which shows the room and wakes its creatures; call mud.super(self):on_arrive(from) in it")
		}
		return
	}
}

func (c *checker) eachMethod(visit func(name string, fn *lua.LFunction)) {
	for _, def := range c.Definitions {
		def.Fields.Each(func(key, value lua.LValue) {
			if fn, ok := value.(*lua.LFunction); ok {
				visit(key.String(), fn)
			}
		})
	}
}
