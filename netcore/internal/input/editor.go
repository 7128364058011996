package input

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// An Action is what one Step of an Editor did.
type Action uint8

// The actions.
const (
	Ignored     Action = iota
	Typed              // text was added to the line
	Erased             // text was removed from its end; it is nil if the cursor was elsewhere
	Entered            // text is the finished line
	Overflowed         // the line passed the limit, and is dropped up to its end
	Dropped            // that line has now ended
	Interrupted        // the line was cancelled
	Ended              // end of file came on an empty line
)

// An Editor makes lines of keystrokes. Between lines it holds no memory.
type Editor struct {
	line    []byte
	after   int32 // how many bytes of it follow the cursor
	tooLong bool
	inReply bool // the line is the client's own, and is dropped up to its end
}

// Line returns what has been typed so far.
func (e *Editor) Line() []byte { return e.line }

// Cursor returns where in the line the next character would go.
func (e *Editor) Cursor() int { return len(e.line) - int(e.after) }

// MovesCursor reports whether a key is one for Move or for a History. Step ignores those.
func MovesCursor(key byte) bool {
	return key == Home || key == End || key == Delete || key >= Up && key <= Left
}

// Move obeys Left, Right, Home, End or Delete.
func (e *Editor) Move(key byte) {
	at := e.Cursor()
	next, _, _, _ := uniseg.FirstGraphemeCluster(e.line[at:], -1)
	switch key {
	case Left:
		at = lastCharacter(e.line[:at])
	case Right:
		at += len(next)
	case Home:
		at = 0
	case End:
		at = len(e.line)
	case Delete:
		e.line = slices.Delete(e.line, at, at+len(next))
	}
	e.after = int32(len(e.line) - at)
}

// SkipReply returns how many of the keys, which must not be empty, are part of a
// line that the client sent by itself.
func (e *Editor) SkipReply(keys []byte) (used int) {
	if !e.inReply && (keys[0] != Reply || len(e.line) > 0 || e.tooLong) {
		return 0
	}
	end := bytes.IndexAny(keys, string([]byte{Enter, Interrupt}))
	e.inReply = end < 0
	if e.inReply {
		return len(keys)
	}
	return end + 1
}

// Step takes one run of characters or one other key from keys, which must not
// be empty, and returns how many bytes that was. The text is valid until the
// next Step, and may point into keys.
func (e *Editor) Step(keys []byte, limit int) (action Action, text []byte, used int) {
	for used < len(keys) && keys[used] >= ' ' {
		used++
	}
	if used > 0 {
		action, text = e.add(keys[:used], limit)
		return action, text, used
	}
	switch keys[0] {
	case Tab:
		action, text = e.add(space, limit)
	case Enter:
		action, text = Entered, e.line
		if e.tooLong {
			action = Dropped
		}
		*e = Editor{}
	case Interrupt:
		action, *e = Interrupted, Editor{}
	case EndOfFile:
		if len(e.line) == 0 && !e.tooLong {
			action = Ended
		}
	case Backspace:
		action, text = Erased, e.cut(lastCharacter(e.line[:e.Cursor()]))
	case EraseWord:
		action, text = Erased, e.cut(bytes.LastIndexByte(bytes.TrimRight(e.line[:e.Cursor()], " "), ' ')+1)
	case EraseLine:
		action, text = Erased, e.cut(0)
	}
	return action, text, 1
}

var space = []byte{' '}

// WholeLine returns the first line in keys if it needs no editing, which saves
// the copy that Step makes.
func (e *Editor) WholeLine(keys []byte, limit int) (line []byte, ok bool) {
	if len(e.line) > 0 || e.tooLong {
		return nil, false
	}
	for n, b := range keys {
		if b < ' ' {
			return keys[:n], b == Enter && n <= limit
		}
	}
	return nil, false
}

func (e *Editor) add(text []byte, limit int) (Action, []byte) {
	switch {
	case e.tooLong:
		return Ignored, nil
	case len(e.line)+len(text) > limit:
		*e = Editor{tooLong: true}
		return Overflowed, nil
	}
	e.line = slices.Insert(e.line, e.Cursor(), text...)
	return Typed, text
}

// cut removes what lies between at and the cursor.
func (e *Editor) cut(at int) (removed []byte) {
	if e.after > 0 {
		e.line = slices.Delete(e.line, at, e.Cursor())
		return nil
	}
	e.line, removed = e.line[:at], e.line[at:]
	return removed
}

// lastCharacter returns where the last character starts, counting its combining
// marks as part of it. It looks back only so far, to keep erasing cheap.
func lastCharacter(line []byte) int {
	if n := len(line); n >= 2 && line[n-1] < utf8.RuneSelf && line[n-2] < utf8.RuneSelf {
		return n - 1
	}
	start := max(0, len(line)-64)
	for start > 0 && !utf8.RuneStart(line[start]) {
		start--
	}
	for state := -1; ; {
		var cluster, rest []byte
		cluster, rest, _, state = uniseg.FirstGraphemeCluster(line[start:], state)
		if len(rest) == 0 {
			return start
		}
		start += len(cluster)
	}
}

var keyNames = [' ']string{
	Enter: "enter", Escape: "escape", Backspace: "backspace", Tab: "tab",
	Up: "up", Down: "down", Left: "left", Right: "right",
}

// FirstKey returns the first keystroke in keys, which must not be empty, as a
// character or a name such as "enter", or "" if it has none.
func FirstKey(keys []byte) (key string, used int) {
	if keys[0] < ' ' {
		return keyNames[keys[0]], 1
	}
	_, used = utf8.DecodeRune(keys)
	return string(keys[:used]), used
}
