package areas

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// folder makes a folder of files.
func folder(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		name = filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o755), os.WriteFile(name, []byte(text), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func noted(t *testing.T, w *World, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(notes(w), want) {
			t.Errorf("no note has %q:\n%s", want, notes(w))
		}
	}
}

func TestSMAUG(t *testing.T) {
	w := read(t, "testdata/smaug")
	z, mob, wand := w.Zones[0], w.Mobs[400], w.Objects[400]
	same(t, "zone", []any{z.Format, z.Builders, z.Levels, z.ResetEvery, len(w.Malformed)}, []any{SMAUG, "Navvies", "2-8", 300, 0})
	same(t, "exits", []string{w.Rooms[400].Exits[0].Direction, w.Rooms[400].Exits[1].Direction}, []string{"northeast", "ladder"})
	same(t, "an exit with flags but no door", w.Rooms[400].Exits[1].Door, (*Door)(nil))
	same(t, "traits", mob.Traits, Traits{"sentinel", "sanctuary", "resists fire", "kick", "dodge"})
	same(t, "mob", []any{mob.Hits, mob.Damage, mob.Armor, mob.HitRoll, mob.Alignment, mob.Experience, mob.Sex, mob.Position, mob.Race, mob.Class, mob.Special},
		[]any{Dice{2, 1, 50}, Dice{1, 4, 3}, 3, 3, 350, 700, "female", "sitting", "dwarf", "warrior", "cast_cleric"})
	same(t, "wand", []any{*wand.Magic, wand.Traits, wand.Grants, wand.Bonuses},
		[]any{Magic{[]string{"dredge"}, 12, 4, 5}, Traits{"no drop"}, Traits{"invisible"}, []Bonus{{"luck", 1}}})
	p := w.ProgramsOf(&wand.Record)[0]
	same(t, "program", []any{p.Event, p.Argument, p.Text, p.At}, []any{"use", "50", "mpecho It squeaks.\n", Place{"canal.are", 42}})
	same(t, "programs", []any{w.Found.Triggers, w.Rooms[401].Programs[0].Event}, []any{3, "entry"})
	same(t, "social", []string{w.Socials[0].Name, w.Socials[0].AtOther.Target}, []string{"heave", "$n heaves you."})
	noted(t, w, "the section #ECONOMY: 0 900", "T 1: this kind of reset is not known")
}

func TestFUSS(t *testing.T) {
	w := read(t, "testdata/fuss")
	mob, potion, deck := w.Mobs[500], w.Objects[500], w.Rooms[500]
	same(t, "found", w.Found, Counts{1, 2, 2, 2, 0, 1, 1, 1, 2, 1})
	same(t, "mob", []any{mob.Traits, mob.Special, mob.Alignment, mob.Shop.Hours, mob.Shop.Sells, mob.Programs[0].Argument},
		[]any{Traits{"sentinel", "teacher", "detects invisible"}, "thief", -200, []Hours{{6, 20}}, []int{500}, "p what cheer"})
	same(t, "potion", []any{potion.Magic.Spells, potion.Traits, potion.Bonuses, potion.Level, potion.Wear},
		[]any{[]string{"remove poison", "invisibility"}, Traits{"no drop", "not for the good"}, []Bonus{{"hit roll", 2}}, 3, "held"})
	same(t, "room", []any{deck.Traits, deck.Terrain, w.Rooms[501].Exits[0].Door.State}, []any{Traits{"peaceful", "no recall"}, "water", Closed})
	noted(t, w, `barge.are:23: mob 500: "Appetite 9"`)

	w = edited(t, "fuss", "barge.are", "It is tarred.\n~\n#EXIT\nDirection down~", "It is tarred.\n~\n#EXIT\nDirection")
	same(t, "with a malformed room", []int{len(w.Malformed), w.Found.Rooms, w.Imported.Rooms, w.Found.Exits}, []int{1, 2, 1, 2})
}

func TestRecordsShowTheirDialect(t *testing.T) {
	const romStats = "\n1 1 1 1\n0 0 0 0\n"
	for format, c := range map[Format]struct{ header, mob, object, race string }{
		ROM23: {"", "elf~\nB H -5 S\n7 0 1d1+9 1d1+0 1d4+0 10" + romStats + "8 8 2 3\n0 0 M 0", "glass~\n10 0 A\n9 56 0 0 0\n1 2 30 P", "elf"},
		ROT:   {"", "elf~\nB A 0 H -5 0\n7 0 1d1+9 1d1+0 1d4+0 bite" + romStats + "stand stand female 3\n0 0 medium 0", "glass~\npotion 0 A\n9 'fly' '' '' ''\n1 20 30 P", "elf"},
		Envy:  {"", "2 128 -5 S\n7 0 0 0d0+0 0d0+0\n0 0\n0 Elf~ 2", "~\n10 0 1\n9~ fly~ ~ ~\n2 30 0", "elf"},
		ACK:   {"K moor~\nV 1 99\n", "2 128 -5 S\n7 2\n0 0 0\n! 0 0 0 7 0 0 0", "10 0 1 1\n9 56 0 0\n2\nL\n4", ""},
	} {
		w := read(t, folder(t, map[string]string{"a.are": "#AREA The Moor~\n" + c.header + "#MOBILES\n#1\nowl~\nan owl~\nAn owl.\n~\n~\n" + c.mob +
			"\n#0\n#OBJECTS\n#1\nvial~\na vial~\nA vial.~\n" + c.object + "\n#0\n#$\n"}))
		if len(w.Malformed)+len(w.Notes) > 0 {
			t.Fatalf("%s: %s", format, notes(w))
		}
		mob, o := w.Mobs[1], w.Objects[1]
		same(t, string(format), []any{w.Zones[0].Format, mob.Traits, mob.Alignment, mob.Level, mob.Sex, mob.Race, *o.Magic, o.Weight},
			[]any{format, Traits{"sentinel", "sanctuary"}, -5, 7, "female", c.race, Magic{Spells: []string{"fly"}, Level: 9}, 2.0})
	}
}

func TestWhatADescendantAddsIsSkippedAndReported(t *testing.T) {
	for _, c := range []struct{ fixture, file, before, after, want string }{
		{"rom", "orchard.are", "2 2 2 8", "2 2 2 8 77 AB", `orchard.are:24: mob 100: "77 AB"`},
		{"rom", "orchard.are", "0 0 medium 0\n", "0 0 medium 0\nMaxWorld 1\nEnd\n", `mob 100: "MaxWorld 1", "End"`},
		{"rom", "orchard.are", "clay~", "clay~\nglazed~", `object 102: "glazed~"`},
		{"rom", "orchard.are", "1 101 101\n", "1 101 101 5\nT 9\n", `room 100: "5", "T 9"`},
		{"rom", "orchard.are", "#SHOPS", "#WEATHER 5\n#SHOPS", "the section #WEATHER: 5"},
		{"rom", "orchard.are", "#AREA\n", "Posted by the pickers\n#AREA\n", `"Posted by the pickers"`},
		{"rom", "orchard.are", "#ROOMS", "#PLACES", "the procedure spec_poison"},
		{"merc", "well.are", "5 0 1|8192", "5 0 1|8192 4", `object 300: "4"`},
		{"merc", "well.are", "#301", "# 301", ""},
		{"tba", "wld/7.wld", "#702", "# 702", ""},
		{"tba", "wld/7.wld", "0 0 701\n", "0 0 701 3\nZ 9 9\n", `room 700: "3", "Z 9 9"`},
		{"tba", "obj/7.obj", "6 0 0 0", "6 0 0 0 8", `object 700: "8"`},
	} {
		got, want := edited(t, c.fixture, c.file, c.before, c.after), read(t, filepath.Join("testdata", c.fixture))
		same(t, c.after, []any{got.Found, got.Imported, len(got.Malformed)}, []any{want.Found, want.Imported, 0})
		noted(t, got, c.want)
	}
	noted(t, edited(t, "tba", "wld/7.wld", "D3", "D12"), "direction 12 is not known, so its exit is named way12")
	same(t, "D6 in tbaMUD", edited(t, "tba", "wld/7.wld", "D3", "D6").Rooms[701].Exits[0].Direction, "northwest")
}

func TestFoundCountsMalformedRecords(t *testing.T) {
	w := edited(t, "tba", "wld/7.wld", "0 0 701", "0 0 east")
	same(t, "rooms and exits", []int{w.Found.Rooms, w.Imported.Rooms, w.Found.Exits}, []int{3, 2, 5})
}

func TestAMalformedLastRecordIsNotACut(t *testing.T) {
	w := edited(t, "tba", "wld/7.wld", "1 701 700", "1 701 west")
	same(t, "malformed, and cut short", []any{len(w.Malformed), strings.Contains(notes(w), "cut short")}, []any{1, false})
}

// Wherever a file is cut, something is said of it.
func TestACutFileIsReported(t *testing.T) {
	for _, name := range []string{"tba/wld/7.wld", "tba/obj/7.obj", "tba/zon/7.zon", "rom/orchard.are", "smaug/area/canal.are", "fuss/barge.are"} {
		data, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		end := max(bytes.LastIndex(data, []byte("\n$")), bytes.LastIndex(data, []byte("\n#$")), bytes.LastIndex(data, []byte("\n#ENDAREA\n")))
		for size := range end {
			base := filepath.Base(name)
			r := newReader(nil)
			r.home = spot{&archive{files: map[string][]byte{base: data[:size]}}, ""}
			r.parse(file{spot: r.home.join(base), name: base, kind: kindOf(base)})
			if len(r.Malformed) == 0 && !strings.Contains(notes(r.World), "cut short") {
				t.Fatalf("%s cut after %q is not reported", name, data[max(size-30, 0):size])
			}
		}
	}
}

func TestWhatLiesBesideACircleWorld(t *testing.T) {
	server := folder(t, map[string]string{
		"src/spec_assign.c":     "/* ASSIGNMOB(701, thief); */\nASSIGNMOB(700, magic_user);\nASSIGNOBJ(702, gen_board);\nASSIGNROOM(701, pet_shops);\n",
		"lib/text/help/index":   "all.hlp\n$\n",
		"lib/text/help/all.hlp": "TIDE \"LOW WATER\"\n\nIt comes and goes.\n#31\n$~\n",
		"lib/misc/socials":      "wade 0 0\nYou wade.\n$n wades.\n#\n\nduck 0 5\nWhom?\n#\nYou duck $M.\n$n ducks $N.\n$n ducks you.\nGone.\nGlug.\n#\n\n$\n",
	})
	if err := os.CopyFS(filepath.Join(server, "lib", "world"), os.DirFS("testdata/tba")); err != nil {
		t.Fatal(err)
	}
	w := read(t, filepath.Join(server, "lib", "world"))
	same(t, "procedures", []any{w.Mobs[700].Special, w.Mobs[701].Special, w.Objects[702].Special, w.Rooms[701].Traits.Has("pet shop")},
		[]any{"cast_mage", "", "board", true})
	same(t, "help", w.Helps, []Help{{Place{"text/help/all.hlp", 1}, []string{"tide", "low water"}, 31, "It comes and goes."}})
	same(t, "socials", []any{len(w.Socials), w.Socials[1].AtOther, w.Socials[1].AtSelf},
		[]any{2, Messages{"You duck $M.", "$n ducks you.", "$n ducks $N."}, Messages{Actor: "Glug."}})
}

func TestROMKeepsWhatRulesNeed(t *testing.T) {
	w := read(t, "testdata/rom")
	p := w.ProgramsOf(&w.Mobs[101].Record)[0]
	same(t, "program", []string{p.Event, p.Argument, p.Text}, []string{"greet", "50", "emote buzzes.\n"})
	same(t, "potion", []any{*w.Objects[104].Magic, w.Objects[104].Grants, w.Objects[104].Weight},
		[]any{Magic{Spells: []string{"cure light", "armor"}, Level: 9}, Traits{"flies"}, 0.5})
	same(t, "texts", []any{w.Helps[0].Keywords, w.Socials[0].Alone}, []any{[]string{"orchard"}, Messages{Actor: "You munch.", Others: "$n munches."}})
}

func TestDikuMUD(t *testing.T) {
	w := read(t, folder(t, map[string]string{
		"spec_assign.c":     "mob_index[real_mobile(5)].func = cityguard;",
		"lib/tinyworld.zon": "#0\nFen~\n9 5 2\nS\n#1\n$~\n",
		"lib/tinyworld.wld": "#1\nReeds~\n~\n0 16 2\nS\n#2\n$~\n",
		"lib/tinyworld.mob": "#5\neel~\nan eel~\n~\n~\n2 0 0 S\n1 20 9 1d1+1 1d2+0\n0 0\n8 8\n1\n#6\n$~\n",
		"lib/tinyworld.shp": "#0~\n" + strings.Repeat("-1\n", 6) + "1.5\n0.5\n19\n0\n0\n0\n0\n0\n%s None.~\n" + strings.Repeat("~\n", 6) + "0\n0\n5\n0\n1\n8\n12\n14\n18\n$~\n",
	}))
	eel := w.Mobs[5]
	same(t, "world", []any{w.Zones[0].Format, w.Rooms[1].Peaceful, eel.Sex, eel.Special}, []any{Diku, false, "male", "guard"})
	same(t, "a shop with room for six wares", []any{eel.Shop.Markup, eel.Shop.Buys, eel.Shop.Hours, eel.Shop.Messages.NotInStock},
		[]any{1.5, []string{"food"}, []Hours{{8, 12}, {14, 18}}, "%s None."})
}

func TestLettersForAZonesNumber(t *testing.T) {
	w := read(t, folder(t, map[string]string{"a.zon": "#QQ\nFen~\nQQ99 5 2\nS\n$\n", "a.wld": "#QQ01\nReeds~\n~\nQQ 0 2\nD0\n~\n~\n0 -1 QQ01\nS\n$\n"}))
	same(t, "the exit", w.Rooms[90001].Exits[0].To, 90001)
	noted(t, w, "QQ is now 900")
}

// packed returns a zip and a gzipped tar of files.
func packed(t *testing.T, files map[string]string) (zipped, tarred string) {
	t.Helper()
	var z, tgz bytes.Buffer
	zw, gw := zip.NewWriter(&z), gzip.NewWriter(&tgz)
	tw := tar.NewWriter(gw)
	var err error
	for name, text := range files {
		member, failure := zw.Create(name)
		err = errors.Join(err, failure, tw.WriteHeader(&tar.Header{Name: name, Size: int64(len(text))}))
		_, failure = io.WriteString(io.MultiWriter(member, tw), text)
		err = errors.Join(err, failure)
	}
	if err := errors.Join(err, zw.Close(), tw.Close(), gw.Close()); err != nil {
		t.Fatal(err)
	}
	dir := folder(t, map[string]string{"a.ZIP": z.String(), "a.tgz": tgz.String()})
	return filepath.Join(dir, "a.ZIP"), filepath.Join(dir, "a.tgz")
}

func TestArchivesAndNestedFolders(t *testing.T) {
	const room = "#1\nReeds~\n~\n0 0 2\nS\n$\n"
	files := map[string]string{"MUD-1/LIB/WORLD/WLD/INDEX": "1.wld\n$\n", "MUD-1/LIB/WORLD/WLD/1.WLD": room, "old/1.wld": room}
	zipped, tarred := packed(t, files)
	for _, source := range []string{zipped, tarred, folder(t, files)} {
		w := read(t, source)
		same(t, source, []any{w.Rooms[1].At.File, len(w.Malformed)}, []any{"WLD/1.WLD", 0})
		noted(t, w, "old: another world")
	}
	zipped, tarred = packed(t, map[string]string{"../../1.wld": room, "filler": strings.Repeat("x", 50_000)})
	for _, source := range []string{zipped, tarred} {
		same(t, "a name that climbs", len(read(t, source).Rooms), 1)
		if _, err := openArchive(source, 10_000); !errors.Is(err, errArchiveTooBig) {
			t.Errorf("%s passed the limit: %v", source, err)
		}
	}
}

func TestAForeignFormatIsNamed(t *testing.T) {
	noted(t, read(t, folder(t, map[string]string{"a.are": "#AFKAREA\n#AREADATA\n"})), "in the format of AFKMud")
	_, err := Read([]string{folder(t, map[string]string{"room/fen.c": "inherit \"room/room\";\n"})}, nil, func(int, int) {})
	if err == nil || !strings.Contains(err.Error(), "an LPMud") {
		t.Errorf("got %v", err)
	}
}

func TestAStrayAreaDoesNotHideTheWorld(t *testing.T) {
	area := func(room string) string { return "#AREA Heath~\n#ROOMS\n#" + room + "\nHeath~\n~\n0 0 0\nS\n#0\n#$\n" }
	w := read(t, folder(t, map[string]string{"draft.are": area("1"), "area/area.lst": "heath.are\n$\n", "area/heath.are": area("2")}))
	same(t, "rooms", []bool{w.Rooms[1] != nil, w.Rooms[2] != nil}, []bool{false, true})
	noted(t, w, "another world")
}
