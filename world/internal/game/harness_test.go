package game

import (
	"cmp"
	"log/slog"
	"maps"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/auth"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/markup"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

// bareLibrary logs everyone in at once, and runs each line as Lua.
const bareLibrary = `
mud.game{ failure_message = "failed" }
mud.on("login", function(session, name)
  if name == "guest" then session:enter_as_guest()
  elseif select(2, mud.account(name)) then session:log_in(name, "pw")
  else session:sign_up(name, "pw") end
end)
local function joined(...)
  local parts = {}
  for i = 1, select("#", ...) do parts[i] = tostring((select(i, ...))) end
  return table.concat(parts, " ")
end
mud.command("lua <code>", function(me, args)
  local text = joined(assert(mud.compile("local me, a, b = ... " .. args.code, "typed"))(me, mud.get("a"), mud.get("b")))
  if text ~= "" then me:send(text) end
end)
function show(v)
  if type(v) ~= "table" then return tostring(v) end
  local parts = {}
  for k, item in pairs(v) do parts[#parts + 1] = tostring(k) .. "=" .. show(item) end
  table.sort(parts)
  return "{" .. table.concat(parts, ",") .. "}"
end
`

const rooms = `
mud.room("a", { name = "A", exits = { east = "b" }, list = { "x", "y" }, deep = { er = { n = 1 } }, locked = true })
mud.room("b", { name = "B" })
mud.thing("box", { name = "box", size = 1 })
mud.thing("crate", { is = "box", name = "crate" })
`

type harness struct {
	*testing.T
	*Game
	path        string
	library     source.Tree
	files       source.Tree
	now         time.Time
	seen        map[netcore.SessionID][]string
	errs        []string
	last        netcore.SessionID
	me          netcore.SessionID
	recordBytes int
	memoryBytes int // for a task, if not the usual
}

func start(t *testing.T, files source.Tree) *harness {
	return startOn(t, source.Tree{"lib/bare.lua": bareLibrary}, files)
}

// startWithLibrary has the standard library, but for its login. Alice is a builder.
func startWithLibrary(t *testing.T, files source.Tree) *harness {
	library, err := source.Read(scripts.Library())
	if err != nil {
		t.Fatal(err)
	}
	library["lib/login.lua"] = bareLibrary
	h := startOn(t, library, files)
	h.must(h.Grant("alice", account.Builder))
	h.outcome()
	return h
}

func startOn(t *testing.T, library, files source.Tree) *harness {
	h := &harness{T: t, path: filepath.Join(t.TempDir(), "world.db"), files: files, recordBytes: 1 << 20, now: time.Unix(2e9, 0),
		library: library, seen: map[netcore.SessionID][]string{}}
	h.boot()
	t.Cleanup(func() { h.Store.Close() })
	return h
}

func (h *harness) must(err error) {
	h.Helper()
	if err != nil {
		h.Fatal(err)
	}
}

func (h *harness) boot() {
	h.Helper()
	db, err := store.OpenScratch(h.path)
	h.must(err)
	h.Game, err = New(Config{Auth: auth.Config{Hasher: &account.Hasher{Cost: account.Cost{KiB: 8, Passes: 1}}}, Config: engine.Config{
		Store: db, DataDir: filepath.Dir(h.path), Library: h.library, Log: slog.New(slog.DiscardHandler), Now: func() time.Time { return h.now },
		OnError: func(e *sandbox.Error) { h.errs = append(h.errs, e.Error()) },
		Limits: engine.Limits{
			Task:        sandbox.Budget{Instructions: 5_000_000, StringBytes: 1 << 20, MemoryBytes: cmp.Or(h.memoryBytes, 32<<20)},
			State:       state.Limits{RecordBytes: h.recordBytes, Entities: 100_000, EntityTimers: 100, FamilyTimers: 500},
			OutputBytes: 1 << 19,
		},
	}})
	h.must(err)
	h.SendTo(h)
	h.must(h.Start(nil, h.files))
	h.me = h.login("alice")
}

func (h *harness) restart() {
	h.Helper()
	h.must(h.Store.Close())
	h.boot()
}

func (h *harness) save(path, text string) {
	h.files = maps.Clone(h.files)
	if h.files[path] = text; text == "" {
		delete(h.files, path)
	}
	h.Scripts.Feed(h.files)
	h.must(h.Sync())
}

// edit saves a file with old replaced by new, and returns what Alice was told.
func (h *harness) edit(path, old, replacement string) string {
	h.Helper()
	if !strings.Contains(h.files[path], old) {
		h.Fatalf("%s lacks %s", path, old)
	}
	h.save(path, strings.Replace(h.files[path], old, replacement, 1))
	return h.outcome()
}

func (h *harness) holds(got string, parts ...string) {
	h.Helper()
	for _, part := range parts {
		if absent, not := strings.CutPrefix(part, "!"); not == strings.Contains(markup.Plain(got), absent) {
			h.Fatalf(" got: %.600s\nwant: %s", got, part)
		}
	}
}

func (h *harness) logOut(id netcore.SessionID) {
	h.Handle(&netcore.Event{Kind: netcore.Closed, Session: id})
	h.must(h.Sync())
}

func (h *harness) Send(outputs []netcore.Output) {
	for _, o := range outputs {
		to := append(slices.Clone(o.List), o.Session)
		if o.All {
			to = nil
			for id := range h.last {
				to = append(to, id+1)
			}
		}
		for _, id := range to {
			if o.Kind == netcore.Text || o.Kind == netcore.Screen || o.Kind == netcore.Prompt && o.Text != "> " && o.Text != "" {
				h.seen[id] = append(h.seen[id], o.Text)
			}
		}
	}
}

func (h *harness) login(name string) netcore.SessionID {
	h.last++
	h.Handle(&netcore.Event{Kind: netcore.Opened, Session: h.last, Text: "127.0.0.1", Terminal: &netcore.Terminal{}})
	h.line(h.last, name)
	for h.Jobs.Busy() {
		h.Jobs.Finish(<-h.Jobs.Done())
	}
	h.must(h.Sync())
	return h.last
}

// line runs a line, without waiting for the disk.
func (h *harness) line(id netcore.SessionID, text string) {
	h.Handle(&netcore.Event{Kind: netcore.Line, Session: id, Text: text})
}

// take returns what a session has been sent since the last call.
func (h *harness) take(id netcore.SessionID) string {
	h.SendReady()
	defer delete(h.seen, id)
	return strings.Join(h.seen[id], "|")
}

// typed runs a line to the end, and returns its output and errors.
func (h *harness) typed(text string) string {
	h.Helper()
	h.line(h.me, text)
	return h.outcome()
}

func (h *harness) outcome() string {
	h.Helper()
	h.must(h.Sync())
	defer func() { h.errs = nil }()
	return strings.TrimSpace(h.take(h.me) + " " + strings.Join(h.errs, "|"))
}

func (h *harness) eval(code string) string {
	h.Helper()
	return h.typed("lua " + strings.Join(strings.Fields(code), " "))
}

func (h *harness) want(code, want string) {
	h.Helper()
	if got := h.eval(code); got != want {
		h.Fatalf("%s\n got: %.300s\nwant: %s", code, got, want)
	}
}

// always checks what is stored: now, once the cache is cold, and after a restart.
func (h *harness) always(code, want string) {
	h.Helper()
	h.want(code, want)
	runtime.GC()
	h.want(code, want)
	h.restart()
	h.want(code, want)
}

func (h *harness) refuses(code, reason string) {
	h.Helper()
	if got := h.eval(code); !strings.HasPrefix(got, "failed typed:1: ") || !strings.Contains(got, reason) {
		h.Fatalf("%s\n got: %.300s\nwant a failure at its line, with: %s", code, got, reason)
	}
}

func (h *harness) wait(seconds float64, want string) {
	h.Helper()
	until := h.now.Add(state.Seconds(seconds))
	for fired := 0; ; fired++ {
		next, ok := h.NextTimer()
		if !ok || next.After(until) {
			break
		}
		if next.After(h.now) {
			h.now = next
		}
		if h.FireTimer(); fired > 10_000 {
			h.Fatal("the timers do not end")
		}
	}
	h.now = until
	if got := h.outcome(); got != want && (want == "" || !strings.HasSuffix(got, want)) {
		h.Fatalf("after %v seconds\n got: %.300s\nwant: %s", seconds, got, want)
	}
}
