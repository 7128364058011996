package areas

// Circle zones are often shared with letters for the zone's number, as in #QQ01, for
// whoever installs them to replace.

import (
	"fmt"
	"regexp"
	"strconv"
)

const firstFreeZone, absentZone = 900, "899"

var (
	templateHeading = regexp.MustCompile(`(?m)^#([A-Z]{2})(?:\d\d)? *~?$`)
	templateNumber  = regexp.MustCompile(`\b[A-Z]{2}(?:\d\d)?\b`)
)

// A template is the letters that stand for a zone in one folder.
type template struct {
	home    spot
	letters string
}

// fillTemplate replaces the letters that a file's own headings have, or that an earlier
// file's in the folder had.
func (r *reader) fillTemplate(f file, text string) string {
	if heading := templateHeading.FindStringSubmatch(text[:min(len(text), 200)]); heading != nil {
		if t := (template{f.home, heading[1]}); r.templates[t] == 0 {
			r.templates[t] = firstFreeZone + len(r.templates)
			r.templated[f.home] = true
			r.Notes = append(r.Notes, Note{Renumbered, Place{File: f.name}, fmt.Sprintf("%s is now %d", t.letters, r.templates[t])})
		}
	}
	if !r.templated[f.home] {
		return text
	}
	return templateNumber.ReplaceAllStringFunc(text, func(word string) string {
		if zone := r.templates[template{f.home, word[:2]}]; zone != 0 {
			return strconv.Itoa(zone) + word[2:]
		}
		if len(word) > 2 { // in a zone that this one was joined to
			return absentZone + word[2:]
		}
		return word
	})
}
