package engine

import (
	"maps"
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/placement"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
)

// An Amendment is a revision that what is stored must follow, in the same transaction. Unlike
// any other, it takes away the things of the mud.spawn lines that it drops.
type Amendment struct {
	Tree            source.Tree
	Author, Summary string
	// Rooms and Things are the ids that are to end, with what is in those rooms and all things of those kinds.
	Rooms, Things []string
	// Topic and Request go to the listeners for "studio" once Tree's definitions are in force, as in Consult.
	Player  *state.Entity
	Topic   string
	Request any
}

// Amend is Revise for an Amendment. If its files are the running ones, it adds no revision.
func (sc *Scripts) Amend(a Amendment) error {
	defer sc.engine.runner.finishTurn()
	var record func() error
	if !maps.Equal(a.Tree, sc.program.Tree) {
		record = func() error { return sc.addStep(a.Tree, a.Author, a.Summary) }
	}
	return sc.installAmended(a.Tree, record, &a)
}

// amend carries out the installation's amendment, if it has one.
func (in *installation) amend() error {
	a, budget := in.amendment, in.Scripts.loader.Budget
	if a == nil {
		return nil
	}
	ledger, err := placement.Open(in.Store, in.State)
	if err != nil {
		return err
	}
	unplaced := ledger.Withdraw(in.new.Placements)
	_, _, err = in.step(program.Place{}, budget, in.vm.State().NewFunction(func(l *lua.LState) int {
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
	}))
	if listeners := in.new.Listeners["studio"]; err == nil && listeners != nil {
		_, _, err = in.step(program.Place{}, budget, in.prelude.CallEach, listeners,
			a.Player.Handle(), lua.LString(a.Topic), in.bindings.FromGo(a.Request), in.vm.State().CreateTable(0, 0))
	}
	if err != nil {
		return err
	}
	return ledger.Save()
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
