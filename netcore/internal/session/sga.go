package session

import "github.com/mudd/mudd/telnet"

// agreesToSGA has the server perform SUPPRESS-GO-AHEAD (RFC 858) only in character
// mode. Without ECHO, it would leave clients showing ^M and ^?.
func agreesToSGA(c *client, side telnet.Side) bool {
	return side == telnet.Remote || c.characterMode && c.linemode == nil
}

func isLateSGAAnswer(c *client, verb telnet.Command, _ telnet.Option) bool {
	return c.sga.isLateAnswer(verb)
}

func sgaNegotiated(c *client, side telnet.Side, before, after telnet.State) {
	if side == telnet.Local {
		c.sga.negotiated(c, before, after)
	}
}
