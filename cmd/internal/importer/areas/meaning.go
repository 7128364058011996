package areas

// What the numbers in a record mean, where both families agree.

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Bits that have kept their places since Diku.
const (
	wearTake                                                  = 0
	lidCloses, lidPickproof, lidStartsClosed, lidStartsLocked = 0, 1, 2, 3
)

// The bits of an exit, where it has a set of them.
const exitDoor, exitClosed, exitLocked, exitSecret, exitPickproof, exitWindow = 0, 1, 2, 3, 5, 25

func (d *dialect) describeRoom(room *Room, flags bits, terrain int) {
	room.Traits = d.roomFlags.all(flags)
	room.Dark, room.NoWanderers, room.Peaceful = room.Traits.Has("dark"), room.Traits.Has("no mobs"), room.Traits.Has("peaceful")
	room.Terrain = d.terrains.numbered("terrain", terrain)
	room.Flags = d.roomFlags.lost("room flag", flags)
	room.stat("shelter from weather", room.Traits.Has("indoors"))
	room.stat("need of a boat, flight or air", slices.Contains([]string{"deep water", "air", "underwater"}, room.Terrain))
	if room.Traits.Has("death trap") {
		room.note(Hazards, room.At, "a death trap")
	}
	if room.Traits.Has("pet shop") {
		room.note(Specials, room.At, "a pet shop")
	}
}

var plainWord = regexp.MustCompile(`^[a-z]{2,30}$`)

// addExit adds an exit, whose door is what lock says.
func (d *dialect) addExit(room *Room, direction int, exit *Exit, door Door, lock int) {
	exit.number, exit.Direction = direction, d.directions.name(direction, "")
	switch keyword, _, _ := strings.Cut(strings.ToLower(oneLine(door.Keywords)), " "); {
	case exit.Direction == "":
		exit.Direction = fmt.Sprint("way", max(direction, -direction))
		room.note(Skipped, exit.At, "direction %d is not known, so its exit is named %s", direction, exit.Direction)
	case exit.Direction == somewhere && plainWord.MatchString(keyword) && opposites[keyword] == "":
		exit.Direction = keyword
	}
	if exit.To <= 0 || exit.To == 65535 {
		exit.To = None
	}
	door.Key, door.Pickproof = keyNumber(door.Key), lock%2 == 0
	if flags := bits(lock); d.exitsHaveFlags && lock > 2 {
		door.Pickproof, door.Hidden = flags.has(exitPickproof), d == smaugDialect && flags.has(exitSecret)
		if flags.has(exitLocked) {
			door.State = Locked
		} else if flags.has(exitClosed) {
			door.State = Closed
		}
		exit.startsShut, lock = door.State != Open, lock&(1<<exitDoor)
		if flags.has(exitWindow) && lock == 0 {
			exit.To = None
		}
	}
	exit.keywords = door.Keywords
	if lock > 0 {
		exit.Door = &door
	}
	if earlier := room.exit(exit.Direction); earlier != nil {
		room.note(DeadEnds, earlier.At, "an exit %s that a later one replaces", exit.Direction)
		*earlier = *exit
		room.lostExits++
		return
	}
	if len(room.Exits) == maxExits {
		room.note(DeadEnds, exit.At, "an exit past the first %d", maxExits)
		room.lostExits++
		return
	}
	room.Exits = append(room.Exits, exit)
}

const maxExits = 100

func (room *Room) numberedExit(number int) *Exit {
	for _, exit := range room.Exits {
		if exit.number == number {
			return exit
		}
	}
	return nil
}

func (room *Room) exit(direction string) *Exit {
	for _, exit := range room.Exits {
		if exit.Direction == direction {
			return exit
		}
	}
	return nil
}

func keyNumber(n int) int {
	if n <= 0 || n == 65535 {
		return None
	}
	return n
}

const standing, neuter = "standing", "neuter"

var sexes = names("neuter,male,female,either")

// positionOf names a position as Diku numbers it.
func positionOf(n int) string {
	return names("stunned,stunned,stunned,stunned,sleeping,resting,sitting,sitting").name(max(n, 0), standing)
}

// The traits of mobs that offer a service, and cannot be attacked.
var services = []struct{ trait, note string }{
	{"trainer", "trains abilities"}, {"teacher", "teaches skills"}, {"healer", "sells healing"},
	{"grants skills", "grants skills"}, {"changes money", "changes money"}, {"banker", "keeps a bank"},
}

func (d *dialect) describeMob(mob *Mob, flags, affects bits) {
	mob.Traits = slices.Concat(d.mobFlags.all(flags), d.affects.all(affects), mob.Traits)
	mob.Flags = append(d.mobFlags.lost("mob flag", flags), d.affects.lost("affect", affects)...)
	has := mob.Traits.Has
	mob.Flees = has("wimpy")
	mob.Wanders = mob.Position == standing && !has("sentinel")
	mob.LeavesZone = !has("stays in zone")
	if mob.Aggressive = has("aggressive"); mob.Aggressive && mob.Flees {
		mob.Aggressive, mob.Flags = false, append(mob.Flags, "attacks sleepers")
	}
	// Players have no alignment, which is to say that they are neutral.
	mob.Aggressive = mob.Aggressive || has("attacks the neutral") && !mob.Flees
	mob.Peaceful = has("peaceful")
	for _, service := range services {
		if has(service.trait) {
			mob.Peaceful = true
			mob.note(Specials, mob.At, "%s", service.note)
		}
	}
	for _, class := range []string{"mage", "cleric", "thief", "warrior"} {
		if mob.Class == "" && has(class) {
			mob.Class = class
		}
	}
	mob.stat("position", mob.Position != standing)
	mob.stat("alignment", mob.Alignment != 0)
	mob.stat("skill at hitting", mob.HitRoll != 0)
	mob.stat("sex", mob.Sex != neuter)
}

// resist gives a mob traits such as "immune to fire".
func (d *dialect) resist(mob *Mob, immune, resistant, vulnerable bits) {
	mob.Traits = slices.Concat(mob.Traits, d.harmed("immune to ", immune), d.harmed("resists ", resistant), d.harmed("vulnerable to ", vulnerable))
}

func (d *dialect) harmed(how string, set bits) Traits {
	traits := d.harms.all(set)
	for i, harm := range traits {
		traits[i] = how + harm
	}
	return traits
}

const maxArmor = 20

// armorFor converts an armour class, which runs from 10 (naked) downwards.
func armorFor(class int) int { return min(max((10-class)/2, 0), maxArmor) }

// values are what an object's Values mean, given its category.
type values struct {
	n              [6]int
	attack, liquid string
	spells         []string
}

// Which of an object's values are spells.
var spellValues = map[string][]int{
	"potion": {1, 2, 3, 4}, "pill": {1, 2, 3, 4}, "scroll": {1, 2, 3, 4}, "wand": {3}, "staff": {3}, "salve": {4, 5},
}

// nameValues gives names to the values of an object that has only numbers.
func (r *reader) nameValues(d *dialect, o *Object) values {
	n := o.Values
	v := values{n: n, attack: d.attacks.name(n[3], ""), liquid: d.liquids.name(n[2], "water")}
	for _, i := range spellValues[o.Category] {
		if name := r.slots[n[i]]; n[i] > 0 && name != "" && d == smaugDialect {
			v.spells = append(v.spells, name)
		} else if n[i] > 0 {
			v.spells = append(v.spells, d.spells.numbered("spell", n[i]))
		}
	}
	return v
}

func (d *dialect) describeObject(o *Object, flags, wear bits, v values) {
	o.Fixed, o.Value = !wear.has(wearTake), max(o.Value, 0)
	o.Traits, o.Flags = append(d.objectFlags.all(flags), o.Traits...), d.objectFlags.lost("object flag", flags)
	o.Destination = None
	o.stat("weight", o.Weight != 0)
	o.stat("least level", o.Level != 0)
	o.stat("timer", o.Timer != 0)
	for bit, place := range d.wearPlaces {
		if place == "" || !wear.has(bit) {
			continue
		}
		if o.Wear != "" {
			o.stat("a second place to wear it", true)
			break
		}
		o.Wear = place
	}
	switch n := v.n; o.Category {
	case "light":
		o.Light, o.Fuel = n[2] != 0, max(n[2], 0)*d.hour
	case "weapon":
		o.Weapon, o.Attack = (&Dice{n[1], n[2], 0}), v.attack
		if o.Wear == "held" {
			o.Wear = ""
		}
	case "armor":
		o.Armor = n[0]
	case "container", "pit":
		o.Container = true
		o.stat("capacity by weight", n[0] > 0)
		o.Lid = lid(bits(n[1]), n[2])
	case "drink":
		o.Drink, o.Poisoned = v.liquid, n[3] != 0
		if n[0] >= 0 && n[1] >= 0 {
			o.Sips, o.MaxSips = n[1], max(n[0], n[1], 1)
		}
	case "fountain":
		o.Drink, o.Poisoned = v.liquid, n[3] != 0
	case "food":
		o.Food, o.Poisoned = true, n[3] != 0
		o.stat("hours of nourishment", n[0] > 0)
	case "money":
		o.Money = max(n[0], 0)
	case "scroll", "potion", "pill", "wand", "staff", "salve":
		if len(v.spells) > 0 {
			o.Magic = magicOf(o.Category, v)
			o.note(Spells, o.At, "casts %s at level %d", strings.Join(v.spells, ", "), n[0])
		}
	case "portal", "exit":
		o.Destination = n[d.portalValue]
		if o.Category == "exit" {
			o.Destination = n[0]
		}
		o.note(Hazards, o.At, "a portal to room %d", o.Destination)
	case "boat", "furniture", "jukebox", "pen":
		o.stat("use as a boat, seat, pen or jukebox", true)
	}
}

func lid(flags bits, key int) *Door {
	door := &Door{Key: keyNumber(key), Pickproof: flags.has(lidPickproof)}
	switch {
	case flags.has(lidStartsLocked):
		door.State = Locked
	case flags.has(lidStartsClosed):
		door.State = Closed
	case !flags.has(lidCloses):
		return nil
	}
	return door
}

// apply records a change that an object makes to its wearer.
func (d *dialect) apply(o *Object, location, amount int) {
	if location == 0 || amount == 0 {
		return
	}
	flags := bits(uint32(amount))
	var granted Traits
	switch kind := d.bonuses.numbered("attribute", location); kind {
	case "affects":
		granted = d.affects.all(flags)
	case "resists ", "immune to ", "vulnerable to ":
		granted = d.harmed(kind, flags)
	default:
		o.Bonuses = append(o.Bonuses, Bonus{kind, amount})
		o.Flags = append(o.Flags, fmt.Sprintf("%s: %+d", kind, amount))
	}
	o.grant(granted...)
}

func (o *Object) grant(traits ...string) {
	o.Grants = append(o.Grants, traits...)
	o.stat("affects on the wearer", len(traits) > 0)
}
