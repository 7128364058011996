package program

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

// newLoader returns a loader with just the API that files have while they load.
func newLoader(t *testing.T) *Loader {
	db, err := store.OpenScratch(filepath.Join(t.TempDir(), "world.db"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	vm := sandbox.New(1)
	l, meta := vm.State(), vm.State().NewTable()
	s, err := state.New(db, vm, meta, state.Limits{RecordBytes: 1 << 20})
	if err != nil {
		t.Fatal(err)
	}
	ld := &Loader{VM: vm, State: s, Events: []string{"load"}}
	meta.RawSetString("__newindex", l.NewFunction(ld.SetField))
	meta.RawSetString("__index", l.SetFuncs(l.NewTable(), map[string]lua.LGFunction{"on": ld.On, "every": ld.Every}))
	ld.NewEnv = func() *sandbox.Env {
		env := vm.NewEnv()
		env.Set("mud", l.SetFuncs(l.NewTable(), map[string]lua.LGFunction{"room": ld.Room, "thing": ld.Thing, "extend": ld.Extend,
			"spawn": ld.Spawn, "game": ld.Game, "command": ld.Command, "on": ld.Listen, "migrate": ld.Migrate}))
		env.Set("require", l.NewFunction(func(l *lua.LState) int { return ld.Require(l, ld.Loading()) }))
		return env
	}
	return ld
}

func mustLoad(t *testing.T, tree source.Tree) *Program {
	t.Helper()
	p, err := newLoader(t).Load(tree, nil)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// describe returns all that a program would do. It calls each function, which is how
// state that a file keeps in its locals shows.
func describe(vm *sandbox.VM, p *Program) string {
	var show func(value lua.LValue) string
	show = func(value lua.LValue) string {
		var entries []string
		add := func(key, value lua.LValue) { entries = append(entries, show(key)+"="+show(value)) }
		switch v := value.(type) {
		case *state.Table:
			v.Each(add)
		case *lua.LTable:
			vm.Each(v, add)
		case *lua.LFunction:
			result := vm.Run(sandbox.Budget{}, v)
			return fmt.Sprint("function:", result.Values, result.Err)
		default:
			return IDOf(value)
		}
		return "{" + strings.Join(entries, ",") + "}"
	}
	lines := []string{show(p.Settings), fmt.Sprint(p.Beats, p.Renames, []*sandbox.Error(p.Warnings), slices.Sorted(maps.Keys(p.VerbWords)))}
	for _, id := range slices.Sorted(p.IDs()) {
		def := p.Definitions[id]
		lines = append(lines, fmt.Sprint(id, def.Room, def.Is, def.File, def.Line, show(def.Fields), p.Placed(id)))
		for _, v := range def.Verbs {
			lines = append(lines, v.Text+show(v.Handler))
		}
	}
	for _, placed := range p.Placements {
		lines = append(lines, fmt.Sprint(placed.Place, placed.Kind, placed.Room, placed.Nth, show(placed.Fields)))
	}
	return strings.Join(lines, "\n")
}

// Texts for a file. N is a random number, and ME the file's own letter.
var texts = []string{
	``,
	`mud.room("ME", { n = N, exits = { east = "hall" }, list = { N } })`,
	`mud.room("ME", { is = "hall", was = "old ME", name = string.upper("meN") })`,
	`for i = 1, N do mud.thing("ME" .. i, { is = "box", name = ("x"):rep(i) }) end`,
	`mud.thing("ME", { name = ("x"):shout() })`,
	`mud.thing("ME", { n = SHARED, size = math.floor(N / 2) })`,
	`mud.extend("hall", { n = N, exits = { ME = "hall" } })`,
	`mud.extend("hall", { n = N }, { override = true })`,
	`local hall = mud.extend("hall") hall.m = N`,
	`mud.extend("mud/room", { everywhere = N })`,
	`mud.spawn("box", "hall", { n = N }) mud.game({ ME = { N } })`,
	`local n = N mud.room("ME", { count = function() n = n + 1 return n end })`,
	`local seen = {} mud.room("ME"):on("poke", function() seen[#seen + 1] = N return #seen end)`,
	`mud.room("ME", { read = function() return SHARED, string.shout ~= nil end })`,
	`mud.room("ME", { tick = string.len }):every(N, "tick")`,
	`SHARED = N`,
	`HALL = mud.extend("hall")`,
	`if HALL then HALL.m = N end`,
	`function string.shout() return "N!" end`,
	`string.shout = string.upper`,
	`string.upper = string.lower`,
	`rawset(math, "floor", math.ceil)`,
	`setmetatable(string, { __index = { shout = string.rep } })`,
	`math = { floor = math.abs }`,
	`local thing = mud.thing function mud.thing(id, fields) fields.wrapped = N return thing(id, fields) end`,
	`return { n = N, handle = mud.extend("hall") }`,
	`local b = require("b") if type(b) == "table" then b.n = b.n + 1 b.handle.m = N mud.room("ME", b) end`,
	`error("N")`,
}

func TestAQuickReloadEqualsAFullOne(t *testing.T) {
	reused, loaded := 0, 0
	for seed := range uint64(40) {
		random, ld := rand.New(rand.NewPCG(seed, 0)), newLoader(t)
		running, err := ld.Load(source.Tree{"base.lua": `mud.room("hall", { exits = {} }) mud.thing("box", { size = 1 })`}, nil)
		if err != nil {
			t.Fatal(err)
		}
		for range 60 {
			tree, me := maps.Clone(running.Tree), string(rune('a'+random.IntN(5)))
			text := texts[random.IntN(len(texts)>>random.IntN(2))] // plain data more often than not
			tree[me+".lua"] = strings.NewReplacer("N", fmt.Sprint(1+random.IntN(5)), "ME", me).Replace(text)
			quick, quickErr := ld.Load(tree, running)
			full, fullErr := ld.Load(tree, nil)
			if fmt.Sprint(quickErr) != fmt.Sprint(fullErr) {
				t.Fatalf("seed %d, %q\nquick: %v\n full: %v", seed, tree, quickErr, fullErr)
			}
			if quickErr != nil {
				continue
			}
			if got, want := describe(ld.VM, quick), describe(ld.VM, full); got != want {
				t.Fatalf("seed %d, %q\nquick: %s\n full: %s", seed, tree, got, want)
			}
			if loaded++; quick.units["base.lua"] == running.units["base.lua"] {
				reused++
			}
			running = quick
		}
	}
	if reused < loaded/4 || reused == loaded {
		t.Errorf("%d of %d loads reused a file, which tests too little of one way", reused, loaded)
	}
}

func TestOnlyPlainDataIsNotRunAgain(t *testing.T) {
	for text, want := range map[string]bool{
		`for i = 1, 3 do mud.room("r" .. i, { name = string.format("%d", i), desc = "Now a random room." }) end`: true,
		`mud.room("r", { f = function() end })`: false,
		`mud.room("r", { n = math.random(9) })`: false,
		`mud.room("r", { n = OTHER })`:          false,
		`return {}`:                             false,
	} {
		ld, tree := newLoader(t), source.Tree{"r.lua": text}
		first, _ := ld.Load(tree, nil)
		second, err := ld.Load(tree, first)
		if got := second.units["r.lua"] == first.units["r.lua"]; err != nil || got != want {
			t.Errorf("%s: reused is %v (%v)", text, got, err)
		}
	}
}

func TestWarnings(t *testing.T) {
	for text, want := range map[string]string{
		`mud.extend("hall", { desc = "B" })`:                            `b.lua:1: this hides 'desc' of "hall", which a.lua:2 also sets`,
		`local h = mud.extend("hall") function h:on_enter() end`:        `this hides 'on_enter'`,
		`mud.extend("hall", { exits = { up = "elsewhere" } })`:          `this hides 'exits.up'`,
		`mud.extend("hall", { desc = "A", exits = { down = 1 } })`:      "",
		`mud.extend("hall", { desc = "B" }, { override = true })`:       "",
		`mud.room("b", { was = 3 })`:                                    `it takes an old id`,
		`mud.room("b", { was = { "x", "hall" } })`:                      `"hall", which is still defined at a.lua:1`,
		`mud.room("b", { was = "x" }) mud.room("c", { was = "x" })`:     `"x", which "b" takes`,
		`mud.thing("t") mud.spawn("t", "hall", { { next } })`:           "a function cannot be stored",
		`mud.thing("t") local t = {} t.t = t mud.spawn("t", "hall", t)`: "cyclic",
	} {
		p := mustLoad(t, source.Tree{"b.lua": text, "a.lua": `mud.room("hall")
			local h = mud.extend("hall", { desc = "A", exits = { up = "hall" } }) function h:on_enter() end`})
		if got := fmt.Sprint([]*sandbox.Error(p.Warnings)); !strings.Contains(got, want) || want == "" && len(p.Warnings) > 0 {
			t.Errorf("%s\n got: %s\nwant: %s", text, got, want)
		}
	}
}

func TestAnOverridingExtensionWinsWhereverItsFileSorts(t *testing.T) {
	p := mustLoad(t, source.Tree{"a.lua": `mud.extend("hall", { desc = "built" }, { override = true })`,
		"z.lua": `mud.room("hall") mud.extend("hall", { desc = "later" })`})
	if got := p.Definitions["hall"].Fields.Defined(lua.LString("desc")); got != lua.LString("built") {
		t.Errorf("got %v", got)
	}
}

func TestAnOldIDInAFileIsRefusedWithTheNewOne(t *testing.T) {
	_, err := newLoader(t).Load(source.Tree{"a.lua": `mud.room("new", { was = "old" }) mud.game({ start = "old" })`}, nil)
	if want := `a.lua:1: start names "old", which is not defined; it is now "new"`; fmt.Sprint(err) != want {
		t.Errorf("got %v", err)
	}
}

func TestSignaturesDifferJustWhenFieldsDo(t *testing.T) {
	p := mustLoad(t, source.Tree{"a.lua": `local hall = mud.room("hall") mud.thing("t")
		for _, fields in ipairs({ { a = 1, b = 2 }, { b = 2, a = 1 }, { a = 2, b = 1 }, { a = "1", b = 2 }, { a = "1,b=2" }, { a = hall }, { a = "hall" }, { a = { 1 } } }) do
		  mud.spawn("t", "hall", fields)
		end`})
	distinct := map[string]bool{}
	for _, placed := range p.Placements {
		text, _ := placed.Signature()
		distinct[text] = true
	}
	if len(distinct) != len(p.Placements)-1 {
		t.Errorf("got %v", distinct)
	}
}
