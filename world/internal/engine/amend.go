package engine

import (
	"fmt"
	"maps"
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/placement"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
)

const (
	defaultRevisionQuota = 200_000_000
	// revisionOverhead is what a revision counts for in that quota, beside its files.
	revisionOverhead = 1000
)

// An Amendment is a revision that what is stored must follow, in the same transaction. Unlike
// any other, it takes away the things of the mud.spawn lines that it drops.
type Amendment struct {
	Tree            source.Tree
	Author, Summary string
	// Rooms and Things are the ids that are to end, with what is in those rooms and all things of those kinds.
	Rooms, Things []string
	// Topic and Request go to the listeners for "studio" once Tree's definitions are in force, as in a Query.
	Player  *state.Entity
	Topic   string
	Request any
}

// Amend is Revise for an Amendment. If its files are the running ones, it adds no revision.
func (sc *Scripts) Amend(a Amendment) error {
	defer sc.engine.runner.finishTurn()
	var record func() error
	if !maps.Equal(a.Tree, sc.program.Tree) {
		record = func() error {
			if err := chargeRevision(sc, a.Tree, a.Author); err != nil {
				return err
			}
			return sc.addStep(a.Tree, a.Author, a.Summary)
		}
	}
	return sc.installAmended(a.Tree, record, a.carryOut)
}

// chargeRevision counts a revision against its author's quota, if that is a writer. Each file
// that changes is stored whole.
func chargeRevision(sc *Scripts, tree source.Tree, author string) error {
	accounts := account.Book{Store: sc.engine.Store}
	a, err := accounts.Get(author)
	if a == nil || a.Role != account.Writer {
		return err
	}
	a.Revised += revisionOverhead
	for _, path := range source.Changed(sc.program.Tree, tree) {
		a.Revised += int64(len(tree[path]))
	}
	if quota := quotaOf(sc.program, "writer_revision_quota", defaultRevisionQuota); float64(a.Revised) > quota {
		return fmt.Errorf("you have saved all that a writer may, which is %.0f bytes of revisions; ask an admin to grant you the role again", quota)
	}
	accounts.Put(a)
	return nil
}

func (a Amendment) carryOut(in *installation) error {
	ledger, err := placement.Open(in.Store, in.State)
	if err != nil {
		return err
	}
	unplaced := ledger.Withdraw(in.new.Placements)
	end := in.vm.State().NewFunction(func(l *lua.LState) int {
		for _, thing := range unplaced {
			endThing(l, thing)
		}
		for _, kind := range a.Things {
			for _, id := range in.State.Instances(kind, "", math.MaxInt32) {
				endThing(l, in.State.Get(id))
			}
		}
		for _, id := range a.Rooms {
			if in.State.Get(id) == nil {
				in.State.Dig(l, id, "") // which takes over what the room has left behind
			}
			in.State.Get(id).Destroy(l)
		}
		return 0
	})
	err = in.fenced(a.Author, func() error {
		if _, _, err := in.step(program.Place{}, in.Scripts.loader.Budget, end); err != nil {
			return err
		}
		return in.tellStudio(a.Player, a.Topic, a.Request)
	})
	if err != nil {
		return err
	}
	return ledger.Save()
}

// tellStudio raises the "studio" event within the installation.
func (in *installation) tellStudio(player *state.Entity, topic string, request any) (err error) {
	if listeners := in.new.Listeners["studio"]; listeners != nil {
		_, _, err = in.step(program.Place{}, in.Scripts.loader.Budget, in.prelude.CallEach, listeners,
			player.Handle(), lua.LString(topic), in.bindings.FromGo(request), in.vm.State().CreateTable(0, 0))
	}
	return err
}

// fenced calls work. If author is a writer, it fails if that touched anything that is not theirs.
func (in *installation) fenced(author string, work func() error) error {
	a, err := account.Book{Store: in.Store}.Get(author)
	if err != nil {
		return err
	}
	if a == nil || a.Role != account.Writer {
		return work()
	}
	recording := state.Record(in.State)
	if err := work(); err != nil {
		return err
	}
	b := newBounds(&in.task, a, false)
	b.before = in.old
	if err := b.checkEach(recording.Diff().Changes(in.State), b.checkPlace); err != nil {
		return fmt.Errorf("that would destroy something that is not yours, or that a player has: %w", err)
	}
	return nil
}

// endThing destroys a thing, which may be nil or gone. A player who has it keeps what was inside.
func endThing(l *lua.LState, thing *state.Entity) {
	if thing == nil || !thing.Exists() {
		return
	}
	holder := thing.Location()
	for holder != nil && !holder.IsPlayer() {
		holder = holder.Location()
	}
	for holder != nil && thing.Things().Count() > 0 {
		thing.Things().First().Move(l, holder)
	}
	thing.Destroy(l)
}
