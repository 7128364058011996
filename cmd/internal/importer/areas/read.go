package areas

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/encoding"
)

// Past this many malformed records the files are of some other format.
const maxMalformed = 1000

// A reader builds a World.
type reader struct {
	*World
	legacy    encoding.Encoding
	bytes     int            // of the files read
	unpacked  int64          // bytes, from archives
	folders   int            // searched so far
	home      spot           // the folder of the world that is being read
	slots     map[int]string // the names of spells, if the server has a file of them
	templates map[template]int
	templated map[spot]bool     // the folders that have any
	borrowed  map[call]*Trigger // the programs that objects and rooms name by number
	tba       bool              // some record had tbaMUD's wider form
	circle    []*Zone
	defined   map[string]Place
	specials  []special
	programs  []*Trigger // in the order read
	homes     map[*Trigger]*Zone
}

func newReader(legacy encoding.Encoding) *reader {
	return &reader{
		World:     &World{Rooms: map[int]*Room{}, Mobs: map[int]*Mob{}, Objects: map[int]*Object{}, Triggers: map[int]*Trigger{}},
		legacy:    legacy,
		templates: map[template]int{},
		templated: map[spot]bool{},
		borrowed:  map[call]*Trigger{},
		defined:   map[string]Place{},
		homes:     map[*Trigger]*Zone{},
	}
}

// Read reads the world in sources, each a folder, an archive or a file, and calls progress
// after each file. Files that are not Unicode are in the legacy encoding, which
// may be nil for Latin-1. A malformed record is no error: it is left out, and
// listed in the World.
func Read(sources []string, legacy encoding.Encoding, progress func(done, total int)) (*World, error) {
	r := newReader(legacy)
	var files []file
	for _, source := range sources {
		found, err := r.find(source)
		if err != nil {
			return nil, err
		}
		files = append(files, found...)
	}
	slices.SortStableFunc(files, func(a, b file) int {
		return slices.Index(circleKinds, a.kind) - slices.Index(circleKinds, b.kind)
	})
	seen, homes := map[spot]bool{}, map[spot]bool{}
	for i, f := range files {
		r.home = f.home
		if !homes[f.home] {
			homes[f.home] = true
			r.readBeside(f)
		}
		if !seen[f.spot] {
			seen[f.spot] = true
			r.parse(f)
		}
		if r.givenUp() {
			first := r.Malformed[0]
			return nil, fmt.Errorf("%s: %s; with %d records malformed, this is %s", first.At, first.Text, maxMalformed, r.Unreadable())
		}
		progress(i+1, len(files))
	}
	r.link()
	return r.World, nil
}

func (r *reader) parse(f file) {
	text, err := r.load(f)
	if err != nil {
		r.malformed(Place{File: f.name}, "%v", err)
		return
	}
	if server := foreignServer(text); server != "" {
		r.Foreign++
		r.malformed(Place{File: f.name}, "this is in the format of %s, which mudd does not read", server)
		return
	}
	if f.kind != mercKind {
		text = r.fillTemplate(f, text)
	}
	s, faults := newScanner(f.name, text), len(r.Malformed)
	var ended bool
	if f.kind == mercKind {
		ended = r.mercFile(s)
	} else {
		ended = r.circleFile(f.kind, s)
	}
	r.reportSkipped(s, "between records")
	// A file that is cut inside a record has been reported already.
	if !ended && (len(r.Malformed) == faults || r.Malformed[len(r.Malformed)-1].At.Line < s.last) {
		r.Notes = append(r.Notes, Note{CutShort, s.at(), "the file stops here without its end mark, so it may be cut short"})
	}
}

func (r *reader) givenUp() bool { return len(r.Malformed) >= maxMalformed }

func (r *reader) malformed(at Place, format string, args ...any) {
	r.Malformed = append(r.Malformed, Note{BadRecords, at, fmt.Sprintf(format, args...)})
}

// survive reports a failure of s, if it had one, in what is being read.
func (r *reader) survive(s *scanner, what string) (ok bool) {
	if !s.failed() {
		return true
	}
	r.malformed(s.fault.At, "%s: %s", what, s.fault.Text)
	s.fault = nil
	return false
}

var (
	recordStart  = regexp.MustCompile(`^# *(\d+) *~?$`)
	sectionStart = regexp.MustCompile(`^#([A-Z]{4,}|\$)`)
	innerStart   = regexp.MustCompile(`^#(END|EXIT|EXDESC|MUDPROG)`) // SmaugFUSS has these inside records
	exitStart    = regexp.MustCompile(`^D *\d+$`)
)

func isSection(line string) bool {
	return sectionStart.MatchString(line) && !innerStart.MatchString(line)
}

// record reads one numbered record, whose heading s has just passed. If parse
// succeeds, the function that it returns adds the record to the world. Otherwise s
// moves to the next heading.
func (r *reader) record(s *scanner, noun string, number int, parse func(Record) (keep func())) {
	r.reportSkipped(s, "between records")
	r.count(noun)
	start, name := *s, fmt.Sprintf("%s %d", noun, number)
	keep := parse(Record{Number: number, At: s.at()})
	s.skipToHeading(number)
	s.checkNoneSwallowed(&start)
	if !r.survive(s, name) {
		// A missing tilde may have carried the scanner past good records.
		*s = start
		s.skipTo(func(line string) bool { return recordStart.MatchString(line) || isSection(line) || isEndMark(line) })
		r.countParts(s.since(&start))
		return
	}
	r.reportSkipped(s, name)
	// Nothing names a shop or a quest by its number, and worlds repeat them.
	if first, twice := r.defined[name]; twice && noun != "shop" && noun != "quest" {
		r.malformed(start.at(), "%s is already defined at %s", name, first)
		r.countParts(s.since(&start))
		return
	}
	r.defined[name] = start.at()
	keep()
}

// count adds a record to those found.
func (r *reader) count(noun string) {
	switch noun {
	case "zone":
		r.Found.Zones++
	case "room":
		r.Found.Rooms++
	case "mob":
		r.Found.Mobs++
	case "object":
		r.Found.Objects++
	case "shop":
		r.Found.Shops++
	case "trigger", "mob program":
		r.Found.Triggers++
	}
}

// countParts adds to those found what the text of a lost record seems to hold.
func (r *reader) countParts(text string) {
	for line := range strings.Lines(text) {
		switch line = strings.TrimSpace(line); {
		case exitStart.MatchString(line) || line == "#EXIT":
			r.Found.Exits++
		case line == "E" || line == "#EXDESC":
			r.Found.Extras++
		case strings.HasPrefix(line, ">") && strings.Contains(line, "_prog") || line == "#MUDPROG":
			r.Found.Triggers++
		case strings.HasPrefix(line, "Reset "):
			r.Found.Resets++
		}
	}
}

// since returns what s has read since start.
func (s *scanner) since(start *scanner) string { return start.rest[:len(start.rest)-len(s.rest)] }

// skipTo moves to the start of the next line that is wanted, or to the end.
func (s *scanner) skipTo(wanted func(line string) bool) {
	for s.rest != "" {
		before := *s
		if wanted(strings.TrimSpace(s.restOfLine())) {
			*s = before
			return
		}
	}
}

func (r *reader) addRoom(z *Zone, room *Room) {
	r.Rooms[room.Number], z.Rooms = room, append(z.Rooms, room)
}

func (r *reader) addMob(z *Zone, mob *Mob) {
	r.Mobs[mob.Number], z.Mobs = mob, append(z.Mobs, mob)
}

func (r *reader) addObject(z *Zone, o *Object) {
	r.Objects[o.Number], z.Objects = o, append(z.Objects, o)
}

func (r *reader) addTrigger(z *Zone, t *Trigger) {
	r.Triggers[t.Number], r.homes[t], r.programs = t, z, append(r.programs, t)
}

// keepText saves what s has read since start, which has no place in a game.
func (r *reader) keepText(start, s *scanner, topic Topic, what string) {
	r.Notes = append(r.Notes, Note{topic, start.at(), what})
	r.Passages = append(r.Passages, Passage{stemOf(s.file), s.since(start)})
}

// oneLine makes text fit for a note.
func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
