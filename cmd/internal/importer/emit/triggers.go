package emit

// DG triggers, which come out as definitions that lib/diku/dg runs.

import (
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/mudd/mudd/cmd/internal/importer/areas"
	"github.com/mudd/mudd/cmd/internal/importer/prose"
)

// runs reports whether a trigger is in DG Scripts.
func runs(t *areas.Trigger) bool { return t != nil && t.Owner != "" }

func running(w *areas.World) (triggers []*areas.Trigger) {
	for _, number := range slices.Sorted(maps.Keys(w.Triggers)) {
		if runs(w.Triggers[number]) {
			triggers = append(triggers, w.Triggers[number])
		}
	}
	return triggers
}

// houseTriggers gives each trigger to the zone whose file has the name of its own, or
// else to the first. If there are any, or any programs, it turns their languages on.
func (g *game) houseTriggers() {
	g.triggers = map[*areas.Zone][]*areas.Trigger{}
	for _, t := range running(g.World) {
		stem := strings.TrimSuffix(path.Base(t.At.File), path.Ext(t.At.File))
		z := g.Zones[max(0, slices.IndexFunc(g.Zones, func(z *areas.Zone) bool { return z.Stem == stem }))]
		g.triggers[z] = append(g.triggers[z], t)
	}
	g.programs = gatherPrograms(g.World)
	var languages string
	if len(g.triggers) > 0 {
		languages += `require("lib.diku.dg")` + "\n"
	}
	if g.programs.all != nil {
		languages += `require("lib.diku.programs")` + "\n"
	}
	if languages != "" {
		g.files["triggers.lua"] = comment("This runs the triggers that the zones define.") + languages + g.triggerColors()
	}
}

// triggerColors returns the setting that gives colour to scripts, which keep their own
// codes. It is "" if the zones have none.
func (g *game) triggerColors() string {
	const perRow = 3
	templates, list := map[string]string{}, &table{tall: true}
	for _, z := range g.Zones {
		maps.Copy(templates, g.codesOf(z).Templates())
	}
	for i, mark := range slices.Sorted(maps.Keys(templates)) {
		if i%perRow == 0 {
			list.set(mark, quote(templates[mark]))
		} else {
			list.also(mark, quote(templates[mark]))
		}
	}
	if list.empty() {
		return ""
	}
	settings := &table{tall: true}
	settings.set("trigger_colors", list)
	return "\nmud.game(" + settings.lua("", 0) + ")\n"
}

func (f *zoneFile) writeTriggers(z *areas.Zone) {
	for _, t := range f.triggers[z] {
		fields := &table{tall: true}
		fields.set("is", quote("lib/dg/"+t.Owner))
		fields.also("name", word(t.Name))
		fields.set("events", quote(strings.Join(t.Events, " ")))
		fields.also("number", number(t.Amount))
		fields.also("words", word(t.Argument))
		fields.set("leads_to", leadsTo(f.World, t))
		fields.set("script", scriptOf(t))
		f.add(fmt.Sprintf("mud.thing(%s, %s)\n", id("trigger", t.Number), fields.lua("", 0)))
	}
}

// leadsTo lists a script's destinations as ids, which mudd check then counts as reachable.
func leadsTo(w *areas.World, t *areas.Trigger) *table {
	list := &table{}
	for _, n := range w.Destinations(t) {
		list.set("", id("room", n))
	}
	return list
}

// attach adds a record's triggers, and their variables, to its fields.
func (f *zoneFile) attach(fields *table, rec *areas.Record) {
	list, variables := &table{tall: true}, &table{}
	for i, number := range rec.Triggers {
		if t := f.Triggers[number]; runs(t) && slices.Index(rec.Triggers, number) == i {
			list.set("", labelled{id("trigger", number), t.Name})
		}
	}
	for _, p := range f.programs.of[rec] {
		list.set("", labelled{quote(p.id), strings.TrimSpace(p.Event + " " + p.Argument)})
	}
	for _, name := range slices.Sorted(maps.Keys(rec.Variables)) {
		variables.set(name, quote(rec.Variables[name]))
	}
	fields.set("triggers", list)
	fields.set("trigger_variables", variables)
}

// Trial returns the game with nothing in its zones but triggers, for mudd check to judge
// them by the commands and systems that the game has. It is nil if there are none.
func Trial(w *areas.World, codes prose.Codes) map[string]string {
	programs := gatherPrograms(w)
	if running(w) == nil && programs.all == nil {
		return nil
	}
	bare := *w
	bare.Zones = []*areas.Zone{{Rooms: []*areas.Room{{Record: areas.Record{Number: w.Start.Number}}}}}
	files := Files(&bare, codes)
	programs.addToTrial(w, files)
	return files
}

var verdict = regexp.MustCompile(`(?m)warning: ((?:trigger|program)/[\w/]+)(?:, line \d+)?: (lacks )?(.*)$`)

// A trialCase is a trigger or a program of the source, with the ids that it has in a Trial.
type trialCase struct {
	at    areas.Place
	title string
	ids   []string
}

// among returns what was found of the case's ids, each finding once.
func (c trialCase) among(found map[string][]string) string {
	var list []string
	for _, id := range c.ids {
		for _, finding := range found[id] {
			if !slices.Contains(list, finding) {
				list = append(list, finding)
			}
		}
	}
	return strings.Join(list, "; ")
}

// JudgeTriggers notes in w what mudd check printed of the Trial, and counts the triggers
// that lack nothing.
func JudgeTriggers(w *areas.World, checked string) {
	lacks, faults := map[string][]string{}, map[string][]string{}
	for _, match := range verdict.FindAllStringSubmatch(checked, -1) {
		found := faults
		if match[2] != "" {
			found = lacks
		}
		found[match[1]] = append(found[match[1]], match[3])
	}
	cases := gatherPrograms(w).cases()
	for _, t := range running(w) {
		cases = append(cases, trialCase{t.At, fmt.Sprintf("Trigger %d (%s)", t.Number, t.Name), []string{fmt.Sprint("trigger/", t.Number)}})
	}
	for _, c := range cases {
		if list := c.among(lacks); list != "" {
			w.Notes = append(w.Notes, areas.Note{Topic: areas.PartTriggers, At: c.at, Text: c.title + " lacks " + list})
		} else {
			w.Imported.Triggers++
		}
		if list := c.among(faults); list != "" {
			w.Notes = append(w.Notes, areas.Note{Topic: areas.FaultyTriggers, At: c.at, Text: c.title + ": " + list})
		}
	}
}
