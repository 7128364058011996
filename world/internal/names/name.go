package names

import (
	"slices"
	"strings"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/markup"
)

// A Fit is how well a Query fits a Name. More is better.
type Fit int

// The fits, with what has each for "a brown rat".
const (
	None   Fit = iota
	Prefix     // "bro"
	Part       // "brown"
	Noun       // "rat": a part that has the name's main word
	Whole      // "the brown rat"
)

// A Label is all that a thing is called.
type Label struct {
	Name    string
	Aliases string // more words, each of which is a part
	Long    string // its line in a room
}

// A Name is a Label that is ready to be compared.
type Name struct {
	wholes, nouns, words []string
	longWords            []string
}

// qualifiers start what follows a name's main word, as in "a loaf of bread".
var qualifiers = []string{"of", "with", "in", "on", "from", "to", "for", "at"}

var apostrophes = strings.NewReplacer("'", "", "’", "")

// New prepares a label.
func (d *Dialect) New(label Label) *Name {
	n := &Name{}
	for _, words := range d.spellings(label.Name) {
		n.words = append(n.words, d.inflected(words...)...)
		words = d.withoutArticles(words)
		n.wholes = append(n.wholes, strings.Join(words, " "))
		end := slices.IndexFunc(words, func(word string) bool {
			return slices.Contains(qualifiers, word) || slices.Contains(d.qualifiers, word)
		})
		if end < 1 {
			end = len(words)
		}
		n.nouns = append(n.nouns, d.inflected(words[end-1])...)
	}
	for _, words := range d.spellings(label.Aliases) {
		n.words = append(n.words, d.inflected(words...)...)
	}
	for _, words := range d.spellings(label.Long) {
		n.wholes = append(n.wholes, strings.Join(d.withoutArticles(words), " "))
		n.longWords = append(n.longWords, words...)
	}
	return n
}

// spellings returns the words of each way in which a text may be typed. None is empty.
func (d *Dialect) spellings(text string) (all [][]string) {
	text = markup.Plain(text)
	texts := []string{text, apostrophes.Replace(text)}
	if !isASCII(text) {
		texts = append(texts, netcore.ToASCII(text))
	}
	if d.respell != nil && d.respell.Replace(strings.ToLower(text)) != strings.ToLower(text) {
		texts = append(texts, d.respell.Replace(strings.ToLower(text)))
	}
	for _, one := range slices.Compact(texts) {
		if words := d.wordsOf(one); len(words) > 0 {
			all = append(all, words)
		}
	}
	return all
}

// A Query is what a player typed for one thing.
type Query struct {
	words []string
	whole string
}

// NewQuery prepares typed words.
func (d *Dialect) NewQuery(typed string) Query {
	words := d.withoutArticles(d.wordsOf(typed))
	return Query{words, strings.Join(words, " ")}
}

// Fit says how well q fits.
func (n *Name) Fit(q Query) Fit {
	switch {
	case slices.Contains(n.wholes, q.whole):
		return Whole
	case len(q.words) == 0 || len(q.words) > len(n.words):
		return None
	}
	fit, hasNoun := Part, false
	for _, typed := range q.words {
		switch {
		case slices.Contains(n.words, typed):
			hasNoun = hasNoun || slices.Contains(n.nouns, typed)
		case slices.ContainsFunc(n.words, func(word string) bool { return strings.HasPrefix(word, typed) }):
			fit = Prefix
		default:
			return None
		}
	}
	if fit == Part && hasNoun {
		return Noun
	}
	return fit
}

// LooseFit is Fit, but gives Prefix also where some words are only in the long line, or are
// "of": a thing that is shown as "A bottle of ale stands here" is a "bottle of ale".
func (n *Name) LooseFit(q Query) Fit {
	if fit := n.Fit(q); fit != None || len(q.words) > len(n.words)+len(n.longWords)+1 {
		return fit
	}
	fit := None
	for i, typed := range q.words {
		switch {
		case slices.Contains(n.words, typed):
			fit = Prefix
		case typed == "of" && i > 0 && i < len(q.words)-1:
		case slices.Contains(qualifiers, typed) || !slices.Contains(n.longWords, typed):
			return None
		}
	}
	return fit
}

// wholeMark sets a whole name's term apart from those of words, which hold no space.
const wholeMark = " "

// Terms returns what to file the name under in an index.
func (n *Name) Terms() []string {
	terms := slices.Concat(n.words, n.longWords)
	for _, whole := range n.wholes {
		terms = append(terms, wholeMark+whole)
	}
	return terms
}

// WholeTerm returns a term of each name that q fits whole.
func (q Query) WholeTerm() string { return wholeMark + q.whole }

// PartTerms returns terms of each name that q fits in part. For a Prefix, each is the
// start of one.
func (q Query) PartTerms() []string {
	if len(q.words) < 3 {
		return q.words
	}
	return slices.DeleteFunc(slices.Clone(q.words), func(word string) bool { return word == "of" })
}
