package game

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/aymanbagabas/go-udiff"

	"github.com/mudd/mudd/world/internal/source"
)

// These tests change the files of a game that is played with the standard library.

const farm = `mud.game({ start = "yard" })
mud.room("yard", { name = "Yard", desc = "Mud.", area = "farm", exits = { east = "barn" }, scenery = { pump = "Rusty.", gate = "Shut." } })
mud.room("barn", { name = "Barn", area = "farm", exits = { west = "yard" } })
mud.room("hut", { name = "Hut", desc = "Low.", exits = { out = "yard" } })
mud.thing("gem", { name = "a gem" })
mud.thing("apple", { name = "an apple" })
mud.thing("bag", { name = "a bag", container = true })
mud.thing("hen", { name = "a hen", creature = true })
mud.thing("farm", { reset_every = 60, resets = { { spawn = "hen", room = "barn", count = 2 } } })
mud.command("do <action>", function(player, args) require("lib.util.signal").emit("did", player, args.action) end)
mud.command("begin <id>", function(player, args) require("lib.util.signal").emit("start_quest", player, args.id) end)
`

// quest makes a quest whose steps are "action" or "action target". Each pays in its own decimal place.
func quest(id, more string, steps ...string) string {
	var written []string
	for _, step := range steps {
		action, target, aimed := strings.Cut(step, " ")
		if aimed {
			target = fmt.Sprintf("target = %q,", target)
		}
		written = append(written, fmt.Sprintf(`{ action = %q, %s hint = "Next: %s.", gold = 10 ^ %d }`, action, target, step, action[0]-'a'))
	}
	return fmt.Sprintf(`mud.thing(%q, { %s name = "Chores", gold = 1e6, steps = { %s } })`, id, more, strings.Join(written, ", "))
}

func TestQuestProgressSurvivesEditsToTheSteps(t *testing.T) {
	for name, c := range map[string]struct{ before, done, after, next, rest, gold string }{
		"the last step is removed":       {"a b", "a", "a", "done.", "", "1000001"},
		"a step is added behind":         {"a b", "a", "c a b", "Next: b.", "b", "1000011"},
		"a step is added ahead":          {"a b", "a", "a b c", "Next: b.", "b c", "1000111"},
		"a passed step is removed":       {"a b c", "a", "b c", "Next: b.", "b c", "1000111"},
		"the present step is removed":    {"a b c", "a", "a c", "Next: c.", "c", "1000101"},
		"the present step is replaced":   {"a b c", "a", "a d c", "Next: d.", "d c", "1001101"},
		"a passed step is moved ahead":   {"a b c", "a", "b a c", "Next: b.", "b c", "1000111"},
		"a step ahead is moved behind":   {"a b c", "a", "a c b", "Next: b.", "b c", "1000111"},
		"the first of twins is removed":  {"a b a", "a b", "b a", "Next: a.", "a", "1000012"},
		"every step is edited":           {"a b c", "a", "d e c", "Next: e.", "e c", "1010101"},
		"a finished quest is lengthened": {"a", "a", "a b", "done.", "b", "1000001"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			h := startWithLibrary(t, source.Tree{"farm.lua": farm, "quest.lua": quest("chores", "", strings.Fields(c.before)...)})
			h.typed("begin chores")
			for _, action := range strings.Fields(c.done) {
				h.typed("do " + action)
			}
			h.save("quest.lua", quest("chores", "", strings.Fields(c.after)...))
			h.holds(h.typed("quests"), "Chores: "+c.next)
			for _, action := range append(strings.Fields(c.rest), "a", "b", "c", "d", "e") {
				h.typed("do " + action)
			}
			h.want(`return me.gold, me.quest_log.chores.done`, c.gold+" true")
		})
	}
}

func TestAQuestIsRenamed(t *testing.T) {
	h := startWithLibrary(t, source.Tree{"farm.lua": farm, "quest.lua": quest("chores", "", "a", "b")})
	bob := h.login("bob")
	for _, line := range []string{"begin chores", "do a"} {
		h.line(bob, line)
		h.typed(line)
	}
	h.logOut(bob)
	h.save("quest.lua", quest("jobs", "", "a", "b"))
	h.holds(h.outcome(), "Warning: chores is no longer defined, which strands players' progress", `was = "chores"`)
	h.save("quest.lua", quest("jobs", `was = "chores",`, "a", "b"))
	h.holds(h.typed("begin jobs")+h.typed("quests"), "Next: b.", "!New quest", "!Warning")

	// Bob is away until the old id has gone to another quest.
	h.save("quest.lua", quest("jobs", "", "a", "b")+quest("chores", "", "c"))
	h.me = h.login("bob")
	h.typed("do b")
	h.holds(h.typed("begin chores"), "Next: c.")
	h.want(`return me.gold, me.quest_log.jobs.done`, "1000011 true")
}

func TestAnAreaAndItsCreaturesAreRenamed(t *testing.T) {
	h := startWithLibrary(t, source.Tree{"farm.lua": farm})
	const facts = `return #mud.instances("hen"), require("lib.util.rooms").number(mud.get("barn")), mud.store("lib/areas"):count()`
	h.want(facts, "2 1 1")
	h.save("farm.lua", strings.NewReplacer(`"farm", {`, `"ranch", { was = "farm",`, `"hen", {`, `"fowl", { was = "hen",`, `"barn", {`, `"shed", { was = "barn",`,
		`"farm"`, `"ranch"`, `"barn"`, `"shed"`).Replace(farm)) // the reset still says "hen"
	h.wait(200, "")
	h.want(facts, "2 1 1")
}

func TestWhatIsInABagThatLostItsDefinitionCanBeGotOut(t *testing.T) {
	h := startWithLibrary(t, source.Tree{"farm.lua": farm})
	h.want(`mud.spawn("apple", mud.spawn("bag", me, { closed = true }))`, "")
	h.holds(h.edit("farm.lua", `"bag"`, `"sack"`), "Warning: bag is no longer defined, which strands 1 thing of that kind")
	h.holds(h.typed("get apple from bag"), "You take the apple")
	h.holds(h.typed("put apple in bag"), "can't hold things")
}

func TestDestroyingARoomRemovesEveryExitToIt(t *testing.T) {
	h := startWithLibrary(t, source.Tree{"farm.lua": farm})
	for _, line := range []string{"@dig north Vault", "east", "@link up built/vault", "@destroy built/vault", "@dig south Vault"} {
		h.typed(line)
	}
	h.holds(h.typed("exits"), "south", "!up")
	h.want(`return show(mud.get("yard").exits)`, "{east=barn}")
}

func TestAnEqualsSignInWhatABuilderTypes(t *testing.T) {
	h := startWithLibrary(t, source.Tree{"farm.lua": farm})
	h.typed("@spawn gem")
	h.typed("@name gem = a red gem")
	for line, want := range map[string]string{
		"@set here stats { hp = 1 }":          "yard: stats = { hp = 1 }",
		"@set here sum Two and two = four":    `yard: sum = "Two and two = four"`,
		"@set here note = a = b":              `yard: note = "a = b"`,
		"@set red gem value = 3":              ": value = 3",
		"@set here doors.east.locked true":    "doors.east.locked = true",
		"@desc Two and two = four":            "Set the desc of yard.",
		"@desc gme = Not the room's.":         "@desc here = <text>",
		"@desc red gem = It shines, = bright": "Set the desc of gem#",
	} {
		h.holds(h.typed(line), want)
	}
	h.want(`local r = me.location return r.desc, show(r:changed()), r.doors.east.locked`, "Two and two = four {1=desc,2=doors,3=note,4=stats,5=sum} true")
}

// copyBack exports the game, and saves the new file into it.
func (h *harness) copyBack() source.Tree {
	h.Helper()
	export, err := h.Scripts.Export(0)
	h.must(err)
	for path, text := range export {
		if h.files[path] != text {
			h.save(path, text)
		}
	}
	h.holds(h.outcome(), "!not loaded", "!Warning")
	return export
}

func TestAThingThatWasExportedIsNotMadeAgain(t *testing.T) {
	h := startWithLibrary(t, source.Tree{"farm.lua": farm})
	h.typed("@spawn gem")
	h.typed("get gem")
	h.holds(h.copyBack()["built/001.lua"], `mud.spawn("gem", "yard")`)
	h.want(`return #mud.instances("gem")`, "1")
}

func TestAnExportSaysWhenAnEditWillReachOtherRooms(t *testing.T) {
	h := startWithLibrary(t, source.Tree{"farm.lua": farm + `mud.room("hovel", { is = "hut" })`})
	for _, line := range []string{"@desc Dry.", "@goto hut", "@desc High."} {
		h.typed(line)
	}
	h.holds(h.copyBack()["built/001.lua"], "-- The rooms that inherit from hut will get these too.\nmud.extend(\"hut\"", "!inherit from yard")
}

// survey describes every room and what is in it, whatever the order of the things.
const survey = `local lines = {}
	local function fields(e)
	  local all = {}
	  for _, name in ipairs({ "name", "desc", "exits", "scenery", "value", "stats" }) do
	    local value = e[name] or nil
	    if type(value) == "table" then
	      local kept = {} for k, v in pairs(value) do kept[k] = v or nil end value = next(kept) and kept
	    end
	    all[name] = value
	  end
	  return show(all)
	end
	for _, room in ipairs(mud.instances("mud/room", { limit = 1000 })) do
	  local things = {}
	  for _, thing in ipairs(room:things()) do things[#things + 1] = thing.definition ~= "hen" and thing.definition .. fields(thing) or nil end
	  table.sort(things)
	  lines[#lines + 1] = room.id .. fields(room) .. table.concat(things, ",")
	end
	return table.concat(lines, "\n")`

// Random building, with exports copied back on the way. The last export, on a new
// database, must be the game that it came from.
func TestAnExportPlaysAsTheGameItCameFrom(t *testing.T) {
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			h := startWithLibrary(t, source.Tree{"farm.lua": farm, "zone.lua": `mud.extend("yard", { desc = "Extended.", exits = { up = "hut" } })`})
			random := rand.New(rand.NewPCG(seed, 0))
			pick := func(from ...string) string { return from[random.IntN(len(from))] }
			var typed []string
			placed := map[string]bool{} // rooms in which the files place things, where an export cannot follow @spawn and @destroy together
			for n := range 60 {
				way, here := pick("north", "south", "east", "up", "hatch"), h.eval("return me.location")
				room := pick(strings.Fields(h.eval(`return unpack(mud.instances("mud/room", { limit = 99 }))`))...)
				line := pick("@goto "+room, "@goto "+room, fmt.Sprint("@dig ", way, " Room ", n), "@link "+way+" "+room, "@unlink "+way,
					fmt.Sprint("@desc Text \"", n, "\\"), fmt.Sprint("@name Name ", n), fmt.Sprint("@set here scenery { pump = 'Pump ", n, "' }"),
					fmt.Sprint("@set here stats.n", n%3, " ", n), "@set here desc nil", "@reset here "+pick("desc", "exits", "scenery"),
					"@spawn "+pick("gem", "bag"), "@spawn gem", fmt.Sprint("@set gem value ", n), "@destroy gem", "@destroy "+room,
					fmt.Sprintf(`@lua require("lib.util.building").set(mud.dig("hut/%d", { is = "hut" }), "name", "A hut")`, n), "export")
				typed = append(typed, line)
				switch {
				case line == "export":
					h.copyBack()
					for id := range strings.FieldsSeq(h.eval(`local t = {} for i, e in ipairs(mud.instances("gem", { limit = 99 })) do t[i] = e.location end return unpack(t)`)) {
						placed[id] = true
					}
				case placed[here] && line == "@destroy gem":
				case here == "hut" && !strings.HasPrefix(line, "@goto"): // what inherits from it would change too
				default:
					h.holds(h.typed(line), "!Rolled back")
				}
			}
			want := h.eval(survey)
			export := maps.Clone(h.copyBack())
			for name, got := range map[string]string{"the game that took it back": h.eval(survey), "a new game": startWithLibrary(t, export).eval(survey)} {
				if got != want {
					t.Errorf("after %q\n%s differs:\n%s", typed, name, udiff.Unified("played", "exported", want+"\n", got+"\n"))
				}
			}
		})
	}
}

func TestNoRewardIsPaidTwice(t *testing.T) {
	const nested = `local ticket = mud.thing("ticket") function ticket:on_spawn() self.location:move("barn") end
		mud.thing("trip", { gold = 100, steps = { { action = "a", gives = { "ticket" } } } })`
	h := startWithLibrary(t, source.Tree{"farm.lua": farm + nested, "quest.lua": quest("chores", "", "a hen", "a gem")})
	h.typed("begin trip")
	h.typed("do a")
	h.want(`local gold = me.gold; me.gold = 0; return gold`, "100")

	// Its targets are renamed, and a like step is put first.
	const act = `require("lib.util.signal").emit("did", me, "a", mud.spawn("hen")); return me.gold`
	h.typed("begin chores")
	h.holds(h.eval(act), "Next: a gem.")
	h.files["quest.lua"] = quest("chores", "", "a apple", "a fowl", "a ruby")
	h.save("farm.lua", strings.NewReplacer(`"hen", {`, `"fowl", { was = "hen",`, `"gem", {`, `"ruby", { was = "gem",`).Replace(farm))
	h.holds(h.typed("quests"), "Next: a ruby.")

	// A passed step is taken out, and comes back further on.
	h.save("quest.lua", quest("chores", "", "a ruby"))
	h.typed("quests")
	h.save("quest.lua", quest("chores", "", "a ruby", "a fowl"))
	h.holds(h.eval(strings.Replace(act, "hen", "gem", 1)), "Quest complete", "1000002")
}

func TestResetSaysWhenItHasDoneNothing(t *testing.T) {
	h := startWithLibrary(t, source.Tree{"farm.lua": farm})
	h.typed("@link up hut")
	h.holds(h.typed("@reset here exits.up"), "Only a whole field can be reset: @reset yard exits")
	h.holds(h.typed("@reset here exitz"), "There is nothing to reset")
}

func TestAnEditToAnExportThatIsHiddenIsTold(t *testing.T) {
	h := startWithLibrary(t, source.Tree{"farm.lua": farm})
	h.typed("@desc Dry.")
	h.copyBack()
	h.holds(h.edit("built/001.lua", "Dry.", "Dusty."), "yard has a new desc in the files", "@reset yard desc")
}
