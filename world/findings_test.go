package world_test

import (
	"fmt"
	"testing"
	"testing/fstest"

	"github.com/mudd/mudd/world"
)

// The count has no lock, so the race detector fails this if both games call the module at once.
func TestTheStudiosCheckTakesTurnsWithTheGameAtAModule(t *testing.T) {
	t.Parallel()
	count := 0
	tally := world.Module{Name: "tally", Functions: map[string]world.Function{
		"add": func(*world.Call) (any, error) { count++; return count, nil },
	}}
	game := keepAndMill + `mud.on("load", function() if tally.add() < 0 then mud.warn("check starts only a game that may warn") end end)`
	h := startHost(t, inTempDir(t, world.Config{Starter: fstest.MapFS{"game.lua": {Data: []byte(game)}}, Modules: []world.Module{tally}}))
	ann := h.openStudio("ann", "builder")
	calls := 1
	var found struct{ Revision int }
	waitUntil(t, "the check is done", func() bool {
		must(t, ann.ask("check", nil, &found))
		ann.run("@lua tally.add()")
		calls++
		return found.Revision == 1
	})
	wantParts(t, ann.run(fmt.Sprint("@lua tally.add() - ", calls)), "= 2")
}
