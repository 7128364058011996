package source

import (
	"bytes"
	"fmt"
	"path"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// decode returns a text file as UTF-8 with LF line ends, however it was saved.
func decode(name string, data []byte) (string, error) {
	if strings.EqualFold(path.Ext(name), ".ans") {
		return string(data), nil // art is bytes, in its own code page
	}
	if from := detect(data); from != nil {
		var err error
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return "", fmt.Errorf("%s: %w", name, err)
		}
	} else if !utf8.Valid(data) {
		return "", fmt.Errorf("%s:%d: the file mixes UTF-8 with another encoding; retype that line and save as UTF-8",
			name, lineAt(data, firstInvalid(data)))
	}
	if at := bytes.IndexByte(data, 0); at >= 0 {
		return "", fmt.Errorf("%s:%d: this is not text, as it holds a NUL byte; save it as UTF-8", name, lineAt(data, at))
	}
	// Ctrl-Z ended a text file under DOS.
	text := strings.TrimSuffix(strings.TrimLeft(string(data), "\ufeff"), "\x1a")
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n"), nil
}

// detect returns the encoding of data, or nil if it is, or tries to be, UTF-8.
func detect(data []byte) encoding.Encoding {
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	wide := len(data) >= 2 && len(data)%2 == 0
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), wide && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\xfe\xff"), wide && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case utf8.Valid(data):
		return nil
	}
	// Windows-1252 forms the odd UTF-8 sequence by chance, but not most of the time.
	valid, invalid := 0, 0
	for _, r := range string(data) {
		if r == utf8.RuneError {
			invalid++
		} else if r >= utf8.RuneSelf {
			valid++
		}
	}
	if starts("\ufeff") || 4*valid >= invalid {
		return nil
	}
	return charmap.Windows1252
}

func firstInvalid(data []byte) int {
	for at, r := range string(data) {
		if _, size := utf8.DecodeRune(data[at:]); r == utf8.RuneError && size == 1 {
			return at
		}
	}
	return 0
}

func lineAt(data []byte, at int) int { return 1 + bytes.Count(data[:at], []byte("\n")) }
