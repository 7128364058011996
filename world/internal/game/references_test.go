package game

import (
	"testing"

	"github.com/mudd/mudd/world/internal/source"
)

func TestDeadKeysAreShed(t *testing.T) {
	t.Parallel()
	h := start(t, source.Tree{"rooms.lua": rooms})
	h.want(`a.seen, a.log = {}, {}`, "")
	empty := h.State.Get("a").Size()
	for range 13 {
		h.want(`for _ = 1, 4000 do local rat = mud.spawn("box"); a.seen[rat] = true; table.insert(a.log, rat); rat:destroy() end`, "")
	}
	if size := h.State.Get("a").Size(); size != empty {
		t.Errorf("the record has grown from %d bytes to %d", empty, size)
	}
	h.always(`return next(a.seen), #a.log`, "nil 0")
}

func TestAHolderThatWasNotInMemoryShedsWhenItIsNextWritten(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + `mud.extend("b", { foe = "the default" })`})
	h.want(`b.foe, b.n = nil, 0`, "")
	empty := h.State.Get("b").Size()
	h.want(`b.foe = mud.spawn("box", a) for i = 1, 50 do b["n" .. i], b[mud.dig("cave" .. i)] = mud.spawn("box", a), { 1 } end`, "")
	h.restart()
	h.want(`for _, thing in ipairs(a:things()) do thing:destroy() end for i = 1, 50 do mud.get("cave" .. i):destroy() end`, "")
	h.restart()
	h.want(`b.n = 1`, "")
	if size := h.State.Get("b").Size(); size != empty {
		t.Errorf("the record has %d bytes, not %d", size, empty)
	}
	h.always(`return b.foe`, "nil")
}

func TestWhatFollowsADestroyedEntityInAListStaysWithinReach(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms})
	const fill = `local dead = mud.spawn("box"); a.q = { "a", dead, "c", "d" }; dead:destroy();`
	h.want(fill+`return table.remove(a.q, 1), table.concat(a.q)`, "a cd")
	h.want(fill, "")
	h.always(`return #a.q, a.q[2], a.q[3]`, "4 nil c")
	h.want(`b.q = a.q; table.insert(a.q, "e"); return table.remove(a.q, 1), table.concat(a.q)`, "a cde")
	h.want(`table.sort(b.q, function(x, y) return x > y end); b.q[9] = "far"; return #b.q`, "3")
	h.always(`return table.concat(a.q), table.concat(b.q)`, "cde dca")
}

func TestAReferenceToARoomStaysNilWhenItsIDIsUsedAgain(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms})
	bob := h.login("bob")
	h.line(bob, `lua me:move(mud.dig("cave")); a.home, a.seen = me.location, { [me.location] = true }`)
	h.logOut(bob)
	h.restart()
	const all = `local cave = mud.get("cave") return a.home, next(a.seen), a.seen[cave], mud.player("bob").location, cave.n`
	h.want(`local old = mud.get("cave"); old.n = 1; old:destroy(); return mud.dig("cave") == old, mud.get(old)`, "false nil")
	h.always(all, "nil nil nil nil nil")
	h.want(`b.home = mud.get("cave"); b.home:destroy()`, "")
	h.save("cave.lua", `mud.room("cave")`)
	h.always(all, "nil nil nil nil nil")
	h.always(`return b.home`, "nil")

	// The same for a room that began in a file.
	h.want(`a.home = mud.get("cave"); a.home.n = 1`, "")
	h.save("cave.lua", "")
	h.want(`return a.home, mud.dig("cave").n, a.home`, "nil 1 cave")
	h.want(`mud.get("cave"):destroy()`, "")
	h.save("cave.lua", `mud.room("cave")`)
	h.always(all, "nil nil nil nil nil")
}

func TestARefusedDestructionBringsReferencesBack(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms})
	h.want(`a.home, a.pet = mud.dig("cave"), mud.spawn("box", "cave")`, "")
	h.refuses(`a.home:destroy(); mud.dig("cave").n = 1; error("undo")`, "undo")
	h.want(`a.n = 1`, "")
	h.always(`return a.home, a.home.n, a.pet.location == mud.get("cave")`, "cave nil true")
}

func TestARoomDugFromATemplate(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + `
		local cell = mud.room("cell", { name = "A cell", desc = "Damp.", exits = { out = "a" } })
		cell:on("knock", function(self, player) player:send("Knock in " .. self.id) end)
		function cell:on_enter() self.visits = (self.visits or 0) + 1 end`})
	h.want(`me:move(mud.dig("cell/1", { is = "cell", name = "Mine", bed = { soft = true } })); me.location.exits.up = "b"`, "")
	h.edit("rooms.lua", "Damp.", "Dry.")
	h.always(`local r = me.location return r.name, r.desc, r.bed.soft, show(r.exits), r.visits, r.definition, r:is_a("cell"), mud.get("cell").visits`,
		"Mine Dry. true {out=a,up=b} 1 cell true nil")
	h.holds(h.typed("knock"), "Knock in cell/1")
	h.want(`return show(mud.entrances(b)), mud.dig("plain", { name = "Plain" }).name`, "{1=cell/1} Plain")
	h.want(`me.location:destroy(); return show(mud.entrances("b")), mud.get("cell/1")`, "{} nil")
	h.refuses(`mud.dig("x", { is = "cel" })`, `did you mean "cell"`)
	h.refuses(`mud.dig("x", { is = "box" })`, "needs a room")
	h.refuses(`mud.dig("x", "A name")`, "a table of fields")
	h.refuses(`mud.dig("x", { on_enter = print })`, "a function cannot be stored")
}

func TestDefinitionsAreListedByAField(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + `
		mud.thing("wand", { spell = "dart" })
		mud.thing("rod", { is = "wand" })
		mud.thing("stick", { is = "wand", spell = false })
		mud.extend("b", { spell = 0 })`})
	h.want(`return show(mud.definitions("spell")), show(mud.definitions("spel"))`, "{1=b,2=rod,3=wand} {}")
	h.refuses(`mud.definitions()`, "string expected")
}

func TestSlipsRaiseAtTheirLine(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms, "path/find/init.lua": `return { name = ..., part = require(... .. ".part") }`, "path/find/part.lua": `return (...)`})
	h.want(`me:move(a)`, "")
	h.refuses(`local item = mud.spawn("box", a); item.move(me)`, "with a colon")
	h.refuses(`me.is_player = false`, "kept by the engine")
	h.refuses(`me.is_room = true`, "kept by the engine")
	h.refuses(`os.time({ year = 2030, month = 1, day = 1, hour = "nine" })`, "'hour' in date table is not a number")
	h.want(`return os.date("%H:%M", os.time({ year = "2030", month = 1, day = 1, hour = "09", min = "30" }))`, "09:30")
	h.want(`return show(require("path/find"))`, "{name=path.find,part=path.find.part}")
	h.want(`local function nowhere() end me:move(nowhere()); me:move(a); me.move(me, nil); me:move(a); me:move(nil); return me.location`, "nil")
}
