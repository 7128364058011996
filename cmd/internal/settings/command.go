package settings

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/mudd/mudd/cmd/internal/datadir"
)

// A Command is a program and its arguments. It is a pflag.Value.
type Command []string

// Type returns the placeholder for the value in the help.
func (*Command) Type() string { return "COMMAND" }

func (c *Command) String() string { return strings.Join(*c, " ") }

// Set splits a line at the spaces that are outside quotation marks. It refuses what only
// a shell would understand, which would otherwise reach the program as an argument.
func (c *Command) Set(line string) error {
	var words []string
	var word strings.Builder
	var quote rune
	inWord := false
	for _, r := range line + " " {
		switch {
		case quote != 0 && r == quote:
			quote = 0
		case quote != 0:
			word.WriteRune(r)
		case r == '"' || r == '\'':
			quote, inWord = r, true
		case strings.ContainsRune("|&;<>$`*\\", r), r == '~' && !inWord:
			return fmt.Errorf(`no shell is used, so %c would mean nothing; quote it, or name one, as in sh -c 'gzip <"$0" >/mnt/last.gz' {file}`, r)
		case !unicode.IsSpace(r):
			word.WriteRune(r)
			inWord = true
		case inWord:
			words, inWord = append(words, word.String()), false
			word.Reset()
		}
	}
	if quote != 0 {
		return fmt.Errorf("a %c is not closed", quote)
	}
	*c = words
	return nil
}

// setFromFile takes a line or a list of words. A program's path is relative to the data folder.
func (c *Command) setFromFile(value any, data datadir.Dir) (err error) {
	if line, ok := value.(string); ok {
		if err := c.Set(line); err != nil {
			return err
		}
	} else if *c, ok = listOf[string](value); !ok {
		return errors.New(`give a list of quoted texts, such as ["rclone", "copy", "{file}", "remote:mudd"]`)
	}
	if len(*c) > 0 && strings.Contains((*c)[0], "/") {
		(*c)[0], err = filepath.Abs(data.Path((*c)[0]))
	}
	return err
}
