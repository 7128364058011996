package game

import (
	"fmt"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
)

var (
	// No undo puts back the counters, the last number of a store, or the order of a room's things.
	uncompared = regexp.MustCompile(`(?m)^\{"record":"[mnz].*\n|"order":\d+,?`)
	danglers   = strings.NewReplacer(",}", "}")
)

// dump returns the entities, stores, accounts and bans that are on disk.
func (h *harness) dump() string {
	h.Helper()
	h.must(h.Sync())
	var text strings.Builder
	_, err := state.Dump(h.Store, &text)
	h.must(err)
	return danglers.Replace(uncompared.ReplaceAllString(text.String(), ""))
}

const mischief = `
mud.extend("box", { tick = function() end })
local function pick(list) return list[math.random(math.max(#list, 1))] end
local function place() return pick(mud.instances("mud/room", { limit = 100 })) end
local function thing() return pick(mud.instances("box", { limit = 100 })) or mud.spawn("box", place()) end
local function value() return pick({ 1, "text", false, { "a", "b" }, { n = { m = math.random(9) } } }) end
local deeds = {
  function() mud.spawn(pick({ "box", "crate" }), pick({ place, thing })(), { size = value() }) end,
  function() thing():destroy() end,
  function() pcall(thing().move, thing(), pick({ place, thing })()) end,
  function() pick({ place, thing })()[pick({ "name", "list", "locked", "extra" })] = value() end,
  function() pick({ place, thing })()[pick({ "name", "locked", "extra" })] = nil end,
  function() place():reset(pick({ "name", "list", "deep" })) end,
  function() mud.get("a").deep.er[pick({ "n", "m" })] = value() end,
  function() thing():after(math.random(99), "tick", value()) end,
  function() thing():every(math.random(99), "tick") end,
  function() thing():cancel() end,
  function() mud.store("s"):set(pick({ 1, 2, "k" }), pick({ value, function() end })()) end,
  function() mud.dig("dug" .. mud.store("ids"):add(1), { is = pick({ "a", "mud/room" }), exits = { out = "b" } }) end,
  function() local room = place() if not mud.definition(room.id) then room:destroy() end end,
}
function meddle() for _ = 1, math.random(4) do pick(deeds)() end end
`

func TestTrialsLeaveNoTraceAndUndoRetracesEveryStep(t *testing.T) {
	t.Parallel()
	h := start(t, source.Tree{"a.lua": rooms, "b.lua": mischief})
	h.must(h.Grant("alice", account.Builder))
	for round := range 3 {
		var earlier []string
		for step := range 30 {
			before := h.dump()
			h.want("return mud.try(meddle).error", "nil")
			if after := h.dump(); after != before {
				t.Fatalf("a trial changed\n%s\nto\n%s", before, after)
			}
			label := fmt.Sprint(round, "-", step)
			h.want(`mud.try(meddle) mud.undoable(me, "`+label+`") meddle() mud.try(meddle)`, "")
			if h.eval("return (mud.undo_steps(me)[1] or {}).label") == label {
				earlier = append(earlier, before)
			}
		}
		switch round % 3 {
		case 1:
			runtime.GC()
		case 2:
			h.restart()
		}
		for len(earlier) > 5 { // the rest is for the next round to build on
			want := earlier[len(earlier)-1]
			earlier = earlier[:len(earlier)-1]
			h.want("return (mud.try(mud.undo).error)", "nil")
			h.holds(h.eval("return mud.undo()"), "!nil")
			if got := h.dump(); got != want {
				t.Fatalf("an undo gave\n%s\nand not\n%s", got, want)
			}
		}
	}
}

func TestOnlyTheLastFiftyStepsAreKept(t *testing.T) {
	t.Parallel()
	h := start(t, source.Tree{"a.lua": rooms})
	h.want(`mud.undoable(me, "play") a.n = 0`, "")
	h.want("return #mud.undo_steps(me)", "0")
	h.refuses("mud.undo()", "only a writer's or builder's own command")
	h.must(h.Grant("alice", account.Builder))
	h.want(`for n = 1, 60 do mud.undoable(me, "n" .. n) a.n = n end`, "")
	h.always("local steps = mud.undo_steps(me) return #steps, steps[1].label, steps[50].label", "50 n60 n11")
	h.want("while mud.undo() do end return a.n", "10")
}

func TestWhatATrialReturns(t *testing.T) {
	t.Parallel()
	h := start(t, source.Tree{"a.lua": rooms})
	h.login("bob")
	h.want(`a.n = 1
		local trial = mud.try(function() a.n = 2 a.exits.up = "b" a.locked = nil a.list[3] = "z" a.owner = me end)
		for _, c in ipairs(trial.changes) do me:send(table.concat(c.path, ".") .. " " .. show(c.old) .. " " .. show(c.new)) end
		return a.n`,
		"exits.up nil b|list {1=x,2=y} {1=x,2=y,3=z}|locked true nil|n 1 2|owner nil mud/player#1|1")
	h.want(`local trial = mud.try(function() mud.broadcast("hi") me:send(mud.fmt("{red}x")) error("no", 0) end)
		return trial.error, #trial.messages, trial.messages[2].to.name, trial.messages[3].text == mud.fmt("{red}x")`,
		"typed:1: no 3 Bob true")
	h.want(`return show(mud.try(function() pcall(me.ask, me, "Who? ") a.n = 5 end))`, "{changes={},messages={},prompt=Who? ,waits=ask}")

	// A table that the handler has stored stays tied to its field, and shows nothing of the trial.
	h.always(`local t = { n = 1 } b.t = t mud.try(function() b.t.n = 2 b.t = nil end) t.m = t.n return show(b.t)`, "{m=1,n=1}")
	// Output that was only tried does not count as a flood, but the work counts.
	h.want(`for i = 1, 4 do assert(not mud.try(function() me:send(("x"):rep(3e5)) end).error) end`, "")
	h.refuses("while true do mud.try(function() while true do end end) end", "instruction limit")
	h.holds(h.eval("local function dive() error(mud.try(dive).error, 0) end dive()"), "8 trials inside one another")
}
