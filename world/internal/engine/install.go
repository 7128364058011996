package engine

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/migration"
	"github.com/mudd/mudd/world/internal/placement"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/state"
)

// An installation makes a program the running game, in one transaction: its
// definitions, renames, placements and timers, and the revision that records it.
type installation struct {
	*Engine
	old, new *program.Program
	warnings []string
	// While the server starts there is no game to fall back on, so a step that fails
	// is left out and noted here. Later it refuses the reload.
	failures []*sandbox.Error

	amend func(*installation) error // nil for most; it runs once the new definitions are in force
}

func (in *installation) apply(record func() error) (err error) {
	sc, newDatabase := in.Scripts, in.Scripts.revision == 0
	if record != nil {
		if err := record(); err != nil {
			return err
		}
	}
	settings, plan := sc.settings, in.migrations.plan
	in.State.OnRollback(func() { sc.program, sc.settings, in.migrations.plan = in.old, settings, plan })
	reshaped := in.State.Define(in.new.Definitions)
	renamed := in.State.Rename(in.new.Renames, cmp.Or(in.old, in.new).Claims)
	if in.WebURL != "" {
		in.new.Settings.RawSetString("server_web_url", lua.LString(in.WebURL))
	}
	sc.program, sc.settings = in.new, in.State.ReadOnly(in.new.Settings)
	in.migrations.plan, err = migration.NewPlan(in.Store, in.State, in.new.Migrations, newDatabase, renamed)
	if err != nil {
		return err
	}
	in.warnings = append(in.warnings, in.migrations.plan.Doubts...)
	if err := in.announce(renamed); err != nil {
		return err
	}
	if in.amend != nil {
		if err := in.amend(in); err != nil {
			return err
		}
	}
	if err := in.place(renamed); err != nil {
		return err
	}
	if err := in.startBeats(); err != nil {
		return err
	}
	in.State.Unpark(in.Now(), canRun)
	if reshaped && in.old != nil {
		in.warnings = append(in.warnings, stranded(in.State, in.old, in.new)...)
	}
	in.warnOfFiles()
	return nil
}

// step calls fn as a handler within the installation's transaction. It returns fn's
// first result, and whether it succeeded. The error is set if the reload must be refused.
func (in *installation) step(at program.Place, budget sandbox.Budget, fn lua.LValue, args ...lua.LValue) (result lua.LValue, ok bool, err error) {
	values, failure := in.runner.within(budget, fn, args...)
	if failure == nil {
		return append(values, lua.LNil)[0], true, nil
	}
	if at.File != "" && (failure.File == "" || in.vm.Library(failure.File)) {
		failure.File, failure.Line = at.File, at.Line
	}
	if in.Scripts.running {
		return nil, false, program.Errors{failure}
	}
	in.failures = append(in.failures, failure)
	return nil, false, nil
}

// announce lets scripts carry over what they keep under an id.
func (in *installation) announce(renamed []state.Renaming) error {
	listeners := in.new.Listeners["rename"]
	for i := 0; listeners != nil && i < len(renamed); i++ {
		old, now := lua.LString(renamed[i].Old), lua.LString(renamed[i].New)
		if _, _, err := in.step(program.Place{}, in.Scripts.loader.Budget, in.prelude.CallEach, listeners, old, now); err != nil {
			return err
		}
	}
	return nil
}

// place makes each thing that a file places, unless it has been made before.
func (in *installation) place(renamed []state.Renaming) error {
	ledger, err := placement.Open(in.Store, in.State)
	if err != nil {
		return err
	}
	for _, r := range renamed {
		for _, twin := range ledger.Rename(r) {
			in.warnings = append(in.warnings, fmt.Sprintf("%s was placed while %s was stranded, so there may be one too many; "+
				"to remove it, type: @destroy %[1]s", twin.ID(), r.Old))
		}
	}
	for _, c := range ledger.Match(in.new.Placements) {
		room := in.State.Get(c.Room).Handle()
		switch {
		case c.From == "":
			thing, ok, refusal := in.step(c.Place, in.Limits.Task, in.prelude.Spawn, lua.LString(c.Kind), room, c.Fields)
			if ok {
				c.Made(state.EntityOf(thing))
			} else {
				ledger.Failed(c)
			}
			err = refusal
		case c.Thing != nil && c.Thing.LastSeenIn(c.From):
			_, _, err = in.step(c.Place, in.Limits.Task, in.prelude.Move, c.Thing.Handle(), room)
		case in.State.Get(c.From) == nil: // the room is stranded, which gets a warning of its own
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
		if id := in.State.CurrentID(b.Room); !kept[[2]string{id, b.Method}] {
			in.State.Kind(id).Entity().StopRepeating(b.Method)
		}
	}
	for _, b := range in.new.Beats {
		room := in.State.Get(b.Room)
		if room == nil {
			continue
		}
		same := func(t state.Timer) bool {
			return t.Method == b.Method && t.Every == state.Interval(state.Seconds(b.Seconds))
		}
		if slices.ContainsFunc(room.Timers(), same) {
			continue
		}
		_, _, err := in.step(b.Place, in.Limits.Task, in.prelude.Every, room.Handle(), lua.LNumber(b.Seconds), lua.LString(b.Method))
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
		for _, w := range in.new.LanguageWarnings {
			in.warnings = append(in.warnings, w.Error())
		}
		return
	}
	gist := func(e *sandbox.Error) string { return e.File + lineNumber.ReplaceAllString(e.Message, "") }
	for _, w := range in.new.Warnings {
		if !slices.ContainsFunc(in.old.Warnings, func(old *sandbox.Error) bool { return gist(old) == gist(w) }) {
			in.warnings = append(in.warnings, w.Error())
		}
	}
}
