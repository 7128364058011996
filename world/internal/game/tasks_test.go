package game

import (
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
)

const clock = `
local a = mud.extend("a")
function a:ring(...) mud.broadcast("ring" .. show({ ... })) end
function a:fail() self.n = 1; self:after(1, "ring"); mud.broadcast("no"); error("oops", 0) end
function a:breed() self:after(0, "breed"); self:after(0, "breed") end
local box = mud.extend("box")
function box:split() mud.spawn("box"):every(1, "split") end
`

func TestOutputWaitsForExactlyWhatItDependsOn(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms})
	bob, carol, dave := h.login("bob"), h.login("carol"), h.login("dave")
	h.line(h.me, `lua me.n = 1 return "wrote"`)
	h.line(h.me, `lua return "next"`)
	h.line(bob, `lua return mud.player("alice").n`)
	h.line(carol, `lua mud.send({ me, mud.player("dave") }, "unrelated")`)
	got := func() string {
		return strings.Join([]string{h.take(h.me), h.take(bob), h.take(carol), h.take(dave)}, " / ")
	}
	if got := got(); got != " /  / unrelated / unrelated" {
		t.Errorf("before the sync: %q", got)
	}
	h.Store.Flush()
	h.line(carol, `lua mud.broadcast("all")`)
	h.line(dave, `lua me.n = 2 return "second"`)
	h.Accept(<-h.Store.Reports())
	if got := got(); got != "wrote|next|all / 1|all / all / all" {
		t.Errorf("after one sync: %q", got)
	}
	h.must(h.Sync())
	if got := got(); got != " /  /  / second" {
		t.Errorf("after two: %q", got)
	}
}

func TestAChangeThatNobodyWaitsForIsNotSyncedAtOnce(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + `local a = mud.extend("a")
		function a:idle() end
		function a:count() self.n = 1 end`})
	h.want(`a:every(1, "idle") a:after(2, "count")`, "")
	for _, step := range []struct{ read, before, after string }{
		{"a.name", "A", ""}, // the beat has changed nothing that this reads
		{"a.n", "", "1"},
		{"#a:timers()", "", "1"},
	} {
		h.now = h.now.Add(time.Second + time.Millisecond)
		for h.FireTimer() {
			h.Flush()
		}
		filling := h.Store.Filling()
		if _, gathering := h.NextFlush(); !gathering || h.Store.Backlog() == 0 {
			t.Fatalf("before reading %s, the timers' changes are not gathering", step.read)
		}
		h.line(h.me, "lua return "+step.read)
		h.Flush()
		if got, syncing := h.take(h.me), h.Store.Filling() > filling; got != step.before || syncing != (got == "") {
			t.Errorf("%s: got %q before the sync, and syncing is %v", step.read, got, syncing)
		}
		if got := h.outcome(); got != step.after {
			t.Errorf("%s: got %q after the sync", step.read, got)
		}
	}
}

func TestEachStretchBetweenQuestionsIsATransaction(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms})
	h.want(`a.first = 1; local ok, answer = pcall(me.ask, me, "Well?"); a.second = answer; me:send("lost"); error(answer, 0)`, "Well?")
	if got := h.typed("boom"); !strings.HasPrefix(got, "failed") || !strings.HasSuffix(got, "boom") {
		t.Errorf("got %q", got)
	}
	h.want(`me:ask("Again?"); a.third = 1`, "Again?")
	h.Handle(&netcore.Event{Kind: netcore.Interrupted, Session: h.me})
	h.refuses(`table.sort({ 1, 2 }, function() me:ask("?") end)`, "ask")
	h.always(`return a.first, a.second, a.third`, "1 nil nil")
}

func TestTimers(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms, "clock.lua": clock})
	h.want(`a:after(2, "ring", "late", nil, { b }); a:after(1, "ring", 1); a:after(1, "ring", 2); a:after(9, "fail"); a:cancel("fail")`, "")
	h.wait(0.999, "")
	h.wait(0.001, "ring{1=1}|ring{1=2}")
	h.restart()
	h.wait(60, "ring{1=late,3={1=b}}")
	h.restart()
	h.wait(60, "")

	h.want(`a:every(1, "ring"); a:every(10, "ring")`, "")
	h.wait(20, "ring{}|ring{}")
	h.now = h.now.Add(state.Seconds(1000)) // the server is down
	h.restart()
	h.wait(0, "ring{}")
	h.want(`return a:cancel("ring")`, "1")

	h.want(`a:after(1, "fail")`, "")
	h.wait(5, "oops")
	h.always(`return a.n, #a:timers()`, "nil 0")
	h.refuses(`a:after(1, "rnig")`, `did you mean "ring"`)
	h.refuses(`a:after(1, print)`, "method's name")
	h.refuses(`a:after(0/0, "ring")`, "cannot wait")
}

func TestTimersThatBreedAreStopped(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms, "clock.lua": clock})
	h.want(`a:after(0, "breed"); a:after(30, "ring")`, "")
	h.wait(10, "clock.lua:5: a has reached the limit of 100 timers on one entity")
	h.want(`mud.spawn("box"):every(1, "split")`, "")
	h.wait(15, "clock.lua:7: timers are breeding: more than the limit of 500 descend from one, so all of those that breed are stopped")
	h.wait(10, "ring{}")
	h.want(`return #mud.timers(), mud.timers()[1].due`, "1 nil")
}

func TestABeatThatPiledUpTimersRunsAgainOnceMended(t *testing.T) {
	const piling = `local A = mud.extend("a") A:every(1, "beat") function A:idle() end function A:beat() self:after(1e6, "idle") end`
	h := start(t, source.Tree{"rooms.lua": rooms, "beat.lua": piling})
	h.wait(200, "100 timers on one entity")
	h.save("beat.lua", strings.Replace(piling, `self:after(1e6, "idle")`, `mud.broadcast("beat")`, 1))
	h.wait(1, "beat|beat")
}

func TestAnEntityOverTheLimitStillFiresAndShrinks(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms, "clock.lua": clock})
	h.want(`a.x = ("x"):rep(5e5); a.y = a.x; a:after(1, "ring", { [250000] = 1 })`, "")
	h.recordBytes = 4096
	h.restart()
	h.wait(1, "ring{1={250000=1}}")
	h.refuses(`a.z = 1`, "limit of 4096 bytes")
	h.want(`a.x = nil`, "")
	h.always(`return a.x, #a.y`, "nil 500000")
}

func TestARunawayBeatWaitsForTheNextSave(t *testing.T) {
	const runaway = `function A:beat() while true do end end`
	h := start(t, source.Tree{"rooms.lua": rooms, "beat.lua": `local A = mud.extend("a") A:every(1, "beat") ` + runaway})
	h.wait(100, "endless loop?)")
	if h.Stats().Timers != 1 {
		t.Errorf("it ran %d times", h.Stats().Timers)
	}
	h.save("beat.lua", strings.Replace(h.files["beat.lua"], "while true do end", `mud.broadcast("beat")`, 1))
	h.wait(1, "beat|beat")
	h.save("beat.lua", strings.Replace(h.files["beat.lua"], `A:every(1, "beat")`, "", 1))
	h.wait(9, "")
}

func TestATimerOutlastsAFileThatIsMissingForAWhile(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms, "clock.lua": clock})
	h.want(`a:after(1, "ring")`, "")
	h.save("clock.lua", "")
	h.wait(5, "a has no method 'ring'")
	h.restart()
	h.save("clock.lua", clock)
	h.wait(0, "ring{}")
	h.save("clock.lua", clock+"\n")
	h.wait(100, "")
}

func TestVerbsAreTriedNearestFirst(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + `
		local function passing(name) return function(self, who, args) who:send(name .. (args.what or "")) return false end end
		mud.extend("a"):on("poke <what>", passing("room "))
		mud.extend("box"):on("poke <what>", passing("box "))
		mud.extend("crate"):on("POKE it", passing("crate"))
		mud.command("poke <what>", function(who) who:send("command") end)
		mud.command("<anything>", function(who) who:send("anything") end)
		mud.command("poke it", function(who) who:send("secret") end, { role = "builder" })`})
	h.want(`me:move(a); mud.spawn("box", a); mud.spawn("crate", me); mud.spawn("box", b)`, "")
	if got := h.typed("Poke It"); got != "crate|box It|box It|room It|command" {
		t.Errorf("got %q", got)
	}
}

func TestOnlyAnAdminsOwnWordsGrantARole(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms + `
		mud.command("@grant <name> <role>", function(who, args) who:send(tostring(mud.grant(args.name, args.role))) end)`})
	bob := h.login("bob")
	h.want(`return mud.claim(me, "guess")`, "nil wrong")
	h.want(`return mud.claim(me, "`+h.Auth.Roles.ClaimCode()+`")`, "true")
	if got := h.typed("@grant bob builder"); got != "true" {
		t.Fatalf("got %q", got)
	}
	// Code that a builder planted runs in the admin's task, or in their own.
	h.want(`me:perform("@grant bob admin") return mud.grant("bob", "admin")`, "nil|nil denied")
	for _, attempt := range []string{"@grant bob admin", `lua mud.player("alice"):perform("@grant bob admin")`,
		`lua me.session:log_in("alice", "pw")`, `lua mud.player("alice"):change_password("pw", "mine")`, `lua mud.claim(me, "")`} {
		h.line(bob, attempt)
	}
	if h.Jobs.Busy() {
		t.Error("a builder reached another account's password")
	}
	h.outcome()
	h.always(`return me.role, mud.player("bob").role`, "admin builder")
	if got := h.typed("@grant alice player"); got != "nil" {
		t.Errorf("the only admin stepped down: %q", got)
	}
}

func TestAHeartbeatThatFillsOneEntitySparesItsOtherTimers(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms, "beat.lua": `
		local A, B = mud.extend("a"), mud.extend("b")
		A:every(1, "beat")
		function A:idle() self.idled = (self.idled or 0) + 1 end
		function A:beat() self:after(500, "idle") if not B.set then B.set = true B:after(300, "ring") end end
		function B:ring() mud.broadcast("ring") end`})
	h.wait(200, "100 timers on one entity")
	h.wait(500, "ring")
	h.want(`return a.idled`, "99")
}

func TestNoTimerWaitsLongerThanItWasSetForWhenTheClockGoesBack(t *testing.T) {
	for _, whileDown := range []bool{false, true} {
		h := start(t, source.Tree{"rooms.lua": rooms, "clock.lua": clock})
		h.want(`a:every(10, "ring", "beat"); a:after(25, "ring", "once"); a:after(3e5, "ring", "far")`, "")
		h.wait(10, "ring{1=beat}")
		h.now = h.now.Add(-24 * time.Hour)
		if whileDown {
			h.restart()
		} else {
			h.FireTimer()
		}
		h.wait(25, "ring{1=beat}|ring{1=beat}|ring{1=once}")
		h.want(`return a:timers()[2].due - mud.now()`, "299975")
	}
}
