package atlas

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/rivo/uniseg"
)

// Sizes are in pixels.
const (
	cellWidth, cellHeight = 216, 116
	roomWidth, roomHeight = 144, 58
	signHeight            = 30
	margin, header        = 40, 124
	minWidth              = 940
	maxPixels             = 16_000 // a larger map is scaled down, for viewers' sake
	nameColumns           = 17
)

const style = `<style>
text{font-family:Inter,"Segoe UI","Helvetica Neue","Liberation Sans",Arial,sans-serif;fill:#27303b}
.name{font-size:12px;font-weight:600;text-anchor:middle}.id{font-size:9.5px;fill:#66707d;text-anchor:middle}
.title{font-size:28px;font-weight:700}.area{font-size:22px;font-weight:700}.note{font-size:12px;fill:#66707d}
.panel{fill:#fff;stroke:#e4dfd4}.room{stroke-width:1.5}.start{fill:none;stroke:#27303b;stroke-width:2}
.sign{fill:#fff;stroke:#aab2bd;stroke-dasharray:3 3}.signed{font-size:10.5px;font-style:italic;fill:#56606d;text-anchor:middle}
path{fill:none;stroke:#76808d;stroke-width:2;stroke-linecap:round}
path.named{stroke:#8465c4}path.scripted{stroke:#d9822b;stroke-dasharray:5 5}
rect.broken,path.broken{stroke:#d23f3f}text.broken{fill:#d23f3f}
.head{fill:#76808d}.head.named{fill:#8465c4}.head.scripted{fill:#d9822b}.head.broken{fill:#d23f3f}
.tag{fill:#fff}.label{font-size:10px;fill:#4a5360;text-anchor:middle}
a:hover .room,a:hover .sign,:target .room{stroke-width:4}
</style>
`

// palette holds a fill and an outline for each area, in turn.
var palette = [][2]string{{"#e4f2dc", "#6ba355"}, {"#deebfa", "#5a8fcf"}, {"#fbeccd", "#cf9f3d"}, {"#f9e0e2", "#cd7078"},
	{"#d9f1ee", "#4aa59b"}, {"#ece3f8", "#9a7bcb"}, {"#fbe3d3", "#d58a58"}, {"#e7e9ec", "#87909c"}}

// A canvas keeps the first error of its writer until Flush.
type canvas struct {
	*bufio.Writer
	colors map[string][2]string // by area
	labels strings.Builder      // drawn over the lines and rooms
}

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(c, format, args...) }

func escape(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder takes every write
	return escaped.String()
}

func write(out io.Writer, title string, panels []*panel, cells point) error {
	c, rooms := &canvas{Writer: bufio.NewWriter(out), colors: map[string][2]string{}}, 0
	for _, p := range panels {
		for _, n := range p.rooms {
			c.colors[n.Area], rooms = palette[0], rooms+1
		}
	}
	for i, area := range slices.Sorted(maps.Keys(c.colors)) {
		c.colors[area] = palette[i%len(palette)]
	}
	top := header
	if len(panels) > 1 {
		top += margin
	}
	width, height := max(cells.x*cellWidth+2*margin, minWidth), cells.y*cellHeight+top+margin
	scale := min(1, maxPixels/float64(max(width, height)))
	c.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %d %d">`+"\n<title>%s</title>\n%s",
		scale*float64(width), scale*float64(height), width, height, escape(title), style)
	c.printf(`<rect width="%d" height="%d" fill="#f7f4ed"/>`+"\n", width, height)
	c.heading(title, rooms)
	for _, p := range panels {
		x, y, w := margin+p.origin.x*cellWidth, top+p.origin.y*cellHeight, p.size.x*cellWidth
		if len(panels) == 1 {
			w = width - 2*margin
		} else {
			c.printf(`<text class="area" x="%d" y="%d">%s</text>`+"\n", x-8, y-28, escape(clip(p.title, 15*p.size.x+10)))
		}
		c.printf(`<rect class="panel" x="%d" y="%d" width="%d" height="%d" rx="14"/>`+"\n", x-12, y-12, w+24, p.size.y*cellHeight+24)
		for _, is := range p.islands {
			shift := is.origin.minus(is.extent.low)
			c.printf(`<g transform="translate(%d %d)">`+"\n",
				x+(w-p.size.x*cellWidth)/2+shift.x*cellWidth+cellWidth/2, y+shift.y*cellHeight+cellHeight/2)
			c.island(is)
			c.printf("</g>\n")
		}
	}
	c.printf("</svg>\n")
	return c.Flush()
}

func (c *canvas) heading(title string, rooms int) {
	count := fmt.Sprintf("%d rooms", rooms)
	if rooms == 1 {
		count = "1 room"
	}
	c.printf(`<text class="title" x="%d" y="54">%s</text><text class="note" x="%[1]d" y="88">%[3]s. North is up.</text>`+"\n",
		margin-12, escape(clip(title, 40)), count)
	x := 196
	for _, key := range [][2]string{{"", "one way"}, {"named", "up, down or named"}, {"scripted", "opened by a script"}} {
		c.printf(`<path class="%s" d="M%d 84h26"/><text class="note" x="%d" y="88">%s</text>`+"\n", key[0], x, x+34, key[1])
		if key[0] == "" {
			c.arrowhead(vector{float64(x + 28), 84}, vector{1, 0}, "")
		}
		x += 56 + 13*len(key[1])/2
	}
	c.printf(`<rect class="start" x="%d" y="77" width="24" height="14" rx="5"/><text class="note" x="%d" y="88">start</text>`+"\n", x, x+32)
	c.printf(`<circle class="head" cx="%d" cy="84" r="5"/><text class="note" x="%d" y="88">exit: hover on it</text>`+"\n", x+90, x+102)
}

func (c *canvas) island(is *island) {
	for _, l := range is.links {
		c.link(l)
	}
	for _, n := range is.nodes {
		if n.sign {
			c.signpost(n)
		} else {
			c.room(n)
		}
	}
	for _, l := range is.stubs {
		c.stub(l)
	}
	c.printf("%s", c.labels.String())
	c.labels.Reset()
}

func (c *canvas) room(n *node) {
	x, y, color := n.at.x*cellWidth, n.at.y*cellHeight, c.colors[n.Area]
	c.printf(`<g id="r%d"><title>%s&#10;%s&#10;%s</title>`, n.number, escape(n.Name), escape(n.ID), escape(n.Source))
	c.printf(`<rect class="room" x="%d" y="%d" width="%d" height="%d" rx="9" fill="%s" stroke="%s"/>`,
		x-roomWidth/2, y-roomHeight/2, roomWidth, roomHeight, color[0], color[1])
	if n.Start {
		c.printf(`<rect class="start" x="%d" y="%d" width="%d" height="%d" rx="12"/>`, x-roomWidth/2-3, y-roomHeight/2-3, roomWidth+6, roomHeight+6)
	}
	lines := wrap(n.Name)
	y -= 7*len(lines) - 4
	for _, line := range lines {
		c.printf(`<text class="name" x="%d" y="%d">%s</text>`, x, y, escape(line))
		y += 15
	}
	c.printf(`<text class="id" x="%d" y="%d">%s</text></g>`+"\n", x, y+1, escape(clip(n.ID, 25)))
}

// pointTo wraps shapes so that they name a room, and lead to it if it is on the map.
func (c *canvas) pointTo(n *node, tip, shapes string) {
	if n.Hidden {
		c.printf("<g><title>%s</title>%s</g>\n", escape(tip), shapes)
	} else {
		c.printf(`<a href="#r%d"><title>%s</title>%s</a>`+"\n", n.number, escape(tip), shapes)
	}
}

func (c *canvas) signpost(n *node) {
	x, y, class, name := n.at.x*cellWidth, n.at.y*cellHeight, "", n.Name
	if n.number == 0 {
		class, name = " broken", "no such room"
	}
	c.pointTo(n, name+"\n"+n.ID, fmt.Sprintf(`<rect class="sign%s" x="%d" y="%d" width="%d" height="%d" rx="15"/>`+
		`<text class="signed%[1]s" x="%[6]d" y="%[7]d">%[8]s</text><text class="id" x="%[6]d" y="%[9]d">%[10]s</text>`,
		class, x-roomWidth/2, y-signHeight/2, roomWidth, signHeight, x, y-2, escape(clip(name, 22)), y+10, escape(clip(n.ID, 23))))
}

// wrap breaks a name into at most two lines.
func wrap(name string) []string {
	words := strings.Fields(name)
	n := len(words)
	for n > 1 && uniseg.StringWidth(strings.Join(words[:n], " ")) > nameColumns {
		n = min(n-1, nameColumns)
	}
	lines := []string{clip(strings.Join(words[:n], " "), nameColumns)}
	if n < len(words) {
		lines = append(lines, clip(strings.Join(words[n:], " "), nameColumns))
	}
	return lines
}

// clip shortens text to a number of columns.
func clip(text string, columns int) string {
	if uniseg.StringWidth(text) <= columns {
		return text
	}
	end := 0
	for characters := uniseg.NewGraphemes(text); characters.Next(); {
		if columns -= characters.Width(); columns < 1 {
			break
		}
		_, end = characters.Positions()
	}
	return text[:end] + "…"
}
