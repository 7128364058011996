package areas

import "fmt"

// A doorway is one side of a door.
type doorway struct {
	room *Room
	exit *Exit
}

// otherSide returns the door that leads back, if there is one.
func (r *reader) otherSide(side doorway) (doorway, bool) {
	room := r.Rooms[side.exit.To]
	exit := room.exit(opposites[side.exit.Direction])
	return doorway{room, exit}, exit != nil && exit.To == side.room.Number && exit.Door != nil
}

// noteShutDoors lists the doors that their own records shut, as if resets had.
func (p *placer) noteShutDoors(z *Zone) {
	for _, room := range z.Rooms {
		for _, exit := range room.Exits {
			if exit.Door != nil && exit.startsShut {
				p.doors[z] = append(p.doors[z], doorway{room, exit})
			}
		}
	}
}

func (p *placer) setDoor(c command) {
	room := p.Rooms[c.n[1]]
	if room == nil {
		p.drop(c, "room %d is not in the source", c.n[1])
		return
	}
	exit := room.numberedExit(c.n[2])
	switch {
	case exit == nil || exit.To == None:
		p.drop(c, "room %d has no exit %s", room.Number, dialects[p.zone.Format].directions.numbered("in direction", c.n[2]))
	case c.n[3] < int(Open) || c.n[3] > int(Locked):
		p.drop(c, "a door has no state %d", c.n[3])
	case exit.Door == nil && c.n[3] == int(Open):
		p.drop(c, "room %d has no door %s", room.Number, exit.Direction)
	default:
		if exit.Door == nil {
			exit.Door = &Door{Keywords: exit.keywords, Key: None}
			p.zone.note(ResetsChanged, c.at, "the exit %s of room %d is shut but has no door, so it is given one", exit.Direction, room.Number)
		}
		side := doorway{room, exit}
		exit.Door.State = State(c.n[3])
		p.doors[p.zone] = append(p.doors[p.zone], side)
		p.keep(c)
	}
}

// settleDoors gives both sides of each door one state, as the library requires,
// and lists the zones' door resets.
func (p *placer) settleDoors() {
	for _, z := range p.Zones {
		for _, side := range p.doors[z] {
			if other, found := p.otherSide(side); found && side.exit.Door != nil {
				p.agree(side, other)
			}
		}
	}
	for _, z := range p.Zones {
		listed := map[doorway]bool{}
		for _, side := range p.doors[z] {
			if listed[side] || side.exit.Door == nil {
				continue
			}
			listed[side] = true
			if other, found := p.otherSide(side); found {
				listed[other] = true
			}
			z.Doors = append(z.Doors, DoorReset{side.room.Number, side.exit.Direction, side.exit.Door.State})
		}
		for _, room := range z.Rooms {
			for _, exit := range room.Exits {
				if exit.Door != nil && exit.Door.State == Locked && exit.Door.Key == None {
					room.note(Locks, exit.At, "the door %s is locked and has no key", exit.Direction)
				}
			}
		}
	}
}

// agree takes the stricter state, but never locks a side that has no key.
func (p *placer) agree(strict, lax doorway) {
	if strict.exit.Door.State < lax.exit.Door.State {
		strict, lax = lax, strict
	}
	a, b := strict.exit.Door, lax.exit.Door
	if a.State == b.State {
		return
	}
	was := fmt.Sprintf("the door %s was %s on this side and %s on the other", strict.exit.Direction, a.State, b.State)
	if a.State == Locked && b.Key == None {
		if b.State == Open {
			strict.room.note(Locks, strict.exit.At, "%s, which now has no door", was)
			lax.exit.Door = nil
			p.Imported.Doors--
			return
		}
		a.State = Closed
	}
	b.State = a.State
	strict.room.note(Locks, strict.exit.At, "%s; now both are %s", was, a.State)
}
