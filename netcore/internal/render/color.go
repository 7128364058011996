package render

import "strconv"

// A Depth is how many colours a terminal shows.
type Depth uint8

// The depths, in rising order.
const (
	NoColor Depth = iota
	Color16
	Color256
	TrueColor
)

// String returns the depth's name, such as "256".
func (d Depth) String() string { return depthNames[d] }

const (
	foreground = 38
	background = 48
	maxParams  = 32
)

// parseParams reads numbers up to 255 between semicolons into params, which
// starts as one zero. It returns nil for anything else.
func parseParams(params []int, text string) []int {
	for i := range len(text) {
		last := &params[len(params)-1]
		switch b := text[i]; {
		case b == ';' && len(params) < maxParams:
			params = append(params, 0)
		case b >= '0' && b <= '9' && *last*10+int(b-'0') <= 255:
			*last = *last*10 + int(b-'0')
		default:
			return nil
		}
	}
	return params
}

func appendParams(dst []byte, params ...int) []byte {
	for _, n := range params {
		dst = append(strconv.AppendInt(dst, int64(n), 10), ';')
	}
	return dst
}

func appendIndexed(dst []byte, layer, index int, depth Depth) []byte {
	if depth >= Color256 {
		return appendParams(dst, layer, 5, index)
	}
	if index >= 16 {
		index = paletteColor(index).nearest16()
	}
	if index >= 8 {
		index += 60 - 8 // the bright colours start at 90 and 100
	}
	return appendParams(dst, layer-8+index)
}

func appendDirect(dst []byte, layer int, c rgb, depth Depth) []byte {
	switch depth {
	case TrueColor:
		return appendParams(dst, layer, 2, c[0], c[1], c[2])
	case Color256:
		return appendIndexed(dst, layer, c.nearest256(), depth)
	}
	return appendIndexed(dst, layer, c.nearest16(), depth)
}

type rgb [3]int

// The xterm palette has a 6×6×6 cube from index 16, and 24 greys from 232.
var cubeLevels = [6]int{0, 95, 135, 175, 215, 255}

func paletteColor(index int) rgb {
	if index >= 232 {
		grey := 8 + 10*(index-232)
		return rgb{grey, grey, grey}
	}
	index -= 16
	return rgb{cubeLevels[index/36], cubeLevels[index/6%6], cubeLevels[index%6]}
}

func (c rgb) distance(to rgb) (sum int) {
	for i := range c {
		sum += (c[i] - to[i]) * (c[i] - to[i])
	}
	return sum
}

func (c rgb) nearest256() int {
	cube := 0
	for _, value := range c {
		step := 0
		for step < 5 && 2*value > cubeLevels[step]+cubeLevels[step+1] {
			step++
		}
		cube = cube*6 + step
	}
	cube += 16
	grey := 232 + min(23, max(0, (c[0]+c[1]+c[2])/3-3)/10)
	if c.distance(paletteColor(grey)) < c.distance(paletteColor(cube)) {
		return grey
	}
	return cube
}

// nearest16 goes by hue rather than distance, which would turn most muted
// colours grey and dark ones invisible.
func (c rgb) nearest16() (index int) {
	high, low := max(c[0], c[1], c[2]), min(c[0], c[1], c[2])
	if high-low < 32 {
		switch {
		case high < 32:
			return 0
		case high < 150:
			return 8
		case high < 225:
			return 7
		}
		return 15
	}
	for i, value := range c {
		if 2*value > high+low {
			index |= 1 << i
		}
	}
	if high > 215 {
		index += 8
	}
	return index
}
