package areas

// Help pages and socials. A world can do without them, so a fault in them is only reported.

import (
	"fmt"
	"strings"
)

// A textReader reads help pages and socials.
type textReader struct{ *reader }

// readTexts calls read, and makes a note of any fault that it meets.
func (r textReader) readTexts(s *scanner, what string, read func(*scanner)) {
	read(s)
	if fault := s.fault; fault != nil {
		r.Notes = append(r.Notes, Note{Skipped, fault.At, fmt.Sprintf("the rest of %s: %s", what, fault.Text)})
		s.fault = nil
		s.skipTo(isSection)
	}
}

func (r textReader) addHelp(at Place, keywords string, level int, text string) {
	page := Help{At: at, Level: level, Text: strings.Trim(text, "\n")}
	for s := newScanner("", strings.ToLower(keywords)); s.peek() != 0; {
		page.Keywords = append(page.Keywords, s.word("a keyword"))
	}
	r.Helps = append(r.Helps, page)
}

func (r textReader) mercHelps(s *scanner) {
	for !isSection(s.peekLine()) {
		level := s.int("a help page's level")
		at, keywords := s.at(), strings.TrimSpace(s.mercText("the keywords"))
		if strings.HasPrefix(keywords, "$") {
			return
		}
		text := s.mercText("the help page")
		if s.failed() {
			return
		}
		// A dot keeps the blanks after it from being dropped.
		r.addHelp(at, keywords, max(level, 0), strings.TrimPrefix(text, "."))
	}
}

// circleHelps reads pages that each have a line of keywords, and end at a line with #
// and perhaps a level.
func (r textReader) circleHelps(s *scanner) {
	for keywords := s.nextLine(); keywords != "" && keywords[0] != '$' && keywords != "#~"; keywords = s.nextLine() {
		at, start := s.at(), *s
		for s.rest != "" && s.rest[0] != '#' {
			s.restOfLine()
		}
		text := s.since(&start)
		end := row{s, strings.Fields(strings.TrimPrefix(s.restOfLine(), "#"))}
		r.addHelp(at, keywords, end.optional(0), text)
	}
}

// messages returns a social's messages in the order that files have them.
func (so *Social) messages() []*string {
	return []*string{
		&so.Alone.Actor, &so.Alone.Others, &so.AtOther.Actor, &so.AtOther.Others, &so.AtOther.Target,
		&so.NotFound, &so.AtSelf.Actor, &so.AtSelf.Others,
		&so.AtPart.Actor, &so.AtPart.Others, &so.AtPart.Target, &so.AtThing.Actor, &so.AtThing.Others,
	}
}

const usualMessages = 8

func (r textReader) romSocials(s *scanner) {
	for name := s.word("a social, or #0"); name != "#0" && !s.failed(); name = s.word("a social, or #0") {
		social := Social{At: s.at(), Name: strings.ToLower(name)}
		s.restOfLine()
		// A line with # alone cuts the messages short, and one with $ is an empty one.
		for _, message := range social.messages()[:usualMessages] {
			s.skipBlanks()
			line := strings.TrimSpace(s.restOfLine())
			if line == "#" {
				break
			}
			if line != "$" {
				*message = line
			}
		}
		r.Socials = append(r.Socials, social)
	}
}

// circleSocials reads either kind of file. A line with # is an empty message. The newer
// kind has ~ before each name, and every message; the older stops if none is for a target.
func (r textReader) circleSocials(s *scanner) {
	for line := s.row(); line.word(0) != "" && line.word(0)[0] != '$'; line = s.row() {
		name, newer := strings.CutPrefix(line.word(0), "~")
		if line.int(2, "a social's position"); s.failed() {
			return
		}
		social := Social{At: s.at(), Name: strings.ToLower(name)}
		messages := social.messages()
		if !newer {
			messages = messages[:usualMessages]
		}
		for _, message := range messages {
			if text := strings.TrimSpace(s.restOfLine()); !strings.HasPrefix(text, "#") {
				*message = text
			} else if !newer && message == &social.AtOther.Actor {
				break
			}
		}
		r.Socials = append(r.Socials, social)
	}
}

// keyedSocials reads SMAUG's, which have a key before each message.
func (r textReader) keyedSocials(s *scanner) {
	for s.skipTo(isHeading); s.nextLine() == "#SOCIAL"; s.skipTo(isHeading) {
		social := Social{At: s.at()}
		fields := map[string]*string{
			"Name": &social.Name, "CharNoArg": &social.Alone.Actor, "OthersNoArg": &social.Alone.Others,
			"CharFound": &social.AtOther.Actor, "OthersFound": &social.AtOther.Others, "VictFound": &social.AtOther.Target,
			"CharAuto": &social.AtSelf.Actor, "OthersAuto": &social.AtSelf.Others,
		}
		for key := s.word("End"); key != "End" && !s.failed(); key = s.word("End") {
			if field := fields[key]; field != nil {
				*field = oneLine(s.mercText("a message"))
			} else {
				s.restOfLine()
			}
		}
		if s.failed() {
			return
		}
		social.Name = strings.ToLower(social.Name)
		r.Socials = append(r.Socials, social)
	}
}
