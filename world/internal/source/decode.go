package source

import (
	"path"
	"regexp"
	"strings"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/mudd/mudd/world/text"
)

// decode returns a game's file as UTF-8 with LF line ends, however it was saved.
func decode(name string, data []byte) (string, error) {
	if strings.EqualFold(path.Ext(name), ".ans") {
		return string(data), nil // art is bytes, in its own code page
	}
	if IsCatalog(name) {
		return DecodeCatalog(data), nil
	}
	decoded, line, err := text.Decoder{}.Decode(data)
	if err != nil {
		return "", &DecodeError{name, line, err}
	}
	return decoded, nil
}

var charsetHeader = regexp.MustCompile(`(?im)^([^#\n]*"Content-Type:[^"\n]*charset=)([\w.:-]+)`)

// DecodeCatalog returns a .po file as UTF-8, with a header that says so. Unless it is Unicode, it is
// read in the charset of its header. What cannot be read becomes U+FFFD, which spoils only its own entry.
func DecodeCatalog(data []byte) string {
	var decoder text.Decoder
	if declared := charsetHeader.FindSubmatch(data); declared != nil {
		decoder.Legacy, _ = htmlindex.Get(string(declared[2])) // with none, it guesses
	}
	decoded, _, err := decoder.Decode(data)
	if err != nil {
		decoded = strings.ToValidUTF8(strings.TrimPrefix(string(data), "\ufeff"), "\ufffd")
		decoded = strings.NewReplacer("\r\n", "\n", "\x00", "\ufffd").Replace(decoded)
	}
	return charsetHeader.ReplaceAllString(decoded, "${1}UTF-8")
}
