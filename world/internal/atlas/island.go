package atlas

import (
	"cmp"
	"slices"
)

// reach is how many cells an exit that is not straight may span.
const reach = 3

// An island is patches that lie on one grid, with their signposts and lines.
type island struct {
	box
	cells  grid
	extent bounds
	nodes  []*node
	links  []*link
	stubs  []*link // have no room for a signpost
}

// arrange gives each of the panel's rooms a cell within the panel.
func (p *panel) arrange() {
	for _, n := range p.rooms {
		if n.patch == nil {
			grow(n)
		}
	}
	for _, n := range p.rooms {
		if n.island == nil {
			p.islands = append(p.islands, settle(n.patch))
		}
	}
	for _, is := range p.islands {
		is.connect()
		is.size = is.extent.high.minus(is.extent.low).plus(point{1, 1})
	}
	slices.SortStableFunc(p.islands[1:], func(a, b *island) int { return b.size.y - a.size.y })
	p.size = pack(p.islands, func(is *island) *box { return &is.box }, 0)
}

// settle makes an island of first and of the patches that fit beside it.
func settle(first *patch) *island {
	is := &island{cells: grid{}, extent: bounds{first.rooms[0].at, first.rooms[0].at}}
	is.add(first, first.cells(), point{})
	is.spread(func(l *link) bool { return l.back != nil })
	is.spread(func(*link) bool { return true })
	return is
}

// spread adds the patches that some of the island's links lead to, where they fit.
func (is *island) spread(follow func(*link) bool) {
	tried := map[*patch]bool{}
	for i := 0; i < len(is.nodes); i++ {
		n := is.nodes[i]
		for _, l := range n.links {
			other, _ := l.seenFrom(n)
			if other.panel != n.panel || other.island != nil || tried[other.patch] || !follow(l) {
				continue
			}
			tried[other.patch] = true
			cells := other.patch.cells()
			for _, offset := range around(l.heading(n), reach) {
				if shift := n.at.plus(offset).minus(other.at); is.hasRoom(cells, shift) && is.inSight(n.at, offset) {
					is.add(other.patch, cells, shift)
					break
				}
			}
		}
	}
}

func (is *island) hasRoom(cells grid, shift point) bool {
	for at := range cells {
		if at = at.plus(shift); !is.cells.free(at) || !is.extent.with(at).fits() {
			return false
		}
	}
	return true
}

// inSight reports whether no node stands on the line from a cell to an offset from it.
func (is *island) inSight(from, offset point) bool {
	n := offset.length()
	for i := 1; i < n; i++ {
		nearest := func(d int) int { return (2*d*i + n*cmp.Compare(d, 0)) / (2 * n) }
		if is.cells[from.plus(point{nearest(offset.x), nearest(offset.y)})] != nil {
			return false
		}
	}
	return true
}

func (is *island) add(p *patch, cells grid, shift point) {
	for at, n := range cells {
		is.cells[at.plus(shift)], is.extent = n, is.extent.with(at.plus(shift))
	}
	for _, n := range p.rooms {
		n.at, n.island = n.at.plus(shift), is
	}
	is.nodes = append(is.nodes, p.rooms...)
}

// heading returns the way that l should leave n.
func (l *link) heading(n *node) point {
	if _, step := l.seenFrom(n); step != (point{}) {
		return step
	}
	if down := l.out.Name == "down"; down || l.out.Name == "up" {
		if down == (n == l.from) {
			return point{-1, 1}
		}
		return point{1, -1}
	}
	return point{1, 1}
}

// around returns the offsets within some cells, best first: near, and along heading.
func around(heading point, within int) (offsets []point) {
	for y := -within; y <= within; y++ {
		for x := -within; x <= within; x++ {
			if x != 0 || y != 0 {
				offsets = append(offsets, point{x, y})
			}
		}
	}
	cost := func(p point) int {
		d := p.minus(heading)
		return d.x*d.x + d.y*d.y + 4*p.length()
	}
	slices.SortStableFunc(offsets, func(a, b point) int { return cost(a) - cost(b) })
	return offsets
}

// connect chooses a line for each link, or a signpost at each end that has an exit.
func (is *island) connect() {
	var far []*link
	for _, n := range is.nodes {
		for _, l := range n.links {
			switch d := l.to.at.minus(l.from.at); {
			case l.from.island == l.to.island && (l.straight() || d.length() <= reach) && is.inSight(l.from.at, d):
				if n == l.from {
					is.links = append(is.links, l)
				}
			case n == l.from:
				far = append(far, &link{from: n, to: l.to, out: l.out})
			case l.back != nil:
				far = append(far, &link{from: n, to: l.from, out: l.back})
			}
		}
	}
	// Compass exits choose first, as only one cell is right for each.
	slices.SortStableFunc(far, func(a, b *link) int { return b.step().length() - a.step().length() })
	for _, l := range far {
		offsets := around(l.heading(l.from), 1)
		if l.step() != (point{}) {
			offsets = offsets[:1]
		}
		i := slices.IndexFunc(offsets, func(offset point) bool { return is.cells.free(l.from.at.plus(offset)) })
		if i < 0 {
			is.stubs = append(is.stubs, l)
			continue
		}
		l.to = &node{Room: l.to.Room, number: l.to.number, at: l.from.at.plus(offsets[i]), island: is, sign: true}
		is.cells[l.to.at], is.extent = l.to, is.extent.with(l.to.at)
		is.nodes, is.links = append(is.nodes, l.to), append(is.links, l)
	}
}
