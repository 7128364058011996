// Package suggest finds the word that a mistyped one was meant to be.
package suggest

import (
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// maxBytes keeps the comparison, whose cost is a square, cheap.
const maxBytes = 200

// Nearest returns the candidate closest to word, or "" if none is close. Of
// equals it returns the first in alphabetical order.
func Nearest(word string, candidates iter.Seq[string]) (nearest string) {
	if len(word) > maxBytes {
		return ""
	}
	lower := strings.ToLower(word)
	length := utf8.RuneCountInString(lower)
	allowed := 2 * min(length/3, 2)
	if length < 7 {
		allowed = min(allowed, 2)
	}
	best := allowed + 1
	for candidate := range candidates {
		if candidate == word || len(candidate) > maxBytes {
			continue
		}
		if d := distance(lower, strings.ToLower(candidate)); d < best || d == best && candidate < nearest {
			nearest, best = candidate, d
		}
	}
	return nearest
}

// distance counts 2 for each edit, and less for the commonest slips: two
// letters swapped, or stopping early.
func distance(word, candidate string) int {
	if gap := len(candidate) - len(word); gap > 8 || gap < -8 {
		return maxBytes
	}
	edits := levenshtein.ComputeDistance(word, candidate)
	switch {
	case edits == 2 && slices.Equal(slices.Sorted(slices.Values([]byte(word))), slices.Sorted(slices.Values([]byte(candidate)))):
		return 1
	case edits > 0 && strings.HasPrefix(candidate, word):
		return min(edits, 2)
	}
	return 2 * edits
}

// Hint returns Nearest as a clause to end a message with, or "".
func Hint(word string, candidates iter.Seq[string]) string {
	if nearest := Nearest(word, candidates); nearest != "" {
		return `; did you mean "` + nearest + `"?`
	}
	return ""
}

// Mistyped returns the first candidate, in alphabetical order, that word is a slip of the
// fingers for, or "". It is stricter than Nearest, for where any other word is allowed:
// "nroth" is taken for "north", but "mouth" is not for "south".
func Mistyped(word string, candidates iter.Seq[string]) (meant string) {
	for candidate := range candidates {
		if (meant == "" || candidate < meant) && isMistyped(word, candidate) {
			meant = candidate
		}
	}
	return meant
}

// shortWord is the length up to which a word with a letter dropped is often another word.
const shortWord = 4

// isMistyped reports whether word is meant with two neighbours swapped, a letter doubled,
// or a letter after the first dropped.
func isMistyped(word, meant string) bool {
	same := 0
	for same < min(len(word), len(meant)) && word[same] == meant[same] {
		same++
	}
	got, want := word[same:], meant[same:]
	switch len(got) - len(want) {
	case 0:
		return len(got) > 1 && got[0] == want[1] && got[1] == want[0] && got[2:] == want[2:]
	case 1:
		return same > 0 && got[0] == word[same-1] && got[1:] == want
	case -1:
		return same > 0 && len(meant) > shortWord && got == want[1:]
	}
	return false
}
