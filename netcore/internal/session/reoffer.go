package session

import (
	"time"

	"github.com/mudd/mudd/telnet"
)

// reofferBits are the bits of optionState.reoffered. They are part of the saved format.
var reofferBits = map[telnet.Option]uint8{telnet.GMCP: 1, telnet.MSDP: 2}

// reofferTime is how long after a restart a DONT is taken to answer reoffer.
const reofferTime = 30 * time.Second

// reoffer turns a protocol off and on, so that the client tells a new handler
// what it supports and wants reported. The table leaves it on throughout, since
// some clients answer neither half.
func reoffer(c *client, code telnet.Option) {
	if c.table.Enabled(telnet.Local, code) && c.reoffered&reofferBits[code] == 0 {
		c.reoffered |= reofferBits[code]
		c.sendVerb(telnet.WONT, code)
		c.sendVerb(telnet.WILL, code)
	}
}

// openReoffers returns the bits of the options whose reoffer may yet be answered.
func openReoffers(c *client) uint8 {
	if c.env.Now > c.env.RestartedAt+reofferTime {
		return 0
	}
	return c.reoffered
}

// answersReoffer reports whether a verb only acknowledges the first half of reoffer.
func answersReoffer(c *client, verb telnet.Command, code telnet.Option) bool {
	if sideOf(verb) != telnet.Local {
		return false
	}
	awaited := openReoffers(c)&reofferBits[code] != 0
	c.reoffered &^= reofferBits[code]
	return awaited && verb == telnet.DONT
}
