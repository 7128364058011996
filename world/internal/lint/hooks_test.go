package lint

import (
	"os"
	"regexp"
	"testing"
)

func TestTheHooksThatThePreludeCallsAreDeclared(t *testing.T) {
	prelude, err := os.ReadFile("../luaapi/prelude.lua")
	if err != nil {
		t.Fatal(err)
	}
	called := regexp.MustCompile(`\b(on|can)_[a-z_]+`).FindAllString(string(prelude), -1)
	if len(called) == 0 {
		t.Fatal("the prelude calls no hooks")
	}
	for _, hook := range called {
		if declared().Types["Definition"].Field(hook) == nil {
			t.Errorf("the prelude calls %s, which scripts/luals does not declare", hook)
		}
	}
}
