// Package atlas draws rooms and their exits as an SVG map.
//
// Rooms joined by compass exits form a rigid patch of a grid. Patches that other
// exits join are fitted beside each other to form an island, and islands are
// packed onto the page. An exit whose ends lie far apart is drawn to a signpost
// that names the other end.
package atlas

import (
	"io"
	"maps"
	"math"
	"slices"
)

// A Room is one box on the map.
type Room struct {
	ID, Name, Area string
	Source         string // where it is defined
	Exits          []Exit
	Start          bool
	Hidden         bool // it is left off the map, but exits may point to it
}

// An Exit leads to the room with the id To.
type Exit struct {
	Name, To string
	Scripted bool // a handler opens it
}

// splitAbove is the most rooms that share a panel whatever their areas.
const splitAbove = 200

type point struct{ x, y int }

func (p point) plus(q point) point  { return point{p.x + q.x, p.y + q.y} }
func (p point) minus(q point) point { return point{p.x - q.x, p.y - q.y} }
func (p point) length() int         { return max(p.x, -p.x, p.y, -p.y) }

var compass = map[string]point{
	"north": {0, -1}, "northeast": {1, -1}, "east": {1, 0}, "southeast": {1, 1},
	"south": {0, 1}, "southwest": {-1, 1}, "west": {-1, 0}, "northwest": {-1, -1},
}

// opposite reports whether two exits mirror each other, or are both off the compass.
func opposite(a, b *Exit) bool { return compass[a.Name].plus(compass[b.Name]) == point{} }

// A node is a room, or a signpost that stands for one.
type node struct {
	*Room
	number int   // of the room; 0 if there is no such room
	at     point // its cell
	links  []*link
	panel  *panel
	patch  *patch
	island *island
	sign   bool
}

// A link is an exit, with the exit back if there is one.
type link struct {
	from, to  *node
	out, back *Exit
	lane      int // how many earlier links join the same rooms
}

// step returns the compass direction from l.from to l.to, or the zero point.
func (l *link) step() point {
	if step, ok := compass[l.out.Name]; ok || l.back == nil {
		return step
	}
	return point{}.minus(compass[l.back.Name])
}

// seenFrom returns the other end of l, and the compass direction to it.
func (l *link) seenFrom(n *node) (*node, point) {
	if n == l.from {
		return l.to, l.step()
	}
	return l.from, point{}.minus(l.step())
}

// A panel is one framed part of the page.
type panel struct {
	box
	title   string
	rooms   []*node
	islands []*island
}

// A box is a rectangle of cells.
type box struct{ origin, size point }

// Draw writes the map of rooms, which must have distinct ids.
func Draw(out io.Writer, title string, rooms []Room) error {
	panels := layOut(rooms)
	return write(out, title, panels, pack(panels, func(p *panel) *box { return &p.box }, 1))
}

func layOut(rooms []Room) (panels []*panel) {
	byID, shown := map[string]*node{}, []*node{}
	for i := range rooms {
		n := &node{Room: &rooms[i], number: i + 1}
		if byID[n.ID] = n; !n.Hidden {
			shown = append(shown, n)
		}
	}
	join(shown, byID)
	byTitle := map[string]*panel{}
	for _, n := range shown {
		title := ""
		if len(shown) > splitAbove {
			title = n.Area
		}
		if byTitle[title] == nil {
			byTitle[title] = &panel{title: title}
		}
		n.panel = byTitle[title]
		if n.panel.rooms = append(n.panel.rooms, n); n.Start {
			n.panel.rooms[0], n.panel.rooms[len(n.panel.rooms)-1] = n, n.panel.rooms[0]
		}
	}
	for _, title := range slices.Sorted(maps.Keys(byTitle)) {
		p := byTitle[title]
		p.arrange()
		panels = append(panels, p)
	}
	return panels
}

// join makes a link of each exit, or of an exit and the one that best leads back.
func join(shown []*node, byID map[string]*node) {
	linked, lanes := map[*Exit]bool{}, map[[2]int]int{}
	// Exits that mirror each other pair off first, and then any that are left.
	for _, strict := range []bool{true, false} {
		for _, from := range shown {
			for i := range from.Exits {
				l := &link{from: from, to: byID[from.Exits[i].To], out: &from.Exits[i]}
				if linked[l.out] {
					continue
				}
				if l.to == nil {
					l.to = &node{Room: &Room{ID: l.out.To, Hidden: true}}
				}
				for j := range l.to.Exits {
					if back := &l.to.Exits[j]; l.back == nil && l.to != from && back.To == from.ID && !linked[back] && (!strict || opposite(l.out, back)) {
						l.back = back
					}
				}
				if strict && l.back == nil {
					continue
				}
				pair := [2]int{min(from.number, l.to.number), max(from.number, l.to.number)}
				l.lane, linked[l.out], linked[l.back] = lanes[pair], true, true
				lanes[pair]++
				if from.links = append(from.links, l); l.to != from {
					l.to.links = append(l.to.links, l)
				}
			}
		}
	}
}

// pack sets the origins of boxes, in rows about as wide as suits a screen, and
// returns the size of the whole.
func pack[T any](items []T, boxOf func(T) *box, gap int) (size point) {
	area, width := 0, 0
	for _, item := range items {
		b := boxOf(item)
		area, width = area+(b.size.x+gap)*(b.size.y+gap), max(width, b.size.x)
	}
	width = max(width, int(math.Sqrt(float64(area))*1.1), 5)
	var next point
	for _, item := range items {
		b := boxOf(item)
		if next.x > 0 && next.x+b.size.x > width {
			next = point{0, size.y + gap}
		}
		b.origin, next.x = next, next.x+b.size.x+gap
		size = point{max(size.x, b.origin.x+b.size.x), max(size.y, b.origin.y+b.size.y)}
	}
	return size
}
