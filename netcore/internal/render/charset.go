package render

import (
	"unicode/utf8"

	"github.com/rivo/uniseg"
	"golang.org/x/text/unicode/norm"
)

// A Charset is how a terminal encodes text.
type Charset uint8

// The character sets.
const (
	UTF8 Charset = iota
	Latin1
	CP437
	ASCII
	GBK
	Big5
	ShiftJIS
	EUCKR
	KOI8R
	Windows1251

	charsetCount
)

// String returns the character set's name, such as "utf-8".
func (cs Charset) String() string { return charsetNames[cs] }

// appendEncoded appends UTF-8 text, all of which the set has, in its encoding.
func (cs Charset) appendEncoded(dst, text []byte) []byte {
	if cs == UTF8 {
		return append(dst, text...)
	}
	for len(text) > 0 {
		c, size := utf8.DecodeRune(text)
		code, _ := cs.encodeRune(c)
		dst, text = appendCode(dst, code), text[size:]
	}
	return dst
}

// appendNearest appends, in UTF-8, the nearest thing that the set has to the
// character that starts text, and returns how much of text that stands for.
func (cs Charset) appendNearest(dst []byte, text string) (_ []byte, size int) {
	c, size := utf8.DecodeRuneInString(text)
	if _, ok := cs.encodeRune(c); ok || cs == UTF8 {
		return utf8.AppendRune(dst, c), size
	}
	if s := substitute(c); s != "" {
		return append(dst, s...), size
	}
	// Leave out accents, and take ligatures and full-width forms apart.
	start := len(dst)
	for parts := norm.NFKD.PropertiesString(text).Decomposition(); len(parts) > 0; {
		part, n := utf8.DecodeRune(parts)
		if _, ok := cs.encodeRune(part); ok {
			dst = utf8.AppendRune(dst, part)
		} else {
			dst = append(dst, substitute(part)...)
		}
		parts = parts[n:]
	}
	if len(dst) > start {
		return dst, size
	}
	cluster, _, cells, _ := uniseg.FirstGraphemeClusterInString(text, -1)
	if cells > 0 {
		dst = append(dst, '?')
	}
	return dst, len(cluster)
}

var substitutes = func() map[rune]string {
	all := map[rune]string{}
	for ascii, originals := range map[string]string{
		"'": "‘’‚′´", `"`: "“”„″«»", "-": "‐‑‒–−─━┄┅┈┉╌╍", "--": "—―", "=": "═", "|": "│┃║┆┇┊┋╎╏¦",
		"*": "•·★☆●◆♦", "/": "⁄÷╱", `\`: "╲", "x": "×╳", "<": "‹◄◀", ">": "›►▶", "<-": "←", "->": "→",
		"^": "↑▲", "v": "↓▼", "<=": "≤", ">=": "≥", "!=": "≠", "+/-": "±", "!": "¡", "?": "¿",
		"(c)": "©", "(R)": "®", "EUR": "€", "GBP": "£", "JPY": "¥", "c": "¢", "deg": "°",
		"ss": "ß", "ae": "æ", "AE": "Æ", "oe": "œ", "OE": "Œ", "o": "ø", "O": "Ø", "l": "ł", "L": "Ł",
		"d": "ðđ", "D": "ÐĐ", "th": "þ", "Th": "Þ", "i": "ı", "u": "µ", "~": "〜",
	} {
		for _, c := range originals {
			all[c] = ascii
		}
	}
	return all
}()

// substitute returns the customary ASCII for a character, if there is any.
func substitute(c rune) string {
	switch s, ok := substitutes[c]; {
	case ok:
		return s
	case c >= 0x2500 && c < 0x2580: // corners and junctions
		return "+"
	case isDrawing(c):
		return "#"
	}
	return ""
}
