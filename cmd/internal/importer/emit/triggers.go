package emit

// DG triggers, which come out as definitions that lib/diku/dg runs.

import (
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mudd/mudd/cmd/internal/importer/areas"
	"github.com/mudd/mudd/cmd/internal/importer/prose"
)

// runs reports whether a trigger is in a language that the library runs.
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
// else to the first. If there are any, it turns their language on.
func (g *game) houseTriggers() {
	g.triggers = map[*areas.Zone][]*areas.Trigger{}
	for _, t := range running(g.World) {
		stem := strings.TrimSuffix(path.Base(t.At.File), path.Ext(t.At.File))
		z := g.Zones[max(0, slices.IndexFunc(g.Zones, func(z *areas.Zone) bool { return z.Stem == stem }))]
		g.triggers[z] = append(g.triggers[z], t)
		g.files["triggers.lua"] = comment("This runs the DG triggers that the zones define.") + `require("lib.diku.dg")` + "\n"
	}
}

func (f *zoneFile) writeTriggers(z *areas.Zone) {
	for _, t := range f.triggers[z] {
		fields := &table{tall: true}
		fields.set("is", quote("lib/dg/"+t.Owner))
		fields.also("name", word(t.Name))
		fields.set("events", quote(strings.Join(t.Events, " ")))
		fields.also("number", number(t.Amount))
		fields.also("words", word(t.Argument))
		fields.set("script", code(bracket(strings.Trim(prose.WithoutControls(t.Text), "\n")+"\n")))
		f.add(fmt.Sprintf("mud.thing(%s, %s)\n", id("trigger", t.Number), fields.lua("", 0)))
	}
}

// attach adds a record's triggers, and their variables, to its fields.
func (f *zoneFile) attach(fields *table, rec *areas.Record) {
	list, variables := &table{tall: true}, &table{}
	for i, number := range rec.Triggers {
		if t := f.Triggers[number]; runs(t) && slices.Index(rec.Triggers, number) == i {
			list.set("", labelled{id("trigger", number), t.Name})
		}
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
	if running(w) == nil {
		return nil
	}
	bare := *w
	bare.Zones = []*areas.Zone{{Rooms: []*areas.Room{{Record: areas.Record{Number: w.Start.Number}}}}}
	return Files(&bare, codes)
}

var verdict = regexp.MustCompile(`(?m)warning: trigger/(\d+)(?:, line \d+)?: (lacks )?(.*)$`)

// JudgeTriggers notes in w what mudd check printed of the Trial, and counts the triggers
// that lack nothing.
func JudgeTriggers(w *areas.World, checked string) {
	lacks, faults := map[int][]string{}, map[int][]string{}
	for _, match := range verdict.FindAllStringSubmatch(checked, -1) {
		number, _ := strconv.Atoi(match[1])
		found := faults
		if match[2] != "" {
			found = lacks
		}
		if !slices.Contains(found[number], match[3]) {
			found[number] = append(found[number], match[3])
		}
	}
	for _, t := range running(w) {
		if list := lacks[t.Number]; list != nil {
			w.Notes = append(w.Notes, areas.Note{Topic: areas.PartTriggers, At: t.At, Text: title(t) + " lacks " + strings.Join(list, "; ")})
		} else {
			w.Imported.Triggers++
		}
		if list := faults[t.Number]; list != nil {
			w.Notes = append(w.Notes, areas.Note{Topic: areas.FaultyTriggers, At: t.At, Text: title(t) + ": " + strings.Join(list, "; ")})
		}
	}
}
