package render

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

const resetColors = "\x1b[0m"

// A Frame is all that a screen is to show. Its rows may have colour codes, and each
// starts plain. Row and Column place the cursor, and count from zero.
type Frame struct {
	Rows        []string
	Row, Column int
}

// A Painter brings a screen from one Frame to the next. Its zero value takes the
// screen to be blank, and must take its place if the terminal changes.
type Painter struct{ rows []paintedRow }

type paintedRow struct {
	text    string // as the Frame had it
	cleaned []byte
}

// Append appends what changes the screen to a frame. It sets no mode, leaves no
// colour on, and does not scroll.
func (pt *Painter) Append(dst []byte, r *Renderer, f Frame, p Profile, height int) []byte {
	p.Links, p.ScreenReader = NoLinks, false
	width := int(p.Width)
	for len(pt.rows) < min(len(f.Rows), height) {
		pt.rows = append(pt.rows, paintedRow{})
	}
	for y := range pt.rows {
		old, text, room := &pt.rows[y], f.row(y), width
		if text == old.text {
			continue
		}
		if y == height-1 { // a BBS terminal scrolls as soon as its last cell is written
			room--
		}
		cleaned, cells, _ := r.fitToGrid(text, p, room, 0)
		if bytes.Equal(cleaned, old.cleaned) {
			old.text = text
			continue
		}
		same, x, colors := commonStart(old.cleaned, cleaned)
		dst = appendPosition(dst, y, x)
		dst = append(dst, colors...)
		dst = p.Charset.appendEncoded(dst, cleaned[same:])
		if bytes.IndexByte(cleaned, esc) >= 0 {
			dst = append(dst, resetColors...)
		}
		if cells < width && same < len(old.cleaned) { // after a full row, this would take its last cell
			dst = append(dst, "\x1b[K"...)
		}
		*old = paintedRow{text, cleaned}
	}
	_, _, x := r.fitToGrid(f.row(f.Row), p, width, f.Column)
	return appendPosition(dst, min(f.Row, height-1), min(x, width-1))
}

func (f Frame) row(y int) string {
	if y >= len(f.Rows) {
		return ""
	}
	return f.Rows[y]
}

func appendPosition(dst []byte, y, x int) []byte { return fmt.Appendf(dst, "\x1b[%d;%dH", y+1, x+1) }

// commonStart measures what two cleaned rows start with, in bytes and cells, and returns
// the colour codes in force there. It goes no further than ASCII, as terminals differ
// over the width of the rest.
func commonStart(a, b []byte) (size, cells int, colors []byte) {
	for size < len(a) && size < len(b) {
		if a[size] == esc {
			code := a[size : size+colorLen(a[size:])]
			if !bytes.HasPrefix(b[size:], code) {
				break
			}
			size, colors = size+len(code), append(colors, code...)
			if string(code) == resetColors {
				colors = colors[:0]
			}
			continue
		}
		if a[size] != b[size] || !standsAlone(a[size:]) || !standsAlone(b[size:]) {
			break
		}
		size, cells = size+1, cells+1
	}
	return size, cells, colors
}

// standsAlone reports whether text starts with an ASCII character that no mark can follow.
func standsAlone[T string | []byte](text T) bool {
	return text[0] < utf8.RuneSelf && (len(text) == 1 || text[1] < utf8.RuneSelf)
}

// fitToGrid cleans a row and clips it to a width. It also returns where on the terminal a
// column of the text falls, which differs only after a character that appendInCells widens.
func (r *Renderer) fitToGrid(text string, p Profile, width, column int) (row []byte, cells, x int) {
	x = column
	for text, given := withoutControlStrings(text), 0; text != ""; {
		size, want, took, start := 1, 1, 1, len(row)
		switch c, n := utf8.DecodeRuneInString(text); {
		case c == esc:
			_, size, _ = scanEscape(text)
			row, want, took = r.clean(row, text[:size], p), 0, 0
		case c == '\t':
			row = append(row, ' ')
		case IsControl(c):
			size, want, took = n, 0, 0
		case standsAlone(text):
			row = append(row, text[0])
		default:
			var cluster string
			cluster, _, want, _ = uniseg.FirstGraphemeClusterInString(text, -1)
			size = len(cluster)
			row, took = r.appendInCells(row, cluster, p, want)
		}
		if cells+took > width {
			return row[:start], cells, x
		}
		text, given, cells = text[size:], given+want, cells+took
		if given <= column {
			x = column + cells - given
		}
	}
	return row, cells, x
}

// appendInCells appends a character so that it takes the cells that it would in UTF-8,
// by cutting or padding what stands for it. The exception is text that an East Asian set
// has only at double width.
func (r *Renderer) appendInCells(dst []byte, cluster string, p Profile, want int) (_ []byte, cells int) {
	if want == 0 {
		return dst, 0
	}
	m := ruler{charset: p.Charset}
	r.cleaned = r.clean(r.cleaned[:0], cluster, p)
	shown := r.cleaned
	if c, _ := utf8.DecodeRuneInString(cluster); m.widthOf(shown) > want && isDrawing(c) {
		shown = []byte(substitute(c))
	}
	for len(shown) > 0 && cells < want {
		size, took := m.next(shown)
		dst, shown, cells = append(dst, shown[:size]...), shown[size:], cells+took
	}
	for ; cells < want; cells++ {
		dst = append(dst, ' ')
	}
	return dst, cells
}
