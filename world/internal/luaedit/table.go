package luaedit

import (
	"slices"
	"strings"
)

// A table is a constructor, cut into pieces that join to give its text again.
type table struct {
	file    *File
	head    string // the rest of the line that it opens on, if no entry is there
	entries []*entry
	tail    string // what comes before it closes

	inline   bool // no line ends between its entries
	spread   bool // it is to have an entry on each line, even if it would fit on one
	trailing bool // its last entry has a separator
}

// An entry is lead + body + separator + note.
type entry struct {
	lead, body, separator string
	note                  string // the rest of its line, if it is the last there

	key   string // "" unless that is a name or a string
	keyed bool
	label string // the start of body, up to the value
	value span

	changed, added bool
	from, to       any
}

func (f *File) table(s span) *table {
	t := &table{file: f}
	// cut divides the gap after a token at the end of the line, if it has one.
	cut := func(after int) (sameLine, rest string) {
		gap := f.text[f.tokens[after].end:f.tokens[after+1].start]
		if end := skipGap(gap, 0, true); end < len(gap) {
			return gap[:end], gap[end:]
		}
		return "", gap
	}
	t.head, t.tail = cut(s.first)
	t.inline = !startsLine(t.tail)
	for _, item := range f.items(s.first) {
		e := f.entry(item)
		last := item.last
		if t.trailing = last+1 < s.last; t.trailing {
			last++
			e.separator = f.text[f.tokens[item.last].end:f.tokens[last].end]
		}
		e.lead = t.tail
		e.note, t.tail = cut(last)
		t.inline = t.inline && !startsLine(t.tail)
		t.entries = append(t.entries, e)
	}
	return t
}

func (f *File) entry(item span) *entry {
	e := &entry{body: f.source(item), value: item}
	first, keyEnd := f.word(item.first), f.tokens[item.first].closer
	if e.keyed = keyEnd+1 < item.last && f.word(keyEnd+1) == "="; !e.keyed {
		return e
	}
	e.value.first = keyEnd + 2
	e.label = f.text[f.tokens[item.first].start:f.tokens[e.value.first].start]
	if inside := f.word(item.first + 1); first != "[" {
		e.key = first
	} else if keyEnd == item.first+2 && isString(inside) {
		e.key = unquote(inside)
	}
	return e
}

// named returns the entries by name. Of two with one name it has the last, as Lua does.
func (t *table) named() map[string]*entry {
	named := map[string]*entry{}
	for _, e := range t.entries {
		if e.key != "" {
			named[e.key] = e
		}
	}
	return named
}

// leadOf returns the gap before an entry, or before the end.
func (t *table) leadOf(i int) *string {
	if i == len(t.entries) {
		return &t.tail
	}
	return &t.entries[i].lead
}

// remove takes out an entry. A comment goes too only if it ends a line that the entry had to itself.
func (t *table) remove(i int) {
	e, next := t.entries[i], t.leadOf(i+1)
	comments := strings.TrimRight(e.lead, " \t")
	switch starts, ends := startsLine(e.lead), startsLine(*next); {
	case starts && ends:
		*next = strings.TrimSuffix(strings.TrimSuffix(comments, "\n"), "\r") + *next
	case ends && i == 0:
		t.head += comments + e.note
	case ends:
		t.entries[i-1].note += comments + e.note
	case starts || i+1 < len(t.entries) || strings.TrimSpace(comments) != "":
		*next = e.lead + strings.TrimLeft(*next, " ")
	}
	t.entries = slices.Delete(t.entries, i, i+1)
}

func (t *table) insert(i int, label, key string, value any) {
	e := &entry{lead: " ", key: key, keyed: label != "", label: label, changed: true, added: true, to: value}
	t.entries = slices.Insert(t.entries, i, e)
}

// breakBefore has an entry, or the end, start a line.
func (t *table) breakBefore(i int, indent string) {
	if lead := t.leadOf(i); !startsLine(*lead) {
		*lead = "\n" + indent + strings.TrimLeft(*lead, " \t")
	}
}

// indent returns the indentation of the table's entries.
func (t *table) indent(outer string) string {
	for _, e := range t.entries {
		if last := e.lead[strings.LastIndexByte(e.lead, '\n')+1:]; startsLine(e.lead) && strings.Trim(last, " \t") == "" {
			return last
		}
	}
	return outer + step
}

// unfold puts each entry of an inline table on a line of its own.
func (t *table) unfold(outer string) {
	for i := range t.entries {
		t.breakBefore(i, outer+step)
	}
	t.breakBefore(len(t.entries), outer)
	t.inline, t.trailing = false, true
}

// print returns the table's text, with the values that have changed. One that no longer fits
// beside its neighbours gets a line of its own.
func (t *table) print(at spot) (string, error) {
	if len(t.entries) == 0 && strings.TrimSpace(t.head+t.tail) == "" {
		return "{}", nil
	}
	if t.inline && t.spread {
		t.unfold(at.indent)
	}
	t.punctuate()
	indent := at.indent
	if !t.inline {
		indent = t.indent(at.indent)
	}
	text := page{column: at.column}
	text.write("{" + t.head)
	for i, e := range t.entries {
		body := e.body
		if e.added && !t.inline {
			t.isolate(i, indent)
		}
		for e.changed {
			here := spot{indent, text.columnAfter(e.lead), t.restOfLine(i, at)}
			var err error
			if body, err = t.file.rewrite(e, here); err != nil {
				return "", err
			}
			if !e.outgrows(body, here) || !t.inline && !t.isolate(i, indent) {
				break
			}
			if t.inline {
				t.spread = true
				return t.print(at)
			}
		}
		text.write(e.lead + body + e.separator + e.note)
	}
	return text.String() + t.tail + "}", nil
}

func (t *table) punctuate() {
	for i, e := range t.entries {
		switch wanted := i+1 < len(t.entries) || t.trailing; {
		case wanted && e.separator == "":
			e.separator = ","
		case !wanted && len(e.separator) == 1:
			e.separator = ""
		}
	}
}

// isolate gives an entry a line of its own, and reports whether it shared one.
func (t *table) isolate(i int, indent string) bool {
	last := i+1 == len(t.entries)
	shared := !startsLine(t.entries[i].lead) || !last && !startsLine(t.entries[i+1].lead)
	t.breakBefore(i, indent)
	if !last {
		t.breakBefore(i+1, indent)
	}
	return shared
}

// restOfLine returns how many columns of code follow an entry's value.
func (t *table) restOfLine(i int, at spot) int {
	columns := len(t.entries[i].separator)
	for _, e := range t.entries[i+1:] {
		if startsLine(e.lead) || columns > width {
			return columns
		}
		columns += len(e.lead) + lineBreak(e.body, 0) + len(e.separator)
	}
	if !startsLine(t.tail) {
		columns += len(t.tail+"}") + at.after
	}
	return columns
}

// outgrows reports whether a new body needs more room than the old one had.
func (e *entry) outgrows(body string, at spot) bool {
	if strings.Contains(e.body, "\n") {
		return false
	}
	return strings.Contains(body, "\n") || !at.fits(body) && len(body) > len(e.body)
}

// A page is text that knows its last column.
type page struct {
	strings.Builder
	column int
}

func (p *page) columnAfter(text string) int {
	if i := strings.LastIndexByte(text, '\n'); i >= 0 {
		return len(text) - i - 1
	}
	return p.column + len(text)
}

func (p *page) write(text string) {
	p.column = p.columnAfter(text)
	p.WriteString(text)
}
