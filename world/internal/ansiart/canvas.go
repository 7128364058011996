package ansiart

import "strings"

// A color is one of the PC's 16, in ANSI's order, or direct plus 0xRRGGBB.
type color uint32

const (
	black  color = 0
	grey   color = 7
	bright color = 8
	direct color = 1 << 24
)

type look struct {
	fore, back color
	blink      bool
}

type cell struct {
	char rune
	look
}

var blank = cell{' ', look{fore: grey}}

// A pen is the attributes in force, before they are resolved to a look.
type pen struct {
	look
	bold, reverse, hidden bool
}

var plainPen = pen{look: blank.look}

type position struct{ x, y int }

// A canvas is a screen that grows downwards instead of scrolling.
type canvas struct {
	position
	saved      position
	width      int
	rows       [][]cell // each as long as has been drawn on
	pen        pen
	ice        bool
	noWrap     bool
	work       int // cells made or erased
	overflowed bool
}

// maxWork bounds the time that an animation, which erases and redraws, can take.
const maxWork = 10 * MaxCells

func (c *canvas) put(char rune) {
	if (c.y+1)*c.width > MaxCells || c.work > maxWork {
		c.overflowed = true
		return
	}
	for ; len(c.rows) <= c.y; c.work++ {
		c.rows = append(c.rows, nil)
	}
	row := c.rows[c.y]
	if row == nil {
		row, c.work = make([]cell, 0, c.width), c.work+c.width
	}
	for ; len(row) <= c.x; c.work++ {
		row = append(row, blank)
	}
	row[c.x], c.rows[c.y] = c.ink(char), row
	// DOS wraps at once, not when the next character comes.
	if c.x+1 < c.width {
		c.x++
	} else if !c.noWrap {
		c.moveTo(0, c.y+1)
	}
}

func (c *canvas) ink(char rune) cell {
	l := c.pen.look
	if c.pen.reverse {
		l.fore, l.back = l.back, l.fore
	}
	if c.pen.bold && l.fore < bright {
		l.fore += bright
	}
	if c.ice && l.blink {
		if l.blink = false; l.back < bright {
			l.back += bright
		}
	}
	if char == ' ' || c.pen.hidden || l.fore == l.back {
		return cell{' ', look{fore: grey, back: l.back}}
	}
	return cell{char, l}
}

func (c *canvas) moveTo(x, y int) {
	c.x, c.y = min(max(x, 0), c.width-1), min(max(y, 0), MaxCells)
}

func (c *canvas) control(b byte) {
	switch b {
	case '\r':
		c.x = 0
	case '\n':
		c.moveTo(0, c.y+1)
	case '\t':
		c.moveTo(c.x/8*8+8, c.y)
	}
}

const (
	maxParams = 32
	maxParam  = 1 << 20
)

// escape obeys the sequence that starts text, and returns its length.
func (c *canvas) escape(text string) int {
	switch {
	case strings.HasPrefix(text, "\x1b7"):
		c.saved = c.position
		return 2
	case strings.HasPrefix(text, "\x1b8"):
		c.position = c.saved
		return 2
	case !strings.HasPrefix(text, "\x1b["):
		return 1
	}
	var space [maxParams]int
	params, private, n := space[:1], false, 2
	for ; n < len(text) && text[n] >= ' ' && text[n] < '@'; n++ {
		switch b, last := text[n], &params[len(params)-1]; {
		case b >= '0' && b <= '9':
			*last = min(*last*10+int(b-'0'), maxParam)
		case b == ';' && len(params) < maxParams:
			params = append(params, 0)
		default:
			private = true
		}
	}
	if n == len(text) || text[n] < '@' || text[n] > '~' {
		return n
	}
	if final := text[n]; final == 'h' || final == 'l' {
		c.setMode(params[0], final == 'h')
	} else if !private {
		c.obey(final, params)
	}
	return n + 1
}

func (c *canvas) setMode(mode int, on bool) {
	switch mode {
	case 7:
		c.noWrap = !on
	case 33:
		c.ice = on
	}
}

func (c *canvas) obey(final byte, params []int) {
	count := max(params[0], 1)
	switch final {
	case 'A':
		c.moveTo(c.x, c.y-count)
	case 'B':
		c.moveTo(c.x, c.y+count)
	case 'C':
		c.moveTo(c.x+count, c.y)
	case 'D':
		c.moveTo(c.x-count, c.y)
	case 'E':
		c.moveTo(0, c.y+count)
	case 'F':
		c.moveTo(0, c.y-count)
	case 'G':
		c.moveTo(count-1, c.y)
	case 'H', 'f':
		c.moveTo(append(params, 0)[1]-1, count-1)
	case 's':
		c.saved = c.position
	case 'u':
		c.position = c.saved
	case 'J':
		c.eraseScreen(params[0])
	case 'K':
		c.eraseLine(params[0])
	case 'm':
		c.pen.set(params)
	case 't': // PabloDraw's 24-bit colour
		if len(params) == 4 && params[0] == 0 {
			c.pen.back = rgb(params[1:])
		} else if len(params) == 4 {
			c.pen.fore = rgb(params[1:])
		}
	}
}

// What an erasure covers. Any other number is all of it.
const (
	toEnd = iota
	toCursor
)

func (c *canvas) eraseScreen(part int) {
	switch part {
	case toEnd:
		c.rows = c.rows[:min(len(c.rows), c.y+1)]
		c.eraseLine(part)
	case toCursor:
		if c.work += len(c.rows); c.work <= maxWork {
			clear(c.rows[:min(len(c.rows), c.y)])
			c.eraseLine(part)
		}
	default:
		c.rows, c.position = c.rows[:0], position{}
	}
}

// eraseLine fills with the pen's background, as DOS does.
func (c *canvas) eraseLine(part int) {
	at, end := c.position, c.width
	if part == toCursor {
		end = at.x + 1
	}
	x := 0
	if part == toEnd {
		x = at.x
	}
	for ; x < end && !c.overflowed; x++ {
		c.position, c.work = position{x, at.y}, c.work+1
		c.put(' ')
	}
	c.position = at
}

func (p *pen) set(params []int) {
	for len(params) > 0 {
		code, used := params[0], 1
		switch {
		case code == 0:
			*p = plainPen
		case code == 1, code == 22:
			p.bold = code == 1
		case code == 5, code == 6, code == 25:
			p.blink = code != 25
		case code == 7, code == 27:
			p.reverse = code == 7
		case code == 8, code == 28:
			p.hidden = code == 8
		case code == 38:
			p.fore, used = extended(params, p.fore)
		case code == 48:
			p.back, used = extended(params, p.back)
		case code == 39:
			p.fore = grey
		case code == 49:
			p.back = black
		case code/10 == 3, code >= 90 && code <= 97:
			p.fore = color(code%10 + code/90*8)
		case code/10 == 4, code >= 100 && code <= 107:
			p.back = color(code%10 + code/100*8)
		}
		params = params[used:]
	}
}

// extended reads the colour after a 38 or 48, and says how many numbers it took.
func extended(params []int, old color) (_ color, used int) {
	switch {
	case len(params) >= 5 && params[1] == 2:
		return rgb(params[2:]), 5
	case len(params) < 3 || params[1] != 5:
		return old, len(params)
	}
	levels := [...]int{0, 95, 135, 175, 215, 255}
	switch n := min(params[2], 255); {
	case n < 16:
		return color(n), 3
	case n < 232:
		return rgb([]int{levels[(n-16)/36], levels[(n-16)/6%6], levels[(n-16)%6]}), 3
	default:
		level := 8 + 10*(n-232)
		return rgb([]int{level, level, level}), 3
	}
}

func rgb(parts []int) color {
	return direct | color(min(parts[0], 255)<<16|min(parts[1], 255)<<8|min(parts[2], 255))
}

// finish trims the blanks from the end of each row, and of the picture.
func (c *canvas) finish(sauce Sauce) *Art {
	art := &Art{Sauce: sauce, Work: c.work}
	for y, row := range c.rows {
		for len(row) > 0 && row[len(row)-1] == blank {
			row = row[:len(row)-1]
		}
		if c.rows[y] = row; len(row) > 0 {
			art.rows, art.Width = c.rows[:y+1], max(art.Width, len(row))
		}
	}
	return art
}
