package session

import "github.com/mudd/mudd/telnet"

// startMXP turns on MXP, which the server uses only for links.
func startMXP(c *client) {
	c.env.out = telnet.AppendSubnegotiation(c.env.out, telnet.MXP, nil)
	lockMXP(c)
	c.updateTerminal()
}

// lockMXP makes locked mode the default, if MXP is on. The client then reads no
// text as a tag or an entity, but for the one tag after each "ESC [ 4 z".
func lockMXP(c *client) {
	if c.table.Enabled(telnet.Local, telnet.MXP) {
		c.env.out = append(c.env.out, "\x1b[7z"...)
	}
}
