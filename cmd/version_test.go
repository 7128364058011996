package cmd

import (
	"runtime/debug"
	"testing"
)

func TestTheVersionIsThatOfMuddsModule(t *testing.T) {
	const ofACommit = "v0.0.0-20270101030000-0123456789ab+dirty" // as "go install" gives in a clone
	theirs := debug.Module{Path: "example.org/game", Version: "v9.0.0"}
	for _, c := range []struct {
		info debug.BuildInfo
		want string
	}{
		{debug.BuildInfo{Main: debug.Module{Path: modulePath, Version: "v1.2.0"}}, "v1.2.0"},
		{debug.BuildInfo{Main: debug.Module{Path: modulePath, Version: ofACommit}}, ofACommit},
		{debug.BuildInfo{Main: debug.Module{Path: modulePath, Version: "(devel)"}}, "devel"},
		{debug.BuildInfo{Main: theirs, Deps: []*debug.Module{{Path: modulePath, Version: "v1.3.0"}}}, "v1.3.0"},
		{debug.BuildInfo{Main: theirs, Deps: []*debug.Module{{Path: modulePath, Version: "v1.3.0", Replace: &debug.Module{Path: "../mudd"}}}}, "devel"},
	} {
		if got := moduleVersion(&c.info); got != c.want {
			t.Errorf("got %q, want %q, for %v", got, c.want, &c.info)
		}
	}
}
