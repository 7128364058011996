package areas

import (
	"fmt"
	"regexp"
)

const someServer = "a server that keeps its world as "

// The formats that are known but not read, each by how a file of it starts.
var foreignFormats = []struct {
	server string
	sign   *regexp.Regexp
}{
	{"AFKMud", regexp.MustCompile(`\A\s*(?:#AFKAREA|#AREA.*\s*#VERSION\s+\d\d\s[^\x00]*#VNUMS)`)},
	{"SmaugWiz", regexp.MustCompile(`\A\s*#VERSION\s+1000\b`)},
	{"Dawn of Time", regexp.MustCompile(`\A\s*#DAWNAREADATA`)},
	{"DikuMUD II or III", regexp.MustCompile(`(?m)\A(?:[^~]*\n)?\s*%zone\b`)},
	{"CoffeeMUD", regexp.MustCompile(`\A\s*(?:<\?xml[^>]*>\s*)?<AREAS?>\s*(?:<AREA>\s*)?<ACLAS>`)},
	{someServer + "XML", regexp.MustCompile(`\A\s*<(?:\?xml|\w+[ >])`)},
	{someServer + "JSON", regexp.MustCompile(`\A\s*(?:\[\s*)?\{\s*"`)},
	{"LambdaMOO", regexp.MustCompile(`\A\*\* LambdaMOO Database`)},
	{"TinyMUSH, TinyMUX or PennMUSH", regexp.MustCompile(`\A\+[VXT]-?\d+\n`)},
	{"TinyMUCK", regexp.MustCompile(`\A\*\*\*.*TinyMUCK DUMP`)},
	{"an LPMud", regexp.MustCompile(`(?m)\A(?:[^~]*\n)?inherit +["A-Z].*;`)},
}

// foreignServer names the server that a file is for, if mudd knows that it cannot read it.
func foreignServer(text string) string {
	head := text[:min(len(text), 2048)]
	for _, format := range foreignFormats {
		if format.sign.MatchString(head) {
			return format.server
		}
	}
	return ""
}

// Unreadable says what a world is whose records are mostly malformed.
func (w *World) Unreadable() string {
	if len(w.Zones) == 0 {
		return "not a format that mudd reads"
	}
	counts, commonest := map[Format]int{}, w.Zones[0].Format
	for _, z := range w.Zones {
		counts[z.Format]++
		if counts[z.Format] > counts[commonest] {
			commonest = z.Format
		}
	}
	return fmt.Sprintf("a descendant of %s with a layout of its own, which mudd does not read", commonest)
}
