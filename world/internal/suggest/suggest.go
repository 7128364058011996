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
