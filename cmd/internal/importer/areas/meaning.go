package areas

// What the numbers in a record mean, where both families agree.

import (
	"fmt"
	"slices"
	"strings"
)

// Bits that have kept their places since Diku.
const (
	roomDark, roomNoMob, roomIndoors                     = 0, 2, 3
	mobSentinel, mobAggressive, mobStaysInZone, mobWimpy = 1, 5, 6, 7
	wearTake                                             = 0
	lidCloses, lidStartsClosed, lidStartsLocked          = 0, 2, 3
)

func (d *dialect) describeRoom(room *Room, flags bits, terrain int) {
	room.Dark, room.NoWanderers, room.Peaceful = flags.has(roomDark), flags.has(roomNoMob), flags.has(d.peacefulBit)
	room.Terrain = d.terrains.numbered("terrain", terrain)
	room.Flags = d.roomFlags.lost("room flag", flags)
	room.stat("shelter from weather", flags.has(roomIndoors))
	room.stat("need of a boat, flight or air", slices.Contains([]string{"deep water", "air", "underwater"}, room.Terrain))
}

// addExit adds an exit whose last line s has just read.
func addExit(s *scanner, room *Room, direction int, exit *Exit, door Door, lock int) {
	if exit.Direction = directions.name(direction, ""); exit.Direction == "" {
		s.last = exit.At.Line
		s.fail("there is no direction %d", direction)
	}
	if exit.To <= 0 || exit.To == 65535 {
		exit.To = None
	}
	door.Key = keyNumber(door.Key)
	if lock > 0 {
		exit.Door = &door
	}
	if earlier := room.exit(exit.Direction); earlier != nil {
		room.note(DeadEnds, earlier.At, "an exit %s that a later one replaces", exit.Direction)
		*earlier = *exit
		return
	}
	room.Exits = append(room.Exits, exit)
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

func (d *dialect) describeMob(mob *Mob, flags, affects bits, standing bool) {
	mob.Flees = flags.has(mobWimpy)
	mob.Wanders = standing && !flags.has(mobSentinel)
	mob.LeavesZone = !flags.has(mobStaysInZone)
	mob.Flags = append(d.mobFlags.lost("mob flag", flags), d.affects.lost("affect", affects)...)
	if mob.Aggressive = flags.has(mobAggressive); mob.Aggressive && mob.Flees {
		mob.Aggressive, mob.Flags = false, append(mob.Flags, "attacks sleepers")
	}
	mob.stat("position", !standing)
}

// armorFor converts an armour class, which runs from 10 (naked) downwards.
func armorFor(class int) int { return min(max((10-class)/2, 0), 20) }

// values are the numbers whose meaning depends on an object's category.
type values struct {
	n              [5]int
	attack, liquid string
	spells         []string
}

// name gives names to the values of a format that has only numbers.
func (d *dialect) name(category string, n [5]int) values {
	v := values{n: n, attack: d.attacks.name(n[3], ""), liquid: d.liquids.name(n[2], "water")}
	spells := n[1:4]
	if category == "wand" || category == "staff" {
		spells = n[3:4]
	}
	for _, spell := range spells {
		if spell > 0 {
			v.spells = append(v.spells, d.spells.numbered("spell", spell))
		}
	}
	return v
}

func (d *dialect) describeObject(o *Object, flags, wear bits, v values) {
	o.Fixed, o.Value = !wear.has(wearTake), max(o.Value, 0)
	o.Flags = d.objectFlags.lost("object flag", flags)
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
	case "container":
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
	case "scroll", "potion", "pill", "wand", "staff":
		if len(v.spells) > 0 {
			o.note(Spells, o.At, "casts %s at level %d", strings.Join(v.spells, ", "), n[0])
		}
	case "portal":
		o.note(Hazards, o.At, "a portal to room %d", n[3])
	case "boat", "furniture", "jukebox", "pen":
		o.stat("use as a boat, seat, pen or jukebox", true)
	}
}

func lid(flags bits, key int) *Door {
	door := &Door{Key: keyNumber(key)}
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

// apply notes a change that an object makes to its wearer.
func (d *dialect) apply(o *Object, location, amount int) {
	if location != 0 && amount != 0 {
		o.Flags = append(o.Flags, fmt.Sprintf("%s: %+d", d.bonuses.numbered("attribute", location), amount))
	}
}
