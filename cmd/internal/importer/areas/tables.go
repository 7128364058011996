package areas

import (
	"fmt"
	"slices"
	"strings"
)

// bits is a set of flags.
type bits int64

func (b bits) has(bit int) bool { return b>>bit&1 == 1 }

// A table gives names to the numbers from 0 up.
type table []string

func names(list string) table { return strings.Split(list, ",") }

// name returns the name of n, or else the fallback.
func (t table) name(n int, fallback string) string {
	if n >= 0 && n < len(t) && t[n] != "" {
		return t[n]
	}
	return fallback
}

// numbered returns the name of n, or else a noun and the number.
func (t table) numbered(noun string, n int) string { return t.name(n, fmt.Sprintf("%s %d", noun, n)) }

// In a table of flags, a name after "-" is of one that comes over or has a note of
// its own, and "-" alone marks one that means nothing in a file.

// lost returns the names of the flags in set that do not come over.
func (t table) lost(noun string, set bits) (lost []string) {
	for bit := range 63 {
		if set.has(bit) && !strings.HasPrefix(t.name(bit, ""), "-") {
			lost = append(lost, t.numbered(noun, bit))
		}
	}
	return lost
}

// all returns the names of the flags in set that have one.
func (t table) all(set bits) (all Traits) {
	for bit, name := range t {
		if name = strings.TrimPrefix(name, "-"); set.has(bit) && name != "" {
			all = append(all, name)
		}
	}
	return all
}

// with returns the first n names of t, and then others.
func (t table) with(n int, others string) table { return slices.Concat(t[:n], names(others)) }

// and returns t with names for some more numbers.
func (t table) and(more map[int]string) table {
	t = slices.Clone(t)
	for n, name := range more {
		t = append(t, make(table, max(n+1-len(t), 0))...)
		t[n] = name
	}
	return t
}

var squash = strings.NewReplacer(" ", "", "_", "", "-", "")

// index returns the number that a word of SmaugFUSS stands for, or None.
func (t table) index(word string) int {
	word = squash.Replace(strings.ToLower(word))
	for _, want := range []string{word, squash.Replace(fussWords[word])} {
		if i := slices.IndexFunc(t, func(name string) bool { return squash.Replace(name) == want }); i >= 0 && want != "" {
			return i
		}
	}
	return None
}
