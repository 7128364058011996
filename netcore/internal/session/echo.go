package session

import "github.com/mudd/mudd/telnet"

// While the server performs ECHO (RFC 857), the client does not show what is typed.
// The server then echoes it, or hides a password by not doing so.

const echoWarning = "Warning: your client may show what you type here."

// agreesToEcho leaves the choice to a Passthrough, if there is one.
func agreesToEcho(c *client, _ telnet.Side) bool { return c.passthrough == nil || c.echo.wanted }

func isLateEchoAnswer(c *client, verb telnet.Command, _ telnet.Option) bool {
	return c.echo.isLateAnswer(verb)
}

func echoNegotiated(c *client, side telnet.Side, before, after telnet.State) {
	if side != telnet.Local {
		return
	}
	if refusal := c.echo.negotiated(c, before, after); refusal {
		c.characterMode = false
		warnOfEcho(c)
	}
}

// warnOfEcho tells a player whose password cannot be hidden, once in each dialogue.
func warnOfEcho(c *client) {
	if c.promptKind == SecretPrompt && !c.warnedOfEcho && c.passthrough == nil {
		c.warnedOfEcho = true
		c.notify(echoWarning)
	}
}
