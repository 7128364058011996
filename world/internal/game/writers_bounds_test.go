package game

import (
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/world/internal/source"
)

func TestDestroyingWhatPlayHasMadeEarnsAWriterNoQuota(t *testing.T) {
	t.Parallel()
	h := startWriter(t, source.Tree{"more.lua": `mud.command("wish", function() mud.spawn("keep/key", "keep/hall") end)`})
	h.typed("@goto keep/hall")
	for range 100 {
		if !strings.Contains(h.typed("@spawn mud/thing"), "Made") {
			break
		}
	}
	for range 3 {
		h.typed("wish")
		h.holds(h.typed("@destroy key"), "Destroyed")
	}
	h.holds(h.typed("@spawn mud/thing"), "you have built all")
	h.holds(h.typed("@undo"), "Undone: @destroy key")
}

func TestAWriterHasAShareOfTheGamesTime(t *testing.T) {
	t.Parallel()
	h := startWriter(t, source.Tree{})
	h.edit("estates.lua", `"Hall"`, `"Great Hall"`)
	_, err := h.Scripts.RollBack(1, "alice")
	h.must(err)

	alice := h.Sessions.Named("alice")
	work := func(length, wait time.Duration) {
		t.Helper()
		stop := h.Shares.Meter(alice)
		h.now = h.now.Add(length)
		if stop(); h.Shares.Wait(alice) != wait {
			t.Errorf("the wait is %v, and not %v", h.Shares.Wait(alice), wait)
		}
	}
	work(3*time.Second, 0)
	work(time.Second, time.Second)
	h.holds(h.typed("@undo"), "your share of the game's time")
	h.now = h.now.Add(time.Second)
	work(time.Second, 4*time.Second)
	h.now = h.now.Add(4 * time.Second)
	h.holds(h.typed("@undo"), "Undone")
}

func TestASecretStaysOneAfterATrial(t *testing.T) {
	t.Parallel()
	h := startWithLibrary(t, source.Tree{"game.lua": faulty + `mud.command("rehearse <line>", function(me, args)
		error(mud.try(function() me:perform(args.line) end).error)
	end)`})
	h.typed("rehearse pray for rain")
	if failure := h.Task().Failures()[0]; strings.Contains(failure.Message+failure.Typed, "rain") {
		t.Errorf("%q: %s", failure.Typed, failure.Message)
	}
}
