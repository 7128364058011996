package packet

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// A Charset is a code page, by its name in a CHRS line.
type Charset string

const utf8Charset Charset = "UTF-8"

var codePages = map[Charset]*charmap.Charmap{
	"CP437": charmap.CodePage437, "CP850": charmap.CodePage850, "CP852": charmap.CodePage852, "CP855": charmap.CodePage855,
	"CP858": charmap.CodePage858, "CP860": charmap.CodePage860, "CP862": charmap.CodePage862, "CP863": charmap.CodePage863,
	"CP865": charmap.CodePage865, "CP866": charmap.CodePage866, "CP10000": charmap.Macintosh,
	"CP1250": charmap.Windows1250, "CP1251": charmap.Windows1251, "CP1252": charmap.Windows1252,
	"LATIN-1": charmap.ISO8859_1, "LATIN-2": charmap.ISO8859_2, "LATIN-5": charmap.ISO8859_9, "LATIN-9": charmap.ISO8859_15,
	"KOI8-R": charmap.KOI8R, "KOI8-U": charmap.KOI8U,
}

var otherNames = map[Charset]Charset{"UTF8": utf8Charset, "+7_FIDO": "CP866", "+7": "CP866", "MAC": "CP10000",
	"ISO-8859-1": "LATIN-1", "ISO-8859-2": "LATIN-2", "ISO-8859-9": "LATIN-5", "ISO-8859-15": "LATIN-9"}

// Charsets returns the names that ParseCharset gives.
func Charsets() []Charset { return append(slices.Sorted(maps.Keys(codePages)), utf8Charset) }

// ParseCharset returns the code page of a name, in any case.
func ParseCharset(name string) (Charset, bool) {
	c := Charset(strings.ToUpper(name))
	if usual, ok := otherNames[c]; ok {
		c = usual
	}
	return c, c == utf8Charset || codePages[c] != nil
}

// label returns what follows CHRS.
func (c Charset) label() string {
	if c == utf8Charset {
		return "UTF-8 4"
	}
	return string(c) + " 2"
}

func (c Charset) decode(raw string) string {
	if c == utf8Charset {
		return strings.ToValidUTF8(raw, "\ufffd")
	}
	text, _ := codePages[c].NewDecoder().String(raw) // a byte with no meaning becomes U+FFFD
	return text
}

// holds reports whether the code page has every character of text.
func (c Charset) holds(text string) bool {
	return c == utf8Charset || !strings.ContainsFunc(text, func(r rune) bool {
		_, ok := codePages[c].EncodeRune(r)
		return !ok
	})
}

// encode returns text, which the code page holds, cut between characters to at most some bytes.
func (c Charset) encode(text string, most int) string {
	if c == utf8Charset {
		return strings.ToValidUTF8(text[:min(len(text), most)], "")
	}
	raw, _ := codePages[c].NewEncoder().String(text)
	return raw[:min(len(raw), most)]
}

// escapeCode matches a terminal's codes, so that no litter is left when their ESC goes.
var escapeCode = regexp.MustCompile(`\x1b(\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b\n]*(\x07|\x1b\\))`)

// cleanText leaves only what shows, and line breaks.
func cleanText(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\n':
			return r
		case r == '\t', r == '\u2028', r == '\u2029':
			return ' '
		case unicode.IsControl(r), unicode.Is(unicode.Bidi_Control, r):
			return -1
		}
		return r
	}, escapeCode.ReplaceAllString(text, ""))
}

// cleanLine is cleanText for a name or a subject, which has single spaces and at most some characters.
func cleanLine(text string, most int) string {
	text = strings.Join(strings.Fields(cleanText(text)), " ")
	if utf8.RuneCountInString(text) > most {
		return string([]rune(text)[:most])
	}
	return text
}

// cleanID returns a MSGID as printable ASCII, so that it is the same in every code page.
func cleanID(id string) string {
	const most = 200
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' {
			return '?'
		}
		return r
	}, id[:min(len(id), most)]))
}
