package scripts_test

import (
	"fmt"
	"strings"
	"testing"
)

// The grid has 12,769 rooms with four exits each, and an island that nothing leads to.
const storyGrid = `
local patrols = require("lib.rpg.patrols")
local SIDE = 113
local function at(x, y) return x >= 1 and y >= 1 and x <= SIDE and y <= SIDE and "g/" .. x .. "," .. y or nil end
for x = 1, SIDE do
  for y = 1, SIDE do
    mud.room(at(x, y), { area = "grid",
      exits = { north = at(x, y - 1), south = at(x, y + 1), east = at(x + 1, y), west = at(x - 1, y) } })
  end
end
mud.room("island", {})
mud.thing("runner", { name = "a runner", creature = true })
local stops = {}
for i = 1, 38 do stops[i] = i <= 19 and at(i * 5, 1) or at((39 - i) * 5, 50) end
patrols.define("runner", { pace = 1, stops = stops })
mud.command("many <id> <room>", function(_, args)
  for _ = 1, 20 do mud.spawn(args.id, args.room) end
end)
`

func TestPathsAndPatrolsFitTheBudgetInALargeWorld(t *testing.T) {
	t.Parallel()
	playWith(t, "testdata/story", map[string]string{"grid.lua": storyGrid}, `
		join alice
		grant alice builder
		alice> run paths.step("g/1,1", "g/113,113", { same_area = true, wanderer = true, through = function() return true end })
		alice: , 224.
		alice> run paths.step("g/1,1", "island")
		alice: = nil, none.
		alice> many runner g/5,1
		alice> warp g/5,1
		alice> warp hall
		wait 300 days
		alice> warp g/50,50
		wait 1
		alice> run paths.locate(one("runner")) ~= mud.get("g/5,1"), paths.track(me, "unicorn")
		alice: = true, nil.
		alice> place dog g/1,1
		alice> run paths.walk(one("dog"), "g/113,113")
		alice: = true,
		alice> warp hall
		wait 1 hours
		alice> warp g/113,113
		alice: arrived`)
}

func TestStorySystemsInACrowdAndAHeap(t *testing.T) {
	t.Parallel()
	const heap = `mud.command("heap", function(me) for _ = 1, 2500 do mud.spawn("pie", me.location) end end)`
	var lines strings.Builder
	lines.WriteString("join alice\ngrant alice builder\nalice> place guard b\nalice> place actor home\nalice> place sage home\n")
	lines.WriteString(strings.Repeat("alice> heap\n", 4))
	for i := range 1000 {
		fmt.Fprintf(&lines, "join guest%d\n", i+1)
	}
	lines.WriteString("alice> run scenes.start('prize', me)\nwait 5\nguest1000: turns to Alice\nalice: Scene prize: done.\n")
	lines.WriteString("alice> talk sage\nalice> teach\nalice: Breathe.\nalice> run paths.track(me, 'guest999')\nalice: = nil 0,\n")
	playWith(t, "testdata/story", map[string]string{"heap.lua": heap}, lines.String())
}

func TestEachStorySystemWorksAlone(t *testing.T) {
	t.Parallel()
	for system, use := range map[string]string{
		"dialogue": `system.define("owl", { start = "a", nodes = { a = { say = "Hoo." } } })
			mud.command("try", function(me) me:perform("talk owl") end)`,
		"scenes": `system.define("owl", { cast = { owl = "owl" }, steps = { { who = "owl", say = "Hoo." } } })
			mud.command("try", function(me) system.start("owl", me) end)`,
		"patrols": `system.define("owl", { stops = { { room = "home", say = "Hoo." } } })`,
		"paths": `require("lib.util.signal").on("walk_ended", function(owl) owl:say("Hoo.") end)
			mud.command("try", function(me) system.walk(mud.spawn("owl", "a"), me) end)`,
	} {
		game := `local system = require("lib.rpg.` + system + `")
			mud.thing("owl", { name = "an owl", creature = true, dialogue = "owl" })
			mud.spawn("owl", "home")` + "\n" + use
		seen := "wait 5\nalice: Hoo."
		if system == "dialogue" {
			seen = "alice: Hoo."
		}
		files := map[string]string{"walkers.lua": game, "talkers.lua": "", "scenes.lua": ""}
		playWith(t, "testdata/story", files, "join alice\nalice> try\n"+seen)
	}
}
