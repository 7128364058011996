package world_test

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world"
	"github.com/mudd/mudd/world/internal/source"
)

// starterWith returns the starter world, with some more files.
func starterWith(t *testing.T, more map[string]string) fs.FS {
	tree, err := source.Read(scripts.Starter())
	must(t, err)
	files := fstest.MapFS{}
	for _, some := range []map[string]string{tree, more} {
		for path, text := range some {
			files[path] = &fstest.MapFile{Data: []byte(text)}
		}
	}
	return files
}

func setField(id, path string, from, to any) object {
	return object{"id": id, "path": strings.Split(path, "."), "from": from, "to": to}
}

func setItem(id, path string, from, to any) object {
	edit := setField(id, path, from, to)
	edit["item"] = true
	return edit
}

func (c *studioClient) change(edits ...object) error {
	c.t.Helper()
	return c.ask("change", object{"summary": "A\x1b[31m change\n", "edits": edits}, nil)
}

func (c *studioClient) mustChange(edits ...object) {
	c.t.Helper()
	must(c.t, c.change(edits...))
}

func (c *studioClient) field(id, name string) any {
	c.t.Helper()
	var shown struct{ Fields object }
	must(c.t, c.ask("definition", object{"id": id}, &shown))
	return shown.Fields[name]
}

// reply returns a result as JSON.
func (c *studioClient) reply(do string, args object) string {
	c.t.Helper()
	var result json.RawMessage
	must(c.t, c.ask(do, args, &result))
	return string(result)
}

// wantParts wants text to have each part, and none that is given after a "!".
func wantParts(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if part, unwanted := strings.CutPrefix(part, "!"); strings.Contains(text, part) == unwanted {
			t.Errorf("wrong about %q in:\n%s", part, text)
		}
	}
}

// wantDiff wants the newest revision to have removed and added just some lines.
func (h *host) wantDiff(want ...string) {
	h.t.Helper()
	diff, err := h.Diff(0, 0)
	must(h.t, err)
	got := slices.DeleteFunc(strings.Split(diff, "\n"), func(line string) bool {
		return len(line) < 2 || !strings.ContainsAny(line[:1], "+-") || strings.HasPrefix(line, "+++ ") || strings.HasPrefix(line, "--- ")
	})
	if !slices.Equal(got, want) {
		h.t.Errorf("the diff is\n%s\nand not\n%s", diff, strings.Join(want, "\n"))
	}
}

// checkedExport returns an export, in which check must find nothing.
func (h *host) checkedExport() map[string]string {
	h.t.Helper()
	files, err := h.Export(0)
	must(h.t, err)
	dir := filepath.Join(h.t.TempDir(), "export")
	must(h.t, world.WriteFolder(dir, files))
	var report strings.Builder
	if err := world.Check(world.Config{Scripts: dir}, &report); err != nil || strings.Contains(report.String(), "warning:") {
		h.t.Errorf("%v\n%s", err, &report)
	}
	return files
}

const cellarFile = `mud.room("cellar/stairs", {
  name = "Cellar Stairs",
  desc = "The steps go down a good deal further than the inn goes up, and each is a little damper than the "
    .. 'last. A sign says "Mind the step", and does not say which.',
  exits = { north = "cellar/vault", up = "village/inn" },
  doors = { north = { name = "an oak door", closed = true, locked = true, key = "cellar/key" } },
  area = "cellar/area",
})

mud.room("cellar/vault", {
  name = "Wine Vault",
  desc = "Barrels.",
  exits = { south = "cellar/stairs" },
  area = "cellar/area",
})

mud.thing("cellar/key", {
  name = "a brass key",
  value = 2,
})

mud.thing("cellar/vintner", {
  name = "the vintner",
  creature = true,
  shop = { sells = { "cellar/key" } },
})

mud.thing("cellar/area", {
  name = "The Cellar",
  resets = {
    { spawn = "cellar/key", room = "cellar/stairs" },
    { spawn = "cellar/vintner", room = "cellar/vault" },
  },
})
`

func TestAWriterBuildsAnAreaWithForms(t *testing.T) {
	t.Parallel()
	h := startHost(t, inTempDir(t, world.Config{Starter: starterWith(t, map[string]string{
		"old.lua":        `mud.thing("village/relic", { name = "a relic", was = "village/junk" })`,
		"guide/init.lua": "return {}",
	})}))
	ann, wes := h.openStudio("ann", "builder"), h.openStudio("wes", "writer")
	must(t, world.SetAreas(h.World, "wes", "cellar", "guide", "lib"))
	wantParts(t, wes.reply("areas", nil), `[{"id":"cellar","name":"cellar","rooms":0},{"id":"guide","name":"guide","rooms":0}]`)
	wantParts(t, wes.reply("area", object{"id": "cellar"}), `{"rooms":[],"things":[],"beyond":{}}`)

	const stairs, vault, key, vintner, area = "cellar/stairs", "cellar/vault", "cellar/key", "cellar/vintner", "cellar/area"
	wes.mustChange(object{"id": stairs, "make": "room"}, setField(stairs, "name", nil, "Cellar Stairs"))
	wes.mustChange(object{"id": key, "make": "thing"}, setField(key, "value", nil, 2), setField(key, "name", nil, "a brass key"),
		object{"id": vintner, "make": "thing"}, setField(vintner, "creature", nil, true), setField(vintner, "name", nil, "the vintner"),
		setItem(vintner, "shop.sells", nil, key), object{"id": area, "make": "thing"}, setField(area, "name", nil, "The Cellar"))
	wes.mustChange(object{"id": vault, "make": "room"}, setField(vault, "exits.south", nil, stairs), setField(vault, "area", nil, area),
		setField(vault, "name", nil, "Wine Vault"), setField(vault, "desc", nil, "Barrels."), setField(stairs, "exits.north", nil, vault),
		setField(stairs, "doors.north", nil, object{"name": "an oak door", "closed": true, "locked": true, "key": key, "desc": nil}),
		setField(stairs, "area", nil, area), setItem(area, "resets", nil, object{"spawn": key, "room": stairs}),
		setField(stairs, "desc", nil, "The steps go down a good deal further than the inn goes up, and each is a little damper "+
			`than the last. A sign says "Mind the step", and does not say which.`))
	wes.mustChange(setItem(area, "resets", nil, object{"spawn": vintner, "room": vault}))
	h.wantDiff(`+    { spawn = "cellar/vintner", room = "cellar/vault" },`)
	history, err := h.History(1)
	must(t, err)
	wantParts(t, history[0].Author+": "+history[0].Summary+".", "wes: A change.")
	ann.mustChange(setField(stairs, "exits.up", nil, "village/inn"), setField("village/inn", "exits.down", nil, stairs))

	for _, line := range []string{"east", "down", "get key", "unlock north", "open north", "north"} {
		wes.play(line)
	}
	wantParts(t, wes.play("list"), "brass key")
	wantParts(t, wes.reply("area", object{"id": "cellar"}), `"doors":{"north":"locked"}`, `"beyond":{"village/inn":"The Drowsy Goose"}`,
		`{"id":"cellar/vintner","name":"the vintner","form":"creature","shop":true}`, `"name":"The Cellar","form":"area"`)
	wantParts(t, wes.reply("things", object{"words": "BRASS"}), `[{"id":"cellar/key","name":"a brass key","room":false}]`)
	if files := h.checkedExport(); files["cellar.lua"] != cellarFile || files["built/001.lua"] != "" {
		t.Errorf("the export has\n%s%s", files["cellar.lua"], files["built/001.lua"])
	}

	ann.mustChange(setField(vault, "exits.out", nil, "village/green"))
	wes.mustChange(setField(vault, "exits", object{"south": stairs, "out": "village/green"}, object{"out": "village/green"}))
	wes.mustChange(object{"id": "guide/room", "make": "room"})
	if files, _ := h.Export(0); files["guide.lua"] != "" || files["guide-2.lua"] == "" {
		t.Error("a writer's file would be taken for a module")
	}
	// In a file, a room's resets would run, so they stay stored when a writer's form moves it there.
	ann.play("@dig up cellar/nook Nook")
	ann.play(`@set cellar/nook resets { { spawn = "keep/sword", room = "keep/yard" } }`)
	wes.mustChange(setField("cellar/nook", "desc", nil, "Snug."))
	files, err := h.Export(0)
	must(t, err)
	wantParts(t, files["cellar.lua"], `name = "Nook"`, "!keep/sword")
	wantParts(t, files["built/001.lua"], "keep/sword", "!Nook")

	revision := h.Stats().Revision
	for want, edit := range map[string]object{
		"village/inn is outside":               setField("village/inn", "name", "The Drowsy Goose", "Mine"),
		"cellars/a is outside":                 {"id": "cellars/a", "make": "room"},
		"the library's":                        {"id": "lib/game", "make": "thing"},
		"not a plain id":                       {"id": "cellar/../lib/game", "make": "thing"},
		"is taken":                             {"id": key, "make": "room"},
		`"was" is not one`:                     setField(key, "was", nil, "cellar/old"),
		`"is" is not one`:                      setField(key, "is", nil, vintner),
		"keep/vault is outside":                setField(vault, "exits.down", nil, "keep/vault"),
		"keep/later is outside":                setField(vault, "exits.down", nil, "keep/later"),
		"village/junk is outside":              setItem(vintner, "shop.sells", nil, "village/junk"),
		"keep/sword is outside":                setItem(area, "resets", nil, object{"spawn": key, "room": vault, "carries": []any{"keep/sword"}}),
		"mud/player#1 is outside":              setItem(area, "resets", nil, object{"spawn": key, "room": "mud/player#1"}),
		"limit of 100":                         setItem(area, "resets", nil, object{"spawn": key, "room": vault, "count": 5000}),
		"limit of 16 KiB":                      setField(key, "desc", nil, strings.Repeat("x", 17<<10)),
		"limit of 64 KiB":                      setField(key, "aliases", nil, slices.Repeat([]any{strings.Repeat("x", 100)}, 700)),
		"no links or other control characters": setField(key, "desc", nil, "\x1b]8;;send:quit\a"),
		"one or two names":                     setField(vault, "doors.north.key", nil, key),
		"exactly one of":                       {"id": key},
		"Wes is in it":                         {"id": vault, "remove": true},
		`still refers to it in "resets"`:       {"id": vintner, "remove": true},
		"Ann has changed \"exits.up\" of":      setField(stairs, "exits.up", nil, vault),
	} {
		wantError(t, wes.change(setField(key, "value", 2, 3), edit), want)
	}
	wantError(t, wes.ask("definition", object{"id": "keep/sword"}, nil), "outside")
	wantError(t, wes.ask("area", object{"id": "keep"}, nil), "outside")
	must(t, h.Grant("wes", "player"))
	for _, do := range []string{"areas", "area", "things", "definition", "change"} {
		wantError(t, wes.ask(do, object{"id": key}, nil), "needs the role writer")
	}
	if h.Stats().Revision != revision {
		t.Error("a change that was refused made a revision")
	}
}

const oddFile = `for i = 1, 2 do
  mud.room("odd/cell" .. i, { name = "Cell", exits = { out = "village/green" }, dark = true })
end

local function twins(id, fields)
  mud.thing(id, fields)
  mud.thing(id .. "-twin", fields)
end
twins("odd/sock", { name = "a sock" })

mud.thing("odd/base", { value = 5, topics = { a = "A" } })
mud.thing("odd/heir", { is = "odd/base", name = "\27[31man heir\27[0m" })
mud.thing("odd/seer", { name = "a seer", topics = { fate = function() return "Yes." end, rain = "Wet." } })
mud.thing("odd/bag", { name = "a bag", container = true })
mud.thing("odd/token", { name = "a token" })
mud.command("token", function(player) mud.spawn("odd/token", player) end)
`

func TestFormsEditWhatWasWrittenByHand(t *testing.T) {
	t.Parallel()
	h := startHost(t, inTempDir(t, world.Config{Starter: starterWith(t, map[string]string{"odd.lua": oddFile})}))
	ann := h.openStudio("ann", "builder")

	// Through a helper, in an extension, and in a list.
	ann.mustChange(setField("crypt/drain", "name", "The Drain", "The Sump"))
	h.wantDiff(`-  name = "The Drain",`, `+  name = "The Sump",`)
	ann.mustChange(setField("crypt/drain", "dark", true, nil))
	h.wantDiff(`+mud.extend("crypt/drain", {`, `+  dark = false,`, `+}, { override = true })`)
	ann.mustChange(setField("crypt/drain", "dark", nil, true))
	h.wantDiff(`-  dark = false,`, `+  dark = true,`)
	ann.mustChange(setField("keep/gatehouse", "scenery.gate", ann.field("keep/gatehouse", "scenery").(object)["gate"], "Shut."))
	h.wantDiff(`-    ["gate"] = "It has kept out every army that did not think of the lever.",`, `+    ["gate"] = "Shut.",`)
	ann.mustChange(setItem("crypt/area", "resets", object{"spawn": "crypt/rat", "room": "crypt/drain"}, nil))
	h.wantDiff(`-    { spawn = "crypt/rat", room = "crypt/drain" },`)

	// From a loop, shared, inherited, and beside code.
	ann.mustChange(setField("odd/cell1", "exits", object{"out": "village/green"}, object{"east": "odd/cell2"}))
	h.wantDiff(`+mud.extend("odd/cell1", {`, `+  exits = { east = "odd/cell2", out = false },`, `+}, { override = true })`)
	wantParts(t, fmt.Sprint(ann.field("odd/cell1", "exits"), ann.field("odd/cell2", "exits")), "map[east:odd/cell2] map[out:village/green]")
	ann.mustChange(setField("odd/cell2", "exits.out", "village/green", nil))
	ann.mustChange(setField("odd/cell2", "exits.west", nil, "odd/cell1"))
	h.wantDiff(`-  exits = false,`, `+  exits = { west = "odd/cell1", out = false },`)
	ann.mustChange(setField("odd/sock", "name", "a sock", "a left sock"))
	wantParts(t, fmt.Sprint(ann.field("odd/sock", "name"), "/", ann.field("odd/sock-twin", "name")), "a left sock/a sock")
	ann.mustChange(setField("odd/heir", "value", 5, nil), setField("odd/heir", "topics.b", nil, "B"),
		setField("odd/heir", "name", "\x1b[31man heir\x1b[0m", "\x1b[31m{red}\x1b[0m"))
	wantParts(t, ann.reply("definition", object{"id": "odd/heir"}), `"topics":{"a":"A","b":"B"}`, `"value":false`, `"\u001b[31m{red}\u001b[0m"`)
	ann.mustChange(setField("odd/seer", "topics", object{"rain": "Wet."}, object{"sun": "Dry."}))
	wantParts(t, ann.reply("definition", object{"id": "odd/seer"}), `"topics":{"sun":"Dry."}`, `"computed":["topics.fate"]`)

	for want, edit := range map[string]object{
		"worked out by Lua code":           setField("village/innkeeper", "talk", nil, "Hello."),
		"has handlers":                     {"id": "village/cat", "remove": true},
		"made by the code at odd.lua:2":    {"id": "odd/cell2", "remove": true},
		"odd.lua:20 still refers to it":    {"id": "odd/token", "remove": true},
		"the game would not load: odd.lua": {"id": "odd/base", "remove": true},
		"someone has changed":              setField("odd/bag", "name", "a sack", "a purse"),
		"no file places":                   {"id": "keep/yard", "unplace": "keep/sentry"},
	} {
		wantError(t, ann.change(edit), want)
	}

	// What is stored stops hiding the field that is edited, and no other.
	for _, line := range []string{"@goto crypt/ossuary", "open slab", "@desc Typed.", "@name Bones", "@link up keep/yard", "@link down keep/yard"} {
		ann.play(line)
	}
	wantParts(t, ann.reply("definition", object{"id": "crypt/ossuary"}), `"desc":"Typed."`, `"up":"keep/yard"`, `"closed":true`)
	wantError(t, ann.change(setField("crypt/ossuary", "desc", "Old.", "New.")), "someone using the @ commands")
	ann.mustChange(setField("crypt/ossuary", "desc", "Typed.", "Filed."), setField("crypt/ossuary", "exits.up", "keep/yard", "church/yard"),
		setField("crypt/ossuary", "doors.east", nil, object{"closed": true}))
	const probe = `@lua here.desc, here.name, here.exits.up, here.exits.down, here.doors.north.closed, here.doors.east.closed`
	wantParts(t, ann.play(probe), `"Filed.", "Bones", "church/yard", "keep/yard", false, true`)
	wantParts(t, ann.play(`@lua here:changed()`), `{ "doors", "exits", "name" }`)
	must(t, ann.ask("save", object{"path": "more.lua", "text": `mud.extend("crypt/ossuary", { exits = { up = "keep/stair" } })`}, nil))
	wantParts(t, ann.play(`@lua here.exits.up`), `"keep/stair"`)
	files, err := h.Export(0)
	must(t, err)
	wantParts(t, files["built/001.lua"], `name = "Bones"`, `exits = { down = "keep/yard" }`, "!desc")

	// A dug room moves into a file, and back out at a rollback.
	for _, line := range []string{"@dig south crypt/pit The Pit", "south", "@desc Deep.", "@set here depth 9", "@lua here.visits = 3"} {
		ann.play(line)
	}
	wantParts(t, ann.reply("area", object{"id": "crypt"}), `{"id":"crypt/pit","name":"The Pit"`, `"south":"crypt/pit"`)
	before := h.Stats().Revision
	ann.mustChange(setField("crypt/pit", "name", "The Pit", "The Hole"))
	files, err = h.Export(0)
	must(t, err)
	wantParts(t, files["crypt.lua"], `mud.room("crypt/pit", {
  name = "The Hole",
  desc = "Deep.",
  exits = { north = "crypt/ossuary" },
  depth = 9,
})

mud.thing("crypt/chest"`)
	wantParts(t, ann.play("@lua here.name, here:changed()"), `"The Hole", { "visits" }`)
	_, err = h.Rollback(before)
	must(t, err)
	wantParts(t, ann.play("@lua here.name, here.desc, here.exits.north, here.visits"), `"The Pit", "Deep.", "crypt/ossuary", 3`)
	ann.play("north")
	wantError(t, ann.change(object{"id": "crypt/pit", "remove": true}), `crypt/ossuary still refers to it in "exits"`)
	ann.mustChange(object{"id": "crypt/pit", "remove": true}, setField("crypt/ossuary", "exits.south", "crypt/pit", nil))
	wantParts(t, ann.play(`@lua tostring(mud.get("crypt/pit")), tostring(here.exits.south)`), `"nil", "nil"`)

	// Removing strands nothing, and a rollback puts back what the files place.
	const census = `@lua #mud.instances("village/pump") .. "/" .. #mud.get("keep/battlements"):things() .. "/" .. me:things()[1].name`
	ann.play(`@lua mud.spawn("odd/token", mud.spawn("odd/bag", me))`)
	wantParts(t, ann.play(census), "1/1/a bag")
	before = h.Stats().Revision
	ann.mustChange(object{"id": "village/market", "unplace": "village/pump"}, object{"id": "odd/bag", "remove": true},
		object{"id": "keep/battlements", "remove": true}, setField("keep/stair", "exits.up", "keep/battlements", nil))
	wantParts(t, ann.text.String()+ann.play(`@lua #mud.instances("village/pump") + #mud.instances("keep/sentry")`), "= 0", "!strands")
	_, err = h.Rollback(before)
	must(t, err)
	wantParts(t, ann.play(census), "1/1/a token")
}

func TestAnExportEditsTheLinesThatPlaceThings(t *testing.T) {
	t.Parallel()
	h := startHost(t, inTempDir(t, world.Config{}))
	ann := h.openStudio("ann", "builder")
	for _, line := range []string{"@name lantern = a bent lantern", "@set lantern value 4", "south", "@destroy pump"} {
		ann.play(line)
	}
	files := h.checkedExport()
	wantParts(t, files["village.lua"]+files["built/001.lua"], "!by hand", `!mud.spawn("village/pump"`,
		`mud.spawn("village/lantern", "village/green", { name = "a bent lantern", value = 4 })`)

	// Once the file is back, nothing is made twice, and there is nothing more to export.
	must(t, ann.ask("save", object{"path": "village.lua", "text": files["village.lua"], "revision": h.Stats().Revision}, nil))
	wantParts(t, ann.play(`@lua #mud.instances("village/lantern") .. "/" .. #mud.instances("village/pump")`), "1/0")
	again, err := h.Export(0)
	must(t, err)
	if diff := source.Diff(files, again); diff != "" {
		t.Error(diff)
	}
}

func TestAnImportsZonesAreAreas(t *testing.T) {
	t.Parallel()
	const zone = `mud.room("room/%[1]d00", { name = "Gate", area = "zone/%[1]d", exits = { up = "room/900" } })

mud.thing("obj/%[1]d00", { name = "a loaf" })

mud.thing("zone/%[1]d", { name = "Zone %[1]d", resets = {} })
`
	h := startHost(t, inTempDir(t, world.Config{Starter: fstest.MapFS{
		"zones/9.lua": {Data: fmt.Appendf(nil, zone, 9)}, "zones/10.lua": {Data: fmt.Appendf(nil, zone, 10)},
	}}))
	ann := h.openStudio("ann", "builder")
	ann.mustChange(object{"id": "zone/10/attic", "make": "room"}, object{"id": "zone/10/pie", "make": "thing"})
	wantParts(t, ann.reply("areas", nil), `[{"id":"zone/9","name":"Zone 9","rooms":1},{"id":"zone/10","name":"Zone 10","rooms":2}]`)
	wantParts(t, ann.reply("area", object{"id": "zone/10"}), `"obj/1000"`, `"zone/10/pie"`, `!"obj/900"`, `"beyond":{"room/900":"Gate"}`)
	wantParts(t, ann.reply("definition", object{"id": "zone/10/attic"}), `"file":"zones/10.lua","line":3`)
}
