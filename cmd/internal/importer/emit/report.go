package emit

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mudd/mudd/cmd/internal/importer/areas"
	"github.com/mudd/mudd/cmd/internal/importer/prose"
)

// Past this size a list in the report is cut short, since a game's files have a limit.
const maxListBytes = 1 << 20

// losses is everything that did not come over.
type losses struct {
	notes        map[areas.Topic][]areas.Note
	flags, stats map[string]int // by name: how many records have it
}

var kinds = map[string]string{"zone": "zones", "room": "rooms", "mob": "mobs", "obj": "objects"}

func gather(w *areas.World) losses {
	l := losses{map[areas.Topic][]areas.Note{}, map[string]int{}, map[string]int{}}
	add := func(owner string, notes ...areas.Note) {
		for _, note := range notes {
			note.Text = owner + note.Text
			l.notes[note.Topic] = append(l.notes[note.Topic], note)
		}
	}
	add("", w.Malformed...)
	add("", w.Notes...)
	for _, z := range w.Zones {
		for noun, rec := range z.Records() {
			owner := fmt.Sprintf("%s/%d", noun, rec.Number)
			if noun == "zone" {
				add("", rec.Notes...)
			} else {
				add(owner+": ", rec.Notes...)
			}
			tally(l.flags, kinds[noun], rec.Flags)
			tally(l.stats, kinds[noun], rec.Stats)
		}
	}
	return l
}

// tally counts each name once, leaving off what follows a colon.
func tally(counts map[string]int, kind string, names []string) {
	seen := map[string]bool{}
	for _, name := range names {
		if name, _, _ = strings.Cut(name, ":"); !seen[name] {
			seen[name] = true
			counts[kind+": "+name]++
		}
	}
}

// Summary returns the counts that head the report.
func Summary(w *areas.World) string { return summary(w, gather(w)) }

func summary(w *areas.World, l losses) string {
	var formats []string
	for _, z := range w.Zones {
		if !slices.Contains(formats, string(z.Format)) {
			formats = append(formats, string(z.Format))
		}
	}
	var b strings.Builder
	fmt.Fprintf(&b, "Format: %s\n\n%-20s%8s%10s\n", strings.Join(formats, ", "), "", "found", "imported")
	count := func(name string, found, imported int) { fmt.Fprintf(&b, "%-20s%8d%10d\n", name, found, imported) }
	count("zones", w.Found.Zones, w.Imported.Zones)
	count("rooms", w.Found.Rooms, w.Imported.Rooms)
	count("exits", w.Found.Exits, w.Imported.Exits)
	count("doors", w.Found.Doors, w.Imported.Doors)
	count("extra descriptions", w.Found.Extras, w.Imported.Extras)
	count("mobs", w.Found.Mobs, w.Imported.Mobs)
	count("objects", w.Found.Objects, w.Imported.Objects)
	count("shops", w.Found.Shops, w.Imported.Shops)
	count("resets", w.Found.Resets, w.Imported.Resets)
	count("triggers", w.Found.Triggers, w.Imported.Triggers)
	fmt.Fprintf(&b, "\nPlayers start in room/%d, from which exits lead to %d of the %d rooms.\n", w.Start.Number, w.Reachable, len(w.Rooms))
	if w.Teleportable > w.Reachable {
		fmt.Fprintf(&b, "With the rooms that triggers, programs and portals lead to, it is %d.\n", w.Teleportable)
	}
	fmt.Fprintf(&b, "Help pages: %d. Socials: %d. Objects that lose a flag, bonus, spell or procedure: %d of %d.\n",
		len(w.Helps), len(w.Socials), lessened(w), len(w.Objects))
	b.WriteString("Player files do not come over: no characters, passwords, belongings, houses, mail or posts. Everyone starts anew.\n")
	if len(l.notes)+len(l.flags)+len(l.stats) > 0 {
		b.WriteString("\nLeft out or changed:\n")
	}
	for _, topic := range slices.Sorted(maps.Keys(l.notes)) {
		fmt.Fprintf(&b, "%7d  %s\n", len(l.notes[topic]), topic)
	}
	if n := len(l.flags) + len(l.stats); n > 0 {
		fmt.Fprintf(&b, "%7d  kinds of flag, bonus and statistic\n", n)
	}
	return b.String()
}

func (g *game) report() string {
	l := gather(g.World)
	var b strings.Builder
	b.WriteString(summary(g.World, l))
	heading := func(title, advice string) {
		fmt.Fprintf(&b, "\n== %s%s ==\n%s\n\n", strings.ToUpper(title[:1]), title[1:], strings.ReplaceAll(strings.Join(fold(advice, margin, margin), "\n"), " \n", "\n"))
	}
	for _, topic := range slices.Sorted(maps.Keys(l.notes)) {
		heading(topic.String(), topic.Advice())
		start, notes := b.Len(), l.notes[topic]
		for i, note := range notes {
			if b.Len()-start > maxListBytes {
				fmt.Fprintf(&b, "and %d more\n", len(notes)-i)
				break
			}
			fmt.Fprintf(&b, "%s: %.2000s\n", note.At, note.Text)
		}
	}
	counts := func(title, advice string, counts map[string]int) {
		if len(counts) > 0 {
			heading(title, advice)
		}
		for _, name := range slices.Sorted(maps.Keys(counts)) {
			fmt.Fprintf(&b, "%7d  %s\n", counts[name], name)
		}
	}
	counts("flags and bonuses", `The rules have nothing like these. Each is named above its owner, after "Not imported:".`, l.flags)
	counts("statistics", "The rules have no use for these. They remain only in the source.", l.stats)
	return prose.WithoutControls(b.String())
}
