// Package areas reads the world files of DikuMUD and its descendants into one model,
// whose terms are those of the standard library.
//
// Read finds the files (find.go, store.go) and parses them (circle*.go, merc*.go,
// fuss.go), passing over what a server has added for itself (tolerance.go). Some data
// lies outside the world's folder (beside.go). Read then resolves the numbers that
// records name each other by (link.go, doors.go), and turns reset commands into a
// tree of what belongs where (resets.go). Whatever has no place in the model is
// noted on the record that it came from.
//
// The model has names where the files have numbers, and the same name in every
// format. They are all in dialects.go and spells.go.
package areas

import (
	"fmt"
	"slices"
)

// A Format is a family of world files, by its usual name.
type Format string

// The formats that Read detects.
const (
	Diku   Format = "DikuMUD"
	Circle Format = "CircleMUD"
	TBA    Format = "tbaMUD"
	Merc   Format = "Merc"
	Envy   Format = "Envy"
	ACK    Format = "ACK!MUD"
	ROM23  Format = "ROM 2.3"
	ROM    Format = "ROM"
	ROT    Format = "ROT"
	SMAUG  Format = "SMAUG"
	FUSS   Format = "SmaugFUSS"
)

// None stands where a record names no room, key or the like.
const None = -1

// A World is everything that was read. Every number in it names a record that exists.
type World struct {
	Zones    []*Zone
	Rooms    map[int]*Room
	Mobs     map[int]*Mob
	Objects  map[int]*Object
	Triggers map[int]*Trigger
	Helps    []Help
	Socials  []Social

	Start        *Room // nil if there are no rooms
	Reachable    int   // rooms that exits lead to from Start, doors aside
	Teleportable int   // the same, from there or from where any script or portal leads

	Passages  []Passage
	Notes     []Note  // about whole files
	Malformed []Note  // records that were left out
	Foreign   int     // how many of those are whole files, in a format that is not read
	Latin1    []Place // in each file that was taken for Latin-1, the first line to need it
	Found     Counts  // in the files, malformed or not
	Imported  Counts
}

// Counts are the sizes of a world.
type Counts struct {
	Zones, Rooms, Exits, Doors, Extras, Mobs, Objects, Shops, Resets, Triggers int
}

// A Place is a line of a source file. Line 0 means the whole file.
type Place struct {
	File string
	Line int
}

func (p Place) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}

// A Note tells of one thing that was left out or changed.
type Note struct {
	Topic Topic
	At    Place
	Text  string
}

// A Record is what zones, rooms, mobs and objects have in common.
type Record struct {
	Number   int
	At       Place
	Name     string
	Traits   Traits
	Special  string // its procedure in the original server, such as "cast_mage", "guild" or "board"
	Triggers []int
	Programs []*Trigger // written inside the record; ProgramsOf gives all
	Notes    []Note
	Flags    []string // that the library has no counterpart for
	Stats    []string // likewise, but too common to point out one by one

	Variables map[string]string // that resets give to its triggers

	calls []call
}

// Traits are all of a record's flags, whether or not another field tells of them: a
// room's "no recall", a mob's "sentinel" or "sanctuary", an object's "no drop".
type Traits []string

// Has reports whether a trait is among t.
func (t Traits) Has(trait string) bool { return slices.Contains(t, trait) }

func (r *Record) note(topic Topic, at Place, format string, args ...any) {
	r.Notes = append(r.Notes, Note{topic, at, fmt.Sprintf(format, args...)})
}

func (r *Record) stat(name string, present bool) {
	if present {
		r.Stats = append(r.Stats, name)
	}
}

// A Zone is a Circle zone or a Merc area. Only a Circle zone has a Number.
type Zone struct {
	Record
	Format     Format
	Stem       string // its file's name, without the ending
	Builders   string
	Credits    string // the line that Builders and Levels were taken from, if any
	Levels     string // such as "5-20"
	ResetEvery int    // seconds, or 0 for never

	Rooms   []*Room
	Mobs    []*Mob
	Objects []*Object
	Loose   []*Trigger // attached to nothing
	Spawns  []*Spawn
	Doors   []DoorReset

	bottom, top int // of its numbers
	commands    []command
	shops       []*Shop
}

// A Room is a place. Like all text in the model, its own is as the file had it.
type Room struct {
	Record
	Desc, Terrain               string
	Dark, Peaceful, NoWanderers bool
	Exits                       []*Exit
	Extras                      []Extra

	lostExits int
}

// An Exit that leads to None is only something to look at.
type Exit struct {
	At              Place
	Direction, Desc string
	To              int
	Door            *Door

	number     int    // of its direction, in the files
	startsShut bool   // without a reset
	keywords   string // for a door that only a reset gives it
}

// A Door is one side of a door.
type Door struct {
	Keywords  string
	Key       int
	State     State
	Hidden    bool
	Pickproof bool
}

// A State is how a door or a lid stands.
type State int

// The states, numbered as the files number them.
const (
	Open State = iota
	Closed
	Locked
)

func (s State) String() string { return [...]string{"open", "closed", "locked"}[s] }

// An Extra is a description that keywords call up.
type Extra struct{ Keywords, Text string }

// Dice are Count dice of so many Sides, and a Bonus.
type Dice struct{ Count, Sides, Bonus int }

// Fixed returns the result of dice that have only one.
func (d Dice) Fixed() (n int, ok bool) {
	if d.Count <= 0 || d.Sides <= 0 {
		return d.Bonus, true
	}
	return d.Count + d.Bonus, d.Sides == 1
}

// A Mob is a kind of creature.
type Mob struct {
	Record
	Keywords, Long, Desc, Attack string
	Level, Armor, Gold           int
	Hits, Damage                 Dice
	Aggressive, Flees, Peaceful  bool
	Wanders, LeavesZone          bool
	Shop                         *Shop

	Sex         string // "male", "female", "neuter" or "either"
	Position    string // "standing", "sitting", "resting", "sleeping" or "stunned"
	Race, Class string // in lower case, if the format has them
	Alignment   int    // from -1000, evil, to 1000
	Experience  int    // for killing it, or 0 where the server works that out
	HitRoll     int    // added to its roll of 20 to hit
}

// An Object is a kind of item.
type Object struct {
	Record
	Keywords, Long, Text string
	Extras               []Extra
	Category, Wear       string
	Fixed                bool
	Value, Armor, Money  int
	Weapon               *Dice
	Attack               string
	Light                bool
	Fuel                 int // seconds, or 0 for ever
	Container            bool
	Lid                  *Door
	Food, Poisoned       bool
	Drink                string
	Sips, MaxSips        int // both 0 if it never runs dry

	Type        string  // as the file has it, whereas Category is the same in every format
	Values      [6]int  // likewise; one that is a word is 0
	Weight      float64 // pounds
	Level       int     // the least that may use it, or 0
	Timer       int     // hours of the game until it decays, or 0
	Bonuses     []Bonus
	Grants      Traits // that its wearer has, named as a mob's are
	Magic       *Magic
	Destination int // of a portal, or None

	byLevel bool // Merc works out missing values from the level of whoever has it
	priced  bool // but not its price
}

// A Bonus is a change that an object makes to its wearer. One to "armour class" is
// in tenths of a class, and less is better, as it is for "saving throw".
type Bonus struct {
	Kind   string
	Amount int
}

// Magic is what a potion, pill, scroll, salve, wand or staff casts.
type Magic struct {
	Spells              []string // one whose number has no known name is such as "spell 99"
	Level               int
	Charges, MaxCharges int // both 0 unless it is a wand, a staff or a salve
}

// A Shop is the trade of one mob.
type Shop struct {
	Sells         []int
	Buys          []string // categories
	Markup, Offer float64
	Hours         []Hours // none if it never closes
	Messages      ShopMessages

	at     Place
	keeper int
}

// Hours are a span of the game's day, with both ends in it.
type Hours struct{ From, To int }

// ShopMessages are what a keeper tells a customer, in the formats that have them. In
// each, %s is the customer and %d the price.
type ShopMessages struct {
	NotInStock, NotCarried, NotWanted, KeeperTooPoor, CustomerTooPoor, Sold, Bought string
}

// A Help is a help page.
type Help struct {
	At       Place
	Keywords []string // in lower case; one may have several words
	Level    int      // the least that may read it
	Text     string
}

// A Social is a gesture. Its messages have Diku's codes, such as $n for the actor and
// $N for the target, and any may be empty. Only tbaMUD has the last two kinds.
type Social struct {
	At                     Place
	Name                   string
	Alone, AtOther, AtSelf Messages
	NotFound               string
	AtPart, AtThing        Messages // $t is a part of the target's body, and $p the thing
}

// Messages tell of one act to each who sees it.
type Messages struct{ Actor, Target, Others string }

// A Trigger is a script in a language of its own: a DG trigger or a mob program.
type Trigger struct {
	Number           int
	At               Place
	Name, When, Text string

	// Only a DG trigger has these. Its Owner is "mob", "obj" or "room".
	Owner  string
	Events []string
	Amount int

	// Only a program of Merc, ROM or SMAUG has these. Its Event is such as "greet",
	// "all_greet", "rand" or "speech", and its Argument a chance, a number or words.
	Event string

	Argument string
}

// A Passage is text with no place in a game, such as a quest.
type Passage struct {
	Stem, Text string
}

// A Spawn says that a mob or an object belongs in a room, or in another Spawn.
type Spawn struct {
	Mob                bool
	Number, Room       int
	Count, Limit       int // a Limit of 0 is none
	Equipment, Carries []*Spawn

	depth int
}

// A DoorReset puts a door back in its State.
type DoorReset struct {
	Room      int
	Direction string
	State     State
}
