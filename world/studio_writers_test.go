package world_test

import (
	"fmt"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/mudd/mudd/world"
)

const twoEstates = `mud.game({ start = "keep/hall" })
mud.room("keep/hall", { name = "Hall", area = "keep/area", exits = { up = "keep/loft", out = "keep/pen" } })
mud.room("keep/loft", { name = "Loft" })
mud.room("keep/pen", { name = "Pen", area = "mill/area" })
mud.thing("keep/area", { resets = { { spawn = "mill/cat", room = "keep/hall" }, { spawn = "keep/chest", room = "keep/hall" } } })
mud.thing("keep/key", { name = "a key" })
mud.thing("keep/chest", { name = "a chest", container = true })
mud.thing("keep/guard", { name = "a guard", creature = true, carries = { "mill/sword" } })
mud.room("mill/yard", { name = "Secret Yard" })
mud.thing("mill/area", { resets = { { spawn = "mill/sword", room = "mill/yard" } } })
mud.thing("mill/cat", { name = "a cat", creature = true })
mud.thing("mill/sword", { name = "a sword" })
mud.spawn("keep/key", "keep/hall")
mud.spawn("keep/guard", "keep/hall")
mud.spawn("mill/sword", "keep/hall")
`

// startEstates returns a builder, and the writer of keep.
func startEstates(t *testing.T, more string) (h *host, ann, wes *studioClient) {
	h = startHost(t, inTempDir(t, world.Config{Starter: fstest.MapFS{"game.lua": {Data: []byte(twoEstates + more)}}}))
	ann, wes = h.openStudio("ann", "builder"), h.openStudio("wes", "writer")
	must(t, h.GiveArea("wes", "keep"))
	return h, ann, wes
}

func (c *studioClient) wantCount(kind string, count int) {
	c.t.Helper()
	wantParts(c.t, c.run(fmt.Sprintf("@lua #mud.instances(%q) .. ' of %[1]s'", kind)), fmt.Sprintf(`"%d of`, count))
}

// run is play for an @ command, and is not held to the rate of commands.
func (c *studioClient) run(line string) string {
	c.t.Helper()
	c.text.Reset()
	must(c.t, c.ask("command", object{"line": line}, nil))
	return c.text.String()
}

func TestAWritersRequestsReachNothingOfOthers(t *testing.T) {
	t.Parallel()
	_, ann, wes := startEstates(t, "")
	const hall, outside = "keep/hall", "outside"

	wantError(t, wes.ask("preview", object{"id": hall, "door": "east", "fields": object{"exits": object{"east": "mill/yard"}}}, nil), outside)
	wantError(t, wes.ask("preview", object{"id": hall, "reset": object{"spawn": "mill/sword"}}, nil), outside)
	wantError(t, wes.ask("preview", object{"id": "keep/key", "fields": object{"triggers": []any{"x"}}}, nil), "is not one")
	wantParts(t, wes.reply("preview", object{"id": hall, "fields": object{"desc": "Lofty."}, "reset": object{"spawn": "keep/key"}}), "Lofty.")

	must(t, wes.ask("restock", object{"id": "keep/pen"}, nil))
	ann.wantCount("mill/sword", 2)
	cat := object{"spawn": "mill/cat", "room": hall}
	wantError(t, wes.change(setItem("keep/area", "resets", cat, object{"spawn": "mill/cat", "room": hall, "count": 50})), outside)
	wes.mustChange(setItem("keep/area", "resets", cat, nil))
	must(t, wes.ask("restock", object{"id": hall, "without": "mill/cat"}, nil))
	ann.wantCount("mill/cat", 1)

	ann.play("get key")
	wantError(t, wes.change(object{"id": "keep/key", "remove": true}), outside)
	wantError(t, wes.change(object{"id": hall, "unplace": "mill/sword"}), outside)
	ann.run(`@lua mud.spawn("mill/sword", "keep/loft"), mud.spawn("mill/sword", mud.instances("keep/chest")[1])`)
	wantError(t, wes.change(object{"id": "keep/loft", "remove": true}, setField(hall, "exits.up", "keep/loft", nil)), outside)
	wantError(t, wes.ask("restock", object{"id": hall, "without": "keep/chest"}, nil), outside)
	ann.wantCount("mill/sword", 4)

	// What is theirs may go, with what a file gives it to carry.
	ann.play("drop key")
	wes.mustChange(object{"id": "keep/key", "remove": true}, object{"id": "keep/guard", "remove": true})
	ann.wantCount("mill/sword", 3)
}

func TestAWritersValuesMustFitTheForms(t *testing.T) {
	t.Parallel()
	h, ann, wes := startEstates(t, "")
	const hall, area, key = "keep/hall", "keep/area", "keep/key"
	many := func(id string) []any { return slices.Repeat([]any{id}, 90) }
	for want, edits := range map[string][]object{
		"name must be a line":          {setField(hall, "name", "Hall", object{"a": 1})},
		"name cannot be left out":      {setField(hall, "name", "Hall", nil)},
		"reset_every must be a number": {setField(area, "reset_every", nil, "soon")},
		"count must be a number":       {setItem(area, "resets", nil, object{"spawn": key, "room": hall, "count": "99999"})},
		"resets must be a table":       {setItem(area, "resets", nil, 5)},
		"has no field":                 {setField(hall, "doors.up", nil, object{"gender": 5})},
		"damage must be dice":          {setField("keep/guard", "damage", nil, "99999999d6")},
		"later/on is outside":          {setField(hall, "exits.down", nil, "later/on")},
		"exit's name":                  {setField(hall, "exits.x;;quit", nil, hall)},
		"is a room":                    {setItem(area, "resets", nil, object{"spawn": hall, "room": hall})},
		"keep/key would be made with":  {setField(key, "carries", nil, []any{key})},
		"keep/guard would be made": {setField("keep/chest", "carries", nil, many(key)),
			setField("keep/guard", "equipment", nil, many("keep/chest"))},
		"the resets of keep/area": {setField("keep/chest", "carries", nil, many(key)),
			setItem(area, "resets", nil, object{"spawn": "keep/chest", "room": hall, "count": 90})},
	} {
		wantError(t, wes.change(edits...), want)
	}
	for line, want := range map[string]string{
		"@set here doors.up.name { 1 }":   "name must be a line",
		"@set here exits.in keep/key#1":   "exits must be the id of a room",
		"@set here name nil":              "name cannot be left out",
		"@set here name.x 1":              "name must be a line",
		"@set here area later/area":       "later/area is outside",
		"@set here creature true":         "cannot set creature",
		"@set guard damage 99999999d6":    "damage must be dice",
		"@set guard wanders anywhere":     "wanders must be true or false",
		`@set chest carries {"keep/key"}`: "cannot set carries",
		"@link :weeps keep/loft":          "exit's name",
		"@set here doors.up.closed true":  "doors.up.closed = true",
	} {
		wantParts(t, wes.run(line), want)
	}

	// The most that is allowed still lets a player in.
	wes.mustChange(setField("keep/chest", "carries", nil, many(key)[:3]), setField("keep/loft", "area", nil, area),
		setItem(area, "resets", nil, object{"spawn": "keep/chest", "room": "keep/loft", "count": 100}),
		setItem(area, "resets", nil, object{"spawn": "keep/key", "room": "keep/loft", "count": 95}))
	must(t, wes.ask("restock", object{"id": "keep/loft"}, nil))
	wantParts(t, ann.run("@goto keep/loft"), "chest (100)")
	if failures := h.Stats().Failures; failures != 0 {
		t.Errorf("%d tasks failed", failures)
	}
}

func TestAWritersRevisionsHaveAQuota(t *testing.T) {
	t.Parallel()
	h, _, wes := startEstates(t, "mud.game({ writer_revision_quota = 5000 })")
	wes.mustChange(setField("keep/key", "value", nil, 1))
	wes.mustChange(setField("keep/key", "value", 1, 2))
	wantError(t, wes.change(setField("keep/key", "value", 2, 3)), "all that a writer may")
	must(t, h.Grant("wes", "writer"))
	wes.mustChange(setField("keep/key", "value", 2, 3))
}

func TestUndoWalksBackThroughTheForms(t *testing.T) {
	t.Parallel()
	h, ann, wes := startEstates(t, "")
	before, err := h.Export(0)
	must(t, err)
	const hall, area, cell, imp, coin = "keep/hall", "keep/area", "keep/cell", "keep/imp", "keep/coin"
	steps := [][]object{
		{{"id": cell, "make": "room"}, setField(cell, "area", nil, area), setField(cell, "exits.up", nil, hall), setField(hall, "exits.down", nil, cell)},
		{setField(hall, "doors.down", nil, object{"closed": true}), setField(cell, "doors.up", nil, object{"closed": true})},
		{{"id": coin, "make": "thing"}, setField(coin, "name", nil, "a coin")},
		{{"id": imp, "make": "thing"}, setField(imp, "creature", nil, true)},
		{setItem(imp, "carries", nil, coin)},
		{setItem(area, "resets", nil, object{"spawn": imp, "room": cell})},
		{setItem(area, "resets", nil, object{"spawn": coin, "room": cell})},
		{{"id": "keep/key", "remove": true}},
	}
	for _, edits := range steps {
		wes.mustChange(edits...)
	}
	must(t, wes.ask("restock", object{"id": cell}, nil))
	for _, line := range []string{"open down", "down", "get coin", "up"} {
		ann.play(line)
	}
	for i := range steps {
		if i == 5 {
			wantParts(t, wes.run("@undo"), "Cannot undo", "1 thing of that kind")
			ann.play("drop coin")
		}
		wantParts(t, wes.run("@undo"), "Undone")
	}
	wantParts(t, ann.play("look"), "a key", "!coin", "!down", "!strands")
	after, err := h.Export(0)
	if must(t, err); after["game.lua"] != before["game.lua"] {
		t.Error(after["game.lua"])
	}
}
