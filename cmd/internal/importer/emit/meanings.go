package emit

// What the model's traits, bonuses, spells and procedures are called in lib/diku/rules.

import (
	"strings"

	"github.com/mudd/mudd/cmd/internal/importer/areas"
)

func split(names string) (list []string) {
	for name := range strings.SplitSeq(names, ",") {
		list = append(list, strings.TrimSpace(name))
	}
	return list
}

// pairs reads "trait: meaning, ...". A trait alone means its own name.
func pairs(names string) map[string]string {
	meanings := map[string]string{}
	for _, pair := range split(names) {
		trait, meaning, differs := strings.Cut(pair, ": ")
		if !differs {
			meaning = trait
		}
		meanings[trait] = meaning
	}
	return meanings
}

// Of rooms.
var (
	sheltered    = split("inside, underground, underwater, ocean floor")
	drowning     = []areas.Format{areas.TBA, areas.SMAUG, areas.FUSS, areas.Envy}
	needs        = pairs("deep water: boat, air: flight")
	roomSwitches = pairs(`death trap: death_trap, no recall: no_recall, no magic: no_magic, no tracking: no_track,
		private: no_teleport, solitary: no_teleport, no summon: no_teleport, no astral: no_teleport, no teleport: no_teleport,
		house: no_teleport, gods only: staff_only, owners only: staff_only, soundproof`)
	otherRoomTraits = split("tunnel, newcomers only, underground")
)

// Of mobs.
var (
	pronouns    = pairs("male: he, female: she")
	positions   = pairs("sitting, resting, sleeping, stunned: sleeping")
	stays       = pairs("stays indoors: indoors, stays outdoors: outdoors")
	hates       = pairs("attacks the good: good, attacks the neutral: neutral, attacks the evil: evil, attacks sleepers: sleepers")
	helps       = pairs("helper: all, helps its kind: kind, helps its race: race, helps its alignment: alignment, helps players: players, helps as a guard: kind")
	mobSwitches = pairs("scavenger: scavenges, remembers foes: remembers, aware, no charm: no_charm, immune to charm: no_charm, healer, banker: bank")
	immunities  = pairs(`no sleep: sleep, immune to sleep: sleep, no blind: blindness, no bash: bash,
		immune to poison: poison, immune to disease: plague`)
	effects = pairs(`blind: blindness, invisible: invisibility, detects alignment: detect alignment, detects evil: detect alignment,
		detects good: detect alignment, detects invisible: detect invisibility, detects magic: detect magic, detects hidden: detect hidden,
		senses life: sense life, true sight, infravision, sees in the dark: infravision, walks on water: waterwalk, swims: waterwalk,
		floating: waterwalk, flies: fly, breathes water: water breathing, passes doors: pass door, sanctuary, cursed: curse, faerie fire,
		protected from evil: protection from evil, protected from good: protection from good, sneaks: sneak, hides: hide, hasted: haste,
		fast: haste, slowed: slow, weakened: weaken, berserk, regenerates: regeneration, mute: silence, fire shield, ice shield, shock shield`)
	harms         = split("magic, weapons, blunt, pierce, slash, fire, cold, lightning, acid, poison, negative, holy, energy, disease, light")
	passiveSkills = pairs("dodge, parry")
	tactics       = pairs(`bash, stun: bash, trip, tail: trip, kick, kick dirt: dirt kicking, gouge: dirt kicking, disarm, goes berserk: berserk,
		drain: energy drain, poison, fire breath, frost breath, acid breath, lightning breath, gas breath`)
	specials = pairs(`cast_mage: mage, cast_cleric: cleric, cast_undead: undead, cast_ghost: undead, cast_judge: judge, cast_adept: adept,
		breath_any: dragon, breath_acid: acid breath, breath_fire: fire breath, breath_frost: frost breath, breath_gas: gas breath,
		breath_lightning: lightning breath, poison, thief, nasty: thief, guard, patrolman: guard, executioner, fido, janitor, mayor`)
	servants = pairs("receptionist: innkeeper, cryogenicist: innkeeper, postmaster")
	// These are other fields, or guard against what the rules never do.
	otherMobTraits = split(`sentinel, stays in zone, aggressive, wimpy, special, peaceful, teacher, trainer, pet,
		no summon, immune to summon, no purge, no assist`)
)

// Of objects.
var (
	objectSwitches = pairs(`glows, hums, magic: magical, no drop: no_drop, no remove: no_remove, no sell: no_sell,
		melts when dropped: melts, two-handed: two_handed`)
	shuns         = pairs("not for the good: good, not for the neutral: neutral, not for the evil: evil")
	barredClasses = pairs("not for mages: magic user, not for clerics: cleric, not for thieves: thief, not for warriors: warrior")
	powers        = pairs("flaming, freezing, shocking, sharp, vorpal, vampiric, venomous")
	// But for the first, these guard against what the rules never do.
	otherObjectTraits = split("invisible, no rent, no donate, never invisible, no purge, fireproof, not metal, not for vampires, not for druids")

	bonuses = map[string]struct {
		name string
		each int
	}{
		"strength": {"strength", 1}, "intelligence": {"intelligence", 1}, "wisdom": {"wisdom", 1},
		"dexterity": {"dexterity", 1}, "constitution": {"constitution", 1}, "charisma": {"charisma", 1},
		"hit points": {"max_hp", 1}, "mana": {"max_mana", 1}, "movement": {"max_moves", 1},
		"hit roll": {"hit_chance", 2}, "damage roll": {"damage", 1}, "armour class": {"armor", -1}, "saving throw": {"saving", -2},
	}
)

// The spells that the rules have. A test holds this list to them.
var (
	spells = split(`acid blast, acid breath, animate dead, armor, blazebane, bless, blindness, burning hands, call lightning, calm,
		cancellation, cause critical, cause light, cause serious, chain lightning, change sex, charm person, chill touch, color spray,
		continual light, control weather, create food, create spring, create water, cure blindness, cure critical, cure disease,
		cure light, cure serious, curse, demonfire, detect alignment, detect hidden, detect invisibility, detect magic, detect poison,
		dispel evil, dispel good, dispel magic, dragon wit, dragonskin, earthquake, elven beauty, enchant armor, enchant weapon,
		energy drain, faerie fire, faerie fog, fire breath, fire shield, fireball, flamestrike, fly, frenzy, frost breath, gas breath,
		gate, general purpose, group armor, group heal, group recall, harm, haste, heal, heat metal, high explosive, holy word,
		ice shield, identify, infravision, inner warmth, invisibility, know alignment, lightning bolt, lightning breath, locate object,
		magic missile, mass healing, mass invis, pass door, plague, poison, protection from evil, protection from good, ray of truth,
		refresh, regeneration, remove curse, remove poison, restore mana, sagacity, sanctuary, sense life, shield, shock shield,
		shocking grasp, silence, sleep, slink, slow, stone skin, strength, summon, teleport, trollish vigor, true sight, valiance,
		water breathing, waterwalk, weaken, word of recall`)
	otherSpellNames = pairs(`fireshield: fire shield, iceshield: ice shield, shockshield: shock shield, breathe water: water breathing,
		aqua breath: water breathing, levitation: fly, float: waterwalk, mute: silence, enhanced strength: strength, portal: gate, nexus: gate`)
)
