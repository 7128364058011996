package game

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/source"
)

const estates = `
mud.game{ start = "green", writer_quota = 5000 }
mud.room("green", { name = "Green" })
mud.room("keep/hall", { name = "Hall", exits = { out = "green" } })
mud.room("mill/yard", { name = "Yard" })
mud.thing("keep/key", { name = "a key" })
mud.thing("mill/sword", { name = "a sword", rust = function() end })
mud.spawn("mill/sword", "mill/yard")
`

// startWriter has the standard library, and makes Alice the writer of keep.
func startWriter(t *testing.T, files source.Tree) *harness {
	files["estates.lua"] = estates
	h := startWithLibrary(t, files)
	h.must(h.Grant("alice", account.Writer))
	h.must(h.GiveArea("alice", "keep"))
	return h
}

func TestTheEngineFencesAWriterWhenTheLibraryDoesNot(t *testing.T) {
	t.Parallel()
	h := startWriter(t, source.Tree{"trusting.lua": `
		local writers = require("lib.util.writers")
		function writers.own(_, entity) return entity end
		function writers.may_set() return true end
		function writers.is_writer() return false end
		mud.command("@run <code>", function(me, args) me:send(select(2, mud.compile(args.code))) end, { role = "writer" })
		mud.command("@save", function() mud.scripts.write("x.lua", "") end, { role = "writer" })
		mud.command("@read", function(me) me:send(select(2, mud.scripts.diff())) end, { role = "writer" })`})
	h.login("bob")
	h.outcome()
	before := h.dump()
	for line, refusal := range map[string]string{
		"@name Mine":                      "green is outside",
		"@dig up keep/loft Loft":          "green is outside",
		"@link up keep/hall":              "green is outside",
		"@spawn keep/key":                 "is outside",
		"@goto mill/yard":                 "only to a room in your areas",
		"@desc mill/yard = Mine":          "mill/yard is outside",
		"@destroy mill/sword#1":           "mill/sword#1 is outside",
		"@set bob gold 0":                 "cannot change a player",
		"@set me gold 9":                  "cannot change a player",
		"@set keep/hall exits.up green":   "green is outside",
		"@set keep/hall exits.up no/ne":   "no/ne is outside",
		"@set keep/hall a.desc mill/yard": "mill/yard is outside",
		"@set keep/hall a.mill/sword 1":   "mill/sword is outside",
		"@set keep/hall move 1":           "move is not a field",
		"@set keep/hall notes { 1 }":      "cannot run or read Lua",
		"@run return 1":                   "cannot run or read Lua",
		"@read":                           "cannot run or read Lua",
		"@save":                           "only a builder's own command",
		"lua return 1":                    "cannot run or read Lua",
	} {
		h.holds(h.typed(line), refusal)
	}
	if after := h.dump(); after != before {
		t.Errorf("the world has changed\nfrom %s\n  to %s", before, after)
	}
	h.holds(h.typed("@name keep/hall = Great Hall"), "Set the name")
}

func TestAGamesOwnCommandsGiveAWriterNothing(t *testing.T) {
	t.Parallel()
	h := startWriter(t, source.Tree{"own.lua": `
		local RANKS = { player = 1, builder = 2, admin = 3 }
		mud.command("smite", function(me) me:send(me.role ~= "player" and "Smitten." or "Rank " .. RANKS[me.role]) end)
		local function sword() return mud.get("mill/yard"):things()[1] end
		local deeds = {
			ban = function() mud.ban("bob") end,
			kick = function() mud.player("bob").session:close() end,
			store = function() mud.store("scores"):add(1) end,
			timer = function() sword():after(1, "rust") end,
			steal = function() sword():move("keep/hall") end,
			summon = function() mud.player("bob"):move("keep/hall") end,
			template = function() mud.dig("keep/copy", { is = "mill/yard" }) end,
			early = function(me) sword().name = "x" me:move("keep/hall") end,
			late = function(me) me:move("keep/hall") sword().name = "x" end,
			hook = function(me) pcall(me.move, me, "keep/trap") sword().name = "x" end,
			tried = function() mud.try(function() end) sword().name = "x" end,
			asked = function(me) me:ask("Sure? ") sword().name = "x" end,
			preview = function(me)
				me:send(mud.try(function() me:move("mill/yard") me.location.name = "Dream" me:perform("look") end).messages[2].text)
			end,
		}
		mud.room("keep/trap", { on_enter = function() error("snap") end })
		mud.command("@do <deed>", function(me, args) deeds[args.deed](me) end, { role = "writer" })`})
	h.login("bob")
	h.outcome()
	before := h.dump()
	h.holds(h.typed("smite"), "Rank 1")
	for deed := range strings.FieldsSeq("ban kick store timer steal summon template early late hook tried") {
		if got := h.typed("@do " + deed); !strings.HasPrefix(got, "Nothing was changed: ") {
			t.Errorf("%s: %s", deed, got)
		}
	}
	h.holds(h.typed("@do asked"), "Sure?")
	h.holds(h.typed("yes"), "Nothing was changed: mill/sword#1 is outside your areas.")
	h.holds(h.typed("@do preview"), "Dream")
	if after := h.dump(); after != before || len(h.Who()) != 2 {
		t.Errorf("the world has changed\nfrom %s\n  to %s", before, after)
	}
}

func TestABuilderWhoBecomesAWriterMidQuestionIsFenced(t *testing.T) {
	t.Parallel()
	h := startWithLibrary(t, source.Tree{"estates.lua": estates})
	h.typed("@name Lawn")
	h.typed("@desc")
	h.typed("Mine.")
	h.must(h.Grant("alice", account.Writer))
	h.holds(h.typed("."), "green is outside your areas")
	h.holds(h.typed("@undo"), "nothing to undo")
}

func TestAWritersQuota(t *testing.T) {
	t.Parallel()
	h := startWriter(t, source.Tree{})
	rooms := 0
	for rooms < 100 && strings.Contains(h.typed(fmt.Sprintf("@room keep/%d Cell", rooms)), "Made") {
		rooms++
	}
	if rooms < 8 || rooms > 9 {
		t.Errorf("a quota of 5000 bytes gave %d rooms", rooms)
	}
	h.restart()
	h.holds(h.typed("@room keep/more Cell"), "you have built all that a writer may")
	h.holds(h.typed("@destroy keep/0"), "Destroyed")
	h.holds(h.typed("@room keep/a Cell"), "Made")
	h.holds(h.typed("@undo"), "Undone")
	h.holds(h.typed("@undo"), "Undone: @destroy")
	h.holds(h.typed("@room keep/more Cell"), "you have built all")
	h.must(h.Grant("alice", account.Writer))
	h.holds(h.typed("@room keep/more Cell"), "Made")
}

// The studio saves a writer's forms as revisions in their name.
func TestAWriterUndoesTheirOwnRevisionsOnly(t *testing.T) {
	t.Parallel()
	h := startWriter(t, source.Tree{})
	h.edit("estates.lua", `"Hall"`, `"Great Hall"`)
	h.holds(h.typed("@undo"), "nothing to undo")
	_, err := h.Scripts.RollBack(1, "alice")
	h.must(err)
	h.holds(h.typed("@undo"), "Undone: revision 3")
	h.holds(h.typed("@goto keep/hall"), "Great Hall")

	id := h.login("operator")
	h.must(h.Grant("operator", account.Writer))
	_, err = h.Scripts.RollBack(1, "operator")
	h.must(err)
	h.line(id, "@undo")
	h.must(h.Sync())
	h.holds(h.take(id), "nothing to undo")
}

func TestLiterals(t *testing.T) {
	t.Parallel()
	h := start(t, source.Tree{"a.lua": rooms})
	h.want(`return show(mud.literal([[{ 1, -2.5, 0x10, a = { true, false }, ["b c"] = 'x\65', [7] = nil; "z" }]]))`,
		"{1=1,2=-2.5,3=16,4=z,a={1=true,2=false},b c=xA}")
	for _, text := range []string{"", "x", "1, 2", "1 + 1", "{ f() }", "-'a'", "{ [nil] = 1 }", "function() end", "{", "1e999", "..."} {
		h.holds(h.eval(fmt.Sprintf("return mud.literal(%q)", text)), "nil a value is a number")
	}
}
