// Package ansiart turns ANSI art into lines of text and colour codes.
//
// An .ans file is a recording of what to send to a DOS screen: characters of code
// page 437, colours and cursor movements. [Parse] plays it on a canvas, and
// [Art.Render] writes out the finished picture, which then needs no cursor.
package ansiart

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/rivo/uniseg"
	"golang.org/x/text/encoding/charmap"
)

// The limits on one picture.
const (
	MaxBytes = 1 << 20
	MaxWidth = 1000
	MaxCells = 160_000 // 2,000 rows of 80
)

const (
	defaultWidth = 80
	esc          = 0x1b
	endOfFile    = "\x1a"
)

// Art is a finished picture.
type Art struct {
	Sauce
	Width int // up to the last column that shows anything
	Work  int // about how many cells it took to draw
	rows  [][]cell
}

// Height returns the number of rows.
func (a *Art) Height() int { return len(a.rows) }

// Parse draws the picture in a file. It fails only for one that is too large.
func Parse(file string) (*Art, error) {
	if len(file) > MaxBytes {
		return nil, fmt.Errorf("the file is over the limit of %d MiB for art", MaxBytes>>20)
	}
	text, sauce := cutSauce(file)
	text, _, _ = strings.Cut(text, endOfFile)
	c := canvas{width: defaultWidth, ice: sauce.ice, pen: plainPen}
	if sauce.width > MaxWidth {
		return nil, fmt.Errorf("its SAUCE record gives a width of %d, and the limit is %d", sauce.width, MaxWidth)
	} else if sauce.width > 0 {
		c.width = sauce.width
	}
	unicode := isUTF8(text)
	if unicode {
		text = strings.TrimPrefix(text, "\ufeff")
	}
	for text != "" && !c.overflowed {
		size := 1
		switch b := text[0]; {
		case b == esc:
			size = c.escape(text)
		case b == '\r' || b == '\n' || b == '\t':
			c.control(b)
		case unicode && b >= utf8.RuneSelf:
			var r rune
			r, size = utf8.DecodeRuneInString(text)
			if uniseg.StringWidth(text[:size]) != 1 {
				r = '?'
			}
			c.put(r)
		default:
			c.put(glyph(b))
		}
		text = text[size:]
	}
	if c.work > maxWork {
		return nil, errors.New("the picture is erased and redrawn too often; save its last frame alone")
	}
	if c.overflowed {
		return nil, fmt.Errorf("the picture is over the limit of %d rows at its width", MaxCells/c.width)
	}
	return c.finish(sauce), nil
}

// isUTF8 reports whether art was saved as UTF-8. Being valid is not enough, as
// pairs of blocks in code page 437 often are.
func isUTF8(text string) bool {
	drawing := func(r rune) bool { return r == '\ufeff' || r >= '─' && r <= '◿' }
	return utf8.ValidString(text) && strings.ContainsFunc(text, drawing)
}

// lowGlyphs are what a PC shows for the bytes below a space.
var lowGlyphs = []rune(" ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼")

func glyph(b byte) rune {
	switch {
	case b < ' ':
		return lowGlyphs[b]
	case b == 0x7f:
		return '⌂'
	case b == 0xff:
		return ' '
	}
	return charmap.CodePage437.DecodeByte(b)
}
