package game

import (
	"fmt"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"sort"
	"strings"
	"testing"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world/internal/source"
)

const boardFiller = `
local posts = require("lib.bbs.board.posts")
function fill(board, count)
  local before = posts.count(board)
  for n = before, before + count - 1 do
    local side = n % 2 == 0 and "odd" or "even"
    posts.add(board, { author = "Filler", author_id = "none", subject = side, time = 0 }, n == 0 and "needle" or "")
  end
end
mud.game({ boards = { small = {}, large = {} } })
`

// startBBS runs the library's boards and mail under the bare login.
func startBBS(t *testing.T) *harness {
	library, err := source.Read(scripts.Library())
	if err != nil {
		t.Fatal(err)
	}
	h := start(t, source.Tree{"game.lua": rooms})
	for path, text := range library {
		if strings.HasPrefix(path, "lib/bbs/") || strings.HasPrefix(path, "lib/util/") {
			h.library[path] = text
		}
	}
	h.restart()
	h.save("game.lua", boardFiller)
	h.Handle(&netcore.Event{Kind: netcore.TerminalChanged, Session: h.me, Terminal: &netcore.Terminal{Width: 80, Height: 24}})
	return h
}

// cost returns the fewest instructions that a command needs for a reader who has
// read only post 50.
func (h *harness) cost(board, command, want string) int {
	h.Helper()
	full := h.Limits.Task.Instructions
	least := sort.Search(full, func(limit int) bool {
		h.eval(`mud.store("lib/boards/marks"):set(me.id .. " ` + board + `", { 50, 50 })`)
		h.Limits.Task.Instructions = max(limit, 1)
		defer func() { h.Limits.Task.Instructions = full }()
		return strings.Contains(h.typed(command), want)
	})
	if least == full {
		h.Fatalf("%s: got %.200q, want %q", command, h.typed(command), want)
	}
	return least
}

func TestBoardCostIsTheSameAtAnySize(t *testing.T) {
	h := startBBS(t)
	h.want(`fill("small", 100)`, "")
	posts := 100_000
	if build, ok := debug.ReadBuildInfo(); ok && slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		posts = 5000 // filling the board would take minutes
	}
	for range posts / 500 {
		h.want(`fill("large", 500)`, "")
	}
	h.want(`return require("lib.bbs.board.posts").count("large")`, fmt.Sprint(posts))
	for _, c := range []struct{ command, want string }{
		{"board NAME", "For older posts"},
		{"board NAME 60", "For older posts"},
		{`lua return require("lib.bbs.board").summary(me, "NAME")`, "20+ new"},
		{"read NAME", "needle"},
		{"read NAME 70", "70: even"},
		{"thread NAME 70", "Filler"},
		{"search NAME filler needle", "Filler"},
		{"search NAME odd", "further back"},
		{"catchup NAME", "marked read"},
	} {
		small := h.cost("small", strings.ReplaceAll(c.command, "NAME", "small"), c.want)
		large := h.cost("large", strings.ReplaceAll(c.command, "NAME", "large"), c.want)
		// Longer numbers take a little more to write.
		if t.Logf("%-30.30s %6d instructions at 100 posts, %6d at %d", c.command, small, large, posts); large > small*21/20 {
			t.Errorf("%s costs more on a large board", c.command)
		}
	}
	// The worst search: its words are in every other post, and never together.
	if worst := h.cost("large", "search large odd even", "further back"); worst > h.Limits.Task.Instructions/2 {
		t.Errorf("a search took %d instructions", worst)
	}
}

func TestUnreadMarksAgreeWithASet(t *testing.T) {
	h, random := startBBS(t), rand.New(rand.NewPCG(1, 2))
	const count = 80
	h.want(fmt.Sprintf(`fill("small", %d)`, count), "")
	done := map[int]bool{}
	for range 150 {
		n := 1 + random.IntN(count)
		if done[n] = true; random.IntN(4) == 0 {
			h.want(fmt.Sprintf(`require("lib.bbs.board.posts").remove("small", %d)`, n), "")
		} else {
			h.typed(fmt.Sprint("read small ", n))
		}
		var want []string
		for n := 1; n <= count; n++ {
			if !done[n] {
				want = append(want, fmt.Sprint(n))
			}
		}
		h.want(`local marks, keys, tested = require("lib.bbs.board.marks"), {}, {}
			for i, item in ipairs(marks.unread(me, "small", 100)) do keys[i] = item.key end
			for _, item in ipairs(require("lib.bbs.board.posts").after("small", 0, 100)) do
				if marks.tester(me, "small")(item) then tested[#tested + 1] = item.key end
			end
			return table.concat(keys, ","), table.concat(tested, ",")`, strings.Join(want, ",")+" "+strings.Join(want, ","))
	}
}

func TestTheLargestPostFitsATask(t *testing.T) {
	h := startBBS(t)
	h.save("game.lua", "mud.game({ boards = { small = { keep = 1 } } })")
	for _, word := range []func(int) string{func(n int) string { return fmt.Sprint(n) }, func(int) string { return "a" }} {
		for range 2 { // the second also deletes the first
			h.typed("post small Long")
			for line, n := 0, 0; line < 250; line++ {
				var text strings.Builder
				for ; text.Len() < 1000; n++ {
					text.WriteString(word(n) + " ")
				}
				h.line(h.me, text.String())
			}
			if got := h.typed("."); !strings.Contains(got, "Posted as") {
				t.Fatalf("got %q", got[max(0, len(got)-300):])
			}
		}
	}
}
