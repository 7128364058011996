package atlas

import "slices"

// A Cell is a place on the grid. X grows to the east, and Y to the south.
type Cell struct{ X, Y int }

// Layout gives each room a cell of its own, by id. before is an earlier layout, or nil: as many
// rooms as their exits allow stay where that has them. Rooms that come first are placed first.
func Layout(rooms []Room, before map[string]Cell) map[string]Cell {
	cells := map[string]Cell{}
	if len(rooms) == 0 {
		return cells
	}
	p, byID := &panel{}, map[string]*node{}
	for i := range rooms {
		n := &node{Room: &rooms[i], number: i + 1, panel: p}
		p.rooms, byID[n.ID] = append(p.rooms, n), n
	}
	join(p.rooms, byID)
	p.arrange()

	taken, extent := grid{}, bounds{}
	put := func(is *island, shift point) {
		for _, n := range is.nodes {
			at := n.at.plus(shift)
			cells[n.ID], taken[at], extent = Cell{at.x, at.y}, n, extent.with(at)
		}
	}
	var fresh []*island
	for _, is := range p.islands {
		is.nodes = slices.DeleteFunc(is.nodes, func(n *node) bool { return n.sign })
	}
	slices.SortStableFunc(p.islands, func(a, b *island) int { return len(b.nodes) - len(a.nodes) })
	for _, is := range p.islands {
		if shift, ok := is.returnTo(before, taken); ok {
			put(is, shift)
		} else {
			fresh = append(fresh, is)
		}
	}
	var below point
	if len(taken) > 0 {
		below = point{extent.low.x, extent.high.y + 2}
	}
	pack(fresh, func(is *island) *box { return &is.box }, 1)
	for _, is := range fresh {
		put(is, below.plus(is.origin).minus(is.extent.low))
	}
	return cells
}

// returnTo returns the shift that puts most of an island's rooms where they were before, or
// as near as there is space.
func (is *island) returnTo(before map[string]Cell, taken grid) (point, bool) {
	votes, best := map[point]int{}, point{}
	for _, n := range is.nodes {
		if was, known := before[n.ID]; known {
			shift := point{was.X, was.Y}.minus(n.at)
			if votes[shift]++; votes[shift] > votes[best] {
				best = shift
			}
		}
	}
	if len(votes) == 0 {
		return point{}, false
	}
	for _, offset := range append([]point{{}}, around(point{}, reach)...) {
		shift := best.plus(offset)
		if !slices.ContainsFunc(is.nodes, func(n *node) bool { return !taken.free(n.at.plus(shift)) }) {
			return shift, true
		}
	}
	return point{}, false
}
