package settings

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/encoding/charmap"

	"github.com/mudd/mudd/world/text"
)

// readTOML reads a file however an editor saved it. A missing one is empty.
func readTOML(path string) (values map[string]any, err error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	decoded, line, err := text.Decoder{Legacy: charmap.Windows1252}.Decode(data)
	if err == nil {
		decoded = strings.ReplaceAll(decoded, "\x1a", "") // lines may have been added after DOS's end of file
		decoded, line, err = plainSyntax(decoded)
	}
	if err != nil {
		return nil, fmt.Errorf("%s:%d: %w", path, line, err)
	}
	var syntax *toml.DecodeError
	if err := toml.Unmarshal([]byte(decoded), &values); errors.As(err, &syntax) {
		line, _ := syntax.Position()
		return nil, fmt.Errorf(`%s:%d: %s; a line is name = 123 or name = "text"`, path, line, strings.TrimPrefix(err.Error(), "toml: "))
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return values, nil
}

// quotedOrOdd matches a string or a comment, or else one character that TOML allows only there.
var quotedOrOdd = regexp.MustCompile(`(?s:"""(?:\\.|[^\\])*?"{3,5}|'''.*?'{3,5})|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#.*|[^\t\n -~]`)

// plainSyntax undoes what web pages and word processors do to the text between strings.
// Any kind of space becomes a plain one, and what has no width is dropped. Any other odd
// character is named in an error, with its line.
func plainSyntax(file string) (_ string, line int, err error) {
	var plain strings.Builder
	done := 0
	for _, span := range quotedOrOdd.FindAllStringIndex(file, -1) {
		r, _ := utf8.DecodeRuneInString(file[span[0]:])
		if strings.ContainsRune(`"'#`, r) {
			continue
		}
		if !isBlank(r) {
			return "", 1 + strings.Count(file[:span[0]], "\n"), oddCharacter(r)
		}
		plain.WriteString(file[done:span[0]])
		if unicode.IsSpace(r) {
			plain.WriteByte(' ')
		}
		done = span[1]
	}
	return plain.String() + file[done:], 0, nil
}

// isBlank reports whether a character cannot be seen.
func isBlank(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }

func oddCharacter(r rune) error {
	switch {
	case unicode.Is(unicode.Quotation_Mark, r):
		return fmt.Errorf(`%#U is not a plain quotation mark; type " in its place`, r)
	case unicode.Is(unicode.Dash, r):
		return fmt.Errorf("%#U is not a plain hyphen; type - in its place", r)
	}
	return fmt.Errorf("%#U can stand only between two plain quotation marks, or in a comment", r)
}
