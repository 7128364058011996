package scripts_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world"
)

func TestAMistakeInMagicIsLoud(t *testing.T) {
	t.Parallel()
	for code, message := range map[string]string{
		`effects.define("a", { secnds = 3 })`:                       `did you mean "seconds"?`,
		`effects.define("a", { damage = 3 })`:                       "needs every",
		`effects.define("a", { refuses = "mvoe" })`:                 `did you mean "move"?`,
		`effects.define("a", { start = "$who glows." })`:            "has $who in its start",
		`pools.define("health", { most = 1, code = "h" })`:          "needs code to be one letter",
		`skills.define("a", { spell = true })`:                      "does nothing",
		`skills.define("a", { heal = 1, cost = { 5 } })`:            "needs a cost like",
		`skills.define("a", { heal = 1, message = "$amount up." })`: "must name someone before $amount",
	} {
		dir := filepath.Join(t.TempDir(), "game")
		err := world.WriteFolder(dir, map[string]string{
			"a.lua": `local effects, pools, skills = require("lib.rpg.effects"), require("lib.rpg.pools"), require("lib.rpg.skills")
` + code,
			"tests/a.test": "join alice\nalice: >",
		})
		if err != nil {
			t.Fatal(err)
		}
		var report strings.Builder
		err = world.Test(world.Config{Library: scripts.Library(), Scripts: dir}, "", &report)
		if got := fmt.Sprint(err, report.String()); !strings.Contains(got, message) || !strings.Contains(got, "a.lua:2") {
			t.Errorf("%s: got %s, want %q at its line", code, got, message)
		}
	}
}

func TestCheckFindsAWrongNameInAThingsFields(t *testing.T) {
	t.Parallel()
	game := oneHall + `
require("lib.rpg.gear")
require("lib.rpg.magic_items")
require("lib.rpg.positions")
`
	var wanted []string
	for fields, message := range map[string]string{
		`effects = "hast"`:                         `there is no effect "hast"`,
		`grants = { hast = 2 }`:                    `there is no effect "hast"`,
		`immune = { "harmfull" }`:                  `there is no effect or tag "harmfull"; did you mean "harmful"?`,
		`skills = { { use = "kik" } }`:             `there is no skill "kik"`,
		`teaches = "kik"`:                          `there is no skill "kik"`,
		`wand = { "kik" }`:                         `there is no skill "kik"`,
		`modifiers = { armour = 1 }`:               `there is no stat "armour"`,
		`furniture = { modifiers = { heal = 1 } }`: `there is no stat "heal"`,
		`creature = true, position = "asleep"`:     `there is no position "asleep"`,
	} {
		line := strings.Count(game, "\n") + 1
		game += fmt.Sprintf("mud.thing(\"thing%d\", { %s })\n", line, fields)
		wanted = append(wanted, fmt.Sprintf(`game.lua:%d: warning: "thing%[1]d": %s`, line, message))
	}
	dir := filepath.Join(t.TempDir(), "game")
	if err := world.WriteFolder(dir, map[string]string{"game.lua": game}); err != nil {
		t.Fatal(err)
	}
	var report strings.Builder
	if err := world.Check(world.Config{Library: scripts.Library(), Scripts: dir}, &report); err != nil {
		t.Fatal(err)
	}
	for _, want := range wanted {
		if !strings.Contains(report.String(), want) {
			t.Errorf("got %s\nwant %s", &report, want)
		}
	}
}

func TestMagicInACrowdAndAHeap(t *testing.T) {
	t.Parallel()
	const heap = `
mud.command("heap <id>", function(player, args)
  for _ = 1, 1000 do mud.spawn(args.id, player.location) end
end)`
	var lines strings.Builder
	lines.WriteString("join alice\nalice> east\n" + strings.Repeat("alice> heap lens\n", 9) + "alice> heap troll\n")
	lines.WriteString("alice> west\nalice> east\nalice: more\nalice> cast quake\nalice: You hit the troll\n")
	lines.WriteString("wait 2\nalice> flee west\nalice> timers\nalice: Timers: 0.\n")
	for i := range 1000 {
		fmt.Fprintf(&lines, "join guest%d\n", i+1)
	}
	lines.WriteString("alice> conjure lich\nalice> cast magic lich\nguest1000: Alice hits the lich\n")
	lines.WriteString("wait 2\nguest1000: The lich hits Guest1 with quake\nguest1000! hits you\n")
	playWith(t, "testdata/magic", map[string]string{"heap.lua": heap}, lines.String())
}
