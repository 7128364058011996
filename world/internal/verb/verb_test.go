package verb

import (
	"strings"
	"testing"
)

func TestMatch(t *testing.T) {
	const none = "no match"
	for _, c := range [][3]string{
		{"pull lever", "  PULL   Lever ", ""},
		{"pull lever", "pull lever hard", none},
		{"pull lever", "pull", none},
		{"öffne tür", "ÖFFNE TÜR", ""},
		{"say <text>", "say  Two  Spaces ", "Two  Spaces"},
		{"say <text>", "say", none},
		{"say <text>", "sayonara now", none},
		{"put <item> in <box>", "put red pin in tin in hall", "red pin|tin in hall"},
		{"put <item> in <box>", "put in in in", "in|in"},
		{"put <item> in <box>", "put in box", none},
		{"put <item> in <box>", "put pin in", none},
		{"tell <who> <text>", "tell Bob hi there", "Bob|hi there"},
		{"tell <who> <text>", "tell Bob", none},
		{"pick <item> up", "pick up and up book up", "up and up book"},
		{"<anything>", "a b", "a b"},
		{"<anything>", "", none},
	} {
		p, err := Parse(c[0])
		if err != nil {
			t.Fatal(err)
		}
		var args [MaxSlots]string
		got := none
		if p.Match(c[1], &args) {
			got = strings.Join(args[:len(p.Slots)], "|")
		}
		if got != c[2] {
			t.Errorf("%q on %q: got %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

func TestBadPatterns(t *testing.T) {
	for text, want := range map[string]string{
		" ":               "empty",
		"get <the thing>": "not a slot",
		"mix <a> and <a>": "twice",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
