package pattern

import "strings"

// Span is a part of the subject, as offsets from 0.
type Span struct{ Start, End int }

// IsPosition reports whether the span is that of a "()", which has only a Start.
func (s Span) IsPosition() bool { return s.End < 0 }

// Matcher holds the state of a search and the captures of the last match.
type Matcher struct {
	// Steps is counted down, by about one for each byte or item looked at.
	// If a search leaves it negative, the search was abandoned.
	Steps    int
	Captures [MaxCaptures]Span
	subject  string
}

const noMatch = -1

// Find returns the first match of p that starts at or after from.
func (m *Matcher) Find(p *Pattern, subject string, from int) (Span, bool) {
	m.subject = subject
	for start := from; start <= len(subject) && m.Steps >= 0; start++ {
		if end := m.match(p.items, start); end != noMatch {
			return Span{start, end}, m.Steps >= 0
		}
		if p.anchored {
			break
		}
	}
	return Span{}, false
}

// match returns where items end if they match at the given offset. Captures
// need no undoing: the path that succeeds writes every one of them.
func (m *Matcher) match(items []item, at int) int {
	m.Steps--
	for i := range items {
		if m.Steps--; m.Steps < 0 {
			return noMatch
		}
		switch it := &items[i]; it.kind {
		case one:
			if !m.has(it.set, at) {
				return noMatch
			}
			at++
		case optional:
			if m.has(it.set, at) {
				if end := m.match(items[i+1:], at+1); end != noMatch {
					return end
				}
			}
		case longest:
			return m.longest(it.set, items[i+1:], at)
		case shortest:
			return m.shortest(it.set, items[i+1:], at)
		case openCapture, position:
			m.Captures[it.capture] = Span{at, -1}
		case closeCapture:
			m.Captures[it.capture].End = at
		default:
			if at = m.special(it, at); at == noMatch {
				return noMatch
			}
		}
	}
	return at
}

func (m *Matcher) has(s *set, at int) bool { return at < len(m.subject) && s.has(m.subject[at]) }

func (m *Matcher) longest(s *set, rest []item, from int) int {
	at := from
	for m.has(s, at) {
		at++
	}
	m.Steps -= at - from
	for ; at >= from && m.Steps >= 0; at-- {
		if end := m.match(rest, at); end != noMatch {
			return end
		}
	}
	return noMatch
}

func (m *Matcher) shortest(s *set, rest []item, at int) int {
	for ; m.Steps >= 0; at++ {
		if end := m.match(rest, at); end != noMatch {
			return end
		}
		if !m.has(s, at) {
			break
		}
	}
	return noMatch
}

// special matches the items that involve no choice, and returns where they end.
func (m *Matcher) special(it *item, at int) int {
	switch it.kind {
	case subjectEnd:
		if at == len(m.subject) {
			return at
		}
	case frontier:
		if !it.set.has(m.byteAt(at-1)) && it.set.has(m.byteAt(at)) {
			return at
		}
	case backReference:
		if earlier := m.Captures[it.capture]; !earlier.IsPosition() {
			text := m.subject[earlier.Start:earlier.End]
			if m.Steps -= len(text) / 16; strings.HasPrefix(m.subject[at:], text) {
				return at + len(text)
			}
		}
	case balanced:
		return m.balanced(it.left, it.right, at)
	}
	return noMatch
}

// byteAt counts what lies beyond either end of the subject as zero.
func (m *Matcher) byteAt(at int) byte {
	if at < 0 || at >= len(m.subject) {
		return 0
	}
	return m.subject[at]
}

func (m *Matcher) balanced(left, right byte, at int) int {
	if !m.has(&literal[left], at) {
		return noMatch
	}
	depth := 1
	for at++; at < len(m.subject); at++ {
		m.Steps--
		switch m.subject[at] {
		case right:
			if depth--; depth == 0 {
				return at + 1
			}
		case left:
			depth++
		}
	}
	return noMatch
}
