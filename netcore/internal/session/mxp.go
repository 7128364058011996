package session

import (
	"strings"

	"github.com/mudd/mudd/telnet"
)

const mxpLock = "\x1b[7z"

// offerMXP offers MXP to a client whose first terminal type is a name of its own. It is not
// in the opening offer because Mudlet reads tags from the offer on, and would eat a greeting
// that has "<" or "&". For the same reason Mudlet gets the lock at once.
func offerMXP(c *client, name string) {
	if IsTerminalName(name) {
		return
	}
	c.request(telnet.Local, telnet.MXP, true)
	if strings.EqualFold(name, "mudlet") {
		c.env.out = append(c.env.out, mxpLock...)
	}
}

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
		c.env.out = append(c.env.out, mxpLock...)
	}
}
