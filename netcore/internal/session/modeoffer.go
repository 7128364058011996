package session

import "github.com/mudd/mudd/telnet"

// A modeOffer is the server's side of ECHO or SGA, which it turns on and off as
// prompts need. A client that has both on sends each key as it is pressed.
type modeOffer struct {
	wanted  bool
	refused bool
	overdue bool // the server asked again without waiting for the answer to its WONT
}

// want makes a request only when the wish changes, so that a refusal is final
// until it does.
func (m *modeOffer) want(c *client, code telnet.Option, on bool) {
	if m.wanted == on {
		return
	}
	m.wanted = on
	if on && c.table.State(telnet.Local, code) == telnet.WantNo {
		// TinTin++ never answers WONT. The table would hold this request until it
		// did, and the next password would show. So take the answer as given.
		_, _ = c.table.Receive(telnet.DONT, code, false)
		m.overdue = true
	}
	c.request(telnet.Local, code, on)
}

// isLateAnswer reports whether a verb is the DONT that want took as given.
func (m *modeOffer) isLateAnswer(verb telnet.Command) bool {
	if sideOf(verb) != telnet.Local {
		return false
	}
	late := m.overdue && verb == telnet.DONT
	m.overdue = false
	return late
}

// negotiated follows the client's DO or DONT, and reports whether that was a refusal.
func (m *modeOffer) negotiated(c *client, before, after telnet.State) (refusal bool) {
	switch {
	case before == telnet.No && after == telnet.Yes: // the client asked, so it wants character mode
		m.wanted, c.characterMode = true, true
		c.echo.refused, c.sga.refused = false, false
	case after == telnet.Yes:
		m.refused = false
	case after == telnet.No && before != telnet.No && before != telnet.WantNo:
		m.refused = true
		return true
	}
	return false
}
