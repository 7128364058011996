package scripts_test

import (
	"fmt"
	"strings"
	"testing"
)

func TestProgramsInACrowdAndAHeap(t *testing.T) {
	t.Parallel()
	const heap = `
mud.thing("program/900", {
  is = "lib/smaug/room", events = "speech", words = "muster",
  script = [[
if ovnumhere(2) > 5
and mobinroom(2) > 5
and mortcount(0) > 0
  mpecho So many, $r.
endif
mpforce all nod
mpdamage all 0
mpoload 1
mpat 3 drop loaf
mppurge nonsense
mpecho Counted.]],
})
mud.extend("room/4", { triggers = { "program/900" } })
mud.command("heap <id>", function(player, args)
  for _ = 1, 1000 do mud.spawn(args.id, player.location) end
end)
`
	files := map[string]string{"heap.lua": heap}
	playWith(t, "testdata/programs", files, "join alice\nalice> west\n"+strings.Repeat("alice> heap obj/3\n", 9)+
		"alice> heap mob/2\nalice> heap obj/2\nalice> say muster\nwait 2\nalice: Counted.\nwait 4\nalice: sniffs at Alice\n"+
		"alice> get all.cap\nalice: A cap itches.\nalice> east\nalice: Yard")

	var lines strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&lines, "join guest%d\nguest%[1]d> west\n", i+1)
	}
	lines.WriteString("guest1> say muster\nwait 1\nguest1000: Counted.\nwait 5\nguest7: sniffs at Guest")
	playWith(t, "testdata/programs", files, lines.String())
}
