package session

import "github.com/mudd/mudd/telnet"

// sendPromptMark ends a prompt with EOR (RFC 885) if the client has agreed to
// that, and otherwise with GA unless SGA forbids it.
func sendPromptMark(c *client) {
	if c.table.Enabled(telnet.Local, telnet.EndOfRecord) {
		c.env.out = telnet.AppendCommand(c.env.out, telnet.EOR)
	} else if !c.table.Enabled(telnet.Local, telnet.SuppressGoAhead) {
		c.env.out = telnet.AppendCommand(c.env.out, telnet.GA)
	}
}
