package areas

// The area files of SmaugFUSS. A record is a block of keys and values, with its flags
// spelled out, and may hold blocks of its own.

import (
	"fmt"
	"slices"
	"strings"
)

// A block is a record, or an exit, a description or a program in one.
type block struct {
	s      *scanner
	name   string
	at     Place
	fields []*field
	inner  []*block
}

type field struct {
	key, value string
	at         Place
	used       bool
}

// The keys whose values may run over several lines. Any other ends with its line.
var fussTexts = strings.Fields("Name Short Long Desc Action Keywords ExDesc ExDescKey Arglist Comlist ResetMsg Credits NiteDesc")

// readBlock reads up to the line that ends the block whose heading s has just passed.
func readBlock(s *scanner, name string, outermost bool) *block {
	b := &block{s: s, name: name, at: s.at()}
	for !s.failed() {
		switch next := s.peekLine(); {
		case next == "" || next == "#ENDAREA" || isHeading(next) && !strings.HasPrefix(next, "#END") && (!outermost || isSection(next)):
			s.expected("the end of "+name, s.nextLine())
		case strings.HasPrefix(next, "#END"):
			s.nextLine()
			return b
		case isHeading(next):
			b.inner = append(b.inner, readBlock(s, s.nextLine(), false))
		default:
			s.skipComments()
			b.fields = append(b.fields, readField(s))
		}
	}
	return b
}

func readField(s *scanner) *field {
	f := &field{key: s.word("a key"), at: s.at()}
	if !slices.Contains(fussTexts, f.key) {
		f.value = strings.TrimSuffix(strings.TrimSpace(s.restOfLine()), "~")
		return f
	}
	s.take(len(s.rest) - len(strings.TrimLeft(s.rest, " \t")))
	if f.value = s.mercText(f.key); strings.Contains(f.value, "\n#END") {
		s.fail("no ~ ends %s", f.key)
	}
	return f
}

// all returns the fields that have one of the keys.
func (b *block) all(keys ...string) (found []*field) {
	for _, f := range b.fields {
		if slices.Contains(keys, f.key) {
			f.used, found = true, append(found, f)
		}
	}
	return found
}

// text returns the last value of a key, or "".
func (b *block) text(key string) string {
	if found := b.all(key); found != nil {
		return found[len(found)-1].value
	}
	return ""
}

func (b *block) row(key string) row { return row{b.s, strings.Fields(b.text(key))} }

func (b *block) dice(key string) Dice {
	numbers := b.row(key)
	return Dice{numbers.optional(0), numbers.optional(1), numbers.optional(2)}
}

// flags returns the flags that a key spells out. Those that t lacks are added to others.
func (b *block) flags(key string, t table, others *[]string) (set bits) {
	for _, word := range b.row(key).words {
		if bit := t.index(word); bit != None {
			set |= 1 << bit
		} else if others != nil && word != "npc" && word != "prototype" {
			*others = append(*others, word)
		}
	}
	return set
}

// finish reads the descriptions and programs in a record, and skips what is left.
func (f *areaFile) finish(b *block, rec *Record) (extras []Extra) {
	for _, in := range b.inner {
		switch in.name {
		case "#EXDESC":
			extras = append(extras, Extra{in.text("ExDescKey"), in.text("ExDesc")})
		case "#MUDPROG":
			f.addProgram(rec, newProgram(in.at, in.text("Progtype")+" "+in.text("Arglist"), in.text("Comlist")))
		}
	}
	b.all("Vnum")
	last := f.s.last
	for _, in := range append([]*block{b}, b.inner...) {
		for _, field := range in.fields {
			if !field.used {
				f.s.last = field.at.Line
				f.s.skip(field.key + " " + field.value)
			}
		}
	}
	f.s.last = last
	return extras
}

// fussSection reads a block, if name starts one.
func (f *areaFile) fussSection(name string) (known bool) {
	record := func(noun string, parse func(*block, Record) func()) {
		first := f.s.wordsAhead(1)[0]
		if first.word(0) != "Vnum" || !isNumber(first.word(1)) {
			f.count(noun)
			f.s.expected("Vnum and a number", f.s.nextLine())
			return
		}
		f.record(f.s, noun, first.optional(1), func(rec Record) func() { return parse(readBlock(f.s, name, true), rec) })
	}
	switch name {
	case "#FUSSAREA":
	case "#AREADATA":
		z := f.newZone()
		b := readBlock(f.s, name, true)
		z.credit("", b.text("Name"))
		z.Builders = b.text("Author")
		z.setLevels(b.row("Ranges"))
		z.setPeriod(b.row("ResetFreq").optional(0))
	case "#MOBILE":
		record("mob", f.fussMob)
	case "#OBJECT":
		record("object", f.fussObject)
	case "#ROOM":
		record("room", f.fussRoom)
	default:
		return false
	}
	return true
}

func (f *areaFile) fussRoom(b *block, rec Record) func() {
	d, room := smaugDialect, &Room{Record: rec}
	room.Name, room.Desc = b.text("Name"), b.text("Desc")
	var others []string
	sector := b.text("Sector")
	d.describeRoom(room, b.flags("Flags", d.roomFlags, &others), max(d.terrains.index(sector), 0))
	if sector != "" && d.terrains.index(sector) == None {
		room.Terrain = sector
	}
	room.Flags = append(room.Flags, others...)
	room.setTeleport(b.row("Stats"))
	for _, in := range b.inner {
		if in.name != "#EXIT" {
			continue
		}
		exit := &Exit{At: in.at, Desc: in.text("Desc"), To: in.row("ToRoom").optional(0)}
		door := Door{Keywords: in.text("Keywords"), Key: in.row("Key").optional(0)}
		direction := d.directions.index(in.text("Direction"))
		if direction == None {
			f.s.expected("a direction", in.text("Direction"))
		}
		lock := int(in.flags("Flags", fussExitFlags, nil))
		if lock == 1<<exitClosed { // which as a number would mean a door
			lock = 0
		}
		d.addExit(room, direction, exit, door, lock)
	}
	var resets []command
	last := f.s.last
	for _, reset := range b.all("Reset") {
		f.s.last = reset.at.Line
		resets = append(resets, f.s.command(reset.value+" ", mercCommands))
	}
	f.s.last = last
	room.Extras = f.finish(b, &room.Record)
	return func() {
		z := f.zone()
		z.commands = append(z.commands, resets...)
		f.addRoom(z, room)
	}
}

func (f *areaFile) fussMob(b *block, rec Record) func() {
	d, mob := smaugDialect, &Mob{Record: rec}
	mob.Keywords, mob.Name, mob.Long, mob.Desc = b.text("Keywords"), b.text("Short"), b.text("Long"), b.text("Desc")
	mob.Race, mob.Class, mob.Sex = strings.ToLower(b.text("Race")), strings.ToLower(b.text("Class")), sexNamed(b.text("Gender"))
	mob.Position = standing
	if position := b.text("DefPos"); slices.Contains([]string{"sitting", "resting", "sleeping", "stunned"}, position) {
		mob.Position = position
	}
	stats, rolls := b.row("Stats1"), b.row("Stats4")
	mob.Alignment, mob.Level = stats.int(0, "the alignment"), stats.int(1, "the level")
	mob.Gold, mob.Experience = stats.optional(4), stats.optional(5)
	mob.Hits, mob.Damage = b.dice("Stats2"), b.dice("Stats3")
	mob.settleSMAUG(stats.optional(3))
	mob.HitRoll = rolls.optional(3)
	mob.Damage.Bonus += rolls.optional(4)
	mob.Traits = append(d.offences.all(b.flags("Attacks", d.offences, nil)), smaugDefences.all(b.flags("Defenses", smaugDefences, nil))...)
	d.resist(mob, b.flags("Immune", d.harms, nil), b.flags("Resist", d.harms, nil), b.flags("Suscept", d.harms, nil))
	var others []string
	d.describeMob(mob, b.flags("Actflags", d.mobFlags, &others), b.flags("Affected", d.affects, &others))
	mob.Flags = append(mob.Flags, others...)
	mob.stat("race, size, resistances and fighting style", len(b.all("Race", "Position", "Bodyparts", "Speaks", "Speaking")) > 0)
	mob.stat("abilities and saving throws", len(b.all("Attribs", "Saves")) > 0)
	if b.text("RepairData") != "" {
		mob.note(Specials, mob.At, "repairs things")
	}
	shops, procedures := b.all("ShopData"), b.all("Specfun")
	f.finish(b, &mob.Record)
	return func() {
		z := f.zone()
		f.addMob(z, mob)
		for _, shop := range shops {
			line := &scanner{file: shop.at.File, last: shop.at.Line}
			f.shop(z, row{line, strings.Fields(fmt.Sprint(mob.Number, " ", shop.value))})
			f.survive(line, "ShopData")
		}
		for _, p := range procedures {
			f.specials = append(f.specials, special{zone: z, at: p.at, noun: "mob", number: mob.Number, name: p.value})
		}
	}
}

func (f *areaFile) fussObject(b *block, rec Record) func() {
	d, o := smaugDialect, &Object{Record: rec, byLevel: true}
	o.Keywords, o.Name, o.Long = b.text("Keywords"), b.text("Short"), b.text("Long")
	o.Type = b.text("Type")
	o.Category = d.categories.name(d.categories.index(o.Type), strings.Trim(strings.ToLower(o.Type), "_"))
	numbers, stats := b.row("Values"), b.row("Stats")
	for i := range o.Values {
		o.Values[i] = numbers.optional(i)
	}
	o.Weight, o.Value, o.Level = float64(stats.optional(0)), stats.optional(1), stats.optional(3)
	var others []string
	flags, wear := b.flags("Flags", d.objectFlags, &others), b.flags("WFlags", fussWearFlags, nil)
	d.describeObject(o, flags, wear, f.settleSMAUG(o, b.text("Spells")))
	o.Flags = append(o.Flags, others...)
	o.setAction(b.text("Action"))
	for _, affect := range b.all("Affect", "AffectData") {
		// A name, which may have several words, comes before these four.
		words := strings.Fields(affect.value)
		numbers = row{f.s, words[max(len(words)-4, 0):]}
		d.apply(o, numbers.optional(2), numbers.optional(1))
		o.grant(d.affects.all(f.s.flags("the affects", numbers.word(3), romLetters))...)
	}
	o.Extras = f.finish(b, &o.Record)
	return func() { f.addObject(f.zone(), o) }
}
