package markup

import (
	"strings"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

const reset = "\x1b[0m"

// next splits off the colour code, or the character with its marks, that starts text.
func next(text string) (first, rest string, cells int) {
	if params, ok := strings.CutPrefix(text, "\x1b["); ok {
		if after, ok := strings.CutPrefix(strings.TrimLeft(params, "0123456789;:"), "m"); ok {
			return text[:len(text)-len(after)], after, 0
		}
	}
	if text[0] >= ' ' && text[0] <= '~' && (len(text) == 1 || text[1] < utf8.RuneSelf) {
		return text[:1], text[1:], 1
	}
	first, rest, cells, _ = uniseg.FirstGraphemeClusterInString(text, -1)
	return first, rest, cells
}

func isCode(piece string) bool { return len(piece) > 1 && piece[0] == '\x1b' }

// Characters splits text into what a reader takes for characters, and leaves out its codes.
func Characters(text string) (characters []string) {
	for text = Plain(text); text != ""; {
		var first string
		first, text, _ = next(text)
		characters = append(characters, first)
	}
	return characters
}

// Wrap breaks a line into rows that join up to it again. It breaks after spaces, beside wide
// characters, and inside a word that is longer than a row. One space may hang past the width.
// With allWide, whatever is not ASCII counts as two cells.
func Wrap(line string, width int, allWide bool) (rows []string) {
	start, column := 0, 0
	gap, gapColumn := 0, 0 // the last place at which the row may end
	mayBreak := false
	for rest := line; rest != ""; {
		at := len(line) - len(rest)
		var first string
		var cells int
		if first, rest, cells = next(rest); isCode(first) {
			continue
		}
		cells = max(cells, 1) // so that no row is endless
		if allWide && first[0] >= utf8.RuneSelf {
			cells = max(cells, 2)
		}
		limit := width
		if first == " " {
			limit++
		} else if (mayBreak || cells > 1 && !allWide) && !strings.Contains(closingMarks, first) {
			gap, gapColumn = at, column
		}
		for column+cells > limit && column > 0 {
			if gap <= start || first == " " {
				gap, gapColumn = at, column
			}
			rows = append(rows, line[start:gap])
			start, column = gap, column-gapColumn
		}
		column += cells
		mayBreak = first == " " || cells > 1 && (!allWide || uniseg.StringWidth(first) > 1)
	}
	return append(rows, line[start:])
}

// closingMarks do not start a row of Chinese or Japanese.
const closingMarks = "、。，．！？：；）」』】》"

// Overlay returns a row with text written over it from a column, which counts from zero.
// Each keeps its own colours. Half of a wide character becomes a space.
func Overlay(row string, column int, text string) string {
	if row == "" {
		return strings.Repeat(" ", column) + text
	}
	end := column + uniseg.StringWidth(Plain(text))
	var before strings.Builder
	var colors []byte
	at, kept := 0, 0
	for row != "" && at < end {
		var first string
		var cells int
		first, row, cells = next(row)
		if first == reset {
			colors = colors[:0]
		} else if isCode(first) {
			colors = append(colors, first...)
		}
		if at += cells; at <= column {
			before.WriteString(first)
			kept = at
		}
	}
	return before.String() + reset + strings.Repeat(" ", column-kept) + text + reset +
		string(colors) + strings.Repeat(" ", max(at-end, 0)) + row
}

// ArtRows splits a picture into rows. One that was drawn for a BBS terminal of so many
// columns has no line end after a full row, but only the end of its colours.
func ArtRows(picture string, columns int) (rows []string) {
	for line := range strings.Lines(picture) {
		line, ended := strings.CutSuffix(line, "\n")
		for at, rest := 0, line; rest != ""; {
			var first string
			var cells int
			first, rest, cells = next(rest)
			if at += cells; at == columns && first == reset {
				rows = append(rows, line[:len(line)-len(rest)])
				line, at = rest, 0
			}
		}
		if line != "" || ended {
			rows = append(rows, line)
		}
	}
	return rows
}
