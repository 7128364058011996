package studio

import (
	"cmp"
	"errors"
	"fmt"
	"maps"

	"github.com/mudd/mudd/world/internal/luaedit"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/workspace"
)

// write returns files that say what a change wants. It edits in place, and loads the result to
// see. Fields that come out wrong, because code has a hand in them, go in an extension instead.
func (c *change) write(load func(source.Tree) (*program.Program, error)) (source.Tree, error) {
	overridden := map[fieldOf]any{}
	var first error
	for range 3 {
		r := &rewrite{change: c, files: newFiles(c.program), overridden: overridden, dropped: map[*luaedit.Call]bool{}}
		next, wrong, err := r.try(load)
		if err == nil {
			return next.Tree, cmp.Or(c.checkRemovals(next), c.limits.checkStock(next))
		}
		first = cmp.Or(first, err)
		before := len(overridden)
		maps.Copy(overridden, wrong)
		if len(overridden) == before {
			break
		}
	}
	return nil, first
}

// try makes the edits and loads them. If that fails, it returns the fields that may be to blame, with
// any values that they came out with.
func (r *rewrite) try(load func(source.Tree) (*program.Program, error)) (next *program.Program, wrong map[fieldOf]any, err error) {
	if err := r.run(); err != nil {
		if errors.Is(err, luaedit.ErrCode) { // an extension need not write out the entries that it leaves alone
			wrong = fieldsOf(r.targets)
		}
		return nil, wrong, err
	}
	tree := r.tree()
	for path := range r.splices {
		if len(tree[path]) > source.MaxFileBytes {
			return nil, nil, fmt.Errorf("%s would be over the limit of %d MiB for one file", path, source.MaxFileBytes>>20)
		}
	}
	if err := cmp.Or(tree.CheckSize(), r.limits.checkFiles(tree)); err != nil {
		return nil, nil, err
	}
	if next, err = load(tree); err != nil {
		return nil, fieldsOf(r.helped), explain(err)
	}
	if err := r.checkShape(next); err != nil {
		return nil, fieldsOf(r.helped), err
	}
	wrong = map[fieldOf]any{}
	if other := r.bystander(next); other != "" {
		wrong, err = fieldsOf(r.helped), fmt.Errorf("that would also change %s, so it can be done only in the files", other)
	}
	for _, t := range r.targets {
		for name, want := range t.want {
			if got := filed(next.Definitions[t.id], name); !t.removed && !gives(got, want) {
				wrong[fieldOf{t.id, name}] = got
				err = fmt.Errorf("%.100q of %s is decided by Lua code, so it can be changed only in the files", name, t.id)
			}
		}
	}
	return next, wrong, err
}

func fieldsOf(targets []*target) map[fieldOf]any {
	fields := map[fieldOf]any{}
	for _, t := range targets {
		for name := range t.want {
			fields[fieldOf{t.id, name}] = nil
		}
	}
	return fields
}

// explain makes one sentence of why files do not load.
func explain(err error) error {
	if problems := workspace.Problems(err); problems != nil {
		return fmt.Errorf("nothing was saved, as the game would not load: %s", plainLine(problems[0].String()))
	}
	return err
}

// checkShape refuses a program unless just the definitions and placements that were asked for have come and gone.
func (c *change) checkShape(next *program.Program) error {
	count := len(c.program.Definitions)
	for _, t := range c.targets {
		if (next.Definitions[t.id] == nil) != t.removed {
			return fmt.Errorf("the code that makes %s is more than a form can follow; edit its file", t.id)
		}
		if t.fresh {
			count++
		}
		if t.removed {
			count--
		}
	}
	if len(next.Definitions) != count {
		return errors.New("that would also make or remove other definitions, so it can be done only in the files")
	}
	dropped := map[placing]int{}
	for _, p := range c.unplaced {
		dropped[p]++
	}
	for p, n := range dropped {
		if left := next.Placed(p.room)[p.kind]; left > 0 && left != c.program.Placed(p.room)[p.kind]-n {
			return fmt.Errorf("the code that places %s in %s is more than a form can follow; edit its file", p.kind, p.room)
		}
	}
	return nil
}

// bystander returns a definition that has changed because a helper also gives it the fields that were edited, or "".
func (r *rewrite) bystander(next *program.Program) string {
	files := map[string]bool{}
	for _, t := range r.helped {
		files[t.def.File] = true
	}
	if len(files) == 0 {
		return ""
	}
	for id, def := range r.program.Definitions {
		if !files[def.File] || r.descends(id) {
			continue
		}
		after := next.Definitions[id]
		if after == nil || !maps.EqualFunc(named(state.Plain(def.Fields)), named(state.Plain(after.Fields)), luaedit.Equal) {
			return id
		}
	}
	return ""
}

// descends reports whether a definition is a target, or inherits from one.
func (c *change) descends(id string) bool {
	for ; id != ""; id = c.program.Definitions[id].Is {
		if c.targeted(id) != nil {
			return true
		}
	}
	return false
}
