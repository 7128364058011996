package areas

// Special procedures, and the programs of Merc, ROM and SMAUG.

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// A special gives a mob, an object or a room a procedure of the original server.
type special struct {
	zone   *Zone // nil if the server's own source assigns it
	at     Place
	noun   string
	number int
	name   string

	programs []*Trigger // if name is that of a file of them
}

var specialNouns = map[string]string{"M": "mob", "O": "object", "R": "room"}

// CircleMUD's names for the procedures that Merc has too.
var specialNames = map[string]string{"magic_user": "cast_mage", "cityguard": "guard", "snake": "poison", "gen_board": "board"}

func specialName(name string) string {
	name = strings.TrimPrefix(strings.ToLower(name), "spec_")
	return cmp.Or(specialNames[name], name)
}

func (f *areaFile) special(line row) {
	noun := specialNouns[line.word(0)]
	if noun == "" && isNumber(line.word(1)) {
		line.skipFrom(0)
		return
	}
	if noun == "" || line.word(2) == "" {
		line.expected("M, a mob and a name", strings.Join(line.words, " "))
	}
	if number := line.int(1, "the "+noun); !line.failed() {
		f.specials = append(f.specials, special{zone: f.zone(), at: line.at(), noun: noun, number: number, name: line.word(2)})
	}
}

// programFile reads a line by which Merc gives a mob a file of programs.
func (f *areaFile) programFile(line row) {
	before := len(f.specials)
	if f.special(line); len(f.specials) > before {
		f.specials[before].programs = append([]*Trigger{}, f.programsIn(line.at(), line.word(2))...)
	}
}

// programsIn reads a file of programs, from the folder where servers keep them.
func (f *areaFile) programsIn(at Place, name string) []*Trigger {
	var s *scanner
	if filepath.IsLocal(name) {
		s = f.beside("MOBProgs/"+name, "../mudprogs/"+name, "../MOBProgs/"+name)
	}
	if s == nil {
		f.Notes = append(f.Notes, Note{Missing, at, fmt.Sprintf("the file of programs %.60s", name)})
		return nil
	}
	var programs []*Trigger
	for s.letter() == ">" {
		if t := readProgram(s); !s.failed() {
			programs = append(programs, t)
		}
	}
	return programs
}

func (r *reader) recordOf(noun string, number int) *Record {
	switch {
	case noun == "mob" && r.Mobs[number] != nil:
		return &r.Mobs[number].Record
	case noun == "object" && r.Objects[number] != nil:
		return &r.Objects[number].Record
	case noun == "room" && r.Rooms[number] != nil:
		return &r.Rooms[number].Record
	}
	return nil
}

func (r *reader) linkSpecials() {
	for _, sp := range r.specials {
		switch rec := r.recordOf(sp.noun, sp.number); {
		case rec == nil && sp.zone != nil:
			sp.zone.note(Specials, sp.at, "the procedure %s, for %s %d, which is not in the source", sp.name, sp.noun, sp.number)
		case rec == nil:
		case sp.programs != nil:
			rec.Programs = append(rec.Programs, sp.programs...)
		case sp.zone != nil:
			rec.Special = specialName(sp.name)
			rec.note(Specials, sp.at, "the procedure %s", sp.name)
		default:
			rec.Special = specialName(sp.name)
			if rec.Special == "pet_shops" {
				rec.Special, rec.Traits = "", append(rec.Traits, "pet shop")
			}
			r.Notes = append(r.Notes, Note{Specials, sp.at, fmt.Sprintf("%s %d: the procedure %s", sp.noun, sp.number, sp.name)})
		}
	}
	for _, mob := range r.Mobs {
		if mob.Traits.Has("special") && mob.Shop == nil {
			mob.note(Specials, mob.At, "flagged as having a special procedure")
		}
	}
}

// ROM's names for the events that Merc has too.
var eventNames = map[string]string{"random": "rand", "grall": "all_greet", "allgreet": "all_greet", "hpcnt": "hitprcnt"}

func eventName(word string) string {
	word = strings.TrimSuffix(strings.ToLower(word), "_prog")
	return cmp.Or(eventNames[word], word)
}

func newProgram(at Place, when, text string) *Trigger {
	event, argument, _ := strings.Cut(oneLine(when), " ")
	return &Trigger{Number: None, At: at, Name: "a mob program", When: oneLine(when), Text: text, Event: eventName(event), Argument: argument}
}

const inFile = "in_file"

// readProgram reads a program whose > has just been read.
func readProgram(s *scanner) *Trigger {
	t := newProgram(s.at(), s.mercText("the event"), "")
	if t.Event != inFile {
		t.Text = s.mercText("the program")
	}
	return t
}

// inlineProgram reads a program, or the bar that ends a list of them, if mark starts one.
func (f *areaFile) inlineProgram(s *scanner, rec *Record, mark byte) (known bool) {
	if mark == '>' {
		f.addProgram(rec, readProgram(s))
	}
	return mark == '>' || mark == '|'
}

func (f *areaFile) addProgram(rec *Record, t *Trigger) {
	if t.Event == inFile {
		rec.Programs = append(rec.Programs, f.programsIn(t.At, t.Argument)...)
	} else {
		rec.Programs = append(rec.Programs, t)
	}
}

// A call is ROM's way to give a record a program: by number, from a section of them.
type call struct {
	noun            string
	number          int
	event, argument string
}

// call reads the rest of a line that names a program, if it is one.
func (s *scanner) call(rec *Record, noun string) (known bool) {
	line := s.wordsAhead(1)[0]
	if len(line.words) < 3 || !isNumber(line.word(1)) || isNumber(line.word(0)) {
		return false
	}
	event, number := s.word("the event"), s.int("the program")
	argument := oneLine(s.mercText("the phrase"))
	rec.calls = append(rec.calls, call{noun, number, eventName(event), argument})
	if noun == "mob" {
		rec.Triggers = append(rec.Triggers, number)
	}
	return true
}

func (f *areaFile) program(rec Record) func() {
	t := &Trigger{Number: rec.Number, At: rec.At, Name: "a mob program", Text: f.s.mercText("the program")}
	return func() { f.addTrigger(f.zone(), t) }
}

// borrowedProgram reads the programs of objects or rooms, whose numbers may be those of
// mobs' programs too.
func (f *areaFile) borrowedProgram(noun string) func(Record) func() {
	return func(rec Record) func() {
		t := &Trigger{At: rec.At, Text: f.s.mercText("the program")}
		return func() { f.borrowed[call{noun: noun, number: rec.Number}] = t }
	}
}

// linkPrograms writes into objects and rooms the programs that they name.
func (r *reader) linkPrograms() {
	for _, z := range r.Zones {
		for noun, rec := range z.Records() {
			if noun == "mob" {
				continue
			}
			for _, c := range rec.calls {
				if t := r.borrowed[call{noun: c.noun, number: c.number}]; t != nil {
					rec.Programs = append(rec.Programs, newProgram(t.At, c.event+" "+c.argument, t.Text))
				} else {
					rec.note(Missing, rec.At, "program %d", c.number)
				}
			}
			rec.calls = nil
		}
	}
}

// ProgramsOf returns all the programs of a mob, an object or a room, each with its Event
// and Argument, whether the record holds it or names it by number. DG triggers are not
// among them.
func (w *World) ProgramsOf(rec *Record) []*Trigger {
	programs := slices.Clone(rec.Programs)
	for _, c := range rec.calls {
		if shared := w.Triggers[c.number]; shared != nil {
			t := *shared
			t.Event, t.Argument = c.event, c.argument
			programs = append(programs, &t)
		}
	}
	return programs
}
