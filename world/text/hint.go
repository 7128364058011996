package text

import (
	"iter"

	"github.com/mudd/mudd/world/internal/suggest"
)

// DidYouMean returns a clause with which to end a message about an unknown word, such
// as `; did you mean "look"?`. It returns "" if no candidate is close to the word.
func DidYouMean(word string, candidates iter.Seq[string]) string {
	return suggest.Hint(word, candidates)
}
