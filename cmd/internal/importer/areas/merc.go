package areas

// The sections of an area file of Merc or one of its descendants.

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// How many numbers each reset command needs.
var mercCommands = map[byte]int{'M': 4, 'O': 4, 'E': 4, 'P': 4, 'D': 4, 'G': 2, 'R': 3}

const mercResetSeconds = 15 * 60

// An areaFile is a file being read.
type areaFile struct {
	*reader
	s       *scanner
	current *Zone
	format  Format // that the file as a whole shows; its records may show more
}

var (
	smaugSections = regexp.MustCompile(`(?m)^#(RANGES|ECONOMY|REPAIRS)\b`)
	ackHeader     = regexp.MustCompile(`(?m)^K .*~ *\n(?:.*\n){0,5}V \d+ \d+`)
)

// formatOf tells the formats whose records look like Merc's, but mean something else.
func formatOf(text string) Format {
	head := text[:min(len(text), 4096)]
	switch {
	case strings.Contains(head, "#FUSSAREA"):
		return FUSS
	case strings.Contains(text, "#AUTHOR") && smaugSections.MatchString(text):
		return SMAUG
	case ackHeader.MatchString(head):
		return ACK
	}
	return Merc
}

// mercFile reads a file, and reports whether it came to the mark that ends it.
func (r *reader) mercFile(s *scanner) (ended bool) {
	f := areaFile{reader: r, s: s, format: formatOf(s.rest)}
	ahead := *s
	if ahead.skipTo(isSection); ahead.rest == "" {
		s.nextLine()
		r.malformed(s.at(), "this is not an area file, which starts with a section such as #AREA")
		return true
	}
	for !r.givenUp() {
		r.reportSkipped(s, "between sections")
		next := s.peekLine()
		switch {
		case next == "":
			return false
		case strings.HasPrefix(next, "#$") || next == "$" || next == "#ENDAREA":
			return true
		case recordStart.MatchString(next) && next != "#0":
			f.strayRecords("outside any section")
		case !sectionName.MatchString(next):
			s.skip(s.nextLine())
			s.skipTo(func(line string) bool { return isHeading(line) || isEndMark(line) })
		default:
			s.skipComments()
			name := s.word("a section")
			f.section(name)
			if !r.survive(s, fmt.Sprintf("%.20s", name)) {
				s.skipTo(isSection)
			}
		}
	}
	return false
}

var sectionName = regexp.MustCompile(`^#[A-Z]{3,}`)

func (s *scanner) skipComments() {
	for s.peek() == '*' {
		s.skipBlanks()
		s.restOfLine()
	}
}

func (f *areaFile) section(name string) {
	if f.format == FUSS && f.fussSection(name) {
		return
	}
	switch name {
	case "#AREA":
		f.header()
	case "#AREADATA":
		f.keyedHeader()
	case "#AUTHOR":
		f.zone().Builders = oneLine(f.s.mercText("the author"))
	case "#RANGES":
		f.zone().setLevels(f.s.row())
		if f.s.peekLine() == "$" {
			f.s.nextLine()
		}
	case "#FLAGS":
		f.zone().setPeriod(f.s.row().optional(1))
	case "#MOBILES", "#MOBOLD", "#MOBDATA":
		f.records("mob", f.mob)
	case "#OBJECTS", "#OBJOLD", "#NEWOBJECTS", "#OBJDATA":
		f.records("object", f.object)
	case "#ROOMS", "#ROOMDATA":
		f.records("room", f.room)
	case "#RESETS":
		f.zone().commands = append(f.zone().commands, f.commands(f.s, name, mercCommands)...)
	case "#SHOPS":
		f.lines(name, "0", func(line row) { f.shop(f.zone(), line) })
	case "#SPECIALS", "#OBJFUNS":
		f.lines(name, "S", f.special)
	case "#MOBPROGS":
		if f.s.peek() == '#' {
			f.records("mob program", f.program)
		} else {
			f.lines(name, "S", f.programFile)
		}
	case "#OBJPROGS":
		f.records("object program", f.borrowedProgram("object"))
	case "#ROOMPROGS":
		f.records("room program", f.borrowedProgram("room"))
	case "#HELPS":
		textReader{f.reader}.readTexts(f.s, name, textReader{f.reader}.mercHelps)
	case "#SOCIALS":
		textReader{f.reader}.readTexts(f.s, name, textReader{f.reader}.romSocials)
	default:
		f.unknownSection(name)
	}
}

// unknownSection skips a section, unless it holds rooms, mobs or objects.
func (f *areaFile) unknownSection(name string) {
	if next := f.s.peekLine(); recordStart.MatchString(next) && next != "#0" {
		f.strayRecords(fmt.Sprintf("in %.20s", name))
		return
	}
	at, start := f.s.at(), *f.s
	f.s.skipTo(isSection)
	if body := oneLine(f.s.since(&start)); body != "" && body != "0" && body != "S" && body != "#0" {
		f.Notes = append(f.Notes, Note{Skipped, at, fmt.Sprintf("the section %.20s: %.60s", name, body)})
	}
}

// strayRecords reads records as whichever kind the first of them fits.
func (f *areaFile) strayRecords(where string) {
	start := *f.s
	for _, kind := range []struct {
		noun  string
		parse func(Record) func()
	}{{"room", f.room}, {"mob", f.mob}, {"object", f.object}} {
		f.s.nextLine()
		kind.parse(Record{})
		fits := !f.s.failed()
		*f.s = start
		if fits {
			f.records(kind.noun, kind.parse)
			f.survive(f.s, where)
			return
		}
	}
	f.s.nextLine()
	at := f.s.at()
	f.s.skipTo(isSection)
	f.Notes = append(f.Notes, Note{Skipped, at, fmt.Sprintf("records of no known kind %s, up to line %d", where, f.s.last)})
}

func (f *areaFile) newZone() *Zone {
	stem := stemOf(f.s.file)
	f.current = &Zone{Record: Record{Number: None, At: f.s.at(), Name: stem}, Format: f.format, Stem: stem, ResetEvery: mercResetSeconds}
	f.count("zone")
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

// dialect returns the meaning of numbers in a record that shows a format.
func (f *areaFile) dialect(shown Format) *dialect {
	z := Zone{Format: f.format}
	if f.current != nil {
		z.Format = f.current.Format
	}
	z.shows(shown)
	return dialects[z.Format]
}

// A later format can load the records of an earlier one, so a zone has the latest of
// these that anything in it shows.
var formatOrder = []Format{Merc, ROM, ROM23, ROT, Envy, ACK, SMAUG, FUSS}

func (z *Zone) shows(format Format) {
	if slices.Index(formatOrder, format) > slices.Index(formatOrder, z.Format) {
		z.Format = format
	}
}

func (z *Zone) setLevels(line row) {
	if least, most := line.optional(0), line.optional(1); most > 0 {
		z.Levels = fmt.Sprintf("%d-%d", max(least, 1), most)
	}
}

func (z *Zone) setPeriod(minutes int) {
	if minutes > 0 {
		z.ResetEvery = 60 * minutes
	}
}

func (f *areaFile) header() {
	z, s := f.newZone(), f.s
	first := s.mercText("the area's name")
	textFollows := func() bool { return strings.Contains(s.peekLine(), "~") && !isHeading(s.peekLine()) }
	if z.Format == ACK || !textFollows() {
		z.credit(first, "")
		if z.Format == ACK {
			f.ackHeader(z)
		}
		return
	}
	z.shows(ROM)
	name, credits := s.mercText("the area's name"), ""
	if !isHeading(s.peekLine()) {
		credits = s.mercText("the credits")
	}
	if textFollows() && creditsPattern.MatchString(s.peekLine()) { // a text was added before them
		name, credits = credits, s.mercText("the credits")
	}
	z.credit(credits, name)
	if !isHeading(s.peekLine()) {
		s.nextLine() // the range of numbers, which templates fill with letters
	}
}

func (f *areaFile) ackHeader(z *Zone) {
	for s := f.s; s.peekLine() != "" && !isHeading(s.peekLine()); {
		line := s.row()
		rest := row{s, line.words[min(1, len(line.words)):]}
		switch line.word(0) {
		case "I":
			z.setLevels(rest)
		case "F":
			z.setPeriod(rest.optional(0))
		case "O":
			z.Builders = strings.TrimSuffix(strings.Join(rest.words, " "), "~")
		}
	}
}

func (f *areaFile) keyedHeader() {
	z, s := f.newZone(), f.s
	z.shows(ROM)
	var name, credits, builders, author string
	for key := s.word("End"); key != "End" && !s.failed(); key = s.word("End") {
		switch key {
		case "Name":
			name = s.mercText("the area's name")
		case "Credits":
			credits = s.mercText("the credits")
		case "Builders":
			builders = oneLine(s.mercText("the builders"))
		case "Author":
			author = oneLine(strings.TrimSuffix(strings.TrimSpace(s.restOfLine()), "~"))
		case "Levels":
			z.setLevels(row{s, strings.Fields(s.restOfLine())})
		default:
			s.restOfLine()
			if sectionStart.MatchString(key) {
				s.expected("End", key)
			}
		}
	}
	z.credit(credits, name)
	z.Builders = cmp.Or(z.Builders, author)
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
		if next := s.peekLine(); next == "" || isSection(next) {
			s.expected("#0 to end the section", s.peekLine())
			return
		}
		s.skipComments()
		word := s.word("a record")
		if word == "#" && len(s.lineWords()) > 0 {
			word += s.word("a record")
		}
		if !strings.HasPrefix(word, "#") {
			s.expected("# and a number", word)
		}
		number := s.number("the record", strings.TrimPrefix(word, "#"))
		switch {
		case !f.survive(s, "between records"):
			f.count(noun)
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

func (f *areaFile) shop(z *Zone, line row) {
	f.count("shop")
	d, shop := dialects[z.Format], &Shop{at: line.at(), keeper: line.int(0, "the keeper")}
	// Where a server has room for more types, prices stand in the place of the hours.
	const lastHour = 24
	types := 5
	for isNumber(line.word(types+5)) && max(line.optional(types+3), line.optional(types+4)) > lastHour {
		types++
	}
	for i := range types {
		shop.buy(d.categories.name(line.int(1+i, "what it buys"), ""))
	}
	markup, offer := line.int(types+1, "the selling price"), line.int(types+2, "the buying price")
	if d == smaugDialect { // which never lets a shop make a loss
		markup = max(markup, offer+5)
	}
	shop.Markup, shop.Offer = float64(markup)/100, float64(offer)/100
	shop.open(Hours{line.optional(types + 3), line.optional(types + 4)})
	if !line.failed() {
		z.shops = append(z.shops, shop)
	}
}
