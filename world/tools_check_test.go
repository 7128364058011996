package world

import (
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mudd/mudd/scripts"
)

func toolsConfig(t *testing.T, files map[string]string) Config {
	t.Helper()
	dir := t.TempDir()
	if err := WriteFolder(dir, files); err != nil {
		t.Fatal(err)
	}
	return Config{Library: scripts.Library(), Scripts: dir}
}

const hall = `mud.game({ start = "keep/hall" }); local hall = mud.room("keep/hall", {})`

// In these games, "-->" marks each line that must be reported, with a pattern for
// what is said of it. Nothing else may be reported.
var checkCases = map[string]map[string]string{
	"exits": {"a.lua": `
mud.game({ start = "keep/hall" })
local yard = mud.room("keep/yard", {})
mud.thing("keep/sword", {})
local hall = mud.room("keep/hall", {
  exits = {
    north = "keep/yrad", --> error: the exit north leads to "keep/yrad", which is not defined; did you mean "keep/yard"
    south = yard,
    east = false,
    west = "keep/sword", --> error: .* not a room
    up = "yard", --> error: .* did you mean "keep/yard"
    down = true, --> error: the exit down is a boolean
    ["trap door"] = "keep/" .. 7, --> error: the exit trap door of keep/hall leads to "keep/7"
  },
})
hall:on("push", function(self)
  self.exits.out = "keep/nowhere" --> error: the exit out leads to
  self.exits.hole = "dug/hole"
  mud.dig("dug/hole")
end)
mud.extend("keep/yard", { exits = { north = "keep/hal" } }) --> error: .* did you mean "keep/hall"`},

	"helpers and loops": {"a.lua": hall + `
local function room(id, exits) mud.room(id, { exits = exits }) end
room("keep/a", { north = "keep/none" }) --> error: the exit north of keep/a leads to "keep/none"
local function near(id, fields)
  fields.exits.north = "keep/" .. fields.exits.north
  mud.room("keep/" .. id, fields)
end
near("b", { exits = { north = "hall" } })
for i = 1, 50 do
  mud.room("row/" .. i, {
    exits = { east = "rwo/" .. i }, --> error: .*did you mean "row/1".*and 49 more from this line
  })
end`},

	"reach": {"a.lua": hall + `
hall.exits = { north = "keep/inner" }
mud.room("keep/inner", { is = "keep/template" })
mud.room("keep/template", { name = "Template" })
mud.room("keep/vault", { exits = { down = "keep/crypt" } })
mud.room("keep/crypt", {})
mud.room("keep/cell", {})
mud.room("maze/1", {})
local tower = mud.room("keep/tower", {})
hall:on("pull", function(self, player)
  self.exits.east = "keep/vault"
  player:move("keep/cell")
  player:move(tower)
  player:move("maze/" .. math.random(1))
end)
local lost = mud.room("keep/lost", { exits = { up = "keep/attic", south = hall } }) --> warning: keep/lost is unreachable
mud.room("keep/attic", { exits = { down = lost } }) --> warning: keep/attic is unreachable
mud.room("keep/secret", {}) --> warning: keep/secret is unreachable
lost:on("knock", function(self) self.exits.west = "keep/secret" end)
mud.thing("keep/coin", {})
mud.spawn("keep/coin", "keep/lost")`},

	"a start function": {"a.lua": `
mud.game({ start = function(player) return player.guest and "a/porch" or "a/hall" end })
mud.room("a/porch", {})
mud.room("a/hall", {})
mud.room("a/lost", {}) --> warning: a/lost is unreachable`},
	"a lost area": {"a.lua": hall + `
for i = 1, 12 do mud.room(tostring(i)) end --> warning: 1 is unreachable.*11 more rooms in this file`},
	"no way back": {"a.lua": hall + `
hall.exits = { down = "keep/pit", north = "keep/loop", east = "keep/lift", west = "keep/shrine", up = "keep/maze" }
mud.room("keep/pit", {}) --> warning: keep/pit has no way back: it has no exits
mud.room("keep/maze", { exits = { east = "keep/maze2" } }) --> warning: keep/maze has no way back: its exits lead only to keep/maze2
mud.room("keep/maze2", { exits = { west = "keep/maze" } })
mud.room("keep/loop", { exits = { north = "keep/loop2" } })
mud.room("keep/loop2", { exits = { north = "keep/hall" } })
mud.room("keep/lift", {}):on("pull", function(self, player)
  player:move("keep/hall")
end)
mud.room("keep/shrine", {})
mud.thing("keep/altar", { fixed = true }):on("pray", function(self, player) player:move("keep/hall") end)
mud.spawn("keep/altar", "keep/shrine")`},
	"a way back by command": {"a.lua": hall + `
hall.exits = { down = "keep/pit" }
mud.room("keep/pit", {})
mud.command("home", function(player) player:move("keep/hall") end)`},
	"a start that is left for good": {"a.lua": hall + `
hall.exits = { down = "town/a" }
mud.room("town/a", { exits = { east = "town/b" } })
mud.room("town/b", { exits = { west = "town/a", down = "town/well" } })
mud.room("town/well", {}) --> warning: town/well has no way back`},
	"a way back by recall": {"lib/rpg/recall.lua": "return {}", "a.lua": hall + `
require("lib.rpg.recall")
hall.exits = { down = "keep/pit", up = "keep/cell", east = "keep/chute" }
mud.room("keep/pit", {})
mud.room("keep/chute", { no_recall = true, exits = { down = "keep/pit" } })
mud.room("keep/cell", { no_recall = true }) --> warning: keep/cell has no way back: it has no exits, and recall is barred`},
	"no start": {"a.lua": `mud.room("a/hall", {}) --> warning: players will start nowhere`},
	"no rooms": {"a.lua": `mud.command("hi", function(player) player:send("Hello.") end)`},

	"timers": {"a.lua": hall + `
function hall:shut() self:after(1, "shut") end
function hall:open()
  self:after(30, "shutt") --> error: .*keep/hall has no method 'shutt'; did you mean "shut"
  self:every(30, "bark") --> error: .*keep/hall has no method 'bark'
  self:after(1, function() end) --> error: .*not a function
  self:cancel("sut") --> warning: .*did you mean "shut"
  self:after(1, self.next_step)
  self.dog:after(1, "bark")
  self.dog:after(1, "brak") --> error: .*did you mean "bark"
end
local beast = mud.thing("beast", { on_spawn = function(self) self:every(5, "bark") end })
beast:on("pat", function(self, player)
  player:after(1, "bark") --> error: .*mud/player has no method 'bark'
end)
mud.thing("dog", { is = "beast", bark = function() end })`},

	"globals": {"a.lua": hall + `
Count = 0
local function prepare() Ready = true end
prepare()
local function bump() Count = Count + 1 end --> warning: assigning the global 'Count'
hall:on("x", function(self, player)
  plyer:send(Shared, Ready, bump) --> error: unknown global 'plyer'; did you mean "player"
  total = 1 --> error: a handler cannot assign the global 'total'
  Count = total --> error: a handler cannot assign the global 'Count'
  io.write("x") --> error: unknown global 'io'
  repeat local done = true until done
  for _, item in ipairs({}) do print(item) end
  print(item) --> error: unknown global 'item'
  mud.brodcast("x") --> error: there is no mud.brodcast; did you mean "broadcast"
  mud.scripts.lst() --> error: there is no mud.scripts.lst
  string.trm("x") --> error: there is no string.trm; did you mean "trim"
  local mud, spread = { own = 1 }, table.unpack or unpack
  player:snd(mud.own, spread) --> error: nothing has a method 'snd'; did you mean "send"
  player.send("x") --> error: 'send' is a method
end)`, "b.lua": `Shared = 1; function string.trim(s) return s end`},

	"ids in handlers": {"a.lua": hall + `
mud.thing("keep/sword", {})
hall:on("x", function(self, player)
  mud.spawn("keep/sword", self)
  mud.spawn("keep/swrod", self) --> error: .*did you mean "keep/sword"
  mud.spawn("keep/hall") --> error: mud.spawn makes things
  mud.spawn("keep/sword", "keep/hal") --> error: .*did you mean "keep/hall"
  player:move("keep/hell") --> error: move names "keep/hell"
  mud.get("keep/hull") --> warning: mud.get names "keep/hull"
  mud.get("keep/sword#1")
  player:is_a("keep/sord") --> warning: is_a names
end)`},

	"ids in data": {"a.lua": hall + `
mud.thing("keep/rat", { carries = { "keep/rat", "keep/rats" } }) --> warning: 'carries' names "keep/rats"
mud.room("keep/cellar", {}) --> warning: keep/cellar is unreachable
mud.thing("keep/area", { resets = {
  { spawn = "keep/rat", room = "keep/cellar" },
  { spawn = "keep/rat", room = "keep/celar" }, --> warning: .*did you mean "keep/cellar"
} })`},

	"hooks and fields": {"a.lua": hall + `
function hall:on_enter() self:notify("on_bell") end
function hall:on_bell() end
function hall:can_leave() end
function hall:polish() end
function hall:on_entre() end --> warning: .*'on_entre'; did you mean "on_enter"
function hall:onSay() end --> warning: .*did you mean "on_say"
function hall:on_earthquake() end --> warning: nothing calls the hook 'on_earthquake'$
function hall:reset() end --> warning: 'reset' hides the engine's method
mud.thing("door", {
  key = "brass",
  things = 3, --> warning: 'things' hides
  say = "Hello", --> warning: 'say' hides the library's method
  descr = "Oak.", --> warning: .*did you mean "desc"
  can_entr = function() end, --> warning: .*did you mean "can_enter"
})
hall:on("x", function(self, player)
  player.key = true --> warning: 'key' hides
end)`},

	"what the loader finds": {"a.lua": hall + `
mud.room("keep/hall", {}) --> error: "keep/hall" is already defined at a.lua:1
mud.thing("x", { is = "nothing" }) --> error: 'is' names "nothing"
hall:every(5, "tick") --> error: keep/hall has no method 'tick'
mud.command("hop", print)
mud.command("hop", print) --> warning: the command "hop"`,
		"a.lua.conflict": `--> warning: this edit from inside the game is not loaded`},

	"broken files hide nothing else, and cause no false alarms": {
		"a.lua": hall + `
mud.room("keep/hall", {}) --> error: .*already defined
mud.extend("keep/hall", { exits = { north = "keep/unparsed", south = "keep/late",
  east = "keep/none" } }) --> error: the exit east
mud.spawn("keep/lamp", hall)
hall:on("x", function(self) self:after(1, "ring", Bell) end)`,
		"b.lua": `Bell = mud.room("keep/unparsed", {}); mud.thing("keep/lamp", {})
mud.extend("keep/hall").ring = print
if x != 1 then end --> error: unexpected '!'`,
		"c.lua": `mud.rom("keep/c", {}) --> error: there is no mud.rom; did you mean "room"
mud.room("keep/late", {})`,
		"d.lua": `local b = require("b"); print(b.size)`,
		"e.lua": `error("stop") --> error: stop`,
	},
}

func TestCheck(t *testing.T) { checkMarked(t, checkCases) }

func checkMarked(t *testing.T, games map[string]map[string]string) {
	for name, files := range games {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var want []string
			for _, path := range slices.Sorted(maps.Keys(files)) {
				for i, line := range strings.Split(files[path], "\n") {
					if _, pattern, marked := strings.Cut(line, "--> "); marked {
						want = append(want, fmt.Sprintf("^%s:%d: %s", path, i+1, pattern))
					}
				}
			}
			var out strings.Builder
			err := Check(toolsConfig(t, files), &out)
			if fails := strings.Contains(strings.Join(want, ""), ": error: "); fails != (err != nil) {
				t.Errorf("Check returned %v", err)
			} else if !fails {
				want = append(want, "no errors")
			}
			got := strings.Split(strings.TrimSpace(out.String()), "\n")
			if !slices.EqualFunc(want, got, func(pattern, line string) bool { return regexp.MustCompile(pattern).MatchString(line) }) {
				t.Errorf("want:\n%s\ngot:\n%s", strings.Join(want, "\n"), &out)
			}
		})
	}
}

func TestBuiltInGamesAreClean(t *testing.T) {
	for _, game := range []string{"starter", "bbs"} {
		var out strings.Builder
		err := Check(Config{Library: scripts.Library(), Scripts: filepath.Join("..", "scripts", game)}, &out)
		if err != nil || !strings.HasSuffix(out.String(), "no errors, no warnings\n") {
			t.Errorf("%s: %v\n%s", game, err, &out)
		}
	}
}

func TestMap(t *testing.T) {
	cfg := toolsConfig(t, map[string]string{"a.lua": hall + `
hall.name, hall.exits = mud.fmt("{red}Great Hall{/}"), { south = "town/lane", west = false }
hall:on("pull", function(self) self.exits.north = "keep/vault" end)
mud.room("keep/vault", { is = "keep/template" })
mud.room("keep/template", {})
mud.room("town/lane", { name = "Lane", exits = { north = hall, south = "town/end" } })
mud.room("town/end", { area = "outskirts" })`})
	var svg strings.Builder
	if err := Map(cfg, "keep/", &svg); err != nil {
		t.Fatal(err)
	}
	for part, want := range map[string]int{`class="room"`: 2, ">Great Hall</text>": 1, ">Lane</text>": 1,
		`<path class="scripted"`: 2, "keep/template": 0, "town/end": 0} {
		if got := strings.Count(svg.String(), part); got != want {
			t.Errorf("%s is there %d times, not %d", part, got, want)
		}
	}
	svg.Reset()
	if err := Map(cfg, "outskirts", &svg); err != nil || strings.Count(svg.String(), `class="room"`) != 1 {
		t.Errorf("an area given by a field: %v\n%s", err, &svg)
	}
	if err := Map(cfg, "moon/", &svg); err == nil || !strings.Contains(err.Error(), `"moon/"`) {
		t.Errorf("an area with no rooms gave %v", err)
	}
}
