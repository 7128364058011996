package areas

// Descendants of a server mostly add to its records: words at the end of a line, short
// texts after the usual ones, and lines after the usual ones. All of these are skipped
// and reported. A record is malformed only if it lacks something.

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// skip notes text that s has just read and has no use for.
func (s *scanner) skip(text string) {
	const mostKept = 8
	if text = oneLine(text); text != "" && !s.failed() && len(s.skipped) < mostKept {
		s.skipped = append(s.skipped, Note{Skipped, s.at(), fmt.Sprintf("%.40q", text)})
	}
}

// skipFrom skips word i and those after it.
func (r row) skipFrom(i int) { r.skip(strings.Join(r.words[min(i, len(r.words)):], " ")) }

// reportSkipped makes one note of all that s has skipped in what was being read.
func (r *reader) reportSkipped(s *scanner, what string) {
	if len(s.skipped) == 0 {
		return
	}
	var texts []string
	for _, note := range s.skipped {
		texts = append(texts, note.Text)
	}
	r.Notes = append(r.Notes, Note{Skipped, s.skipped[0].At, what + ": " + strings.Join(texts, ", ")})
	s.skipped = nil
}

// lineWords returns the words that are left on the current line.
func (s *scanner) lineWords() []string {
	const longest = 1000
	line, _, _ := strings.Cut(s.rest[:min(len(s.rest), longest)], "\n")
	return strings.Fields(line)
}

// wordsAhead returns the words of the next n lines.
func (s *scanner) wordsAhead(n int) []row {
	ahead, rows := *s, make([]row, n)
	for i := range rows {
		rows[i] = ahead.row()
	}
	return rows
}

// fields calls read, which reads words and calls endLine where the usual layout starts
// a new line. That layout is tried first, since it shows which words were added. The
// servers themselves pay no heed to lines, so any other layout is tried next.
func (s *scanner) fields(read func()) {
	if s.failed() {
		return
	}
	start := *s
	s.skipBlanks()
	s.lined = true
	read()
	s.lined = false
	if fault := s.fault; fault != nil {
		*s = start
		read()
		if s.failed() || strings.Contains(s.since(&start), "#") {
			s.fault = fault
		}
	}
}

// more reports whether a word may be read without leaving a line that must not be left.
func (s *scanner) more() bool {
	if !s.lined {
		return true
	}
	rest := strings.TrimLeft(s.rest, " \t\v\f")
	return rest != "" && rest[0] != '\n'
}

func (s *scanner) endLine() {
	if s.lined && !s.failed() {
		s.skip(s.restOfLine())
		s.skipBlanks()
	}
}

// spare reads a word that ends a line and that nothing needs, if it is there.
func (s *scanner) spare(what string) {
	if s.more() {
		s.word(what)
	}
}

// skipWords skips n words.
func (s *scanner) skipWords(n int) {
	for range n {
		s.skip(s.word("a field"))
	}
}

// skipToDice skips numbers that have been added before the dice on this line.
func (s *scanner) skipToDice() {
	for i, word := range s.lineWords() {
		if dicePattern.MatchString(word) {
			s.skipWords(i)
		}
		if !isNumber(word) {
			return
		}
	}
}

var innerMark = regexp.MustCompile(`(?m)^(D ?\d+|E|S|#\d+) *$`)

// skipTexts skips texts of one line, which have been added after the usual ones. It is
// given those, the first of which should have one line, and does nothing if they look as
// though a missing tilde has put them out of step.
func (s *scanner) skipTexts(name string, others ...string) {
	follows := func() bool { return strings.HasSuffix(s.peekLine(), "~") && !isEndMark(s.peekLine()) }
	if !follows() || strings.Contains(strings.TrimSpace(name), "\n") || slices.ContainsFunc(others, innerMark.MatchString) {
		return
	}
	for follows() {
		s.skip(s.nextLine())
	}
}

var headingPattern = regexp.MustCompile(`^#( *\d|[\w$]|$)`)

// isHeading reports whether a line is meant to start a record or a section.
func isHeading(line string) bool { return headingPattern.MatchString(line) }

func isEndMark(line string) bool { return line == "$" || line == "$~" }

// atHeading reports whether the record of this number is over. The next number alone on
// a line is taken for a heading that has lost its #.
func (s *scanner) atHeading(number int) bool {
	next := s.peekLine()
	if next == strconv.Itoa(number+1) {
		ahead := *s
		ahead.nextLine()
		return strings.HasSuffix(ahead.nextLine(), "~")
	}
	return next == "" || isHeading(next) || isEndMark(next)
}

func (s *scanner) skipToHeading(number int) {
	for !s.atHeading(number) {
		s.skip(s.nextLine())
	}
}

// checkNoneSwallowed fails if what was skipped since start is the rest of another record,
// whose heading went into a text that lacks its tilde.
func (s *scanner) checkNoneSwallowed(start *scanner) {
	if len(s.skipped) == 0 || s.failed() {
		return
	}
	inside := newScanner(s.file, s.since(start))
	inside.line = start.line
	if inside.skipTo(recordStart.MatchString); inside.rest != "" {
		heading := inside.nextLine()
		s.last = inside.last
		s.fail("a text runs on into %s, so a ~ is missing", heading)
	}
}

func isLetter(b byte) bool { return 'a' <= b && b <= 'z' || 'A' <= b && b <= 'Z' }

// trailers reads what follows the fixed part of a Merc record, each piece of which starts
// with a letter or a sign. If read does not know a piece, it returns false and the line is
// skipped. A piece S ends the record early, and then trailers returns true.
func (s *scanner) trailers(number int, read func(mark byte) (known bool)) (ended bool) {
	for !s.atHeading(number) {
		s.skipComments()
		s.skipBlanks()
		start := *s
		mark := s.take(1)[0]
		alone := !isLetter(mark) || s.rest == "" || !isLetter(s.rest[0])
		if alone && (mark == 'S' || mark == 's') && len(s.lineWords()) == 0 {
			return true
		}
		if !alone || !read(mark) {
			*s = start
			s.skip(s.restOfLine())
		}
	}
	return false
}

// shortText reads a text that ends on the line where it starts, if one is next.
func (s *scanner) shortText() (text string, ok bool) {
	if !strings.Contains(s.peekLine(), "~") {
		return "", false
	}
	return oneLine(s.mercText("a text")), true
}
