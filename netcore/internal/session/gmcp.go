package session

import (
	"cmp"
	"encoding/json"
	"strings"

	"github.com/mudd/mudd/telnet"
)

// sendGMCP sends a message, if the client has agreed to GMCP.
func sendGMCP(c *client, name, value string) (err error) {
	if c.terminal().GMCP {
		c.env.out, err = telnet.AppendGMCP(c.env.out, name, value)
	}
	return err
}

// receiveGMCP answers Core.Ping itself, and gives any other message to the handler.
func receiveGMCP(c *client, data []byte) {
	if !c.allowUnprompted() {
		return
	}
	name, value, err := telnet.ParseGMCP(data)
	if err != nil {
		return
	}
	if strings.EqualFold(name, "Core.Ping") {
		_ = sendGMCP(c, "Core.Ping", "") // only a bad name or value fails
		return
	}
	if strings.EqualFold(name, "Core.Hello") {
		receiveHello(c, value)
	}
	c.deliver(telnet.GMCP, name, value)
}

// receiveHello learns the client's name and version.
func receiveHello(c *client, value string) {
	// Clients differ in the case of these keys, which Unmarshal ignores. It also
	// fills in one when the other has the wrong type.
	var hello struct{ Client, Version string }
	_ = json.Unmarshal([]byte(value), &hello)
	r := c.editReport()
	r.client = cmp.Or(CleanName(hello.Client), r.client)
	r.version = cmp.Or(CleanName(hello.Version), r.version)
	c.updateTerminal()
}
