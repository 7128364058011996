package program

import (
	"maps"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/verb"
)

// runChanged loads p by running only the files that differ from the running
// program, in its environment. That is the same as running them all provided
// that no changed file, before or after, has any way to affect another or to be
// affected. It reports false, having changed nothing, if that cannot be shown.
func (ld *Loader) runChanged(p, running *Program) (Errors, bool) {
	if running == nil {
		return nil, false
	}
	fresh := ld.NewEnv()
	same := func(a, b *unit) bool { return a != nil && b != nil && a.text == b.text && a.library == b.library }
	builtins := map[string]*lua.LTable{}
	for _, units := range []map[string]*unit{p.units, running.units} {
		for path, u := range units {
			if !same(p.units[path], running.units[path]) && !u.standsAlone(fresh, running.Env, builtins) {
				return nil, false
			}
		}
	}
	for _, u := range running.units {
		for _, global := range u.chunk.Globals {
			if global.Name == "_G" || global.Assigned && fresh.Get(global.Name) != lua.LNil {
				return nil, false // a builtin may not be what it seems
			}
		}
	}
	before := map[string]map[lua.LValue]lua.LValue{}
	for name, table := range builtins {
		if before[name] = entries(table); !sameBuiltins(before[name], entries(fresh.Get(name).(*lua.LTable))) {
			return nil, false
		}
	}

	kept := maps.Clone(p.units)
	for path, u := range p.units {
		if same(u, running.units[path]) {
			kept[path] = running.units[path]
		}
	}
	trial := &Program{Tree: p.Tree, Env: running.Env, units: kept}
	problems := ld.run(trial)

	// Adding to a builtin table is the one way out that a file's text cannot show.
	clean := true
	for name, table := range builtins {
		if after := entries(table); !maps.Equal(after, before[name]) {
			clean = false
			for key := range after {
				table.RawSet(key, lua.LNil)
			}
			for key, value := range before[name] {
				table.RawSet(key, value)
			}
		}
	}
	if !clean {
		for path, u := range p.units {
			p.units[path] = &unit{path: path, text: u.text, library: u.library, replaces: u.replaces, chunk: u.chunk}
		}
		return nil, false
	}
	*p = *trial
	return problems, true
}

// standsAlone reports whether u uses no global but the builtins, and is not
// required. It adds the builtin tables that u names to tables.
func (u *unit) standsAlone(fresh, env *sandbox.Env, tables map[string]*lua.LTable) bool {
	for _, global := range u.chunk.Globals {
		if global.Assigned || global.Name == "require" || global.Name == "_G" || fresh.Get(global.Name) == lua.LNil {
			return false
		}
		if table, ok := env.Get(global.Name).(*lua.LTable); ok && fresh.Get(global.Name).Type() == lua.LTTable {
			tables[global.Name] = table
		}
	}
	return !u.shared
}

func entries(table *lua.LTable) map[lua.LValue]lua.LValue {
	all := map[lua.LValue]lua.LValue{}
	table.ForEach(func(key, value lua.LValue) { all[key] = value })
	return all
}

// sameBuiltins reports whether no script has added to a builtin table, or put a
// function of its own there.
func sameBuiltins(used, fresh map[lua.LValue]lua.LValue) bool {
	return maps.EqualFunc(used, fresh, func(a, b lua.LValue) bool {
		f, ok := a.(*lua.LFunction)
		return a == b || a.Type() == b.Type() && (!ok || f.IsG)
	})
}

// relink links p from the running program, if the changed files define the same
// ids as before, on which nothing else is built, and declare nothing else. So
// editing a room costs what its file does, not what the world does.
func (p *Program) relink(running *Program) bool {
	changed, words := map[string]*state.Definition{}, maps.Clone(running.VerbWords)
	for path, u := range p.units {
		old := running.units[path]
		if u == old {
			continue
		}
		if old == nil || !u.onlyDefines() || !old.onlyDefines() || len(u.drafts) != len(old.drafts) {
			return false
		}
		for i, d := range u.drafts {
			was := old.drafts[i]
			if d.id != was.id || d.room != was.room || d.extension || running.layered[d.id] || d.fields.Defined(isKey) != was.fields.Defined(isKey) {
				return false
			}
			parent := running.Definitions[d.id].Is
			changed[d.id] = d.under(parent, running.Definitions[parent])
			verb.Sort(changed[d.id].Verbs)
			for _, v := range d.verbs {
				words[v.Word()] = true
			}
		}
	}
	lacksBeat := func(b Beat) bool { return changed[b.Room] != nil && !HasMethod(changed[b.Room], b.Method) }
	if len(p.units) != len(running.units) || slices.ContainsFunc(running.Beats, lacksBeat) {
		return false
	}
	linked := *running
	linked.Tree, linked.units, linked.VerbWords = p.Tree, p.units, words
	linked.Definitions, linked.Relinked = maps.Clone(running.Definitions), changed
	maps.Copy(linked.Definitions, changed)
	*p = linked
	return true
}

func (u *unit) onlyDefines() bool {
	return len(u.commands)+len(u.listeners)+len(u.settings)+len(u.placements)+len(u.beats) == 0
}
