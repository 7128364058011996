package render

import (
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// A ruler measures cleaned text in cells.
type ruler struct {
	charset Charset
	// cautious takes the most that any terminal might give a character, so that
	// a player cannot write a row that the terminal has to wrap again.
	cautious bool
}

// next measures the character, with its combining marks, or the colour code
// that starts text.
func (m ruler) next(text []byte) (size, cells int) {
	switch {
	case text[0] == esc:
		return colorLen(text), 0
	case text[0] < utf8.RuneSelf && (len(text) == 1 || text[1] < utf8.RuneSelf):
		return 1, 1
	case m.charset != UTF8: // in a code page, each byte is a cell
		c, size := utf8.DecodeRune(text)
		if code, _ := m.charset.encodeRune(c); code > 0xff {
			return size, 2
		}
		return size, 1
	}
	cluster, _, cells, _ := uniseg.FirstGraphemeCluster(text, -1)
	if m.cautious {
		cells = max(cells, widthApart(cluster))
	}
	return len(cluster), cells
}

// widthApart returns the cells that a cluster takes on a terminal that joins
// nothing but accents, and shows what should be invisible.
func widthApart(cluster []byte) (total int) {
	for len(cluster) > 0 {
		c, size := utf8.DecodeRune(cluster)
		if !unicode.In(c, unicode.Mn, unicode.Me) {
			_, _, cells, _ := uniseg.FirstGraphemeCluster(cluster[:size], -1)
			total += max(cells, 1)
		}
		cluster = cluster[size:]
	}
	return total
}

// widthOf returns how many cells a line takes.
func (m ruler) widthOf(line []byte) (total int) {
	for len(line) > 0 {
		size, cells := m.next(line)
		line, total = line[size:], total+cells
	}
	return total
}
