package emit

// How values are written in Lua. All of a world's text passes through quote,
// bracket or comment, and nothing that it holds can end one of those.

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mudd/mudd/cmd/internal/importer/prose"
)

const (
	margin = 100
	step   = "  "
	// One expression may have only so many operators, so longer text gets longer lines.
	maxPieces = 150
)

// A value writes itself, given the indent of its line and the column that it starts in.
type value interface {
	lua(indent string, column int) string
}

// code is Lua that is written as it is.
type code string

func (c code) lua(string, int) string { return string(c) }

func number(n int) code { return code(strconv.Itoa(n)) }

var escapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\t", `\t`)

func quote(s string) code { return code(`"` + escapes.Replace(prose.WithoutControls(s)) + `"`) }

// bracket returns a long string.
func bracket(s string) string {
	level := ""
	for strings.Contains(s+"]", "]"+level+"]") || strings.Contains(s, "["+level+"[") {
		level += "="
	}
	return "[" + level + "[\n" + s + "]" + level + "]"
}

// comment returns text as comment lines.
func comment(text string) string {
	var b strings.Builder
	for line := range strings.SplitSeq(strings.TrimRight(prose.WithoutControls(text), " \t\n"), "\n") {
		b.WriteString(strings.TrimRight("-- "+line, " \t") + "\n")
	}
	return b.String()
}

// fold breaks text after spaces and line ends, into pieces of about the widths given.
func fold(text string, first, others int) (pieces []string) {
	for width := first; text != ""; width = others {
		end := len(text)
		if newline := strings.IndexByte(text, '\n'); newline >= 0 {
			end = len(text) - len(strings.TrimLeft(text[newline:], "\n"))
		}
		width = max(width, 20)
		if end > width {
			if space := strings.LastIndexByte(text[:width], ' '); space > 0 {
				end = space + 1
			} else if space := strings.IndexByte(text[width:end], ' '); space >= 0 {
				end = width + space + 1
			}
		}
		pieces, text = append(pieces, text[:end]), text[end:]
	}
	return pieces
}

// words is text for players.
type words struct {
	prose.Text
	laidOut bool
}

func (w words) lua(indent string, column int) string {
	text, before, after := w.Plain(), "", ""
	if w.Colored() {
		text, before, after = w.Template(), "mud.fmt(", ")"
	}
	if w.laidOut {
		return before + bracket(text) + after
	}
	const joint = ".. "
	pieces := fold(text, margin-column-len(before)-len(`"",`), margin-len(indent+step+joint+`"",`))
	if len(pieces) > maxPieces {
		return before + bracket(text) + after
	}
	for i, piece := range pieces {
		pieces[i] = string(quote(piece))
	}
	return before + strings.Join(pieces, "\n"+indent+step+joint) + after
}

// labelled is an item of a tall table, with a comment that says what it stands for.
type labelled struct {
	value
	label string
}

// A table is written on one line if it fits. Otherwise each of its rows starts a line.
type table struct {
	rows [][]field
	tall bool // never on one line
}

type field struct {
	key   string // "" in a list
	value value
}

// set adds a field on a row of its own.
func (t *table) set(key string, v value) {
	t.rows = append(t.rows, nil)
	t.also(key, v)
}

// also adds a field to the last row. It passes over one that says nothing.
func (t *table) also(key string, v value) {
	switch v := v.(type) {
	case nil:
		return
	case words:
		if v.Plain() == "" {
			return
		}
	case *table:
		if v.empty() {
			return
		}
	}
	if len(t.rows) == 0 {
		t.rows = append(t.rows, nil)
	}
	t.rows[len(t.rows)-1] = append(t.rows[len(t.rows)-1], field{key, v})
}

func (t *table) empty() bool {
	return !slices.ContainsFunc(t.rows, func(row []field) bool { return len(row) > 0 })
}

// These return nil, which a table passes over, for what is the library's default.

func flag(on bool) value { return when(on, code("true")) }

func amount(n int) value { return when(n != 0, number(n)) }

func word(s string) value { return when(s != "", quote(s)) }

func when(condition bool, v value) value {
	if condition {
		return v
	}
	return nil
}

var (
	identifier = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`)
	reserved   = strings.Fields("and break do else elseif end false for function goto if in local nil not or repeat return then true until while")
)

func (f field) lua(indent string, column int) string {
	key := ""
	if identifier.MatchString(f.key) && !slices.Contains(reserved, f.key) {
		key = f.key + " = "
	} else if f.key != "" {
		key = "[" + string(quote(f.key)) + "] = "
	}
	return key + f.value.lua(indent, column+len(key))
}

// withLabel puts the field's label, if it has one, on the first line of its text.
func (f field) withLabel(text string) string {
	l, ok := f.value.(labelled)
	if !ok || l.label == "" {
		return text
	}
	first, rest, _ := strings.Cut(text, "\n")
	return strings.TrimSuffix(first+" "+comment(l.label)+rest, "\n")
}

func (t *table) lua(indent string, column int) string {
	inner := indent + step
	var lines, all []string
	for _, row := range t.rows {
		for i, f := range row {
			text := f.lua(inner, len(inner))
			all = append(all, text)
			if last := len(lines) - 1; i > 0 && len(lines[last])+len(text)+2 <= margin && !strings.Contains(text, "\n") {
				lines[last] += " " + text + ","
			} else {
				lines = append(lines, inner+f.withLabel(text+","))
			}
		}
	}
	if flat := "{ " + strings.Join(all, ", ") + " }"; !t.tall && column+len(flat) < margin && !strings.Contains(flat, "\n") {
		return flat
	}
	return "{\n" + strings.Join(lines, "\n") + "\n" + indent + "}"
}
