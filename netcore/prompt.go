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
		s.host.writeShared(o, s.profile, layout)
	} else {
		s.host.writeText(o.Text, s.profile, layout)
	}
}

// notify writes a line of the server's own.
func (s *session) notify(text string) {
	s.endLine()
	s.host.writeText(text, s.profile, render.Wrapped)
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
	s.waiting, s.muted = true, false
	s.setModes()
	if !s.speaksTelnet {
		s.warnOfEcho()
	}
}

// showPrompt makes the open prompt, if any, the last thing on the screen.
func (s *session) showPrompt() {
	h := s.host
	if !s.waiting {
		return
	}
	if s.shown {
		s.markPrompt() // the peer may have begun to speak telnet since
		return
	}
	s.endLine()
	h.writeText(s.prompt, s.profile, render.Inline)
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
