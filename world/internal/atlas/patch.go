package atlas

import (
	"math"
	"slices"
)

// maxSpan is the most cells across a patch or island. A longer road is cut into pieces.
const maxSpan = 120

// A patch is rooms whose places the compass fixes.
type patch struct{ rooms []*node }

// A grid holds the cells in use: by a node, or with nil by a line that crosses.
type grid map[point]*node

func (g grid) free(at point) bool {
	_, used := g[at]
	return !used
}

// bounds are the corners of a set of cells.
type bounds struct{ low, high point }

func (b bounds) with(p point) bounds {
	return bounds{point{min(b.low.x, p.x), min(b.low.y, p.y)}, point{max(b.high.x, p.x), max(b.high.y, p.y)}}
}

func (b bounds) fits() bool { return b.high.minus(b.low).length() < maxSpan }

// grow makes the patch of first, which it puts at the origin. A room whose cell is
// taken is left for another patch.
func grow(first *node) *patch {
	p, cells, extent := &patch{rooms: []*node{first}}, grid{{}: first}, bounds{}
	first.patch = p
	for i := 0; i < len(p.rooms); i++ {
		n := p.rooms[i]
		for _, l := range n.links {
			other, step := l.seenFrom(n)
			if at := n.at.plus(step); other.patch == nil && other.panel == n.panel && cells.free(at) && extent.with(at).fits() {
				other.patch, other.at, cells[at], extent = p, at, other, extent.with(at)
				p.rooms = append(p.rooms, other)
			}
		}
	}
	p.straighten()
	return p
}

// maxRounds is how long straighten tries. Exits that contradict each other never settle.
const maxRounds = 30

// straighten lengthens exits so that each points its own way, as a loop with sides
// of unequal length needs. If that cannot be done, it changes nothing.
func (p *patch) straighten() {
	var links []*link
	for _, n := range p.rooms {
		for _, l := range n.links {
			if l.from == n && l.to.patch == p && l.step() != (point{}) && l.back != nil && opposite(l.out, l.back) && l.lane == 0 {
				links = append(links, l)
			}
		}
	}
	first := p.places()
	best, shortest := first, math.MaxInt
	for _, way := range []point{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
		if stretch(links, way) && p.uncluttered(links) {
			length := 0
			for _, l := range links {
				length += l.to.at.minus(l.from.at).length()
			}
			if length < shortest {
				best, shortest = p.places(), length
			}
		}
		p.put(first)
	}
	p.put(best)
}

func (p *patch) places() (places []point) {
	for _, n := range p.rooms {
		places = append(places, n.at)
	}
	return places
}

func (p *patch) put(places []point) {
	for i, n := range p.rooms {
		n.at = places[i]
	}
}

// stretch pushes rooms one way until the ends of each link lie as its direction
// says, and reports whether they came to rest.
func stretch(links []*link, way point) bool {
	moved := true
	order := func(a, b *int, step, way int) {
		if step*way < 0 || step == 0 && (*b-*a)*way > 0 {
			a, b, step = b, a, -step
		}
		if (*b-*a-step)*way < 0 {
			*b, moved = *a+step, true
		}
	}
	for round := 0; moved && round < maxRounds; round++ {
		moved = false
		for _, l := range links {
			order(&l.from.at.x, &l.to.at.x, l.step().x, way.x)
			order(&l.from.at.y, &l.to.at.y, l.step().y, way.y)
		}
	}
	return !moved
}

// uncluttered reports whether each room has a cell to itself, which no link crosses.
func (p *patch) uncluttered(links []*link) bool {
	cells := grid{}
	for _, n := range p.rooms {
		cells[n.at] = n
	}
	return len(cells) == len(p.rooms) && !slices.ContainsFunc(links, func(l *link) bool {
		return slices.ContainsFunc(l.between(), func(at point) bool { return !cells.free(at) })
	})
}

// straight reports whether l's ends lie exactly in its compass direction.
func (l *link) straight() bool {
	d, step := l.to.at.minus(l.from.at), l.step()
	return step != point{} && d == point{step.x * d.length(), step.y * d.length()} && d != point{}
}

// between returns the cells that a straight link crosses.
func (l *link) between() (cells []point) {
	if l.straight() {
		for at := l.from.at.plus(l.step()); at != l.to.at; at = at.plus(l.step()) {
			cells = append(cells, at)
		}
	}
	return cells
}

// cells returns the cells that the patch's rooms and straight links take.
func (p *patch) cells() grid {
	cells := grid{}
	for _, n := range p.rooms {
		for _, l := range n.links {
			if l.from == n && l.to.patch == p {
				for _, at := range l.between() {
					cells[at] = nil
				}
			}
		}
	}
	for _, n := range p.rooms {
		cells[n.at] = n
	}
	return cells
}
