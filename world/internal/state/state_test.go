package state

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"weak"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/store"
)

// A rig is a State with no game round it. Its things are "p", "q" and "r", and its
// rooms "a", "b" and "c", as far as each is defined.
type rig struct {
	*testing.T
	*State
	path string
	ids  []string
}

func newRig(t *testing.T, ids ...string) *rig {
	r := &rig{T: t, path: filepath.Join(t.TempDir(), "world.db"), ids: ids}
	r.open()
	t.Cleanup(func() { r.store.Close() })
	return r
}

func (r *rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *rig) open() {
	db, err := store.OpenScratch(r.path)
	r.must(err)
	vm := sandbox.New(1)
	r.State, err = New(db, vm, vm.State().NewTable(), Limits{RecordBytes: 1 << 20, Entities: 1e6, EntityTimers: 100, FamilyTimers: 100})
	r.must(err)
	r.define(r.ids)
	r.commit()
}

func (r *rig) reopen() {
	r.must(r.store.Close())
	r.open()
}

func (r *rig) define(ids []string, claims ...Renaming) {
	definitions := map[string]*Definition{BaseRoom: {Room: true, Fields: &Table{}}, BaseThing: {Fields: &Table{}}}
	for _, id := range ids {
		definitions[id] = &Definition{Room: id < "p", Is: map[bool]string{true: BaseRoom, false: BaseThing}[id < "p"], Fields: &Table{}}
	}
	r.Define(definitions)
	r.Rename(claims, nil)
}

func (r *rig) commit() {
	r.Helper()
	_, err := r.Commit()
	r.must(err)
	r.EndHandler()
}

// run runs Lua with "e" as the fields of an entity, and "other" as any value.
func (r *rig) run(code string, e *Entity, other lua.LValue) string {
	r.Helper()
	chunk, err := sandbox.Compile("test", "local e, other = ... "+code)
	r.must(err)
	result := r.vm.Run(sandbox.Budget{}, r.vm.NewEnv().Load(chunk), r.export(e.Fields()), other)
	if result.Err != nil {
		r.Fatal(result.Err)
	}
	return strings.Trim(fmt.Sprint(result.Values), "[]")
}

func (r *rig) records() map[string]string {
	all := map[string]string{}
	r.must(r.store.Each(func(key, value string) error {
		all[key] = value
		return nil
	}))
	return all
}

// A world is what a test expects: the kind and the room of each thing.
type world struct {
	ids    []string
	things map[string][2]string
}

// Things are made and moved, and ids renamed, reused and refused, between restarts.
func TestRenamesAgreeWithAMap(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 0))
		r := newRig(t, "a", "b", "p", "q")
		w := world{ids: r.ids, things: map[string][2]string{}}
		pick := func(room bool) string {
			ids := slices.DeleteFunc(slices.Clone(w.ids), func(id string) bool { return id < "p" != room })
			return ids[random.IntN(len(ids))]
		}
		for range 40 {
			switch random.IntN(6) {
			case 0, 1:
				kind, room := pick(false), pick(true)
				e := r.Spawn(nil, r.Kind(kind))
				e.Move(nil, r.Get(room))
				r.run(`e.home, e.seen = other, { [other] = true }`, e, r.Get(room).Handle())
				w.things[e.ID()] = [2]string{kind, room}
				r.commit()
			case 2:
				r.reopen()
			default:
				room := random.IntN(2) == 0
				all := map[bool]string{true: "abcd", false: "pqrs"}[room]
				old, now := pick(room), string(all[random.IntN(len(all))])
				if old != now {
					w = r.rename(w, Renaming{old, now}, random.IntN(3) == 0, random.IntN(3) == 0)
				}
			}
			r.check(w, seed)
		}
	}
}

func (r *rig) rename(w world, claim Renaming, reuse, refuse bool) world {
	ids := slices.DeleteFunc(slices.Clone(w.ids), func(id string) bool { return id == claim.Old || id == claim.New })
	ids = append(ids, claim.New)
	r.define(ids, claim)
	if refuse {
		r.Rollback()
		return w
	}
	r.commit()
	if reuse {
		ids = append(ids, claim.Old)
		r.define(ids)
		r.commit()
	}
	r.ids = ids
	for id, facts := range w.things {
		for i := range facts {
			if facts[i] == claim.Old {
				facts[i] = claim.New
			}
		}
		w.things[id] = facts
	}
	return world{ids, w.things}
}

func (r *rig) check(w world, seed uint64) {
	r.Helper()
	byKind, byRoom := map[string][]string{}, map[string]int{}
	for _, id := range slices.Sorted(maps.Keys(w.things)) {
		e, want := r.Get(id), w.things[id]
		refs := r.run(`return e.home == other, e.seen[other], next(e.seen) == other`, e, r.Get(want[1]).Handle())
		if got := [2]string{e.Kind().ID, e.Location().ID()}; got != want || refs != "true true true" {
			r.Fatalf("seed %d: %s is %v, not %v, and its references say %s, after %+v", seed, id, got, want, refs, r.renames.all)
		}
		byKind[want[0]] = append(byKind[want[0]], id)
		byRoom[want[1]]++
	}
	for _, id := range w.ids {
		if id < "p" && r.Get(id).Things().Count() != byRoom[id] || id >= "p" && !slices.Equal(r.Instances(id, "", 100), byKind[id]) {
			r.Fatalf("seed %d: %s has the wrong things, after %+v", seed, id, r.renames.all)
		}
	}
	r.commit()
}

func TestADumpLoadsAsTheSameRecords(t *testing.T) {
	r := newRig(t, "a", "b", "p")
	cave, dead := r.Dig(nil, "cave", "a"), r.Spawn(nil, r.Kind("p"))
	r.run(`e.exits, e.list = { up = "b" }, { 1, other, 3 }`, cave, dead.Handle())
	dead.Destroy(nil)
	r.Spawn(nil, r.Kind("p")).Move(nil, cave)
	r.run(`e.cave = other`, r.Get("b"), cave.Handle())
	r.Get("b").SetMigrated(r.NewMigration())
	r.commit()
	r.define([]string{"a", "c", "p"}, Renaming{"b", "c"})
	r.commit()
	want := r.records()

	var dump bytes.Buffer
	_, err := Dump(r.store, &dump)
	r.must(err)
	r.path, r.ids = filepath.Join(t.TempDir(), "loaded.db"), []string{"a", "c", "p"}
	r.must(store.Create(r.path, func(put func(key, value string) error) error { return Load(&dump, put) }))
	r.reopen()
	if got := r.records(); !maps.Equal(got, want) {
		t.Errorf(" got: %q\nwant: %q", got, want)
	}
	if got := r.run(`return e.cave == other`, r.Get("c"), r.Get("cave").Handle()); got != "true" {
		t.Errorf("the reference to the cave: %s", got)
	}
}

func TestDugRoomsLeaveNothingBehind(t *testing.T) {
	r := newRig(t, "a")
	var rooms []weak.Pointer[Entity]
	for n := range 50 {
		room := r.Dig(nil, fmt.Sprint("cave", n), "a")
		r.run(`e.exits = { out = "a" }`, room, lua.LNil)
		rooms = append(rooms, weak.Make(room))
		r.commit()
	}
	runtime.GC()
	if kept := slices.DeleteFunc(rooms, func(p weak.Pointer[Entity]) bool { return p.Value() == nil }); len(kept) > 2 {
		t.Errorf("%d of 50 are still in memory", len(kept))
	}
	for _, id := range r.Instances("a", "a", 100) {
		r.Get(id).Destroy(nil)
	}
	r.commit()
	if left := slices.Collect(maps.Keys(r.records())); !slices.Equal(left, []string{countersKey}) {
		t.Errorf("the store still has %q", left)
	}
}

func TestAHandlerThatWaitsForEverKeepsOnlyWhatItsScriptDoes(t *testing.T) {
	r := newRig(t, "a")
	var paused Paused
	for range 20 {
		r.run(`for i = 1, 100 do e.draft = { lines = { i } } end`, r.Get("a"), lua.LNil)
		_, err := r.Commit()
		r.must(err)
		paused = r.PauseHandler()
		runtime.GC()
		r.ResumeHandler(paused)
	}
	if len(paused.ties) > 300 {
		t.Errorf("it has %d ties, of 200 in each stretch", len(paused.ties))
	}
}

func TestReadingWritesNothing(t *testing.T) {
	r := newRig(t, "a")
	chunk, err := sandbox.Compile("", `return { wares = { { n = 1 }, { n = 2 } }, exits = { up = "a" } }`)
	r.must(err)
	fields := NewDraft(r.vm.Run(sandbox.Budget{}, r.vm.NewEnv().Load(chunk)).Values[0].(*lua.LTable))
	r.NewFreezer(nil).Freeze(fields)
	r.Definition("a").Fields = fields
	got := r.run(`local n = 0 for _, t in pairs(e) do for _ in pairs(t) do n = n + 1 end end return n, #e.wares, e.wares[2].n`, r.Get("a"), lua.LNil)
	if got != "3 2 2" || len(r.dirty)+len(r.undo) > 0 || len(r.Get("a").encode(nil)) > 0 {
		t.Errorf("it read %q, and left %d records to write", got, len(r.dirty))
	}
}
