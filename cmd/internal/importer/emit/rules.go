package emit

// The fields that lib/diku/rules reads, as docs/diku.md describes them.

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/mudd/mudd/cmd/internal/importer/areas"
)

func list(names ...string) *table {
	t := &table{}
	for i, name := range names {
		if slices.Index(names, name) == i {
			t.also("", quote(name))
		}
	}
	return t
}

// mapped returns what a table makes of those traits that it has.
func mapped(traits areas.Traits, meanings map[string]string) (found []string) {
	for _, trait := range traits {
		if meaning := meanings[trait]; meaning != "" && !slices.Contains(found, meaning) {
			found = append(found, meaning)
		}
	}
	return found
}

// switches adds a field that is true for each trait that is one.
func switches(t *table, traits areas.Traits, fields map[string]string) {
	for _, field := range mapped(traits, fields) {
		t.also(field, code("true"))
	}
}

func amounts(byName map[string]int) *table {
	t := &table{}
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		t.also(name, amount(byName[name]))
	}
	return t
}

const newcomersLevel = 5

func (f *zoneFile) roomRules(t *table, room *areas.Room) {
	has := room.Traits.Has
	outdoors := !has("indoors") && !has("underground") && !slices.Contains(sheltered, room.Terrain)
	t.also("outdoors", flag(outdoors))
	t.also("lamplit", flag(outdoors && room.Terrain == "city"))
	t.also("needs", word(needs[room.Terrain]))
	// In Merc and ROM, nothing reads this terrain.
	t.also("needs", when(room.Terrain == "underwater" && slices.Contains(drowning, f.format), quote("gills")))
	switches(t, room.Traits, roomSwitches)
	t.also("top_level", when(has("newcomers only"), number(newcomersLevel)))
	if has("solitary") {
		t.also("most_players", number(1))
	} else if has("private") || has("tunnel") {
		t.also("most_players", number(2))
	}
	t.also("dump", flag(room.Special == "dump"))
	pets := &table{tall: true}
	for _, mob := range f.petsOf(room) {
		pets.set("", labelled{id("mob", mob.Number), f.Line(mob.Name).Plain()})
	}
	t.set("pet_shop", pets)
}

// petsOf returns the mobs that a pet shop sells: those that belong in the room after it.
func (g *game) petsOf(room *areas.Room) (pets []*areas.Mob) {
	if !room.Traits.Has("pet shop") {
		return nil
	}
	for _, z := range g.Zones {
		for _, s := range z.Spawns {
			if mob := g.Mobs[s.Number]; s.Mob && s.Room == room.Number+1 && !slices.Contains(pets, mob) {
				pets = append(pets, mob)
			}
		}
	}
	return pets
}

// isGuildmaster goes by the name too, as CircleMUD's are often assigned only in its C.
func isGuildmaster(mob *areas.Mob) bool {
	return mob.Special == "guild" || mob.Traits.Has("special") && strings.Contains(mob.Keywords, "guildmaster")
}

// trains counts every teacher, since players are sent to a guild to train.
func trains(mob *areas.Mob) bool {
	return isGuildmaster(mob) || mob.Traits.Has("trainer") || mob.Traits.Has("teacher")
}

func (f *zoneFile) mobRules(t *table, mob *areas.Mob) {
	has := mob.Traits.Has
	t.also("hates", when(!mob.Peaceful && mob.Shop == nil, list(mapped(hatreds(mob), hates)...)))
	t.also("helps", list(mapped(mob.Traits, helps)...))
	t.also("race", when(has("helps its race"), word(mob.Race)))
	switches(t, mob.Traits, mobSwitches)
	if places := mapped(mob.Traits, stays); len(places) == 1 {
		t.also("stays", quote(places[0]))
	}
	t.set("alignment", amount(mob.Alignment))
	t.also("pronouns", word(pronouns[mob.Sex]))
	t.also("position", when(mob.Shop == nil, word(positions[mob.Position])))
	t.also("special", word(specials[mob.Special]))
	switches(t, areas.Traits{mob.Special}, servants)
	t.also("teaches", flag(isGuildmaster(mob) || has("teacher")))
	t.also("trains", flag(trains(mob)))
	t.also("guards", f.post(mob))
	t.set("effects", list(mapped(mob.Traits, effects)...))
	t.also("immune", list(mapped(mob.Traits, immunities)...))
	t.also("resists", amounts(resistances(mob.Traits)))
	skills := &table{}
	for _, name := range mapped(mob.Traits, passiveSkills) {
		skills.also("", quote(name))
	}
	for _, name := range mapped(mob.Traits, tactics) {
		skills.also("", code(fmt.Sprintf("{ use = %q, chance = 8 }", name)))
	}
	t.set("skills", skills)
	if mob.Shop != nil && len(mob.Shop.Hours) == 1 {
		if h := mob.Shop.Hours[0]; h.From >= 0 && h.From < 24 && h.To > 0 && h.To < 24 && (h.To+1)%24 != h.From {
			t.set("hours", code(fmt.Sprintf("{ %d, %d }", h.From, h.To+1)))
		}
	}
}

// hatreds returns the traits by which a mob picks fights. A coward picks only sleepers.
func hatreds(mob *areas.Mob) areas.Traits {
	if !mob.Flees {
		return mob.Traits
	}
	if mob.Traits.Has("aggressive") || mapped(mob.Traits, hates) != nil {
		return areas.Traits{"attacks sleepers"}
	}
	return nil
}

// resistance reads a trait such as "resists fire".
func resistance(trait string) (kind string, percent int) {
	for start, percent := range map[string]int{"immune to ": 100, "resists ": 33, "vulnerable to ": -50} {
		if kind, found := strings.CutPrefix(trait, start); found && slices.Contains(harms, kind) {
			return kind, percent
		}
	}
	return "", 0
}

func resistances(traits areas.Traits) map[string]int {
	percents := map[string]int{}
	for _, trait := range traits {
		if kind, percent := resistance(trait); kind != "" && percents[kind] == 0 {
			percents[kind] = percent
		}
	}
	return percents
}

var guildNames = []struct {
	class string
	words *regexp.Regexp
}{
	{"magic user", regexp.MustCompile(`(?i)\b(mage|magic|wizard|sorcer)`)},
	{"cleric", regexp.MustCompile(`(?i)\b(cleric|priest)`)},
	{"thief", regexp.MustCompile(`(?i)\b(thie[fv]|rogue|assassin)`)},
	{"warrior", regexp.MustCompile(`(?i)\b(warrior|swordsm|fighter)`)},
}

// post works out what a guild's guard guards, which is only in the original's C: the way
// from its room to a guildmaster two steps on, for the class that the room is named for.
func (g *game) post(guard *areas.Mob) value {
	if guard.Special != "guild_guard" {
		return nil
	}
	var home *areas.Room
	masters := map[int]bool{}
	for _, z := range g.Zones {
		for _, s := range z.Spawns {
			if s.Mob && s.Number == guard.Number {
				home = g.Rooms[s.Room]
			}
			masters[s.Room] = masters[s.Room] || s.Mob && isGuildmaster(g.Mobs[s.Number])
		}
	}
	if home == nil {
		return nil
	}
	toMaster := func(exit *areas.Exit) bool { return masters[exit.To] }
	way := slices.IndexFunc(home.Exits, func(exit *areas.Exit) bool {
		beyond := g.Rooms[exit.To]
		return toMaster(exit) || beyond != nil && slices.ContainsFunc(beyond.Exits, toMaster)
	})
	for _, guild := range guildNames {
		if way >= 0 && guild.words.MatchString(home.Name) {
			t := &table{}
			t.also("room", id("room", home.Number))
			t.also("direction", quote(home.Exits[way].Direction))
			t.also("class", quote(guild.class))
			return t
		}
	}
	return nil
}

// allowedClasses returns nil for a thing that all may use, or none.
func allowedClasses(o *areas.Object) []string {
	barred := mapped(o.Traits, barredClasses)
	if barred == nil {
		return nil
	}
	return slices.DeleteFunc([]string{"warrior", "thief", "cleric", "magic user"}, func(class string) bool { return slices.Contains(barred, class) })
}

func (f *zoneFile) objectRules(t *table, o *areas.Object) {
	modifiers := map[string]int{}
	for _, b := range o.Bonuses {
		if stat, known := bonuses[b.Kind]; known {
			modifiers[stat.name] += stat.each * b.Amount
		}
	}
	grants := mapped(o.Grants, effects)
	// A light gives its bonuses only while it is in use.
	t.also("wear", when(o.Light && o.Wear == "" && !o.Fixed, quote("light")))
	t.set("modifiers", amounts(modifiers))
	t.also("grants", list(grants...))
	t.set("min_level", when(o.Level > 1 && !o.Fixed && (o.Wear != "" || o.Weapon != nil || o.Magic != nil), number(o.Level)))
	t.also("classes", list(allowedClasses(o)...))
	t.also("shuns", list(mapped(o.Traits, shuns)...))
	t.also("powers", list(mapped(o.Traits, powers)...))
	t.also("effects", when(o.Traits.Has("invisible"), list("invisibility")))
	switches(t, o.Traits, objectSwitches)
	t.also("boat", flag(o.Category == "boat"))
	t.also("furniture", when(o.Category == "furniture" && o.Values[0] > 0, code(fmt.Sprintf("{ seats = %d }", o.Values[0]))))
	t.also("bank", flag(o.Special == "bank"))
	t.also("portal", when(f.leadsSomewhere(o), id("room", o.Destination)))
	if isBoard(o) {
		t.also("board", quote(f.boardOf(o)))
	}
	if v := o.Values; len(o.Triggers) > 0 && v != [6]int{} {
		t.also("original_values", code(fmt.Sprintf("{ %d, %d, %d, %d }", v[0], v[1], v[2], v[3])))
	}
	magic(t, o)
}

func (g *game) leadsSomewhere(o *areas.Object) bool {
	return (o.Category == "portal" || o.Category == "exit") && g.Rooms[o.Destination] != nil
}

// spellsOf divides an object's spells into those that the rules have, by their names, and the rest.
func spellsOf(o *areas.Object) (known, lost []string) {
	if o.Magic == nil {
		return nil, nil
	}
	for _, spell := range o.Magic.Spells {
		if name := cmp.Or(otherSpellNames[spell], spell); slices.Contains(spells, name) {
			known = append(known, name)
		} else {
			lost = append(lost, spell)
		}
	}
	return known, lost
}

func magic(t *table, o *areas.Object) {
	if o.Magic == nil {
		return
	}
	known, lost := spellsOf(o)
	if lost != nil {
		known = append(known, "lost magic")
	}
	held := &table{} // one may be there twice
	for _, name := range known {
		held.also("", quote(name))
	}
	kind := strings.Replace(o.Category, "salve", "potion", 1)
	t.set(kind, held)
	t.also("food", flag(kind == "pill"))
	t.also("power", number(min(max(o.Magic.Level, 1), 100)))
	t.also("charges", when(kind == "wand" || kind == "staff" || o.Category == "salve", number(max(o.Magic.Charges, 0))))
	t.also("lost_spells", list(lost...))
}

// resetSeconds allows for Merc and its descendants, which restock their school faster than other areas.
func resetSeconds(z *areas.Zone) int {
	const schoolRoom, schoolSeconds = 3700, 180
	isSchool := z.Number == areas.None && slices.ContainsFunc(z.Rooms, func(room *areas.Room) bool { return room.Number == schoolRoom })
	if isSchool {
		return min(z.ResetEvery, schoolSeconds)
	}
	return z.ResetEvery
}

// rulesSettings adds the settings that make the library's systems behave as a Diku's do.
func (g *game) rulesSettings(t *table) {
	t.set("day_seconds", labelled{number(1800), "so a game hour is 75 seconds"})
	t.set("xp_for_level", code("function(level) return level * (level - 1) * (2 * level + 15) end"))
	t.set("recall_seconds", number(0))
	t.set("creation_skips", list("attributes"))
	t.set("train_anywhere", flag(!slices.ContainsFunc(slices.Collect(maps.Values(g.Mobs)), trains)))
	t.set("channels", code(`{
    gossip = { title = "Anything at all" },
    chat = { title = "Anything else" },
    auction = { title = "Buying and selling" },
    newbie = { title = "Questions, and answers" },
    staff = { title = "Builders and admins", role = "builder" },
  }`))
	t.set("boards", g.boards())
}
