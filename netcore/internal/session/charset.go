package session

import (
	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

// charsetNamed returns the character set that a client calls by that name, if any.
func charsetNamed(name string) optional[render.Charset] {
	charset, ok := render.CharsetCalled(name)
	return optional[render.Charset]{charset, ok}
}

// offeredCharsets are in the order of preference. ASCII is last, as any other has it too.
var offeredCharsets = []string{
	"UTF-8", "ISO-8859-1", "IBM437", "CP437", "GBK", "BIG5", "SHIFT_JIS", "EUC-KR", "KOI8-R", "WINDOWS-1251", "US-ASCII",
}

// offerCharsets lists the server's character sets (RFC 2066), when the client has
// just agreed to hear them.
func offerCharsets(c *client, side telnet.Side, before, after telnet.State) {
	if side == telnet.Local && before != telnet.Yes && after == telnet.Yes {
		c.editReport().awaitsCharset = true
		c.env.out = telnet.AppendCharset(c.env.out, telnet.CharsetRequest, offeredCharsets...)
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
			reconsiderBBS(c)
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
