package account

import "testing"

func TestCallersNamesAreApart(t *testing.T) {
	keys := map[string]string{}
	for claimed, want := range map[string]string{
		"alice@rock": "Alice@rock", "alice@reef": "Alice@reef", "alice@reef@rock": "Alice~40reef@rock", "alice @rock": "Alice.@rock",
		"Night Owl@rock": "Night.Owl@rock", "Night.Owl@rock": "Night~2eOwl@rock", "Night~2eOwl@rock": "Night~7e2eOwl@rock",
		"Night_Owl@rock": "Night_Owl@rock", "007@rock": "007@rock", "-x@rock": "~2dx@rock", "{red}\x1b@rock": "~7bred~7d~1b@rock",
		"kim@rock": "Kim@rock", "\u212aim@rock": "~e2~84~aaim@rock", "im@rock": "Im@rock", "ım@rock": "ım@rock", "иван@rock": "Иван@rock",
	} {
		key, shown, err := NameCaller(claimed)
		if shown != want || err != nil || keys[key] != "" {
			t.Errorf("%q: got %q and %v, with the key of %q", claimed, shown, err, keys[key])
		}
		keys[key] = claimed
		if found, _ := KeyOf(shown); found != key {
			t.Errorf("%q is looked up as %q, not %q", shown, found, key)
		}
		if _, _, err := Normalize(shown); err == nil {
			t.Errorf("anyone can sign up as %q", shown)
		}
	}
	for _, claimed := range []string{"alice", "@rock", "alice@", "a\xff@rock", "alice@a board", "a-handle-that-is-longer-than-forty-letters@rock"} {
		if _, shown, err := NameCaller(claimed); err == nil {
			t.Errorf("%q passes, as %q", claimed, shown)
		}
	}
}
