// Package input turns what a terminal sends into lines and keys.
//
// A Decoder turns bytes into keystrokes: UTF-8 in which the only control
// characters are the keys named here. A Queue holds them until they are asked
// for, and only then does an Editor make a line of them. So whether they are a
// command, a password or a single key is decided by the prompt that they answer.
package input

import (
	"unicode/utf8"

	"github.com/mudd/mudd/netcore/internal/render"
)

// The keystrokes that are not characters.
const (
	Home      = 0x01
	Interrupt = 0x03
	EndOfFile = 0x04
	End       = 0x05
	Backspace = 0x08
	Tab       = 0x09
	Enter     = 0x0a
	Delete    = 0x10
	EraseLine = 0x15
	EraseWord = 0x17
	Reply     = 0x1a // an MXP client starts a line of its own with this
	Escape    = 0x1b
	Up        = 0x1c
	Down      = 0x1d
	Right     = 0x1e
	Left      = 0x1f
)

// An Encoding says how to read bytes above ASCII.
type Encoding uint8

// The encodings. EncodingOf gives the others.
const (
	Guess Encoding = iota // UTF-8 where it is valid, and otherwise Latin-1
	UTF8
	Latin1
	CP437
)

// EncodingOf returns how to read a terminal that has named its character set.
func EncodingOf(cs render.Charset) Encoding {
	if cs == render.ASCII {
		return Guess
	}
	return Encoding(cs) + UTF8
}

// charset is the reverse of EncodingOf.
func (e Encoding) charset() render.Charset { return render.Charset(max(e, UTF8) - UTF8) }

type decoderState uint8

const (
	inText decoderState = iota
	afterCR
	afterEscape
	inSequence     // after ESC [ or ESC O
	inIntermediate // after ESC ( and the like
	inString       // after ESC ] and the like
	inParameters   // further into a sequence than any key that has a number
	afterDigit     // after ESC [ 0; the nine states that follow are for 1 to 9
)

// A Decoder turns bytes into keystrokes, however they are split.
type Decoder struct {
	Encoding Encoding
	state    decoderState
	held     uint8
	partial  [utf8.UTFMax]byte
}

// Append appends the keystrokes in data. CR LF, CR NUL, CR and LF are each one
// Enter. Escape sequences other than the keys named above are dropped, and none
// runs past the end of a line.
func (d *Decoder) Append(dst, data []byte) []byte {
	for _, b := range data {
		switch {
		case d.held == 1 && d.Encoding.charset().IsLead(d.partial[0]) && d.isTrail(b):
			d.held, dst = 0, appendPrintable(dst, d.Encoding.charset().Decode(d.partial[0], b))
		case b >= utf8.RuneSelf:
			if d.state != inString {
				d.state, dst = inText, d.appendHigh(dst, b)
			}
		case b < ' ' || b == 0x7f:
			dst = d.appendControl(d.appendBroken(dst), b)
		case d.state <= afterCR && d.held == 0:
			d.state, dst = inText, append(dst, b)
		case d.state <= afterCR:
			d.state, dst = inText, append(d.appendBroken(dst), b)
		default:
			dst = d.appendEscaped(dst, b)
		}
	}
	return dst
}

// Waiting reports whether the last bytes may be either a whole key or the start
// of a longer one.
func (d *Decoder) Waiting() bool { return d.state == afterEscape || d.held > 0 }

// AfterCR reports whether the last byte was a CR, so that an LF may be part of it.
func (d *Decoder) AfterCR() bool { return d.state == afterCR }

// Flush appends what is Waiting, as a whole key.
func (d *Decoder) Flush(dst []byte) []byte {
	if d.state == afterEscape {
		d.state, dst = inText, append(dst, Escape)
	}
	return d.appendBroken(dst)
}

func (d *Decoder) appendControl(dst []byte, b byte) []byte {
	was := d.state
	d.state = inText
	if was == afterEscape {
		dst = append(dst, Escape)
	}
	switch b {
	case '\r':
		d.state = afterCR
		return append(dst, Enter)
	case '\n':
		if was != afterCR {
			return append(dst, Enter)
		}
	case Escape:
		d.state = afterEscape
	case 0x7f:
		return append(dst, Backspace)
	case Interrupt, Backspace, Tab, EraseLine, EraseWord, Home, End:
		return append(dst, b)
	}
	return dst
}

func (d *Decoder) appendEscaped(dst []byte, b byte) []byte {
	switch d.state {
	case afterEscape:
		switch {
		case b == '[' || b == 'O':
			d.state = inSequence
		case b == ']' || b == 'P' || b == 'X' || b == '^' || b == '_':
			d.state = inString
		case b < '0':
			d.state = inIntermediate
		default:
			d.state = inText
		}
	case inIntermediate:
		if b >= '0' {
			d.state = inText
		}
	case inString:
	default:
		return d.appendInSequence(dst, b)
	}
	return dst
}

// numberedKeys has the keys that are sent as ESC [ n ~.
var numberedKeys = [256]byte{1: Home, 3: Delete, 4: End, 7: Home, 8: End}

// appendInSequence takes the next byte of a control sequence.
func (d *Decoder) appendInSequence(dst []byte, b byte) []byte {
	was := d.state
	switch {
	case was == inSequence && b >= '0' && b <= '9':
		d.state = afterDigit + decoderState(b-'0')
	case b < '@':
		d.state = inParameters
	default:
		d.state = inText
	}
	switch {
	case b >= 'A' && b <= 'D':
		return append(dst, Up+b-'A')
	case b == 'H':
		return append(dst, Home)
	case b == 'F', b == 'K' && was == inSequence: // the second is a BBS terminal's
		return append(dst, End)
	case b == '~' && was >= afterDigit && numberedKeys[was-afterDigit] != 0:
		return append(dst, numberedKeys[was-afterDigit])
	case b == 'z' && was == afterDigit+1:
		return append(dst, Reply)
	}
	return dst
}

// isTrail reports whether a byte is the second of the character whose first is held.
// Some look like ASCII.
func (d *Decoder) isTrail(b byte) bool {
	return b >= utf8.RuneSelf || d.Encoding.charset().Decode(d.partial[0], b) != utf8.RuneError
}

func (d *Decoder) appendHigh(dst []byte, b byte) []byte {
	if cs := d.Encoding.charset(); cs.IsCodePage() {
		dst = d.appendBroken(dst)
		if cs.IsLead(b) {
			d.partial[0], d.held = b, 1
			return dst
		}
		return appendPrintable(dst, cs.Decode(0, b))
	}
	if utf8.RuneStart(b) {
		dst = d.appendBroken(dst)
	}
	d.partial[d.held] = b
	d.held++
	if !utf8.FullRune(d.partial[:d.held]) {
		return dst
	}
	c, size := utf8.DecodeRune(d.partial[:d.held])
	if size == 1 {
		return d.appendBroken(dst)
	}
	d.held = 0
	return appendPrintable(dst, c)
}

// appendBroken appends the held bytes, which have proved not to be a character.
func (d *Decoder) appendBroken(dst []byte) []byte {
	for _, b := range d.partial[:d.held] {
		if d.Encoding != Guess {
			dst = utf8.AppendRune(dst, utf8.RuneError)
		} else {
			dst = appendPrintable(dst, rune(b))
		}
	}
	d.held = 0
	return dst
}

func appendPrintable(dst []byte, c rune) []byte {
	if render.IsControl(c) {
		return dst
	}
	return utf8.AppendRune(dst, c)
}
