package netcore

import (
	"math"

	"github.com/mudd/mudd/telnet"
)

// linemode is the state of LINEMODE, which is used if the client offers it.
type linemode struct {
	asked, agreed telnet.Mode
	unanswered    uint8 // how many modes were asked for and not yet acknowledged
	keys          telnet.SLCTable
}

func (s *session) linemodeChanged(on bool) {
	s.linemode = nil
	if on {
		s.linemode, s.characterMode = &linemode{}, false
		s.request(telnet.Remote, telnet.FlowControl, true)
	}
}

// promptLinemode returns the mode that the latest prompt needs.
func (s *session) promptLinemode() telnet.Mode {
	if s.characterMode || s.asking == KeyPrompt {
		return telnet.ModeTrapSignals
	}
	return telnet.ModeTrapSignals | telnet.ModeEdit
}

func (s *session) askLinemode(mode telnet.Mode) {
	if mode != s.linemode.asked {
		s.linemode.asked, s.linemode.unanswered = mode, min(s.linemode.unanswered, math.MaxUint8-1)+1
		s.host.out = telnet.AppendLinemode(s.host.out, telnet.LinemodeMessage{Kind: telnet.LinemodeMode, Mode: mode})
	}
}

// grantLinemode answers the player's own choice of mode. One without TRAPSIG gets
// a counter-offer in place of an acknowledgement.
func (s *session) grantLinemode(mode telnet.Mode) {
	if s.door != nil { // the program decides, so say again what it wants
		s.linemode.asked = telnet.ModeAck
		s.setModes()
		return
	}
	s.characterMode, s.linemode.asked = mode&telnet.ModeEdit == 0, mode&(telnet.ModeEdit|telnet.ModeTrapSignals)
	if mode&telnet.ModeTrapSignals != 0 {
		s.linemode.agreed = mode
		s.host.out = telnet.AppendLinemode(s.host.out, telnet.LinemodeMessage{Kind: telnet.LinemodeMode, Mode: mode | telnet.ModeAck})
	}
	s.setModes()
}

// adoptLinemode takes an acknowledged mode, which stands even if it is not the one
// asked for (RFC 1184, section 2.2). Then the server edits if the client will not.
func (s *session) adoptLinemode(mode telnet.Mode) {
	m := s.linemode
	m.agreed, m.unanswered = mode, max(m.unanswered, 1)-1
	if m.unanswered > 0 || s.door != nil || (mode^m.asked)&telnet.ModeEdit == 0 {
		return
	}
	s.characterMode = mode&telnet.ModeEdit == 0 && !s.echo.refused
	m.asked = s.promptLinemode() // an acknowledgement is never answered
	s.setModes()
}

func (s *session) receiveLinemode(data []byte) {
	m, err := telnet.ParseLinemode(data)
	if err != nil {
		return
	}
	h := s.host
	if m.Kind == telnet.LinemodeMode && m.Mode&telnet.ModeAck != 0 {
		s.adoptLinemode(m.Mode &^ telnet.ModeAck)
		return
	}
	if !s.replies.allows(telnet.Linemode) {
		return
	}
	start := len(h.out)
	switch {
	case m.Kind == telnet.LinemodeSLC:
		h.out = s.linemode.keys.AppendAnswer(h.out, m.Data)
	case m.Kind == telnet.LinemodeMode && m.Mode != s.linemode.agreed:
		s.grantLinemode(m.Mode)
	case m.Verb == telnet.DO: // only a server may set a forward mask
		h.out = telnet.AppendLinemode(h.out, telnet.LinemodeMessage{Kind: m.Kind, Verb: telnet.WONT})
	case m.Verb == telnet.WILL: // and this one needs none
		h.out = telnet.AppendLinemode(h.out, telnet.LinemodeMessage{Kind: m.Kind, Verb: telnet.DONT})
	}
	if len(h.out) > start {
		s.replies.spend(telnet.Linemode)
	}
}
