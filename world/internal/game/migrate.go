package game

import (
	"fmt"

	"github.com/mudd/mudd/world/internal/migration"
	"github.com/mudd/mudd/world/internal/state"
)

// sweepBacklog is how much may wait for the disk before a migration's sweep waits too.
// Players' changes are synced with the sweep's, so this bounds what it costs them.
const sweepBacklog = 64 << 10

// Migrating reports whether Migrate has work that it can do now. Work that waits for
// the disk can go on after Accept.
func (g *Game) Migrating() bool {
	return g.migrations.Sweeping() && g.Store.Backlog() < sweepBacklog && !g.paused()
}

// Migrate takes the sweep over the entities one step, and reports whether it did.
func (g *Game) Migrate() bool {
	if !g.Migrating() {
		return false
	}
	m := g.migrations.Pending()[0]
	e, finished := g.migrations.Advance()
	g.commitQuietly()
	switch {
	case finished:
		g.Log.Info("migration finished", "name", m.Name)
	case e != nil && !g.migrate(e, m):
		m.Failed = true
		g.warn(fmt.Sprintf("%v: the migration %q has stopped at %s. It goes on from there at the next reload.", m.Place, m.Name, e.ID()))
	}
	g.settle()
	return true
}

// migrate runs a migration on an entity as one task, and reports whether that committed.
func (g *Game) migrate(e *state.Entity, m *migration.Migration) bool {
	if m.FailedOn(e) {
		return false
	}
	g.begin(nil)
	g.task.cannotWait = "a migration"
	e.SetMigrated(m.Number)
	if !g.end(g.vm.Run(g.Limits.Task, m.Function, e.Handle())) {
		m.Fail(e)
		return false
	}
	return true
}

// bringUpToDate gives an entity the migrations that it is owed, ahead of the sweep.
// It reports whether any ran.
func (g *Game) bringUpToDate(e *state.Entity) (ran bool) {
	for m := g.migrations.Owed(e); m != nil && g.migrate(e, m); m = g.migrations.Owed(e) {
		ran = true
	}
	return ran
}

// bringPlayerUpToDate does that for a player, what they carry and where they are.
func (g *Game) bringPlayerUpToDate(player *state.Entity) {
	if player == nil || len(g.migrations.Pending()) == 0 {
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
		g.bringUpToDate(e)
	}
}
