package scripts_test

import (
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/mudd/mudd/scripts"
)

func TestAMethodCallsTheOneThatItReplaces(t *testing.T) {
	t.Parallel()
	arrival := func(word string) string {
		return `mud.extend("mud/player", { on_arrive = function(self, from) mud.super(self):on_arrive(from) self:send("` + word + `") end })`
	}
	playWith(t, "testdata/rules", map[string]string{"a.lua": arrival("One"), "b.lua": arrival("Two"), "c.lua": `
local base = mud.thing("base")
function base:riddle(player, word) return player:ask(word .. "? "), "base" end
local child = mud.thing("child", { is = "base" })
function child:riddle(player, word) return mud.super(self):riddle(player, word:upper()) end
function child:alone() return mud.super(self):alone() or "nothing" end
function child:is_a(id) return id == "all" or mud.super(self):is_a(id) end
function child:kinds() return tostring(self:is_a("all") and self:is_a("base") and not self:is_a("rat")) end
function child:slip() mud.super(self):slop() end
function child:dot() mud.super(self).dot(1) end
local extension = mud.extend("child")
function extension:riddle(player, word)
  local _, answer, from = pcall(function() return mud.super(self):riddle(player, word .. "!") end)
  return answer .. " from " .. from
end
mud.command("call <method>", function(player, args)
  local thing = mud.spawn("child", player)
  player:send(thing[args.method](thing, player, "why"))
end)`}, `
		join alice
		alice> north
		alice: Shop
		alice: One
		alice: Two
		alice> call riddle
		alice: WHY!?
		alice> because
		alice: because from base
		alice> call alone
		alice: nothing
		alice> call kinds
		alice: true
		alice> call slip
		error belongs in a method of child#
		alice> call dot
		error write a colon`)
}

func TestNoHookHidesTheEventOfAMove(t *testing.T) {
	t.Parallel()
	playWith(t, "testdata/rules", map[string]string{"a.lua": `
mud.extend("mud/player", { on_arrive = function() end })
mud.on("move", function(who, from, to) mud.broadcast(who.name .. ": " .. tostring(from) .. " to " .. tostring(to) .. ".") end)
mud.command("banish", function(player) mud.spawn("rat", "pit"):move("cellar") mud.spawn("pie", "pit"):move(player) end)`}, `
		join alice
		alice: Alice: nil to yard.
		alice> north
		alice: Alice: yard to shop.
		alice> banish
		alice: a rat: pit to cellar.
		alice! pie`)
}

func TestAModuleRequiresItsNeighbours(t *testing.T) {
	t.Parallel()
	playWith(t, "testdata/rules", map[string]string{
		"name.lua":                 `return "top"`,
		"addons/name.lua":          `return "up"`,
		"addons/boats/name.lua":    `return "near"`,
		"addons/boats/oar.lua":     `return "oar"`,
		"addons/boats/sub/far.lua": `return require("..name")`,
		"addons/boats/init.lua": `
local early = { require(".name"), require("..name"), require("../name"), require("name"), require("./name"), require("./oar") }
mud.command("names", function(player) player:send(table.concat(early, " ") .. " " .. require(".sub.far")) end)
mud.command("missing", function() require(".nane") end)`,
	}, `
		join alice
		alice> names
		alice: near up up top top oar near
		alice> missing
		error did you mean "addons/boats/name.lua"`)
}

func TestASystemIsOffUntilItIsRequired(t *testing.T) {
	t.Parallel()
	playWith(t, "testdata/mud", map[string]string{"a.lua": `
mud.thing("belt", { name = "a belt", wear = "waist", modifiers = { max_hp = 10 } })
mud.command("belt", function(player) mud.spawn("belt", player) end)
mud.command("late", function() require("lib.rpg.gear") end)`}, `
		join alice
		alice> belt
		alice> wear belt
		alice> score
		alice: 20 of 20
		alice> late
		error lib/rpg/gear.lua is off`)
}

func TestAMistakeInARuleIsLoud(t *testing.T) {
	t.Parallel()
	for code, message := range map[string]string{
		`rules.before("movve", print)`:                                                 `there is no action "movve"; did you mean "move"?`,
		`rules.before("take", print)`:                                                  "flee, get, give",
		`stats.get("armor", me)`:                                                       "whose stat it is comes first",
		`stats.base("armor", function() end) stats.get(me, "armor")`:                   "its function returned nil",
		`fight.hurt(me, 1, "fire")`:                                                    "takes who did it, or nil, before its options",
		`fight.hurt(me, 1, nil, { type = "fire" })`:                                    `fight.hurt has no field "type"`,
		`act(me, "$actor bow[s].")`:                                                    "it comes before the values",
		`act.others("$actor bow[s].", me)`:                                             "takes a room first",
		`act.to("$actor bow[s].", me)`:                                                 "takes a reader first",
		`require("lib.util.transfer").give(me, "pie")`:                                 "for an id, use transfer.make",
		`require("lib.util.transfer").make("pie", me)`:                                 "takes who gets it first",
		`require("lib.util.vitals").heal(me, "2d6")`:                                   "for dice, use vitals.roll",
		`require("lib.util.vitals").pay(5, me)`:                                        "takes someone, and then a number",
		`rules.after("get")`:                                                           "takes the name of an action and a function",
		`rules.before("say", function() return "No." end) me:say("hi")`:                `to refuse, return false, "No."`,
		`stats.modify("armor", function() end)`:                                        "write a stat, a label and a function",
		`stats.modify("armor", "x", function() return "a" end) stats.get(me, "armor")`: "did not return a number",
		`stats.define("luck", { max = 3 })`:                                            "but not max",
		`act("$actor pat[s] $target.", me)`:                                            "no value for target",
		`act("$his(actor) hat", me)`:                                                   "there is no form $his",
		`fight.hurt("rat", 3)`:                                                         "needs a player or a creature",
		`fight.hurt(me, -3)`:                                                           "to heal, use vitals.heal",
	} {
		game := `local rules, stats, act, fight = require("lib.util.rules"), require("lib.util.stats"), require("lib.util.act"), require("lib.util.fight")
mud.command("try", function(me) ` + code + ` end)`
		playWith(t, "testdata/rules", map[string]string{"a.lua": game}, "join alice\nalice> try\nerror "+message)
	}
}

func TestEverySignalActionAndStatIsDocumented(t *testing.T) {
	t.Parallel()
	var manual strings.Builder
	pages, _ := fs.Glob(os.DirFS("../docs"), "rpg/*.md")
	for _, page := range append(pages, "signals.md", "rules.md", "triggers.md", "diku.md") {
		manual.WriteString(readFile(t, "../docs/"+page))
	}
	named := regexp.MustCompile(`(?:signal\.(?:on|emit|ask)|rules\.(?:action|done|allows|permits)|stats\.define)\("(\w+)"`)
	count := 0
	err := fs.WalkDir(scripts.Library(), ".", func(path string, _ fs.DirEntry, err error) error {
		code, _ := fs.ReadFile(scripts.Library(), path)
		for _, match := range named.FindAllSubmatch(code, -1) {
			count++
			if !strings.Contains(manual.String(), "`"+string(match[1])+"`") {
				t.Errorf("%s has %s, which no page lists", path, match[1])
			}
		}
		return err
	})
	if err != nil || count == 0 {
		t.Errorf("found %d names: %v", count, err)
	}
}
