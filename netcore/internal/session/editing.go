package session

import (
	"bytes"
	"cmp"
	"fmt"
	"math"

	"github.com/mudd/mudd/netcore/internal/input"
)

// Where the server echoes, it also keeps a history, and lets the cursor leave the
// end of the line. Typing and erasing at the end need none of this file.

// needsRedraw reports whether the first of the keys may change what shows anywhere but at the end of the line.
func (s *Session) needsRedraw(keys []byte) bool {
	key := keys[0]
	if key == input.Enter || key == input.Interrupt || key == input.EndOfFile || !s.client.needsEcho() {
		return false
	}
	return input.MovesCursor(key) || s.editor.Cursor() < len(s.editor.Line()) || wrapsWords(s, len(s.editor.Line())+len(keys))
}

// edit obeys the first of the keys and shows the result. It returns how many bytes it used.
func (s *Session) edit(keys []byte) (used int) {
	c, e := &s.client, &s.editor
	old := asShown(s, bytes.Clone(e.Line()), e.Cursor())
	action := input.Ignored
	switch key := keys[0]; {
	case key == input.Up || key == input.Down:
		used = 1
		c.history().Recall(key, e)
	case input.MovesCursor(key):
		used = 1
		e.Move(key)
	default:
		action, _, used = e.Step(keys, c.env.Limits.LineBytes)
	}
	s.charge(erasureCost + (len(old.line)+len(e.Line()))/8)
	switch {
	case action == input.Overflowed:
		s.refuseLongLine()
	case len(c.env.out) > maxEcho:
		c.invalidatePrompt()
	case c.showsPrompt():
		c.redraw(s.prompt.text, old, asShown(s, e.Line(), e.Cursor()))
	}
	return used
}

// history returns the client's History, which it has only from the first call.
func (c *client) history() *input.History {
	r := c.editReport()
	if r.history == nil {
		r.history = &input.History{}
	}
	return r.history
}

// remember adds a line to the history, if it is one that the server echoed. What
// comes before logging in is left out, since a game may ask for a password there in plain sight.
func (s *Session) remember(line []byte) {
	if s.admitted && s.client.needsEcho() && !s.Discarding() {
		s.client.history().Add(line)
	}
}

// A typing is a line as it stands on the screen.
type typing struct {
	line   []byte
	cursor int // in bytes
}

// redraw changes what follows the prompt from one typing to another. Within a row
// it needs only backspace.
func (c *client) redraw(prompt string, old, now typing) {
	same := bytes.Equal(old.line, now.line)
	if same && old.cursor == now.cursor {
		return
	}
	env, columns := c.env, c.columns()
	offset := func(typed []byte) int { return env.renderer.Offset(prompt, string(typed), c.profile, columns) }
	at, oldEnd, end := offset(old.line[:old.cursor]), offset(old.line), offset(now.line)
	if at == oldEnd {
		c.leaveMargin(at, columns)
	}
	if !same || now.cursor > old.cursor {
		kept := min(old.cursor, now.cursor)
		if !bytes.Equal(old.line[:kept], now.line[:kept]) {
			kept = commonWords(old.line, now.line)
		}
		c.moveBack(at, offset(now.line[:kept]), columns)
		c.echoText(now.line[kept:])
		for at = end; at < oldEnd; at++ {
			env.out = append(env.out, ' ')
		}
		c.leaveMargin(at, columns)
	}
	cursor := offset(now.line[:now.cursor])
	c.moveBack(at, cursor, columns)
	c.rowsBelow = uint8(min(end/columns-cursor/columns, math.MaxUint8))
}

// columns returns where the terminal wraps, whatever width the player has chosen.
func (c *client) columns() int {
	if c.report == nil {
		return int(c.profile.Width)
	}
	return int(cmp.Or(c.report.width, c.profile.Width))
}

// leaveMargin follows the last character written. If that filled a row, terminals
// differ over where the cursor is, and this puts it at the start of the next.
func (s *screen) leaveMargin(offset, columns int) {
	if offset > 0 && offset%columns == 0 {
		s.env.out = append(s.env.out, ' ', '\b')
	}
}

// moveBack moves the cursor between two offsets from the start of the prompt's last row.
func (s *screen) moveBack(from, to, columns int) {
	env := s.env
	if rows := from/columns - to/columns; rows > 0 {
		env.out = fmt.Appendf(env.out, "\x1b[%dA\x1b[%dD", rows, columns)
		if column := to % columns; column > 0 {
			env.out = fmt.Appendf(env.out, "\x1b[%dC", column)
		}
		return
	}
	for range from - to {
		env.out = append(env.out, '\b')
	}
}
