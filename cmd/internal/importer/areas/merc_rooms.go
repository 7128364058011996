package areas

// The rooms of Merc and its descendants.

import (
	"fmt"
	"strings"
)

func (s *scanner) romFlags(what string) bits { return s.flags(what, s.word(what), romLetters) }

func mercExtra(s *scanner) Extra {
	return Extra{s.mercText("the keywords"), s.mercText("the extra description")}
}

func (f *areaFile) room(rec Record) func() {
	s, d, room := f.s, f.dialect(Merc), &Room{Record: rec}
	room.Name, room.Desc = s.mercText("the name"), s.mercText("the description")
	s.skipTexts()
	var flags bits
	var terrain int
	s.fields(func() {
		if d != ackDialect {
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
	return func() {
		z := f.zone()
		z.commands = append(z.commands, resets...)
		f.addRoom(z, room)
	}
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
	s.skipTexts()
	lock := int(s.romFlags("the door"))
	door.Key, exit.To = s.int("the key"), s.int("where the exit leads")
	d.addExit(room, direction, exit, door, lock)
}
