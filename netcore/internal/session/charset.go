package session

import (
	"strings"

	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

// charsetNamed returns the character set that a client calls by that name, if any.
func charsetNamed(name string) optional[render.Charset] {
	switch strings.ToUpper(strings.TrimSpace(name)) {
	case "UTF-8", "UTF8":
		return some(render.UTF8)
	case "ISO-8859-1", "ISO_8859-1", "ISO 8859-1", "LATIN1", "LATIN-1":
		return some(render.Latin1)
	case "IBM437", "CP437":
		return some(render.CP437)
	case "US-ASCII", "ASCII":
		return some(render.ASCII)
	}
	return optional[render.Charset]{}
}

// offerCharsets lists the server's character sets (RFC 2066), when the client has
// just agreed to hear them.
func offerCharsets(c *client, side telnet.Side, before, after telnet.State) {
	if side == telnet.Local && before != telnet.Yes && after == telnet.Yes {
		c.editReport().awaitsCharset = true
		c.env.out = telnet.AppendCharset(c.env.out, telnet.CharsetRequest, "UTF-8", "ISO-8859-1", "IBM437", "CP437", "US-ASCII")
	}
}

func receiveCharset(c *client, data []byte) {
	// A request with no names is malformed, but is still due a rejection.
	kind, names, _ := telnet.ParseCharset(data)
	r := c.editReport()
	switch kind {
	case telnet.CharsetAccepted:
		if r.awaitsCharset {
			adoptCharset(c, names)
		}
		r.awaitsCharset = false
	case telnet.CharsetRejected:
		r.awaitsCharset = false
	case telnet.CharsetTable:
		r.awaitsCharset = false
		answerCharset(c, telnet.CharsetTableRejected)
	case telnet.CharsetRequest:
		if r.awaitsCharset || !c.replies.allows(telnet.Charset) { // of requests that cross, the server's wins
			answerCharset(c, telnet.CharsetRejected)
		} else if name, ok := adoptCharset(c, names); ok {
			answerCharset(c, telnet.CharsetAccepted, name)
		} else {
			answerCharset(c, telnet.CharsetRejected)
		}
	}
}

// adoptCharset switches to the first of the names that the server knows.
func adoptCharset(c *client, names []string) (name string, ok bool) {
	for _, name := range names {
		if charset := charsetNamed(name); charset.set {
			c.editReport().namedCharset = charset
			c.updateTerminal()
			return name, true
		}
	}
	return "", false
}

func answerCharset(c *client, kind telnet.CharsetKind, name ...string) {
	if c.replies.allows(telnet.Charset) {
		c.replies.spend(telnet.Charset)
		c.env.out = telnet.AppendCharset(c.env.out, kind, name...)
	}
}
