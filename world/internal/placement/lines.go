package placement

import (
	"slices"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/state"
)

// Things returns the id of the thing that each placement has made, or "" where that is not known.
func (l *Ledger) Things(placements []program.Placement) []string {
	ids := make([]string, len(placements))
	for i, line := range l.pair(placements, false) {
		if line.entry != nil {
			ids[i] = line.entry.Thing
		}
	}
	return ids
}

// Withdraw finds the lines that have just left the files, and returns their things that are still
// in place, for the caller to destroy. It forgets those lines, so that they make new things if
// they come back. It also forgets those whose kind is no longer defined.
func (l *Ledger) Withdraw(placements []program.Placement) (things []*state.Entity) {
	kept := map[*entry]bool{}
	for _, line := range l.pair(placements, true) {
		kept[line.entry] = true
	}
	for kind, entries := range l.byKind {
		l.byKind[kind] = slices.DeleteFunc(entries, func(e *entry) bool {
			if kept[e] || !e.Listed {
				return false
			}
			thing := l.thingOf(e)
			if thing == nil || !thing.LastSeenIn(e.Room) {
				return l.state.Definition(kind) == nil
			}
			things = append(things, thing)
			return true
		})
	}
	return things
}
