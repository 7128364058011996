package world

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mudd/mudd/scripts"
)

const signals = `; local signal = require("lib.util.signal")`

// These games are marked as checkCases are.
//
//nolint:misspell // the slips are what is tested
var slipCases = map[string]map[string]string{
	"parameters": {"a.lua": hall + signals + `
hall:on("poke", function(player) player:send("Ow.") end) --> warning: this function is called with \(self, player, args\), so its 'player' is given 'self'; put 'self' first$
hall:on("prod", function(p) p:send("Ow.") end) --> warning: .*its 'p' is given 'self'
hall:on("say <x>", function(_, args) print(args.x) end) --> warning: .*its 'args' is given 'player'
function hall.on_enter(who) end --> warning: .*called with \(self, who\), so its 'who' is given 'self'
function hall:on_leave(self, who) end --> warning: the colon already gives this method self
function hall:on_say(text) end --> warning: .*its 'text' is given 'who'
local function tingle(who) end --> warning: .*its 'who' is given 'self'
mud.thing("imp", {
  on_drink = tingle,
  on_enter = function(player) end, --> warning: .*its 'player' is given 'self'
  on_death = function(killer) end, --> warning: .*its 'killer' is given 'self'
  desc = function(viewer) end, --> warning: .*its 'viewer' is given 'self'
  describe = function(viewer) end, --> warning: .*its 'viewer' is given 'self'
  topics = { rain = function(player) end }, --> warning: .*its 'player' is given 'self'
  greet = function(who) end, --> warning: 'who' is given the entity itself
})
mud.command("x", function(self, player) self:greet(player) end) --> warning: .*called with \(player, args\), so its 'player' is given 'args'; there is no self here$
mud.command("y <z>", function(args) end) --> warning: .*its 'args' is given 'player'
mud.on("join", function(self, player) end) --> warning: .*its 'player' is given 'resumed'
mud.on("connect", function(self, session) end) --> warning: .*its 'session' is given nothing
signal.on("arrived", function(self, player) end) --> warning: .*its 'player' is given 'room'
signal.on("killed", function(killer) end) --> warning: .*its 'killer' is given 'victim'`},

	"a system that is off": {"a.lua": hall + `
require("lib.rpg.weather")
mud.game({ max_weight = 30 }) --> warning: 'max_weight' does nothing until a file has require\("lib.rpg.weight"\) at its top$
mud.thing("dog", { pet = true }) --> warning: 'pet' does nothing .*lib.rpg.pets
mud.thing("cat", { pet = true, outdoors = true, instanced = false, stack = true, bank = true, weight = 3 })
mud.command("x", function(player) print(player.location.bank) end)`},

	"a module that is not required, or is looked for in the wrong folder": {
		"a.lua": hall + `
mud.command("x", function(player) effects.add(player, "x") end) --> error: unknown global 'effects'.*write local effects = require\("lib.rpg.effects"\)$`,
		"b.lua":           `require("lib.rpg.stats") --> error: .*did you mean "lib.util.stats"\?$`,
		"traps/init.lua":  `require("darts") --> error: .*did you mean ".darts"\?$`,
		"traps/darts.lua": `return {}`,
	},

	"rules": {"a.lua": hall + `
local rules, ring = require("lib.util.rules"), mud.thing("ring")
rules.before("drop", function(player, thing) end) --> warning: a rule is called with \(action\), so its 'thing' is given nothing
rules.after("drop", function(action) end)
function ring:on_wear(who) end --> warning: nothing calls the hook 'on_wear'; write a rule instead: rules.after\("wear"
function ring:can_remove(who) end --> warning: .*rules.before\("remove"`},

	"parameters that are right": {"a.lua": hall + signals + `
hall:on("a", function(_, player) player:send("Ow.") end)
hall:on("b <x>", function(room, who, words) who:send(room.name .. words.x) end)
hall:on("c", function() end):on("d", function(...) end):on("e", print)
function hall.on_enter(room, who) end
mud.command("f <x>", function(self, args) self:send(args.x) end)
mud.extend("mud/player", { prompt = function(player) return player.name end, on_death = function(player, killer) end })
mud.extend("mud/player"):on("g", function(player) player:send("Me.") end)
mud.thing("imp", { on_give = function(thing, who) end, on_arrive = function(who, from) end, talk = function(speaker) end })
mud.on("error", function(message, who) end)
signal.on("killed", function(player) end)
signal.on("did", function(who, action, thing, target) end)`},

	"dots": {"a.lua": hall + signals + `
local carry, tools = require("lib.util.carry"), require("tools")
local beast = mud.thing("beast", { twice = function(n) return 2 * n end })
function beast:growl(at) end
function hall:on_enter(who)
  for _, item in ipairs(self:things()) do
    item.move(who) --> warning: 'move' is a method: write :move\(...\), with a colon
    item.move(self) --> warning: 'move' is a method
    item.destroy() --> warning: 'destroy' is a method
    item.say("Hello.") --> warning: 'say' is a method
    item.growl(who) --> warning: 'growl' is a method
    item.move(item, who)
  end
  local made, words = mud.spawn("beast"), "Hello."
  made.move(self) --> warning: 'move' is a method
  who.location.echo(words, who) --> warning: 'echo' is a method
  self:things()[1].after(5, "growl") --> warning: 'after' is a method
  who.send(words) --> warning: 'send' is a method
  signal:emit("vitals", who) --> warning: 'emit' is not a method
  beast.describe(self, who)
  beast.growl(self, who)
  made.twice(2)
  carry.move(made, who)
  tools.move(who)
  Clock.after(who)
  for _, item in ipairs(tools.menu) do item.go(who) end
end`, "tools.lua": `
local tools = { menu = { { go = function(who) end } } }
function tools.move(who) end
Clock = setmetatable({}, { __index = function() return print end })
return tools`},

	"fields": {"a.lua": hall + `
mud.thing("rat", {
  agressive = true, --> warning: nothing reads the field 'agressive'; did you mean "aggressive"\?$
  maxhp = 5, --> warning: .*did you mean "max_hp"
  armour = 1, --> warning: .*did you mean "armor"
  description = "Grey.", --> warning: .*did you mean "desc"
  level = "three", --> warning: 'level' should be a number, not "three"$
  wanders = "anywere", --> warning: .*did you mean "anywhere"
  chatter = "Squeak.", --> warning: 'chatter' should be a list, not "Squeak."
  on_get = "Squeak.", --> warning: 'on_get' should be a function
  carries = { spawn = "rat" }, --> warning: 'carries' should be a list
  equipment = { "rat",
    7 }, --> warning: an entry of 'equipment' should be text or a table, not 7
  shop = { sell = { "rat" }, --> warning: nothing reads 'sell' here; did you mean "sells"
    markup = "high" }, --> warning: 'markup' should be a number
  weight = 3, zone = "north", con = 12, cold = true, flees = false, was = "old/rat", golds = 2,
})
mud.thing("big rat", { is = "rat", fixed = "No.", key = hall, was = { "old/big" } })
mud.extend("keep/hall", {
  drak = true, --> warning: .*did you mean "dark"
  doors = { north = { lokced = true, creaks = true } }, --> warning: .*did you mean "locked"
  scenery = { "a rug" }, --> warning: 'scenery' should hold name = value
})
mud.thing("area", { reset_every = false, resets = {
  { door = "north", room = hall, state = "lockd" }, --> warning: 'state' should be "open" or "closed" or "locked", not "lockd"; did you mean "locked"
  { spawn = "rat", room = hall, count = "three" }, --> warning: 'count' should be a number
  { spawn = "rat", room = hall, carries = { { spawn = "rat", amount = 2 } } }, --> warning: nothing reads 'amount' here; the keys are spawn,
} })
for id, fields in pairs({
  cat = { name = "a cat" },
  dog = { wandres = true }, --> warning: .*did you mean "wanders"
}) do mud.thing(id, fields) end
hall:on("x", function(self, player)
  print(self.golds, self.count, self.doors.north.creaks)
  self.peacefull = true --> warning: .*did you mean "peaceful"
  local rat = mud.spawn("rat", self, { hiden = true }) --> warning: .*did you mean "hidden"
  rat.max_hp = "lots" --> warning: 'max_hp' should be a number
end)
local loop = {}
loop[1] = { spawn = "rat", carries = loop }
mud.thing("bag", { carries = loop })`},

	"fields that a game has made its own": {"a.lua": hall + `
hall.level, hall.steps = "ground", { "left", "right" }
local golem = mud.thing("golem", { level = 3, max_hp = 10 })
function golem:damage(amount) print(hall.level, hall.steps, self.max_hp, amount) end
function golem:light() self:damage(1) end
mud.thing("quest", { done = "Well done." })
golem:on("x", function(self, player)
  self.done, player.level = not self.done, "novice"
  self.done = true
end)
mud.thing("imp", { max_hp = "few" }) --> warning: 'max_hp' should be a number`},

	"dice": {"a.lua": hall + `
mud.thing("a", { damage = "2d6 + 10", weapon = "10D1", hit_dice = " d6 - 1 " })
mud.thing("b", { damage = 3, weapon = true, hit_dice = "12" })
mud.thing("c", { weapon = "sword" })
mud.thing("d", { damage = "2x6" }) --> warning: 'damage' should be dice such as "2d6\+1", not "2x6"$
mud.thing("e", { weapon = "2x6" }) --> warning: 'weapon' should be dice
mud.thing("f", { hit_dice = "1d6+1d4" }) --> warning: 'hit_dice' should be dice
mud.thing("g", { damage = function() return 3 end }) --> warning: .*not a function
mud.thing("h", { weapon = function() return 3 end }) --> warning: .*not a function`},

	"settings": {"a.lua": hall + `
mud.game({
  round_second = 1, --> warning: nothing reads the setting 'round_second'; did you mean "round_seconds"
  ban_mesage = "Out.", --> warning: .*did you mean "ban_message"
  guest_post = true, --> warning: .*did you mean "guest_posts"
  crowd = "many", --> warning: 'crowd' should be a number
  boards = { news = { post = "admins" } }, --> warning: .*did you mean "admin"
  channels = { ooc = { titel = "Anything" } }, --> warning: .*did you mean "title"
  doors = { "chess" }, respawn = hall, mssp = { GENRE = { "Fantasy" } }, author = "us", max_levels = 3,
})
mud.command("x", function() print(mud.game().max_levels) end)`},

	"options": {"a.lua": hall + `
mud.command("x", function(player)
  player:send("x", { warp = false }) --> warning: there is no option 'warp' here; did you mean "wrap"
  player:ask("x", { hidden = true }) --> warning: there is no option 'hidden' here; the keys are secret, paced
  mud.store("s"):page({ limit = "all" }) --> warning: 'limit' should be a number
  mud.ban("x", { second = 5 }) --> warning: .*did you mean "seconds"
  player.session:set_terminal({ color = "265" }) --> warning: .*did you mean "256"
  os.time({ year = 2030, month = 1, day = 1, hour = "09", minute = 30 }) --> warning: there is no option 'minute'
  require("lib.util.editor").edit(player, { limt = 5 }) --> warning: .*did you mean "limit"
  require("lib.util.menu").choose(player, { prompt = "x", { key = "a", lable = "A" } }) --> warning: .*did you mean "label"
  player:gmcp("Own.Message", { anything = 1 })
  player.location:echo("x", { player })
end)`},

	"signals and actions": {"a.lua": hall + signals + `
local listen = signal.on
signal.on("kiled", print) --> warning: nothing sends the signal "kiled"; did you mean "killed"\?$
listen("sunset", print) --> warning: nothing sends the signal "sunset"$
signal.on("dawn", print)
signal.on("killed", print)
mud.command("pray", function(player)
  signal.emit("dawn")
  signal.emit("for_later")
  signal.emit("quest_done", player, "quest")
  signal.emit("earnd", player, 5) --> warning: nothing listens for the signal "earnd"; did you mean "earned"
  require("lib.util.signal").ask("silensed", player) --> warning: .*did you mean "silenced"
  signal.emit("did", player, "ring")
end)
mud.thing("quest", { steps = {
  { action = "kil" }, --> warning: nothing sends the action "kil" .*did you mean "kill"
  { action = "pray" }, --> warning: nothing sends the action "pray"
  { action = "ring", hnit = "Ring." }, --> warning: .*did you mean "hint"
  { action = "unlock", target = hall, count = 2 },
} })`},

	"signals and actions that are computed": {"a.lua": hall + signals + `
for _, word in ipairs({ "kilt", "spill_over" }) do
  mud.command(word, function(player)
    signal.emit("did", player, word)
    signal.emit(word .. "ed")
    signal.emit("entered_" .. word)
  end)
end
signal.on("spill_overed", print)
signal.on("entered_x", print)
signal.on("kiled", print) --> warning: .*did you mean "killed"
mud.thing("quest", { steps = {
  { action = "kilt" },
  { action = "vist" }, --> warning: .*did you mean "visit"
} })`},

	"modules that are left out or replaced": {"a.lua": hall + signals + `
signal.on("killed", print)
mud.thing("rat", { damage = "heavy", agressive = true, steps = { { action = "hop" } }, shop = { stock = 1 } })
mud.thing("bun", { on_eat = print, wandres = true }) --> warning: .*did you mean "wanders"`,
		"lib/mud.lua":           "",
		"lib/mud/creatures.lua": `mud.command("x", function(player) print(player.wanders) end)`},

	"slots": {"a.lua": hall + `
hall:on("poke <thing>", function(self, player, args)
  player:send(args.thign) --> warning: the pattern "poke <thing>" has no slot <thign>; did you mean "thing"\?$
  player:send(args.thing:lower())
  for _, args in ipairs(self.list) do print(args.other) end
end)
mud.command("guess <n>", function(player, words)
  if words.n == 7 then return end --> warning: the slot <n> is text, and is compared with a number
  if -1 < words["n"] then return end --> warning: the slot <n> is text
  if words.m == 7 then return end --> warning: .*has no slot <m>$
  print(tonumber(words.n) == 7, words.n == "7", #words.n == 1, words.n + 0 == 7)
end)
local function fill(args) args.count = 1 end
mud.command("a <n>", function(_, args) args.n = tonumber(args.n); print(args.n == 7) end)
mud.command("b", function(_, args) fill(args); print(args.count) end)
mud.command("c", function(_, args) args = { count = 1 }; print(args.count) end)
local function either(_, args) print(args.x) end
mud.command("d", either)
for _, pattern in ipairs({ "e", "e <x>" }) do mud.command(pattern, function(_, args) print(args.x) end) end`},

	"areas": {"a.lua": hall + `
mud.thing("tower/zone", { name = "The Tower" })
mud.thing("farm", { resets = {} })
mud.thing("level1", { resets = {} })
mud.thing("moor/area", { reset_every = 60 })
mud.thing("town/cat", {})
hall.exits = { a = "r/a", b = "r/b", c = "r/c" }
mud.room("r/a", { area = "tower/zoen" }) --> warning: 'area' names "tower/zoen", which is not defined; did you mean "tower/zone"\?$
mud.room("r/b", { area = "fram" }) --> warning: .*did you mean "farm"
mud.room("r/c", { area = "moor/ares" }) --> warning: .*did you mean "moor/area"
for i, name in ipairs({ "moor", "level2", "town/east", "The Hills", "farm" }) do mud.room("n/" .. i, { area = name }) end`},

	"directions": {"a.lua": hall + `
local function room(id, exits) mud.room(id, { exits = exits }) end
room("keep/yard", { esat = "keep/hall" }) --> warning: .*did you mean "east"
hall.exits = {
  nroth = "keep/yard", --> warning: the exit nroth is not a direction; did you mean "north"\?$
  mouth = hall, nest = hall, town = hall, downs = hall, norte = hall, shout = hall, north2 = hall, n = hall,
}
hall:on("x", function(self) self.exits.soth = hall end) --> warning: .*did you mean "south"`},

	"tags": {"a.lua": hall + `
mud.fmt("{rde}Hot") --> warning: there is no tag {rde}, so players see it as it is; did you mean "red"\?$
mud.fmt("{bold on_bleu}Cold") --> warning: .*did you mean "on_blue"
mud.fmt("{bright red}Hot") --> warning: .*did you mean "bright_red"
mud.fmt("{Red}Hot") --> warning: .*did you mean "red"
mud.fmt("{red}Hot{/} {orange}warm{/}") --> warning: there is no tag {orange}, so players see it as it is$
mud.fmt("{cyam}Cold{/}") --> warning: .*did you mean "cyan"
mud.fmt("{bold #ff8800}go {dir}{/} {{rde} {name} { } {link} %s", "{rde}")`},

	"templates, quests and placements": {"a.lua": hall + `
local hut = mud.room("homes/hut", {})
mud.thing("rat", {})
mud.thing("big rat", { inherits = "rat" }) --> warning: nothing reads the field 'inherits'; did you mean "is"\?$
mud.thing("form", { template = "Dear %s", reward = 5, steps = false })
mud.command("x", function(player)
  mud.dig("homes/" .. player.name, { template = "homes/hut" }) --> warning: .*'template'; did you mean "is"
  mud.dig("huts/" .. player.name, { template = hut }) --> warning: .*'template'; did you mean "is"
  print(player.fame)
end)
mud.thing("quest", { name = "Rats", desc = "Kill them.", was = "old", done = "Done.", gold = 1, xp = 1, fame = 1,
  steps = { { action = "kill" } },
  reward = 5, --> warning: nothing reads the field 'reward'; a quest has .*gold, xp and gives$
})
mud.spawn("rat", hall, {
  nmae = "Rex", --> warning: nothing reads the field 'nmae'; did you mean "name"
  agressive = true, --> warning: .*did you mean "aggressive"
  level = "high", --> warning: 'level' should be a number
  desc = "Grey.", whiskers = 6,
})`},

	"what the engine keeps": {"a.lua": hall + `
mud.thing("guard", { role = "sentry" }):on("x", function(self, player)
  player.location = "keep/hall" --> error: 'location' cannot be assigned; call e:move\(dest\)$
  self.id = "y" --> error: 'id' is kept by the engine and cannot be assigned$
  self.is_player = true --> warning: 'is_player' is kept by the engine
  self.is_room = true --> warning: 'is_room' is kept by the engine
  player.role = "admin" --> warning: 'role' is kept by the engine
  if player.role == "writer" or self.role == "writer" then return end --> warning: .*ask mud.role\(player\)$
  self.role, self.name, self.post = "captain", "a captain", { id = 1, location = "gate" }
end)`,
		"b.lua": `mud.thing("lamp", { location = "keep/hall" }) --> error: a definition cannot set 'location'`},

	"events and signals": {"a.lua": hall + signals + `
signal.on("join", print) --> warning: nothing sends the signal "join"; it is an event, so write mud.on\("join", ...\)$
mud.on("joined", function() --> error: "joined" is a signal, not an event: write signal.on\("joined", ...\); or did you mean the event "join"\?$
end)`,
		"b.lua": `mud.on("killed", print) --> error: "killed" is a signal, not an event: write signal.on\("killed", ...\)$`,
		"c.lua": `mud.on("jion", print) --> error: there is no event "jion"; did you mean "join"`},

	"digging and migrating": {"a.lua": hall + `
mud.thing("rat", {})
mud.room("plan/cell", { exits = { out = "keep/yard" } })
mud.room("keep/yard", {})
mud.room("keep/roof", {})
mud.migrate("fatten", "rat", function(rat)
  rat.maxhp = 3 --> warning: .*did you mean "max_hp"
end)
mud.migrate("thin", "rta", print) --> error: mud.migrate names "rta", .*did you mean "rat"
mud.command("x", function()
  mud.instances("rat", { limit = 5 })
  mud.instances("ratt") --> warning: mud.instances names "ratt"
  mud.dig("cell/1", { is = "plan/cell", exits = { up = "keep/roof" } })
  mud.dig("cell/2", {
    is = "plan/cel", --> error: 'is' names "plan/cel", which is not defined; did you mean "plan/cell"
    drak = true, --> warning: .*did you mean "dark"
    exits = { up = "keep/rof" }, --> error: the exit up leads to
  })
  mud.dig("cell/3", { is = "rat" }) --> error: .*which is not a room
end)`},
}

func TestCheckFindsSlips(t *testing.T) { checkMarked(t, slipCases) }

// warningsOf returns the warnings that Check gives for a game.
func warningsOf(t *testing.T, files map[string]string) []string {
	t.Helper()
	var out strings.Builder
	if err := Check(toolsConfig(t, files), &out); err != nil && out.Len() == 0 {
		t.Fatal(err)
	}
	return slices.DeleteFunc(strings.Split(out.String(), "\n"), func(line string) bool { return !strings.Contains(line, ": warning: ") })
}

func TestEveryDocumentedHookIsCalled(t *testing.T) {
	game, hook := hall+"\n", regexp.MustCompile("`def:((?:on|can)_\\w+)(\\([^)]*\\))`")
	for _, page := range referencePages {
		for _, m := range hook.FindAllStringSubmatch(readText(t, filepath.Join("..", "docs", page)), -1) {
			game += fmt.Sprintf("function hall:%s%s end\n", m[1], m[2])
		}
	}
	if !strings.Contains(game, "on_eat") || !strings.Contains(game, "on_spawn") {
		t.Fatalf("the hooks were not found in the docs:\n%s", game)
	}
	if warnings := warningsOf(t, map[string]string{"a.lua": game}); len(warnings) > 0 {
		t.Error(strings.Join(warnings, "\n"))
	}
}

// An example stands alone, so it may name what it does not define.
func TestTheDocsExamplesHaveNoSlips(t *testing.T) {
	pages, _ := filepath.Glob("../docs/*.md")
	example, incomplete := regexp.MustCompile("(?s)```lua\n(.*?)```"), regexp.MustCompile(`not defined|unreachable|start nowhere|there is no (file|screen) `)
	for _, page := range append(pages, "../README.md") {
		for _, m := range example.FindAllStringSubmatch(readText(t, page), -1) {
			t.Run(filepath.Base(page), func(t *testing.T) {
				t.Parallel()
				if warnings := slices.DeleteFunc(warningsOf(t, map[string]string{"a.lua": m[1]}), incomplete.MatchString); len(warnings) > 0 {
					t.Errorf("%s\n%s", m[1], strings.Join(warnings, "\n"))
				}
			})
		}
	}
}

func TestACopyOfTheLibraryHasNoSlips(t *testing.T) {
	files := map[string]string{"a.lua": hall}
	err := fs.WalkDir(scripts.Library(), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[path] = readText(t, filepath.Join("..", "scripts", path))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	if warnings := warningsOf(t, files); len(warnings) > 0 {
		t.Error(strings.Join(warnings, "\n"))
	}
}

// The rule for dice is written in Go for check, and in Lua for the game.
func TestCheckAndTheLibraryAgreeOnDice(t *testing.T) {
	forms := []string{"2d6", "d6", "10D1", "2d6 + 10", " 2d6 - 1 ", "2 d 6", "0d0+0", "7", "-2", "1.5",
		"2x6", "2d", "d", "", "2d6 1", "1 0d6", "2d6+1d4", "2d6*2", "-1d6", "1.5d6", "2d6+-1", "1d6" + strings.Repeat(" ", 38)}
	game := hall + "\n"
	for i, form := range forms {
		game += fmt.Sprintf("mud.thing('t%d', { damage = %q })\n", i, form)
	}
	warnings := strings.Join(warningsOf(t, map[string]string{"a.lua": game}), "\n")
	transcript := "join alice\ngrant alice builder\n"
	for i, form := range forms {
		passed := !strings.Contains(warnings, fmt.Sprintf("a.lua:%d:", i+2))
		transcript += fmt.Sprintf("alice> @lua require('lib.util.vitals').dice(%q) ~= nil\nalice: = %t\n", form, passed)
	}
	var out strings.Builder
	if err := Test(toolsConfig(t, map[string]string{"a.lua": hall, "dice.test": transcript}), "", &out); err != nil {
		t.Errorf("%v\n%s", err, &out)
	}
}
