package po

import (
	"fmt"
	"io"
	"slices"
	"strings"
)

// A Message is an entry of a template.
type Message struct {
	Key
	Plural     string
	Comments   []string // for the translator
	References []string // such as "lib/talk.lua:20"
}

const header = `Project-Id-Version: %s
PO-Revision-Date: YEAR-MO-DA HO:MI+ZONE
Last-Translator: 
Language-Team: 
Language: 
MIME-Version: 1.0
Content-Type: text/plain; charset=UTF-8
Content-Transfer-Encoding: 8bit
Plural-Forms: nplurals=2; plural=(n != 1);
`

// WriteTemplate writes a .pot file.
func WriteTemplate(out io.Writer, project string, messages []Message) error {
	var text strings.Builder
	text.WriteString("msgid \"\"\nmsgstr " + quote(fmt.Sprintf(header, strings.Join(strings.Fields(project), " "))))
	for _, m := range messages {
		text.WriteString("\n")
		for _, comment := range m.Comments {
			text.WriteString("#. " + comment + "\n")
		}
		for line := range slices.Chunk(m.References, 3) {
			text.WriteString("#: " + strings.Join(line, " ") + "\n")
		}
		if m.Context != "" {
			text.WriteString("msgctxt " + quote(m.Context))
		}
		text.WriteString("msgid " + quote(m.ID))
		if m.Plural == "" {
			text.WriteString("msgstr \"\"\n")
		} else {
			text.WriteString("msgid_plural " + quote(m.Plural) + "msgstr[0] \"\"\nmsgstr[1] \"\"\n")
		}
	}
	_, err := io.WriteString(out, text.String())
	return err
}

// quote returns text as C strings, one for each of its lines.
func quote(text string) string {
	var all strings.Builder
	if strings.Contains(strings.TrimSuffix(text, "\n"), "\n") {
		all.WriteString("\"\"\n")
	}
	for line := range strings.Lines(text) {
		all.WriteByte('"')
		for _, char := range []byte(line) {
			if at := strings.IndexByte("\n\t\\\"", char); at >= 0 {
				all.WriteString(`\` + `nt\"`[at:at+1])
			} else if char < ' ' {
				fmt.Fprintf(&all, `\%03o`, char)
			} else {
				all.WriteByte(char)
			}
		}
		all.WriteString("\"\n")
	}
	return all.String()
}
