// Package render fits text to a terminal.
//
// Each line passes through up to four steps: clean drops control characters,
// lowers colours and replaces what the character set lacks; linearize removes
// decoration for a screen reader; wrap breaks it by display width; and encode
// leaves UTF-8 for the terminal's code page, and writes its links. A line of plain
// ASCII that fits is just copied.
package render

import (
	"bytes"
	"strings"
	"unicode/utf8"
)

// indentParam is that of a code, shaped like a colour's, which makes its own line Indented.
const indentParam = "1001"

// A Profile is all that rendering depends on, so terminals with equal profiles
// can share the result.
type Profile struct {
	Width        uint16
	Depth        Depth
	Charset      Charset
	ScreenReader bool
	Links        LinkStyle
}

// A Layout says how text is broken and ended.
type Layout uint8

// A final "\n" ends the last line of any text but Inline: it adds no other.
const (
	Wrapped   Layout = iota // whole lines, broken to fit
	Unwrapped               // whole lines, as they are
	Inline                  // broken to fit, and not ended
	Indented                // Wrapped, with the later rows of each line set in, so that none can pass for a line
)

// A Renderer holds scratch space, and allocates only to grow it.
type Renderer struct {
	cleaned, wrapped []byte
	colored          bool // an attribute is still in force
	indented         bool // the line in hand is Indented
	links            linker
}

// Append appends text as the terminal should get it, with CR LF line ends and
// no colour or link left on.
func (r *Renderer) Append(dst []byte, text string, p Profile, layout Layout) []byte {
	text = withoutControlStrings(text)
	if layout != Inline {
		text = strings.TrimSuffix(text, "\n")
	}
	if p.Charset == CP437 && (layout == Wrapped || layout == Indented) && p.Width > 1 {
		p.Width-- // a DOS terminal wraps as the last column fills, so a line end there would leave a blank row
	}
	r.colored, r.links.tag = false, r.links.tag[:0]
	for more := true; more; {
		var line string
		line, text, more = strings.Cut(text, "\n")
		open := !more && layout == Inline
		shown := true
		if !p.ScreenReader && len(r.links.tag) == 0 && (len(line) <= int(p.Width) || layout == Unwrapped) && isPlain(line) {
			dst = append(dst, line...)
		} else {
			dst, shown = r.appendLine(dst, line, p, layout, open)
		}
		if !more && r.colored {
			dst = append(dst, "\x1b[0m"...)
		}
		if shown && !open {
			dst = append(dst, '\r', '\n')
		}
	}
	return dst
}

// Cells returns how many cells the last line of text takes on the terminal.
func (r *Renderer) Cells(text string, p Profile) int {
	text = withoutControlStrings(text)
	r.cleaned = r.clean(r.cleaned[:0], text[strings.LastIndexByte(text, '\n')+1:], p)
	return ruler{charset: p.Charset}.widthOf(r.cleaned)
}

// Offset returns how many cells lie between the start of a prompt's last row and the
// end of what has been typed after it, which the terminal wraps at so many columns.
func (r *Renderer) Offset(prompt, typed string, p Profile, columns int) (offset int) {
	prompt = withoutControlStrings(prompt)
	r.indented = false
	r.cleaned = r.clean(r.cleaned[:0], prompt[strings.LastIndexByte(prompt, '\n')+1:], p)
	r.wrapped = wrap(r.wrapped[:0], r.cleaned, p, r.indented, true)
	p.ScreenReader = false
	r.wrapped = r.clean(r.wrapped, typed, p)
	for row := r.wrapped[bytes.LastIndexByte(r.wrapped, '\n')+1:]; len(row) > 0; {
		size, cells := ruler{charset: p.Charset}.next(row)
		if left := columns - offset%columns; cells > left { // a wide character is not split
			offset += left
		}
		row, offset = row[size:], offset+cells
	}
	return offset
}

// appendLine reports false for a line that was nothing but decoration. An open
// line is the one that the cursor stays on.
func (r *Renderer) appendLine(dst []byte, text string, p Profile, layout Layout, open bool) (_ []byte, shown bool) {
	r.indented = layout == Indented
	r.cleaned = r.clean(r.cleaned[:0], text, p)
	line := r.cleaned
	if p.ScreenReader && !open {
		line, shown = linearize(line, layout == Unwrapped)
		if !shown {
			return r.encode(dst, line, p), false
		}
	}
	if layout != Unwrapped && len(line) > int(p.Width)/2 {
		r.wrapped = wrap(r.wrapped[:0], line, p, r.indented, open)
		line = r.wrapped
	}
	return r.encode(dst, line, p), true
}

// encode appends cleaned rows as the terminal should get them.
func (r *Renderer) encode(dst, rows []byte, p Profile) []byte {
	if p.Links == NoLinks {
		return p.Charset.appendEncoded(dst, rows)
	}
	return r.links.appendRows(dst, rows, p)
}

func isPlain[T string | []byte](line T) bool {
	for i := range len(line) {
		if line[i]-' ' > '~'-' ' {
			return false
		}
	}
	return true
}

// clean appends UTF-8 that the terminal can show, in which every ESC starts a
// well-formed colour code or link code.
func (r *Renderer) clean(dst []byte, text string, p Profile) []byte {
	tabbed, column := len(dst), 0 // the column that dst[:tabbed] ends in
	for len(text) > 0 {
		n := 0
		for n < len(text) && text[n]-' ' <= '~'-' ' {
			n++
		}
		dst, text = append(dst, text[:n]...), text[n:]
		if text == "" {
			break
		}
		c, size := utf8.DecodeRuneInString(text)
		switch {
		case c == esc:
			var params string
			var isColor bool
			params, size, isColor = scanEscape(text)
			switch {
			case !isColor:
			case params == indentParam:
				r.indented = true
			case p.Links != NoLinks && isLink(params) && !strings.Contains(params, " "):
				dst = append(dst, text[:size]...)
			case p.Depth != NoColor:
				dst = r.appendColor(dst, params, p.Depth)
			}
		case c == '\t':
			column += ruler{charset: p.Charset}.widthOf(dst[tabbed:])
			pad := 8 - column%8
			dst = append(dst, "        "[:pad]...)
			tabbed, column = len(dst), column+pad
		case IsControl(c):
		case p.ScreenReader && isDrawing(c):
			dst = append(dst, ' ')
		default:
			dst, size = p.Charset.appendNearest(dst, text)
		}
		text = text[size:]
	}
	return dst
}

// IsControl reports whether a character acts on a terminal instead of showing:
// the C0 and C1 controls, line separators and overrides of text direction.
func IsControl(c rune) bool {
	return c < ' ' || c >= 0x7f && c < 0xa0 || c >= 0x2028 && c <= 0x202e || c >= 0x2066 && c <= 0x2069
}

// colorLen measures the colour code that starts cleaned text.
func colorLen(cleaned []byte) int { return bytes.IndexByte(cleaned, 'm') + 1 }

// appendColor appends a colour code with its colours lowered to the depth, or
// nothing if it is not well formed.
func (r *Renderer) appendColor(dst []byte, text string, depth Depth) []byte {
	var space [maxParams]int
	params := parseParams(space[:1], text)
	out, colored := dst, r.colored
	out = append(out, esc, '[')
	for len(params) > 0 {
		code, used := params[0], 1
		switch {
		case code != foreground && code != background:
			if code > 107 || code >= 10 && code <= 20 || code == 58 { // fonts and the like
				return dst
			}
			out = appendParams(out, code)
		case len(params) >= 3 && params[1] == 5:
			out, used = appendIndexed(out, code, params[2], depth), 3
		case len(params) >= 5 && params[1] == 2:
			out, used = appendDirect(out, code, rgb{params[2], params[3], params[4]}, depth), 5
		default:
			return dst
		}
		params, colored = params[used:], code != 0
	}
	if out[len(out)-1] != ';' {
		return dst
	}
	out[len(out)-1], r.colored = 'm', colored
	return out
}
