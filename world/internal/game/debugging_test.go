package game

import (
	"bytes"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

const faulty = `mud.game({ start = "a", private_commands = { "pray" } })
local a = mud.room("a", { name = "A" })
mud.command("break <what>", function(_, args) error("cannot break " .. args.what) end)
mud.command("quiz", function(me) error("not " .. me:ask("Well? ")) end)
function a:tick() error("tock") end
mud.on("gmcp", function(_, _, data) error(data.password) end)
mud.command("pin", function(me) error("bad pin: " .. me:ask("PIN: ", { secret = true }):upper()) end)
mud.command("later", function(me) local pin = me:ask("PIN: ", { secret = true }); me:ask("Sure? "); error(pin, 0) end)
mud.command("slip", function(me) return me:ask("PIN: ", { secret = true }) + nothing end)
mud.command("tell <rest>", function(_, args) error(args.rest) end)
mud.command("pray <words>", function(_, args) error(args.words) end)
mud.command("draft", function(me) error(me:ask("", { paced = false })) end)
mud.on("input", function(_, line) if line:find("trip") then error(line) end end)
mud.on("login", function(_, line) if line:find(" ") then error(line) end end)
`

func (h *harness) logged() *bytes.Buffer {
	var log bytes.Buffer
	h.Engine.Log = slog.New(slog.NewTextHandler(&log, nil))
	return &log
}

// withTables has the harness hear text that is not wrapped, too.
type withTables struct{ *harness }

func (w withTables) Send(outputs []netcore.Output) {
	for _, o := range outputs {
		if o.Kind == netcore.Preformatted {
			o.Kind = netcore.Text
		}
		w.harness.Send([]netcore.Output{o})
	}
}

func TestAnErrorSaysWhoWhatAndWhere(t *testing.T) {
	h := startWithLibrary(t, source.Tree{"game.lua": faulty})
	bob := h.login("bob")
	id := h.Sessions.Named("bob").Player().ID()
	want := func(want engine.Origin) {
		t.Helper()
		if got := h.Task().Failures()[0].Origin; got != want {
			t.Errorf(" got: %+v\nwant: %+v", got, want)
		}
	}
	h.line(bob, "break {red}$who %s")
	want(engine.Origin{Task: "command", Handler: "break <what>", Who: id, WhoName: "Bob", Where: "a", Typed: "break {red}$who %s", Revision: 1})
	h.holds(h.typed("@errors"), `Bob (`+id+`) typed "break {red}$who %s", in a, revision 1`)

	h.line(bob, "quiz")
	h.save("more.lua", "-- more")
	h.line(bob, "blue")
	want(engine.Origin{Task: "command", Handler: "quiz", Who: id, WhoName: "Bob", Where: "a", Typed: "quiz", Answer: "blue", Revision: 1})
	h.holds(h.typed("@errors 1"), `typed "quiz", then answered "blue"`, "stack traceback")

	h.eval(`a:after(1, "tick")`)
	h.wait(1, "tock")
	want(engine.Origin{Task: "timer", Handler: "tick", Who: "a", WhoName: "A", Where: "a", Revision: 2})
	h.Handle(&netcore.Event{Kind: netcore.Received, Protocol: netcore.GMCP, Session: bob, Text: "Any", JSON: `{"password":"x"}`})
	want(engine.Origin{Task: "listener", Handler: "gmcp", Who: id, WhoName: "Bob", Where: "a", Revision: 2})
	h.holds(h.typed("@errors"), "the timer tick of A (a)", `a listener for "gmcp", for Bob`)
	h.save("more.lua", "not Lua")
	want(engine.Origin{})
	h.holds(h.typed("@errors"), "more.lua:1")
}

func TestAnErrorHoldsNoSecret(t *testing.T) {
	h := startWithLibrary(t, source.Tree{"game.lua": faulty})
	log := h.logged()
	h.login("bob")
	h.must(h.Grant("bob", "builder")) // he hears of each error through the event
	h.typed("alias psst tell bob")
	check := func(what string, shown ...string) {
		t.Helper()
		h.must(h.Sync())
		told := h.take(h.me) + h.take(h.me+1) + log.String()
		h.line(h.me, "@errors 1")
		h.must(h.Sync())
		told += h.take(h.me) + fmt.Sprintf("%+v", h.Task().Failures()[0].Origin)
		if strings.Contains(strings.ToLower(told), "hunter") || !strings.Contains(told, "Script error") {
			t.Errorf("%s: %s", what, told)
		}
		h.holds(told, shown...)
		log.Reset()
		h.now = h.now.Add(time.Minute)
	}
	for lines, shown := range map[string]string{
		"pin|hunter2":                      "game.lua:7: bad pin: [withheld",
		"later|hunter2|hunter2":            `typed "later"`,
		"later|hunter.lua:2: x|y":          "[withheld",
		"slip|hunter2":                     "attempt to perform arithmetic on a string value",
		"tell bob hunter2":                 `typed "tell ..."`,
		"tel bob hunter2":                  `typed "tel ..."`,
		"psst hunter2":                     `typed "psst ..."`,
		"PRAY hunter2":                     "game.lua:11: [withheld",
		"@claim hunter2trip":               `typed "@claim ..."`,
		"whis bob hunter2 trip":            "game.lua:13: [withheld",
		"draft|hunter2":                    `typed "draft"`,
		"lua mud.claim(me, 'hunter2') x()": `typed "lua ..."`,
	} {
		for line := range strings.SplitSeq(lines, "|") {
			h.line(h.me, line)
		}
		check(lines, shown)
	}
	stranger := h.login("carol hunter2")
	check("the login prompt", `a listener for "login"`)
	h.Handle(&netcore.Event{Kind: netcore.Received, Protocol: netcore.GMCP, Session: stranger, Text: "char.LOGIN.credentials", JSON: `{"password":"hunter2"}`})
	check("credentials", "game.lua:6: [withheld")
	h.holds(h.typed("break glass"), "Rolled back: game.lua:3: cannot break glass")
}

const costly = `local text = require("lib.util.text")
mud.game({ start = "a" })
local a = mud.room("a", { name = "A" })
mud.command("spin <why>", function(me)
  for _ = 1, 2000 do
    text.duration(5)
  end
  me:perform("look")
end)
mud.command("hoard", function(me)
  me.count = (me.count or 0) + 1
  me.hoard = ("x"):rep(5000) .. me.count
end)
function a:tick() for _ = 1, 3000 do end end
mud.on("input", function() for _ = 1, 1000 do end end)
mud.command("waste", function(me) me.waste = ("x"):rep(50000); error("no") end)
`

func TestAProfile(t *testing.T) {
	h := startWithLibrary(t, source.Tree{"game.lua": costly, "other.lua": "-- other"})
	h.SendTo(withTables{h})
	top := func(table string, byBytes bool) engine.Cost {
		return h.Task().Profiler().Latest(byBytes, 1).Tables[table][0]
	}
	want := func(got engine.Cost, name, place string) {
		t.Helper()
		if got.Name != name || got.String() != place {
			t.Errorf("got %#v, want %s at %s", got, name, place)
		}
	}
	h.holds(h.typed("@profile"), "no profile yet")
	h.holds(h.typed("@profile start nan"), "from 1 to 3600")
	h.eval(`mud.start_profile() error("no")`)
	h.holds(h.typed("@profile stop"), "No profile")
	h.holds(h.typed("@profile start 30"), "30 seconds")
	for _, line := range []string{"spin hunter2", "spi hunter2", "hoard", "waste", "hunter2", `lua a:after(1, "tick")`} {
		h.typed(line)
	}
	h.wait(1, "")
	spin, own := top("commands", false), top("own_lines", false)
	want(spin, "spin <why>", "game.lua:4")
	want(own, "", "game.lua:6")
	if spin.Runs != 2 || own.Instructions < spin.Instructions*8/10 || own.Instructions > spin.Instructions*11/10 {
		t.Errorf("the command is %#v, and its line %#v", spin, own)
	}
	if line := top("lines", false); !strings.HasPrefix(line.File, "lib/") {
		t.Errorf("the costliest line is %#v", line)
	}
	want(top("timers", false), "tick", "game.lua:14")
	want(top("commands", true), "hoard", "game.lua:10")
	want(top("lines", true), "", "game.lua:12")
	if bytes := top("lines", true).Bytes; bytes < 5000 || bytes > 5200 {
		t.Errorf("the line stored %d bytes", bytes)
	}
	h.holds(h.typed("@profile"), "29 seconds to go", "spin <why>  game.lua:4", "input  game.lua:15", "no verb took", "!hunter2")
	h.holds(h.typed("@profile bytes"), "hoard  game.lua:10", "!spin")

	h.save("other.lua", "-- changed")
	h.holds(h.typed("@profile"), "game.lua:6")
	h.save("game.lua", "\n"+costly)
	h.typed("spin again")
	h.holds(h.typed("@profile"), "spin <why>  game.lua:5", "!spin <why>  game.lua:4", "input  game.lua:16")

	h.now = h.now.Add(time.Minute)
	h.typed("hoard")
	h.holds(h.typed("@profile bytes"), "A profile of 30 seconds", "revision 3", "!hoard")

	h.typed("@profile start")
	for _, name := range []string{"a", "b"} {
		h.want(`local f = mud.compile("local t={}"..("\nt.x=1"):rep(7000), "`+name+`") for _ = 1, 70 do f() end`, "")
	}
	h.holds(h.typed("@profile stop"), "Stopped")
	lines := h.Task().Profiler().Latest(false, 1e6).Tables["lines"]
	if len(lines) > 10_001 || !slices.ContainsFunc(lines, func(c engine.Cost) bool { return c.Rest }) {
		t.Errorf("there are %d rows, or none for the rest", len(lines))
	}
}

func TestSlowTasksAreLoggedWithinBounds(t *testing.T) {
	h := startWithLibrary(t, source.Tree{"game.lua": costly})
	log := h.logged()
	h.SlowTask = time.Hour
	h.typed("spin hunter2")
	h.holds(log.String(), "!slow task")
	h.SlowTask = time.Nanosecond
	h.typed("spin hunter2")
	h.holds(log.String(), "slow task", "instructions=", "at=game.lua:6", `task=command handler="spin <why>"`, "name=Alice", "!hunter2")
	for range 3 {
		for _, line := range strings.Fields("hoard look who score inventory exits help commands terminal alias ignore map @history") {
			h.typed(line)
		}
	}
	h.holds(log.String(), "at=game.lua:10")
	if count := strings.Count(log.String(), "slow task"); count != 10 {
		t.Errorf("%d lines were logged", count)
	}
	h.now = h.now.Add(time.Minute)
	h.typed("hoard")
	h.holds(log.String(), "unlogged_slow_tasks=")
}

func TestPrunedRevisionsSaySo(t *testing.T) {
	h := startWithLibrary(t, source.Tree{"game.lua": costly, "note.txt": "first draft"})
	h.SendTo(withTables{h})
	h.save("note.txt", "second draft")
	h.save("note.txt", "the folder's")
	h.eval(`mud.scripts.write("note.txt", "one")`)
	h.eval(`mud.scripts.write("note.txt", "two")`)
	if h.Pruning() {
		t.Fatal("it prunes unasked")
	}
	h.KeepRevisions = 2
	for h.Pruning() {
		h.Prune()
	}
	h.holds(h.typed("@history"), "alice, note.txt\n3: ", "folder, note.txt (pruned)")
	h.holds(h.typed("@diff"), "+two")
	for _, line := range []string{"@diff 4", "@diff 3 5", "@rollback 3"} {
		h.holds(h.typed(line), "revision 3 has been pruned; the oldest whose files are kept is 4")
	}
	_, err := h.Scripts.Export(1)
	h.holds(fmt.Sprint(err), "revision 1 has been pruned")

	h.must(h.Store.Close())
	db, err := store.OpenReadOnly(h.path)
	h.must(err)
	var dump bytes.Buffer
	_, err = state.Dump(db, &dump)
	h.must(err)
	h.must(db.Close())
	h.holds(dump.String(), "!first draft", "!second draft", "the folder's")
	h.path += ".loaded"
	h.must(store.Create(h.path, func(put func(key, value string) error) error { return state.Load(&dump, put) }))
	h.boot()
	h.outcome()
	h.want(`return mud.file("note.txt")`, "two") // as the folder has not changed
	h.holds(h.typed("@rollback 4"), "Revision 6 is live")
}

// BenchmarkProfiler is short enough to run under callgrind; docs/performance.md says how.
func BenchmarkProfiler(b *testing.B) {
	for _, state := range []string{"off", "on"} {
		b.Run(state, func(b *testing.B) {
			r := newRig(b, ringOf(10, 10), 100)
			if state == "on" {
				r.must(r.Transact(func(t *engine.Task) error {
					t.Profiler().Start(time.Hour)
					return nil
				}))
			}
			r.benchmark(b, "look", "say hello there", "east")
		})
	}
}
