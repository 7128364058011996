package markup

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// IndentCode has the rows that its line wraps onto indented. See netcore.Text.
const IndentCode = "\x1b[1001m"

// longestGap is how many blanks in a row Squeeze leaves alone.
const longestGap = 2

// Indent returns a player's text squeezed, with IndentCode before each line.
func Indent(text string) string {
	return IndentCode + strings.ReplaceAll(Squeeze(text), "\n", "\n"+IndentCode)
}

// IndentLinesWith puts IndentCode before each line that has the name in it.
func IndentLinesWith(text, name string) string {
	var marked strings.Builder
	for line := range strings.Lines(text) {
		if strings.Contains(line, name) {
			marked.WriteString(IndentCode)
		}
		marked.WriteString(line)
	}
	return marked.String()
}

// Squeeze turns each long run of blanks into one space, and drops the controls
// of text direction. With either, a player could place words at the edge of a
// screen whose width the server does not know. Spaces at the very start stay.
func Squeeze(text string) string {
	if !mayNeedSqueezing(text) {
		return text
	}
	rest := strings.TrimLeft(text, " ")
	out := append(make([]byte, 0, len(text)), text[:len(text)-len(rest)]...)
	blanks, gapStart := 0, 0
	for rest != "" {
		c, size := utf8.DecodeRuneInString(rest)
		switch {
		case unicode.Is(unicode.Bidi_Control, c):
		case isBlank(c) && blanks >= longestGap:
			out = append(out[:gapStart], ' ')
		case isBlank(c):
			if blanks == 0 {
				gapStart = len(out)
			}
			out, blanks = append(out, rest[:size]...), blanks+1
		case isInvisible(c):
			out = append(out, rest[:size]...)
		default:
			out, blanks = append(out, rest[:size]...), 0
		}
		rest = rest[size:]
	}
	return string(out)
}

// isBlank reports whether a character takes room and shows nothing. The list has
// the Hangul fillers, the empty Braille cell and the null notehead.
func isBlank(c rune) bool {
	return unicode.Is(unicode.Z, c) || c > unicode.MaxLatin1 && strings.ContainsRune("\u115f\u1160\u3164\uffa0\u2800\U0001d159", c)
}

// mayNeedSqueezing spares most text a copy.
func mayNeedSqueezing(text string) bool {
	for _, c := range text {
		if c >= utf8.RuneSelf && (isBlank(c) || isInvisible(c)) {
			return true
		}
	}
	return strings.Contains(text, "   ")
}

// isInvisible reports whether a character takes no room, and so does not end a gap.
func isInvisible(c rune) bool {
	return unicode.In(c, unicode.Cf, unicode.Mn, unicode.Other_Default_Ignorable_Code_Point)
}
