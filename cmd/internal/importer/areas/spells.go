package areas

// The names of spells. Each family numbers them its own way past the first few.

import (
	"slices"
	"strings"
)

var firstSpells = names(",armor,teleport,bless,blindness,burning hands,call lightning,charm person,chill touch,clone," +
	"color spray,control weather,create food,create water,cure blindness,cure critical,cure light,curse," +
	"detect alignment,detect invisibility,detect magic,detect poison,dispel evil,earthquake,enchant weapon," +
	"energy drain,fireball,harm,heal,invisibility,lightning bolt,locate object,magic missile,poison," +
	"protection from evil,remove curse,sanctuary,shocking grasp,sleep,strength,summon,ventriloquate,word of recall,remove poison")

// from returns t with a run of names that starts at n.
func (t table) from(n int, list string) table {
	more := map[int]string{}
	for i, name := range names(list) {
		more[n+i] = name
	}
	return t.and(more)
}

const (
	breaths  = "acid breath,fire breath,frost breath,gas breath,lightning breath"
	ordnance = "general purpose,high explosive"
)

var (
	dikuSpells = firstSpells.from(44, "sense life").
			from(53, "identify,animate dead,fear,fire breath,gas breath,frost breath,acid breath,lightning breath")
	circleSpells = firstSpells.from(44, "sense life,animate dead,dispel good,group armor,group heal,group recall,infravision,"+
		"waterwalk,identify,fly,darkness")

	// Those that all of Merc's descendants keep.
	commonSpells = firstSpells.from(44, "detect hidden").from(53, "identify,,,fly,continual light,know alignment,dispel magic,,"+
		"cure serious,cause light,cause critical,cause serious,flamestrike,stone skin,shield,weaken,mass invis,acid blast,,"+
		"faerie fire,faerie fog,pass door,,,infravision,,,create spring,refresh,change sex,gate").from(200, breaths)
	mercSpells = commonSpells.from(401, ordnance).from(501, ordnance) // ROM moved them
	romSpells  = commonSpells.from(401, ordnance).from(500, "chain lightning,cure disease,haste,plague,"+
		"frenzy,demonfire,holy word,cancellation,mass healing,calm,enchant armor")
)

// Other names for the spells above.
var spellNames = map[string]string{
	"colour spray": "color spray", "detect evil": "detect alignment", "detect invis": "detect invisibility",
	"invis": "invisibility", "protection": "protection from evil", "protection evil": "protection from evil",
	"protection good": "protection from good", "giant strength": "strength", "kindred strength": "strength",
	"cure poison": "remove poison",
}

// isSpell reports whether a word stands for a spell, rather than for none.
func isSpell(word string) bool {
	return word != "" && !isNumber(word) && !strings.EqualFold(word, "reserved") && !strings.EqualFold(word, "none")
}

// spellName returns the model's name for a spell. The servers accept the start of one.
func spellName(written string) string {
	written = strings.ToLower(oneLine(written))
	if name, known := spellNames[written]; known {
		return name
	}
	if i := slices.IndexFunc(romSpells, func(name string) bool { return strings.HasPrefix(name, written) }); i >= 0 && !slices.Contains(romSpells, written) {
		return romSpells[i]
	}
	return written
}

func magicOf(category string, v values) *Magic {
	m := &Magic{Level: v.n[0]}
	for _, spell := range v.spells {
		m.Spells = append(m.Spells, spellName(spell))
	}
	if category == "wand" || category == "staff" || category == "salve" {
		m.MaxCharges, m.Charges = v.n[1], v.n[2]
	}
	return m
}
