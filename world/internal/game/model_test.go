package game

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

var seeds = flag.Int("seeds", 12, "how many seeds each model test tries")

// Random handlers (testdata/model.lua) run both in the game and on plain Lua tables,
// between edits, refused reloads, kills, and dumps. All that they read must agree.
func TestTheGameAgreesWithPlainTables(t *testing.T) {
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			m := newModelRun(t, seed)
			for range 40 {
				m.step()
			}
		})
	}
}

type modelRun struct {
	*harness
	random *rand.Rand
	vm     *sandbox.VM
	env    *sandbox.Env
	plain  *lua.LTable
}

func testdata(t *testing.T, name string) string {
	text, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func newModelRun(t *testing.T, seed uint64) *modelRun {
	files := source.Tree{"model.lua": testdata(t, "model.lua"), "game.lua": testdata(t, "model_game.lua")}
	m := &modelRun{harness: start(t, files), random: rand.New(rand.NewPCG(seed, 0)), vm: sandbox.New(1)}
	m.env = m.vm.NewEnv()
	m.plain = m.runPlain(testdata(t, "model_plain.lua"), m.runPlain(files["model.lua"])).(*lua.LTable)
	m.editShop()
	return m
}

func (m *modelRun) runPlain(code string, args ...lua.LValue) lua.LValue {
	m.Helper()
	chunk, err := sandbox.Compile("plain", code)
	m.must(err)
	result := m.vm.Run(sandbox.Budget{}, m.env.Load(chunk), args...)
	if result.Err != nil {
		m.Fatal(result.Err)
	}
	return append(result.Values, lua.LNil)[0]
}

func (m *modelRun) agree(what, got, call string) {
	m.Helper()
	want := m.runPlain("return (...)."+call, m.plain).String()
	if got == want || want == "on purpose" && strings.HasSuffix(got, want) {
		return
	}
	gotParts, wantParts := strings.Fields(got), strings.Fields(want)
	for len(gotParts) > 0 && len(wantParts) > 0 && gotParts[0] == wantParts[0] {
		gotParts, wantParts = gotParts[1:], wantParts[1:]
	}
	m.Fatalf("%s (%s)\n got: %.600s\nwant: %.600s", what, call, strings.Join(gotParts, " "), strings.Join(wantParts, " "))
}

func (m *modelRun) step() {
	what := "a handler"
	m.now = m.now.Add(state.Seconds(0.01))
	switch m.random.IntN(20) {
	case 0, 1:
		what = "an edit"
		m.editShop()
	case 2:
		what = "a refused reload"
		m.refuseReload()
	case 3:
		what = "a kill"
		m.kill()
	case 4:
		what = "dump and load"
		m.dumpAndLoad()
	case 5:
		what = "a collection"
		runtime.GC()
	default:
		m.play()
	}
	m.agree("after "+what, m.typed("state"), "state()")
	if m.random.IntN(3) == 0 {
		m.now = m.now.Add(state.Seconds(2))
		for m.FireTimer() {
		}
		m.agree("timers' arguments", m.outcome(), "wait()")
	}
}

func (m *modelRun) play() {
	seed := 2 * m.random.IntN(1e6)
	got := m.typed(fmt.Sprint("play ", seed))
	for strings.HasPrefix(got, "ask ") {
		bob := m.login("bob")
		m.line(bob, "gentle "+got[len("ask "):])
		if m.random.IntN(4) == 0 {
			runtime.GC()
		}
		got = m.typed("answer")
	}
	m.agree("what a handler read", got, fmt.Sprintf("play(%d)", seed))
}

func (m *modelRun) editShop() {
	var wares []string
	for range 1 + m.random.IntN(3) {
		wares = append(wares, fmt.Sprintf("{ name = %d, left = 5 }", m.random.IntN(9)))
	}
	fields := fmt.Sprintf("{ wares = { %s }, opts = { p = %d, s = %d } }", strings.Join(wares, ", "), m.random.IntN(9), m.random.IntN(9))
	m.save("shop.lua", `mud.room("shop", `+fields+`)`)
	m.runPlain("(...).edit("+fields+")", m.plain)
}

func (m *modelRun) refuseReload() {
	broken := []string{
		`mud.thing("home")`,
		`mud.thing("cave1") mud.room("cave2", { p = 1 }) error("no")`,
		`mud.room("cave1", { p = 1 }) mud.spawn("box", "home") mud.spawn("box", "home", { f = print })`,
		`mud.room("moved", { was = { "cave1", "cave2" } }) mud.spawn("box", "moved", { f = print })`,
	}
	m.save("broken.lua", broken[m.random.IntN(len(broken))])
	if got := m.outcome(); !strings.Contains(got, "not loaded") {
		m.Fatalf("the reload was not refused: %q", got)
	}
	m.save("broken.lua", "")
}

// kill goes on from the file as it is while a handler's changes wait for the disk.
func (m *modelRun) kill() {
	m.line(m.me, fmt.Sprint("gentle ", m.random.IntN(1e6)))
	path := filepath.Join(m.TempDir(), "world.db")
	m.must(m.Store.Backup(path))
	m.path = path
	m.restart()
}

func (m *modelRun) dumpAndLoad() {
	var dump bytes.Buffer
	_, err := state.Dump(m.Store, &dump)
	m.must(err)
	m.path = filepath.Join(m.TempDir(), "world.db")
	m.must(store.Create(m.path, func(put func(key, value string) error) error { return state.Load(&dump, put) }))
	m.restart()
}
