package netcore

import (
	"strings"

	"github.com/mudd/mudd/telnet"
)

const echoWarning = "Warning: your client may show what you type here."

// An offer is ECHO or SGA, which the server turns on and off as prompts need.
type offer struct {
	wanted  bool
	refused bool
	overdue bool // we asked again without waiting for the answer to our WONT
}

func (s *session) offerOf(side telnet.Side, o telnet.Option) *offer {
	switch {
	case side == telnet.Local && o == telnet.Echo:
		return &s.echo
	case side == telnet.Local && o == telnet.SuppressGoAhead:
		return &s.sga
	}
	return nil
}

// setModes puts the client in the input mode that the latest prompt needs.
func (s *session) setModes() {
	if s.door != nil {
		s.setDoorModes()
		return
	}
	if s.raw {
		return
	}
	keys := s.characterMode || s.asking == KeyPrompt && s.clientCanSendKeys()
	s.want(&s.echo, telnet.Echo, keys || s.asking == SecretPrompt)
	s.want(&s.sga, telnet.SuppressGoAhead, keys && s.linemode == nil)
	if s.linemode != nil {
		s.askLinemode(s.promptLinemode())
	}
}

// clientCanSendKeys reports whether to ask for keys as they are pressed. If not,
// the player follows each with Enter.
func (s *session) clientCanSendKeys() bool {
	// TinTin++ agrees, but keeps the key in its input line, which garbles the next.
	if strings.EqualFold(s.terminal.Client, "TinTin++") {
		return false
	}
	return s.speaksTelnet && !s.echo.refused && (s.linemode != nil || !s.sga.refused)
}

// want makes a request only when the wish changes, so that a refusal is final
// until it does.
func (s *session) want(own *offer, o telnet.Option, on bool) {
	if own.wanted == on {
		return
	}
	own.wanted = on
	if on && s.options.State(telnet.Local, o) == telnet.WantNo {
		// TinTin++ never answers WONT. The table would hold this request until it
		// did, and the next password would show. So take the answer as given.
		_, _ = s.options.Receive(telnet.DONT, o, false)
		own.overdue = true
	}
	s.request(telnet.Local, o, on)
}

// isLateAnswer reports whether a verb is the DONT that want took as given.
func (own *offer) isLateAnswer(verb telnet.Command) bool {
	late := own.overdue && verb == telnet.DONT
	own.overdue = false
	return late
}

func (s *session) offerAnswered(own *offer, before, after telnet.State) {
	switch {
	case before == telnet.No && after == telnet.Yes: // the client's own wish
		own.wanted, s.characterMode = true, true
		s.echo.refused, s.sga.refused = false, false
	case after == telnet.Yes:
		own.refused = false
	case after == telnet.No && before != telnet.No && before != telnet.WantNo:
		own.refused = true
		if own == &s.echo {
			s.characterMode = false
			s.warnOfEcho()
		}
	}
}

// warnOfEcho tells a player whose password cannot be hidden, once a dialogue.
func (s *session) warnOfEcho() {
	if s.asking == SecretPrompt && !s.warnedOfEcho && s.door == nil {
		s.warnedOfEcho = true
		s.notify(echoWarning)
	}
}

// clientEchoes reports whether the client shows typing by itself.
func (s *session) clientEchoes() bool {
	if s.raw {
		return !s.characterMode
	}
	state := s.options.State(telnet.Local, telnet.Echo)
	return state != telnet.Yes && (state != telnet.WantYes || s.asking != SecretPrompt)
}

// serverEchoes reports whether the server is to show typing at the open prompt.
func (s *session) serverEchoes() bool {
	return s.characterMode && s.asking == Prompt && (s.raw || s.options.Enabled(telnet.Local, telnet.Echo))
}

// clientSendsKeys reports whether keys arrive as pressed rather than as lines.
func (s *session) clientSendsKeys() bool {
	if s.raw {
		return s.characterMode
	}
	if s.linemode != nil {
		return s.linemode.agreed&telnet.ModeEdit == 0
	}
	return s.options.Enabled(telnet.Local, telnet.Echo) && s.options.Enabled(telnet.Local, telnet.SuppressGoAhead)
}
