package render

import (
	"bytes"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// next measures the character, with its combining marks, or the colour code
// that starts cleaned text.
func next(text []byte) (size, cells int) {
	switch {
	case text[0] == esc:
		return colorLen(text), 0
	case text[0] < utf8.RuneSelf && (len(text) == 1 || text[1] < utf8.RuneSelf):
		return 1, 1
	}
	cluster, _, cells, _ := uniseg.FirstGraphemeCluster(text, -1)
	return len(cluster), cells
}

// widthOf returns how many cells a cleaned line takes.
func widthOf(line []byte) (total int) {
	for len(line) > 0 {
		size, cells := next(line)
		line, total = line[size:], total+cells
	}
	return total
}

// wrap appends a cleaned line, broken at spaces, beside wide characters, and
// within words that are longer than a row. Later rows repeat the indentation of
// the first. Spaces past the margin are dropped unless the line is open.
func wrap(dst, line []byte, width int, open bool) []byte {
	indent := 0
	for rest := line; len(rest) > 0 && (rest[0] == ' ' || rest[0] == esc); {
		size, cells := next(rest)
		rest, indent = rest[size:], indent+cells
	}
	if indent > width/2 {
		indent = 0
	}
	for column := 0; ; column = indent {
		end, resume := fitRow(line, width-column)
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
func fitRow(line []byte, width int) (end, resume int) {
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
	return fitRowByCharacter(line, width)
}

func fitRowByCharacter(line []byte, width int) (end, resume int) {
	column, inked := 0, 0 // line[:inked] ends with the last visible character
	breakable := false
	for i := 0; i < len(line); {
		size, cells := next(line[i:])
		switch {
		case line[i] == esc:
		case line[i] == ' ' && size == 1:
			breakable = true
		default:
			if inked > 0 && (breakable || cells > 1) {
				end, resume = inked, i
			}
			if column+cells > width && column > 0 {
				if resume == 0 {
					return inked, i
				}
				return end, resume
			}
			inked, breakable = i+size, cells > 1
		}
		i, column = i+size, column+cells
	}
	if column > width {
		return inked, len(line)
	}
	return len(line), len(line)
}
