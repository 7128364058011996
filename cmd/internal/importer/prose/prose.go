// Package prose turns the text of area files, which was wrapped by hand for 80
// columns, into text that fits any window. It leaves maps, signs, tables and verse
// as they were laid out.
package prose

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	// A line that the next word would have carried this far was broken for its length.
	fullLine = 62
	// So was a line this long that stops in mid-sentence.
	raggedLine = 30
	// Text that is indented this far was put there on purpose.
	deepIndent = 8
)

// A View is a description.
type View struct {
	Text    Text
	LaidOut bool // it must not be wrapped
	Alt     Text // the prose beside a picture, for screen readers
}

// Line returns text as one line, as for a name.
func (c Codes) Line(text string) Text { return finish(squeeze(c.translate(text))) }

// View returns text with its paragraphs joined up, unless part of it is laid out.
func (c Codes) View(text string) View {
	lines := split(c.translate(text))
	pictured, arranged := 0, 0
	for _, l := range lines {
		if l.picture {
			pictured++
		} else if l.arranged {
			arranged++
		}
	}
	if pictured == 0 && arranged < 2 {
		return View{Text: finish(reflow(lines))}
	}
	kept := make([]string, len(lines))
	for i, l := range lines {
		kept[i] = l.marked
	}
	view := View{Text: finish(strings.Join(kept, "\n")), LaidOut: true}
	if pictured >= 3 {
		view.Alt = finish(alt(lines))
	}
	return view
}

// alt returns the words of a text, without the strokes of its picture.
func alt(lines []line) string {
	var words []string
	for _, l := range lines {
		for word := range strings.FieldsSeq(l.plain) {
			if l.picture || l.arranged {
				word = strings.Join(strings.FieldsFunc(word, isStroke), " ")
			}
			if strings.IndexFunc(word, isWordy) >= 0 && (len(word) > 1 || !l.picture) {
				words = append(words, word)
			}
		}
	}
	return strings.TrimSpace(strings.Join(words, " ") + " (There is a drawing.)")
}

type line struct {
	marked, plain string // plain has no indent
	indent        int
	picture       bool // drawn with symbols
	arranged      bool // in columns, or centred
}

// Typists leave up to three spaces after a sentence, and the odd extra one elsewhere.
var columnGap = regexp.MustCompile(`[^ .!?"':,)] {3,}[^ ]|[^ ] {5,}[^ ]`)

func split(text string) (lines []line) {
	carried := "" // the colours of blank lines
	for marked := range strings.SplitSeq(text, "\n") {
		marked = strings.TrimRight(expandTabs(marked), " ")
		bare := strings.TrimRight(plain(marked), " ")
		// A dot on the first line keeps Merc from trimming the next one's indent.
		if bare == "" || bare == "." && len(lines) == 0 && strings.Contains(strings.TrimSpace(text), "\n") {
			carried += strings.Join(tagPattern.FindAllString(marked, -1), "")
			if len(lines) > 0 {
				lines = append(lines, line{})
			}
			continue
		}
		l := line{marked: carried + marked, plain: strings.TrimLeft(bare, " ")}
		l.indent, carried = len(bare)-len(l.plain), ""
		l.picture = isPicture(l.plain)
		l.arranged = l.indent >= deepIndent || strings.Contains(l.plain, "   ") && columnGap.MatchString(l.plain)
		lines = append(lines, l)
	}
	for len(lines) > 0 && lines[len(lines)-1].plain == "" {
		lines = lines[:len(lines)-1]
	}
	if len(lines) == 1 {
		lines[0].picture = false
	}
	return lines
}

func expandTabs(marked string) string {
	if !strings.Contains(marked, "\t") {
		return marked
	}
	var b strings.Builder
	column := 0
	for i, part := range strings.Split(marked, "\t") {
		if i > 0 {
			b.WriteString(strings.Repeat(" ", 8-column%8))
			column = 0
		}
		b.WriteString(part)
		column += utf8.RuneCountInString(plain(part))
	}
	return b.String()
}

func isWordy(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// isStroke reports whether a character is more at home in a drawing than in a sentence.
func isStroke(r rune) bool {
	return !isWordy(r) && !unicode.IsMark(r) && !strings.ContainsRune(` .,!?'"’‘“”…`, r)
}

func isPicture(text string) bool {
	strokes, wordy := 0, 0
	for _, r := range text {
		if isStroke(r) {
			strokes++
		} else if isWordy(r) {
			wordy++
		}
	}
	framed := len(text) > 2 && strings.IndexByte("|*#", text[0]) >= 0 && strings.HasSuffix(text, " "+text[:1])
	return framed || strokes >= 3 && strokes >= wordy || strokes >= 1 && wordy == 0 && strings.ContainsAny(text, `|/\_`)
}

// reflow joins the lines of each paragraph. A short line that stands alone keeps
// its indent, as in verse.
func reflow(lines []line) string {
	var out []string
	for start := 0; start < len(lines); {
		end := start + 1
		for end < len(lines) && continues(lines[end-1], lines[end]) {
			end++
		}
		parts := make([]string, 0, end-start)
		for _, l := range lines[start:end] {
			parts = append(parts, l.marked)
		}
		joined, first := squeeze(strings.Join(parts, " ")), lines[start]
		if end == start+1 && start > 0 && first.indent > 3 && len(first.plain) < fullLine {
			joined = strings.Repeat(" ", first.indent) + joined
		}
		if joined != "" || out[len(out)-1] != "" {
			out = append(out, joined)
		}
		start = end
	}
	return strings.Join(out, "\n")
}

var listItem = regexp.MustCompile(`^([-*+o] |\(?\d{1,2}[.):] |[A-Za-z]\) )`)

// continues reports whether the break between two lines was only for their length.
func continues(l, next line) bool {
	if l.plain == "" || next.plain == "" {
		return false
	}
	word, _, _ := strings.Cut(next.plain, " ")
	first, _ := utf8.DecodeRuneInString(word)
	length := l.indent + utf8.RuneCountInString(l.plain)
	last, _ := utf8.DecodeLastRuneInString(strings.TrimRight(l.plain, `"')`))
	finished := strings.ContainsRune(".!?:", last)
	full := length+1+utf8.RuneCountInString(word) >= fullLine
	switch {
	case listItem.MatchString(next.plain) && (finished || !full || listItem.MatchString(l.plain)):
		return false
	case finished:
		return full && next.indent < 2 || full && next.indent == l.indent && unicode.IsLower(first)
	case unicode.IsLower(first):
		return length >= raggedLine || next.indent == 0 && len(next.plain) >= fullLine
	}
	return full && (next.indent < 2 || next.indent == l.indent)
}

// squeeze leaves single spaces between words, and none at the ends. Colours take no room.
func squeeze(marked string) string {
	var b strings.Builder
	inked := false
	for word := range strings.FieldsSeq(marked) {
		if plain(word) != "" {
			if inked {
				b.WriteByte(' ')
			}
			inked = true
		}
		b.WriteString(word)
	}
	return b.String()
}
