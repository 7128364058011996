package ansiart

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Style is a way to write colours.
type Style uint8

// The styles.
const (
	// Themed uses the terminal's own 16 colours, on its black.
	Themed Style = iota
	// Exact gives the colours of a VGA card, whatever the terminal's theme.
	Exact
	// DOS is for a BBS terminal. Bright is bold, the screen is already black, and
	// a row that fills the screen has no line end, as the cursor wraps by itself.
	DOS
	// Plain has no colours.
	Plain
)

var vga = [16]color{
	0x000000, 0xaa0000, 0x00aa00, 0xaa5500, 0x0000aa, 0xaa00aa, 0x00aaaa, 0xaaaaaa,
	0x555555, 0xff5555, 0x55ff55, 0xffff55, 0x5555ff, 0xff55ff, 0x55ffff, 0xffffff,
}

// Render returns the picture in UTF-8, cut to a screen of that many columns. Each
// row sets its own colours and leaves none on.
func (a *Art) Render(columns int, style Style) string {
	var out []byte
	width := min(a.Width, columns)
	for _, row := range a.rows {
		end := min(len(row), width)
		if style == Themed || style == Exact {
			end = width // so that it has its black ground on a light screen too
		}
		var current look
		for x := range end {
			c := blank
			if x < len(row) {
				c = row[x]
			}
			same := x > 0 && (c.look == current || c.char == ' ' && c.back == current.back)
			if !same && style != Plain {
				out, current = appendLook(out, c.look, style), c.look
			}
			out = utf8.AppendRune(out, c.char)
		}
		if end > 0 && style != Plain {
			out = append(out, "\x1b[0m"...)
		}
		if style != DOS || end < columns {
			out = append(out, '\n')
		}
	}
	return string(out)
}

func appendLook(dst []byte, l look, style Style) []byte {
	dst = append(dst, "\x1b[0"...)
	if l.blink {
		dst = append(dst, ";5"...)
	}
	if style == DOS && l.fore >= bright && l.fore < direct {
		dst, l.fore = append(dst, ";1"...), l.fore-bright
	}
	dst = appendColor(dst, 30, l.fore, style)
	if style != DOS || l.back != black {
		dst = appendColor(dst, 40, l.back, style)
	}
	return append(dst, 'm')
}

func appendColor(dst []byte, base, c color, style Style) []byte {
	if style == Exact && c < direct {
		c = direct | vga[c]
	}
	switch {
	case c >= direct:
		return appendParams(dst, base+8, 2, c>>16&0xff, c>>8&0xff, c&0xff)
	case c >= bright:
		return appendParams(dst, base+60+c-bright)
	}
	return appendParams(dst, base+c)
}

func appendParams(dst []byte, params ...color) []byte {
	for _, n := range params {
		dst = strconv.AppendUint(append(dst, ';'), uint64(n), 10)
	}
	return dst
}

// Words returns what is written in the picture, a line for each row that has
// any: the runs of characters that are mostly letters and digits.
func (a *Art) Words() string {
	var lines []string
	for _, row := range a.rows {
		chars := make([]rune, len(row))
		for x, c := range row {
			chars[x] = c.char
		}
		var words []string
		for run := range strings.FieldsFuncSeq(string(chars), func(r rune) bool { return r == ' ' || r >= '←' && r <= '♯' }) {
			if isWord(run) {
				words = append(words, run)
			}
		}
		if words != nil {
			lines = append(lines, strings.Join(words, " "))
		}
	}
	return strings.Join(lines, "\n")
}

func isWord(run string) bool {
	letters := 0
	for _, r := range run {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			letters++
		}
	}
	return 3*letters >= utf8.RuneCountInString(run)
}
