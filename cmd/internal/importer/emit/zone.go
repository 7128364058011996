package emit

import (
	"fmt"
	"strings"

	"github.com/mudd/mudd/cmd/internal/importer/areas"
	"github.com/mudd/mudd/cmd/internal/importer/prose"
)

// A zoneFile is one zone being written.
type zoneFile struct {
	*game
	prose.Codes
	area   code
	format areas.Format
	name   string // of the file, without its ending
	text   strings.Builder
}

func (g *game) writeZone(z *areas.Zone) {
	f := &zoneFile{game: g, Codes: g.codesOf(z), format: z.Format, area: quote("zone/" + g.ids[z]), name: "zones/" + g.ids[z]}
	if z.Number != areas.None {
		f.name = fmt.Sprintf("zones/%03d-%s", z.Number, slug(g.nameOf(z)))
	}
	f.text.WriteString(comment(f.heading(z)))
	for _, room := range z.Rooms {
		f.define("room", id("room", room.Number), &room.Record, f.room(room))
	}
	for _, mob := range z.Mobs {
		f.define("thing", id("mob", mob.Number), &mob.Record, f.mob(mob))
	}
	for _, o := range z.Objects {
		f.define("thing", id("obj", o.Number), &o.Record, f.object(o))
	}
	f.define("thing", f.area, &z.Record, f.resets(z))
	f.writeTriggers(z)
	f.writeLoosePrograms(z)
	f.flush()
}

func (f *zoneFile) heading(z *areas.Zone) string {
	heading := f.nameOf(z)
	if builders := f.Line(z.Builders).Plain(); builders != "" {
		heading += ", by " + builders
	}
	if z.Credits != "" {
		heading += "\nCredits: " + z.Credits
	}
	return fmt.Sprintf("%s\nImported from %s (%s).", heading, z.At.File, z.Format)
}

func (f *zoneFile) add(block string) {
	if f.text.Len() > maxFileBytes {
		f.flush()
		f.text.WriteString(comment("More of " + f.name + ".lua."))
	}
	f.text.WriteString("\n" + block)
}

func (f *zoneFile) flush() {
	f.files[f.freeName(f.name, ".lua")+".lua"] = f.text.String()
	f.text.Reset()
}

// define writes a definition, with what was not imported above it and its
// programs below.
func (f *zoneFile) define(function string, id code, rec *areas.Record, fields *table) {
	var b strings.Builder
	remark := func(text string) { b.WriteString(comment(strings.Join(fold(text, margin-3, margin-5), "\n  "))) }
	if len(rec.Flags) > 0 {
		remark("Not imported: " + strings.Join(rec.Flags, ", "))
	}
	for _, note := range rec.Notes {
		if note.Topic != areas.Purges {
			remark(note.Topic.Label() + ": " + note.Text)
		}
	}
	fields.tall = true
	f.attach(fields, rec)
	fmt.Fprintf(&b, "mud.%s(%s, %s)\n", function, id, fields.lua("", 0))
	f.add(b.String())
	f.writePrograms(rec)
}

func (f *zoneFile) resets(z *areas.Zone) *table {
	t, resets := &table{}, &table{tall: true}
	t.set("name", quote(f.nameOf(z)))
	t.set("reset_every", amount(resetSeconds(z)))
	if z.ResetEvery == 0 {
		t.also("reset_every", code("false"))
	}
	for _, s := range z.Spawns {
		resets.set("", labelled{f.spawn(s), f.spawnName(s)})
	}
	for _, d := range z.Doors {
		entry := &table{}
		entry.also("door", quote(d.Direction))
		entry.also("room", id("room", d.Room))
		entry.also("state", quote(d.State.String()))
		resets.set("", entry)
	}
	t.set("resets", resets)
	return t
}

func (f *zoneFile) spawnName(s *areas.Spawn) string {
	if s.Mob {
		return f.Line(f.Mobs[s.Number].Name).Plain()
	}
	return f.Line(f.Objects[s.Number].Name).Plain()
}

func (f *zoneFile) spawn(s *areas.Spawn) *table {
	t, noun := &table{}, "obj"
	if s.Mob {
		noun = "mob"
	}
	t.also("spawn", id(noun, s.Number))
	t.also("room", when(s.Room != areas.None, id("room", s.Room)))
	t.also("count", when(s.Count > 1, number(s.Count)))
	t.also("limit", amount(s.Limit))
	t.set("equipment", f.spawns(s.Equipment))
	t.set("carries", f.spawns(s.Carries))
	return t
}

func (f *zoneFile) spawns(spawns []*areas.Spawn) *table {
	t := &table{tall: true}
	for _, s := range spawns {
		t.set("", labelled{f.spawn(s), f.spawnName(s)})
	}
	return t
}
