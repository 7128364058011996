package scripts_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mudd/mudd/netcore"
)

// Many of these are words that the parser has a use for.
var nameWords = strings.Fields(`all but and 2 3. second last it them me from to in of on off up with about gold coins
	the a some apple apples sword rat catcher ruby é éclair Straße волк 铁剑 “Tides” baker's all-purpose #1 2.x (worn) ★ 90° ?`)

// randomNames returns names that no player could mistake for one another, even on an ASCII terminal.
func randomNames(random *rand.Rand, count int) (names []string) {
	anchors := strings.Fields("oak elm ash fir yew box bay fig")
	for _, anchor := range anchors[:count] {
		words := []string{anchor}
		for range random.IntN(4) {
			words = slices.Insert(words, random.IntN(len(words)+1), nameWords[random.IntN(len(nameWords))])
		}
		names = append(names, []string{"", "a ", "the "}[random.IntN(3)]+strings.Join(words, " "))
	}
	return names
}

func TestWhatIsListedCanBeNamedAsItWasShown(t *testing.T) {
	t.Parallel()
	const count = 8
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 15))
		var game, play strings.Builder
		game.WriteString(`mud.game({ start = "hall" }) mud.room("hall") mud.room("shop") mud.extend("mud/player", { gold = 99 })
			mud.command("warp", function(player) player:move("shop") end)
			mud.thing("keeper", { creature = true, shop = { sells = { "0", "1", "2", "3", "4", "5", "6", "7" } } })
			mud.spawn("keeper", "shop")`)
		play.WriteString("join alice\n")
		names := randomNames(random, count)
		typed := func(shown string) string { // as it is, or as a plainer terminal shows it
			return []string{shown, netcore.ToASCII(shown)}[random.IntN(2)]
		}
		for i, name := range names {
			fmt.Fprintf(&game, `
				mud.thing("%d", { name = %q, desc = "Number %[1]d.", value = 1, wear = "place %[1]d" }) mud.spawn("%[1]d", "hall") mud.spawn("%[1]d", "hall")`, i, name)
			fmt.Fprintf(&play, "alice> look\nalice: %s (2)\n", name)
			fmt.Fprintf(&play, "alice> look %s\nalice: Number %d.\n", typed(name+" (2)"), i)
			fmt.Fprintf(&play, "alice> get %s\nalice> wear %s\nalice> i\nalice: %s (worn)\n", typed(name), typed(name), name)
			fmt.Fprintf(&play, "alice> drop %s\nalice> i\nalice: carrying nothing\n", typed(name+" (worn)"))
		}
		play.WriteString("alice> warp\n")
		for i, name := range names {
			row := fmt.Sprintf("%d. %s, 1 gold", i+1, name)
			fmt.Fprintf(&play, "alice> list\nalice: %s\nalice> look %s\nalice: Number %d.\n", row, typed(name), i)
			fmt.Fprintf(&play, "alice> buy %s\nalice> buy %s\nalice> i\nalice: %s (2)\n", typed(row), typed(name), name)
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			playWith(t, t.TempDir(), map[string]string{"game.lua": game.String()}, play.String())
		})
	}
}

// The index of a crowded place must agree with going through it, whatever is moved, changed or rolled back.
func TestACrowdedPlaceIsSearchedTruly(t *testing.T) {
	t.Parallel()
	const game = `
mud.game({ start = "hall" })
local hall = mud.room("hall")
mud.room("yard")
mud.thing("pebble", { name = "a pebble", aliases = { "stone" } })
local WORDS = { "red", "reddish", "blue", "pebble", "stone", "gem" }
local function word() return WORDS[math.random(#WORDS)] end
local function ids(list)
  local all = {}
  for i, thing in ipairs(list or {}) do all[i] = thing.id end
  return table.concat(all, " ")
end
local function compare()
  local words, named, shiny = math.random(2) == 1 and word() or word():sub(1, 3) .. " " .. word(), {}, {}
  for _, thing in ipairs(hall:things()) do
    if mud.fit(words, thing) > 0 then named[#named + 1] = thing end
    if thing.shiny then shiny[#shiny + 1] = thing end
  end
  assert(ids(mud.named(hall, words, 1000)) == ids(named), words)
  assert(ids(hall:things_with("shiny")) == ids(shiny), "shiny")
  assert(ids(hall:things_with("shiny", 1)) == ids({ shiny[#shiny] }), "the last")
end
mud.command("churn <ending>", function(player, args)
  for _ = 1, 30 do
    local things = hall:things()
    local thing, choice = things[math.random(#things + 1)], math.random(#things < 60 and 12 or 8)
    if not thing or choice > 6 then mud.spawn("pebble", hall)
    elseif choice == 1 then thing.name = "a " .. word() .. " " .. word()
    elseif choice == 2 then thing.aliases[1] = word()
    elseif choice == 3 then thing.shiny = not thing.shiny and things[1] or nil
    elseif choice == 4 then thing:destroy()
    elseif choice == 5 then thing:reset("name")
    else thing:move("yard") thing:move(math.random(2) == 1 and hall or nil) end
    if math.random(3) == 1 then compare() end
  end
  assert(args.ending == "commit", "rolled back")
  player:send(hall:thing_count() >= 64 and "crowded" or "sparse")
end)`
	play := "join alice\n" + strings.Repeat("alice> churn commit\nalice> churn fail\nerror rolled back\n", 40)
	playWith(t, t.TempDir(), map[string]string{"game.lua": game}, play+"restart\nalice> churn commit\nalice: crowded")
}

// A transcript fails if a command passes its budget.
func TestLongLinesInAHeap(t *testing.T) {
	t.Parallel()
	const heap = `mud.command("heap <id>", function(player, args)
		for i = 1, 1000 do mud.spawn(args.id, player.location, { name = "a " .. args.id .. " gem " .. i }) end
	end)`
	play := "join alice\n" + strings.Repeat("alice> heap gem\nalice> heap bag\nalice> heap monk\n", 3)
	for _, verb := range []string{"get", "put", "give", "look", "kill", "ask", "open", "drink", "wave", "whisper", "loot"} {
		for _, run := range []string{"gem ", "g ", "all ", "9000.gem ", "gem from ", "all.gem in ", "gem and ", "all but gem, ", "é ", "gem with "} {
			for _, count := range []int{2, 14, 16000 / len(run)} {
				play += "alice> " + verb + " " + strings.Repeat(run, count) + "gem\n"
			}
		}
	}
	playWith(t, "testdata/mud", map[string]string{"heap.lua": heap}, play+"alice> look monk gem 999\nalice: the monk gem 999")
}

func TestFallbacksComeAfterAGamesOwn(t *testing.T) {
	t.Parallel()
	const own = `
mud.extend("hall", { exits = { climb = "porch" } })
mud.on("unknown", function(player, line)
  if line ~= "time" and line ~= "!" and line ~= "inven" then return false end
  player:send("Own " .. line .. ".")
end)
mud.on("input", function(player, line)
  if line == "west" then player:send("You are stuck.") return true end
end)`
	playWith(t, "testdata/mud", map[string]string{"own.lua": own}, `
		join alice
		alice> time
		alice: Own time.
		alice> !
		alice: Own !.
		alice> inven
		alice: Own inven.
		alice> alias grab say mine
		alice> grab
		alice: You say, "mine"
		alice> wes
		alice: You are stuck.
		alice> climb
		alice: Porch`)
}

func TestNamesKeepTheirColourToThemselves(t *testing.T) {
	t.Parallel()
	const red = `
mud.thing("rag", { name = mud.fmt("{red}a rag"), creature = true })
mud.spawn("rag", "hall")
mud.command("codes", function(player) player:send((player.location:describe(player):gsub("\27", "^"))) end)`
	playWith(t, "testdata/mud", map[string]string{"red.lua": red}, `
		join alice
		alice> codes
		alice: ^[31ma rag^[0m
		alice> talk rag
		alice: The rag has nothing to say.`)
}

func TestWhatIsListedIsALink(t *testing.T) {
	t.Parallel()
	playWith(t, "testdata/mud", map[string]string{"tour.lua": tourCommands}, `
		join alice
		terminal alice links
		alice> look
		alice: [north|open north] (closed), [east|go east]
		alice: [A key glints on the floor.|look A key glints on the floor.]
		alice: [a candle|look a candle]
		alice> get candle
		alice> i
		alice: [a candle|look a candle]
		alice> help
		alice: [look|help look]
		alice> warp market
		alice> list
		alice: 1. [a bun|buy a bun], 11 gold`)
}

func TestAQuestSparesWhatAGiftHolds(t *testing.T) {
	t.Parallel()
	const errand = `
mud.thing("errand", { steps = { { action = "give", target = "bag", to = "monk" } } })
mud.extend("monk", { quest = "errand" })`
	playWith(t, "testdata/mud", map[string]string{"errand.lua": errand, "tour.lua": tourCommands}, `
		join alice
		alice> warp arena
		alice> conjure bag
		alice> conjure bun
		alice> put bun in bag
		alice> talk monk
		alice> give monk the bag
		alice: You keep what was in the bag: a bun
		alice: Quest complete
		alice> i
		alice: You are carrying: a bun >`)
}

func TestBeingAway(t *testing.T) {
	t.Parallel()
	playWith(t, "testdata/mud", nil, `
		join alice
		join bob
		alice> afk
		bob> who
		bob: Alice (away)
		bob> tell alice hello
		bob: Alice is away.
		alice> whisper bob back now
		alice: You are back.
		bob: Alice whispers to you, "back now"
		bob> who
		bob! away`)
}

func TestMistakesInAGrammarAreNamed(t *testing.T) {
	t.Parallel()
	for grammar, want := range map[string]string{
		`"<a>"`:                                "it needs a verb and a form",
		`verb = "v", "v <a>"`:                  "so leave out v",
		`verb = "v", "<a>", b = {}`:            "no form has the slot <b>",
		`verb = "v", "<a>", a = "here"`:        "the slot a needs a table",
		`verb = "v", "<a>", a = {}`:            "the slot a needs where",
		`verb = "v", "<a>", a = {mny = true}`:  "has an unknown field, mny",
		`verb = "v", "<a>", a = {suits = "x"}`: "needs a function for suits",
	} {
		playWith(t, "testdata/core", nil, "join alice\ngrant alice builder\n"+
			`alice> @lua select(2, pcall(require("lib.util.parse").grammar, {`+grammar+"}))\nalice: "+want)
	}
}
