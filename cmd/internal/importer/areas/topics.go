package areas

// A Topic is a heading of the report.
type Topic int

// The topics, in the report's order.
const (
	BadRecords Topic = iota
	CutShort
	Skipped
	Renumbered
	UnreadFiles
	PartTriggers
	FaultyTriggers
	Specials
	Spells
	Quests
	Texts
	Hazards
	DeadEnds
	Missing
	Locks
	ResetsDropped
	ResetsChanged
	Purges
	Trade
	Islands
)

var topics = [...]struct{ label, title, advice string }{
	BadRecords:     {"Malformed", "malformed records", "These were left out."},
	CutShort:       {"Cut short", "files that may be cut short", "Each lacks the mark that ends such a file. What it holds was read, but more may be missing."},
	Skipped:        {"Skipped", "unknown fields and sections", "A server added these for itself, or they are stray text. The rest of each record was read."},
	Renumbered:     {"Changed", "zones given a number", "Their files have letters in its place, for whoever installs them to replace."},
	UnreadFiles:    {"Not read", "files not read", "The original server does not load a file that its index leaves out. To import another world in the source, name its folder."},
	PartTriggers:   {"Check", "triggers that run with something left out", "The game lacks what is named, so those lines do nothing. The rest of each trigger runs."},
	FaultyTriggers: {"Check", "triggers with faults in the source", "They run as they did: the original server also passed over these lines."},
	Specials:       {"Not imported", "special procedures", "They are code in the original server, and the rules have nothing like them. Those that CircleMUD assigns in spec_assign.c are listed if that file is in its place beside the world."},
	Spells:         {"Not imported", "objects with spells that the rules lack", "Their other spells work. A player who uses one is told what is missing."},
	Quests:         {"Not imported", "quests", "Their text is in the folder original."},
	Texts:          {"Not imported", "help pages and socials", "The others are served."},
	Hazards:        {"Not imported", "mazes, moving rooms and portals to nowhere", "These are ordinary rooms and things now."},
	DeadEnds:       {"Left out", "exits to nowhere", "The exit and any door are left out. What a player sees by looking that way is kept."},
	Missing:        {"Missing from the source", "missing keys, wares and triggers", "The source names these but does not define them."},
	Locks:          {"Check", "locks to look at", "Only a thief opens a lock that has no key, and both sides of a door share one state."},
	ResetsDropped:  {"Reset left out", "resets left out", "They could not have worked, or they name what was not imported."},
	ResetsChanged:  {"Reset changed", "resets changed", "They work, but not quite as they did."},
	Purges:         {"Reset left out", "resets that remove an object", "They stop copies from piling up, which the library's resets never let happen."},
	Trade:          {"Shop", "shops changed or left out", "A shop belongs to its keeper, and never runs out of what it sells."},
	Islands:        {"Check", "zones that exits do not lead to", "Nor does a trigger, a program or a portal name a room that leads there. Builders can use @goto; for players, add an exit."},
}

func (t Topic) String() string { return topics[t].title }

// Label introduces one of t's notes where it stands alone.
func (t Topic) Label() string { return topics[t].label }

// Advice says what the notes under t mean for the game.
func (t Topic) Advice() string { return topics[t].advice }
