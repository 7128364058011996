package session

import (
	"math"

	"github.com/mudd/mudd/telnet"
)

// linemode is the state of LINEMODE (RFC 1184), which is used if the client offers it.
type linemode struct {
	asked, agreed telnet.Mode
	unanswered    uint8 // how many modes were asked for and not yet acknowledged
	keys          telnet.SLCTable
}

func startLinemode(c *client) {
	c.linemode, c.characterMode = &linemode{}, false
	c.request(telnet.Remote, telnet.FlowControl, true)
}

func stopLinemode(c *client) { c.linemode = nil }

// linemodeForPrompt returns the mode that the latest prompt needs.
func linemodeForPrompt(c *client) telnet.Mode {
	if c.promptKind == ScreenPrompt {
		return 0 // control keys come as they are
	}
	if c.characterMode || c.promptKind == KeyPrompt {
		return telnet.ModeTrapSignals
	}
	return telnet.ModeTrapSignals | telnet.ModeEdit
}

// linemodeFor returns the mode that the owner of a Passthrough needs.
func linemodeFor(m Modes) (mode telnet.Mode) {
	if m.Lines {
		mode |= telnet.ModeEdit
	}
	if m.Signals {
		mode |= telnet.ModeTrapSignals
	}
	if m.ExpandTabs {
		mode |= telnet.ModeSoftTab
	}
	return mode
}

func sendLinemode(c *client, m telnet.LinemodeMessage) {
	c.env.out = telnet.AppendLinemode(c.env.out, m)
}

// clientEdits reports whether the client has agreed to send whole lines.
func (l *linemode) clientEdits() bool { return l.agreed&telnet.ModeEdit != 0 }

// ask requests a mode, unless it is the one that was last requested.
func (l *linemode) ask(c *client, mode telnet.Mode) {
	if mode != l.asked {
		l.asked, l.unanswered = mode, min(l.unanswered, math.MaxUint8-1)+1
		sendLinemode(c, telnet.LinemodeMessage{Kind: telnet.LinemodeMode, Mode: mode})
	}
}

// grant answers the player's own choice of mode. One without TRAPSIG gets a
// counter-offer in place of an acknowledgement.
func (l *linemode) grant(c *client, mode telnet.Mode) {
	if c.passthrough != nil { // its owner decides, so have setModes repeat what that wants
		l.asked = telnet.ModeAck
		c.setModes()
		return
	}
	c.characterMode = mode&telnet.ModeEdit == 0
	l.asked = mode & (telnet.ModeEdit | telnet.ModeTrapSignals)
	if mode&telnet.ModeTrapSignals != 0 {
		l.agreed = mode
		sendLinemode(c, telnet.LinemodeMessage{Kind: telnet.LinemodeMode, Mode: mode | telnet.ModeAck})
	}
	c.setModes()
}

// adopt takes an acknowledged mode, which stands even if it is not the one asked
// for (RFC 1184, section 2.2). Then the server edits if the client will not.
func (l *linemode) adopt(c *client, mode telnet.Mode) {
	l.agreed, l.unanswered = mode, max(l.unanswered, 1)-1
	if l.unanswered > 0 || c.passthrough != nil || (mode^l.asked)&telnet.ModeEdit == 0 {
		return
	}
	c.characterMode = mode&telnet.ModeEdit == 0 && !c.echo.refused
	l.asked = linemodeForPrompt(c) // an acknowledgement is never answered
	c.setModes()
}

func receiveLinemode(c *client, data []byte) {
	m, err := telnet.ParseLinemode(data)
	if err != nil {
		return
	}
	l := c.linemode
	if m.Kind == telnet.LinemodeMode && m.Mode&telnet.ModeAck != 0 {
		l.adopt(c, m.Mode&^telnet.ModeAck)
		return
	}
	if !c.replies.allows(telnet.Linemode) {
		return
	}
	before := c.env.Buffered()
	switch {
	case m.Kind == telnet.LinemodeSLC:
		c.env.out = l.keys.AppendAnswer(c.env.out, m.Data)
	case m.Kind == telnet.LinemodeMode && m.Mode != l.agreed:
		l.grant(c, m.Mode)
	case m.Verb == telnet.DO: // only a server may set a forward mask
		sendLinemode(c, telnet.LinemodeMessage{Kind: m.Kind, Verb: telnet.WONT})
	case m.Verb == telnet.WILL: // and this one needs none
		sendLinemode(c, telnet.LinemodeMessage{Kind: m.Kind, Verb: telnet.DONT})
	}
	if c.env.Buffered() > before {
		c.replies.spend(telnet.Linemode)
	}
}
