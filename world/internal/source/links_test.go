package source

import (
	"strings"
	"testing"

	"github.com/mudd/mudd/world/internal/links"
)

func TestAHistoryThatIsPartialOrPrunedLacksNothing(t *testing.T) {
	h := newHistory(t)
	checkWithout := func(removed string) error {
		check := links.NewCheck()
		must(t, h.store.Each(func(key, value string) error {
			if key == removed {
				return nil
			}
			return NoteLinks(check, key, value)
		}))
		return check.Err()
	}
	for _, tree := range []Tree{{"a": "1"}, {"a": "2", "b": "1"}, {"b": "3"}, {"b": "4"}} {
		_, err := h.Add(tree, Revision{})
		must(t, err)
		must(t, checkWithout(""))
	}
	for done := false; !done; {
		var err error
		done, err = h.Prune(3)
		must(t, err)
		must(t, checkWithout(""))
	}
	for number, want := range map[int]string{3: `after revision "2" is missing`, 4: `of revision "4" is missing`} {
		if err := checkWithout(manifestKey(number)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("without the files of revision %d: %v", number, err)
		}
	}
}
