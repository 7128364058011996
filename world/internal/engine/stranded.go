package engine

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/state"
)

const (
	maxStrandedLines = 10
	maxStrandedCount = 1000
)

// stranded describes what is stored under the ids that a reload has taken away.
func stranded(s *state.State, old, now *program.Program) (lines []string) {
	gone, added := onlyIn(old, now), onlyIn(now, old)
	gone = slices.DeleteFunc(gone, func(id string) bool { return s.CurrentID(id) != id })
	var offline map[string]int
	if slices.ContainsFunc(gone, func(id string) bool { return old.Definitions[id].Room }) {
		offline = s.OfflinePlayers()
	}
	for _, id := range gone {
		def := old.Definitions[id]
		left := describeStranded(s.Stranded(id, def.Room, maxStrandedCount), def.Room, offline[id])
		if left == "" {
			continue
		}
		successor := "its new definition"
		alike := slices.DeleteFunc(slices.Clone(added), func(other string) bool {
			return now.Definitions[other].Room != def.Room || now.Definitions[other].File != def.File
		})
		if len(alike) == 1 {
			successor = alike[0]
		}
		lines = append(lines, fmt.Sprintf("%s is no longer defined, which strands %s. Nothing is lost yet: "+
			"if you renamed it, add was = %q to %s; or else define it again.", id, left, id, successor))
		if len(lines) == maxStrandedLines && id != gone[len(gone)-1] {
			return append(lines, fmt.Sprintf("%d more ids are no longer defined, and may strand more.", len(gone)-1-slices.Index(gone, id)))
		}
	}
	return lines
}

// onlyIn lists the ids that a defines, and b does not, or not as the same of room and thing.
func onlyIn(a, b *program.Program) (ids []string) {
	for id, def := range a.Definitions {
		if other := b.Definitions[id]; other == nil || other.Room != def.Room {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids
}

func describeStranded(st state.Stranded, room bool, offline int) string {
	var parts []string
	add := func(n int, one, many string) {
		switch {
		case n == 1:
			parts = append(parts, one)
		case n >= maxStrandedCount:
			parts = append(parts, fmt.Sprintf("at least %d %s", n, many))
		case n > 1:
			parts = append(parts, fmt.Sprintf("%d %s", n, many))
		}
	}
	if !room {
		add(st.Instances, "1 thing of that kind", "things of that kind")
		return strings.Join(parts, "")
	}
	add(st.Things, "1 thing in it", "things in it")
	add(st.Players+offline, "1 player in it", "players in it")
	add(st.Instances, "1 room dug from it", "rooms dug from it")
	if st.Changed {
		parts = append(parts, "its stored fields")
	}
	if len(st.Entrances) > 0 {
		parts = append(parts, "stored exits in "+strings.Join(st.Entrances, " and "))
	}
	return strings.Join(parts, ", ")
}
