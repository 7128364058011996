package names

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// shortestStem is in letters. Less than this is no word to put an ending on.
const shortestStem = 3

// A Dialect is how a language names things, over and above English. The zero Dialect is English.
type Dialect struct {
	articles, qualifiers, endings []string
	respell                       *strings.Replacer
	key                           string
}

// SmallWords returns the English words that a Dialect needs translated.
func SmallWords() []string { return slices.Concat(articles, qualifiers) }

// NewDialect returns the dialect with some translations of SmallWords, in which the words of a name
// may take endings. spellings holds letters, each followed by what may be typed in its place.
func NewDialect(translate func(english string) []string, endings, spellings []string) *Dialect {
	folded := func(words []string) []string { return strings.Fields(fold(strings.Join(words, " "))) }
	d := &Dialect{endings: folded(endings)}
	for _, word := range articles {
		d.articles = append(d.articles, folded(translate(word))...)
	}
	for _, word := range qualifiers {
		d.qualifiers = append(d.qualifiers, folded(translate(word))...)
	}
	if len(spellings) > 0 {
		d.respell = strings.NewReplacer(spellings...)
	}
	for _, list := range [][]string{d.articles, d.qualifiers, d.endings, spellings} {
		d.key += strings.Join(list, " ") + ";"
	}
	return d
}

// Key is the same for two dialects that give names the same terms.
func (d *Dialect) Key() string { return d.key }

// inflected returns words, and what each is with any of the endings, added or in place of its own.
func (d *Dialect) inflected(words ...string) []string {
	if len(d.endings) == 0 {
		return words
	}
	var all []string
	for _, word := range d.withoutArticles(words) {
		stem := word
		for _, ending := range d.endings {
			if cut := strings.TrimSuffix(word, ending); len(cut) < len(stem) && utf8.RuneCountInString(cut) >= shortestStem {
				stem = cut
			}
		}
		all = append(all, word)
		for _, ending := range d.endings {
			if utf8.RuneCountInString(word) >= shortestStem {
				all = append(all, word+ending, stem+ending)
			}
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}
