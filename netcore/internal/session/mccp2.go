package session

import "github.com/mudd/mudd/telnet"

// startCompressing begins MCCP2. Output that was made before it stays as it is.
func startCompressing(c *client) {
	env := c.env
	c.compression = &telnet.Stream{}
	env.out = c.compression.AppendStart(env.out)
	env.sealed = len(env.out)
}

// stopCompressing ends the compressed stream, if there is one.
func stopCompressing(c *client) {
	if c.compression != nil {
		compressOutput(c)
		c.env.out = c.compression.AppendEnd(c.env.out)
		c.compression = nil
	}
}

// compressOutput makes the output so far ready for the wire. MCCP2 must be on.
func compressOutput(c *client) {
	env := c.env
	env.text = append(env.text[:0], env.out[env.sealed:]...)
	env.out = env.compressor.Append(env.out[:env.sealed], c.compression, env.text)
	env.sealed = len(env.out)
}
