package render

import (
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// A Transcoder changes the character set of a stream, however it is split. It
// leaves control characters and escape sequences as they are.
type Transcoder struct {
	partial []byte // the start of a UTF-8 character
	nearest []byte // scratch
}

// Append appends data in another set, with the nearest thing for what that lacks.
func (t *Transcoder) Append(dst, data []byte, from, to Charset) []byte {
	if from == to {
		return append(dst, data...)
	}
	for _, b := range data {
		c := rune(b)
		switch {
		case b < utf8.RuneSelf:
			if len(t.partial) > 0 {
				dst, t.partial = append(dst, '?'), t.partial[:0]
			}
			dst = append(dst, b)
			continue
		case from == CP437:
			c = charmap.CodePage437.DecodeByte(b)
		case from != Latin1:
			t.partial = append(t.partial, b)
			if !utf8.FullRune(t.partial) {
				continue
			}
			c, _ = utf8.DecodeRune(t.partial)
			t.partial = t.partial[:0]
		}
		t.nearest, _ = to.appendNearest(t.nearest[:0], string(c))
		dst = to.appendEncoded(dst, t.nearest)
	}
	return dst
}
