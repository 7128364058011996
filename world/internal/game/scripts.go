package game

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"strconv"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
)

const placedPrefix = "p"

// Start loads the stored scripts, with folder's changes if it is not nil. A new
// database starts from folder, or else from starter.
func (g *Game) Start(starter, folder source.Tree) error {
	stored, err := g.history.Tree(g.revision)
	if err != nil {
		return err
	}
	switch {
	case folder != nil:
		err = g.feed(stored, folder, "folder")
		// A server restarted after a broken save comes back as it was running.
		var broken program.Errors
		if errors.As(err, &broken) && g.revision > 0 && !maps.Equal(stored, starter) {
			g.Log.Error("the folder does not load, so the last revision that did is running", "revision", g.revision, "error", err)
			err = nil
		}
	case g.revision == 0:
		err = g.feed(stored, starter, "starter")
	}
	if err == nil && g.program == nil {
		err = g.install(stored, nil)
	}
	if err != nil {
		return err
	}
	if !g.KeepGuests {
		g.RemoveGuests()
	}
	g.settle()
	return g.Sync()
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
	if err == nil {
		if _, err = g.state.Commit(); err == nil {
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

// install loads tree and, if that and record succeed, makes it the running game.
func (g *Game) install(tree source.Tree, record func() error) error {
	began := g.Now()
	p, err := g.Inspect(tree)
	if err == nil && record != nil {
		err = record()
	}
	if err := g.endOwnTransaction(err); err != nil {
		return err
	}
	old := g.program
	changed := p.Relinked
	if changed == nil {
		changed = p.Definitions
	}
	if old != nil && p.Relinked == nil {
		for id := range old.Definitions {
			if p.Definitions[id] == nil {
				g.state.Kind(id).Definition = nil
			}
		}
	}
	for id, def := range changed {
		g.state.Kind(id).Definition = def
	}
	g.program, g.settingsView = p, g.state.ReadOnly(p.Settings)
	g.state.Unpark(g.Now(), canRun)
	g.commitQuietly()
	g.place()
	g.startBeats(old)
	g.emit(nil, "load", lua.LBool(old != nil))
	g.Log.Info("scripts loaded", "revision", g.revision, "took", g.Now().Sub(began).Round(1e6))
	return nil
}

// Inspect loads tree without running it as the game.
func (g *Game) Inspect(tree source.Tree) (*program.Program, error) {
	return g.loader.Load(tree, g.program)
}

// place makes each thing that a file places, unless it has been made before.
func (g *Game) place() {
	key := func(p program.Placement) string {
		return placedPrefix + p.Room + "\x00" + p.Kind + "\x00" + strconv.Itoa(p.Nth)
	}
	before := map[*state.Entity]map[string]int{} // how many of each kind a room held
	for _, p := range g.program.Placements {
		if done, err := g.Store.Has(key(p)); done || err != nil {
			continue
		}
		room := g.state.Get(p.Room)
		if room == nil {
			continue
		}
		if before[room] == nil {
			before[room] = map[string]int{}
			for thing := room.Things().First(); thing != nil; thing = thing.Next() {
				before[room][thing.Kind().ID]++
			}
		}
		// A thing that was made in the game and then exported is there already.
		if g.Store.Put(key(p), "p"); before[room][p.Kind] >= p.Nth {
			g.commitQuietly()
		} else {
			g.run(nil, g.api.spawn, lua.LString(p.Kind), room.Handle(), p.Fields)
		}
	}
	g.commitQuietly()
}

// startBeats starts the timers that files set, unless they are running, and stops
// those that only the old program set.
func (g *Game) startBeats(old *program.Program) {
	kept := map[[2]string]bool{}
	for _, b := range g.program.Beats {
		kept[[2]string{b.Room, b.Method}] = true
	}
	for i := 0; old != nil && i < len(old.Beats); i++ {
		if b := old.Beats[i]; !kept[[2]string{b.Room, b.Method}] {
			g.state.Kind(b.Room).Entity().DropTimers(b.Method)
		}
	}
	g.commitQuietly()
	for _, b := range g.program.Beats {
		room, running := g.state.Get(b.Room), false
		if room == nil {
			continue
		}
		for _, t := range room.Timers() {
			running = running || t.Method == b.Method && t.Every == state.Interval(duration(b.Seconds))
		}
		if !running {
			g.run(nil, g.api.entityMethods["every"], room.Handle(), lua.LNumber(b.Seconds), lua.LString(b.Method))
		}
	}
	g.commitQuietly()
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
	return tree, err
}
