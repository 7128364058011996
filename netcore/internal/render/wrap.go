package render

import (
	"bytes"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// hangingIndent is how far the later rows of an Indented line are set in.
const hangingIndent = 2

// wrap appends a cleaned line, broken at spaces, beside wide characters, and
// within words that are longer than a row. Later rows repeat the indentation of
// the first, and add to it if they hang. Spaces past the margin are dropped unless
// the line is open.
func wrap(dst, line []byte, p Profile, hang, open bool) []byte {
	width, m := int(p.Width), ruler{charset: p.Charset, cautious: hang}
	indent := 0
	if hang {
		indent = hangingIndent
	}
	for rest := line; len(rest) > 0 && (rest[0] == ' ' || rest[0] == esc); {
		size, cells := m.next(rest)
		rest, indent = rest[size:], indent+cells
	}
	if indent > width/2 {
		indent = hangingIndent
	}
	for column := 0; ; column = indent {
		end, resume := fitRow(line, width-column, m)
		dst = append(dst, line[:end]...)
		if open && resume == len(line) {
			return append(dst, line[end:]...)
		}
		for _, b := range line[end:resume] {
			if b != ' ' { // part of a colour code
				dst = append(dst, b)
			}
		}
		line = line[resume:]
		if len(line) == 0 {
			return dst
		}
		dst = append(dst, '\r', '\n')
		for range indent {
			dst = append(dst, ' ')
		}
	}
}

// fitRow returns where the first row ends and the next resumes. Between them
// lie only spaces and colour codes.
func fitRow(line []byte, width int, m ruler) (end, resume int) {
	// In plain ASCII a byte is a cell, so the break can be sought from the margin.
	if isPlain(line[:min(len(line), width+2)]) {
		if len(line) <= width {
			return len(line), len(line)
		}
		resume = bytes.LastIndexByte(line[:width+1], ' ') + 1
		end = len(bytes.TrimRight(line[:resume], " "))
		if end > 0 && resume < len(line) && line[resume] != ' ' {
			return end, resume
		}
	}
	return fitRowByCharacter(line, width, m)
}

func fitRowByCharacter(line []byte, width int, m ruler) (end, resume int) {
	var last []byte // the last visible character, with which line[:inked] ends
	column, inked := 0, 0
	forcedEnd, forcedResume := 0, 0 // where to break a word that is longer than the row
	spaced, afterWide := false, false
	for i := 0; i < len(line); {
		size, cells := m.next(line[i:])
		switch this := line[i : i+size]; {
		case line[i] == esc:
		case line[i] == ' ' && size == 1:
			spaced = true
		default:
			if inked > 0 && (spaced || afterWide || cells > 1) && mayBreak(last, spaced, this) {
				end, resume = inked, i
			}
			if inked > 0 && resume == 0 && (size < 3 || mayBreak(ideograph, false, this)) {
				forcedEnd, forcedResume = inked, i
			}
			if column+cells > width && column > 0 {
				switch {
				case resume > 0:
					return end, resume
				case forcedResume > 0:
					return forcedEnd, forcedResume
				}
				return inked, i
			}
			last, inked, spaced, afterWide = this, i+size, false, cells > 1
		}
		i, column = i+size, column+cells
	}
	if column > width {
		return inked, len(line)
	}
	return len(line), len(line)
}

// ideograph is a character after which a row may always end, for its own part.
var ideograph = []byte("一")

// mayBreak reports whether Unicode's rules let a row end between two characters,
// as they do not before "。" or after "「". A space before a character of an
// alphabet, which has under three bytes, always does.
func mayBreak(before []byte, spaced bool, after []byte) bool {
	if spaced && len(after) < 3 {
		return true
	}
	var space [2*utf8.UTFMax + 1]byte
	first, _ := utf8.DecodeRune(before)
	second, _ := utf8.DecodeRune(after)
	pair := utf8.AppendRune(space[:0], first)
	if spaced {
		pair = append(pair, ' ')
	}
	_, rest, _, _ := uniseg.FirstLineSegment(utf8.AppendRune(pair, second), -1)
	return len(rest) > 0
}
