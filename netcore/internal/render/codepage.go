package render

import (
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// A character's code in a set is its one byte, or its two with the first on top.

// singleByte has the sets in which each character is a byte.
var singleByte = [charsetCount]*charmap.Charmap{
	Latin1: charmap.ISO8859_1, CP437: charmap.CodePage437, KOI8R: charmap.KOI8R, Windows1251: charmap.Windows1251,
}

// doubleByte has the sets in which most characters are two bytes. Each table is
// made when a terminal first needs it.
var doubleByte = [charsetCount]func() *codeTable{
	GBK:      lazyTable(simplifiedchinese.GBK, 0x81),
	Big5:     lazyTable(traditionalchinese.Big5, 0xa1), // below that are Hong Kong's additions, which few terminals have
	ShiftJIS: lazyTable(japanese.ShiftJIS, 0x81),
	EUCKR:    lazyTable(korean.EUCKR, 0x81),
}

// A codeTable converts a character at a time, which the encodings themselves do
// only by allocating. Zero stands for none.
type codeTable struct {
	runes [1 << 16]rune   // by code
	codes [1 << 16]uint16 // by character
}

// lazyTable makes a table that reads every code, and writes none whose first byte
// is below firstLead.
func lazyTable(e encoding.Encoding, firstLead byte) func() *codeTable {
	return sync.OnceValue(func() *codeTable {
		t, decoder, encoder := &codeTable{}, e.NewDecoder(), e.NewEncoder()
		var in, text, back [2 * utf8.UTFMax]byte
		for code := utf8.RuneSelf; code < len(t.runes); code++ {
			wire := appendCode(in[:0], uint16(code))
			n, _, err := decoder.Transform(text[:], wire, true)
			c, size := utf8.DecodeRune(text[:n])
			if err != nil || size != n || c == utf8.RuneError {
				continue
			}
			t.runes[code] = c
			if int(c) >= len(t.codes) || len(wire) == 2 && wire[0] < firstLead {
				continue
			}
			// Of two codes for one character, the encoder knows the usual one.
			n, _, _ = encoder.Transform(back[:], text[:n], true)
			if t.codes[c] == 0 || string(back[:n]) == string(wire) {
				t.codes[c] = uint16(code)
			}
		}
		return t
	})
}

func appendCode(dst []byte, code uint16) []byte {
	if code > 0xff {
		dst = append(dst, byte(code>>8))
	}
	return append(dst, byte(code))
}

// encodeRune returns a character's code in any set but UTF-8.
func (cs Charset) encodeRune(c rune) (code uint16, ok bool) {
	switch {
	case c < utf8.RuneSelf:
		return uint16(c), true
	case singleByte[cs] != nil:
		b, ok := singleByte[cs].EncodeRune(c)
		return uint16(b), ok
	case doubleByte[cs] != nil && c <= 0xffff && !isDrawing(c): // a box would be drawn at twice its width
		code = doubleByte[cs]().codes[c]
	}
	return code, code != 0
}

// IsCodePage reports whether the set is neither UTF-8 nor a part of it, and so is
// read with IsLead and Decode.
func (cs Charset) IsCodePage() bool { return singleByte[cs] != nil || doubleByte[cs] != nil }

// IsLead reports whether a byte starts a character of two bytes.
func (cs Charset) IsLead(b byte) bool {
	return doubleByte[cs] != nil && b > 0x80 && b < 0xff && doubleByte[cs]().runes[b] == 0
}

// Decode returns the character for a byte above ASCII, with a lead of zero, or for
// a lead and the byte after it. If there is none it returns utf8.RuneError, and an
// ASCII byte after a lead stands for itself.
func (cs Charset) Decode(lead, b byte) rune {
	if singleByte[cs] != nil {
		return singleByte[cs].DecodeByte(b)
	}
	if c := doubleByte[cs]().runes[int(lead)<<8|int(b)]; c != 0 {
		return c
	}
	return utf8.RuneError
}
