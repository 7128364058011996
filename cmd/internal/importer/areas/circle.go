package areas

// The rooms, mobs and objects of CircleMUD and tbaMUD. These are read by lines,
// and the number of words on a line tells the two apart.

import (
	"strings"
)

// circleDialectOf returns the dialect of the file that s reads.
func circleDialectOf(s *scanner) *dialect { return dialects[circleFormat(s.file)] }

// circleFile reads a file, and reports whether it came to the mark that ends it.
func (r *reader) circleFile(kind string, s *scanner) (ended bool) {
	noun, parse := r.circleParser(kind, s)
	for !r.givenUp() {
		line := s.nextLine()
		heading := recordStart.FindStringSubmatch(line)
		switch {
		case line == "" || line[0] == '$':
			return line != ""
		case line[0] != '#' && !isNumber(line):
			s.skip(line)
		case heading == nil:
			r.count(noun)
			s.expected("# and a number", line)
		case s.peekLine() == "$~" || s.peekLine() == "$":
			return true // Diku ends a file with an empty record
		}
		if heading != nil {
			if number := s.number("the record", heading[1]); !s.failed() {
				r.record(s, noun, number, func(rec Record) func() { return parse(s, rec) })
			}
		}
		if !r.survive(s, "between records") {
			s.skipTo(func(line string) bool { return recordStart.MatchString(line) || isEndMark(line) })
		}
	}
	return false
}

func (r *reader) circleParser(kind string, s *scanner) (noun string, parse func(*scanner, Record) func()) {
	switch kind {
	case "zon":
		return "zone", r.circleZone
	case "trg":
		return "trigger", r.circleTrigger
	case "wld":
		return "room", r.circleRoom
	case "mob":
		return "mob", r.circleMob
	case "obj":
		return "object", r.circleObject
	case "qst":
		return "quest", r.circleQuest
	}
	// Only a file of the newer shops has a title.
	line := s.peekLine()
	titled := line != "" && line[0] != '#' && line[0] != '$'
	if titled {
		s.nextLine()
	}
	return "shop", func(s *scanner, rec Record) func() { return r.circleShop(s, rec, titled) }
}

// circleFlags reads count words of flags. Stock servers use only the first.
func (r row) circleFlags(i, count int, what string, rec *Record) bits {
	for more := i + 1; more < i+count; more++ {
		rec.stat("flags past the first word", r.flags(what, r.word(more), circleLetters) != 0)
	}
	return r.flags(what, r.word(i), circleLetters)
}

// flagWords returns how many words each set of flags takes, given whether the
// line is as long as tbaMUD's.
func (r *reader) flagWords(wide bool) int {
	if wide {
		r.tba = true
		return 4
	}
	return 1
}

// attachments reads the triggers that follow a record.
func attachments(s *scanner, rec *Record) {
	for !s.atHeading(rec.Number) {
		attachment(s, rec, s.nextLine())
	}
}

// attachment reads a line that names a trigger, and skips any other.
func attachment(s *scanner, rec *Record, line string) {
	if words := (row{s, strings.Fields(line)}); words.word(0) == "T" && isNumber(words.word(1)) {
		rec.Triggers = append(rec.Triggers, words.int(1, "the trigger"))
	} else {
		s.skip(line)
	}
}

func circleExtra(s *scanner) Extra {
	return Extra{s.circleText("the keywords"), s.circleText("the extra description")}
}

func (r *reader) circleRoom(s *scanner, rec Record) func() {
	room := &Room{Record: rec}
	room.Name, room.Desc = s.circleText("the name"), s.circleText("the description")
	s.skipTexts(room.Name, room.Desc)
	header := s.row()
	header.int(0, "the zone")
	width := r.flagWords(len(header.words) >= 6)
	flags := header.circleFlags(1, width, "the flags", &room.Record)
	circleDialectOf(s).describeRoom(room, flags, header.int(1+width, "the terrain"))
	header.skipFrom(2 + width)
	for s.peekLine() != "S" && !s.failed() {
		if s.atHeading(room.Number) {
			s.expected("D, E or S", s.nextLine())
		}
		switch line := s.nextLine(); {
		case line == "E":
			room.Extras = append(room.Extras, circleExtra(s))
		case exitStart.MatchString(line):
			circleExit(s, room, s.number("the direction", strings.TrimSpace(line[1:])))
		default:
			s.skip(line)
		}
	}
	s.nextLine()
	attachments(s, &room.Record)
	return func() { r.addRoom(r.zoneFor(rec), room) }
}

func circleExit(s *scanner, room *Room, direction int) {
	exit := &Exit{At: s.at()}
	exit.Desc = s.circleText("the exit's description")
	door := Door{Keywords: s.circleText("the door's keywords")}
	numbers := s.row()
	lock := numbers.int(0, "the door")
	door.Key, door.Hidden = numbers.int(1, "the key"), lock == 3 || lock == 4
	exit.To = numbers.int(2, "where the exit leads")
	numbers.skipFrom(3)
	circleDialectOf(s).addExit(room, direction, exit, door, lock)
}

func (r *reader) circleMob(s *scanner, rec Record) func() {
	d, mob := circleDialectOf(s), &Mob{Record: rec}
	mob.Keywords, mob.Name = s.circleText("the keywords"), s.circleText("the name")
	mob.Long, mob.Desc = s.circleText("the long description"), s.circleText("the description")
	s.skipTexts(mob.Keywords+mob.Name, mob.Desc)

	header := s.row()
	width := r.flagWords(len(header.words) >= 10)
	flags := header.circleFlags(0, width, "the flags", &mob.Record)
	affects := header.circleFlags(width, width, "the affects", &mob.Record)
	if width > 1 {
		affects >>= 1 // tbaMUD leaves the first bit unused
	}
	// Any words that a server has added come before the alignment.
	last := 2*width + 1
	for last+1 < len(header.words) && !isMobForm(header.word(last)) {
		s.skip(header.word(last - 1))
		last++
	}
	mob.Alignment = header.int(last-1, "the alignment")
	form := strings.ToUpper(header.word(last))
	if !isMobForm(form) {
		s.expected("S or E for the type", form)
	}
	header.skipFrom(last + 1)

	mob.Level = s.int("the level")
	mob.HitRoll = 20 - s.int("THAC0")
	mob.Armor = armorFor(s.int("the armour class"))
	s.skipToDice()
	mob.Hits, mob.Damage = s.dice("hit points"), s.dice("damage")
	s.skip(s.restOfLine())
	purse := s.row()
	mob.Gold, mob.Experience = purse.int(0, "gold"), purse.int(1, "experience")
	purse.skipFrom(2)
	mob.stat("experience (it follows from the level)", mob.Experience != 0)
	bearing := s.row()
	if len(bearing.words) == 2 && isNumber(s.peekLine()) { // Diku reads these by words
		bearing.words = append(bearing.words, s.nextLine())
	}
	bearing.int(0, "the position")
	mob.Position, mob.Sex = positionOf(bearing.int(1, "the position")), sexes.name(bearing.int(2, "the sex"), neuter)
	bearing.skipFrom(3)
	d.describeMob(mob, flags, affects)

	if form == "E" {
		circleMobDetails(s, mob)
	}
	attachments(s, &mob.Record)
	return func() { r.addMob(r.zoneFor(rec), mob) }
}

func isMobForm(word string) bool { return strings.EqualFold(word, "S") || strings.EqualFold(word, "E") }

func circleMobDetails(s *scanner, mob *Mob) {
	others := false
	for s.peekLine() != "E" && !s.failed() {
		if s.atHeading(mob.Number) {
			s.expected("a line such as Str: 18, or E", s.nextLine())
		}
		line := s.nextLine()
		switch key, value, found := strings.Cut(line, ":"); {
		case !found:
			s.skip(line)
		case strings.EqualFold(key, "BareHandAttack"):
			mob.Attack = circleDialect.attacks.name(s.number(key, strings.TrimSpace(value)), "")
		default:
			others = true
		}
	}
	s.nextLine()
	mob.stat("abilities and saving throws", others)
}

func (r *reader) circleObject(s *scanner, rec Record) func() {
	d, o := circleDialectOf(s), &Object{Record: rec}
	o.Keywords, o.Name = s.circleText("the keywords"), s.circleText("the name")
	o.Long = s.circleText("the long description")
	action := s.circleText("the action description")
	s.skipTexts(o.Keywords+o.Name, action)

	header := s.row()
	o.Type, o.Category = header.word(0), d.categories.name(header.int(0, "the type"), "other")
	width := r.flagWords(len(header.words) >= 13)
	flags := header.circleFlags(1, width, "the flags", &o.Record)
	wear := header.circleFlags(1+width, width, "where it is worn", &o.Record)
	if word := header.word(1 + 2*width); word != "" {
		affects := s.flags("the affects", word, circleLetters)
		if width > 1 {
			affects >>= 1
		}
		o.grant(d.affects.all(affects)...)
	}
	header.skipFrom(1 + 3*width)
	numbers := s.row()
	for i := range 4 {
		o.Values[i] = numbers.int(i, "the values")
	}
	numbers.skipFrom(4)
	numbers = s.row()
	o.Weight, o.Value = float64(numbers.int(0, "the weight")), numbers.int(1, "the cost")
	o.stat("rent", numbers.optional(2) != 0)
	o.Level, o.Timer = numbers.optional(3), numbers.optional(4)
	numbers.skipFrom(5)
	d.describeObject(o, flags, wear, r.nameValues(d, o))
	o.setAction(action)

	for !s.atHeading(o.Number) {
		switch line := s.nextLine(); line {
		case "E":
			o.Extras = append(o.Extras, circleExtra(s))
		case "A":
			numbers = s.row()
			d.apply(o, numbers.int(0, "what is affected"), numbers.int(1, "the amount"))
			numbers.skipFrom(2)
		default:
			attachment(s, &o.Record, line)
		}
	}
	return func() { r.addObject(r.zoneFor(rec), o) }
}

// setAction places Diku's action description: the writing on a note, but on
// anything else a message for when it is used.
func (o *Object) setAction(action string) {
	if o.Category == "note" {
		o.Text = action
	} else if action = oneLine(action); action != "" {
		o.Flags = append(o.Flags, "message on use: "+action)
	}
}
