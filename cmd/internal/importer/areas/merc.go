package areas

// The sections of a Merc or ROM area file.

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
)

// How many numbers each reset command needs.
var mercCommands = map[byte]int{'M': 4, 'O': 4, 'E': 4, 'P': 4, 'D': 4, 'G': 2, 'R': 3}

const mercResetSeconds = 15 * 60

// A special gives a mob a procedure of the original server.
type special struct {
	zone *Zone
	at   Place
	mob  int
	name string
}

// An areaFile is a file being read.
type areaFile struct {
	*reader
	s       *scanner
	current *Zone
}

func (r *reader) mercFile(s *scanner) {
	f := areaFile{reader: r, s: s}
	if line := s.peekLine(); !sectionStart.MatchString(line) {
		s.nextLine()
		r.malformed(s.at(), "this is not an area file, which starts with a section such as #AREA")
		return
	}
	for !r.givenUp() {
		for s.peek() == '*' {
			s.skipBlanks()
			s.restOfLine()
		}
		if s.peek() == 0 {
			return
		}
		name := s.word("a section")
		if strings.HasPrefix(name, "#$") {
			return
		}
		f.section(name)
		if !r.survive(s, fmt.Sprintf("%.20s", name)) {
			s.skipTo(sectionStart.MatchString)
		}
	}
}

func (f *areaFile) section(name string) {
	switch name {
	case "#AREA":
		f.header()
	case "#AREADATA":
		f.keyedHeader()
	case "#MOBILES", "#MOBOLD":
		f.records("mob", f.mob)
	case "#OBJECTS", "#OBJOLD":
		f.records("object", f.object)
	case "#ROOMS":
		f.records("room", f.room)
	case "#RESETS":
		f.zone().commands = append(f.zone().commands, f.commands(f.s, name, mercCommands)...)
	case "#SHOPS":
		f.lines(name, "0", f.shop)
	case "#SPECIALS":
		f.lines(name, "S", f.special)
	case "#MOBPROGS":
		if f.s.peek() == '#' {
			f.records("mob program", f.program)
		} else { // Merc names files of programs
			f.lines(name, "S", f.special)
		}
	case "#HELPS":
		f.helps()
	case "#SOCIALS":
		f.socials()
	default:
		f.s.fail("this is not a section of Merc or ROM")
	}
}

func (f *areaFile) newZone() *Zone {
	stem := stemOf(f.s.file)
	f.current = &Zone{Record: Record{Number: None, At: f.s.at(), Name: stem}, Format: Merc, Stem: stem, ResetEvery: mercResetSeconds}
	f.Zones = append(f.Zones, f.current)
	return f.current
}

// zone returns the area that records now belong to.
func (f *areaFile) zone() *Zone {
	if f.current == nil {
		return f.newZone()
	}
	return f.current
}

func (f *areaFile) header() {
	z, s := f.newZone(), f.s
	first := s.mercText("the area's name")
	if next := s.peekLine(); !strings.Contains(next, "~") || next[0] == '#' {
		z.credit(first, "")
		return
	}
	z.Format = ROM
	name := s.mercText("the area's name")
	z.credit(s.mercText("the credits"), name)
	s.nextLine() // the range of numbers, which templates fill with letters
}

func (f *areaFile) keyedHeader() {
	z, s := f.newZone(), f.s
	z.Format = ROM
	var name, credits, builders string
	for key := s.word("End"); key != "End" && !s.failed(); key = s.word("End") {
		switch key {
		case "Name":
			name = s.mercText("the area's name")
		case "Credits":
			credits = s.mercText("the credits")
		case "Builders":
			builders = oneLine(s.mercText("the builders"))
		default:
			s.restOfLine()
			if sectionStart.MatchString(key) {
				s.expected("End", key)
			}
		}
	}
	z.credit(credits, name)
	if builders != "" && builders != "None" && builders != z.Builders {
		z.Builders = strings.TrimPrefix(z.Builders+", "+builders, ", ")
	}
}

// By custom the credits are the levels in brackets, the builder and the name.
var creditsPattern = regexp.MustCompile(`^[{\[]([^}\]]*)[}\]] *(\S+) *(.*)$`)

func (z *Zone) credit(credits, name string) {
	credits, name = oneLine(credits), oneLine(name)
	parts := creditsPattern.FindStringSubmatch(credits)
	switch {
	case parts != nil:
		z.Levels = strings.Join(strings.Fields(strings.ReplaceAll(parts[1], "-", " ")), "-")
		z.Name, z.Builders = cmp.Or(name, parts[3], z.Name), parts[2]
		z.Credits = credits
	case name == "":
		z.Name = cmp.Or(credits, z.Name)
	default:
		z.Name, z.Builders = name, credits
	}
}

// records reads numbered records, up to #0.
func (f *areaFile) records(noun string, parse func(Record) func()) {
	for s := f.s; !f.givenUp(); {
		if next := s.peekLine(); next == "" || sectionStart.MatchString(next) {
			s.expected("#0 to end the section", s.peekLine())
			return
		}
		word := s.word("a record")
		if !strings.HasPrefix(word, "#") {
			s.expected("# and a number", word)
		}
		number := s.number("the record", strings.TrimPrefix(word, "#"))
		switch {
		case !f.survive(s, "between records"):
			s.skipTo(func(line string) bool { return strings.HasPrefix(line, "#") })
		case number == 0:
			return
		default:
			f.record(s, noun, number, parse)
		}
	}
}

// lines reads a section with an entry on each line.
func (f *areaFile) lines(section, end string, parse func(row)) {
	for s := f.s; !f.givenUp(); {
		if next := s.peekLine(); next == "" || next[0] == '#' && next != "#0" {
			s.expected(end+" to end the section", next)
			return
		}
		line := s.row()
		if first := line.word(0); first == end || first == "#0" {
			return
		}
		parse(line)
		f.survive(s, section)
	}
}

func (f *areaFile) shop(line row) {
	shop := &Shop{at: line.at(), keeper: line.int(0, "the keeper")}
	for i := range 5 {
		shop.buy(mercDialect.categories.name(line.int(1+i, "what it buys"), ""))
	}
	shop.Markup = float64(line.int(6, "the selling price")) / 100
	shop.Offer = float64(line.int(7, "the buying price")) / 100
	if !line.failed() {
		f.zone().shops = append(f.zone().shops, shop)
	}
}

func (f *areaFile) special(line row) {
	if line.word(0) != "M" || line.word(2) == "" {
		line.expected("M, a mob and a name", strings.Join(line.words, " "))
	}
	if mob := line.int(1, "the mob"); !line.failed() {
		f.specials = append(f.specials, special{f.zone(), line.at(), mob, line.word(2)})
	}
}

func (f *areaFile) program(rec Record) func() {
	t := &Trigger{Number: rec.Number, At: rec.At, Name: "a mob program", Text: f.s.mercText("the program")}
	return func() { f.addTrigger(f.zone(), t) }
}

func (f *areaFile) helps() {
	s, start, count := f.s, *f.s, 0
	for ; !s.failed(); count++ {
		s.int("a help page's level")
		if strings.HasPrefix(strings.TrimSpace(s.mercText("the keywords")), "$") {
			break
		}
		s.mercText("the help page")
	}
	if count > 0 {
		f.keepText(&start, s, Texts, fmt.Sprintf("help pages: %d", count))
	}
}

func (f *areaFile) socials() {
	s, start, count := f.s, *f.s, 0
	for name := s.word("a social, or #0"); name != "#0" && !s.failed(); name = s.word("a social, or #0") {
		s.restOfLine()
		// There are eight messages, unless a line with # alone cuts them short.
		for range 8 {
			s.skipBlanks()
			if strings.TrimSpace(s.restOfLine()) == "#" {
				break
			}
		}
		count++
	}
	if count > 0 {
		f.keepText(&start, s, Texts, fmt.Sprintf("socials: %d", count))
	}
}
