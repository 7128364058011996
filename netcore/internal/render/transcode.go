package render

import "unicode/utf8"

// A Transcoder changes the character set of a stream, however it is split. It
// leaves control characters and escape sequences as they are.
type Transcoder struct {
	partial []byte // the start of a character
	nearest []byte // scratch
}

// Append appends data in another set, with the nearest thing for what that lacks.
func (t *Transcoder) Append(dst, data []byte, from, to Charset) []byte {
	if from == to {
		return append(dst, data...)
	}
	for _, b := range data {
		c, whole := t.decode(b, from)
		switch {
		case !whole:
		case b < utf8.RuneSelf && c == utf8.RuneError: // it cut a character short
			dst = append(dst, '?', b)
		case c < utf8.RuneSelf:
			dst = append(dst, b)
		default:
			t.nearest, _ = to.appendNearest(t.nearest[:0], string(c))
			dst = to.appendEncoded(dst, t.nearest)
		}
	}
	return dst
}

// decode takes a byte, and returns the character that it completes, if any.
func (t *Transcoder) decode(b byte, from Charset) (c rune, whole bool) {
	switch held := len(t.partial) > 0; {
	case !held && b < utf8.RuneSelf:
		return rune(b), true
	case !from.IsCodePage():
		t.partial = append(t.partial, b)
		if !utf8.FullRune(t.partial) {
			return 0, false
		}
		c, _ = utf8.DecodeRune(t.partial)
	case held && from.IsLead(t.partial[0]):
		c = from.Decode(t.partial[0], b)
	case held: // the set has changed since
		c = utf8.RuneError
	case from.IsLead(b):
		t.partial = append(t.partial, b)
		return 0, false
	default:
		c = from.Decode(0, b)
	}
	t.partial = t.partial[:0]
	return c, true
}
