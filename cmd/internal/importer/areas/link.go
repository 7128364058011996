package areas

import (
	"cmp"
	"iter"
	"maps"
	"slices"
)

// Where servers bring back the dead: SMAUG in Darkhaven, and the others in Midgaard.
const templeOfMidgaard, templeOfDarkhaven = 3001, 21001

// link resolves the numbers by which records name each other, and counts.
func (r *reader) link() {
	for _, z := range r.circle {
		if r.tba && z.Format == Circle {
			z.Format = TBA
		}
	}
	for _, z := range r.Zones {
		r.linkShops(z)
		for _, room := range z.Rooms {
			r.linkExits(room)
		}
	}
	r.runResets()
	r.linkSpecials()
	r.linkPrograms()
	r.linkTriggers()
	for _, z := range r.Zones {
		for _, o := range z.Objects {
			o.fillByLevel(1)
			r.Imported.Extras += len(o.Extras)
			if r.Rooms[o.Destination] == nil {
				o.Destination = None
			}
			if o.Lid != nil {
				r.linkKey(&o.Record, o.At, "its lid", o.Lid)
			}
		}
	}
	r.Imported.Zones, r.Imported.Rooms, r.Imported.Mobs, r.Imported.Objects = len(r.Zones), len(r.Rooms), len(r.Mobs), len(r.Objects)
	r.Found.Extras += r.Imported.Extras
	reached := r.chooseStart()
	r.Reachable = len(reached)
	if r.Start != nil {
		reached = r.reach(append(r.arrivals(), r.Start)...)
	}
	r.Teleportable = len(reached)
	for _, z := range r.Zones {
		if len(z.Rooms) > 0 && !slices.ContainsFunc(z.Rooms, func(room *Room) bool { return reached[room.Number] }) {
			z.note(Islands, z.At, "no exits lead here from the start; the first of its %d rooms is room/%d", len(z.Rooms), z.Rooms[0].Number)
		}
	}
}

func (r *reader) linkExits(room *Room) {
	r.Imported.Extras += len(room.Extras)
	r.Found.Exits += room.lostExits
	for _, exit := range room.Exits {
		r.Found.Exits++
		if exit.Door != nil {
			r.Found.Doors++
		}
		if r.Rooms[exit.To] == nil {
			if exit.To == None {
				room.note(DeadEnds, exit.At, "the exit %s leads nowhere", exit.Direction)
			} else {
				room.note(DeadEnds, exit.At, "the exit %s leads to room %d, which is not in the source", exit.Direction, exit.To)
			}
			exit.To, exit.Door = None, nil
			continue
		}
		if r.Imported.Exits++; exit.Door != nil {
			r.Imported.Doors++
			r.linkKey(&room.Record, exit.At, "the door "+exit.Direction, exit.Door)
		}
	}
}

func (r *reader) linkKey(owner *Record, at Place, what string, door *Door) {
	if door.Key != None && r.Objects[door.Key] == nil {
		owner.note(Missing, at, "object %d, the key to %s", door.Key, what)
		door.Key = None
	}
}

func (r *reader) linkShops(z *Zone) {
	for _, shop := range z.shops {
		keeper := r.Mobs[shop.keeper]
		if keeper == nil {
			z.note(Trade, shop.at, "a shop whose keeper, mob %d, is not in the source", shop.keeper)
			continue
		}
		r.Imported.Shops++
		wares := shop.Sells
		if keeper.Shop == nil {
			keeper.Shop, shop.Sells = shop, nil
			shop.Markup, shop.Offer = max(shop.Markup, 0), max(shop.Offer, 0)
			keeper.stat("a shop's hours, messages and choice of customers and goods", true)
		} else {
			keeper.note(Trade, shop.at, "a second shop, which is merged with the first")
		}
		for _, category := range shop.Buys {
			keeper.Shop.buy(category)
		}
		for _, ware := range wares {
			if r.Objects[ware] == nil {
				keeper.note(Missing, shop.at, "object %d, which the shop sells", ware)
			} else {
				keeper.Shop.sell(ware)
			}
		}
	}
}

func (shop *Shop) sell(ware int) (added bool) {
	if added = !slices.Contains(shop.Sells, ware); added {
		shop.Sells = append(shop.Sells, ware)
	}
	return added
}

func (r *reader) linkTriggers() {
	attached := map[int]bool{}
	for _, z := range r.Zones {
		for _, rec := range z.Records() {
			r.Found.Triggers += len(rec.Programs)
			rec.Triggers = slices.DeleteFunc(rec.Triggers, func(number int) bool {
				attached[number] = true
				if r.Triggers[number] == nil {
					rec.note(Missing, rec.At, "trigger %d", number)
				}
				return r.Triggers[number] == nil
			})
		}
	}
	for _, t := range r.programs {
		if z := r.homes[t]; !attached[t.Number] {
			z.Loose = append(z.Loose, t)
		}
	}
}

// Records yields the zone's own record and those of everything in it, each with
// its noun: zone, room, mob or obj.
func (z *Zone) Records() iter.Seq2[string, *Record] {
	return func(yield func(string, *Record) bool) {
		more := yield("zone", &z.Record)
		for _, room := range z.Rooms {
			more = more && yield("room", &room.Record)
		}
		for _, mob := range z.Mobs {
			more = more && yield("mob", &mob.Record)
		}
		for _, o := range z.Objects {
			more = more && yield("obj", &o.Record)
		}
	}
}

// chooseStart picks the customary room if there is one, and otherwise the
// lowest-numbered of those from which the most can be reached. It returns those
// that can.
func (r *reader) chooseStart() (most map[int]bool) {
	temple := r.Rooms[templeOfMidgaard]
	if slices.ContainsFunc(r.Zones, func(z *Zone) bool { return dialects[z.Format] == smaugDialect }) {
		temple = cmp.Or(r.Rooms[templeOfDarkhaven], temple)
	}
	if temple != nil && len(r.reach(temple)) > 1 {
		r.Start = temple
		return r.reach(temple)
	}
	const mostTries = 200
	covered, tries := map[int]bool{}, 0
	for _, number := range slices.Sorted(maps.Keys(r.Rooms)) {
		if covered[number] || tries == mostTries {
			continue
		}
		tries++
		reached := r.reach(r.Rooms[number])
		maps.Copy(covered, reached)
		if len(reached) > len(most) {
			r.Start, most = r.Rooms[number], reached
		}
	}
	return most
}

func (r *reader) reach(from ...*Room) map[int]bool {
	reached := map[int]bool{}
	for _, room := range from {
		reached[room.Number] = true
	}
	for queue := from; len(queue) > 0; queue = queue[1:] {
		for _, exit := range queue[0].Exits {
			if exit.To != None && !reached[exit.To] {
				reached[exit.To], queue = true, append(queue, r.Rooms[exit.To])
			}
		}
	}
	return reached
}
