package emit

// The model notes all that the plain library has no place for. What the rules carry over
// is struck off here, so that comments and the report tell only of what is left.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mudd/mudd/cmd/internal/importer/areas"
)

var carriedStats = split(`shelter from weather, position, alignment, sex, least level, affects on the wearer, weapon class and powers`)

// What is left of the statistics that come over in part.
var partStats = map[string]string{
	"race, size, resistances and fighting style":                 "size, and what its race implies",
	"a shop's hours, messages and choice of customers and goods": "a shop's messages, second opening hours, and choice of customers and goods",
}

func without[T any](all []T, gone func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), gone)
}

func inAny(trait string, others []string, tables ...map[string]string) bool {
	return slices.Contains(others, trait) || slices.ContainsFunc(tables, func(t map[string]string) bool { return t[trait] != "" })
}

// strike takes from a record the flags and notes that have come over.
func strike(rec *areas.Record, flag func(string) bool, note func(areas.Note) bool) {
	rec.Flags = without(rec.Flags, flag)
	rec.Notes = without(rec.Notes, note)
	rec.Stats = without(rec.Stats, func(stat string) bool {
		return slices.Contains(carriedStats, stat) || strings.HasPrefix(stat, "need of a boat") || strings.HasPrefix(stat, "use as a boat")
	})
}

func (g *game) account() {
	served := map[string]bool{} // by the start of a note on a procedure that is assigned in C
	for _, z := range g.Zones {
		for _, room := range z.Rooms {
			served[fmt.Sprint("room ", room.Number)] = g.accountForRoom(room)
		}
		for _, mob := range z.Mobs {
			served[fmt.Sprint("mob ", mob.Number)] = g.accountForMob(mob)
		}
		for _, o := range z.Objects {
			served[fmt.Sprint("object ", o.Number)] = g.accountForObject(o)
		}
	}
	g.Notes = without(g.Notes, func(note areas.Note) bool {
		owner, _, _ := strings.Cut(note.Text, ":")
		return note.Topic == areas.Specials && served[owner]
	})
}

// Each of these reports whether the record's procedure has come over.

func (g *game) accountForRoom(room *areas.Room) bool {
	served := room.Special == "dump" || g.petsOf(room) != nil
	strike(&room.Record,
		func(flag string) bool { return inAny(flag, otherRoomTraits, roomSwitches) },
		func(note areas.Note) bool {
			return note.Topic == areas.Specials && served || note.Text == "a death trap"
		})
	return served
}

func (g *game) accountForMob(mob *areas.Mob) bool {
	served := inAny(mob.Special, nil, specials, servants) || isGuildmaster(mob) || g.post(mob) != nil
	// Ways of fighting and resistances are among the traits alone.
	for _, trait := range mob.Traits {
		noted := trait == "grants skills" || trait == "changes money"
		if !noted && !slices.Contains(mob.Flags, trait) {
			mob.Flags = append(mob.Flags, trait)
		}
	}
	for i, stat := range mob.Stats {
		mob.Stats[i] = cmp.Or(partStats[stat], stat)
	}
	strike(&mob.Record, func(flag string) bool {
		kind, _ := resistance(flag)
		return kind != "" || inAny(flag, otherMobTraits, stays, hates, helps, mobSwitches, immunities, effects, passiveSkills, tactics)
	}, func(note areas.Note) bool {
		service := slices.Contains(split("trains abilities, teaches skills, sells healing, keeps a bank"), note.Text)
		return note.Topic == areas.Specials && (service || served && strings.Contains(note.Text, "procedure"))
	})
	return served
}

func (g *game) accountForObject(o *areas.Object) bool {
	served := o.Special == "bank" || isBoard(o)
	_, lost := spellsOf(o)
	strike(&o.Record, func(flag string) bool {
		kind, _, _ := strings.Cut(flag, ":")
		_, bonus := bonuses[kind]
		return bonus || inAny(flag, otherObjectTraits, objectSwitches, shuns, powers) || barredClasses[flag] != "" && len(allowedClasses(o)) > 0
	}, func(note areas.Note) bool {
		return note.Topic == areas.Spells || note.Topic == areas.Specials && served || note.Topic == areas.Hazards && g.leadsSomewhere(o)
	})
	if lost != nil {
		o.Notes = append(o.Notes, areas.Note{Topic: areas.Spells, At: o.At, Text: "casts " + strings.Join(lost, ", ")})
	}
	for _, trait := range o.Grants {
		if flag := "gives its wearer " + trait; effects[trait] == "" && !slices.Contains(o.Flags, flag) {
			o.Flags = append(o.Flags, flag)
		}
	}
	return served
}

// lessened counts the objects that have lost a flag, a bonus, a spell or a procedure.
func lessened(w *areas.World) (count int) {
	for _, o := range w.Objects {
		noted := slices.ContainsFunc(o.Notes, func(note areas.Note) bool {
			return note.Topic == areas.Spells || note.Topic == areas.Specials || note.Topic == areas.Hazards
		})
		if noted || len(o.Flags) > 0 {
			count++
		}
	}
	return count
}
