package suggest

import (
	"slices"
	"testing"
)

func TestNearest(t *testing.T) {
	words := slices.Values([]string{"look", "lock", "say", "inventory", "n", "keep/yard"})
	for word, want := range map[string]string{
		"loook": "look", "olok": "look", "lok": "lock", "SAY": "say", "invent": "inventory", "keep/yrad": "keep/yard", "xyzzy": "", "m": "",
	} {
		if got := Nearest(word, words); got != want {
			t.Errorf("%q: got %q, want %q", word, got, want)
		}
	}
}
