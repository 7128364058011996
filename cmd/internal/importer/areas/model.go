// Package areas reads the world files of CircleMUD, tbaMUD, Merc and ROM into one
// model, whose terms are those of the standard library.
//
// Read finds the files (find.go) and parses them (circle*.go, merc*.go). It then
// resolves the numbers that records name each other by (link.go, doors.go), and
// turns reset commands into a tree of what belongs where (resets.go). Whatever
// has no place in the model is noted on the record that it came from.
package areas

import "fmt"

// A Format is a family of world files, by its usual name.
type Format string

// The formats that Read detects.
const (
	Circle Format = "CircleMUD"
	TBA    Format = "tbaMUD"
	Merc   Format = "Merc"
	ROM    Format = "ROM"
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

	Start     *Room // nil if there are no rooms
	Reachable int   // rooms that exits lead to from Start, doors aside

	Passages  []Passage
	Notes     []Note  // about whole files
	Malformed []Note  // records that were left out
	Latin1    []Place // in each file that was taken for Latin-1, the first line to need it
	Found     Counts  // well-formed, in the source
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
	Triggers []int
	Notes    []Note
	Flags    []string // that the library has no counterpart for
	Stats    []string // likewise, but too common to point out one by one

	Variables map[string]string // that resets give to its triggers
}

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
}

// An Exit that leads to None is only something to look at.
type Exit struct {
	At              Place
	Direction, Desc string
	To              int
	Door            *Door
}

// A Door is one side of a door.
type Door struct {
	Keywords string
	Key      int
	State    State
	Hidden   bool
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
	Programs                     []*Trigger // written inside the record

	special bool // flagged as having a procedure in C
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
	Timer                int // game hours until its timer trigger runs

	byLevel bool // Merc works out missing values from the level of whoever has it
}

// A Shop is the trade of one mob.
type Shop struct {
	Sells         []int
	Buys          []string // categories
	Markup, Offer float64

	at     Place
	keeper int
}

// A Trigger is a script in a language of its own: a DG trigger or a mob program.
type Trigger struct {
	Number           int
	At               Place
	Name, When, Text string

	// Only a DG trigger has these. Its Owner is "mob", "obj" or "room".
	Owner, Argument string
	Events          []string
	Amount          int
}

// A Passage is text with no place in a game, such as a file's help pages.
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
