package areas

import (
	"fmt"
	"strings"
)

const (
	maxNesting = 8
	maxCopies  = 100
	// The library replaces what a player has taken only under a limit, so this
	// stands for none.
	plenty = 999
)

// A command is one line of a zone's resets. n[0] is its if-flag.
type command struct {
	at     Place
	letter byte
	known  bool
	n      [5]int
	words  []string // as they are written
}

// commands reads resets up to S. needs tells how many numbers each letter takes;
// a comment may follow them. A malformed line costs only itself.
func (r *reader) commands(s *scanner, owner string, needs map[byte]int) (commands []command) {
	for !r.givenUp() {
		if next := s.peekLine(); next == "" || next[0] == '#' || next[0] == '$' {
			if !strings.HasPrefix(next, "$") { // which Circle accepts in its place
				r.malformed(s.at(), "%s: no S ends the resets", owner)
			}
			break
		}
		text := s.nextLine()
		if text[0] == 'S' {
			break
		}
		c := s.command(text, needs)
		if !r.survive(s, owner) {
			r.Found.Resets++
			if c.letter != 'M' {
				continue
			}
			c = command{letter: lostMob} // lest its things go to the mob before
		}
		commands = append(commands, c)
	}
	return commands
}

const lostMob = 0

// command parses the line that s has just read. A letter that is not known is a
// command all the same if a number follows it.
func (s *scanner) command(text string, needs map[byte]int) command {
	c, line := command{at: s.at(), letter: text[0]}, row{s, strings.Fields(text[1:])}
	if needs[c.letter] == 0 && (!isLetter(c.letter) || !isNumber(line.word(0))) {
		s.expected("a reset command", text)
	}
	c.known, c.words = needs[c.letter] > 0, line.words
	for i := range c.n {
		c.n[i] = line.optional(i)
		if i < needs[c.letter] {
			c.n[i] = line.int(i, "the reset")
		}
	}
	return c
}

// A placer follows the zones' commands as the original server would at its
// start, and builds Spawns in place of mobs and objects.
type placer struct {
	*reader
	zone       *Zone
	mob        *Spawn         // made last, or nil if that failed
	level      int            // of the last mob
	last       *Record        // of what was made last
	outer      *Spawn         // the last object that is not in another
	containers map[int]*Spawn // the last made of each object
	present    map[placing]int
	doors      map[*Zone][]doorway
}

// A placing is a kind of mob or object in a room, or with room None, anywhere.
type placing struct {
	mob          bool
	number, room int
}

func (r *reader) runResets() {
	p := placer{reader: r, containers: map[int]*Spawn{}, present: map[placing]int{}, doors: map[*Zone][]doorway{}}
	for _, z := range r.Zones {
		p.zone, p.mob, p.last, p.outer, p.level = z, nil, nil, nil, 0
		p.noteShutDoors(z)
		for _, c := range z.commands {
			p.run(c)
		}
	}
	p.settleDoors()
	for _, z := range r.Zones {
		z.Spawns = p.tidy(z, z.Spawns)
	}
}

func (z *Zone) isCircle() bool { return z.Format == Diku || z.Format == Circle || z.Format == TBA }

// countsCopies reports whether resets say how many a room or a container may hold.
func (z *Zone) countsCopies() bool { return z.Format == ROM || z.Format == ROT }

// limitsObjects reports whether the limit in an object's reset means anything.
func (z *Zone) limitsObjects() bool { return z.isCircle() || z.countsCopies() || z.Format == ROM23 }

func (p *placer) run(c command) {
	if c.letter == lostMob {
		p.mob = nil
		return
	}
	p.Found.Resets++
	if !c.known {
		p.drop(c, "this kind of reset is not known")
		return
	}
	switch c.letter {
	case 'M':
		p.placeMob(c)
	case 'O':
		p.placeObject(c)
	case 'G', 'E':
		p.give(c)
	case 'P':
		p.put(c)
	case 'D':
		p.setDoor(c)
	case 'R':
		if p.zone.isCircle() {
			p.zone.note(Purges, c.at, "object %d from room %d", c.n[2], c.n[1])
		} else if room := p.Rooms[c.n[1]]; room != nil {
			room.note(Hazards, c.at, "its exits are shuffled at each reset")
		} else {
			p.drop(c, "room %d is not in the source", c.n[1])
		}
	case 'T', 'V':
		p.attach(c)
	}
}

func (p *placer) drop(c command, format string, args ...any) {
	p.zone.note(ResetsDropped, c.at, "%c %d: %s", c.letter, c.n[1], fmt.Sprintf(format, args...))
}

func (p *placer) keep(c command) {
	if p.Imported.Resets++; p.zone.isCircle() && c.n[0] != 0 && strings.IndexByte("MOD", c.letter) >= 0 {
		p.zone.note(ResetsChanged, c.at, "%c %d no longer depends on the reset before it", c.letter, c.n[1])
	}
}

// spawn returns what c makes, or nil if it makes nothing.
func (p *placer) spawn(c command) *Spawn {
	s := &Spawn{Mob: c.letter == 'M', Number: c.n[1], Room: None, Count: 1, Limit: c.n[2]}
	inRoom := s.Mob || c.letter == 'O'
	p.last = nil
	switch {
	case s.Mob && p.Mobs[s.Number] == nil:
		p.drop(c, "the mob is not in the source")
	case !s.Mob && p.Objects[s.Number] == nil:
		p.drop(c, "the object is not in the source")
	case inRoom && p.Rooms[c.n[3]] == nil:
		p.drop(c, "room %d is not in the source", c.n[3])
	case p.zone.isCircle() && s.Limit <= 0:
		p.drop(c, "its limit is %d", s.Limit)
	default:
		if inRoom {
			s.Room = c.n[3]
		}
		if s.Mob {
			p.last = &p.Mobs[s.Number].Record
			return s
		}
		p.last = &p.Objects[s.Number].Record
		if !p.zone.isCircle() && (s.Limit <= 0 || inRoom || !p.zone.limitsObjects()) {
			s.Limit = plenty
		}
		return s
	}
	return nil
}

func (p *placer) add(c command, list *[]*Spawn, s *Spawn) {
	*list = append(*list, s)
	if p.present[placing{s.Mob, s.Number, None}] += s.Count; s.Room != None {
		p.present[placing{s.Mob, s.Number, s.Room}] += s.Count
	}
	if !s.Mob {
		p.containers[s.Number] = s
		if c.letter != 'P' {
			p.outer = s
		}
		p.Objects[s.Number].fillByLevel(p.level - 2)
	}
	p.keep(c)
}

func (p *placer) placeMob(c command) {
	if p.mob = p.spawn(c); p.mob == nil {
		return
	}
	mob := p.Mobs[p.mob.Number]
	p.level = mob.Level
	if p.zone.Format == FUSS { // which keeps one mob for each reset
		p.mob.Limit = 0
	}
	// One that wanders off makes way for the next.
	if most := c.n[4]; p.zone.countsCopies() && !mob.Wanders && most > 0 && p.present[placing{true, mob.Number, p.mob.Room}] >= most {
		p.drop(c, "room %d already has its limit of %d", p.mob.Room, most)
		p.mob = nil
		return
	}
	p.add(c, &p.zone.Spawns, p.mob)
}

func (p *placer) placeObject(c command) {
	switch s := p.spawn(c); {
	case s == nil:
	case !p.zone.isCircle() && p.present[placing{false, s.Number, s.Room}] > 0:
		p.drop(c, "room %d already has one", s.Room)
	default:
		p.add(c, &p.zone.Spawns, s)
	}
}

func (p *placer) give(c command) {
	if p.mob == nil {
		p.drop(c, "there is no mob to give it to")
		return
	}
	s := p.spawn(c)
	if s == nil {
		return
	}
	mob, o := p.Mobs[p.mob.Number], p.Objects[s.Number]
	s.depth = 1
	switch {
	case c.letter == 'G' && mob.Shop != nil:
		if mob.Shop.sell(s.Number) && p.zone.isCircle() {
			mob.note(Trade, c.at, "had only one of object %d to sell", s.Number)
		}
		o.fillByLevel(1)
		delete(p.containers, s.Number)
		p.outer = nil
		p.keep(c)
	case c.letter == 'E' && o.Category != "light": // a light shines wherever it is carried
		p.add(c, &p.mob.Equipment, s)
	default:
		p.add(c, &p.mob.Carries, s)
	}
}

func (p *placer) put(c command) {
	container := p.containers[c.n[3]]
	if dialects[p.zone.Format] == smaugDialect && c.n[3] <= 1 {
		container = p.outer
	}
	switch s := p.spawn(c); {
	case s == nil:
	case container == nil:
		p.drop(c, "no earlier reset places its container, object %d", c.n[3])
	case container.depth >= maxNesting:
		p.drop(c, "it is more than %d containers deep", maxNesting)
	default:
		s.depth = container.depth + 1
		if p.zone.countsCopies() {
			s.Count = min(max(c.n[4], 1), maxCopies)
		}
		p.add(c, &container.Carries, s)
	}
}

// attach follows tbaMUD's commands to give a trigger or a variable to a room, or to
// what was made last.
func (p *placer) attach(c command) {
	const toRoom, nameWord = 2, 4
	owner := p.last
	if c.n[1] == toRoom {
		owner = nil
		if room := p.Rooms[c.n[3]]; room != nil {
			owner = &room.Record
		}
	}
	switch {
	case owner == nil:
		p.drop(c, "there is nothing to give it to")
		return
	case c.letter == 'T':
		owner.Triggers = append(owner.Triggers, c.n[2])
	case len(c.words) <= nameWord:
		p.drop(c, "it names no variable")
		return
	default:
		if owner.Variables == nil {
			owner.Variables = map[string]string{}
		}
		owner.Variables[strings.ToLower(c.words[nameWord])] = strings.Join(c.words[nameWord+1:], " ")
	}
	p.keep(c)
	p.zone.note(ResetsChanged, c.at, "%c is now part of the definition of %d, and is not done again at each reset", c.letter, owner.Number)
}

// tidy settles the limits, and merges Spawns that are alike.
func (p *placer) tidy(z *Zone, spawns []*Spawn) (merged []*Spawn) {
	seen := map[string]*Spawn{}
	for _, s := range spawns {
		s.Equipment, s.Carries = p.tidy(z, s.Equipment), p.tidy(z, s.Carries)
		switch total := p.present[placing{s.Mob, s.Number, None}]; {
		case s.Mob && (s.Limit >= total || s.Limit <= 0):
			s.Limit = 0 // the library never makes more than the entries ask for
		case !s.Mob && !z.isCircle():
			s.Limit = max(s.Limit, total) // ROM passes an object's limit now and then
		}
		if twin := seen[s.likeness()]; twin != nil {
			twin.Count += s.Count
		} else {
			seen[s.likeness()], merged = s, append(merged, s)
		}
	}
	return merged
}

// likeness is the same for Spawns that differ only in Count.
func (s *Spawn) likeness() string {
	var b strings.Builder
	fmt.Fprint(&b, s.Mob, s.Number, s.Room, s.Limit)
	for _, list := range [][]*Spawn{s.Equipment, s.Carries} {
		b.WriteByte('/')
		for _, inner := range list {
			fmt.Fprintf(&b, "(%d %s)", inner.Count, inner.likeness())
		}
	}
	return b.String()
}
