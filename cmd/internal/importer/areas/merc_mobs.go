package areas

// The mobs of Merc and its descendants. Each record shows by its shape which it is, as a
// later server loads the records of an earlier one too.

import (
	"regexp"
	"slices"
	"strings"
)

// A mobRecord is a mob being read.
type mobRecord struct {
	*Mob
	shown          Format
	flags, affects bits
	shields        bits // ROT's
}

// Merc has three numbers and two dice on a line where ROM has two and three.
var mercLevelLine = regexp.MustCompile(`^\S+ \S+ -?\d+( \d+d\d+\S*){2}$`)

func (f *areaFile) mob(rec Record) func() {
	s, mob := f.s, &Mob{Record: rec}
	mob.Keywords, mob.Name = s.mercText("the keywords"), s.mercText("the name")
	mob.Long, mob.Desc = s.mercText("the long description"), s.mercText("the description")
	race, hasRace := s.shortText()
	s.skipTexts(mob.Keywords+mob.Name, mob.Desc)
	rom := hasRace && !mercLevelLine.MatchString(strings.Join(s.wordsAhead(2)[1].words, " "))
	if !rom {
		s.skip(race)
	}
	m := &mobRecord{Mob: mob}
	s.fields(func() {
		m.shown, mob.Traits = Merc, nil
		if rom {
			mob.Race = strings.ToLower(race)
			m.readROM(s)
		} else {
			m.readMerc(s, f.dialect(Merc))
		}
	})
	mob.stat("race, size, resistances and fighting style", mob.Race != "")
	f.dialect(m.shown).describeMob(mob, m.flags, m.affects)
	mob.Traits = append(mob.Traits, rotShields.all(m.shields)...)
	mob.Flags = append(mob.Flags, rotShields.lost("shield", m.shields)...)
	s.trailers(rec.Number, func(mark byte) bool {
		switch words := s.lineWords(); {
		case mark == 'F' && len(words) >= 2: // takes away a flag that the race gives
			s.word("a kind of flag")
			s.word("the flags")
			return true
		case mark == 'M':
			return s.call(&mob.Record, "mob")
		}
		return f.inlineProgram(s, &mob.Record, mark)
	})
	return func() {
		f.zone().shows(m.shown)
		f.addMob(f.zone(), mob)
	}
}

// romFlagWords returns how many of the words on a ROM mob's first line are flags. The
// alignment and the group follow them, and flags are letters or 0.
func romFlagWords(words []string) int {
	n := 2
	for n < len(words)-2 && (words[n] == "0" || !isAlignment(words[n])) {
		n++
	}
	return n
}

func isAlignment(word string) bool { return isNumber(word) && len(strings.TrimPrefix(word, "-")) <= 4 }

func (m *mobRecord) readROM(s *scanner) {
	m.shown, m.shields = ROM, 0
	count := 2
	if s.lined {
		count = romFlagWords(s.lineWords())
	}
	m.flags = s.romFlags("the flags")
	if count > 3 { // ROT has more flags, of which A is on every mob
		s.skip(strings.TrimLeft(s.word("more flags"), "A0"))
	}
	m.affects = 0
	if words := s.lineWords(); len(words) != 2 || words[1] != "S" { // ROM 2.3 can do without
		m.affects = s.romFlags("the affects")
	}
	if count > 2 {
		m.shown, m.shields = ROT, s.romFlags("the shields")
		s.skipWords(count - 4)
	}
	m.Alignment = s.int("the alignment")
	if group := s.word("the group"); group == "S" {
		m.shown = ROM23
	} else {
		s.number("the group", group)
	}
	s.endLine()

	m.Level, m.HitRoll = s.int("the level"), s.int("the hit roll")
	s.skipToDice()
	m.Hits = s.dice("hit points")
	m.stat("mana", s.amount("mana") != 0)
	m.Damage, m.Attack = s.dice("damage"), romAttack(s.word("the attack"))
	s.endLine()
	m.Armor = armorFor((s.int("armour") + s.int("armour") + s.int("armour")) / 3)
	s.int("armour against magic")
	s.endLine()
	m.Traits = mercDialect.offences.all(s.romFlags("its fighting"))
	mercDialect.resist(m.Mob, s.romFlags("its immunities"), s.romFlags("its resistances"), s.romFlags("its weaknesses"))
	s.endLine()
	s.word("the position")
	m.Position, m.Sex = positionNamed(s.word("the position")), sexNamed(s.word("the sex"))
	m.Gold = s.amount("wealth")
	s.endLine()
	s.romFlags("the form")
	s.romFlags("the parts")
	s.word("the size")
	s.spare("the material")
}

// amount reads a number, or dice for their mean.
func (s *scanner) amount(what string) int {
	if isNumber(s.wordsAhead(1)[0].word(0)) {
		return s.int(what)
	}
	d := s.dice(what)
	return d.Count*(d.Sides+1)/2 + d.Bonus
}

// positionNamed reads a position as a number, a word or the start of one.
func positionNamed(word string) string {
	if isNumber(word) {
		return positionOf(numberIn(word))
	}
	word = strings.ToLower(word)
	for _, position := range []string{standing, "sitting", "resting", "sleeping"} {
		if strings.HasPrefix(word, position[:3]) {
			return position
		}
	}
	return "stunned"
}

func sexNamed(word string) string {
	word = strings.ToLower(word)
	if isNumber(word) {
		return sexes.name(numberIn(word), neuter)
	}
	if word == "random" {
		return "either"
	}
	return sexes.name(slices.Index(sexes, word), neuter)
}

func isFormLetter(word string) bool { return len(word) == 1 && isLetter(word[0]) }

// readMerc reads numbers that Merc ignores, and that most files leave at zero.
func (m *mobRecord) readMerc(s *scanner, d *dialect) {
	m.flags, m.affects = s.romFlags("the flags"), s.romFlags("the affects")
	if words := s.lineWords(); s.lined && len(words) > 2 && isFormLetter(words[len(words)-1]) {
		s.skipWords(len(words) - 2)
	}
	m.Alignment = s.int("the alignment")
	form := "S"
	if s.more() {
		form = s.letter()
	}
	if !isFormLetter(form) {
		s.expected("S after the alignment", form)
	}
	s.endLine()
	m.Level, m.Position = s.int("the level"), standing
	if d == ackDialect {
		m.readACK(s)
		return
	}
	s.int("the hit roll")
	class := s.int("the armour class")
	s.skipToDice()
	m.Hits, m.Damage = s.dice("hit points"), s.dice("damage")
	s.endLine()
	m.Gold = s.int("gold")
	experience := s.int("experience")
	s.endLine()
	s.int("the position")
	position := 0
	if words := s.lineWords(); strings.Contains(strings.Join(words, ""), "~") {
		m.shown, m.Race = Envy, strings.ToLower(oneLine(s.mercText("the race")))
	} else {
		position = s.int("the position")
	}
	m.Sex = sexes.name(s.int("the sex"), neuter)
	if d != smaugDialect && form != "C" {
		m.fillByLevel()
		return
	}
	m.shown, m.Experience, m.Position = SMAUG, experience, smaugPosition(position)
	m.settleSMAUG(class)
	if form != "S" {
		m.readComplex(s)
	}
}

// fillByLevel works out what is zero from the level, to about the strength that Merc gives.
func (mob *Mob) fillByLevel() {
	level := min(max(mob.Level, 1), 1000)
	mob.Armor = armorFor(10 - level*5/8)
	if n, fixed := mob.Hits.Fixed(); fixed && n <= 1 {
		mob.Hits = Dice{1, level*level*3/4 + 1, level*8 + level*level/4}
	}
	if n, fixed := mob.Damage.Fixed(); fixed && n <= 1 {
		mob.Damage = Dice{1, level + 1, level / 2}
	}
}

func (m *mobRecord) readACK(s *scanner) {
	m.Sex = sexes.name(s.int("the sex"), neuter)
	s.endLine()
	m.Hits, m.Damage = Dice{}, Dice{}
	m.fillByLevel()
	m.Armor = min(max(m.Armor-s.int("the armour class")/20, 0), maxArmor)
	m.HitRoll = s.int("the hit roll")
	m.Damage.Bonus += s.int("the damage roll")
	if s.peek() == '!' {
		m.stat("class, race, skills and spells", s.nextLine() != "")
	}
}

// smaugPosition names a position. Later files add 100, and have more ways to fight.
func smaugPosition(n int) string { return positionOf(n % 100) }

// settleSMAUG gives a mob's numbers the meaning that SMAUG does. Its armour class is in
// tenths, and that and its hit points follow from the level only if they are zero.
func (mob *Mob) settleSMAUG(class int) {
	hits, damage := mob.Hits, mob.Damage
	mob.Hits = Dice{}
	mob.fillByLevel()
	mob.Damage = damage
	if hits.Count > 0 {
		mob.Hits = Dice{hits.Count, max(hits.Sides, 1), hits.Bonus}
	}
	if class != 0 {
		mob.Armor = armorFor(class / 10)
	}
}

// readComplex reads the four lines that SMAUG gives a mob of the form C.
func (m *mobRecord) readComplex(s *scanner) {
	d := smaugDialect
	s.endLine()
	for range 2 {
		s.row().int(0, "abilities and saving throws")
	}
	m.stat("abilities and saving throws", true)
	kind := s.row()
	m.Race, m.Class = smaugRaces.numbered("race", kind.int(0, "the race")), smaugClasses.numbered("class", kind.int(1, "the class"))
	s.skipBlanks()
	m.HitRoll = s.int("the hit roll")
	m.Damage.Bonus += s.int("the damage roll")
	s.romFlags("the parts")
	resistant, immune := s.romFlags("its resistances"), s.romFlags("its immunities")
	d.resist(m.Mob, immune, resistant, s.romFlags("its weaknesses"))
	m.Traits = slices.Concat(m.Traits, d.offences.all(s.romFlags("its attacks")), smaugDefences.all(s.romFlags("its defences")))
}
