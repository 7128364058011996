package areas

// The rooms of Merc and its descendants.

import (
	"fmt"
	"slices"
	"strings"
)

func (s *scanner) romFlags(what string) bits { return s.flags(what, s.word(what), romLetters) }

func mercExtra(s *scanner) Extra {
	return Extra{s.mercText("the keywords"), s.mercText("the extra description")}
}

func (f *areaFile) room(rec Record) func() {
	s, d, room := f.s, f.dialect(Merc), &Room{Record: rec}
	room.Name, room.Desc = s.mercText("the name"), s.mercText("the description")
	s.skipTexts(room.Name, room.Desc)
	var flags bits
	var terrain int
	s.fields(func() {
		if short := len(s.lineWords()) == 2 && !isNumber(s.wordsAhead(2)[1].word(0)); !short { // some leave this out
			s.int("the area")
		}
		flags = s.romFlags("the flags")
		for words := s.lineWords(); len(words) > 1 && !isNumber(words[0]); words = words[1:] {
			s.skipWords(1)
		}
		terrain = s.int("the terrain")
	})
	d.describeRoom(room, flags, terrain)
	if d == smaugDialect {
		room.setTeleport(row{s, strings.Fields(s.restOfLine())})
	}
	var resets []command
	start := *s
	ended := s.trailers(rec.Number, func(mark byte) bool {
		if line := s.lineWords(); mark == 'R' && len(line) > 3 && len(line[0]) == 1 && isLetter(line[0][0]) {
			resets = append(resets, s.command(strings.TrimSpace(s.restOfLine()), mercCommands))
			return true
		}
		return f.roomTrailer(d, room, mark)
	})
	if !ended {
		s.expected("D, E or S", s.nextLine())
	}
	s.skipToHeading(rec.Number)
	resets = append(resets, s.ownResets(start, rec.Number)...)
	return func() {
		z := f.zone()
		z.commands = append(z.commands, resets...)
		f.addRoom(z, room)
	}
}

// ownResets finds, among the lines of a room that were skipped since start, those such as
// "Reset M 3000". Past the letter and the number, each server has them its own way.
func (s *scanner) ownResets(start scanner, room int) (resets []command) {
	if len(s.skipped) == 0 {
		return nil
	}
	for len(start.rest) > len(s.rest) {
		line := row{&start, strings.Fields(start.restOfLine())}
		if line.word(0) == "Reset" && isFormLetter(line.word(1)) && isNumber(line.word(2)) {
			letter := line.word(1)[0]
			known := strings.IndexByte("MOGE", letter) >= 0
			resets = append(resets, command{at: line.at(), letter: letter, known: known, n: [5]int{0, line.optional(2), 0, room}})
		}
	}
	s.skipped = slices.DeleteFunc(s.skipped, func(n Note) bool { return strings.HasPrefix(n.Text, `"Reset `) })
	return resets
}

// setTeleport notes SMAUG's delay, destination and limit on people.
func (room *Room) setTeleport(numbers row) {
	if to := numbers.optional(1); to > 0 {
		room.note(Hazards, room.At, "it sends whoever is in it to room %d", to)
	}
	if most := numbers.optional(2); most > 0 {
		room.Flags = append(room.Flags, fmt.Sprintf("most people: %d", most))
	}
}

func (f *areaFile) roomTrailer(d *dialect, room *Room, mark byte) (known bool) {
	s := f.s
	number := isNumber(s.wordsAhead(1)[0].word(0))
	switch {
	case mark == 'D' && number:
		mercExit(s, d, room)
	case mark == 'E':
		room.Extras = append(room.Extras, mercExtra(s))
	case mark == 'H' && number:
		room.Flags = append(room.Flags, fmt.Sprintf("healing rate: %d%%", s.int("the healing rate")))
	case mark == 'M' && number && d != smaugDialect:
		room.Flags = append(room.Flags, fmt.Sprintf("mana rate: %d%%", s.int("the mana rate")))
	case mark == 'C' || mark == 'O':
		text, ok := s.shortText()
		if ok {
			room.Flags = append(room.Flags, map[byte]string{'C': "clan: ", 'O': "owner: "}[mark]+text)
		}
		return ok
	case mark == 'R':
		return s.call(&room.Record, "room")
	default:
		return f.inlineProgram(s, &room.Record, mark)
	}
	return true
}

func mercExit(s *scanner, d *dialect, room *Room) {
	direction := s.int("the direction")
	exit := &Exit{At: s.at()}
	exit.Desc = s.mercText("the exit's description")
	door := Door{Keywords: s.mercText("the door's keywords")}
	s.skipTexts(door.Keywords, exit.Desc)
	lock := int(s.romFlags("the door"))
	door.Key, exit.To = s.int("the key"), s.int("where the exit leads")
	d.addExit(room, direction, exit, door, lock)
}
