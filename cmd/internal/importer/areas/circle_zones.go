package areas

// The zones, shops, triggers and quests of CircleMUD and tbaMUD.

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// How many numbers each reset command needs, its if-flag included.
var circleCommands = map[byte]int{'M': 4, 'O': 4, 'E': 4, 'P': 4, 'D': 4, 'G': 3, 'R': 3, 'T': 4, 'V': 4}

var addedNumbers = regexp.MustCompile(`^-?\d`)

// circleFormat tells DikuMUD's files by their name, as Circle's began in the same form.
func circleFormat(file string) Format {
	if strings.EqualFold(stemOf(file), "tinyworld") {
		return Diku
	}
	return Circle
}

func (r *reader) circleZone(s *scanner, rec Record) func() {
	z := &Zone{Record: rec, Format: circleFormat(s.file), Stem: stemOf(s.file)}
	z.Name = s.circleText("the name")
	if strings.HasSuffix(s.peekLine(), "~") {
		z.Builders, z.Name = oneLine(z.Name), s.circleText("the name")
	}
	s.skipTexts(z.Name)
	header := s.row()
	if !isNumber(header.word(3)) { // before 3.1 a zone gave only its top
		bottom := 100 * z.Number
		if z.Format == Diku && len(r.circle) > 0 {
			bottom = r.circle[len(r.circle)-1].top + 1
		}
		header.words = slices.Insert(header.words, 0, strconv.Itoa(bottom))
	}
	z.bottom, z.top = header.int(0, "the first room"), header.int(1, "the last room")
	if minutes := header.int(2, "the minutes between resets"); header.int(3, "the reset mode") != 0 {
		z.ResetEvery = 60 * max(minutes, 1)
		z.stat("waiting to be empty before a reset", header.optional(3) == 1)
	}
	if len(header.words) >= 10 {
		z.stat("zone flags", header.word(4) != "0")
		if least, most := header.optional(8), header.optional(9); most > 0 {
			z.Levels = fmt.Sprintf("%d-%d", max(least, 1), most)
		}
	}
	for addedNumbers.MatchString(s.peekLine()) {
		s.skip(s.nextLine())
	}
	if !s.failed() {
		z.commands = r.commands(s, fmt.Sprintf("zone %d", z.Number), circleCommands)
	}
	return func() { r.Zones, r.circle = append(r.Zones, z), append(r.circle, z) }
}

// zoneFor returns the zone whose numbers include a record's, or else the one that
// shares its file's name, which is made if need be.
func (r *reader) zoneFor(rec Record) *Zone {
	stem := stemOf(rec.At.File)
	var byNumber, byFile *Zone
	for _, z := range r.circle {
		inside := z.bottom <= rec.Number && rec.Number <= z.top
		switch {
		case inside && z.Stem == stem:
			return z
		case inside && byNumber == nil:
			byNumber = z
		case z.Stem == stem:
			byFile = z
		}
	}
	if byNumber != nil {
		return byNumber
	}
	if byFile == nil {
		byFile = &Zone{Record: Record{Number: None, At: Place{File: rec.At.File}, Name: stem}, Format: circleFormat(rec.At.File), Stem: stem, top: None}
		r.count("zone")
		r.Zones, r.circle = append(r.Zones, byFile), append(r.circle, byFile)
	}
	return byFile
}

// circleList reads lines up to -1, or in the older shops a fixed number of them.
func circleList(s *scanner, ended bool, size int, item func(line string)) {
	for i := 0; (ended || i < size) && !s.failed(); i++ {
		line := s.nextLine()
		if !strings.HasPrefix(line, "-1") {
			item(line)
		} else if ended {
			return
		}
	}
}

func (r *reader) circleShop(s *scanner, rec Record, newer bool) func() {
	shop := &Shop{at: rec.At}
	first := func(line string) string { return row{words: strings.Fields(line)}.word(0) }
	circleList(s, newer, wareLines(*s), func(line string) {
		shop.Sells = append(shop.Sells, s.number("what it sells", first(line)))
	})
	shop.Markup, shop.Offer = factor(s, "the selling price"), factor(s, "the buying price")
	circleList(s, newer, 5, func(line string) { shop.buy(boughtCategory(s, line)) })
	for isNumber(s.peekLine()) {
		shop.buy(boughtCategory(s, s.nextLine()))
	}
	m := &shop.Messages
	for _, message := range []*string{&m.NotInStock, &m.NotCarried, &m.NotWanted, &m.KeeperTooPoor, &m.CustomerTooPoor, &m.Sold, &m.Bought} {
		*message = oneLine(s.circleText("a message"))
	}
	s.skipTexts(m.Bought)
	s.row().int(0, "the temper")
	s.flags("the flags", s.row().word(0), circleLetters)
	shop.keeper = s.row().int(0, "the keeper")
	s.flags("whom it refuses", s.row().word(0), circleLetters)
	circleList(s, newer, 1, func(line string) { s.number("its room", first(line)) })
	hour := func() int { return s.row().int(0, "the opening hours") }
	shop.open(Hours{hour(), hour()}, Hours{hour(), hour()})
	return func() {
		z := r.zoneFor(rec)
		z.shops = append(z.shops, shop)
	}
}

// wareLines returns how many wares an older shop has room for. Servers raised it from
// five, and the two prices show where they end.
func wareLines(ahead scanner) int {
	const usual, most = 5, 30
	for i := range most {
		if strings.Contains(ahead.nextLine(), ".") && strings.Contains(ahead.peekLine(), ".") && i >= usual {
			return i
		}
		if strings.Contains(ahead.peekLine(), "~") {
			break
		}
	}
	return usual
}

// open sets a shop's hours.
func (shop *Shop) open(spans ...Hours) {
	for _, span := range spans {
		if span.From <= 0 && span.To >= 23 {
			shop.Hours = nil
			return
		}
		if span.To > 0 {
			shop.Hours = append(shop.Hours, span)
		}
	}
}

func factor(s *scanner, what string) float64 {
	word := s.row().word(0)
	n, err := strconv.ParseFloat(word, 64)
	if err != nil || math.IsNaN(n) || math.Abs(n) > 1e6 {
		s.expected("a number such as 1.25 for "+what, word)
	}
	return n
}

// boughtCategory reads a type of object, by number or name. Keywords may follow.
func boughtCategory(s *scanner, line string) string {
	if digits := line[:len(line)-len(strings.TrimLeft(line, "0123456789"))]; digits != "" {
		return circleDialect.categories.name(s.number("what it buys", digits), "")
	}
	name := strings.NewReplacer("liq container", "drink", "drinkcon", "drink", "worn", "clothing").Replace(strings.ToLower(line))
	for _, category := range circleDialect.categories {
		if category != "" && strings.HasPrefix(name, category) {
			return category
		}
	}
	if strings.Contains(line, "~") || line == "" {
		s.expected("a type of object that it buys, or -1", line)
	}
	s.skip(line)
	return ""
}

func (shop *Shop) buy(category string) {
	if category != "" && !slices.Contains(shop.Buys, category) {
		shop.Buys = append(shop.Buys, category)
	}
}

// The events of a trigger, by whether it is for a mob, an object or a room.
var triggerEvents = []table{
	names("global,random,command,speech,act,death,greet,greet_all,entry,receive,fight,hit_percent,bribe,load,memory,cast,leave,door,,time,damage"),
	names("global,random,command,,,timer,get,drop,give,wear,,remove,,load,,cast,leave,,consume,time"),
	names("global,random,command,speech,,reset,enter,drop,,,,,,,,cast,leave,door,login,time"),
}

func (r *reader) circleTrigger(s *scanner, rec Record) func() {
	t := &Trigger{Number: rec.Number, At: rec.At, Name: oneLine(s.circleText("the name"))}
	header := s.row()
	var events table
	if owner := header.int(0, "what it is attached to"); owner >= 0 && owner < len(triggerEvents) {
		events, t.Owner = triggerEvents[owner], names("mob,obj,room")[owner]
	}
	when := events.lost("event", header.flags("the events", header.word(1), circleLetters))
	for _, event := range when {
		t.Events = append(t.Events, strings.ReplaceAll(event, " ", "_"))
	}
	t.Amount, t.Argument = header.optional(2), oneLine(s.circleText("the argument"))
	when = append(when, fmt.Sprintf("number %d", t.Amount))
	if t.Argument != "" {
		when = append(when, "argument "+t.Argument)
	}
	t.When, t.Text = strings.Join(when, ", "), s.circleText("the commands")
	return func() { r.addTrigger(r.zoneFor(rec), t) }
}

func (r *reader) circleQuest(s *scanner, rec Record) func() {
	start := *s
	name := oneLine(s.circleText("the name"))
	s.skipTo(func(line string) bool { return recordStart.MatchString(line) || isEndMark(line) })
	return func() { r.keepText(&start, s, Quests, fmt.Sprintf("quest %d, %s", rec.Number, name)) }
}
