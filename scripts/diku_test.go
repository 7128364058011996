package scripts_test

import (
	"fmt"
	"strings"
	"testing"
)

// The rules judge who sees whom, and who acts, within the budget of a task.
func TestTheDikuRulesInACrowdAndAHeap(t *testing.T) {
	t.Parallel()
	const heap = `
mud.command("heap <id>", function(player, args)
  for _ = 1, 500 do mud.spawn(args.id, player.location) end
end)
`
	var lines strings.Builder
	lines.WriteString("join alice\nalice> warrior\nalice> yes\nalice> level 5\nalice> north\n" + strings.Repeat("alice> heap gem\n", 10))
	for _, id := range []string{"lurker", "ghost", "brother", "bigot", "sweeper", "watchman"} {
		fmt.Fprintf(&lines, "alice> heap %s\n", id)
	}
	lines.WriteString("alice> south\nalice> north\nalice: Yard\nalice: attacks you\nwait 6\nalice> beam gem\nalice: You beam at it.\n")
	playWith(t, "testdata/diku", map[string]string{"heap.lua": heap}, lines.String())

	lines.Reset()
	lines.WriteString("join alice\nalice> warrior\nalice> yes\n")
	for i := range 300 {
		fmt.Fprintf(&lines, "join guest%d\n", i+1)
	}
	lines.WriteString("alice> look\nalice: and 280 more\nalice> beam\nguest300: Alice beams.\nalice> make adept\nwait 10\nalice> north\nalice: Yard\n")
	playWith(t, "testdata/diku", nil, lines.String())
}
