// Package po reads and writes gettext's .po files. It takes text that is already UTF-8
// with LF line ends. A mistake costs only its own entry, and is reported with its line.
package po

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A Key tells one message from the others.
type Key struct{ Context, ID string }

// An Entry is a message and its translations: one, or one for each plural form.
type Entry struct {
	Key
	Plural string
	Texts  []string
	Line   int // of its msgid
}

// A Problem is a mistake at a line.
type Problem struct {
	Line    int
	Message string
}

// A File is the entries that are in use: those that are sound, translated, and neither fuzzy nor obsolete.
type File struct {
	Entries  []Entry
	Rule     PluralRule
	Problems []Problem
}

// A draft is an entry as it is read.
type draft struct {
	Entry
	last          string  // its latest keyword
	open          *string // what a line of only strings adds to
	fuzzy, broken bool
}

func (d *draft) hasText() bool { return strings.HasPrefix(d.last, "msgstr") }

type reader struct {
	File
	draft *draft
	seen  map[Key]int
}

// maxTextBytes bounds one string of an entry, and so the work of joining its parts.
const maxTextBytes = 1 << 16

var keywordLine = regexp.MustCompile(`^(msgctxt|msgid_plural|msgid|msgstr)\b\s*(?:\[\s*(\d{1,2})\s*\])?\s*(.*)$`)

// Parse reads a file.
func Parse(text string) File {
	r := &reader{File: File{Rule: englishRule}, draft: &draft{}, seen: map[Key]int{}}
	number := 0
	for line := range strings.Lines(text) {
		number++
		if err := r.line(strings.TrimSpace(line), number); err != nil && !r.draft.broken {
			r.draft.broken = true
			r.complain(number, "%v", err)
		}
	}
	r.finish()
	r.Entries = slices.DeleteFunc(r.Entries, r.hasWrongCount)
	return r.File
}

func (r *reader) complain(line int, format string, args ...any) {
	r.Problems = append(r.Problems, Problem{line, fmt.Sprintf(format, args...)})
}

func (r *reader) line(line string, number int) error {
	if strings.HasPrefix(line, "#") {
		r.comment(line)
		return nil
	}
	if line == "" {
		return nil
	}
	if match := keywordLine.FindStringSubmatch(line); match != nil {
		if err := r.keyword(match[1], match[2], number); err != nil {
			return err
		}
		line = match[3]
	} else if line[0] != '"' || r.draft.open == nil {
		return errors.New(`expected msgid, msgstr, a "string" after one of those, or a # comment`)
	}
	if len(*r.draft.open)+len(line) > maxTextBytes {
		return fmt.Errorf("this text is longer than %d bytes", maxTextBytes)
	}
	text, err := unquote(line)
	*r.draft.open += text
	return err
}

func (r *reader) comment(line string) {
	if r.draft.hasText() {
		r.finish()
	}
	if flags, ok := strings.CutPrefix(line, "#,"); ok {
		r.draft.fuzzy = r.draft.fuzzy || slices.Contains(strings.Fields(strings.ReplaceAll(flags, ",", " ")), "fuzzy")
	} else if strings.HasPrefix(line, "#~") { // the flags were those of an obsolete entry
		r.draft.fuzzy = false
	}
}

// keyword starts the part of an entry that a keyword names.
func (r *reader) keyword(word, index string, line int) error {
	if word == "msgctxt" && r.draft.last != "" || word == "msgid" && r.draft.last != "msgctxt" && r.draft.last != "" {
		r.finish()
	}
	d := r.draft
	if d.last == "" && word != "msgstr" { // a stray line before it was no part of this entry
		d.broken, d.Line = false, line
	}
	previous := d.last
	d.last, d.open = word, new(string)
	switch {
	case word == "msgctxt":
		d.open = &d.Context
	case word == "msgid":
		d.open, d.Line = &d.ID, line
	case word == "msgid_plural" && previous == "msgid":
		d.open = &d.Plural
	case word == "msgid_plural" || previous == "" || previous == "msgctxt":
		return fmt.Errorf("this %s does not follow a msgid", word)
	case d.Plural == "" && (index != "" || len(d.Texts) > 0):
		return errors.New("an entry with no msgid_plural has one msgstr, with no number")
	case d.Plural != "" && index != strconv.Itoa(len(d.Texts)):
		return fmt.Errorf("expected msgstr[%d]", len(d.Texts))
	default:
		d.Texts = append(d.Texts, "")
		d.open = &d.Texts[len(d.Texts)-1]
	}
	return nil
}

// finish files the entry that has been read, and starts another.
func (r *reader) finish() {
	d := r.draft
	r.draft = &draft{}
	first, repeated := r.seen[d.Key]
	switch {
	case d.broken || d.last == "":
	case !d.hasText():
		r.complain(d.Line, "this entry has no msgstr")
	case d.Key == Key{}:
		r.header(d)
	case d.fuzzy || strings.Join(d.Texts, "") == "":
	case slices.Contains(d.Texts, ""):
		r.complain(d.Line, "some of this entry's plural forms are empty")
	case repeated:
		r.complain(d.Line, "this msgid is already translated at line %d", first)
	default:
		r.seen[d.Key], r.Entries = d.Line, append(r.Entries, d.Entry)
	}
}

func (r *reader) header(d *draft) {
	for field := range strings.Lines(d.Texts[0]) {
		name, value, _ := strings.Cut(field, ":")
		// A template that nobody has filled in has this placeholder.
		if !strings.EqualFold(strings.TrimSpace(name), "Plural-Forms") || strings.Contains(value, "INTEGER") {
			continue
		}
		rule, err := parsePluralRule(value)
		if err != nil {
			r.complain(d.Line, "Plural-Forms: %v", err)
			continue
		}
		r.Rule = rule
	}
}

func (r *reader) hasWrongCount(e Entry) bool {
	wrong := e.Plural != "" && len(e.Texts) != r.Rule.Forms
	if wrong {
		r.complain(e.Line, "this entry has %d plural forms, but by the header's Plural-Forms there are %d", len(e.Texts), r.Rule.Forms)
	}
	return wrong
}

var (
	quoted = regexp.MustCompile(`^"((?:[^"\\]|\\.)*)"\s*`)
	escape = regexp.MustCompile(`\\([0-7]{1,3}|x[0-9a-fA-F]{1,2}|.)`)
)

// unquote joins the C strings on a line.
func unquote(line string) (text string, err error) {
	for first := true; first || line != "" && line[0] != '#'; first = false {
		match := quoted.FindStringSubmatch(line)
		if match == nil {
			return "", errors.New(`expected text between two straight quotes; inside them, write a quote as \"`)
		}
		line = line[len(match[0]):]
		text += escape.ReplaceAllStringFunc(match[1], func(sequence string) string {
			char, known := unescape(sequence[1:])
			if !known {
				err = fmt.Errorf(`%s is no escape; write a backslash as \\`, sequence)
			}
			return string([]byte{char})
		})
	}
	if err == nil && (strings.ContainsRune(text, utf8.RuneError) || strings.Contains(text, "\x00")) {
		err = errors.New("this line is not in the encoding of the rest; retype it and save the file as UTF-8")
	}
	return text, err
}

func unescape(code string) (char byte, known bool) {
	if at := strings.Index(`abfnrtv\"`, code); at >= 0 {
		return "\a\b\f\n\r\t\v\\\""[at], true
	}
	base := 8
	if hex, ok := strings.CutPrefix(code, "x"); ok {
		code, base = hex, 16
	}
	number, err := strconv.ParseUint(code, base, 8)
	return byte(number), err == nil
}
