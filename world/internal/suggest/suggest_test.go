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

//nolint:misspell // the slips are what is tested
func TestMistyped(t *testing.T) {
	for word, want := range map[string]string{
		"nroth": "north", "onrth": "north", "norht": "north", "norrth": "north", "northh": "north", "noth": "north", "nort": "north",
		"north": "", "orth": "", "forth": "", "norths": "", "nor": "", "esat": "east", "eat": "", "": "",
	} {
		if got := Mistyped(word, slices.Values([]string{"north", "east", ""})); got != want {
			t.Errorf("Mistyped(%q) = %q, want %q", word, got, want)
		}
	}
}
