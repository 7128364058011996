// Package metered counts what is read from a connection, beneath its transport.
package metered

import "net"

// A Conn reports each read to Charge, and fails it if that fails.
type Conn struct {
	net.Conn
	Charge func(bytes int) error
}

func (c *Conn) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	if n > 0 {
		if err := c.Charge(n); err != nil {
			return 0, err
		}
	}
	return n, err
}
