package game

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
	"weak"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
)

func TestOnlyChangesAreStored(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms})
	h.want(`a.exits.north = "b"; a.exits.east = nil; a.deep.er.m = 2; a.locked = nil; table.insert(a.list, "z")`, "")
	h.save("rooms.lua", strings.NewReplacer(`"A"`, `"New"`, `east = "b"`, `east = "a", up = "b"`, "n = 1", "n = 5", `"x", "y"`, `"q"`).Replace(rooms))
	h.always(`return a.name, show(a.exits), show(a.deep), a.locked, table.concat(a.list)`, "New {north=b,up=b} {er={m=2,n=5}} nil xyz")
	h.want(`a:reset("exits"); a.deep.er.m = nil; return show(a.exits), show(a:changed())`, "{east=a,up=b} {1=list,2=locked}")
}

func TestEveryKindOfValueIsStored(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms})
	h.want(`a.v = { 1, -2.5, 2^60, 1/0, "\0\255", false, b, [true] = me, [b] = {}, [0.5] = 1, [-1] = -0.0 }`, "")
	h.always(`local v = a.v return #v, v[2], v[3] == 2^60, v[4], v[5]:byte(2), v[6], v[7] == b, v[true] == me, type(v[b]), v[0.5], type(v)`,
		"7 -2.5 true inf 255 false true true table 1 table")
}

func TestWhatCannotBeStoredRaisesAtItsLine(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + `BOX = mud.extend("box")`})
	for code, reason := range map[string]string{
		`a.f = print`:                  "a function cannot be stored",
		`a.deep.er.f = { { print } }`:  "a function cannot be stored",
		`local t = {} t.t = t a.t = t`: "cyclic",
		`a.t = setmetatable({}, {})`:   "metatable",
		`a.exits[{}] = 1`:              "a key that is a table",
		`a.exits[0/0] = 1`:             "a key that is",
		`a.s = me.session`:             "cannot be stored",
		`a.id = "b"`:                   "kept by the engine",
		`me.role = "admin"`:            "kept by the engine",
		`me.location = a`:              "e:move",
		`BOX.size = 2`:                 "is a definition",
		`mud.game().name = "x"`:        "a setting cannot be changed",
		`local t = {} for i = 1, 2e4 do t[i] = i end t[#t + 1] = print while true do pcall(function() a.t = t end) end`: "limit",
		`oops = 1`:          "global",
		`me.send("hi")`:     "colon",
		`mud.room("c", {})`: "top of a file",
		`mud.spawn("bxo")`:  `did you mean "box"`,
		`local t = a for _ = 1, 99 do t.t = {} t = t.t end`:         "limit is 32",
		`for i = 1, 99 do a[i] = ("x"):rep(100000) end`:             "limit of 1048576 bytes",
		`local t = {} for _ = 1, 30 do t = { t, t } end a.t = t`:    "limit of 1048576 bytes",
		`local t = {} a.t, b.t = t, t a.t.x = 2 t.x = 1`:            "both through the field",
		`for _ = 1, 1e4 do me:send(("x"):rep(1000)) end`:            "flood of output",
		`for _ = 1, 1e4 do mud.broadcast(("x"):rep(1000)) end`:      "flood of output",
		`local t = {} t.t = t me:gmcp("X", t)`:                      "cyclic",
		`local x = mud.spawn("box") x:destroy() x.n = 1`:            "destroyed",
		`local x = mud.spawn("box") x:move(mud.spawn("box", x))`:    "inside itself",
		`local x = a for _ = 1, 200 do x = mud.spawn("box", x) end`: "limit is 100",
	} {
		h.refuses(code, reason)
	}
	h.always(`return #a:changed(), #a:contents()`, "0 0")
}

func TestTablesBehaveAsLuaUsersExpect(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms})
	h.want(`a.p, a.q = { 1 }, { 2 }; a.p, a.q = a.q, a.p`, "")
	h.want(`local list = a.late or {}; a.late = list; list[1] = "kept"`, "")
	h.want(`a.r = { { n = 3 }, { n = 1 }, { n = 2 } }; local top = a.r[1]
		table.sort(a.r, function(x, y) return x.n < y.n end); table.remove(a.r, 1); top.n = 30`, "")
	h.want(`a.r[3] = a.r[1]`, "")
	h.want(`a.r[3].n = 0; b.copy = a.r; b.copy[1].n = 99`, "")
	h.always(`return a.p[1], a.q[1], a.late[1], show(a.r), a.exits == a.exits`, "2 1 kept {1={n=2},2={n=30},3={n=0}} true")
}

// The same random edits go to a stored table and a plain one. The plain one is
// rebuilt from the seeds of the tasks that committed.
func TestStoredTablesMatchPlainOnes(t *testing.T) {
	h := start(t, source.Tree{"game.lua": `
		function initial() return { list = { 1, 2, { k = 3 } }, map = { p = 1, q = { r = { 4, 5 } } } } end
		mud.room("a", { data = initial() })
		local function copy(v)
		  if type(v) ~= "table" then return v end
		  local t = {} for k, item in pairs(v) do t[k] = copy(item) end return t
		end
		function edit(root, seed)
		  local function random(n) seed = (seed * 16807 + 12345) % 2147483647 return math.floor(seed / 7) % n + 1 end
		  local names = { "list", "map", "p", "q", "r", "k" }
		  for _ = 1, 4 do
		    local t = root
		    for _ = 1, random(5) - 1 do
		      local inner = t[random(2) == 1 and random(3) or names[random(#names)]]
		      t = type(inner) == "table" and inner or t
		    end
		    local value = ({ random(99), "s", false, {}, { 7, { k = 8 } } })[random(5)]
		    local choice, name, other = random(6), names[random(#names)], names[random(#names)]
		    if choice == 1 then t[name] = value
		    elseif choice == 2 and t ~= root then t[name] = nil
		    elseif choice == 3 then table.insert(t, random(#t + 1), value)
		    elseif choice == 4 and #t > 0 then table.remove(t, random(#t))
		    elseif choice == 5 then t[name], t[other] = copy(t[other]), copy(t[name]) end
		  end
		end`})
	seeds := ""
	for seed := range 150 {
		if code := fmt.Sprintf("edit(a.data, %d)", seed); seed%3 == 0 {
			h.refuses(code+` error("undo")`, "undo")
		} else {
			h.want(code, "")
			seeds += fmt.Sprint(seed, ",")
		}
		if seed%25 == 0 {
			h.restart()
		}
		h.want(`local model = initial() for _, seed in ipairs({`+seeds+`}) do edit(model, seed) end
			return show(model) == show(a.data) or show(model) .. " but " .. show(a.data)`, "true")
	}
}

func TestContainment(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms})
	h.want(`a.x, a.y, a.z = mud.spawn("box", a), mud.spawn("crate", a), mud.spawn("box", "a", { size = 9 })
		a.inner = mud.spawn("box", a.y); a.refs = { [a.y] = 1, kept = a.x, lost = a.inner }; a.x:move(b); a.x:move(a); me:move(a)`, "")
	const listing = `return show(a:contents()), a.y.size, a.z.size, a.y:is_a("box"), a.x:is_a("crate"), a.inner.location.location == a`
	const before = "{1=crate#3,2=box#4,3=box#2,4=mud/player#1} 1 9 true false true"
	h.refuses(`a.y:destroy(); a.z:move(me); me:move(b); mud.spawn("box", a); error("undo")`, "undo")
	h.always(listing, before)
	h.want(`a.y:destroy()`, "")
	h.always(`return a.y, a.inner, show(a.refs), mud.get("crate#3"), #a:things()`, "nil nil {kept=box#2} nil 2")
}

func TestOfflinePlayersKeepTheirPlaceAndThings(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms})
	bob := h.login("bob")
	h.line(bob, `lua me:move(b); mud.spawn("box", mud.spawn("crate", me))`)
	guest := h.login("guest")
	h.line(guest, `lua me:move(b); a.guest = me`)
	h.Handle(&netcore.Event{Kind: netcore.Closed, Session: bob})
	h.want(`return show(b:contents()), a.guest.name`, "{1=mud/player#5} Guest1")
	h.restart()
	h.always(`local bob = mud.player("BOB") return #b:contents(), a.guest, bob.location, bob.session, bob:things()[1]:things()[1].name`, "0 nil b nil box")
}

func TestOfflinePlayersCostNoMemory(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms})
	var players []weak.Pointer[state.Entity]
	for i := range 20 {
		id := h.login(fmt.Sprint("player", i))
		h.line(id, `lua me:move(a); mud.spawn("box", me); a.last = me`)
		players = append(players, weak.Make(h.Sessions.Named(fmt.Sprint("player", i)).Player()))
		h.Handle(&netcore.Event{Kind: netcore.Closed, Session: id})
	}
	h.want(`return a.last.name, a:player_count()`, "Player19 0")
	runtime.GC()
	// Lua's registers may still hold the last one or two.
	if kept := slices.DeleteFunc(players, func(p weak.Pointer[state.Entity]) bool { return p.Value() == nil }); len(kept) > 2 {
		t.Errorf("%d of 20 are still in memory", len(kept))
	}
}

func TestListedNamesFollowChangesAndRollbacks(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms})
	h.want(`me:move(a); local old = a:player_names(); me.name = "New"; return old, a:player_names()`, "Alice New 0")
	h.refuses(`me.name = "Lost"; a:player_names(); error("undo")`, "undo")
	h.want(`return a:player_names()`, "New 0")
}

func TestCollections(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + `S = mud.store("s")
		function keys(options) local list = {} for i, item in ipairs(S:page(options)) do list[i] = item.key end return table.concat(list, ",") end`})
	h.want(`for _, k in ipairs({ "b", 10, "ab", -1.5, "a", 2, "" }) do S:set(k, { k = k }) end; mud.store("s2"):set(1, 1)
		return S:add(me), keys()`, "11 -1.5,2,10,11,,a,ab,b")
	h.want(`S:set(11, nil); S:get("a").k = "changed"; S:page({ limit = 1 })[1].value.k = 0; return S:add(false)`, "12")
	h.refuses(`S:set(2, nil); S:set("c", 1); S:get("a").k = 1; error("undo")`, "undo")
	h.always(`return S:count(), S:get("a").k, S:get(-1.5).k, S:get(12), S:get(11), keys({ after = 2, limit = 2 }),
		keys({ reverse = true, after = "a", limit = 3 }), keys({ prefix = "a" }), keys({ prefix = "a", reverse = true, after = "z" }),
		keys({ prefix = "a", after = "a" }), "[" .. keys({ prefix = "a", after = "a", reverse = true }) .. "]"`,
		"8 changed 0 false nil 10,12 ,12,10 a,ab ab,a ab []")
	h.refuses(`S:page({ limt = 1 })`, "no option 'limt'")
}

func TestLongPagesInBothDirections(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + `S = mud.store("s")`})
	h.want(`S:set("k", 0) for i = 1, 28 do S:set(("k%02d"):format(i), i) end`, "")
	h.always(`local function span(o) local p = S:page(o) return #p .. ":" .. p[1].value .. "-" .. p[#p].value end
		return span({ limit = 99 }), span({ limit = 99, prefix = "k", reverse = true }), span({ after = "k03", limit = 16 })`, "29:0-28 29:28-0 16:4-19")
}

func TestADefinitionsTableMayBeKeyedByAThing(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + `GEM = mud.thing("gem") mud.extend("a", { loot = { [GEM] = 5 } })`})
	h.always(`return a.loot[GEM]`, "5")
}

func TestFormat(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms})
	h.want(`return mud.fmt("{bold red}%s{/}{on_#ff8000}{bright_blue}{{red} {nope} %d", "{red}%d", 5)`,
		"\x1b[1;31m{red}%d\x1b[0m\x1b[48;2;255;128;0m\x1b[94m{red} {nope} 5")
	h.want(`return mud.width(mud.fmt("{red}日本e\204\129")), os.date("!%Y-%m-%d %H:%M", 86400), os.time(), os.execute`, "5 1970-01-02 00:00 2000000000 nil")
}
