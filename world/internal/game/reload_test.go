package game

import (
	"strings"
	"testing"

	"github.com/mudd/mudd/world/internal/source"
)

func TestABrokenSaveChangesNothing(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms})
	for text, want := range map[string]string{
		"\nmud.room(":                      "new.lua:2: ",
		`print(“hi”)`:                      "curly quote",
		`error("no")`:                      "new.lua:1: no",
		`while true do end`:                "instructions",
		`mud.room("a", {})`:                `"a" is already defined at new.lua:1`,
		`mud.thing("t", { is = "bax" })`:   `did you mean "box"`,
		`mud.thing("t", { is = "t" })`:     "inherits from itself",
		`mud.game({ start = "nowhere" })`:  "not defined",
		`mud.get("a")`:                     "needs the running game",
		`mud.room("c"):after(1, "x")`:      "needs the running game",
		`mud.room("c"):every(1, "x")`:      "has no method 'x'",
		`require("new")`:                   "has not finished loading",
		`mud.on("jion", print)`:            `did you mean "join"`,
		`string.junk = 1 error("halfway")`: "halfway",
		`mud.command("a <b c>", print)`:    "not a slot",
		`mud.spawn("box", "box")`:          "needs a room",
	} {
		h.save("new.lua", `mud.extend("b", { name = "Changed" }) `+text)
		if got := h.outcome(); !strings.Contains(got, want) {
			t.Errorf("%s\n got: %s\nwant: %s", text, got, want)
		}
		h.want(`return b.name, string.junk, mud.get("c"), #mud.scripts.history()`, "B nil nil 1")
	}
}

func TestFilesLoadInAnyOrder(t *testing.T) {
	h := start(t, source.Tree{
		"a.lua":        `mud.thing("child", { is = "parent", n = require("z.shared").n }) mud.spawn("child", "a")`,
		"m.lua":        `mud.room("a") mud.extend("parent", { extra = true })`,
		"z/shared.lua": `mud.thing("parent", { colour = "red" }) return { n = 5 }`,
	})
	h.always(`local t = a:things()[1] return #a:things(), t.n, t.colour, t.extra`, "1 5 red true")
	h.want(`a:things()[1]:destroy()`, "")
	h.save("a.lua", h.files["a.lua"]+"\n")
	h.want(`return #a:things()`, "0")
}

func TestEachReloadStartsFilesAfresh(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms, "count.lua": `local n = 0 function count() n = n + 1 return n end`})
	h.want(`return count()`, "1")
	h.save("rooms.lua", strings.Replace(rooms, `"A"`, `("new"):upper()`, 1))
	h.want(`return count(), a.name`, "1 NEW")
	for _, entangled := range []string{`SHARED = 1`, `function string.shout() end`, `local _ = count`, `require("count")`} {
		h.save("other.lua", entangled)
		h.want(`return count(), count()`, "1 2")
		h.save("other.lua", "")
		h.want(`return SHARED, string.shout, count()`, "nil nil 1")
	}
}

func TestEditingOneFileReachesAllThatIsBuiltOnIt(t *testing.T) {
	h := start(t, source.Tree{
		"a.lua":     `mud.room("a", { n = 1 })`,
		"b.lua":     `mud.room("b", { n = 1 })`,
		"box.lua":   `mud.thing("box", { n = 1 })`,
		"crate.lua": `mud.thing("crate", { is = "box" }) mud.extend("b", { extra = true })`,
	})
	h.want(`me:move(a); a.crate = mud.spawn("crate")`, "")
	for _, path := range []string{"a.lua", "b.lua", "box.lua"} {
		h.save(path, strings.Replace(h.files[path], "1 })", `2 }):on("poke", function(self, who) who:send(self.id) end)`, 1))
		if h.typed("poke") != "a" {
			t.Errorf("after %s was saved, the verb is missing", path)
		}
	}
	h.always(`return a.n, b.n, b.extra, a.crate.n`, "2 2 true 2")
}

func TestAnOpenQuestionFinishesAcrossAReload(t *testing.T) {
	const asks = `mud.command("quiz", function(who) mud.get("a").answer = "old " .. who:ask("Q?") end)`
	h := start(t, source.Tree{"rooms.lua": rooms, "quiz.lua": asks})
	h.typed("quiz")
	h.save("quiz.lua", strings.Replace(asks, "old", "new", 1))
	h.typed("one")
	h.want(`return a.answer`, "old one")
	h.typed("quiz")
	h.typed("two")
	h.want(`return a.answer`, "new two")
}

func TestNeitherSideOfAConflictIsLost(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms, "both.lua": "-- base"})
	h.must(h.Grant("alice", "builder"))
	h.want(`return mud.scripts.write("both.lua", "-- game")`, "2")
	h.want(`return mud.scripts.write("own.lua", "-- own")`, "3")
	h.want(`return mud.scripts.write("../out.lua", "")`, `nil "../out.lua" is not a plain path inside the game, such as keep/gate.lua`)
	h.always(`return mud.file("both.lua")`, "-- game")
	h.save("both.lua", "-- folder")
	if got := h.outcome(); !strings.Contains(got, "both.lua.conflict") {
		t.Errorf("builders were told %q", got)
	}
	h.always(`return mud.file("both.lua"), mud.file("both.lua.conflict"), mud.file("own.lua")`, "-- folder -- game -- own")
	h.want(`return mud.scripts.rollback(1)`, "5")
	h.always(`return mud.file("both.lua"), mud.file("own.lua")`, "-- base nil")
}
