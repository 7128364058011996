package game

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mudd/mudd/world/internal/source"
)

const heard = `mud.on("warning", function(message) mud.broadcast(message) end)`

func TestARefusedReloadLeavesNoTrace(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + `LAB = mud.room("lab") SEEN = {}
		local bomb = mud.thing("bomb") function bomb:on_spawn() mud.broadcast("tick"); mud.get("a").n = 1; error("bang") end
		local talker = mud.thing("talker") function talker:on_spawn() mud.player("alice"):ask("?") end`})
	bob := h.login("bob")
	h.line(bob, `lua me:move(mud.dig("cave")); me.location.n = 5`)
	h.logOut(bob)
	h.restart()
	h.want(`a.t = { [LAB] = 1 }; SEEN[mud.get("cave")] = 2`, "")
	for text, want := range map[string]string{
		`mud.thing("lab")`: "already defined",
		"mud.room('cave') mud.spawn('box', 'a')\nmud.spawn('box', 'a', { f = print })":                            "new.lua:2: cannot store 'f': a function",
		`mud.spawn("box", "a") mud.spawn("bomb", "a")`:                                                            "bang",
		`mud.spawn("talker", "a")`:                                                                                "ask cannot wait inside a reload",
		`function LAB_BEAT() end mud.room("c", { f = LAB_BEAT }):every(-1, "f")`:                                  "new.lua:1: a timer cannot wait",
		`mud.room("den", { was = "cave" }) mud.on("rename", function() error(mud.player("bob").location.id) end)`: "new.lua:1: den",
	} {
		h.save("new.lua", `mud.extend("b", { name = "Changed" }) `+text)
		h.holds(h.outcome(), want, "not loaded", "!tick")
		h.want(`local cave = mud.get("cave") return a.t[LAB], SEEN[cave], cave.n, mud.player("bob").location == cave, mud.get("den"),
			b.name, a.n, a:thing_count(), #mud.scripts.history()`, "1 2 5 true nil B nil 0 1")
	}
}

func TestAPlacementThatFailsDoesNotKeepTheServerFromStarting(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + `mud.spawn("box", "a", { f = print }) mud.spawn("crate", "a")`})
	h.holds(h.outcome(), "rooms.lua:6: cannot store 'f'")
	h.edit("rooms.lua", "print", "1")
	h.always(`return #a:things(), a:things()[2].f`, "2 1")
}

func TestAPlacementKeepsItsIdentity(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + heard, "notes.lua": `mud.spawn("box", "a", { text = "old" })`})
	const notes = `local found = {} for _, e in ipairs(mud.instances("box")) do found[#found + 1] = e.text .. "@" .. e.location.id end
		table.sort(found) return table.concat(found, " ")`
	h.edit("notes.lua", "mud.spawn", `mud.spawn("box", "a", { text = "new" }) mud.spawn`)
	h.always(notes, "new@a old@a")
	h.edit("notes.lua", `"old"`, `"reworded"`)
	h.save("early.lua", `mud.spawn("box", "a", { text = "first" })`)
	h.always(notes, "first@a new@a old@a")

	h.holds(h.edit("notes.lua", `"a", { text = "new" }`, `"b", { text = "new" }`), "!notes.lua")
	h.always(notes, "first@a new@b old@a")
	h.want(`b:things()[1]:move(me)`, "")
	h.holds(h.edit("notes.lua", `"b", { text = "new" }`, `"a", { text = "new" }`), "notes.lua:1: box was placed in b and is no longer there")
	h.want(`me:things()[1]:destroy()`, "")

	text := h.files["notes.lua"]
	h.save("notes.lua", "")
	h.save("moved.lua", text)
	h.always(notes, "first@a old@a")
}

func TestOneSaveDefinesAThingAndPlacesItsBearer(t *testing.T) {
	h := startWithLibrary(t, source.Tree{"rooms.lua": rooms, "guard.lua": "-- later"})
	h.want(`return require("lib.util.definitions").fields("pike")`, "nil")
	h.save("guard.lua", `mud.thing("pike") mud.thing("guard", { carries = { "pike" } }) mud.spawn("guard", "a")`)
	h.want(`return a:things()[1]:things()[1].definition`, "pike")
}

const keep = `mud.room("old/hall", { name = "Hall", exits = { west = "a" } }):every(10, "ring")
mud.thing("old/bag", { name = "a bag", container = true })
mud.spawn("old/bag", "old/hall")
local room = mud.extend("mud/room") function room:ring(t) mud.broadcast(self.id .. show(t)) end`

func renamedKeep() string {
	return strings.NewReplacer(`"old/hall", {`, `"new/hall", { was = "old/hall",`, `"old/bag", {`, `"new/bag", { was = { "older/bag", "old/bag" },`,
		`mud.spawn("old/bag", "old/hall")`, `mud.spawn("new/bag", "new/hall")`).Replace(keep)
}

// playInKeep leaves something of every kind stored under the keep's ids, and out of memory.
func playInKeep(t *testing.T) *harness {
	h := start(t, source.Tree{"rooms.lua": rooms + heard, "keep.lua": keep})
	bob := h.login("bob")
	h.line(bob, `lua local hall = mud.get("old/hall"); me:move(hall); mud.spawn("box", mud.spawn("old/bag", me)); `+
		`hall.n, hall.exits.up, a.exits.north, b.exits = 5, "b", "old/hall", { down = hall }; hall:after(3, "ring", { 7 }); `+
		`me.home, me.seen = hall, { [hall] = 1 }; mud.store("s"):set(1, { hall }); mud.dig("copy", { is = "old/hall" })`)
	h.logOut(bob)
	h.restart()
	return h
}

func (h *harness) keepIsWhole(prefix string) {
	h.Helper()
	h.always(strings.ReplaceAll(`local hall, bob = mud.get("NOW/hall"), mud.player("bob") local bag = bob:things()[1]
		return hall.n, show(hall.exits), #hall:things(), hall:things()[1].definition, a.exits.north, b.exits.down, bob.location, bob.home, bob.seen[hall],
		show(bob.seen), mud.store("s"):get(1)[1], bag.definition, bag.name, #bag:things(), #mud.instances("NOW/bag"), mud.get("copy").definition, #hall:timers()`, "NOW", prefix),
		strings.ReplaceAll("5 {up=b,west=a} 1 NOW/bag NOW/hall NOW/hall NOW/hall NOW/hall 1 {NOW/hall=1} NOW/hall NOW/bag a bag 1 2 NOW/hall 2", "NOW", prefix))
}

func TestWasCarriesEverythingOver(t *testing.T) {
	h := playInKeep(t)
	h.want(`local hall = mud.get("old/hall"); me:move(hall); me:ask("?"); hall.late = 1`, "?")
	h.save("keep.lua", renamedKeep())
	h.holds(h.typed(""), "!strands", "!failed")
	h.want(`return me.location, me.location.late, mud.get("old/hall"), mud.player("bob"):things()[1]:is_a("old/bag")`, "new/hall 1 new/hall true")
	h.keepIsWhole("new")

	// It need not stay in the file.
	h.save("keep.lua", strings.ReplaceAll(keep, "old/", "new/"))
	h.keepIsWhole("new")
	h.refuses(`mud.dig("old/hall")`, `it is what "new/hall" was called`)
	h.wait(10, "new/hall{1=7}|new/hallnil")
}

func TestARenameMadeWhileTheServerIsDown(t *testing.T) {
	h := playInKeep(t)
	h.files = source.Tree{"rooms.lua": h.files["rooms.lua"], "keep.lua": renamedKeep()}
	h.restart()
	h.keepIsWhole("new")
}

func TestGoingBackARevisionUndoesARename(t *testing.T) {
	h := playInKeep(t)
	for range 2 {
		h.save("keep.lua", renamedKeep())
		h.keepIsWhole("new")
		h.save("keep.lua", keep)
		h.keepIsWhole("old")
	}
}

func TestAnOldIDCanBeUsedForSomethingElse(t *testing.T) {
	h := playInKeep(t)
	h.save("keep.lua", renamedKeep())
	h.save("keep.lua", strings.ReplaceAll(keep, "old/", "new/")+` mud.room("old/hall") mud.thing("old/bag", { name = "another" })`)
	h.want(`local hall = mud.get("old/hall") return hall.n, hall:thing_count(), mud.spawn("old/bag").name, #mud.instances("old/bag")`, "nil 0 another 1")
	h.keepIsWhole("new")
}

func TestAReloadSaysWhatItHasStrandedAndThatMendsIt(t *testing.T) {
	h := playInKeep(t)
	h.save("keep.lua", strings.NewReplacer("old/", "new/", `mud.spawn("old/bag", "old/hall")`, "").Replace(keep))
	h.holds(h.outcome(), `old/bag is no longer defined, which strands 2 things of that kind`, `add was = "old/bag" to new/bag`,
		`old/hall is no longer defined, which strands 1 thing in it, 1 player in it, 1 room dug from it, its stored fields, stored exits in a and b`,
		`add was = "old/hall" to new/hall`)
	h.want(`mud.get("new/hall").meanwhile = 1; return #mud.instances("old/bag")`, "2")
	h.save("keep.lua", renamedKeep())
	h.want(`return mud.get("new/hall").meanwhile`, "1")
	h.keepIsWhole("new")
}

func TestTwoRoomsBecomeOne(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + heard, "x.lua": `mud.room("x") mud.room("y") mud.thing("p") mud.thing("q")`})
	h.want(`local x, y = mud.get("x"), mud.get("y"); x.n, y.m, a.seen = 1, 2, { [x] = 1, [y] = 1 }; a.p, a.q = mud.spawn("p", x), mud.spawn("q", y)`, "")
	text := h.files["x.lua"]
	h.save("x.lua", `mud.room("z", { was = { "x", "y" } }) mud.thing("r", { was = { "p", "q" } })`)
	h.always(`local z = mud.get("z") return z.n, z.m, z:thing_count(), show(a.seen), a.p.definition, a.q.definition`, "1 2 2 {z=1} r r")
	h.save("x.lua", text)
	h.always(`return a.p.definition, a.q.definition, a.p.location == a.q.location`, "p q true")
	h.save("y.lua", `mud.room("w", { was = "x" })`)
	h.holds(h.outcome(), `y.lua:1: 'was' carries nothing over from "x", which is still defined at x.lua:1`)
}

func TestInstances(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + `mud.room("hut", { is = "b" })
		function all(id, limit)
		  local found, after = {}, nil
		  repeat
		    local page = mud.instances(id, { after = after, limit = limit })
		    for _, e in ipairs(page) do found[#found + 1], after = e.id, e end
		  until #page < limit
		  return table.concat(found, " ")
		end`})
	h.logOut(h.login("bob"))
	h.want(`for i = 1, 4 do mud.spawn("box"); mud.spawn("crate", a) end mud.dig("c"); mud.dig("b2", { is = "hut" }); mud.get("box#5"):destroy()
		return all("box", 2)`, "box#3 box#7 box#9 crate#10 crate#4 crate#6 crate#8")
	for _, limit := range []int{1, 3, 100} {
		h.want(fmt.Sprintf(`local n = %d return all("crate", n), "/", all("mud/player", n), "/", all("mud/room", n), "/", all("b", n)`, limit),
			"crate#10 crate#4 crate#6 crate#8 / mud/player#1 mud/player#2 / a b b2 c hut / b b2 hut")
		h.restart()
	}
	h.want(`local page = mud.instances("mud/thing", { limit = 2 }); page[2]:destroy(); return mud.instances("mud/thing", { after = page[2] })[1]`, "box#9")
	h.refuses(`mud.instances("bxo")`, `did you mean "box"`)
	h.refuses(`mud.instances("box", { after = 1 })`, "'after' is the last entity")
	h.refuses(`mud.instances("box", { limit = 0 })`, "from 1 to 1000")
}

// The budget counts what a page reads, so one that went through the world would exceed it.
func TestAPageOfInstancesCostsTheSameInALargeWorld(t *testing.T) {
	t.Parallel()
	h := start(t, source.Tree{"rooms.lua": rooms + `mud.thing("gem") mud.room("hut")`})
	for n := range 4 {
		h.want(fmt.Sprintf(`for i = 1, 2500 do mud.spawn("box"); mud.dig("cave%d/" .. i) end mud.spawn("gem"); mud.dig("z%[1]d", { is = "hut" })`, n), "")
	}
	h.Limits.Task.Instructions = 30_000
	h.want(`return #mud.instances("gem"), #mud.instances("hut"), #mud.instances("box", { after = "box#8" }), #mud.instances("mud/room", { after = "cave3" })`, "4 5 20 20")
}

const doubling = `mud.migrate("double", "box", function(e) e.size = e.size * 2 end)
mud.migrate("add one", "mud/thing", function(e) e.size = (e.size or 0) + 1 end)`

// sweep runs the migrations for some steps, or to their end.
func (h *harness) sweep(steps int) {
	for ; steps != 0; steps-- {
		if !h.Migrate() && !h.sweeping() {
			return
		}
	}
}

func (h *harness) sweeping() bool {
	h.must(h.Sync())
	return h.Migrating()
}

const sizes = `local count, after = {}, nil
	repeat local page = mud.instances("box", { after = after, limit = 1000 })
	  for _, e in ipairs(page) do count[e.size], after = (count[e.size] or 0) + 1, e end
	until #page == 0 return show(count)`

func TestAMigrationRunsExactlyOnceAcrossKills(t *testing.T) {
	t.Parallel()
	h := start(t, source.Tree{"rooms.lua": rooms})
	h.want(`for i = 1, 700 do mud.spawn(i % 2 == 0 and "box" or "crate").size = 5 end`, "")
	h.save("migrate.lua", doubling+` mud.spawn("box", "a", { size = 0 })`)
	for kills := 0; h.sweeping(); kills++ {
		h.sweep(450)
		h.must(h.Sync())
		h.sweep(90) // which the kill loses
		path := filepath.Join(t.TempDir(), "world.db")
		h.must(h.Store.Backup(path))
		h.path = path
		h.restart()
		if kills == 1 {
			h.edit("rooms.lua", `"crate", {`, `"a crate", { was = "crate",`)
			h.want(`mud.spawn("box").size = 0`, "")
		}
	}
	h.save("migrate.lua", doubling+"\n")
	h.sweep(-1)
	h.always(sizes, "{0=2,11=700}")
}

func TestAPlayerIsMigratedBeforeAnythingSeesThem(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + `
		local box = mud.extend("box") function box:tell() mud.broadcast("timer " .. self.size) end
		mud.on("join", function(player) local bag = player:things()[1] if bag then player:send(player.size .. " " .. bag:things()[1].size) end end)`})
	bob := h.login("bob")
	h.line(bob, `lua me.size = 1; mud.spawn("box", mud.spawn("crate", me)); mud.spawn("box"):after(5, "tell")`)
	h.logOut(bob)
	h.save("migrate.lua", doubling)
	h.want(`return me.size, mud.player("bob").size`, "1 1")
	h.holds(h.take(h.login("bob")), "2 3")
	h.wait(5, "timer 3")
	h.sweep(-1)
	h.want(sizes, "{3=3}")
	h.want(`return me.size, mud.player("bob").size`, "1 2")
}

func TestAMigrationThatFailsWaitsToBeMended(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + heard})
	h.want(`for i = 1, 5 do mud.spawn("box").size = i == 3 and "odd" or i end`, "")
	h.save("migrate.lua", doubling)
	h.sweep(-1)
	h.holds(h.outcome(), `migrate.lua:1: the migration "double" has stopped at box#4`, "arithmetic")
	h.edit("migrate.lua", "e.size * 2", `e.size == "odd" and me:ask() or e.size * 2`)
	h.sweep(-1)
	h.outcome()
	h.edit("migrate.lua", "me:ask()", `mud.player("alice"):ask()`)
	h.sweep(-1)
	h.holds(h.outcome(), "ask cannot wait inside a migration")
	h.edit("migrate.lua", `mud.player("alice"):ask()`, "0")
	h.sweep(-1)
	h.always(sizes, "{11=1,1=1,3=1,5=1,9=1}")
}

func TestANewDatabaseHasNothingToMigrate(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + doubling + `mud.spawn("box", "a") mud.migrate("rooms", "mud/room", function(room) room.n = 1 end)`})
	h.sweep(-1)
	h.always(`return a:things()[1].size, a.n`, "1 nil")
	h.edit("rooms.lua", `"rooms"`, `"rooms again"`)
	h.sweep(-1)
	h.always(`return a.n, b.n`, "1 1")
	h.holds(h.edit("rooms.lua", `"rooms again"`, `"double"`), `the migration "double" is already at rooms.lua:6`)
	h.holds(h.edit("rooms.lua", `"double", "mud/room"`, `"more", "bxo"`), `mud.migrate names "bxo"`)
}

func TestAWasThatIsLeftInAFileIsSpent(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + heard, "h.lua": `mud.room("h")`})
	h.want(`mud.get("h").n = "mine"`, "")
	h.save("h.lua", `mud.room("h2", { was = "h" })`)
	h.save("other.lua", `mud.room("h")`)
	h.outcome()
	h.want(`mud.get("h").n = "other"`, "")
	h.save("other.lua", "")
	h.holds(h.outcome(), "h is no longer defined")
	h.always(`return mud.get("h2").n`, "mine")
	h.save("h.lua", `mud.room("h2", { was = "h1" }) mud.room("h3", { was = "h2" })`)
	h.holds(h.outcome(), `"h3" cannot take over from "h2" while that takes over from "h1"`, "not loaded")
}

func TestALateWasNamesWhatWasPlacedTwice(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + heard, "boss.lua": `mud.thing("boss") mud.spawn("boss", "a")`})
	h.want(`a:things()[1].size = 1`, "")
	h.save("boss.lua", `mud.thing("chief") mud.spawn("chief", "a") mud.migrate("grow", "chief", function(e) e.size = 2 end)`)
	h.sweep(-1)
	h.holds(h.edit("boss.lua", `("chief")`, `("chief", { was = "boss" })`), "chief#3 was placed while boss was stranded", "@destroy chief#3")
	h.sweep(-1)
	h.want(`return a:things()[1].size, a:things()[2].size`, "2 nil")
	h.holds(h.edit("boss.lua", `"grow", "chief"`, `"grow", "box"`), `the migration "grow" has already run, on chief`)
}

func TestANewPlacementIsMadeWhereAnOldOneWasRemoved(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms, "guard.lua": `mud.spawn("box", "a", { name = "Harry" })`})
	h.save("guard.lua", "")
	h.save("guard.lua", `mud.spawn("box", "a", { name = "Sue" })`)
	h.always(`return a:thing_count(), a:things()[2].name`, "2 Sue")
}

func TestAMigrationThatIsTakenOutAndPutBackStillRunsOnce(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms})
	h.want(`for i = 1, 3 do mud.spawn("box").log = i == 2 and "bad " or "" end`, "")
	const one, two = `mud.migrate("one", "box", function(e) assert(e.log ~= "bad "); e.log = e.log .. "1" end) `, `mud.migrate("two", "box", function(e) e.log = e.log .. "2" end) `
	for _, text := range []string{one, two, one + two, one + two + "\n"} {
		h.save("migrate.lua", text)
		h.sweep(-1)
		h.restart()
	}
	h.outcome()
	h.want(`local all = mud.instances("box") return all[1].log, all[2].log, all[3].log`, "12 bad 21 21")
}

func TestEveryRefusedSaveIsTold(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + `mud.on("error", function(message) mud.broadcast("told " .. message) end)`})
	for n := range 8 {
		h.save("new.lua", fmt.Sprintf(`error("mistake %d")`, n))
		h.holds(h.outcome(), fmt.Sprint("told new.lua:1: mistake ", n))
	}
}
