package areas

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func read(t *testing.T, sources ...string) *World {
	t.Helper()
	w, err := Read(sources, nil, func(int, int) {})
	if err != nil {
		t.Fatal(err)
	}
	return w
}

// altered copies a fixture, passing each file through change.
func altered(t *testing.T, fixture string, change func(name, text string) string) string {
	t.Helper()
	dir, from := t.TempDir(), os.DirFS(filepath.Join("testdata", fixture))
	err := fs.WalkDir(from, ".", func(name string, entry fs.DirEntry, _ error) error {
		if entry.IsDir() {
			return os.MkdirAll(filepath.Join(dir, name), 0o755)
		}
		data, err := fs.ReadFile(from, name)
		if err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(dir, name), []byte(change(name, string(data))), 0o644)
	})
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

// edited reads a fixture with one piece of one file replaced.
func edited(t *testing.T, fixture, file, before, after string) *World {
	t.Helper()
	return read(t, altered(t, fixture, func(name, text string) string {
		if name != file {
			return text
		}
		if !strings.Contains(text, before) {
			t.Fatalf("%s has no %q", file, before)
		}
		return strings.Replace(text, before, after, 1)
	}))
}

func same(t *testing.T, what string, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got: %+v\nwant: %+v", what, got, want)
	}
}

func notes(w *World) string {
	all := slices.Concat(w.Malformed, w.Notes)
	for _, z := range w.Zones {
		for _, rec := range z.Records() {
			all = append(all, rec.Notes...)
		}
	}
	var b strings.Builder
	for _, note := range all {
		fmt.Fprintf(&b, "%s: %s\n", note.At, note.Text)
	}
	return b.String()
}

func TestFormatsAreDetectedAndCounted(t *testing.T) {
	for fixture, want := range map[string]struct {
		format Format
		start  int
		found  Counts
	}{
		"tba":    {TBA, 700, Counts{1, 3, 5, 2, 3, 2, 6, 1, 15, 4}},
		"circle": {Circle, 1200, Counts{1, 2, 1, 0, 0, 1, 1, 1, 2, 0}},
		"rom":    {ROM, 100, Counts{1, 2, 3, 2, 1, 2, 5, 1, 9, 1}},
		"merc":   {Merc, 300, Counts{1, 2, 2, 0, 0, 1, 1, 0, 2, 1}},
	} {
		w := read(t, filepath.Join("testdata", fixture))
		same(t, fixture, []any{w.Zones[0].Format, w.Start.Number, w.Found, len(w.Malformed)}, []any{want.format, want.start, want.found, 0})
	}
}

func TestSourcesMayBeFilesOrAServersFolder(t *testing.T) {
	server := t.TempDir()
	if err := os.CopyFS(filepath.Join(server, "lib", "world"), os.DirFS("testdata/tba")); err != nil {
		t.Fatal(err)
	}
	same(t, "a server's folder", len(read(t, server).Rooms), 3)
	same(t, "an index", len(read(t, "testdata/rom/area.lst").Rooms), 2)
	same(t, "two areas, one of them twice", len(read(t, "testdata/rom/orchard.are", "testdata/merc/well.are", "testdata/merc").Rooms), 4)
	same(t, "rooms before their zone", read(t, "testdata/circle/12.wld", "testdata/circle/12.zon").Zones[0].Name, "Goat Hill")
	same(t, "rooms without a zone", len(read(t, "testdata/circle/12.wld").Zones[0].Rooms), 2)
}

func TestHowAFileWasSavedMakesNoDifference(t *testing.T) {
	encoded := func(text string, err error) string {
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	for name, save := range map[string]func(string) string{
		"CRLF":    func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") },
		"LFCR":    func(s string) string { return strings.ReplaceAll(s, "\n", "\n\r") },
		"CR":      func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
		"BOM":     func(s string) string { return "\ufeff" + s },
		"unended": func(s string) string { return strings.TrimSuffix(s, "\n") },
		"Ctrl-Z":  func(s string) string { return s + "\x1a" },
		"Latin-1": func(s string) string { return encoded(charmap.ISO8859_1.NewEncoder().String(s)) },
		"UTF-16": func(s string) string {
			return encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(s))
		},
		"UTF-16BE": func(s string) string {
			return encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(s))
		},
	} {
		for _, fixture := range []string{"tba", "circle", "rom", "merc"} {
			got := read(t, altered(t, fixture, func(_, text string) string { return save(text) }))
			if name == "Latin-1" && fixture == "tba" {
				same(t, "the guess", got.Latin1, []Place{{"wld/7.wld", 4}})
				got.Latin1 = nil
			}
			if !reflect.DeepEqual(got, read(t, filepath.Join("testdata", fixture))) {
				t.Errorf("%s saved as %s differs\n%s", fixture, name, notes(got))
			}
		}
	}
}

func TestAMalformedRecordIsNamedAndCostsOnlyItself(t *testing.T) {
	for _, c := range []struct {
		fixture, file, before, after, want string
		records                            int
	}{
		{"tba", "wld/7.wld", "0 0 701", "0 0 east", `wld/7.wld:16: room 700: expected a number for where the exit leads, found "east"`, 10},
		{"tba", "wld/7.wld", "The Chandlery~", "The Chandlery", `wld/7.wld:38: room 701: expected a number for the zone, found "~"`, 10},
		{"tba", "wld/7.wld", "#702", "#701", `wld/7.wld:41: room 701 is already defined at wld/7.wld:31`, 10},
		{"tba", "wld/7.wld", "door~\n1 701 700\nS\n$~\n", "door", `wld/7.wld:48: room 702: no ~ ends the door's keywords`, 10},
		{"tba", "mob/7.mob", "2d8+100", "lots", `mob/7.mob:9: mob 700: expected dice such as 2d6+1 for hit points, found "lots"`, 10},
		{"tba", "obj/7.obj", "6 0 0 0", "6 0", `obj/7.obj:7: object 700: expected a number for the values, but the line ends`, 10},
		{"tba", "zon/7.zon", "O 0 702", "? 0 702", `zon/7.zon:12: zone 7: expected a reset command, found "? 0 702 1 702 \t(a chest)"`, 11},
		{"tba", "shp/7.shp", "1.50", "NaN", `shp/7.shp:5: shop 700: expected a number such as 1.25 for the selling price, found "NaN"`, 11},
		{"tba", "obj/index", "$", "9.obj\n$", `obj/9.obj: the index lists this file, but it is missing`, 11},
		{"tba", "obj/index", "$", "../../x.obj\n$", `obj/index:2: "../../x.obj" is outside this folder`, 11},
		{"tba", "mob/7.mob", "crab~", "cr\x00ab~", `mob/7.mob: line 15: this is not text, as it holds a NUL byte; save it as UTF-8`, 9},
		{"rom", "orchard.are", "ABV H", "A?V H", `orchard.are:22: mob 100: expected a number or letters for the flags, found "A?V"`, 8},
		{"rom", "orchard.are", "a jug~", "a jug", `orchard.are:72: object 102: expected a number or letters for the flags, found "crate~"`, 8},
		{"rom", "orchard.are", "0 10 8 P\n", "0 10 8 P\nE\ncrust~\nIt is hard.\n", `orchard.are:57: object 100: a text runs on into #101, so a ~ is missing`, 8},
		{"merc", "well.are", "5 0 0\n#0", "5 0 0", `well.are:28: #OBJECTS: expected #0 to end the section, found "#ROOMS"`, 4},
	} {
		w := edited(t, c.fixture, c.file, c.before, c.after)
		first, _, _ := strings.Cut(notes(w), "\n")
		same(t, c.after, []any{first, len(w.Malformed), len(w.Rooms) + len(w.Mobs) + len(w.Objects)}, []any{c.want, 1, c.records})
	}
}

func TestThingsOfAMalformedResetGoToNoOtherMob(t *testing.T) {
	w := edited(t, "tba", "zon/7.zon", "M 0 701 2 700", "M 0 crab")
	same(t, "wares", w.Mobs[700].Shop.Sells, []int{700})
	same(t, "equipment", len(w.Zones[0].Spawns[0].Equipment), 0)
}

func TestLettersCountFromOppositeCases(t *testing.T) {
	s := newScanner("", "")
	same(t, "Circle", s.flags("", "acA", circleLetters), bits(1|4|1<<26))
	same(t, "ROM", s.flags("", "ACa|8", romLetters), bits(1|4|8|1<<26))
	same(t, "a sum", s.number("", "5|6"), 11)
}

func TestBothSidesOfADoorAgree(t *testing.T) {
	for _, c := range []struct {
		key, reset string
		near       State
		far        *Door
	}{
		{"701", "D 0 702 2 1", Locked, &Door{Keywords: "door", Key: 701, State: Locked}},
		{"-1", "D 0 702 2 1", Closed, &Door{Keywords: "door", Key: None, State: Closed}},
		{"-1", "", Locked, nil},
	} {
		w := read(t, altered(t, "tba", func(_, text string) string {
			return strings.NewReplacer("D 0 702 2 2", c.reset, "1 701 700", "1 "+c.key+" 700").Replace(text)
		}))
		same(t, "far side", w.Rooms[702].Exits[0].Door, c.far)
		same(t, "resets", w.Zones[0].Doors, []DoorReset{{700, "north", c.near}})
		if !strings.Contains(notes(w), "the door north was locked on this side") {
			t.Errorf("no note of the change:\n%s", notes(w))
		}
	}
}

func TestLimits(t *testing.T) {
	crabs := edited(t, "tba", "zon/7.zon", "D 0 700", "M 0 701 2 701\nM 0 701 2 701\nD 0 700").Zones[0].Spawns
	same(t, "three crabs with a limit of two", *crabs[3], Spawn{Mob: true, Number: 701, Room: 701, Count: 2, Limit: 2})
	wasps := edited(t, "rom", "orchard.are", "D 0 100", "M 0 101 5 100 1\nO 0 103 0 101\nD 0 100")
	same(t, "a second wasp and crate", len(wasps.Zones[0].Spawns), 3)
	nested := edited(t, "tba", "zon/7.zon", "D 0 700", strings.Repeat("P 1 702 99 702\n", 20)+"D 0 700")
	same(t, "chests too deep", strings.Count(notes(nested), "containers deep"), 20-maxNesting)
}

func TestKeyedHeader(t *testing.T) {
	z := edited(t, "merc", "well.are", "#AREA\t{ 5 15} Diggers The Dry Well~",
		"#AREADATA\nName The Well~\nBuilders Masons~\nVNUMs 300 399\nCredits [ 5 15] Diggers Well~\nSecurity 9\nEnd").Zones[0]
	same(t, "header", []string{z.Name, z.Builders, z.Levels}, []string{"The Well", "Diggers, Masons", "5-15"})
}
