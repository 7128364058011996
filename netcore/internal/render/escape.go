package render

import (
	"regexp"
	"strings"
)

const esc = 0x1b

// A control string is an OSC, DCS, SOS, PM or APC sequence. One with no
// terminator ends with its line, or at the next escape.
var controlString = regexp.MustCompile(`\x1b[\]PX^_](?:[^\a\x1b\x{9c}]*(?:\a|\x1b\\|\x{9c})|[^\x1b\n]*)`)

func hasControlString(text string) bool {
	for {
		_, after, found := strings.Cut(text, "\x1b")
		if !found || after == "" {
			return false
		}
		if strings.IndexByte("]PX^_", after[0]) >= 0 {
			return true
		}
		text = after
	}
}

func withoutControlStrings(text string) string {
	if !hasControlString(text) {
		return text
	}
	return controlString.ReplaceAllString(text, "")
}

// scanEscape measures the sequence that starts text, and returns its parameters
// if it is a colour code.
func scanEscape(text string) (params string, size int, isColor bool) {
	n, firstFinal := 1, byte('0')
	isControlSequence := strings.HasPrefix(text, "\x1b[")
	if isControlSequence {
		n, firstFinal = 2, '@'
	}
	for n < len(text) && text[n] >= ' ' && text[n] < firstFinal {
		n++
	}
	switch {
	case n == len(text) || text[n] < firstFinal || text[n] > '~':
		return "", n, false
	case isControlSequence && text[n] == 'm':
		return text[2:n], n + 1, true
	}
	return "", n + 1, false
}
