package engine

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/placement"
	"github.com/mudd/mudd/world/internal/po"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/store"
)

const (
	// loadFactor is how many tasks' budgets loading one file gets.
	loadFactor    = 10
	exportsFolder = "exports"
	maxExports    = 20
)

// Scripts holds the running program and its revisions, and replaces it on a reload.
type Scripts struct {
	engine   *Engine
	loader   *program.Loader
	history  *source.History
	revision int
	group    store.Group      // that stored the running program
	program  *program.Program // nil until one has loaded
	settings lua.LValue       // the program's, for scripts
	running  bool             // the "load" event has been raised
}

func newScripts(e *Engine) (*Scripts, error) {
	budget := e.Limits.Task
	budget.Instructions *= loadFactor
	budget.MemoryBytes *= loadFactor
	sc := &Scripts{engine: e, history: source.NewHistory(e.Store),
		loader: &program.Loader{VM: e.vm, State: e.State, Library: e.Library, Catalogs: e.Catalogs, Budget: budget, Events: Events}}
	e.vm.Library = func(file string) bool {
		p := cmp.Or(sc.loader.Loading(), sc.program)
		return file == PreludeFile || p != nil && p.IsLibrary(file)
	}
	var err error
	sc.revision, err = sc.history.Latest()
	return sc, err
}

// Sentence returns a text that was given to mud.game, followed by more unless that is "".
func (sc *Scripts) Sentence(setting, more string) string {
	text := ""
	if sc.program != nil {
		text = sc.program.Setting(setting)
	}
	if more == "" {
		return text
	}
	return strings.TrimSpace(text + " " + more)
}

// Inspect loads tree without running it as the game.
func (sc *Scripts) Inspect(tree source.Tree) (*program.Program, error) {
	return sc.loader.Load(tree, sc.program)
}

// RunAlone calls a function of an inspected program, outside any task.
func (sc *Scripts) RunAlone(fn lua.LValue, args ...lua.LValue) sandbox.Result {
	return sc.loader.VM.Run(sc.loader.Budget, fn, args...)
}

// InspectMessages is Inspect, and calls note with each message that a file asks for as it loads.
func (sc *Scripts) InspectMessages(tree source.Tree, note func(key po.Key, file string)) (*program.Program, error) {
	sc.loader.OnMessage = note
	defer func() { sc.loader.OnMessage = nil }()
	return sc.loader.Load(tree, nil)
}

// Compile does the slow part of loading folder. Any goroutine may call it.
func (sc *Scripts) Compile(folder source.Tree) { sc.loader.Compile(folder) }

func (sc *Scripts) start(starter, folder source.Tree) error {
	e := sc.engine
	began := e.Now()
	sc.running = false
	stored, err := sc.history.Tree(sc.revision)
	if err != nil {
		return err
	}
	for path, text := range folder {
		if stored[path] == text && text != "" {
			stored[path] = text // one copy in memory, and not two
		}
	}
	// The game as it last ran comes first, so that edits made since are a reload.
	if sc.revision > 0 {
		if err = sc.install(stored, nil); err == nil {
			sc.takeOverLists()
			e.migrations.finishBuiltIn() // they upgrade data that these files shaped
		}
	}
	switch {
	case folder != nil:
		refusal := sc.feed(stored, folder, "folder")
		var broken program.Errors
		switch {
		case errors.As(refusal, &broken) && sc.program != nil && !maps.Equal(stored, starter):
			e.Log.Error("the folder does not load, so the last revision that did is running", "revision", sc.revision, "error", refusal)
			err = nil
		case refusal != nil || sc.program != nil:
			err = refusal
		}
	case sc.revision == 0:
		err = sc.feed(stored, starter, "starter")
	}
	if err != nil {
		return err
	}
	sc.takeOverLists()
	checkClock(e)
	sc.goLive(began)
	return nil
}

// takeOverLists finishes the upgrade from format 1, for which it needs the definitions.
func (sc *Scripts) takeOverLists() {
	e := sc.engine
	for e.State.TakeOverLists() && e.Commit(nil) == nil {
		e.Store.Flush()
	}
	e.runner.commitOwn()
}

// goLive raises the "load" event for the program that has been installed.
func (sc *Scripts) goLive(began time.Time) {
	e, reloaded := sc.engine, sc.running
	sc.running = true
	e.runner.emit(nil, "load", lua.LBool(reloaded))
	e.watchers.noteEverything()
	e.Log.Info("scripts loaded", "revision", sc.revision, "took", e.Now().Sub(began).Round(time.Millisecond))
}

// install loads tree and, if that and record succeed, makes it the running game.
// record may be nil.
func (sc *Scripts) install(tree source.Tree, record func() error) error {
	return sc.installAmended(tree, record, nil)
}

func (sc *Scripts) installAmended(tree source.Tree, record func() error, amend func(*installation) error) error {
	e := sc.engine
	began := e.Now()
	p, err := sc.Inspect(tree)
	if err = cmp.Or(recordModules(e, p), err); err != nil { // a missing module explains the other errors
		return e.Commit(err)
	}
	in := &installation{Engine: e, old: sc.program, new: p, amend: amend}
	if err := e.Commit(in.apply(record)); err != nil {
		return err
	}
	sc.group = e.Store.Committed()
	for _, failure := range in.failures {
		e.errors.report(nil, failure)
	}
	for _, warning := range in.warnings {
		e.errors.warn(warning)
	}
	if sc.running {
		sc.goLive(began)
	}
	return nil
}

// Feed takes in what has changed in the folder since it was last taken in.
func (sc *Scripts) Feed(folder source.Tree) {
	if err := sc.feed(sc.program.Tree, folder, "folder"); err != nil {
		sc.RejectFolder(err)
	}
	sc.engine.runner.finishTurn()
}

// RejectFolder tells the log and the builders why a save changed nothing.
func (sc *Scripts) RejectFolder(err error) {
	failure := &sandbox.Error{File: "the scripts folder", Message: err.Error()}
	var problems program.Errors
	if errors.As(err, &problems) {
		first := *problems[0]
		failure = &first
	}
	failure.Message += " (not loaded; the game runs on unchanged)"
	sc.engine.errors.reportAlways(failure)
	sc.engine.runner.finishTurn()
}

func (sc *Scripts) feed(current, folder source.Tree, author string) error {
	base, err := sc.history.Fed()
	if err != nil {
		return err
	}
	merged := source.Merge(base, folder, current, true)
	err = sc.takeIn(merged.Tree, current, base, folder, author)
	if err != nil && merged.Blended != nil { // edits to different lines may yet not work together
		merged = source.Merge(base, folder, current, false)
		err = sc.takeIn(merged.Tree, current, base, folder, author)
	}
	if err != nil {
		return err
	}
	for _, name := range merged.Kept {
		sc.engine.errors.report(nil, &sandbox.Error{File: name, Line: 1,
			Message: "this was edited both in the game and in the folder (a rollback counts as an edit); the folder's text is live, " +
				"and the game's is kept under this name until you save it empty in @edit"})
	}
	for _, name := range merged.Blended {
		sc.engine.errors.warn(name + " is live with the folder's edits, and with others that were made in the game; an export has both")
	}
	return nil
}

// takeIn makes tree, which holds what has changed from base to folder, the running game.
func (sc *Scripts) takeIn(tree, current, base, folder source.Tree, author string) (err error) {
	if sc.revision > 0 && maps.Equal(tree, current) {
		if !maps.Equal(base, folder) {
			err = sc.history.SetFed(folder)
		}
		return sc.engine.Commit(err)
	}
	return sc.install(tree, func() error {
		return errors.Join(sc.addRevision(tree, author, source.Summary(current, tree)), sc.history.SetFed(folder))
	})
}

func (sc *Scripts) addRevision(tree source.Tree, author, summary string) error {
	number, err := sc.history.Add(tree, source.Revision{Time: sc.engine.Now(), Author: author, Summary: summary})
	old := sc.revision
	sc.engine.State.OnRollback(func() { sc.revision = old })
	sc.revision = number
	return err
}

// revise makes tree the next revision, if it loads and differs.
func (sc *Scripts) revise(tree source.Tree, author, summary string) error {
	if sc.program != nil && maps.Equal(tree, sc.program.Tree) {
		return nil
	}
	return sc.install(tree, func() error { return sc.addStep(tree, author, summary) })
}

// addStep is addRevision for one that its author can undo.
func (sc *Scripts) addStep(tree source.Tree, author, summary string) error {
	return errors.Join(sc.addRevision(tree, author, summary), sc.engine.task.Steps().beginRevision(author, summary))
}

// write changes one file, or removes it if text is nil.
func (sc *Scripts) write(path string, text *string, author string) error {
	tree := source.Tree{}
	maps.Copy(tree, sc.program.Tree)
	if text == nil {
		delete(tree, path)
	} else {
		tree[path] = *text
	}
	return sc.revise(tree, author, path)
}

// History returns the newest revisions, newest first.
func (sc *Scripts) History(limit int) ([]source.Revision, error) {
	list, err := sc.history.List(limit)
	return list, sc.engine.Commit(err)
}

// Diff compares two revisions. With no to, it shows what from changed; with no
// from either, what the newest did.
func (sc *Scripts) Diff(from, to int) (string, error) {
	text, err := sc.diff(from, to)
	return text, sc.engine.Commit(err)
}

func (sc *Scripts) diff(from, to int) (string, error) {
	if from == 0 {
		from = sc.revision
	}
	if to == 0 {
		from, to = from-1, from
	}
	newer, err := sc.history.Tree(to)
	if err != nil {
		return "", err
	}
	older, err := sc.history.Tree(from)
	return source.Diff(older, newer), err
}

// RollBack adds a revision with the files of an earlier one, and returns the
// number that is then running.
func (sc *Scripts) RollBack(number int, author string) (int, error) {
	defer sc.engine.runner.finishTurn()
	err := sc.rollBack(number, author)
	return sc.revision, err
}

func (sc *Scripts) rollBack(number int, author string) error {
	if number < 1 {
		return errors.New("revisions are numbered from 1")
	}
	tree, err := sc.history.Tree(number)
	if err != nil {
		return sc.engine.Commit(err)
	}
	return sc.revise(tree, author, fmt.Sprintf("back to revision %d", number))
}

// Export returns a revision's files. For 0 it returns the running ones, and
// those that the listeners for "export" add.
func (sc *Scripts) Export(number int) (source.Tree, error) {
	defer sc.engine.runner.finishTurn()
	return sc.export(number)
}

func (sc *Scripts) export(number int) (source.Tree, error) {
	e := sc.engine
	tree, err := sc.history.Tree(cmp.Or(number, sc.revision))
	if err = e.Commit(err); err != nil || number != 0 {
		return tree, err
	}
	if err := sc.Load(); err != nil {
		return nil, err
	}
	files := e.vm.State().CreateTable(0, 1)
	if listeners := sc.program.Listeners["export"]; listeners != nil {
		e.runner.begin(nil)
		placed := newPlacedLines(e)
		result := e.vm.Run(sc.loader.Budget, e.prelude.CallEach, listeners, files, placed.table())
		if !e.runner.end(result) {
			return nil, fmt.Errorf("cannot export what was built in the game: %w", result.Err)
		}
		placed.apply(tree)
	}
	files.ForEach(func(path, text lua.LValue) {
		err = errors.Join(err, source.CheckPath(path.String()))
		tree[path.String()] = text.String()
	})
	if err == nil && !maps.Equal(tree, sc.program.Tree) {
		err = sc.expectBack(tree)
	}
	return tree, err
}

// expectBack tells the ledger of placements that the things in an export exist, so
// that they are not made again if its files are copied into the game.
func (sc *Scripts) expectBack(export source.Tree) error {
	e := sc.engine
	p, err := sc.Inspect(export)
	if err != nil {
		return e.Commit(nil) // its files cannot come back as they are
	}
	ledger, err := placement.Open(e.Store, e.State)
	if err == nil {
		ledger.Expect(p.Placements)
		err = ledger.Save()
	}
	return e.Commit(err)
}

// exportToDataFolder writes to a folder that the engine names, so no script chooses a path.
func (sc *Scripts) exportToDataFolder() (string, error) {
	e := sc.engine
	tree, err := sc.export(0)
	if err != nil {
		return "", err
	}
	if old, _ := os.ReadDir(filepath.Join(e.DataDir, exportsFolder)); len(old) >= maxExports {
		return "", fmt.Errorf("the limit is %d exports; ask the operator to clear the folder %s", maxExports, exportsFolder)
	}
	name := path.Join(exportsFolder, e.Now().UTC().Format("20060102-150405"))
	if err := tree.WriteFolder(filepath.Join(e.DataDir, name)); err != nil {
		e.Log.Error("cannot export", "error", err)
		return "", errors.New("the folder could not be written; the server's log says why")
	}
	return name, nil
}
