// Package text reads what people have written by hand. It decodes a file however
// their editor saved it, and finds the word that a mistyped one was meant to be.
// Scripts, settings and imported areas all go through it.
package text

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	byteOrderMark = "\ufeff"
	ctrlZ         = "\x1a" // it ended a text file under DOS
)

// A Decoder turns a text file into UTF-8 with LF line ends. It recognises UTF-8,
// UTF-16 and UTF-32. The zero Decoder reads anything else as Windows-1252, but
// refuses a file that mixes that with UTF-8.
type Decoder struct {
	// Legacy, if set, is the encoding of a file that is not Unicode.
	Legacy encoding.Encoding
	// Lenient is for old files that have been through many editors. It accepts mixed
	// encodings, NUL padding at the end and a byte order mark on any line. It drops
	// each CR, unless those are all that ends the lines.
	Lenient bool
}

// Decode returns the text of a file. With an error, line is the line at fault.
// Otherwise it is 0, or if the encoding was guessed, the first that is not UTF-8.
func (d Decoder) Decode(data []byte) (text string, line int, err error) {
	if known := d.knownEncoding(data); known != nil {
		if data, err = known.NewDecoder().Bytes(data); err != nil {
			return "", 1, err
		}
	}
	text = d.tidy(string(data))
	if at := firstInvalid(text); at >= 0 {
		line = lineAt(text, at)
		valid, invalid := countSequences(text)
		switch {
		case d.Lenient:
			text = guessEachLine(text)
		// Windows-1252 forms the odd UTF-8 sequence by chance, but not most of the time.
		case 4*valid >= invalid || bytes.HasPrefix(data, []byte(byteOrderMark)):
			return "", line, errors.New("the file mixes UTF-8 with another encoding; retype that line and save as UTF-8")
		default:
			text = fromWindows1252(text)
		}
	}
	if at := strings.IndexByte(text, 0); at >= 0 {
		return "", lineAt(text, at), errors.New("this is not text, as it holds a NUL byte; save it as UTF-8")
	}
	return text, line, nil
}

// knownEncoding returns nil if data is UTF-8, or its encoding must be guessed. It
// knows UTF-16 without a byte order mark by a first character in ASCII.
func (d Decoder) knownEncoding(data []byte) encoding.Encoding {
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	wide := len(data) >= 2 && (len(data)%2 == 0 || d.Lenient)
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), wide && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\xfe\xff"), wide && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case starts(byteOrderMark), utf8.Valid(data):
		return nil
	}
	return d.Legacy
}

// tidy ends each line with LF, and removes what marks the start and end of a file.
func (d Decoder) tidy(text string) string {
	for strings.HasPrefix(text, byteOrderMark) {
		text = text[len(byteOrderMark):]
	}
	if !d.Lenient {
		text = strings.ReplaceAll(strings.TrimSuffix(text, ctrlZ), "\r\n", "\n")
		return strings.ReplaceAll(text, "\r", "\n")
	}
	text = strings.TrimRight(text, "\x00"+ctrlZ)
	if strings.Contains(strings.TrimRight(text, "\n"), "\n") {
		text = strings.ReplaceAll(text, "\r", "") // Diku servers put them on either side of an LF
	} else {
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	return strings.ReplaceAll(text, "\n"+byteOrderMark, "\n") // where files were joined
}

// guessEachLine reads what is not UTF-8 as Windows-1252. One line may hold both,
// unless it is mostly not UTF-8, when the rest is taken to look so by chance.
func guessEachLine(text string) string {
	var decoded strings.Builder
	for line := range strings.Lines(text) {
		if valid, invalid := countSequences(line); valid < invalid {
			decoded.WriteString(fromWindows1252(line))
			continue
		}
		for at := firstInvalid(line); at >= 0; at = firstInvalid(line) {
			decoded.WriteString(line[:at])
			decoded.WriteRune(charmap.Windows1252.DecodeByte(line[at]))
			line = line[at+1:]
		}
		decoded.WriteString(line)
	}
	return decoded.String()
}

func fromWindows1252(text string) string {
	decoded, _ := charmap.Windows1252.NewDecoder().String(text) // it takes any byte
	return decoded
}

// countSequences counts the UTF-8 characters beyond ASCII, and the bytes that are not UTF-8.
func countSequences(text string) (valid, invalid int) {
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if size > 1 {
			valid++
		} else if r == utf8.RuneError {
			invalid++
		}
		text = text[size:]
	}
	return valid, invalid
}

// firstInvalid returns the index of the first byte that is not UTF-8, or -1.
func firstInvalid(text string) int {
	for at, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[at:], string(utf8.RuneError)) {
			return at
		}
	}
	return -1
}

func lineAt(text string, at int) int { return 1 + strings.Count(text[:at], "\n") }
