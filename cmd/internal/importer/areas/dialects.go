package areas

// What each family's numbers mean. These names are the model's Traits, Bonuses, terrains
// and categories, so a flag that means the same has the same name in all.

import "strings"

// A dialect is the meaning that one family gives to numbers.
type dialect struct {
	directions, terrains, categories, attacks, liquids, spells, bonuses table
	roomFlags, mobFlags, affects, objectFlags, wearPlaces               table
	offences, harms                                                     table
	exitsHaveFlags                                                      bool // rather than a kind of door
	portalValue                                                         int  // which is the destination
	hour                                                                int  // in seconds
}

var dialects = map[Format]*dialect{
	Diku: dikuDialect, Circle: circleDialect, TBA: circleDialect,
	Merc: mercDialect, ROM: mercDialect, ROM23: rom23Dialect, ROT: rotDialect,
	Envy: envyDialect, ACK: ackDialect, SMAUG: smaugDialect, FUSS: smaugDialect,
}

// changed returns a descendant of d.
func (d *dialect) changed(change func(*dialect)) *dialect {
	descendant := *d
	change(&descendant)
	return &descendant
}

// SMAUG has exits that are taken by a keyword.
const somewhere = "somewhere"

var opposites = map[string]string{
	"north": "south", "south": "north", "east": "west", "west": "east", "up": "down", "down": "up",
	"northwest": "southeast", "southeast": "northwest", "northeast": "southwest", "southwest": "northeast",
}

// What all have from Diku.
const (
	dikuDirections = "north,east,south,west,up,down,"
	dikuTerrains   = "inside,city,field,forest,hills,mountain,water,deep water,"
	dikuAbilities  = ",strength,dexterity,intelligence,wisdom,constitution,"
	dikuBonuses    = ",mana,hit points,movement,gold,experience,armour class,hit roll,damage roll," +
		"saving throw,saving throw,saving throw,saving throw,saving throw"
	dikuWear    = ",finger,neck,body,head,legs,feet,hands,arms,shield,shoulders,waist,wrist,,held"
	dikuLiquids = "water,beer,wine,ale,dark ale,whisky,lemonade,firebreather,local specialty,slime mold juice," +
		"milk,tea,coffee,blood,salt water,"
)

var circleDialect = &dialect{
	directions: names(dikuDirections + "northwest,northeast,southeast,southwest"),
	terrains:   names(dikuTerrains + "air,underwater"),
	categories: names(",light,scroll,wand,staff,weapon,furniture,,treasure,armor,potion,clothing,other,trash,," +
		"container,note,drink,key,food,money,pen,boat,fountain"),
	attacks: names("hit,sting,whip,slash,bite,bludgeon,crush,pound,claw,maul,thrash,pierce,blast,punch,stab,impale"),
	liquids: names(dikuLiquids + "clear water"),
	spells:  circleSpells,
	roomFlags: names("-dark,-death trap,-no mobs,-indoors,-peaceful,soundproof,no tracking,no magic,tunnel,private," +
		"gods only,house,-,house entrance,-,-,world map"),
	mobFlags: names("-special,-sentinel,scavenger,-,aware,-aggressive,-stays in zone,-wimpy,attacks the evil,attacks the good," +
		"-attacks the neutral,remembers foes,helper,no charm,no summon,no sleep,no bash,no blind,-peaceful,-"),
	affects: names("blind,invisible,detects alignment,detects invisible,detects magic,senses life,walks on water," +
		"sanctuary,-,cursed,infravision,poisoned,protected from evil,protected from good,asleep,no tracking,flies,breathes water,sneaks,hides,,charmed"),
	objectFlags: names("glows,hums,no rent,no donate,never invisible,invisible,magic,no drop,blessed,not for the good," +
		"not for the evil,not for the neutral,not for mages,not for clerics,not for thieves,not for warriors,no sell,quest item"),
	wearPlaces: names(dikuWear),
	bonuses:    names(dikuAbilities + "charisma,class,level,age,weight,height" + dikuBonuses),
	hour:       75,
}

var dikuDialect = circleDialect.changed(func(d *dialect) {
	d.categories = d.categories.and(map[int]string{6: "", 23: ""})
	d.attacks = names("whip,whip,whip,slash,crush,crush,crush,bludgeon,pierce,pierce,pierce,pierce")
	d.liquids = names(dikuLiquids + "cola")
	d.spells = dikuSpells
	d.roomFlags = d.roomFlags.with(10, "").and(map[int]string{4: "lawful", 5: "neutral", 6: "chaotic"})
	d.mobFlags = d.mobFlags.with(8, "").and(map[int]string{4: "forgives thieves"})
	d.affects = d.affects.with(6, "held,sanctuary,-,,cursed,,poisoned,protected from evil,,,,asleep,,sneaks,hides,,charmed")
	d.objectFlags = mercDialect.objectFlags[:12]
	d.bonuses = d.bonuses.and(map[int]string{6: "sex"})
})

// mercDialect is also that of ROM 2.4, which only added to it.
var mercDialect = &dialect{
	directions: names(dikuDirections + "northeast,northwest,southeast,southwest"),
	terrains:   names(dikuTerrains + "underwater,air,desert"),
	categories: names(",light,scroll,wand,staff,weapon,,,treasure,armor,potion,clothing,furniture,trash,,container,note," +
		"drink,key,food,money,pen,boat,npc_corpse,pc_corpse,fountain,pill,protect,map,portal,warp_stone,room_key,gem,jewelry,jukebox"),
	attacks: names("hit,slice,stab,slash,whip,claw,blast,pound,crush,grep,bite,pierce,suck"),
	liquids: names(dikuLiquids + "cola"),
	spells:  mercSpells,
	roomFlags: names("-dark,,-no mobs,-indoors,,,,,,private,-peaceful,solitary,-pet shop,no recall,owners only,gods only," +
		"heroes only,newcomers only,lawful,nowhere"),
	mobFlags: names("-,-sentinel,scavenger,,,-aggressive,-stays in zone,-wimpy,pet,-trainer,-teacher,,,,undead,,cleric,mage," +
		"thief,warrior,no alignment,no purge,stays outdoors,,stays indoors,,-healer,-grants skills,-,-changes money"),
	affects: names("blind,invisible,detects evil,detects invisible,detects magic,detects hidden,detects good,sanctuary," +
		"faerie fire,infravision,cursed,,poisoned,protected from evil,protected from good,sneaks,hides,asleep,charmed," +
		"flies,passes doors,hasted,calm,plague,weakened,sees in the dark,berserk,swims,regenerates,slowed"),
	objectFlags: names("glows,hums,dark,lock,evil,invisible,magic,no drop,blessed,not for the good,not for the evil," +
		"not for the neutral,no remove,-,no purge,rots on death,seen on death,,not metal,no locate,melts when dropped,," +
		"sold at cost,,fireproof,no uncurse"),
	wearPlaces: names(dikuWear + ",,floating"),
	bonuses:    names(dikuAbilities + "sex,class,level,age,height,weight" + dikuBonuses),
	offences: names("attacks all,backstab,bash,goes berserk,disarm,dodge,fade,fast,kick,kick dirt,parry,rescue,tail,trip,crush," +
		"helper,helps its alignment,helps its race,helps players,helps as a guard,helps its kind"),
	harms: names("summon,charm,magic,weapons,blunt,pierce,slash,fire,cold,lightning,acid,poison,negative,holy,energy,mental," +
		"disease,drowning,light,sound,,,,wood,silver,iron"),
	portalValue: 3,
	hour:        60,
}

var romWeaponPowers = names("flaming,freezing,vampiric,sharp,vorpal,two-handed,shocking,venomous")

var rom23Dialect = mercDialect.changed(func(d *dialect) {
	d.attacks = d.attacks.with(13, "beat,digest,charge,slap,punch,smite,blast,smite,cleave,scratch,peck,peck,chop,sting,smash,"+
		"bite,bite,bite,bite,chomp")
	d.spells = romSpells
})

var rotDialect = mercDialect.changed(func(d *dialect) {
	d.spells = romSpells
	d.mobFlags = d.mobFlags.and(map[int]string{4: "ranger", 11: "druid", 15: "vampire", 25: "priest", 29: "-banker", 30: "gives quests"})
	d.wearPlaces = d.wearPlaces.and(map[int]string{17: "face"})
})

// ROT keeps some affects apart.
var rotShields = names(",invisible,ice shield,fire shield,shock shield,,,sanctuary,,,,,,protected from evil,protected from good")

var envyDialect = mercDialect.changed(func(d *dialect) {
	d.roomFlags = d.roomFlags.with(14, "soundproof").and(map[int]string{4: "underground"})
	d.mobFlags = d.mobFlags.with(11, "gambles")
	d.affects = d.affects.with(21, "walks on water,,mute,breathes water,,,fire shield").and(map[int]string{6: "held", 14: ""})
	d.objectFlags = d.objectFlags.with(14, "venomous,harms vampires,holy")
	d.wearPlaces = names(dikuWear)
})

var ackDialect = mercDialect.changed(func(d *dialect) {
	d.terrains = d.terrains.and(map[int]string{8: "inside"})
	d.categories = d.categories.with(27, "board").and(map[int]string{7: "portal", 11: "", 16: "", 21: ""})
	d.spells = commonSpells
	d.roomFlags = d.roomFlags.with(14, "no teleport").and(map[int]string{1: "heals", 4: "no magic", 5: "hot", 6: "cold", 7: "arena", 8: "soundproof"})
	d.mobFlags = d.mobFlags.with(11, "for hire,-healer,,undead,-banker,,hunts,,carries mail").and(map[int]string{3: "remembers foes", 4: "never flees"})
	d.affects = d.affects.with(21, "").and(map[int]string{6: "", 11: "fire shield", 14: ""})
	d.objectFlags = d.objectFlags.with(14, "no rent")
	d.wearPlaces = names(dikuWear + ",face,ears,held")
	d.exitsHaveFlags, d.portalValue = true, 0
})

var ackGrants = names(",infravision,invisible,detects invisible,sanctuary,sneaks,hides,protected from evil,,detects magic," +
	"detects hidden,detects evil,passes doors,,flies")

var smaugDialect = mercDialect.changed(func(d *dialect) {
	d.directions = d.directions.with(10, somewhere)
	d.terrains = d.terrains.with(11, ",ocean floor,underground,lava,swamp")
	d.categories = d.categories.with(27, "blood,bloodstain,scraps,pipe,herbcon,herb,incense,fire,book,switch,lever,pullchain,"+
		"button,dial,rune,runepouch,match,trap,map,portal,paper,tinder,lockpick").and(map[int]string{58: "quiver", 59: "shovel", 60: "salve"})
	d.spells = commonSpells
	d.roomFlags = d.roomFlags.with(14, "donation,no drop all,soundproof,,no drop,storeroom,no summon,no astral,teleport,,no floor,,arena").
		and(map[int]string{1: "-death trap", 7: "no magic", 8: "tunnel", 30: "-"})
	d.mobFlags = d.mobFlags.with(11, "immortal,deadly,,attacks all,guardian,running,-sentinel,mountable,,scholar,secretive,,,"+
		"no assist,,-peaceful,no attack,,,-")
	d.affects = d.affects.with(21, "floating,true sight,detects traps,,fire shield,shock shield,,ice shield,,berserk,breathes water").
		and(map[int]string{6: "held", 14: ""})
	d.objectFlags = d.objectFlags.with(14, "not for mages,not for thieves,not for warriors,not for clerics,organic,metal,donation,,,"+
		"not for vampires,not for druids,hidden,venomous,covering,rots on death,buried,-,no locate").and(map[int]string{3: "loyal"})
	d.wearPlaces = names(dikuWear + ",,ears,eyes,,back,face,ankle")
	d.bonuses = d.bonuses.with(25, "charisma,affects,resists ,immune to ,vulnerable to ,,luck")
	d.offences = names("bite,claws,tail,sting,punch,kick,trip,bash,stun,gouge,backstab,feed,drain,fire breath,frost breath," +
		"acid breath,lightning breath,gas breath,poison")
	d.harms = names("fire,cold,lightning,energy,blunt,pierce,slash,acid,poison,negative,sleep,charm,hold,non-magic,,,,,,,magic,paralysis")
	d.exitsHaveFlags, d.hour = true, 70
})

var (
	smaugDefences = names("parry,dodge").and(map[int]string{19: "disarm"})
	smaugRaces    = names("human,elf,dwarf,halfling,pixie,vampire,half-ogre,half-orc,half-troll,half-elf,gith")
	smaugClasses  = names("mage,cleric,thief,warrior,vampire,druid,ranger,augurer,paladin")

	fussExitFlags = names("isdoor,closed,locked,secret,,pickproof").and(map[int]string{exitWindow: "window"})
	fussWearFlags = smaugDialect.wearPlaces.and(map[int]string{wearTake: "take"})
)

// The words of SmaugFUSS that differ from the names above by more than spaces.
var fussWords = map[string]string{
	"waterswim": "water", "waternoswim": "deep water", "drinkcon": "drink", "corpse": "npc_corpse", "worn": "clothing",
	"death": "death trap", "nomob": "no mobs", "safe": "peaceful", "silence": "soundproof", "clanstoreroom": "storeroom",
	"stayarea": "stays in zone", "train": "trainer", "practice": "teacher", "pacifist": "peaceful", "nowander": "sentinel", "metaaggr": "attacks all",
	"detectevil": "detects evil", "detectinvis": "detects invisible", "detectmagic": "detects magic", "detecthidden": "detects hidden",
	"detecttraps": "detects traps", "infrared": "infravision", "curse": "cursed", "poison": "poisoned", "protect": "protected from evil",
	"sneak": "sneaks", "hide": "hides", "sleep": "asleep", "charm": "charmed", "flying": "flies", "passdoor": "passes doors",
	"aquabreath": "breathes water", "hold": "held", "about": "shoulders",
	"glow": "glows", "hum": "hums", "invis": "invisible", "bless": "blessed", "poisoned": "venomous", "deathrot": "rots on death",
	"antigood": "not for the good", "antievil": "not for the evil", "antineutral": "not for the neutral", "antimage": "not for mages",
	"antithief": "not for thieves", "antiwarrior": "not for warriors", "anticleric": "not for clerics",
	"antivampire": "not for vampires", "antidruid": "not for druids",
	"electricity": "lightning", "drain": "negative", "lightnbreath": "lightning breath",
}

// romAttacks turns those of ROM's attacks that are not verbs into ones.
var romAttacks = map[string]string{
	"none": "", "beating": "beat", "digestion": "digest", "suction": "suck", "wrath": "smite", "divine": "smite",
	"magic": "blast", "peckb": "peck", "shbite": "bite", "flbite": "bite", "frbite": "bite", "acbite": "bite", "flame": "burn",
}

// romAttack returns the verb for an attack's name or number.
func romAttack(word string) string {
	if isNumber(word) {
		return strings.TrimPrefix(rom23Dialect.attacks.name(numberIn(word), ""), "hit")
	}
	word = strings.ToLower(word)
	if verb, known := romAttacks[word]; known {
		return verb
	}
	return word
}
