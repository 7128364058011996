package studio

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/luaedit"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
)

// unplace removes the last mud.spawn of a kind in a room that is a line of its own.
func (r *rewrite) unplace(p placing) error {
	err := fmt.Errorf("no file places %.200q in %s; someone may have removed it", p.kind, p.room)
	for _, line := range slices.Backward(r.program.Placements) {
		if line.Kind != p.kind || line.Room != p.room {
			continue
		}
		if r.drop(line) {
			return nil
		}
		if !r.dropped[r.spawnAt(line)] {
			err = fmt.Errorf("%s is placed in %s by the code at %v, so it can be taken out only in that file", p.kind, p.room, line.Place)
		}
	}
	return err
}

// drop removes a placement's statement, and reports whether it could.
func (r *rewrite) drop(line program.Placement) bool {
	call := r.spawnAt(line)
	if call == nil || r.dropped[call] || call.HasCalls() {
		return false
	}
	removal, ok := call.Remove()
	if ok {
		r.dropped[call] = true
		r.splice(line.File, removal)
	}
	return ok
}

func (r *rewrite) spawnAt(line program.Placement) *luaedit.Call {
	if file := r.parse(line.File); file != nil {
		return file.Spawn(line.Line, line.Kind, line.Room)
	}
	return nil
}

// remove takes a definition out of the files, with its extensions and placements.
func (r *rewrite) remove(t *target) error {
	if room := r.state.Get(t.id); t.room && room != nil && room.Players().Count() > 0 {
		return fmt.Errorf("%s cannot be removed while %s is in it", t.id, plainLine(room.Players().First().Name()))
	}
	if t.fresh {
		return nil
	}
	if r.hasHandlers(t) {
		return fmt.Errorf("%s has handlers written in Lua, so it can be removed only in %s", t.id, t.def.File)
	}
	own, sites := r.sitesOf(t.id)
	if own == nil {
		return fmt.Errorf("%s is made by the code at %s:%d, so it can be removed only there", t.id, t.def.File, t.def.Line)
	}
	for _, s := range append(sites, own) {
		removal, ok := s.Remove()
		if !ok {
			return fmt.Errorf("%s cannot be removed, as other code uses what is defined at %s:%d", t.id, s.path, s.Line)
		}
		r.splice(s.path, removal)
	}
	for _, line := range r.program.Placements {
		if line.Kind != t.id && line.Room != t.id {
			continue
		}
		if !r.account.MayBuild(line.Room) {
			return fmt.Errorf("%s cannot be removed, as it is placed in %s, which is outside your areas", t.id, line.Room)
		}
		r.drop(line) // if it cannot, and the line stays, the files will not load
	}
	return nil
}

// hasHandlers reports whether a definition has any verbs or functions beyond those that it inherits.
func (s *survey) hasHandlers(t *target) bool {
	parent := s.program.Definitions[t.def.Is]
	found := len(t.def.Verbs) > len(parent.Verbs)
	t.def.Fields.Each(func(key, value lua.LValue) {
		found = found || value != parent.Fields.Defined(key) && holdsFunction(value, 0)
	})
	return found
}

func holdsFunction(value lua.LValue, depth int) (found bool) {
	if table, ok := value.(*state.Table); ok && depth < maxDepth {
		table.Each(func(_, item lua.LValue) { found = found || holdsFunction(item, depth+1) })
	}
	return found || value.Type() == lua.LTFunction
}

// checkRemovals refuses a change if anything would still refer to what it removes. next is what it loads as.
func (c *change) checkRemovals(next *program.Program) error {
	gone := map[string]bool{}
	for _, t := range c.targets {
		if !t.removed {
			continue
		}
		gone[t.id] = true
		for _, id := range c.state.Instances(t.id, "", 2) {
			if t.room && id != t.id && c.program.Definitions[id] == nil {
				return fmt.Errorf("%s cannot be removed, as %s was dug from it", t.id, id)
			}
		}
	}
	if len(gone) == 0 {
		return nil
	}
	refusal := func(id, user, field string) error {
		return fmt.Errorf("%s cannot be removed, as %s still refers to it in %q", id, user, field)
	}
	for user := range c.built {
		fields := c.fields(user)
		if t := c.targeted(user); t != nil {
			maps.Copy(fields, t.shown)
		}
		for field, value := range fields {
			if id := firstOf(gone, value); id != "" && !gone[user] {
				return refusal(id, user, field)
			}
		}
	}
	for user, def := range next.Definitions {
		if id, field := firstIn(gone, def.Fields, 0); id != "" {
			return refusal(id, user, field)
		}
	}
	for id := range gone {
		if place := c.mentionOf(id, next.Tree); place != "" {
			return fmt.Errorf("%s cannot be removed, as the code at %s still refers to it", id, place)
		}
	}
	return nil
}

// firstOf returns one of some ids that is in a value, or "".
func firstOf(ids map[string]bool, value any) string {
	for _, part := range parts(value) {
		if id, _ := part.(string); ids[id] {
			return id
		}
	}
	return ""
}

// firstIn is firstOf for a definition's table, without copying it. It also returns the key that leads there.
func firstIn(ids map[string]bool, table *state.Table, depth int) (id, field string) {
	table.Each(func(key, value lua.LValue) {
		if id != "" {
			return
		}
		switch v := value.(type) {
		case lua.LString, *lua.LUserData:
			if ids[program.IDOf(v)] {
				id = program.IDOf(v)
			}
		case *state.Table:
			if depth < maxDepth {
				id, _ = firstIn(ids, v, depth+1)
			}
		}
		if id != "" {
			field = key.String()
		}
	})
	return id, field
}

// mentionOf returns where tree has a string that is an id, or "". The line is that of the running file.
func (s *survey) mentionOf(id string, tree source.Tree) string {
	for _, path := range tree.Paths() {
		if !source.IsScript(path) || !strings.Contains(tree[path], id) {
			continue
		}
		if file, err := luaedit.Parse(tree[path]); err == nil && file.Mentions(id) > 0 {
			line := strings.Split(tree[path], "\n")[file.Mentions(id)-1]
			if i := slices.Index(strings.Split(s.program.Tree[path], "\n"), line); i >= 0 {
				return fmt.Sprintf("%s:%d", path, i+1)
			}
			return path
		}
	}
	return ""
}
