package input

import (
	"bytes"
	"unicode/utf8"
)

// A whole screen has more keys than there are spare bytes, so the others are C1
// controls, which no other keystroke can be. Ctrl-A is firstScreenKey + 1, and so on.
const (
	firstScreenKey = 0x80
	pageUp         = firstScreenKey + 27
	pageDown       = firstScreenKey + 28
	insert         = firstScreenKey + 29
	// Resized is no key, but waits its turn among them.
	Resized = firstScreenKey + 30
)

// The numbers of the sequences that a terminal puts round a paste.
const (
	pasteStart = 200
	pasteEnd   = 201
)

// A ScreenDecoder adds to a Decoder the keys that only a whole screen has. Of a paste
// that the terminal has marked, it keeps only the text.
type ScreenDecoder struct {
	DeleteIsDEL bool // the Delete key sends 0x7f, as SyncTERM's does
	Pasting     bool
	number      int // the first parameter of the sequence in hand
	hasNumber   bool
}

// Append is Decoder.Append for a whole screen.
func (s *ScreenDecoder) Append(d *Decoder, dst, data []byte) []byte {
	for _, b := range data {
		start := len(dst)
		key := s.keyEndedBy(d, b)
		if key != 0 && (b < ' ' || b == 0x7f) {
			b = 0 // which ends what the Decoder has in hand, and is no key to it
		}
		dst = d.Append(dst, []byte{b})
		if s.Pasting {
			dst = dst[:start+len(keepText(dst[start:]))]
		} else if key != 0 {
			dst = utf8.AppendRune(dst, key)
		}
	}
	return dst
}

// keyEndedBy returns the key that the next byte completes, if the Decoder would miss it.
func (s *ScreenDecoder) keyEndedBy(d *Decoder, b byte) rune {
	switch {
	case b == 0x7f && s.DeleteIsDEL:
		return Delete
	case b == Interrupt, b == Backspace, b == Tab, b == '\n', b == '\r':
	case b >= 1 && b <= 26:
		return firstScreenKey + rune(b)
	case d.state != inSequence && d.state < inParameters:
		s.number, s.hasNumber = 0, false
	case b >= '0' && b <= '9':
		if !s.hasNumber {
			s.number = min(10*s.number+int(b-'0'), 1000)
		}
	case b == ';':
		s.hasNumber = true
	case b == '~' && (s.number == pasteStart || s.number == pasteEnd):
		s.Pasting = s.number == pasteStart
	case b == '~':
		return map[int]rune{2: insert, 5: pageUp, 6: pageDown}[s.number]
	case d.state == inSequence: // a BBS terminal's
		return map[byte]rune{'@': insert, 'V': pageUp, 'U': pageDown}[b]
	}
	return 0
}

// keepText removes, in place, the keystrokes that are not text.
func keepText(keys []byte) []byte {
	kept := keys[:0]
	for _, b := range keys {
		if isText(b) {
			kept = append(kept, b)
		}
	}
	return kept
}

func isText(b byte) bool { return b >= ' ' || b == Enter || b == Tab }

func isScreenKey(c rune) bool { return c >= firstScreenKey && c <= Resized }

// WithoutScreenKeys returns a copy of keys that any prompt can take.
func WithoutScreenKeys(keys []byte) []byte {
	return bytes.Map(func(c rune) rune {
		if isScreenKey(c) {
			return -1
		}
		return c
	}, keys)
}

var screenKeyNames = map[rune]string{
	Home: "home", End: "end", Delete: "delete", EraseLine: "ctrl-u", EraseWord: "ctrl-w", EndOfFile: "ctrl-d",
	pageUp: "page_up", pageDown: "page_down", insert: "insert", Resized: "resize",
}

// FirstScreenKey is FirstKey for a whole screen.
func FirstScreenKey(keys []byte) (key string, used int) {
	switch c, size := utf8.DecodeRune(keys); {
	case screenKeyNames[c] != "":
		return screenKeyNames[c], size
	case isScreenKey(c):
		return "ctrl-" + string('a'+c-firstScreenKey-1), size
	}
	return FirstKey(keys)
}

// TextRun measures the characters, Enters and Tabs that start keys, up to a limit in
// bytes. It returns zero unless there are at least two.
func TextRun(keys []byte, limit int) (used int) {
	count := 0
	for used < len(keys) {
		c, size := utf8.DecodeRune(keys[used:])
		if !isText(keys[used]) || isScreenKey(c) || used+size > limit {
			break
		}
		used, count = used+size, count+1
	}
	if count < 2 {
		return 0
	}
	return used
}
