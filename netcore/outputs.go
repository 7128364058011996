package netcore

import (
	"encoding/json"
	"slices"

	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/netcore/internal/session"
	"github.com/mudd/mudd/telnet"
)

// applyOutput carries out one output on one connection's session.
func applyOutput(l *loop, c *conn, o *Output) {
	s := &c.session
	if o.All && !s.Admitted() {
		return
	}
	switch o.Kind {
	case Text, Preformatted:
		layout := render.Wrapped
		if o.Kind == Preformatted {
			layout = render.Unwrapped
		} else if o.Indent {
			layout = render.Indented
		}
		if o.All || len(o.List) > 1 {
			s.ShowShared(&o.Text, layout)
		} else {
			s.Show(o.Text, layout)
		}
	case Prompt:
		s.Ask(promptOf(o, session.LinePrompt))
	case SecretPrompt:
		s.Ask(promptOf(o, session.SecretPrompt))
	case KeyPrompt:
		s.Ask(promptOf(o, session.KeyPrompt))
	case Screen:
		s.Ask(screenPromptOf(o))
	case Reword:
		s.Reword(o.Text)
	case Discard:
		s.Discard()
	case OutOfBand:
		s.SendOutOfBand(optionOf(o.Protocol), o.Text, o.JSON)
		if o.Unpaced {
			s.ForgiveMessage()
		}
	case Door:
		if o.Unpaced {
			l.startBinary(c, o.Text)
		} else {
			l.startDoor(c, o.Text, o.JSON)
		}
	case Pipe, Unpipe:
		l.binaries[c.id()].take(o)
	case Admit:
		s.Admit(o.Text)
	case Override:
		s.Override(importChoices(o.Choices))
	case Close:
		s.End()
	}
}

func promptOf(o *Output, kind session.PromptKind) session.Prompt {
	return session.Prompt{Kind: kind, Text: o.Text, Unpaced: o.Unpaced, Question: o.Question}
}

func screenPromptOf(o *Output) session.Prompt {
	var cursor [2]int
	_ = json.Unmarshal([]byte(o.JSON), &cursor) // anything else is no cursor
	p := promptOf(o, session.ScreenPrompt)
	p.Row, p.Column = max(cursor[0], 0), max(cursor[1], 0)
	return p
}

// protocolOptions has the telnet option that carries each Protocol.
var protocolOptions = []telnet.Option{GMCP: telnet.GMCP, MSDP: telnet.MSDP}

// optionOf returns zero for an unknown protocol, which no session sends.
func optionOf(p Protocol) telnet.Option {
	if int(p) >= len(protocolOptions) {
		return 0
	}
	return protocolOptions[p]
}

func protocolOf(option telnet.Option) Protocol {
	return Protocol(max(0, slices.Index(protocolOptions, option)))
}
