package areas

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// decode returns a file as UTF-8 with LF line ends. A file that is neither UTF-8 nor
// UTF-16 is in the legacy encoding. If that is nil, decode guesses, and returns the
// first line on which it had to.
func decode(data []byte, legacy encoding.Encoding) (text string, guessed int, err error) {
	if order, wide := byteOrder(data); wide {
		data, err = unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(data)
	} else if legacy != nil && !utf8.Valid(data) {
		data, err = legacy.NewDecoder().Bytes(data)
	}
	if err != nil {
		return "", 0, err
	}
	text = withLF(string(bytes.TrimRight(data, "\x00\x1a"))) // padding, and the end of a file under DOS
	var b strings.Builder
	b.Grow(len(text))
	number := 0
	for line := range strings.Lines(text) {
		if number++; strings.Contains(line, "\x00") {
			return "", 0, fmt.Errorf("this is not text, as line %d holds a NUL byte", number)
		}
		if line = strings.TrimLeft(line, "\ufeff"); !utf8.ValidString(line) {
			line, guessed = fromLatin1(line), cmp.Or(guessed, number)
		}
		b.WriteString(line)
	}
	return b.String(), guessed, nil
}

// fromLatin1 reads what is not UTF-8 as Windows-1252, which includes Latin-1. Old
// worlds have been through many editors, so one line may hold both.
func fromLatin1(line string) string {
	var mixed, whole strings.Builder
	valid := 0 // less those that are not
	for rest := line; rest != ""; {
		r, size := utf8.DecodeRuneInString(rest)
		if r == utf8.RuneError && size == 1 {
			r, valid = charmap.Windows1252.DecodeByte(rest[0]), valid-1
		} else if size > 1 {
			valid++
		}
		mixed.WriteRune(r)
		rest = rest[size:]
	}
	if valid >= 0 {
		return mixed.String()
	}
	for _, b := range []byte(line) { // it formed the odd sequence by chance
		whole.WriteRune(charmap.Windows1252.DecodeByte(b))
	}
	return whole.String()
}

// withLF drops every CR, since Diku servers put them on either side of an LF,
// unless they are all that ends the lines.
func withLF(text string) string {
	if strings.Contains(strings.TrimRight(text, "\n"), "\n") {
		return strings.ReplaceAll(text, "\r", "")
	}
	return strings.ReplaceAll(text, "\r", "\n")
}

// byteOrder recognises UTF-16 by its mark, or by a first character in ASCII.
func byteOrder(data []byte) (order unicode.Endianness, wide bool) {
	switch {
	case len(data) < 2:
	case data[0] == 0xff && data[1] == 0xfe, data[0] != 0 && data[1] == 0:
		return unicode.LittleEndian, true
	case data[0] == 0xfe && data[1] == 0xff, data[0] == 0 && data[1] != 0:
		return unicode.BigEndian, true
	}
	return order, false
}
