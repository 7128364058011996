package markup

import "regexp"

var leadingCodes = regexp.MustCompile("^(?:\x1b\\[[0-9;:]*m)+")

// LeadingCodes returns how many bytes of codes come before a text's first character.
func LeadingCodes(text string) int {
	if text == "" || text[0] != '\x1b' {
		return 0
	}
	return len(leadingCodes.FindString(text))
}
