package verb

import (
	"slices"
	"strings"
)

// maxTranslations bounds those of one pattern, which multiply with its words.
const maxTranslations = 200

// Words returns the words of a pattern that are not slots.
func (p *Pattern) Words() []string {
	return slices.DeleteFunc(slices.Clone(p.parts), func(part string) bool { return part == "" })
}

// IsTranslation reports whether a verb was made by Translations.
func (v *Verb) IsTranslation() bool { return v.translation }

// Translations returns a copy of v for each other way to type it. Each keeps v's Text.
// ways returns what may stand for a word: one or more words, where those after the
// mark rest go at the end of the pattern.
func (v *Verb) Translations(ways func(word string) []string, rest string) (all []*Verb) {
	type wording struct{ head, tail []string }
	wordings := []wording{{}}
	for _, part := range v.parts {
		choices := []wording{{head: []string{part}}}
		for _, way := range ways(part) {
			head, tail, _ := strings.Cut(strings.ToLower(way), rest)
			if head != part || tail != "" {
				choices = append(choices, wording{strings.Fields(head), strings.Fields(tail)})
			}
		}
		var longer []wording
		for _, w := range wordings {
			for _, choice := range choices[:min(len(choices), maxTranslations-len(longer))] {
				longer = append(longer, wording{slices.Concat(w.head, choice.head), slices.Concat(choice.tail, w.tail)})
			}
		}
		wordings = longer
	}
	for _, w := range wordings[1:] { // the first is v's own
		other := *v
		other.parts, other.translation = slices.Concat(w.head, w.tail), true
		all = append(all, &other)
	}
	return all
}
