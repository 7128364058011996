package engine

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/placement"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
)

// Undo takes back the actor's last step, or with skip only forgets it. The handler gets the
// step's label, or nil and why not. For a revision it is suspended meanwhile.
func (st Steps) Undo(l *lua.LState, skip bool) int {
	t, s := st.task, st.task.actor
	if s == nil || s.waiting != nil || !t.Role(s).Includes(account.Writer) {
		l.RaiseError("only a writer's or builder's own command can undo")
	}
	step, err := st.newest(s.name)
	switch {
	case err != nil, skip:
	case step.TooLarge:
		err = errors.New("it changed too much to be kept")
	case len(step.Diff) > 0 && step.Migrations != state.Migrations(t.State()):
		err = errors.New("a migration has been added")
	case step.Revision != 0 && t.engine.Shares.Wait(s) > 0:
		err = errors.New("you have had your share of the game's time; try again in a few seconds")
	case step.Revision != 0:
		return t.pauseFor(l, func(sc *Scripts, author string) (lua.LValue, error) {
			defer sc.engine.Shares.Meter(s)()
			return lua.LString(step.Label), undoRevision(sc, step, author, s.player)
		})
	default:
		err = st.revert(s, step)
	}
	if err != nil {
		l.Push(lua.LNil)
		l.Push(lua.LString(err.Error()))
		return 2
	}
	t.engine.Store.Delete(step.key)
	l.Push(lua.LString(step.Label))
	return 1
}

func (st Steps) newest(name string) (Step, error) {
	if err := st.task.runLast(); err != nil { // the undo itself is no step
		return Step{}, err
	}
	steps, err := st.List(name, 1)
	if err != nil {
		return Step{}, err
	}
	if len(steps) == 0 {
		return Step{}, errors.New("there is nothing to undo")
	}
	return steps[0], nil
}

func (st Steps) revert(s *Session, step Step) error {
	t := st.task
	if made := thingsMade(t.State(), step); len(made) > 0 {
		ledger, err := placement.Open(t.engine.Store, t.State())
		if err != nil {
			return err
		}
		for _, id := range made {
			if ledger.Made(id) { // by an export that has been copied back
				return fmt.Errorf("a file now places %s", id)
			}
		}
	}
	t.Fence().Raise(s)
	t.Fence().judge(false)
	err := step.Diff.Revert(t.State())
	t.Fence().judge(true)
	return err
}

func thingsMade(s *state.State, step Step) (ids []string) {
	for _, c := range step.Diff.MadeThings().Changes(s) {
		if c.Kind == state.Made {
			ids = append(ids, c.ID)
		}
	}
	return ids
}

// undoRevision adds a revision in which the files that a step changed are as they were. The
// things that the step placed go too, and the library takes away what its resets have made.
func undoRevision(sc *Scripts, step Step, author string, player *state.Entity) error {
	e, old := sc.engine, sc.program
	tree, err := filesWithout(sc, step.Revision)
	if err != nil {
		return e.Commit(err)
	}
	record := func() error {
		ledger, err := placement.Open(e.Store, e.State)
		if err != nil {
			return err
		}
		for _, id := range thingsMade(e.State, step) {
			ledger.Forget(id)
		}
		if err := step.Diff.Revert(e.State); err != nil {
			return err
		}
		e.Store.Delete(step.key)
		e.task.last = func() error { return checkNothingStranded(e.State, old, sc.program) }
		return errors.Join(ledger.Save(), sc.addRevision(tree, author, fmt.Sprintf("undo of revision %d", step.Revision)))
	}
	return sc.installAmended(tree, record, func(in *installation) error {
		return in.fenced(author, func() error {
			return in.tellStudio(player, "undone", map[string]any{"before": formerFields(in.old, in.new)})
		})
	})
}

// formerFields returns, by id, the data of the definitions that the changed files no longer have as they were.
func formerFields(old, now *program.Program) map[string]any {
	former, paths := map[string]any{}, source.Changed(old.Tree, now.Tree)
	for id, def := range old.Definitions {
		if _, changed := slices.BinarySearch(paths, def.File); !changed {
			continue
		}
		fields := state.Plain(def.Fields)
		if after := now.Definitions[id]; after == nil || !reflect.DeepEqual(fields, state.Plain(after.Fields)) {
			former[id] = fields
		}
	}
	return former
}

// filesWithout returns the running files, less what one revision changed.
func filesWithout(sc *Scripts, number int) (source.Tree, error) {
	before, err := sc.history.Tree(number - 1)
	if err != nil {
		return nil, err
	}
	after, err := sc.history.Tree(number)
	if err != nil {
		return nil, err
	}
	tree, since := source.Tree{}, map[string]bool{}
	maps.Copy(tree, sc.program.Tree)
	for _, path := range source.Changed(after, tree) {
		since[path] = true
	}
	for _, path := range source.Changed(before, after) {
		switch text, had := before[path]; {
		case since[path]:
			return nil, fmt.Errorf("the file %s has been changed", path)
		case had:
			tree[path] = text
		default:
			delete(tree, path)
		}
	}
	return tree, nil
}

// checkNothingStranded fails if anything still needs an id that new scripts have taken away.
func checkNothingStranded(s *state.State, old, now *program.Program) error {
	var offline map[string]int
	for _, id := range onlyIn(old, now) {
		if s.CurrentID(id) != id || s.Get(id) != nil { // a room that was dug stays
			continue
		}
		isRoom := old.Definitions[id].Room
		if isRoom && offline == nil {
			offline = s.OfflinePlayers()
		}
		if left := describeStranded(s.Stranded(id, isRoom, maxStrandedCount), isRoom, offline[id]); left != "" {
			return fmt.Errorf("%s would no longer be defined, which would strand %s", id, left)
		}
		if neighbour := state.DefinedEntrance(s, id); neighbour != "" {
			return fmt.Errorf("%s has an exit to %s", neighbour, id)
		}
	}
	return nil
}
