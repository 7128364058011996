package session

import "github.com/mudd/mudd/telnet"

// answerTimingMark answers DO TIMING-MARK (RFC 860), and leaves the option off.
// After Ctrl-C, telnet discards all output until it gets the answer.
func answerTimingMark(c *client, verb telnet.Command, code telnet.Option) bool {
	if verb != telnet.DO {
		return false
	}
	c.sendVerb(c.replies.answerMark(), code)
	return true
}
