package atlas

import (
	"fmt"
	"math"

	"github.com/rivo/uniseg"
)

// A vector is a place or a direction on the page.
type vector struct{ x, y float64 }

func (v vector) plus(w vector, times float64) vector { return vector{v.x + w.x*times, v.y + w.y*times} }
func (v vector) length() float64                     { return math.Hypot(v.x, v.y) }
func (v vector) unit() vector                        { return vector{}.plus(v, 1/v.length()) }
func (v vector) across() vector                      { return vector{-v.y, v.x} }
func (v vector) String() string                      { return fmt.Sprintf("%.0f %.0f", v.x, v.y) }

func pixels(p point) vector { return vector{float64(p.x * cellWidth), float64(p.y * cellHeight)} }

// port returns where a line leaves n in a direction, and which way it points there.
// The compass has the corners and the middles of the sides; other exits lie between.
func port(n *node, toward point, onCompass bool) (at, heading vector) {
	half := vector{roomWidth / 2, roomHeight / 2}
	if n.sign {
		half.y = signHeight / 2
	}
	x, y := float64(max(-1, min(toward.x, 1))), float64(max(-1, min(toward.y, 1)))
	at, heading = vector{x * half.x, y * half.y}, pixels(toward).unit()
	switch {
	case onCompass && x != 0 && y != 0:
		at = at.plus(vector{x, y}, -3) // the corner is rounded
	case onCompass:
	case y == 0:
		at.y = min(half.y/2, 8)
	case x == 0:
		at.x = half.x / 2
	default:
		at.x *= 0.6
	}
	return at.plus(pixels(n.at), 1), heading
}

// followsCompass reports whether each exit of l is a compass direction that points
// roughly at the other end. Any other link is drawn directly, with its names.
func (l *link) followsCompass() bool {
	d := l.to.at.minus(l.from.at)
	toward := func(exit *Exit) int { return compass[exit.Name].x*d.x + compass[exit.Name].y*d.y }
	return toward(l.out) > 0 && (l.back == nil || toward(l.back) < 0)
}

func (l *link) class() string {
	switch {
	case l.to.number == 0:
		return "broken"
	case l.out.Scripted || l.back != nil && l.back.Scripted:
		return "scripted"
	case l.step() == point{}:
		return "named"
	}
	return ""
}

func (c *canvas) link(l *link) {
	switch {
	case l.from == l.to:
		c.loop(l)
	case l.followsCompass():
		c.compassLink(l)
	default:
		c.namedLink(l)
	}
}

func (c *canvas) compassLink(l *link) {
	back := point{}.minus(l.step())
	if l.back != nil {
		back = compass[l.back.Name]
	}
	a, aHeading := port(l.from, l.step(), true)
	b, bHeading := port(l.to, back, true)
	if l.straight() && back.plus(l.step()) == (point{}) {
		c.printf(`<path class="%s" d="M%vL%v"/>`+"\n", l.class(), a, b)
	} else {
		c.printf(`<path class="%s" d="M%vC%v %v %v"/>`+"\n", l.class(), a, a.plus(aHeading, 44), b.plus(bHeading, 44), b)
	}
	if l.back == nil && !l.to.sign {
		c.arrowhead(b, vector{}.plus(bHeading, -1), l.class())
	}
}

func (c *canvas) namedLink(l *link) {
	a, _ := port(l.from, l.to.at.minus(l.from.at), false)
	b, _ := port(l.to, l.from.at.minus(l.to.at), false)
	span := b.plus(a, -1)
	bend := vector{}.plus(span.unit().across(), 22*float64(l.lane))
	curve := [4]vector{a, a.plus(span, 0.33).plus(bend, 1), b.plus(span, -0.33).plus(bend, 1), b}
	c.printf(`<path class="%s" d="M%vC%v %v %v"/>`+"\n", l.class(), a, curve[1], curve[2], b)
	// Each name stands at the end where a player would type it.
	near := min(0.3, 32/span.length())
	if l.back != nil {
		c.name(l.back, along(curve, 1-near))
	} else if near *= 1.5; !l.to.sign {
		c.arrowhead(b, b.plus(curve[2], -1).unit(), l.class())
	}
	c.name(l.out, along(curve, near))
}

// along returns the point that is a fraction t of the way along a Bézier curve.
func along(curve [4]vector, t float64) vector {
	s := 1 - t
	return vector{}.plus(curve[0], s*s*s).plus(curve[1], 3*s*s*t).plus(curve[2], 3*s*t*t).plus(curve[3], t*t*t)
}

// loop draws an exit that leads back to its own room.
func (c *canvas) loop(l *link) {
	at, heading := port(l.from, l.heading(l.from), l.step() != point{})
	side := heading.across()
	a, b, tip := at.plus(side, 6), at.plus(side, -6), at.plus(heading, 34)
	c.printf(`<path class="%s" d="M%vC%v %v %v"/>`+"\n", l.class(), a, tip.plus(side, 24), tip.plus(side, -24), b)
	c.arrowhead(b, b.plus(tip.plus(side, -24), -1).unit(), l.class())
	if l.step() == (point{}) {
		c.name(l.out, tip)
	}
}

// stub draws an exit that has no space for a line or a signpost, as a dot on the wall.
func (c *canvas) stub(l *link) {
	at, _ := port(l.from, l.heading(l.from), l.step() != point{})
	c.pointTo(l.to, l.out.Name+": "+l.to.Name+"\n"+l.to.ID,
		fmt.Sprintf(`<circle class="head %s" cx="%.0f" cy="%.0f" r="6" stroke="#fff" stroke-width="2"/>`, l.class(), at.x, at.y))
}

func (c *canvas) arrowhead(tip, heading vector, class string) {
	base := tip.plus(heading, -11)
	c.printf(`<polygon class="head %s" points="%v %v %v"/>`+"\n", class, tip, base.plus(heading.across(), 5), base.plus(heading.across(), -5))
}

// name labels an exit.
func (c *canvas) name(exit *Exit, at vector) {
	text := clip(exit.Name, 14)
	width := 5.6*float64(uniseg.StringWidth(text)) + 6
	fmt.Fprintf(&c.labels, `<rect class="tag" x="%.0f" y="%.0f" width="%.0f" height="12" rx="4"/><text class="label" x="%.0f" y="%.0f">%s</text>`+"\n",
		at.x-width/2, at.y-6, width, at.x, at.y+3, escape(text))
}
