// Package markup turns the tags of mud.fmt into colour codes, makes the codes for
// links and indentation, and takes codes out of text.
package markup

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

var (
	tag = regexp.MustCompile(`\{\{|\{[a-z0-9A-F_#/ ]{1,60}\}`)
	// anyCode matches a colour code or a control string, such as OSC. No player sees the inside of either.
	anyCode = regexp.MustCompile(`\x1b(?:\[[0-9;:]*m|[\]PX^_](?:[^\a\x1b\x{9c}]*(?:\a|\x1b\\|\x{9c})|[^\x1b\n]*))`)
	colors  = []string{"black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"}
	styles  = map[string]string{"/": "0", "bold": "1", "dim": "2", "italic": "3", "underline": "4", "blink": "5", "reverse": "7"}
)

// Expand returns a template with its tags turned into ANSI codes.
func Expand(template string) string { return tag.ReplaceAllStringFunc(template, expandTag) }

// expandTag returns the ANSI code for a tag such as "{bold red}". Braces that
// are not a tag stay as they are.
func expandTag(text string) string {
	if text == "{{" {
		return "{"
	}
	codes := strings.Fields(text[1 : len(text)-1])
	for i, word := range codes {
		codes[i] = codeFor(word)
	}
	if len(codes) == 0 || slices.Contains(codes, "") {
		return text
	}
	return "\x1b[" + strings.Join(codes, ";") + "m"
}

func codeFor(word string) string {
	if code := styles[word]; code != "" {
		return code
	}
	base := 30
	if name, background := strings.CutPrefix(word, "on_"); background {
		word, base = name, 40
	}
	if rgb, err := strconv.ParseUint(strings.TrimPrefix(word, "#"), 16, 24); err == nil && len(word) == len("#rrggbb") {
		return fmt.Sprintf("%d;2;%d;%d;%d", base+8, rgb>>16, rgb>>8&0xff, rgb&0xff)
	}
	if name, bright := strings.CutPrefix(word, "bright_"); bright {
		word, base = name, base+60
	}
	if i := slices.Index(colors, word); i >= 0 {
		return strconv.Itoa(base + i)
	}
	return ""
}

// Plain returns text without its codes.
func Plain(text string) string {
	if !strings.Contains(text, "\x1b") {
		return text
	}
	return anyCode.ReplaceAllString(text, "")
}

// WithoutControls returns text without its control characters.
func WithoutControls(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return -1
		}
		return r
	}, text)
}

// colorOrLayout matches a colour code, a line end or a tab. The codes of links have numbers that no colour has.
var colorOrLayout = regexp.MustCompile(`\x1b\[(\d{0,3}[;:])*\d{0,3}m|[\n\t]`)

// OnlyShows reports whether text has nothing but words, colours and layout: no link, and no other code.
func OnlyShows(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(colorOrLayout.ReplaceAllString(text, " "), unicode.IsControl)
}
