package emit

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	lua "github.com/yuin/gopher-lua"
	"pgregory.net/rapid"

	"github.com/mudd/mudd/cmd/internal/importer/areas"
	"github.com/mudd/mudd/cmd/internal/importer/prose"
	"github.com/mudd/mudd/world"
)

// load runs files with a mud that only records, and a require that does nothing. It returns
// the definitions by id.
func load(t rapid.TB, files map[string]string) map[string]*lua.LTable {
	t.Helper()
	l := lua.NewState(lua.Options{SkipOpenLibs: true})
	defer l.Close()
	defined := map[string]*lua.LTable{}
	define := func(l *lua.LState) int {
		if defined[l.CheckString(1)] != nil {
			l.RaiseError("defined twice")
		}
		defined[l.CheckString(1)] = l.CheckTable(2)
		return 0
	}
	pass := func(l *lua.LState) int { return l.GetTop() }
	l.SetGlobal("mud", l.SetFuncs(l.NewTable(), map[string]lua.LGFunction{"room": define, "thing": define, "fmt": pass, "game": pass, "command": pass}))
	l.SetGlobal("require", l.NewFunction(func(l *lua.LState) int {
		l.Push(l.SetFuncs(l.NewTable(), map[string]lua.LGFunction{"define": pass}))
		return 1
	}))
	for name, text := range files {
		if !utf8.ValidString(text) || prose.WithoutControls(text) != text {
			t.Fatalf("%s is not clean text: %q", name, text)
		}
		if strings.HasSuffix(name, ".lua") {
			if err := l.DoString(text); err != nil {
				t.Fatalf("%s: %v\n%.2000s", name, err, text)
			}
		}
	}
	return defined
}

func worldOf(rooms ...*areas.Room) *areas.World {
	return &areas.World{Zones: []*areas.Zone{{Rooms: rooms}}, Start: rooms[0]}
}

func TestTextStaysText(t *testing.T) {
	pieces := []string{"]]", "]=]", "[[", "[=[", "]", "=", `"`, "'", `\`, "--", "\n", "\r", " ", "        ", "\t", "%s", "{red}",
		"é", "\x00", "\x1b", "end", "error()", "|", "some ordinary words that fill a line"}
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 40).Draw(t, "pieces"), "")
		room := &areas.Room{Record: areas.Record{Name: text, Flags: []string{text}, Triggers: []int{1, 2}, Variables: map[string]string{"v" + text: text}}, Desc: text, Extras: []areas.Extra{{Keywords: text, Text: text}}}
		w := worldOf(room)
		w.Triggers = map[int]*areas.Trigger{1: {Name: text, When: text, Text: text},
			2: {Number: 2, Name: text, Text: text, Owner: "room", Argument: text, Events: []string{text}}}
		w.Objects = map[int]*areas.Object{0: {Record: areas.Record{Name: text}}}
		w.Helps = []areas.Help{{Keywords: []string{text}, Text: text}}
		w.Socials = []areas.Social{{Name: "hug", Alone: areas.Messages{Actor: text}, NotFound: text}, {Name: text}}
		z := w.Zones[0]
		z.Name, z.Builders, z.Credits, z.Spawns = text, text, text, []*areas.Spawn{{Carries: []*areas.Spawn{{}}}}
		got := lua.LVAsString(load(t, Files(w, prose.NoCodes))["room/0"].RawGetString("desc"))
		if want := prose.NoCodes.View(text).Text.Plain(); got != want {
			t.Fatalf("got %q, want %q", got, want)
		}
	})
}

// What the importer names, the rules must have.
func TestTheRulesHaveEveryName(t *testing.T) {
	values := func(tables ...map[string]string) (all []string) {
		for _, meanings := range tables {
			all = slices.AppendSeq(all, maps.Values(meanings))
		}
		return all
	}
	var stats []string
	for _, bonus := range bonuses {
		stats = append(stats, bonus.name)
	}
	each := func(names []string, test string) string {
		return fmt.Sprintf("for _, name in ipairs(%s) do assert(%s, name) end\n", list(names...).lua("", 0), test)
	}
	dir := filepath.Join(t.TempDir(), "game")
	err := world.WriteFolder(dir, map[string]string{"game.lua": `require("lib.diku.rules")
		mud.game({ start = mud.room("hall", { name = "Hall" }).id })
		` + each(slices.Concat(spells, values(otherSpellNames, passiveSkills, tactics)), `require("lib.rpg.skills").exists(name)`) +
		each(values(effects, immunities), `not require("lib.rpg.effects").mistake(name)`) +
		each(values(specials), `require("lib.diku.rules.specials").exists(name)`) +
		each(stats, `require("lib.util.stats").exists(name)`)})
	if err != nil {
		t.Fatal(err)
	}
	var report strings.Builder
	if err := world.Check(world.Config{Scripts: dir}, &report); err != nil {
		t.Errorf("%v\n%s", err, &report)
	}
}

func TestAHugeZoneIsSplit(t *testing.T) {
	desc := strings.Repeat("The plain goes on. ", 10_000)
	var rooms []*areas.Room
	for n := range 15 {
		rooms = append(rooms, &areas.Room{Record: areas.Record{Number: n}, Desc: desc})
	}
	files := Files(worldOf(rooms...), "")
	defined := load(t, files)
	if len(defined) != 16 || files["zones/000-zone-0-2.lua"] == "" || lua.LVAsString(defined["room/14"].RawGetString("desc")) != strings.TrimSpace(desc) {
		t.Errorf("%d definitions in %d files", len(defined), len(files))
	}
}

func TestZonesOfOneNameKeepApart(t *testing.T) {
	w := worldOf(&areas.Room{})
	for _, stem := range []string{"Keep", "keep", "../..", "é"} {
		w.Zones = append(w.Zones, &areas.Zone{Record: areas.Record{Number: areas.None}, Stem: stem})
	}
	files := Files(w, "")
	for _, name := range []string{"keep", "keep-2", "zone", "zone-2"} {
		if !strings.Contains(files["zones/"+name+".lua"], fmt.Sprintf("%q", "zone/"+name)) {
			t.Errorf("there is no zone %s", name)
		}
	}
}

// FuzzImport reads a world with one file replaced. Whatever that holds, the
// result must be Lua that defines each record once.
func FuzzImport(f *testing.F) {
	names, _ := filepath.Glob("../areas/testdata/tba/*/7.*")
	for _, pattern := range []string{"circle/*", "*/*.are"} {
		more, _ := filepath.Glob("../areas/testdata/" + pattern)
		names = append(names, more...)
	}
	for i, name := range names {
		data, err := os.ReadFile(name)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(uint8(i), data)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, which uint8, data []byte) {
		sources := append([]string{}, names...)
		i := int(which) % len(names)
		sources[i] = filepath.Join(dir, filepath.Base(names[i]))
		if err := os.WriteFile(sources[i], data, 0o644); err != nil {
			t.Fatal(err)
		}
		w, err := areas.Read(sources, nil, func(int, int) {})
		if err != nil {
			t.Skip(err) // too much of it was malformed
		}
		if got, want := len(load(t, Files(w, ""))), len(w.Zones)+len(running(w))+len(gatherPrograms(w).all)+len(w.Rooms)+len(w.Mobs)+len(w.Objects); got != want {
			t.Fatalf("%d definitions, want %d", got, want)
		}
	})
}

func TestEachBoardHasItsOwnPosts(t *testing.T) {
	w := worldOf(&areas.Room{})
	w.Objects = map[int]*areas.Object{}
	wanted := []string{"general", "traders", "builder", "staff"}
	for i, name := range []string{"a bulletin board", "the traders' board", "a builder's board", "the traders' board for gods"} {
		w.Objects[i] = &areas.Object{Category: "board"}
		w.Objects[i].Number, w.Objects[i].Name = i, name
		w.Zones[0].Objects = append(w.Zones[0].Objects, w.Objects[i])
	}
	files := Files(w, "")
	defined := load(t, files)
	for i, want := range wanted {
		if got := defined[fmt.Sprint("obj/", i)].RawGetString("board").String(); got != want {
			t.Errorf("%s has the board %s, not %s", w.Objects[i].Name, got, want)
		}
	}
	for _, want := range []string{`traders = { title = "the traders' board" }`, `builder = { title = "a builder's board", read = "builder" }`} {
		if !strings.Contains(files["game.lua"], want) {
			t.Errorf("game.lua lacks %s:\n%s", want, files["game.lua"])
		}
	}
}
