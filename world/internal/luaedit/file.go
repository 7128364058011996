// Package luaedit changes the tables and calls in a Lua file, and leaves the rest of its text as it is.
//
// It runs nothing, so it cannot know what an edit does. The caller loads the result to find out.
// Each edit is a [Splice] of the original text, and [File.Apply] makes any number at once.
//
// Values are as encoding/json has them. One of any other type stands for what only code can
// make, such as a function: it may stay where it is, but cannot be written.
package luaedit

import (
	"cmp"
	"slices"
	"strings"
)

// A File is the text of a script that has no syntax errors.
type File struct {
	// Calls are those of named functions, at any depth, in order.
	Calls []*Call

	text   string
	tokens []token
}

// A span is the tokens from first to last.
type span struct{ first, last int }

// Parse reads a script.
func Parse(text string) (*File, error) {
	tokens, err := lex(text)
	if err != nil {
		return nil, err
	}
	f := &File{text: text, tokens: tokens}
	line, counted := 1, 0
	for i, t := range tokens {
		if c := f.callAt(i); c != nil {
			line, counted = line+strings.Count(text[counted:t.start], "\n"), t.start
			c.Line = line
			f.Calls = append(f.Calls, c)
		}
	}
	return f, nil
}

// word returns a token's text, or "" if there is no such token.
func (f *File) word(i int) string {
	if i < 0 || i >= len(f.tokens) {
		return ""
	}
	return f.source(span{i, i})
}

func (f *File) source(s span) string { return f.text[f.tokens[s.first].start:f.tokens[s.last].end] }

func (f *File) isTable(s span) bool {
	return f.word(s.first) == "{" && f.tokens[s.first].closer == s.last
}

// items returns what is between the separators in the bracket that a token opens.
func (f *File) items(open int) (items []span) {
	first, end := open+1, f.tokens[open].closer
	for i := first; i <= end; i = f.tokens[i].closer + 1 {
		if word := f.word(i); word == "," || word == ";" || i == end {
			if first < i {
				items = append(items, span{first, i - 1})
			}
			first = i + 1
		}
	}
	return items
}

func (f *File) lineStart(offset int) int { return strings.LastIndexByte(f.text[:offset], '\n') + 1 }

// nextLine returns the start of the next line, if only spaces and comments come between an offset and that.
func (f *File) nextLine(offset int) (int, bool) {
	end := skipGap(f.text, offset, true)
	rest := strings.TrimPrefix(strings.TrimPrefix(f.text[end:], "\r"), "\n")
	return len(f.text) - len(rest), end == len(f.text) || startsLine(f.text[end:])
}

// Mentions returns the first line that has text as a whole string, or 0.
func (f *File) Mentions(text string) int {
	for i, t := range f.tokens {
		if word := f.word(i); isString(word) && unquote(word) == text {
			return 1 + strings.Count(f.text[:t.start], "\n")
		}
	}
	return 0
}

// IsBlank reports whether the file has nothing but comments.
func (f *File) IsBlank() bool { return len(f.tokens) == 0 }

// Insert adds a statement ahead of a call and the comments above it. If next is nil, or does not
// start a line, the statement goes at the end.
func (f *File) Insert(statement string, next *Call) Splice {
	var ahead []int
	if next != nil && next.Statement {
		ahead = append(ahead, next.statement.first)
	}
	for i, t := range f.tokens {
		if !t.nested && f.word(i) == "return" {
			ahead = append(ahead, i)
		}
	}
	for _, i := range ahead {
		if i == 0 {
			continue
		}
		if at, ok := f.nextLine(f.tokens[i-1].end); ok {
			return Splice{at, at, "\n" + statement + "\n", true}
		}
	}
	at := len(f.text)
	if len(ahead) > 0 && f.word(ahead[len(ahead)-1]) == "return" {
		at = f.tokens[ahead[len(ahead)-1]].start
	}
	return Splice{at, at, "\n" + statement + "\n", true}
}

// A Splice is one edit of a File.
type Splice struct {
	start, end int
	text       string
	lines      bool // it adds or removes whole lines, so the blank ones beside it are tidied
}

// Apply returns the file's text with some splices made. Those in the same place keep their order.
func (f *File) Apply(splices ...Splice) string {
	splices = slices.Clone(splices)
	slices.SortStableFunc(splices, func(a, b Splice) int { return cmp.Or(a.start-b.start, a.end-b.end) })
	var out strings.Builder
	done, seam := 0, false
	write := func(text string) {
		if seam && (out.Len() == 0 || strings.HasSuffix(out.String(), "\n\n")) {
			text = strings.TrimLeft(text, "\n")
		}
		out.WriteString(text)
		seam = seam && text == ""
	}
	for _, s := range splices {
		if s.start < done { // it is inside what has been removed
			continue
		}
		write(f.text[done:s.start])
		if s.lines && s.text != "" && out.Len() > 0 && !strings.HasSuffix(out.String(), "\n") {
			out.WriteString("\n")
		}
		seam = s.lines
		write(s.text)
		done, seam = s.end, s.lines
	}
	write(f.text[done:])
	if seam && strings.HasSuffix(out.String(), "\n\n") {
		return strings.TrimRight(out.String(), "\n") + "\n"
	}
	return out.String()
}
