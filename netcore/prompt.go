package netcore

import (
	"github.com/mudd/mudd/netcore/internal/input"
	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

// show writes a handler's text.
func (s *session) show(o *Output, layout render.Layout) {
	if s.muted {
		return
	}
	s.endLine()
	if o.All || len(o.List) > 1 {
		s.writeShared(o, layout)
	} else {
		s.writeText(o.Text, layout)
	}
}

// notify writes a line of the server's own.
func (s *session) notify(text string) {
	s.endLine()
	s.writeText(text, render.Wrapped)
}

// endLine moves to a fresh line, leaving any open prompt to be shown again.
func (s *session) endLine() {
	if s.midLine {
		s.host.out = append(s.host.out, '\r', '\n')
	}
	s.midLine, s.shown = false, false
}

// ask opens a prompt. It is shown at the next flush, after any text.
func (s *session) ask(o *Output) {
	if s.asking == SecretPrompt && o.Kind != SecretPrompt {
		s.editor, s.warnedOfEcho = input.Editor{}, false // half a password must not be redrawn
	}
	if !s.waiting || s.asking != o.Kind || s.prompt != o.Text {
		s.shown = false
	}
	s.prompt, s.asking, s.unpaced = o.Text, o.Kind, o.Unpaced
	s.waiting, s.muted, s.question = true, false, o.Question
	s.setModes()
	if !s.speaksTelnet && !s.characterMode {
		s.warnOfEcho()
	}
}

// reword carries out a Reword, on the open prompt or on one that waits its turn.
func (s *session) reword(text string) {
	next := s.gate
	if s.door != nil {
		next = &s.door.next
	}
	switch {
	case next != nil && next.Kind == Prompt && !next.Question:
		next.Text = text
	case s.waiting && s.asking == Prompt && !s.question && s.prompt != text:
		s.prompt, s.shown = text, false
	}
}

// showPrompt makes the open prompt, if any, the last thing on the screen.
func (s *session) showPrompt() {
	if !s.waiting {
		return
	}
	if s.shown {
		s.markPrompt() // the peer may have begun to speak telnet since
		return
	}
	s.endLine()
	s.writeText(s.prompt, render.Inline)
	s.shown, s.marked, s.midLine = true, false, s.prompt != ""
	s.markPrompt()
	s.echoText(s.editor.Line())
}

// markPrompt tells the client that the unfinished line is a prompt. Some show
// none until told.
func (s *session) markPrompt() {
	if s.marked || !s.speaksTelnet {
		return
	}
	s.marked = true
	if s.options.Enabled(telnet.Local, telnet.EndOfRecord) {
		s.host.out = telnet.AppendCommand(s.host.out, telnet.EOR)
	} else if !s.options.Enabled(telnet.Local, telnet.SuppressGoAhead) {
		s.host.out = telnet.AppendCommand(s.host.out, telnet.GA)
	}
}
