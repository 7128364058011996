package session

import "github.com/mudd/mudd/telnet"

// startFlowControl lets any key end a pause (RFC 1372), so that a stray Ctrl-S does
// not look like a hang.
func startFlowControl(c *client) { sendFlow(c, telnet.FlowRestartAny) }

func sendFlow(c *client, f telnet.Flow) { c.env.out = telnet.AppendFlowControl(c.env.out, f) }

// A flowControl is how a client was last told to treat Ctrl-S and Ctrl-Q. The zero
// value is how startFlowControl leaves it.
type flowControl struct {
	off     bool // Ctrl-S does not pause output
	xonOnly bool // only Ctrl-Q ends a pause
}

// change tells the client whatever differs in want, if it can be told.
func (f *flowControl) change(c *client, want flowControl) {
	if !c.table.Enabled(telnet.Remote, telnet.FlowControl) {
		*f = flowControl{}
		return
	}
	switch {
	case want.off && !f.off:
		sendFlow(c, telnet.FlowOff)
	case !want.off && f.off:
		sendFlow(c, telnet.FlowOn)
	}
	switch {
	case want.xonOnly && !f.xonOnly:
		sendFlow(c, telnet.FlowRestartXON)
	case !want.xonOnly && f.xonOnly:
		sendFlow(c, telnet.FlowRestartAny)
	}
	*f = want
}
