package lint

import (
	"os"
	"regexp"
	"slices"
	"testing"
)

func TestEngineHooksAreThoseThatThePreludeCalls(t *testing.T) {
	prelude, err := os.ReadFile("../game/prelude.lua")
	if err != nil {
		t.Fatal(err)
	}
	called := regexp.MustCompile(`\b(on|can)_[a-z_]+`).FindAllString(string(prelude), -1)
	if slices.Sort(called); !slices.Equal(slices.Compact(called), engineHooks) {
		t.Errorf("the prelude calls %q, but engineHooks is %q", called, engineHooks)
	}
}
