package emit

// The fields of rooms, creatures and things, as docs/library.md describes them.

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mudd/mudd/cmd/internal/importer/areas"
)

const (
	poison = -5 // hit points
	// The library rolls each die, within a task's budget.
	maxDice = 1000
)

func (f *zoneFile) title(name, fallback string) value {
	if line := f.Line(name); line.Plain() != "" {
		return words{Text: line}
	}
	return quote(fallback)
}

func (f *zoneFile) keywords(list string) []string {
	var unique []string
	seen := map[string]bool{}
	for word := range strings.FieldsSeq(strings.ToLower(f.Line(list).Plain())) {
		// Merc quotes a keyword of several words.
		if word = strings.Trim(word, `'",`); word != "" && !seen[word] {
			unique, seen[word] = append(unique, word), true
		}
	}
	return unique
}

// names sets the name, and as aliases the keywords that are not in it.
func (f *zoneFile) names(t *table, name, keywords string) {
	aliases, own := f.keywords(keywords), strings.Fields(strings.ToLower(f.Line(name).Plain()))
	t.set("name", f.title(name, cmp.Or(strings.Join(aliases, " "), "something")))
	aliases = slices.DeleteFunc(aliases, func(word string) bool { return slices.Contains(own, word) })
	t.set("aliases", word(strings.Join(aliases, " ")))
}

func (f *zoneFile) describe(t *table, text string) {
	view := f.View(text)
	t.set("desc", words{view.Text, view.LaidOut})
	t.set("wrap", when(view.LaidOut, code("false")))
	t.set("alt", words{Text: view.Alt})
}

// view returns text in the form that scenery takes.
func (f *zoneFile) view(text string) value {
	if view := f.View(text); !view.LaidOut {
		return words{Text: view.Text}
	}
	t := &table{}
	f.describe(t, text)
	return t
}

func (f *zoneFile) long(text string) words {
	view := f.View(text)
	return words{view.Text, view.LaidOut}
}

// scenery joins extra descriptions that have the same keywords, as a table has
// room for only one.
func (f *zoneFile) scenery(extras []areas.Extra) *table {
	var order []string
	texts := map[string][]string{}
	for _, extra := range extras {
		key := cmp.Or(strings.Join(f.keywords(extra.Keywords), " "), "details")
		if texts[key] == nil {
			order = append(order, key)
		}
		if !slices.Contains(texts[key], extra.Text) {
			texts[key] = append(texts[key], extra.Text)
		}
	}
	t := &table{}
	for _, key := range order {
		t.set(key, f.view(strings.Join(texts[key], "\n\n")))
	}
	return t
}

func (f *zoneFile) room(room *areas.Room) *table {
	t, exits, views, doors := &table{}, &table{}, &table{}, &table{}
	for _, exit := range room.Exits {
		exits.also(exit.Direction, when(exit.To != areas.None, id("room", exit.To)))
		views.set(exit.Direction, f.view(exit.Desc))
		if exit.Door != nil {
			doors.set(exit.Direction, f.door(exit.Door, exit.Direction))
		}
	}
	t.set("name", f.title(room.Name, fmt.Sprint("Room ", room.Number)))
	f.describe(t, room.Desc)
	t.set("area", f.area)
	t.also("terrain", quote(room.Terrain))
	t.also("dark", flag(room.Dark))
	t.also("peaceful", flag(room.Peaceful))
	t.also("no_wanderers", flag(room.NoWanderers))
	f.roomRules(t, room)
	t.set("exits", exits)
	t.set("doors", doors)
	t.set("exit_descs", views)
	t.set("scenery", f.scenery(room.Extras))
	return t
}

var doorNouns = strings.Fields("door doors gate gates grate trapdoor hatch portcullis wall panel curtain")

// door names a door by its first keyword, as the original servers do, or by two
// that read as a phrase.
func (f *zoneFile) door(door *areas.Door, direction string) *table {
	t, keywords := &table{}, f.keywords(door.Keywords)
	if len(keywords) > 0 {
		n := 1
		if keywords[0] == direction && len(keywords) > 1 {
			keywords = keywords[1:]
		}
		if len(keywords) == 2 && slices.Contains(doorNouns, keywords[1]) && !slices.Contains(doorNouns, keywords[0]) {
			n = 2
		}
		t.also("name", quote("the "+strings.Join(keywords[:n], " ")))
		t.also("aliases", word(strings.Join(keywords[n:], " ")))
	}
	lock(t, door)
	t.also("hidden", flag(door.Hidden))
	return t
}

func lock(t *table, door *areas.Door) {
	if door.State == areas.Locked {
		t.also("locked", code("true"))
	} else {
		t.also("closed", code(strconv.FormatBool(door.State == areas.Closed)))
	}
	t.also("key", when(door.Key != areas.None, id("obj", door.Key)))
	t.also("pickproof", flag(door.Pickproof))
}

func dice(d areas.Dice) code {
	if n, fixed := d.Fixed(); fixed {
		return number(max(n, 1))
	}
	if d.Count > maxDice {
		d.Count, d.Bonus = maxDice, d.Bonus+min(d.Count-maxDice, 1e6)*min(d.Sides+1, 1e6)/2
	}
	return quote(strings.TrimSuffix(fmt.Sprintf("%dd%d%+d", d.Count, d.Sides, d.Bonus), "+0"))
}

func (f *zoneFile) mob(mob *areas.Mob) *table {
	t := &table{}
	f.names(t, mob.Name, mob.Keywords)
	t.set("long", f.long(mob.Long))
	f.describe(t, mob.Desc)
	t.set("creature", code("true"))
	t.also("level", number(max(mob.Level, 1)))
	if _, fixed := mob.Hits.Fixed(); fixed {
		t.also("max_hp", dice(mob.Hits))
	} else {
		t.also("hit_dice", dice(mob.Hits))
	}
	t.also("damage", dice(mob.Damage))
	t.also("attack", word(mob.Attack))
	t.also("armor", amount(mob.Armor))
	t.also("gold", amount(max(mob.Gold, 0)))
	t.set("aggressive", flag(mob.Aggressive && mob.Traits.Has("aggressive") && !mob.Peaceful && mob.Shop == nil))
	t.also("flees", flag(mob.Flees))
	t.also("peaceful", flag(mob.Peaceful))
	t.also("wanders", flag(mob.Wanders && !mob.LeavesZone))
	t.also("wanders", when(mob.Wanders && mob.LeavesZone, quote("anywhere")))
	f.mobRules(t, mob)
	if mob.Shop != nil {
		t.set("shop", f.shop(mob.Shop))
	}
	return t
}

func (f *zoneFile) shop(shop *areas.Shop) *table {
	t, sells, buys := &table{}, &table{tall: true}, &table{}
	for _, ware := range shop.Sells {
		sells.set("", labelled{id("obj", ware), f.Line(f.Objects[ware].Name).Plain()})
	}
	for _, category := range shop.Buys {
		buys.also("", quote(category))
	}
	t.set("sells", sells)
	t.set("buys", buys)
	t.set("markup", code(strconv.FormatFloat(shop.Markup, 'f', -1, 64)))
	t.also("offer", code(strconv.FormatFloat(shop.Offer, 'f', -1, 64)))
	return t
}

// ownDescription finds the extra description that shares the most keywords with
// its object, which is what looking at the object showed. It returns -1 if none does.
func (f *zoneFile) ownDescription(o *areas.Object) int {
	own, best, most := f.keywords(o.Keywords), -1, 0
	for i, extra := range o.Extras {
		shared := slices.DeleteFunc(f.keywords(extra.Keywords), func(word string) bool { return !slices.Contains(own, word) })
		if len(shared) > most {
			best, most = i, len(shared)
		}
	}
	return best
}

func (f *zoneFile) object(o *areas.Object) *table {
	t, extras, own := &table{}, o.Extras, areas.Extra{}
	if i := f.ownDescription(o); i >= 0 {
		own, extras = extras[i], slices.Delete(slices.Clone(extras), i, i+1)
	}
	f.names(t, o.Name, o.Keywords+" "+own.Keywords)
	// Builders hide an object by giving it no line in the room, or a dot.
	long := f.long(o.Long)
	hidden := strings.Trim(long.Plain(), ". ") == ""
	t.set("long", when(!hidden, long))
	f.describe(t, own.Text)
	t.set("text", f.view(o.Text))
	t.set("scenery", f.scenery(extras))

	t.set("category", quote(o.Category))
	t.also("value", amount(o.Value))
	t.also("fixed", flag(o.Fixed))
	t.also("hidden", flag(hidden && o.Fixed))
	t.also("wear", word(o.Wear))
	t.also("armor", amount(o.Armor))
	if o.Weapon != nil {
		t.also("weapon", dice(*o.Weapon))
		t.also("attack", word(o.Attack))
	}
	t.also("light", flag(o.Light))
	t.also("fuel", when(!o.Fixed, amount(o.Fuel))) // a lamp on a wall is there to be burning
	t.also("container", flag(o.Container))
	if o.Lid != nil {
		lock(t, o.Lid)
	}
	t.also("food", flag(o.Food))
	t.also("drink", when(o.MaxSips == 0 || o.Sips > 0, word(o.Drink)))
	t.also("sips", amount(o.Sips))
	t.also("max_sips", amount(o.MaxSips))
	t.also("heals", when(o.Poisoned, number(poison)))
	t.also("money", amount(o.Money))
	t.also("trigger_hours", when(len(o.Triggers) > 0, amount(max(o.Timer, 0))))
	f.objectRules(t, o)
	return t
}
