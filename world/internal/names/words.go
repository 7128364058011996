// Package names says how well the words that a player typed fit the name of a thing.
//
// Both are folded, so that case, accents, normal forms and punctuation make no difference.
// A name also answers to how it looks on a terminal that lacks its letters.
package names

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/runes"
	"golang.org/x/text/transform"
	"golang.org/x/text/unicode/norm"

	"github.com/mudd/mudd/world/internal/markup"
)

var (
	articles = []string{"a", "an", "the", "some", "my"}
	// These scripts put no spaces between words, so each character counts as one.
	unspaced = []*unicode.RangeTable{unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul, unicode.Thai}
)

// wordsOf returns the folded words of a text. If punctuation is all that it has, as in
// "???", then that is its words.
func (d *Dialect) wordsOf(text string) []string {
	text = fold(markup.Plain(text))
	words := split(text)
	if !slices.ContainsFunc(words, func(word string) bool { return !d.isArticle(word) }) {
		return strings.Fields(text)
	}
	return words
}

func (d *Dialect) isArticle(word string) bool {
	return slices.Contains(articles, word) || slices.Contains(d.articles, word)
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}

func fold(text string) string {
	if !isASCII(text) {
		unseen := runes.Predicate(func(r rune) bool { return unicode.In(r, unicode.Mn, unicode.Cf) })
		text, _, _ = transform.String(transform.Chain(norm.NFKD, runes.Remove(unseen), norm.NFC), text) // these cannot fail
		text = strings.ToUpper(text)                                                                    // so that the two small sigmas meet
	}
	return strings.ToLower(text)
}

func split(text string) (words []string) {
	start := 0
	for i, r := range text {
		alone := r >= utf8.RuneSelf && unicode.In(r, unspaced...)
		if !alone && unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) {
			continue
		}
		if start < i {
			words = append(words, text[start:i])
		}
		_, size := utf8.DecodeRuneInString(text[i:])
		start = i + size
		if alone {
			words = append(words, text[i:start])
		}
	}
	if start < len(text) {
		words = append(words, text[start:])
	}
	return words
}

// withoutArticles drops the articles, but for a last word, as in "vitamin a".
func (d *Dialect) withoutArticles(words []string) (kept []string) {
	for i, word := range words {
		if i == len(words)-1 || !d.isArticle(word) {
			kept = append(kept, word)
		}
	}
	return kept
}
