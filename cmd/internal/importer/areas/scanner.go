package areas

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

const (
	maxTextBytes = 256 << 10
	blanks       = " \t\n\v\f"
)

// A scanner reads one file. After its first failure it reads only zeros, so a
// parser need check failed only in loops and at the end of a record.
type scanner struct {
	file, rest string
	line       int // that rest starts on
	last       int // the line of what was read last
	fault      *Note
	lined      bool   // words must be on the current line
	skipped    []Note // what was passed over, and is not yet reported
}

func newScanner(file, text string) *scanner {
	return &scanner{file: file, rest: text, line: 1, last: 1}
}

func (s *scanner) failed() bool { return s.fault != nil }

// at returns the place of what was read last.
func (s *scanner) at() Place { return Place{s.file, s.last} }

func (s *scanner) fail(format string, args ...any) {
	if !s.failed() {
		s.fault = &Note{BadRecords, s.at(), fmt.Sprintf(format, args...)}
	}
}

func (s *scanner) expected(what, found string) {
	switch {
	case found != "":
		s.fail("expected %s, found %.40q", what, found)
	case strings.TrimLeft(s.rest, blanks) == "":
		s.fail("expected %s, but the file ends", what)
	default:
		s.fail("expected %s, but the line ends", what)
	}
}

func (s *scanner) take(n int) string {
	taken := s.rest[:n]
	s.rest, s.last = s.rest[n:], s.line
	s.line += strings.Count(taken, "\n")
	return taken
}

func (s *scanner) skipBlanks() {
	last := s.last
	s.take(len(s.rest) - len(strings.TrimLeft(s.rest, blanks)))
	s.last = last
}

// restOfLine reads up to the start of the next line.
func (s *scanner) restOfLine() string {
	line, _, _ := strings.Cut(s.rest, "\n")
	s.take(min(len(line)+1, len(s.rest)))
	return line
}

// nextLine reads a line that is neither blank nor a comment, or "" at the end.
func (s *scanner) nextLine() string {
	for s.rest != "" && !s.failed() {
		if line := strings.TrimSpace(s.restOfLine()); line != "" && line[0] != '*' {
			return line
		}
	}
	return ""
}

func (s *scanner) peekLine() string {
	ahead := *s
	return ahead.nextLine()
}

// peek returns the next byte that is not blank, or 0 at the end.
func (s *scanner) peek() byte {
	if rest := strings.TrimLeft(s.rest, blanks); rest != "" && !s.failed() {
		return rest[0]
	}
	return 0
}

func (s *scanner) letter() string {
	if s.peek() == 0 {
		return ""
	}
	s.skipBlanks()
	return s.take(1)
}

// word reads up to a blank, or what quotes enclose.
func (s *scanner) word(what string) string {
	first := s.peek()
	if first == 0 || !s.more() {
		s.expected(what, "")
		return ""
	}
	s.skipBlanks()
	if first == '\'' || first == '"' {
		if end := 1 + strings.IndexAny(s.rest[1:], string(first)+"\n"); end > 0 && s.rest[end] == first {
			return s.take(end + 1)[1:end]
		}
	}
	if end := strings.IndexAny(s.rest, blanks); end >= 0 {
		return s.take(end)
	}
	return s.take(len(s.rest))
}

// mercText reads up to the next tilde. Unlike Merc it keeps the indentation of
// the first line, which a map needs.
func (s *scanner) mercText(what string) string {
	if s.failed() {
		return ""
	}
	if line, _, _ := strings.Cut(s.rest, "\n"); strings.Trim(line, blanks) == "" {
		s.restOfLine()
	}
	end := strings.IndexByte(s.rest[:min(len(s.rest), maxTextBytes)], '~')
	if end < 0 {
		s.unended(what)
		return ""
	}
	return s.take(end + 1)[:end]
}

// circleText reads up to a tilde that ends a line.
func (s *scanner) circleText(what string) string {
	size := 0
	for line := range strings.Lines(s.rest) {
		if s.failed() || size+len(line) > maxTextBytes {
			break
		}
		if text, ends := strings.CutSuffix(strings.TrimRight(line, blanks), "~"); ends {
			return s.take(size + len(line))[:size+len(text)]
		}
		size += len(line)
	}
	s.unended(what)
	return ""
}

func (s *scanner) unended(what string) {
	s.take(0)
	s.fail("no ~ ends %s", what)
}

// number parses a whole number. Merc lets "|" join several, which add up.
func (s *scanner) number(what, word string) int {
	sum := 0
	for part := range strings.SplitSeq(word, "|") {
		n, err := strconv.ParseInt(part, 10, 40)
		if err != nil {
			s.expected("a number for "+what, word)
			return 0
		}
		sum += int(n)
	}
	return sum
}

func isNumber(word string) bool {
	_, err := strconv.Atoi(word)
	return err == nil
}

// The letters that stand for bits 0 and up.
const (
	circleLetters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
	romLetters    = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
)

// flags parses a set of flags, written as a number or as letters.
func (s *scanner) flags(what, word, letters string) (set bits) {
	if low, high, wide := strings.Cut(word, "&"); wide { // SMAUG's, in words of 32 bits
		high, _, _ = strings.Cut(high, "&")
		return bits(uint32(s.flags(what, low, letters))) | s.flags(what, high, letters)<<32
	}
	for part := range strings.SplitSeq(word, "|") {
		if n, err := strconv.ParseInt(part, 10, 64); err == nil {
			set += bits(n)
			continue
		}
		part = strings.TrimRight(part, "0") // left from the 0 that letters were typed before
		if part == "" || strings.Trim(part, letters) != "" {
			s.expected("a number or letters for "+what, word)
			return 0
		}
		for _, letter := range part {
			set |= 1 << strings.IndexRune(letters, letter)
		}
	}
	return set
}

var dicePattern = regexp.MustCompile(`^(\d{1,9}) *[dD] *(\d{1,9})(?: *\+ *(-?\d{1,9})|(-\d{1,9}))?`)

func (s *scanner) dice(what string) Dice {
	if s.more() {
		s.skipBlanks()
	}
	match := dicePattern.FindStringSubmatch(s.rest[:min(len(s.rest), 64)])
	if match == nil || s.failed() {
		s.expected("dice such as 2d6+1 for "+what, s.word(what))
		return Dice{}
	}
	s.take(len(match[0]))
	count, _ := strconv.Atoi(match[1])
	sides, _ := strconv.Atoi(match[2])
	bonus, _ := strconv.Atoi(match[3] + match[4])
	return Dice{count, sides, bonus}
}

func (s *scanner) int(what string) int { return s.number(what, s.word(what)) }

// A row is the words of one line, for formats in which lines matter.
type row struct {
	*scanner
	words []string
}

func (s *scanner) row() row { return row{s, strings.Fields(s.nextLine())} }

func (r row) word(i int) string {
	if i < len(r.words) {
		return r.words[i]
	}
	return ""
}

func (r row) int(i int, what string) int { return r.number(what, r.word(i)) }

// optional returns word i if it is a number, and otherwise 0.
func (r row) optional(i int) int { return numberIn(r.word(i)) }

// numberIn returns the number that word is, or 0.
func numberIn(word string) int {
	n, _ := strconv.ParseInt(word, 10, 32)
	return int(n)
}
