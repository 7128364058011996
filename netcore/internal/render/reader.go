package render

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	ruleMarks = `-=_*#~+|/\`
	minRule   = 4 // that many ruleMarks together are a rule, not punctuation
)

// isDrawing reports whether a character is a piece of a box or a block.
func isDrawing(c rune) bool { return c >= 0x2500 && c < 0x25a0 }

// linearize rewrites a cleaned line in place for a screen reader, without rules,
// lone bars or padding. A line that had only those is not to be shown, nor is
// art, a preformatted line with no letter or digit: just its colour codes remain.
func linearize(line []byte, preformatted bool) (_ []byte, shown bool) {
	if len(line) == 0 {
		return line, true
	}
	out, inked, worded, gap := line[:0], false, false, false
	for rest := line; len(rest) > 0; {
		c, size := utf8.DecodeRune(rest)
		marks := 0
		for marks < len(rest) && strings.IndexByte(ruleMarks, rest[marks]) >= 0 {
			marks++
		}
		switch {
		case c == esc:
			size = colorLen(rest)
			out = append(out, rest[:size]...)
		case marks >= minRule:
			size, gap = marks, true
		case c == ' ', c == '|' && marks == 1 && (gap || !inked):
			gap = true
		default:
			size = max(size, marks)
			if gap && inked {
				out = append(out, ' ')
			}
			out = append(out, rest[:size]...)
			inked, gap = true, false
			worded = worded || unicode.IsLetter(c) || unicode.IsDigit(c)
		}
		rest = rest[size:]
	}
	if worded || inked && !preformatted {
		return out, true
	}
	return onlyColors(out), false
}

func onlyColors(line []byte) []byte {
	out := line[:0]
	for len(line) > 0 {
		size := 1
		if line[0] == esc {
			size = colorLen(line)
			out = append(out, line[:size]...)
		}
		line = line[size:]
	}
	return out
}
