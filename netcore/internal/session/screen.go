package session

import (
	"bytes"

	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

// These bound the work that erasing can cause.
const (
	maxRedrawBytes = 512 // a longer line is not measured
	maxEcho        = 512 // past this in one write, the line is redrawn once instead
)

// A screen writes text for one terminal, and remembers what is at the bottom of it.
type screen struct {
	env       *Env
	profile   render.Profile
	raw       bool // the peer is a bare terminal, with no telnet at all
	midLine   bool // the cursor is not at the start of a line
	muted     bool // the peer sent AO, so the handler's text is dropped until the next prompt
	bottom    bottom
	rowsBelow uint8 // how many rows of the line being typed are below the cursor
}

// A bottom says what the last thing on the screen is.
type bottom uint8

const (
	otherText    bottom = iota // an open prompt has to be drawn again
	barePrompt                 // the open prompt, with what has been typed at it
	markedPrompt               // the same, and GA or EOR has been sent for it
)

func (s *screen) showsPrompt() bool { return s.bottom != otherText }

// invalidatePrompt has the open prompt drawn again at the next flush.
func (s *screen) invalidatePrompt() { s.bottom = otherText }

// endLine moves to a fresh line, leaving any open prompt to be drawn again.
func (s *screen) endLine() {
	if s.midLine {
		s.env.out = append(s.env.out, '\r', '\n')
	}
	for ; s.rowsBelow > 0; s.rowsBelow-- {
		s.env.out = append(s.env.out, '\r', '\n')
	}
	s.midLine, s.bottom = false, otherText
}

// echoEnter moves to the next line, even from an empty one.
func (s *screen) echoEnter() {
	s.midLine = true
	s.endLine()
}

// show writes a handler's text as whole lines.
func (s *screen) show(text string, layout render.Layout) {
	if !s.muted {
		s.endLine()
		s.writeText(text, layout)
	}
}

// showShared is show for text that many sessions get. It renders the text once
// for each kind of terminal.
func (s *screen) showShared(text *string, layout render.Layout) {
	if s.muted {
		return
	}
	s.endLine()
	env, key := s.env, rendition{text, s.profile, s.raw}
	if wire, ok := env.renditions[key]; ok {
		env.out = append(env.out, wire...)
		return
	}
	start := len(env.out)
	s.writeText(*text, layout)
	env.keepRendition(key, env.out[start:])
}

// drawPrompt writes a prompt on a fresh line, and leaves the cursor after it.
func (s *screen) drawPrompt(text string) {
	s.endLine()
	s.writeText(text, render.Inline)
	s.bottom, s.midLine = barePrompt, text != ""
}

// echoText shows text that the player has typed.
func (s *screen) echoText(text []byte) {
	env, profile := s.env, s.profile
	profile.ScreenReader = false
	env.text = env.renderer.Append(env.text[:0], string(text), profile, render.Unwrapped)
	s.writeData(bytes.TrimSuffix(env.text, []byte("\r\n")))
	s.midLine = true
}

// erase rubs out text that has just left the end of the line. The prompt and the
// rest of the line are what stays on the screen.
func (s *screen) erase(text []byte, prompt string, line []byte) {
	env := s.env
	if len(env.out) > maxEcho {
		s.invalidatePrompt()
		return
	}
	cells := env.renderer.Cells(string(text), s.profile)
	if len(line) <= maxRedrawBytes {
		// Backspace does not climb to the row above, so start afresh instead.
		kept := env.renderer.Cells(prompt, s.profile) + env.renderer.Cells(string(line), s.profile)
		if width := int(s.profile.Width); kept/width != (kept+cells)/width {
			s.invalidatePrompt()
			return
		}
	}
	for range cells {
		env.out = append(env.out, "\b \b"...)
	}
}

// writeText adds text to the output, fitted to the terminal.
func (s *screen) writeText(text string, layout render.Layout) {
	env := s.env
	env.text = env.renderer.Append(env.text[:0], text, s.profile, layout)
	s.writeData(env.text)
}

// writeData adds bytes to the output, escaped so that none reads as a telnet command.
func (s *screen) writeData(data []byte) {
	if s.raw {
		s.env.out = append(s.env.out, data...)
	} else {
		s.env.out = telnet.AppendData(s.env.out, data)
	}
}
