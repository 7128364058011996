package game

import (
	"fmt"
	"regexp"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/migration"
	"github.com/mudd/mudd/world/internal/placement"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
)

// An installation makes a program the running game, in one transaction: its
// definitions, renames, placements and timers, and the revision that records it.
type installation struct {
	*Game
	old, new *program.Program
	warnings []string
	// While the server starts there is no game to fall back on, so a step that fails
	// is left out and noted here. Later it refuses the reload.
	failures []*sandbox.Error
}

// install loads tree and, if that and record succeed, makes it the running game.
// record may be nil.
func (g *Game) install(tree source.Tree, record func() error) error {
	began := g.Now()
	p, err := g.Inspect(tree)
	if err != nil {
		return g.endOwnTransaction(err)
	}
	in := &installation{Game: g, old: g.program, new: p}
	g.begin(nil)
	err = in.apply(record)
	if err = g.endOwnTransaction(err); err != nil {
		return err
	}
	for _, failure := range in.failures {
		g.report(failure)
	}
	for _, warning := range in.warnings {
		g.warn(warning)
	}
	if g.running {
		g.emit(nil, "load", lua.LTrue)
		g.Log.Info("scripts loaded", "revision", g.revision, "took", g.Now().Sub(began).Round(1e6))
	}
	return nil
}

func (in *installation) apply(record func() error) (err error) {
	g, newDatabase := in.Game, in.revision == 0
	if record != nil {
		if err := record(); err != nil {
			return err
		}
	}
	settings, plan := g.settingsView, g.migrations
	g.state.OnRollback(func() { g.program, g.settingsView, g.migrations = in.old, settings, plan })
	reshaped := g.state.Define(in.new.Definitions)
	renamed := g.state.Rename(in.new.Renames)
	g.program, g.settingsView = in.new, g.state.ReadOnly(in.new.Settings)
	g.migrations, err = migration.NewPlan(g.Store, g.state, in.new.Migrations, newDatabase, len(renamed) > 0)
	if err != nil {
		return err
	}
	if err := in.announce(renamed); err != nil {
		return err
	}
	if err := in.place(renamed); err != nil {
		return err
	}
	if err := in.startBeats(); err != nil {
		return err
	}
	g.state.Unpark(g.Now(), canRun)
	if reshaped && in.old != nil {
		in.warnings = append(in.warnings, stranded(g.state, in.old, in.new)...)
	}
	in.warnOfFiles()
	return nil
}

// step calls fn as a handler within the installation's transaction. It returns what
// fn returned, or nil if that failed. The error is set if the reload must be refused.
func (in *installation) step(at program.Place, budget sandbox.Budget, fn lua.LValue, args ...lua.LValue) ([]lua.LValue, error) {
	values, failure := in.within(budget, fn, args...)
	if failure == nil {
		return append([]lua.LValue{}, values...), nil
	}
	if at.File != "" && (failure.File == "" || in.vm.Library(failure.File)) {
		failure.File, failure.Line = at.File, at.Line
	}
	if in.running {
		return nil, program.Errors{failure}
	}
	in.failures = append(in.failures, failure)
	return nil, nil
}

// announce lets scripts carry over what they keep under an id.
func (in *installation) announce(renamed []state.Renaming) error {
	listeners := in.new.Listeners["rename"]
	for i := 0; listeners != nil && i < len(renamed); i++ {
		old, now := lua.LString(renamed[i].Old), lua.LString(renamed[i].New)
		if _, err := in.step(program.Place{}, in.loader.Budget, in.api.callEach, listeners, old, now); err != nil {
			return err
		}
	}
	return nil
}

// place makes each thing that a file places, unless it has been made before.
func (in *installation) place(renamed []state.Renaming) error {
	ledger, err := placement.Open(in.Store, in.state)
	if err != nil {
		return err
	}
	for _, r := range renamed {
		ledger.Rename(r)
	}
	for _, c := range ledger.Match(in.new.Placements) {
		room := in.state.Get(c.Room).Handle()
		var made []lua.LValue
		switch {
		case c.From == "":
			made, err = in.step(c.Place, in.Limits.Task, in.api.spawn, lua.LString(c.Kind), room, c.Fields)
			if made == nil {
				ledger.Failed(c)
			} else {
				c.Made(state.EntityOf(made[0]))
			}
		case c.Thing != nil && c.Thing.LastSeenIn(c.From):
			_, err = in.step(c.Place, in.Limits.Task, in.api.entityMethods["move"], c.Thing.Handle(), room)
		default:
			in.warnings = append(in.warnings, fmt.Sprintf("%v: %s was placed in %s and is no longer there, so none has been put in %s; "+
				"to have one, go there and type: @spawn %[2]s", c.Place, c.Kind, c.From, c.Room))
		}
		if err != nil {
			return err
		}
	}
	return ledger.Save()
}

// startBeats starts the timers that files set, unless they are running, and stops
// those that only the old program set.
func (in *installation) startBeats() error {
	kept := map[[2]string]bool{}
	for _, b := range in.new.Beats {
		kept[[2]string{b.Room, b.Method}] = true
	}
	for i := 0; in.old != nil && i < len(in.old.Beats); i++ {
		b := in.old.Beats[i]
		if id := in.state.CurrentID(b.Room); !kept[[2]string{id, b.Method}] {
			in.state.Kind(id).Entity().StopRepeating(b.Method)
		}
	}
	for _, b := range in.new.Beats {
		room := in.state.Get(b.Room)
		if room == nil {
			continue
		}
		same := func(t state.Timer) bool {
			return t.Method == b.Method && t.Every == state.Interval(duration(b.Seconds))
		}
		if slices.ContainsFunc(room.Timers(), same) {
			continue
		}
		_, err := in.step(b.Place, in.Limits.Task, in.api.entityMethods["every"], room.Handle(), lua.LNumber(b.Seconds), lua.LString(b.Method))
		if err != nil {
			return err
		}
	}
	return nil
}

var lineNumber = regexp.MustCompile(`:\d+`)

// warnOfFiles passes on what this reload has newly made doubtful.
func (in *installation) warnOfFiles() {
	if in.old == nil {
		return
	}
	gist := func(e *sandbox.Error) string { return e.File + lineNumber.ReplaceAllString(e.Message, "") }
	for _, w := range in.new.Warnings {
		if !slices.ContainsFunc(in.old.Warnings, func(old *sandbox.Error) bool { return gist(old) == gist(w) }) {
			in.warnings = append(in.warnings, w.Error())
		}
	}
}

// expectBack tells the ledger of placements that the things in an export exist, so
// that they are not made again if its files are copied into the game.
func (g *Game) expectBack(export source.Tree) error {
	p, err := g.Inspect(export)
	if err != nil {
		return g.endOwnTransaction(nil) // its files cannot come back as they are
	}
	ledger, err := placement.Open(g.Store, g.state)
	if err == nil {
		ledger.Expect(p.Placements)
		err = ledger.Save()
	}
	return g.endOwnTransaction(err)
}
