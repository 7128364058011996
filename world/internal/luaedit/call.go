package luaedit

import (
	"cmp"
	"errors"
	"slices"
	"strings"
)

// A Call is a call of a named function. One in several steps, as in room "id" { … }, has the
// arguments of them all.
type Call struct {
	Name string // such as "mud.room"
	Line int
	// Statement says that it runs once, at the top of the file, alone or as the value of one local.
	Statement bool

	file      *File
	whole     span
	statement span
	args      []span
	local     string
}

// closingKeywords can be the last word of a statement.
var closingKeywords = setOf("end true false nil break")

// callAt returns the call that starts at a token, or nil.
func (f *File) callAt(first int) *Call {
	if before := f.word(first - 1); !isName(f.word(first)) || before == "." || before == ":" || before == "function" {
		return nil
	}
	name, last := f.word(first), first
	for f.word(last+1) == "." {
		name, last = name+"."+f.word(last+2), last+2
	}
	var args []span
	called := false
	for next := f.word(last + 1); next == "(" || next == "{" || isString(next); next = f.word(last + 1) {
		open := last + 1
		last, called = f.tokens[open].closer, true
		if next == "(" {
			args = append(args, f.items(open)...)
		} else {
			args = append(args, span{open, last})
		}
	}
	if !called {
		return nil
	}
	c := &Call{Name: name, file: f, whole: span{first, last}, statement: span{first, last}, args: args}
	if f.word(first-3) == "local" && f.word(first-1) == "=" {
		c.local, c.statement.first = f.word(first-2), first-3
	}
	before, after := f.word(c.statement.first-1), f.word(last+1)
	if after == ";" {
		c.statement.last++
	}
	starts := before == "" || closingKeywords[before] || isString(before) || isName(before) || isDigit(before[0]) ||
		slices.Contains([]string{";", ")", "]", "}", "..."}, before)
	ends := after == "" || after == ";" || isName(after) || keywords[after] && after != "and" && after != "or"
	c.Statement = starts && ends && !f.tokens[first].nested
	return c
}

// Spans reports whether any of the call is on a line.
func (c *Call) Spans(line int) bool {
	return c.Line <= line && line <= c.Line+strings.Count(c.file.source(c.whole), "\n")
}

// Text returns an argument that is a string written out, or "". They count from 0.
func (c *Call) Text(arg int) string {
	if arg < len(c.args) && c.args[arg].first == c.args[arg].last && isString(c.file.word(c.args[arg].first)) {
		return unquote(c.file.word(c.args[arg].first))
	}
	return ""
}

// FirstTable returns the first argument that is a table written out, or -1.
func (c *Call) FirstTable() int { return slices.IndexFunc(c.args, c.file.isTable) }

// CanUpdate reports whether an argument is a table written out, or could be added as the last.
func (c *Call) CanUpdate(arg int) bool {
	return arg > 0 && arg == len(c.args) || arg >= 0 && arg < len(c.args) && c.file.isTable(c.args[arg])
}

// Keys returns the names in an argument's table, or in the table at a path inside it. It returns
// false unless that table is written out. An entry that has no plain name is "".
func (c *Call) Keys(arg int, path ...string) (keys []string, ok bool) {
	if arg >= len(c.args) {
		return nil, false
	}
	value := c.args[arg]
	for _, name := range path {
		if !c.file.isTable(value) {
			return nil, false
		}
		e := c.file.table(value).named()[name]
		if e == nil {
			return nil, false
		}
		value = e.value
	}
	if !c.file.isTable(value) {
		return nil, false
	}
	for _, e := range c.file.table(value).entries {
		keys = append(keys, e.key)
	}
	return keys, true
}

// Update changes an argument's table by what differs between from and to, which need hold no
// more than that. The rest of the table stays as it is written.
func (c *Call) Update(arg int, from, to map[string]any) (Splice, error) {
	f := c.file
	if !c.CanUpdate(arg) {
		return Splice{}, errors.New("its fields are not written out as a table")
	}
	if arg == len(c.args) {
		return c.addTable(to)
	}
	value := c.args[arg]
	start, end := f.tokens[value.first].start, f.tokens[value.last].end
	t := f.table(value)
	t.spread = len(t.entries) == 0
	t.changeNamed(from, to)
	text, err := t.print(f.spotOf(start, end))
	return Splice{start: start, end: end, text: text}, err
}

func (c *Call) addTable(fields map[string]any) (Splice, error) {
	f, last := c.file, c.args[len(c.args)-1]
	start, end := f.tokens[last.first].start, f.tokens[last.last].end
	at := f.spotOf(end, end)
	at.column += len("(, )")
	text, err := render(fields, at)
	text = f.source(last) + ", " + text
	if last.last == c.whole.last { // it had no parentheses
		text = "(" + text + ")"
		start = len(strings.TrimRight(f.text[:start], " "))
	}
	return Splice{start: start, end: end, text: text}, err
}

func (f *File) spotOf(start, end int) spot {
	line := f.text[f.lineStart(start):start]
	return spot{line[:len(line)-len(strings.TrimLeft(line, " \t"))], len(line), lineBreak(f.text, end) - end}
}

// Remove takes out a statement, with any comment that ends its last line. It returns false if the
// call is not a statement, or the file uses its local.
func (c *Call) Remove() (Splice, bool) {
	f := c.file
	if !c.Statement {
		return Splice{}, false
	}
	for i := c.statement.last + 1; c.local != "" && i < len(f.tokens); i++ {
		if f.word(i) == c.local && f.word(i-1) != "." && f.word(i-1) != ":" && f.word(i+1) != "=" {
			return Splice{}, false
		}
	}
	start, end := f.tokens[c.statement.first].start, f.tokens[c.statement.last].end
	if f.word(c.statement.last+1) == "(" { // which would otherwise call what comes before
		end = f.tokens[c.whole.last].end
	}
	if next, ok := f.nextLine(end); ok && strings.TrimSpace(f.text[f.lineStart(start):start]) == "" {
		return Splice{f.lineStart(start), next, "", true}, true
	}
	return Splice{start: start, end: end}, true
}

// Spawn returns the statement on a line that is a mud.spawn, or nil. Any id that it writes out must be the one given.
func (f *File) Spawn(line int, kind, room string) *Call {
	for _, c := range f.Calls {
		if c.Name == "mud.spawn" && c.Statement && c.Spans(line) && cmp.Or(c.Text(0), kind) == kind && cmp.Or(c.Text(1), room) == room {
			return c
		}
	}
	return nil
}

// HasCalls reports whether the call's arguments have other calls in them.
func (c *Call) HasCalls() bool {
	calls := c.file.Calls
	next := slices.Index(calls, c) + 1
	return next < len(calls) && calls[next].whole.first < c.whole.last
}
