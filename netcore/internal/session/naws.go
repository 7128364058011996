package session

import "github.com/mudd/mudd/telnet"

// receiveWindowSize takes a NAWS message (RFC 1073). Some clients send one ahead
// of their WILL, or in place of it.
func receiveWindowSize(c *client, data []byte) {
	if width, height, err := telnet.ParseNAWS(data); err == nil {
		c.editReport().setSize(int(width), int(height))
		c.updateTerminal()
	}
}
