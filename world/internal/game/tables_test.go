package game

import (
	"strings"
	"testing"

	"github.com/mudd/mudd/world/internal/source"
)

const constants = `START = { hp = 10, inner = { n = 1 } } S = mud.store("s")
local room = mud.extend("a") function room:ring(t) mud.broadcast(show(t)) end`

// Each case is a handler, what it must read, and what must then be stored.
func TestTheRuleForTables(t *testing.T) {
	for name, c := range map[string]struct{ handler, read, check, stored string }{
		"values that trade places": {`local t = { ann = { gold = 10 }, ben = { gold = 0 } }; a.p = t; t.ann.gold = 0; t.ben.gold = 10`, "",
			`a.p.ann.gold, a.p.ben.gold`, "0 10"},
		"read through the field": {`local bag = {}; a.p = bag; bag.n = 1; return a.p.n`, "1", `a.p.n`, "1"},
		"read through the name":  {`local bag = {}; a.p = bag; a.p.n = 1; a.p.l = { 5 }; bag.l[2] = 6; return bag.n`, "1", `show(a.p)`, "{l={1=5,2=6},n=1}"},
		"appended by both names": {`local l = {}; a.p = l; table.insert(a.p, "x"); table.insert(l, "y"); table.insert(a.p, 1, "w"); return #l`, "3",
			`table.concat(a.p)`, "wxy"},
		"saved back": {`local s = {}; a.p = s; a.p.n = 1; a.p = s`, "", `a.p.n`, "1"},
		"one row added three times": {`local row = {} for i = 1, 3 do row.n = i; S:add(row) end return S:get(1).n, S:get(2).n, S:get(3).n`, "3 3 3",
			`S:get(1).n, S:get(2).n, S:get(3).n`, "3 3 3"},
		"an item of a list given twice": {`a.p = { { hp = 5 } }; local l = a.p; l[2] = l[1]; l[2].hp = 1; return l[1].hp`, "5", `show(a.p)`, "{1={hp=5},2={hp=1}}"},
		"a handle after its item is copied": {`a.p = { { hp = 5 } }; local first = a.p[1]; a.p[2] = first; first.hp = 1`, "",
			`show(a.p)`, "{1={hp=1},2={hp=5}}"},
		"a constant given to two": {`a.p = START; a.p.hp = 1; a.p.inner.n = 2; local read = START.hp; b.p = START; return read, START.inner.n`, "10 1",
			`a.p.hp, show(b.p), show(START)`, "1 {hp=10,inner={n=1}} {hp=10,inner={n=1}}"},
		"a handler's table given to several": {`local kit = { hp = 10 } for _, e in ipairs({ a, b, me }) do e.p = kit; e.p.hp = e.p.hp + kit.hp end`, "",
			`a.p.hp, b.p.hp, me.p.hp`, "20 20 20"},
		"a copy of a copy": {`local t = {}; a.p = t; a.q = a.p; b.p = a.p; t.n = 1`, "", `a.p.n, a.q.n, b.p.n`, "1 nil nil"},
		"moved to another list": {`a.p, b.p = { { n = 1 } }, {}; me:ask("?"); local item = table.remove(a.p); table.insert(b.p, item); item.n = 2;
			b.p[1].m = 3; return item.m`, "3", `show(b.p)`, "{1={m=3,n=2}}"},
		"moved, and only then removed": {`a.p = {}; me:ask("?"); local bag = a.p; b.p = bag; a.p = nil; bag.n = 1`, "", `b.p.n`, "1"},
		"filtered":                     {`a.p = { { n = 1 }, { n = 2 } }; me:ask("?"); local kept = { a.p[2] }; a.p = kept; kept[1].n = 9`, "", `show(a.p)`, "{1={n=9}}"},
		"rawset, and the table library": {`local l = { 3, 1, 2, 9 }; a.p = l; rawset(l, "k", 1); table.sort(l); table.remove(l, 4); table.insert(l, 1, 0)`, "",
			`table.concat(a.p), a.p.k`, "0123 1"},
		"a new sheet, filled in after a question": {`local s = me.p or {}; me.p = s; s.race = me:ask("?"); s.class = me:ask("?"); return me.p.race`, "elf",
			`show(me.p)`, "{class=elf,race=elf}"},
		"an item, after a question":      {`local post = { lines = {} }; S:add(post); table.insert(post.lines, (me:ask("?")))`, "", `show(S:get(1))`, "{lines={1=elf}}"},
		"a session's field":              {`local t = {}; me.session.p = t; t.n = me:ask("?"); a.p = me.session.p.n`, "", `a.p`, "elf"},
		"the fields of a spawn":          {`local bag = {}; a.p = mud.spawn("box", a, { bag = bag }); bag.n = 1`, "", `a.p.bag.n`, "1"},
		"reused once its holder is gone": {`local t = {}; local x = mud.spawn("box"); x.p = t; x:destroy(); t.n = 1; a.p = t`, "", `a.p.n`, "1"},
		"a caught error changes neither": {`local t = {}; a.p = t; return (pcall(function() t.f = print end)), t.f`, "false nil", `show(a.p)`, "{}"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			h := start(t, source.Tree{"rooms.lua": rooms, "constants.lua": constants})
			got := h.eval(c.handler)
			for got == "?" {
				got = h.typed("elf")
			}
			if got != c.read {
				t.Fatalf("it read %q, not %q", got, c.read)
			}
			h.always("return "+c.check, c.stored)
		})
	}
}

func TestATimersArgumentFollowsTheTable(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms, "constants.lua": constants})
	h.want(`local t = {}; a:after(5, "ring", t); t.n = 1; t.name = me:ask("?")`, "?")
	h.typed("x")
	h.restart()
	h.wait(5, "{n=1,name=x}")
	h.want(`local t = {}; a:after(1, "ring", t); t.name = me:ask("?")`, "?")
	h.wait(1, "{}")
	h.holds(h.typed("late"), "typed:1: this table is no longer stored")
}

func TestWhatOthersDoWhileAHandlerWaits(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + `CACHE = {}`})
	bob := h.login("bob")
	meanwhile := func(handler, other string) string {
		t.Helper()
		h.want(handler, "?")
		h.line(bob, "lua "+other)
		return h.typed("")
	}
	h.holds(meanwhile(`local t = { gold = 10 }; a.p = t; me:ask("?"); t.gold = t.gold - 5; return t.gold`, `a.p.gold = a.p.gold + 100`), "105")
	h.holds(meanwhile(`local t = {}; a.q = t; me:ask("?"); t.n = 1`, `a.q = { other = 1 }`), "typed:1: this table is no longer stored")
	h.holds(meanwhile(`local t = a.q; me:ask("?"); t.n = 1`, `a.q = nil`), "typed:1: this table is no longer stored")
	h.holds(meanwhile(`local t = {}; a.x = mud.spawn("box", a, { t = t }); me:ask("?"); t.n = 1`, `a.x:destroy()`), "no longer stored")
	// A table that the handler took out itself is its own to change.
	h.holds(meanwhile(`a.l = { {} }; local t = table.remove(a.l); me:ask("?"); t.n = 1; a.l[1] = t; return "kept"`, `a.n = 1`), "kept")
	// What is done to a copy never stays in a table that outlives the handler.
	meanwhile(`CACHE.t = { hp = 10 }; me.p = CACHE.t; me.p.hp = 1; me:ask("?"); me.p.hp = 2`, `b.seen = CACHE.t.hp`)
	h.want(`return b.seen, CACHE.t.hp, me.p.hp, a.p.gold, a.l[1].n`, "10 10 2 105 1")
}

func TestChangesThatCannotBeKeptRaiseAtTheirLine(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + `mud.extend("a", { odd = { [mud.thing("gem")] = { n = 1 } } })`, "constants.lua": constants})
	for code, reason := range map[string]string{
		`local t = {}; a.p = t; t.f = print`:                                    "a function cannot be stored",
		`local t = { u = {} }; a.p = t; t.u.t = t`:                              "cyclic",
		`a.p = START; a.p.hp = 1; START.hp = START.hp + 1`:                      "both through the field",
		`local l = { 1, 2 }; a.p, b.p = l, l; table.remove(a.p); l[#l + 1] = 3`: "both through the field",
		`select(2, next(a.odd)).n = 2`:                                          "cannot be changed",
		`S:set(2 ^ 53 - 1, 1); S:add(1); S:add(2)`:                              "no number left",
	} {
		h.refuses(code, reason)
	}
	h.want(`return START.hp, select(2, next(a.odd)).n`, "10 1")
}

func TestADefaultWithAMetatable(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + `
		Stats = { limits = { hp = 20 } }
		Stats.__index = Stats
		function Stats:hurt(n) self.hp = self.hp - n return self.hp end
		function Stats:__tostring() return self.hp .. " hp" end
		function Stats.__add(x, y) return x.hp + y.hp end
		function Stats:__call(n) return self.hp * n end
		STATS = setmetatable({ hp = 10 }, Stats)
		local zero = setmetatable({}, { __index = function() return 0 end, __newindex = function(t, k, v) rawset(t, k, 2 * v) end })
		mud.extend("box", { stats = STATS, tally = zero, queue = setmetatable({ "x" }, Stats) })`})
	h.want(`a.x, a.y = mud.spawn("box"), mud.spawn("box")`, "")
	h.refuses(`a.x.stats.hp = 1; error("undo")`, "undo")
	h.want(`a.x.stats.limits.hp = 5; a.x.tally.n = a.x.tally.n + 2; table.insert(a.x.queue, "y"); return a.x.stats:hurt(3)`, "7")
	h.always(`local x, y = a.x.stats, a.y.stats return x, y, x + y, x(2), x.limits.hp, y.limits.hp, STATS.hp`, "7 hp 10 hp 17 14 5 20 10")
	h.always(`return a.x.tally.n, a.y.tally.n, table.concat(a.x.queue), #a.y.queue`, "4 0 xy 1")
	h.want(`local x = a.x.stats return getmetatable(x) == Stats, x == STATS, STATS ~= x, x == Stats, show(x)`, "true true false false {hp=7,limits={hp=5}}")
	h.refuses(`b.p = a.x.stats`, "metatable")
}

const shop = `mud.extend("a", { wares = { { name = "axe", left = 5 }, { name = "bow", left = 5 }, { name = "cap", left = 5 } }, log = {} })`

func TestReadingADefinitionsListChangesNothing(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms, "shop.lua": shop})
	h.want(`for _, ware in ipairs(a.wares) do local _ = ware.name end return #a:changed()`, "0")
	h.edit("shop.lua", `, { name = "bow", left = 5 }, { name = "cap", left = 5 }`, "")
	h.want(`return #a.wares, #a:changed()`, "1 0")
	h.want(`table.insert(a.wares, { name = "dye" })`, "")
	h.always(`return #a.wares, a.wares[2].name`, "2 dye")
}

func TestAListIsTakenOverAtAnyWriteBeneathIt(t *testing.T) {
	for _, write := range []string{`a.wares[1].left = 0`, `a.wares[1].sold = {}; a.wares[1].left = 0`, `a.wares.note = 1; a.wares[1].left = 0`} {
		h := start(t, source.Tree{"rooms.lua": rooms, "shop.lua": shop})
		h.want(write+`; table.insert(a.log, "mine")`, "")
		h.edit("shop.lua", `wares = { `, `wares = { { name = "new", left = 5 }, `)
		h.edit("shop.lua", `log = {}`, `log = { "one", "two" }`)
		h.always(`return #a.wares, a.wares[1].name, a.wares[1].left, a.wares[2].left, table.concat(a.log)`, "3 axe 0 5 mine")
	}
}

func TestAHandleToAnItemOfAListOutlastsAReloadOnlyIfTheItemDoes(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms, "shop.lua": shop})
	const buy = `local ware = a.wares[1]; me:ask("?"); ware.left = ware.left - 1`
	h.want(buy, "?")
	h.edit("shop.lua", `"cap"`, `"cape"`)
	h.typed("")
	h.want(`local left, last = a.wares[1].left, a.wares[3].name; a:reset("wares"); return left, last`, "4 cape")
	h.want(buy, "?")
	h.edit("shop.lua", `wares = { `, `wares = { { name = "new", left = 5 }, `)
	h.holds(h.typed(""), "no longer stored")
	h.always(`return a.wares[1].left, #a:changed()`, "5 0")
}

func TestAListThatHoldsAFunctionCanStillBeChangedBeneath(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms, "shop.lua": strings.Replace(shop, `"bow"`, `"bow", on_buy = function() return "twang" end`, 1)})
	h.want(`a.wares[2].left = 0`, "")
	h.always(`return a.wares[2].left, a.wares[2].on_buy(), #a.wares`, "0 twang 3")
	h.refuses(`table.remove(a.wares, 1)`, "a function cannot be stored")
}

func TestObjectsInADefinitionAreStillThemselves(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + `
		Side = { speed = 1 }
		Side.__index = Side
		function Side.__eq(x, y) return x.name == y.name end
		ORCS, ELVES = setmetatable({ name = "orcs" }, Side), setmetatable({ name = "elves" }, {})
		HATE = { [ORCS] = 5 }
		Child = setmetatable({}, Side)
		Child.__index = Child
		function Child:new() return setmetatable({}, self) end
		mud.extend("box", { side = ORCS, foe = ELVES, class = Child })`})
	h.want(`local x, y, met = mud.spawn("box"), mud.spawn("box"), {}; met[x.foe] = 1; x.side.speed = 5; x.side.speed = nil
		return x.side == y.side, x.foe == y.foe, x.foe ~= y.foe, x.side == x.foe, x.side == setmetatable({ name = "orcs" }, Side),
		HATE[x.side], met[y.foe], met[ELVES], x.side.speed, x.class:new().speed`, "true true false false true 5 1 1 1 1")
}

// Each of these fits the default budget.
func TestTiesCostInStepWithTheWork(t *testing.T) {
	for code, want := range map[string]string{
		`for i = 1, 5000 do START.hp = i; a.p = START end return a.p.hp`:                                                                           "5000",
		`local t = {} for i = 1, 5000 do t.n = i; a.p = { t = t } end return a.p.t.n`:                                                              "5000",
		`local t = {} for i = 1, 5000 do t.n = i; a.p = t; b.p = t end return b.p.n`:                                                               "5000",
		`local q = {} a.q = q for i = 1, 1000 do table.insert(q, 1, i) end return a.q[1000]`:                                                       "1",
		`local q = {} a.q = q for i = 1, 3e4 do q[i] = i end for i = 1, 3e4 do q[i] = 0 end return #a.q`:                                           "30000",
		`for _, ware in ipairs(a.wares) do ware.left = 9 end return a.wares[300].left`:                                                             "9",
		`for _ = 1, 150 do local x = mud.spawn("box", a, { p = { ("x"):rep(1e4) } }); x.q = x.p end`:                                               "",
		`a.p = {} for _ = 1, 5000 do b.p = a.p; a.p = b.p end local t = a.p; me:ask("?"); t.n = 1`:                                                 "?",
		`local kit = { hp = 10 } for i, e in ipairs({ a, b, me }) do kit.n = i; e.p = kit; e.p.hp = e.p.hp - 1 end return a.p.hp, b.p.hp, me.p.hp`: "9 9 9",
		`local rat = mud.spawn("box"); a.t = { rat, "x", [1000] = "far" }; rat:destroy(); me:ask("?"); return #a.t`:                                "?",
	} {
		h := start(t, source.Tree{"rooms.lua": rooms, "constants.lua": constants,
			"wares.lua": `local wares = {} for i = 1, 300 do wares[i] = { left = 5 } end wares[300].f = print mud.extend("a", { wares = wares })`})
		h.want(code, want)
		if strings.Contains(code, "far") {
			h.holds(h.typed(""), "2", "!1000")
		}
	}
}

func TestARefusedReloadDoesNotShowInAWaitingHandler(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms, "shop.lua": shop})
	h.want(`local ware = a.wares[1]; me:ask("?"); ware.left = ware.left - 1; return a.wares[1].left`, "?")
	h.save("shop.lua", strings.Replace(shop, "left = 5", "left = 999", 1)+`
		local spy = mud.thing("spy") function spy:on_spawn() error(mud.get("a").wares[1].left) end mud.spawn(spy, "a")`)
	h.holds(h.outcome(), "999 (not loaded")
	h.holds(h.typed(""), "4", "!failed")
}
