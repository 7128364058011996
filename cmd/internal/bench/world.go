package bench

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"

	"github.com/spf13/cobra"
)

// These counts, and the chances and lengths below, follow tbaMUD's world as it is imported.
const (
	zones         = 189
	roomsPerZone  = 67
	mobsPerZone   = 20
	thingsPerZone = 25
	idsPerZone    = 100
	zoneWidth     = 8
)

var (
	adjectives = strings.Fields("grey damp narrow ancient crooked silent mossy broad pale rusty gilded cold dusty ragged tall hollow")
	places     = strings.Fields("passage courtyard cellar meadow bridge chamber stairway clearing alley gallery tunnel orchard")
	beasts     = strings.Fields("wolf sentry goblin pedlar spider pilgrim bandit heron troll scribe boar wraith")
	objects    = strings.Fields("lantern blade helmet basket cloak flask banner ring ledger shield statue loaf")
	verbs      = []string{"leans over", "lies beside", "faces", "hides", "stands behind", "gives way to", "overlooks"}
	opposite   = map[string]string{"north": "south", "west": "east", "up": "down"}
)

func worldCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "world DIR",
		Short: "Write the generated world of the game command to a new folder",
		Args:  cobra.ExactArgs(1),
		RunE:  func(_ *cobra.Command, args []string) error { return writeWorld(args[0], zones) },
	}
}

// writeWorld makes a new folder with a game of so many zones, which is the same every time.
func writeWorld(dir string, count int) error {
	if err := os.Mkdir(dir, 0o700); err != nil {
		return err
	}
	files := map[string]string{"game.lua": `mud.game({ name = "Generated", start = "room/0" })` + "\n"}
	for number := range count {
		files[fmt.Sprintf("zone-%03d.lua", number)] = generateZone(number, count)
	}
	return writeFiles(dir, files)
}

// A zone is one file of the world: an area with its rooms, creatures and things.
type zone struct {
	number int
	dice   *rand.Rand
	lua    strings.Builder
	rooms  [roomsPerZone]struct{ exits, exitDescs, doors table }
	resets table
}

// A table is the entries of a Lua table.
type table []string

func (t *table) add(format string, args ...any) { *t = append(*t, fmt.Sprintf(format, args...)) }

// nest adds a table under a key, unless it is empty.
func (t *table) nest(key string, inner table) {
	if len(inner) > 0 {
		t.add("%s = { %s }", key, strings.Join(inner, ", "))
	}
}

// generateZone returns the Lua for one of count zones, which are joined in a ring.
func generateZone(number, count int) string {
	z := zone{number: number, dice: rand.New(rand.NewPCG(1, uint64(number)))}
	z.layOut()
	z.rooms[0].exits.add(`up = "room/%d"`, (number+count-1)%count*idsPerZone+roomsPerZone-1)
	z.rooms[roomsPerZone-1].exits.add(`down = "room/%d"`, (number+1)%count*idsPerZone)
	for n := range roomsPerZone {
		z.room(n)
	}
	for n := range thingsPerZone {
		z.thing(n)
	}
	for n := range mobsPerZone {
		z.mob(n)
	}
	var area table
	area.add("name = %q", z.name(places))
	area.add("reset_every = %d", 60*(10+z.dice.IntN(27)))
	area.nest("resets", z.resets)
	z.define("thing", z.id("zone", 0), area)
	return z.lua.String()
}

func (z *zone) define(function, id string, fields table) {
	fmt.Fprintf(&z.lua, "mud.%s(%q, {\n  %s,\n})\n\n", function, id, strings.Join(fields, ",\n  "))
}

func (z *zone) id(kind string, n int) string {
	return fmt.Sprintf("%s/%d", kind, z.number*idsPerZone+n)
}
func (z *zone) anyRoom() string            { return z.id("room", z.dice.IntN(roomsPerZone)) }
func (z *zone) chance(percent int) bool    { return z.dice.IntN(100) < percent }
func (z *zone) pick(words []string) string { return words[z.dice.IntN(len(words))] }
func (z *zone) name(nouns []string) string { return "the " + z.pick(adjectives) + " " + z.pick(nouns) }

// prose returns sentences of about so many bytes, on average.
func (z *zone) prose(length int) string {
	const sentenceBytes = 46
	sentences := make([]string, max(1, (length/2+z.dice.IntN(length)+sentenceBytes/2)/sentenceBytes))
	for i := range sentences {
		sentences[i] = fmt.Sprintf("The %s %s %s %s.", z.pick(adjectives), z.pick(objects), z.pick(verbs), z.name(places))
	}
	return strings.Join(sentences, " ")
}

// layOut makes a maze with some loops and stairs.
func (z *zone) layOut() {
	for n := 1; n < roomsPerZone; n++ {
		hasWest, hasNorth := n%zoneWidth > 0, n >= zoneWidth
		west := hasWest && (!hasNorth || z.chance(50))
		if west {
			z.join(n, "west", n-1)
		}
		if hasNorth && (!west || z.chance(10)) {
			z.join(n, "north", n-zoneWidth)
		}
		if n > 2*zoneWidth && z.chance(14) {
			z.join(n, "up", n-2*zoneWidth)
		}
	}
}

func (z *zone) join(from int, direction string, to int) {
	door := z.chance(8)
	z.exit(from, direction, to, door)
	z.exit(to, opposite[direction], from, door)
	if door {
		z.resets.add(`{ door = %q, room = %q, state = "closed" }`, direction, z.id("room", from))
	}
}

func (z *zone) exit(from int, direction string, to int, door bool) {
	room := &z.rooms[from]
	room.exits.add("%s = %q", direction, z.id("room", to))
	if z.chance(30) {
		room.exitDescs.add("%s = %q", direction, z.prose(40))
	}
	if door {
		room.doors.add(`%s = { name = "the door", closed = true }`, direction)
	}
}

func (z *zone) room(n int) {
	var fields table
	fields.add("name = %q", z.name(places))
	fields.add("desc = %q", z.prose(256))
	fields.add("area = %q", z.id("zone", 0))
	fields.add("terrain = %q", z.pick([]string{"inside", "city", "field", "forest"}))
	z.flag(&fields, "dark", 20)
	z.flag(&fields, "no_wanderers", 8)
	z.flag(&fields, "peaceful", 4)
	fields.nest("exits", z.rooms[n].exits)
	fields.nest("exit_descs", z.rooms[n].exitDescs)
	fields.nest("doors", z.rooms[n].doors)
	if z.chance(12) {
		fields.add("scenery = { %s = %q, %s = %q }", z.pick(objects), z.prose(140), z.pick(places), z.prose(140))
	}
	z.define("room", z.id("room", n), fields)
}

// flag sets a field by chance, and reports whether it did.
func (z *zone) flag(fields *table, name string, percent int) bool {
	set := z.chance(percent)
	if set {
		fields.add("%s = true", name)
	}
	return set
}

func (z *zone) describe(nouns []string, descPercent int) (fields table) {
	name := z.name(nouns)
	fields.add("name = %q", name)
	fields.add(`long = "You notice %s in the %s light."`, name, z.pick(adjectives))
	if z.chance(descPercent) {
		fields.add("desc = %q", z.prose(140))
	}
	if z.chance(37) {
		fields.add("aliases = %q", z.pick(nouns))
	}
	return fields
}

// A zone's things are numbered by category. These are the ends of the ranges.
const (
	weaponsEnd    = 4
	armorEnd      = 16
	foodEnd       = 18
	drinksEnd     = 20
	containersEnd = 22
)

func (z *zone) thing(n int) {
	fields := z.describe(objects, 52)
	fields.add("value = %d", 1+z.dice.IntN(500))
	placed := z.chance(16)
	switch {
	case n < weaponsEnd:
		fields.add(`category = "weapon", weapon = "2d%d", attack = "slash"`, 3+n)
	case n < armorEnd:
		fields.add(`category = "armor", wear = %q, armor = %d`, z.pick([]string{"head", "body", "legs", "feet", "hands", "neck"}), n%4)
	case n < foodEnd:
		fields.add(`category = "food", food = true`)
	case n < drinksEnd:
		fields.add(`category = "drink", drink = "water", sips = 8, max_sips = 8`)
	case n < containersEnd:
		fields.add(`category = "container", container = true`)
	default:
		fields.add(`category = "furniture", fixed = true`)
		placed = true
	}
	z.define("thing", z.id("obj", n), fields)
	if placed {
		z.resets.add("{ spawn = %q, room = %q, limit = 999 }", z.id("obj", n), z.anyRoom())
	}
}

func (z *zone) mob(n int) {
	fields := z.describe(beasts, 100)
	level := 1 + z.dice.IntN(28)
	fields.add(`creature = true, level = %d, hit_dice = "%dd%[2]d+%d"`, level, 1+level/5, 10*level)
	fields.add(`damage = "1d%d+%d", armor = %d, gold = %d`, 2+level/6, level/6, level/3, 10*level)
	z.flag(&fields, "flees", 12)
	copies := 1 + z.dice.IntN(2)
	switch {
	case z.flag(&fields, "wanders", 36):
		z.flag(&fields, "aggressive", 16)
		copies *= 2
	case z.chance(14):
		fields.add("shop = { sells = { %q, %q }, markup = 1.2, offer = 0.4 }", z.id("obj", n), z.id("obj", n+1))
	default:
		z.flag(&fields, "aggressive", 12)
	}
	z.define("thing", z.id("mob", n), fields)
	for range copies {
		var entry table
		entry.add("spawn = %q, room = %q", z.id("mob", n), z.anyRoom())
		if z.chance(27) {
			entry.add("equipment = { %s, %s }", z.stock(0, weaponsEnd), z.stock(weaponsEnd, armorEnd))
		}
		if z.chance(16) {
			entry.add("carries = { %s }", z.stock(armorEnd, containersEnd))
		}
		z.resets.add("{ %s }", strings.Join(entry, ", "))
	}
}

// stock returns a reset's entry for one of a range of things.
func (z *zone) stock(start, end int) string {
	return fmt.Sprintf("{ spawn = %q, limit = 999 }", z.id("obj", start+z.dice.IntN(end-start)))
}
