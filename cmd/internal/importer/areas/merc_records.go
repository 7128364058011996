package areas

// The rooms, mobs and objects of Merc and ROM. These are read by words, and each
// record shows which of the two it is: ROM loads Merc's too.

import (
	"fmt"
	"strings"
)

const (
	mercPetShop     = 12
	romSilverInGold = 100
	romEndlessLight = 999
)

// The flags of mobs that offer a service, and cannot be attacked.
var romServices = []struct {
	bit  int
	name string
}{{9, "trains abilities"}, {10, "teaches skills"}, {26, "sells healing"}, {27, "grants skills"}, {29, "changes money"}}

func (s *scanner) romFlags(what string) bits { return s.flags(what, s.word(what), romLetters) }

func mercExtra(s *scanner) Extra {
	return Extra{s.mercText("the keywords"), s.mercText("the extra description")}
}

func (f *areaFile) room(rec Record) func() {
	s, room := f.s, &Room{Record: rec}
	room.Name, room.Desc = s.mercText("the name"), s.mercText("the description")
	s.int("the area")
	flags := s.romFlags("the flags")
	mercDialect.describeRoom(room, flags, s.int("the terrain"))
	if flags.has(mercPetShop) {
		room.note(Specials, room.At, "a pet shop")
	}
	for !s.failed() {
		switch letter := s.letter(); letter {
		case "S":
			return func() { f.addRoom(f.zone(), room) }
		case "D":
			mercExit(s, room)
		case "E":
			room.Extras = append(room.Extras, mercExtra(s))
		case "H":
			room.Flags = append(room.Flags, fmt.Sprintf("healing rate: %d%%", s.int("the healing rate")))
		case "M":
			room.Flags = append(room.Flags, fmt.Sprintf("mana rate: %d%%", s.int("the mana rate")))
		case "C":
			room.Flags = append(room.Flags, "clan: "+oneLine(s.mercText("the clan")))
		case "O":
			room.Flags = append(room.Flags, "owner: "+oneLine(s.mercText("the owner")))
		default:
			s.expected("D, E or S", letter+s.restOfLine())
		}
	}
	return nil
}

func mercExit(s *scanner, room *Room) {
	direction := s.int("the direction")
	exit := &Exit{At: s.at()}
	exit.Desc = s.mercText("the exit's description")
	door := Door{Keywords: s.mercText("the door's keywords")}
	lock := int(s.romFlags("the door"))
	door.Key, exit.To = s.int("the key"), s.int("where the exit leads")
	addExit(s, room, direction, exit, door, lock)
}

func (f *areaFile) mob(rec Record) func() {
	s, mob := f.s, &Mob{Record: rec}
	mob.Keywords, mob.Name = s.mercText("the keywords"), s.mercText("the name")
	mob.Long, mob.Desc = s.mercText("the long description"), s.mercText("the description")
	rom := strings.Contains(s.peekLine(), "~")
	if rom {
		f.zone().Format = ROM
		mob.stat("race, size, resistances and fighting style", s.mercText("the race") != "")
	}
	flags, affects := s.romFlags("the flags"), s.romFlags("the affects")
	mob.stat("alignment", s.int("the alignment") != 0)
	standing := true
	if rom {
		standing = romMobStats(s, mob)
	} else {
		mercMobStats(s, mob)
	}
	mercDialect.describeMob(mob, flags, affects, standing)
	for _, service := range romServices {
		if flags.has(service.bit) {
			mob.Peaceful = true
			mob.note(Specials, mob.At, "%s", service.name)
		}
	}
	mobTrailers(s, mob)
	return func() { f.addMob(f.zone(), mob) }
}

func romMobStats(s *scanner, mob *Mob) (standing bool) {
	s.int("the group")
	mob.Level = s.int("the level")
	mob.stat("skill at hitting", s.int("the hit roll") != 0)
	mob.Hits = s.dice("hit points")
	mob.stat("mana", s.dice("mana") != Dice{})
	mob.Damage, mob.Attack = s.dice("damage"), romAttack(s.word("the attack"))
	mob.Armor = armorFor((s.int("armour") + s.int("armour") + s.int("armour")) / 3)
	s.int("armour against magic")
	for range 4 {
		s.romFlags("its fighting and resistances")
	}
	s.word("the position")
	standing = strings.HasPrefix(strings.ToLower(s.word("the position")), "sta")
	mob.stat("sex", s.word("the sex") != "none")
	mob.Gold = s.int("wealth")
	s.romFlags("the form")
	s.romFlags("the parts")
	s.word("the size")
	s.word("the material")
	return standing
}

// mercMobStats reads numbers that Merc ignores, and that most files leave at
// zero. Those are worked out from the level, to about the strength that Merc gives.
func mercMobStats(s *scanner, mob *Mob) {
	if letter := s.letter(); letter != "S" {
		s.expected("S after the alignment", letter)
	}
	mob.Level = s.int("the level")
	s.int("the hit roll")
	s.int("the armour class")
	mob.Hits, mob.Damage, mob.Gold = s.dice("hit points"), s.dice("damage"), s.int("gold")
	s.int("experience")
	s.int("the position")
	s.int("the position")
	mob.stat("sex", s.int("the sex") != 0)

	level := min(max(mob.Level, 1), 1000)
	mob.Armor = armorFor(10 - level*5/8)
	if n, fixed := mob.Hits.Fixed(); fixed && n <= 1 {
		mob.Hits = Dice{1, level*level*3/4 + 1, level*8 + level*level/4}
	}
	if n, fixed := mob.Damage.Fixed(); fixed && n <= 1 {
		mob.Damage = Dice{1, level + 1, level / 2}
	}
}

func mobTrailers(s *scanner, mob *Mob) {
	for {
		switch s.peek() {
		case 'F': // takes away a flag that the race gives
			s.letter()
			s.word("a kind of flag")
			s.romFlags("the flags")
		case 'M':
			s.letter()
			event, number := s.word("the event"), s.int("the program")
			mob.Triggers = append(mob.Triggers, number)
			mob.Flags = append(mob.Flags, fmt.Sprintf("runs a program: %d on %s %s", number, event, oneLine(s.mercText("the phrase"))))
		case '>':
			s.letter()
			t := &Trigger{Number: None, At: s.at(), Name: "a mob program"}
			t.When, t.Text = oneLine(s.mercText("the event")), s.mercText("the program")
			mob.Programs = append(mob.Programs, t)
		case '|':
			s.letter()
		default:
			s.endOfRecord()
			return
		}
	}
}

func (s *scanner) endOfRecord() {
	if next := s.peek(); next != '#' && next != 0 {
		s.expected("the next record", s.nextLine())
	}
}

func (f *areaFile) object(rec Record) func() {
	s, o := f.s, &Object{Record: rec}
	o.Keywords, o.Name = s.mercText("the keywords"), s.mercText("the name")
	o.Long = s.mercText("the long description")
	fourth, kind := s.mercText("the material or action"), s.word("the type")
	flags, wear := s.romFlags("the flags"), s.romFlags("where it is worn")
	if isNumber(kind) {
		o.Category, o.byLevel = mercDialect.categories.name(s.number("the type", kind), "other"), true
		mercDialect.describeObject(o, flags, wear, mercValues(s, o))
		o.setAction(fourth)
	} else {
		o.Category, f.zone().Format = strings.ToLower(kind), ROM
		mercDialect.describeObject(o, flags, wear, romValues(s, o))
		o.stat("material and condition", true)
	}
	for {
		switch s.peek() {
		case 'E':
			s.letter()
			o.Extras = append(o.Extras, mercExtra(s))
		case 'A':
			s.letter()
			mercDialect.apply(o, s.int("what is affected"), s.int("the amount"))
		case 'F':
			s.letter()
			s.word("a kind of flag")
			mercDialect.apply(o, s.int("what is affected"), s.int("the amount"))
			o.stat("affects on the wearer", s.romFlags("the flags") != 0)
		default:
			s.endOfRecord()
			return func() { f.addObject(f.zone(), o) }
		}
	}
}

func mercValues(s *scanner, o *Object) values {
	var n [5]int
	for i := range 4 {
		n[i] = s.int("the values")
	}
	o.stat("weight", s.int("the weight") != 0)
	o.Value = s.int("the cost")
	s.int("the rent")
	return mercDialect.name(o.Category, n)
}

// Which of a ROM object's five values are words (w), and which spells (s).
var romLayouts = map[string]string{
	"weapon": "w..w.", "drink": "..w..", "fountain": "..w..",
	"wand": "...s.", "staff": "...s.", "potion": ".ssss", "pill": ".ssss", "scroll": ".ssss",
}

func romValues(s *scanner, o *Object) (v values) {
	var words [5]string
	layout := romLayouts[o.Category] + "....."
	for i := range words {
		switch words[i] = s.word("the values"); {
		case layout[i] == '.':
			v.n[i] = int(int32(s.flags("the values", words[i], romLetters)))
		case layout[i] == 's' && words[i] != "" && words[i] != "reserved" && !isNumber(words[i]):
			v.spells = append(v.spells, words[i])
		}
	}
	v.attack, v.liquid = romAttack(words[3]), words[2]
	if v.liquid == "" || isNumber(v.liquid) {
		v.liquid = "water"
	}
	switch n := &v.n; o.Category {
	case "armor":
		n[0] = (n[0] + n[1] + n[2] + 1) / 3
	case "money":
		n[0] += n[1] * romSilverInGold
	case "light":
		if n[2] == romEndlessLight {
			n[2] = -1
		}
	case "weapon":
		o.stat("weapon class and powers", true)
	}
	o.stat("least level", s.int("the level") != 0)
	o.stat("weight", s.int("the weight") != 0)
	o.Value = s.int("the cost")
	s.word("the condition")
	return v
}

// fillByLevel gives a Merc object the values that its file leaves at zero.
func (o *Object) fillByLevel(level int) {
	if !o.byLevel {
		return
	}
	o.byLevel, level = false, min(max(level, 1), 35)
	if o.Weapon != nil && (o.Weapon.Count <= 0 || o.Weapon.Sides <= 0) {
		o.Weapon = &Dice{1, level/2 + 5, level/4 + 1}
	}
	if o.Category == "armor" && o.Armor == 0 {
		o.Armor = level/4 + 2
	}
	if o.Value == 0 && !o.Fixed && o.Category != "money" {
		o.Value = 10 * level * level
	}
}
