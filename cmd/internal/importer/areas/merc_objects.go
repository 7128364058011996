package areas

// The objects of Merc and its descendants, which also show by their shape which they are.

import (
	"slices"
	"strings"
)

const (
	romSilverInGold = 100
	romEndlessLight = 999
)

// objectFormat tells the format of the object whose numbers are next.
func (s *scanner) objectFormat() Format {
	lines := s.wordsAhead(3)
	switch {
	case !isNumber(lines[0].word(0)):
		return ROM
	case strings.HasSuffix(lines[1].word(0), "~"):
		return Envy
	case len(lines[1].words) >= 5 && isFormLetter(lines[2].word(3)):
		return ROM23
	}
	return Merc
}

func (f *areaFile) object(rec Record) func() {
	s, o := f.s, &Object{Record: rec}
	o.Keywords, o.Name = s.mercText("the keywords"), s.mercText("the name")
	o.Long = s.mercText("the long description")
	var fourth string
	if f.format != ACK {
		fourth = s.mercText("the material or action")
	}
	s.skipTexts(o.Keywords+o.Name, fourth)
	shown := s.objectFormat()
	d, rom := f.dialect(shown), shown == ROM || shown == ROM23
	var flags, wear bits
	var v values
	s.fields(func() {
		o.Type, o.Traits, o.Grants = s.word("the type"), nil, nil
		o.Category = strings.ToLower(o.Type)
		if isNumber(o.Type) {
			o.Category = d.categories.name(s.number("the type", o.Type), "other")
		}
		flags = s.romFlags("the flags")
		if rom && s.lined { // flags that were added come before those for wearing
			s.skipWords(len(s.lineWords()) - 1)
		}
		wear = s.romFlags("where it is worn")
		switch {
		case rom:
			v = f.romValues(d, o)
		case d == smaugDialect:
			v = f.smaugValues(o)
		default:
			v = f.mercValues(d, o, shown)
		}
	})
	d.describeObject(o, flags, wear, v)
	o.stat("material and condition", rom)
	if o.byLevel = !rom; !rom {
		o.setAction(fourth)
	}
	s.trailers(rec.Number, func(mark byte) bool { return f.objectTrailer(d, o, mark) })
	return func() {
		f.zone().shows(shown)
		f.addObject(f.zone(), o)
	}
}

func (f *areaFile) objectTrailer(d *dialect, o *Object, mark byte) (known bool) {
	s := f.s
	switch next := s.wordsAhead(1)[0]; {
	case mark == 'E':
		o.Extras = append(o.Extras, mercExtra(s))
	case mark == 'A' && isNumber(next.word(0)):
		d.apply(o, s.int("what is affected"), s.int("the amount"))
		if words := s.lineWords(); len(words) == 1 && words[0] == "0" { // Envy has flags here
			s.restOfLine()
		}
	case mark == 'F' && isFormLetter(next.word(0)):
		where := s.word("a kind of flag")
		d.apply(o, s.int("what is affected"), s.int("the amount"))
		flags := s.romFlags("the flags")
		o.grant(map[string]Traits{
			"A": d.affects.all(flags), "S": rotShields.all(flags),
			"I": d.harmed("immune to ", flags), "R": d.harmed("resists ", flags), "V": d.harmed("vulnerable to ", flags),
		}[where]...)
	case mark == 'L' && d == ackDialect && isNumber(next.word(0)):
		o.Level = s.int("the level")
		o.stat("least level", true)
	case mark == 'O':
		return s.call(&o.Record, "object")
	default:
		return f.inlineProgram(s, &o.Record, mark)
	}
	return true
}

func (f *areaFile) mercValues(d *dialect, o *Object, shown Format) values {
	s := f.s
	if d == ackDialect {
		o.grant(ackGrants.all(s.romFlags("what it grants"))...)
	}
	s.endLine()
	var spells []string
	for i := range 4 {
		if shown != Envy {
			o.Values[i] = s.int("the values")
		} else if text := oneLine(s.mercText("the values")); isNumber(text) {
			o.Values[i] = s.number("the values", text)
		} else if slices.Contains(spellValues[o.Category], i) && isSpell(text) {
			spells = append(spells, text)
		}
	}
	if words := s.lineWords(); shown == Envy && len(words) > 0 && strings.HasSuffix(words[len(words)-1], "~") {
		s.skip(strings.Trim(s.mercText("the values"), " 0")) // a fifth, in later versions
	}
	s.endLine()
	o.Weight = float64(s.int("the weight"))
	if d != ackDialect {
		o.Value = s.int("the cost")
		s.spare("the rent")
	}
	v := f.nameValues(d, o)
	if shown == Envy {
		v.spells = spells
	}
	return v
}

func (f *areaFile) smaugValues(o *Object) values {
	s := f.s
	o.Level = row{s, strings.Fields(s.restOfLine())}.optional(1)
	numbers := s.row()
	numbers.int(0, "the values")
	for i := range o.Values {
		o.Values[i] = numbers.optional(i)
	}
	numbers.skipFrom(len(o.Values))
	s.skipBlanks()
	o.Weight, o.Value = float64(s.int("the weight")), s.int("the cost")
	s.spare("the rent")
	spells := ""
	if s.peek() == '\'' {
		spells = s.nextLine()
	}
	return f.settleSMAUG(o, spells)
}

// settleSMAUG gives an object's values the meaning that SMAUG does. Later files name
// the spells, each in quotes.
func (r *reader) settleSMAUG(o *Object, spells string) values {
	v := r.nameValues(smaugDialect, o)
	if spells != "" {
		v.spells = nil
		for s := newScanner("", spells); s.peek() != 0; {
			if name := s.word("a spell"); isSpell(name) {
				v.spells = append(v.spells, name)
			}
		}
	}
	if o.priced = true; o.Category == "money" {
		v.n[0] = max(o.Value, 1)
	}
	return v
}

// Which of a ROM object's five values are words. Spells are too.
var romWordValues = map[string][]int{"weapon": {0, 3}, "drink": {2}, "fountain": {2}}

// romValues reads the values of ROM 2.4, or of 2.3, which has numbers for its words.
func (f *areaFile) romValues(d *dialect, o *Object) values {
	s, older := f.s, isNumber(o.Type)
	s.endLine()
	var words [5]string
	var spells []string
	for i := range words {
		words[i] = s.word("the values")
		spell := slices.Contains(spellValues[o.Category], i)
		named := spell || slices.Contains(romWordValues[o.Category], i)
		o.Values[i] = 0
		switch {
		case words[i] == "":
		case !named || older && (isNumber(words[i]) || words[i] == strings.ToUpper(words[i])):
			o.Values[i] = int(int32(s.flags("the values", words[i], romLetters)))
		case spell && isSpell(words[i]):
			spells = append(spells, words[i])
		}
	}
	s.endLine()
	v := f.nameValues(d, o)
	v.spells = append(v.spells, spells...)
	if o.Values[3] == 0 {
		v.attack = romAttack(words[3])
	}
	if o.Values[2] == 0 && words[2] != "" && !isNumber(words[2]) {
		v.liquid = words[2]
	}
	o.Level, o.Weight, o.Value = s.int("the level"), float64(s.int("the weight")), s.int("the cost")
	s.spare("the condition")
	if !older {
		o.Weight /= 10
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
		o.Traits = romWeaponPowers.all(bits(n[4]))
		o.stat("weapon class and powers", true)
	}
	return v
}

// fillByLevel gives a Merc object the values that its file leaves at zero.
func (o *Object) fillByLevel(level int) {
	if !o.byLevel {
		return
	}
	if o.Level > 0 {
		level = o.Level
	}
	o.byLevel, level = false, min(max(level, 1), 35)
	if o.Weapon != nil && (o.Weapon.Count <= 0 || o.Weapon.Sides <= 0) {
		o.Weapon = &Dice{1, level/2 + 5, level/4 + 1}
	}
	if o.Category == "armor" && o.Armor == 0 {
		o.Armor = level/4 + 2
	}
	if o.Value == 0 && !o.priced && !o.Fixed && o.Category != "money" {
		o.Value = 10 * level * level
	}
}
