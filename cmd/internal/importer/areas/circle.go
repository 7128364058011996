package areas

// The rooms, mobs and objects of CircleMUD and tbaMUD. These are read by lines,
// and the number of words on a line tells the two apart.

import (
	"cmp"
	"strings"
)

const (
	circleDeathTrap                                         = 1
	circleSpecial, circleAttacksNeutral, circleCannotBeHurt = 0, 10, 18
	circleStanding                                          = 8
)

func (r *reader) circleFile(kind string, s *scanner) {
	noun, parse := r.circleParser(kind, s)
	for !r.givenUp() {
		line := s.nextLine()
		heading := recordStart.FindStringSubmatch(line)
		switch {
		case line == "" || line[0] == '$':
			return
		case heading == nil:
			s.expected("# and a number", line)
		case s.peekLine() == "$~" || s.peekLine() == "$":
			return // Diku ends a file with an empty record
		}
		if heading != nil {
			if number := s.number("the record", heading[1]); !s.failed() {
				r.record(s, noun, number, func(rec Record) func() { return parse(s, rec) })
			}
		}
		if !r.survive(s, "between records") {
			s.skipTo(recordStart.MatchString)
		}
	}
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
	for strings.HasPrefix(s.peekLine(), "T ") {
		rec.Triggers = append(rec.Triggers, s.row().int(1, "the trigger"))
	}
}

func circleExtra(s *scanner) Extra {
	return Extra{s.circleText("the keywords"), s.circleText("the extra description")}
}

func (r *reader) circleRoom(s *scanner, rec Record) func() {
	room := &Room{Record: rec}
	room.Name, room.Desc = s.circleText("the name"), s.circleText("the description")
	header := s.row()
	header.int(0, "the zone")
	width := r.flagWords(len(header.words) >= 6)
	flags := header.circleFlags(1, width, "the flags", &room.Record)
	circleDialect.describeRoom(room, flags, header.int(1+width, "the terrain"))
	if flags.has(circleDeathTrap) {
		room.note(Hazards, room.At, "a death trap")
	}
	for line := s.nextLine(); line != "S" && !s.failed(); line = s.nextLine() {
		switch {
		case line == "E":
			room.Extras = append(room.Extras, circleExtra(s))
		case strings.HasPrefix(line, "D"):
			circleExit(s, room, s.number("the direction", strings.TrimSpace(line[1:])))
		default:
			s.expected("D, E or S", line)
		}
	}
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
	addExit(s, room, direction, exit, door, lock)
}

func (r *reader) circleMob(s *scanner, rec Record) func() {
	mob := &Mob{Record: rec}
	mob.Keywords, mob.Name = s.circleText("the keywords"), s.circleText("the name")
	mob.Long, mob.Desc = s.circleText("the long description"), s.circleText("the description")

	header := s.row()
	width := r.flagWords(len(header.words) >= 10)
	flags := header.circleFlags(0, width, "the flags", &mob.Record)
	affects := header.circleFlags(width, width, "the affects", &mob.Record)
	if width > 1 {
		affects >>= 1 // tbaMUD leaves the first bit unused
	}
	mob.stat("alignment", header.int(2*width, "the alignment") != 0)
	form := strings.ToUpper(header.word(2*width + 1))
	if form != "S" && form != "E" {
		s.expected("S or E for the type", form)
	}

	mob.Level = s.int("the level")
	mob.stat("skill at hitting", s.int("THAC0") != 20)
	mob.Armor = armorFor(s.int("the armour class"))
	mob.Hits, mob.Damage = s.dice("hit points"), s.dice("damage")
	s.restOfLine()
	purse := s.row()
	mob.Gold = purse.int(0, "gold")
	mob.stat("experience (it follows from the level)", purse.int(1, "experience") != 0)
	bearing := s.row()
	bearing.int(0, "the position")
	circleDialect.describeMob(mob, flags, affects, bearing.int(1, "the position") >= circleStanding)
	mob.stat("sex", bearing.int(2, "the sex") != 0)
	// Players have no alignment, which is to say that they are neutral.
	mob.Aggressive = mob.Aggressive || flags.has(circleAttacksNeutral) && !mob.Flees
	mob.Peaceful, mob.special = flags.has(circleCannotBeHurt), flags.has(circleSpecial)

	if form == "E" {
		circleMobDetails(s, mob)
	}
	attachments(s, &mob.Record)
	return func() { r.addMob(r.zoneFor(rec), mob) }
}

func circleMobDetails(s *scanner, mob *Mob) {
	others := false
	for line := s.nextLine(); line != "E" && !s.failed(); line = s.nextLine() {
		switch key, value, found := strings.Cut(line, ":"); {
		case !found:
			s.expected("a line such as Str: 18, or E", line)
		case strings.EqualFold(key, "BareHandAttack"):
			mob.Attack = circleDialect.attacks.name(s.number(key, strings.TrimSpace(value)), "")
		default:
			others = true
		}
	}
	mob.stat("abilities and saving throws", others)
}

func (r *reader) circleObject(s *scanner, rec Record) func() {
	o := &Object{Record: rec}
	o.Keywords, o.Name = s.circleText("the keywords"), s.circleText("the name")
	o.Long = s.circleText("the long description")
	action := s.circleText("the action description")

	header := s.row()
	o.Category = circleDialect.categories.name(header.int(0, "the type"), "other")
	width := r.flagWords(len(header.words) >= 13)
	flags := header.circleFlags(1, width, "the flags", &o.Record)
	wear := header.circleFlags(1+width, width, "where it is worn", &o.Record)
	o.stat("affects on the wearer", cmp.Or(header.word(1+2*width), "0") != "0")
	var n [5]int
	numbers := s.row()
	for i := range 4 {
		n[i] = numbers.int(i, "the values")
	}
	numbers = s.row()
	o.stat("weight", numbers.int(0, "the weight") != 0)
	o.Value = numbers.int(1, "the cost")
	o.stat("rent", numbers.optional(2) != 0)
	o.stat("least level", numbers.optional(3) != 0)
	o.Timer = max(numbers.optional(4), 0)
	o.stat("timer", o.Timer != 0)
	circleDialect.describeObject(o, flags, wear, circleDialect.name(o.Category, n))
	o.setAction(action)

	for {
		attachments(s, &o.Record)
		switch s.peekLine() {
		case "E":
			s.nextLine()
			o.Extras = append(o.Extras, circleExtra(s))
		case "A":
			s.nextLine()
			numbers = s.row()
			circleDialect.apply(o, numbers.int(0, "what is affected"), numbers.int(1, "the amount"))
		default:
			if next := s.peek(); next != '#' && next != '$' && next != '*' && next != 0 {
				s.expected("E, A, T or the next record", s.nextLine())
			}
			return func() { r.addObject(r.zoneFor(rec), o) }
		}
	}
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
