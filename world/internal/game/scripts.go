package game

import (
	"cmp"
	"errors"
	"fmt"
	"maps"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/store"
)

// Start loads the stored scripts, with folder's changes if it is not nil. A new
// database starts from folder, or else from starter.
func (g *Game) Start(starter, folder source.Tree) error {
	began := g.Now()
	stored, err := g.history.Tree(g.revision)
	if err != nil {
		return err
	}
	// The game as it last ran comes first, so that edits made since are a reload.
	if g.revision > 0 {
		if err = g.install(stored, nil); err == nil {
			g.takeOverLists()
		}
	}
	switch {
	case folder != nil:
		refusal := g.feed(stored, folder, "folder")
		var broken program.Errors
		switch {
		case errors.As(refusal, &broken) && g.program != nil && !maps.Equal(stored, starter):
			g.Log.Error("the folder does not load, so the last revision that did is running", "revision", g.revision, "error", refusal)
		case refusal != nil || g.program != nil:
			err = refusal
		}
	case g.revision == 0:
		err = g.feed(stored, starter, "starter")
	}
	if err != nil {
		return err
	}
	g.takeOverLists()
	g.checkClock()
	g.announceStart()
	g.Log.Info("scripts loaded", "revision", g.revision, "took", g.Now().Sub(began).Round(1e6))
	if !g.KeepGuests {
		g.RemoveGuests()
	}
	g.settle()
	return g.Sync()
}

func (g *Game) announceStart() {
	g.running = true
	g.emit(nil, "load", lua.LFalse)
}

// takeOverLists finishes the upgrade from format 1, for which it needs the definitions.
func (g *Game) takeOverLists() {
	for g.state.TakeOverLists() && g.endOwnTransaction(nil) == nil {
		g.Store.Flush()
	}
	g.commitQuietly()
}

// Compile does the slow part of loading folder. Any goroutine may call it.
func (g *Game) Compile(folder source.Tree) { g.loader.Compile(folder) }

// Feed takes in what has changed in the folder since it was last taken in.
func (g *Game) Feed(folder source.Tree) {
	if err := g.feed(g.program.Tree, folder, "folder"); err != nil {
		g.RejectFolder(err)
	}
	g.settle()
}

// RejectFolder tells the log and the builders why a save changed nothing.
func (g *Game) RejectFolder(err error) {
	failure := &sandbox.Error{File: "the scripts folder", Message: err.Error()}
	var problems program.Errors
	if errors.As(err, &problems) {
		first := *problems[0]
		failure = &first
	}
	failure.Message += " (not loaded; the game runs on unchanged)"
	g.report(failure)
	g.settle()
}

func (g *Game) feed(current, folder source.Tree, author string) error {
	base, err := g.history.Fed()
	if err != nil {
		return err
	}
	merged, kept := source.Merge(base, folder, current)
	if g.revision > 0 && maps.Equal(merged, current) {
		if !maps.Equal(base, folder) {
			err = g.history.SetFed(folder)
		}
		return g.endOwnTransaction(err)
	}
	err = g.install(merged, func() error {
		return errors.Join(g.addRevision(merged, author, source.Summary(current, merged)), g.history.SetFed(folder))
	})
	for i := 0; err == nil && i < len(kept); i++ {
		g.report(&sandbox.Error{File: kept[i], Line: 1,
			Message: "this was edited both in the game and in the folder; the folder's text is live, and the game's is kept under this name"})
	}
	return err
}

// endOwnTransaction commits the engine's own changes, unless err is set.
func (g *Game) endOwnTransaction(err error) error {
	defer g.task.reset()
	if err == nil {
		var group store.Group
		if group, err = g.state.Commit(); err == nil {
			g.release(group)
			return nil
		}
	}
	g.state.Rollback()
	return err
}

func (g *Game) addRevision(tree source.Tree, author, summary string) error {
	number, err := g.history.Add(tree, source.Revision{Time: g.Now(), Author: author, Summary: summary})
	old := g.revision
	g.state.OnRollback(func() { g.revision = old })
	g.revision = number
	return err
}

// revise makes tree the next revision, if it loads and differs.
func (g *Game) revise(tree source.Tree, author, summary string) error {
	if g.program != nil && maps.Equal(tree, g.program.Tree) {
		return nil
	}
	return g.install(tree, func() error { return g.addRevision(tree, author, summary) })
}

// Inspect loads tree without running it as the game.
func (g *Game) Inspect(tree source.Tree) (*program.Program, error) {
	return g.loader.Load(tree, g.program)
}

// History returns the newest revisions, newest first.
func (g *Game) History(limit int) ([]source.Revision, error) {
	list, err := g.history.List(limit)
	return list, g.endOwnTransaction(err)
}

// diff compares two revisions. With no to, it shows what from changed; with no
// from either, what the newest did.
func (g *Game) diff(from, to int) (string, error) {
	if from == 0 {
		from = g.revision
	}
	if to == 0 {
		from, to = from-1, from
	}
	newer, err := g.history.Tree(to)
	if err != nil {
		return "", err
	}
	older, err := g.history.Tree(from)
	return source.Diff(older, newer), err
}

// Diff is diff between tasks.
func (g *Game) Diff(from, to int) (string, error) {
	text, err := g.diff(from, to)
	return text, g.endOwnTransaction(err)
}

func (g *Game) rollback(number int, author string) error {
	if number < 1 {
		return errors.New("revisions are numbered from 1")
	}
	tree, err := g.history.Tree(number)
	if err != nil {
		return g.endOwnTransaction(err)
	}
	return g.revise(tree, author, fmt.Sprintf("back to revision %d", number))
}

// Rollback adds a revision with the files of an earlier one, and returns the
// number that is then running.
func (g *Game) Rollback(number int, author string) (int, error) {
	defer g.settle()
	err := g.rollback(number, author)
	return g.revision, err
}

// Export returns a revision's files. For 0 it returns the running ones, and
// those that the listeners for "export" add.
func (g *Game) Export(number int) (source.Tree, error) {
	defer g.settle()
	return g.export(number)
}

func (g *Game) export(number int) (source.Tree, error) {
	tree, err := g.history.Tree(cmp.Or(number, g.revision))
	if err = g.endOwnTransaction(err); err != nil || number != 0 {
		return tree, err
	}
	if g.program == nil {
		if err := g.install(tree, nil); err != nil {
			return nil, err
		}
		g.announceStart()
	}
	files := g.vm.State().CreateTable(0, 1)
	if listeners := g.program.Listeners["export"]; listeners != nil {
		g.begin(nil)
		if result := g.vm.Run(g.loader.Budget, g.api.callEach, listeners, files); !g.end(result) {
			return nil, fmt.Errorf("cannot export what was built in the game: %w", result.Err)
		}
	}
	files.ForEach(func(path, text lua.LValue) {
		err = errors.Join(err, source.CheckPath(path.String()))
		tree[path.String()] = text.String()
	})
	if err == nil && !maps.Equal(tree, g.program.Tree) {
		err = g.expectBack(tree)
	}
	return tree, err
}
