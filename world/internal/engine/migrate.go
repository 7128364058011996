package engine

import (
	"fmt"

	"github.com/mudd/mudd/world/internal/markup"
	"github.com/mudd/mudd/world/internal/migration"
	"github.com/mudd/mudd/world/internal/state"
)

// sweepBacklog is how much may wait for the disk before a migration's sweep waits too.
// Players' changes are synced with the sweep's, so this bounds what it costs them.
const sweepBacklog = 64 << 10

// The migrator runs the game's migrations: on each entity in turn, and sooner on one
// that is about to be used.
type migrator struct {
	engine *Engine
	plan   *migration.Plan // nil until scripts have loaded
}

func (mg *migrator) canSweep() bool {
	return mg.plan.Sweeping() && mg.engine.Store.Backlog() < sweepBacklog && !mg.engine.paused()
}

// sweep takes the first unfinished migration one step.
func (mg *migrator) sweep() {
	m := mg.plan.Pending()[0]
	e, finished := mg.plan.Advance()
	mg.engine.runner.commitOwn()
	switch {
	case finished:
		mg.engine.Log.Info("migration finished", "name", m.Name)
	case e != nil && !mg.migrate(e, m):
		m.Failed = true
		mg.engine.errors.warn(fmt.Sprintf("%v: the migration %q has stopped at %s. It goes on from there at the next reload.", m.Place, m.Name, nameAndID(e)))
	}
}

// migrate runs a migration on an entity as one task, and reports whether that committed.
func (mg *migrator) migrate(e *state.Entity, m *migration.Migration) bool {
	if m.FailedOn(e) {
		return false
	}
	runner := &mg.engine.runner
	mg.engine.task.cause = cause{task: migrationTask, name: m.Name, handler: m.Function, subject: e.Handle()}
	runner.begin(nil)
	mg.engine.task.cannotWait = "a migration"
	mg.plan.Begin(e, m)
	if !runner.end(runner.call(m.Function, e.Handle())) {
		m.Fail(e)
		return false
	}
	return true
}

// update gives an entity the migrations that it is owed, ahead of the sweep.
// It reports whether any ran.
func (mg *migrator) update(e *state.Entity) (ran bool) {
	for m := mg.plan.Owed(e); m != nil && mg.migrate(e, m); m = mg.plan.Owed(e) {
		ran = true
	}
	return ran
}

// updatePlayer does that for a player, what they carry and where they are.
func (mg *migrator) updatePlayer(player *state.Entity) {
	if player == nil || len(mg.plan.Pending()) == 0 {
		return
	}
	all := []*state.Entity{player}
	for i := 0; i < len(all); i++ {
		for thing := all[i].Things().First(); thing != nil; thing = thing.Next() {
			all = append(all, thing)
		}
	}
	if room := player.Location(); room != nil {
		all = append(all, room)
	}
	for _, e := range all {
		mg.update(e)
	}
}

func nameAndID(e *state.Entity) string {
	if e.IsPlayer() {
		return fmt.Sprintf("%s (%s)", e.ID(), markup.WithoutControls(e.Name()))
	}
	return e.ID()
}

// finishBuiltIn runs the library's own migrations to their end.
func (mg *migrator) finishBuiltIn() {
	e := mg.engine
	for mg.plan.Sweeping() && e.Scripts.program.IsLibrary(mg.plan.Pending()[0].File) {
		if !e.Migrate() && e.Sync() != nil {
			return
		}
	}
}
