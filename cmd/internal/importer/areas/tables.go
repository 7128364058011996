package areas

import (
	"fmt"
	"strings"
)

// bits is a set of flags.
type bits int64

func (b bits) has(bit int) bool { return b>>bit&1 == 1 }

// A table gives names to the numbers from 0 up.
type table []string

func names(list string) table { return strings.Split(list, ",") }

// name returns the name of n, or else the fallback.
func (t table) name(n int, fallback string) string {
	if n >= 0 && n < len(t) && t[n] != "" {
		return t[n]
	}
	return fallback
}

// numbered returns the name of n, or else a noun and the number.
func (t table) numbered(noun string, n int) string { return t.name(n, fmt.Sprintf("%s %d", noun, n)) }

// lost returns the names of the flags in set that do not come over. In a table of
// flags, "-" marks one that does, or that means nothing in a file.
func (t table) lost(noun string, set bits) (lost []string) {
	for bit := range 63 {
		if set.has(bit) && t.name(bit, "") != "-" {
			lost = append(lost, t.numbered(noun, bit))
		}
	}
	return lost
}

// A dialect is the meaning that one family gives to numbers.
type dialect struct {
	terrains, categories, attacks, liquids, spells, bonuses table
	roomFlags, mobFlags, affects, objectFlags, wearPlaces   table
	peacefulBit                                             int // of a room
	hour                                                    int // in seconds
}

var (
	directions = names("north,east,south,west,up,down,northwest,northeast,southeast,southwest")
	opposites  = map[string]string{
		"north": "south", "south": "north", "east": "west", "west": "east", "up": "down", "down": "up",
		"northwest": "southeast", "southeast": "northwest", "northeast": "southwest", "southwest": "northeast",
	}
)

// What both families have from Diku.
const (
	dikuTerrains  = "inside,city,field,forest,hills,mountain,water,deep water,"
	dikuAbilities = ",strength,dexterity,intelligence,wisdom,constitution,"
	dikuBonuses   = ",class,level,age,weight,height,mana,hit points,movement,gold,experience,armour class,hit roll,damage roll," +
		"saving throw,saving throw,saving throw,saving throw,saving throw"
	dikuWear    = ",finger,neck,body,head,legs,feet,hands,arms,shield,shoulders,waist,wrist,,held"
	dikuLiquids = "water,beer,wine,ale,dark ale,whisky,lemonade,firebreather,local specialty,slime mold juice," +
		"milk,tea,coffee,blood,salt water,"
	dikuSpells = ",armor,teleport,bless,blindness,burning hands,call lightning,charm person,chill touch,clone," +
		"color spray,control weather,create food,create water,cure blindness,cure critical,cure light,curse," +
		"detect alignment,detect invisibility,detect magic,detect poison,dispel evil,earthquake,enchant weapon," +
		"energy drain,fireball,harm,heal,invisibility,lightning bolt,locate object,magic missile,poison," +
		"protection from evil,remove curse,sanctuary,shocking grasp,sleep,strength,summon,,word of recall,remove poison,"
)

var circleDialect = &dialect{
	terrains: names(dikuTerrains + "air,underwater"),
	categories: names(",light,scroll,wand,staff,weapon,furniture,,treasure,armor,potion,clothing,other,trash,," +
		"container,note,drink,key,food,money,pen,boat,fountain"),
	attacks: names("hit,sting,whip,slash,bite,bludgeon,crush,pound,claw,maul,thrash,pierce,blast,punch,stab,impale"),
	liquids: names(dikuLiquids + "clear water"),
	spells:  names(dikuSpells + "sense life,animate dead,dispel good,group armor,group heal,,infravision,waterwalk,identify,fly"),
	roomFlags: names("-,-,-,-,-,soundproof,no tracking,no magic,tunnel,private,gods only,house,-,house entrance,-,-," +
		"world map"),
	mobFlags: names("-,-,scavenger,-,aware,-,-,-,attacks the evil,attacks the good,-,remembers foes,helper,no charm," +
		"no summon,no sleep,no bash,no blind,-,-"),
	affects: names("blind,invisible,detects alignment,detects invisible,detects magic,senses life,walks on water," +
		"sanctuary,-,cursed,infravision,poisoned,protected from evil,protected from good,asleep,no tracking,flies,breathes water,sneaks,hides,,charmed"),
	objectFlags: names("glows,hums,no rent,no donate,never invisible,invisible,magic,no drop,blessed,not for the good," +
		"not for the evil,not for the neutral,not for mages,not for clerics,not for thieves,not for warriors,no sell,quest item"),
	wearPlaces:  names(dikuWear),
	bonuses:     names(dikuAbilities + "charisma" + dikuBonuses),
	peacefulBit: 4,
	hour:        75,
}

var mercDialect = &dialect{
	terrains: names(dikuTerrains + "underwater,air,desert"),
	categories: names(",light,scroll,wand,staff,weapon,,,treasure,armor,potion,clothing,furniture,trash,,container,note," +
		"drink,key,food,money,pen,boat,npc_corpse,pc_corpse,fountain,pill,protect,map,portal,warp_stone,room_key,gem,jewelry,jukebox"),
	attacks: names("hit,slice,stab,slash,whip,claw,blast,pound,crush,grep,bite,pierce,suck"),
	liquids: names(dikuLiquids + "cola"),
	spells:  names(dikuSpells + "detect hidden"),
	roomFlags: names("-,,-,-,,,,,,private,-,solitary,-,no recall,owners only,gods only,heroes only,newcomers only," +
		"lawful,nowhere"),
	mobFlags: names("-,-,scavenger,,,-,-,-,pet,-,-,,,,undead,,cleric,mage,thief,warrior,no alignment,no purge," +
		"stays outdoors,,stays indoors,,-,-,-,-"),
	affects: names("blind,invisible,detects evil,detects invisible,detects magic,detects hidden,detects good,sanctuary," +
		"faerie fire,infravision,cursed,,poisoned,protected from evil,protected from good,sneaks,hides,asleep,charmed," +
		"flies,passes doors,hasted,calm,plague,weakened,sees in the dark,berserk,swims,regenerates,slowed"),
	objectFlags: names("glows,hums,dark,lock,evil,invisible,magic,no drop,blessed,not for the good,not for the evil," +
		"not for the neutral,no remove,-,no purge,rots on death,seen on death,,not metal,no locate,melts when dropped,," +
		"sold at cost,,fireproof,no uncurse"),
	wearPlaces:  names(dikuWear + ",,floating"),
	bonuses:     names(dikuAbilities + "sex" + dikuBonuses),
	peacefulBit: 10,
	hour:        60,
}

// romAttacks turns those of ROM's attacks that are not verbs into ones.
var romAttacks = map[string]string{
	"none": "", "beating": "beat", "digestion": "digest", "suction": "suck", "wrath": "smite", "divine": "smite",
	"magic": "blast", "peckb": "peck", "shbite": "bite", "flbite": "bite", "frbite": "bite", "acbite": "bite", "flame": "burn",
}

func romAttack(word string) string {
	word = strings.ToLower(word)
	if verb, known := romAttacks[word]; known {
		return verb
	}
	return word
}
