package areas

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// decode returns a file as UTF-8 with LF line ends. Old worlds have been through
// many editors, so each line that is not UTF-8 is read as Windows-1252, which
// includes Latin-1.
func decode(data []byte) (string, error) {
	if order, wide := byteOrder(data); wide {
		var err error
		if data, err = unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(data); err != nil {
			return "", err
		}
	}
	data = bytes.TrimRight(data, "\x00\x1a") // padding, and the end of a file under DOS
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("this is not text, as it holds a NUL byte; unpack it, or save it as UTF-8")
	}
	var text strings.Builder
	text.Grow(len(data))
	for line := range strings.Lines(withLF(string(data))) {
		if line = strings.TrimLeft(line, "\ufeff"); !utf8.ValidString(line) {
			line, _ = charmap.Windows1252.NewDecoder().String(line) // every byte has a meaning
		}
		text.WriteString(line)
	}
	return text.String(), nil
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
