package studio

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/mudd/mudd/world/internal/program"
)

// Resets run in the task of whoever walks in, so these keep them well inside its budget.
const (
	maxWriterContents = 100 // things that one is made with, at any depth
	maxWriterResets   = 500 // things that one area's resets make, with their contents
)

// checkStock refuses a program in which a writer's resets or things would make too many others, or a room.
func (w *writerLimits) checkStock(next *program.Program) error {
	if w == nil {
		return nil
	}
	before, after := newStock(w.program), newStock(next)
	ids := w.own(slices.Collect(maps.Keys(next.Definitions)))
	slices.Sort(ids)
	for _, id := range ids {
		if after.contents(id) > max(before.contents(id), maxWriterContents) {
			return fmt.Errorf("%s would be made with itself inside, or with over a writer's limit of %d things", id, maxWriterContents)
		}
	}
	for _, id := range ids {
		if after.resets(id) > max(before.resets(id), maxWriterResets) {
			return fmt.Errorf("the resets of %s would make over a writer's limit of %d things", id, maxWriterResets)
		}
	}
	for id := range after.rooms {
		if !before.rooms[id] {
			return fmt.Errorf("%s is a room, so nothing can carry it and no reset can make it", id)
		}
	}
	return nil
}

// A stock counts the things that lib/util/stock.lua would make.
type stock struct {
	program *program.Program
	counted map[string]float64 // by id: its contents
	rooms   map[string]bool    // that an entry has taken for a thing
}

func newStock(p *program.Program) *stock { return &stock{p, map[string]float64{}, map[string]bool{}} }

func (s *stock) resets(id string) float64 {
	return s.entries(filed(s.program.Definitions[id], "resets"))
}

// contents returns how many things one of a kind is made with. If that includes its own kind, they have no end.
func (s *stock) contents(id string) float64 {
	if _, begun := s.counted[id]; !begun {
		def := s.program.Definitions[id]
		s.counted[id] = math.Inf(1)
		s.counted[id] = s.entries(filed(def, "carries")) + s.entries(filed(def, "equipment"))
	}
	return s.counted[id]
}

// entries returns how many things a list makes.
func (s *stock) entries(value any) (total float64) {
	list, _ := value.([]any)
	for _, item := range list {
		entry := named(item)
		if entry == nil {
			entry = map[string]any{"spawn": item}
		}
		id, _ := entry["spawn"].(string)
		if def := s.program.Definitions[id]; def != nil && def.Room {
			s.rooms[id] = true
		}
		count, _ := entry["count"].(float64)
		total += max(count, 1) * (1 + s.contents(id) + s.entries(entry["carries"]) + s.entries(entry["equipment"]))
	}
	return total
}
