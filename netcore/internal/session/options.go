package session

import "github.com/mudd/mudd/telnet"

// options has a row for each telnet option that the server knows. Any other is
// refused. The opening offer follows this order, and must leave every client in
// the input mode that it had.
//
// To add an option, put its functions in a new file and name them in a new row.
var options = []option{
	{code: telnet.TerminalType, sides: remote, opening: remote, enabled: askTerminalType, receive: receiveTerminalType},
	{code: telnet.NAWS, sides: remote, opening: remote, receive: receiveWindowSize, receivesEarly: true},
	{code: telnet.NewEnviron, sides: remote, opening: remote, enabled: askEnviron, receive: receiveEnviron},
	{code: telnet.Charset, sides: both, opening: local, negotiated: offerCharsets, receive: receiveCharset},
	{code: telnet.EndOfRecord, sides: local, opening: local},
	{code: telnet.GMCP, sides: local, opening: local, enabled: (*client).updateTerminal, disabled: (*client).updateTerminal, receive: receiveGMCP,
		restarted: reoffer, intercept: answersReoffer},
	{code: telnet.MSDP, sides: local, opening: local, enabled: (*client).updateTerminal, disabled: (*client).updateTerminal, receive: receiveMSDP,
		restarted: reoffer, intercept: answersReoffer},
	{code: telnet.MSSP, sides: local, opening: local, enabled: sendStatus},
	{code: telnet.MCCP2, sides: local, opening: local, enabled: startCompressing, disabled: stopCompressing},
	{code: telnet.MXP, sides: local, enabled: startMXP, disabled: (*client).updateTerminal},
	{code: telnet.Binary, sides: both},
	{code: telnet.Echo, sides: local, agrees: agreesToEcho, intercept: isLateEchoAnswer, negotiated: echoNegotiated},
	{code: telnet.SuppressGoAhead, sides: both, agrees: agreesToSGA, intercept: isLateSGAAnswer, negotiated: sgaNegotiated},
	{code: telnet.TimingMark, intercept: answerTimingMark},
	{code: telnet.Linemode, sides: remote, enabled: startLinemode, disabled: stopLinemode, receive: receiveLinemode},
	{code: telnet.FlowControl, sides: remote, enabled: startFlowControl},
}

// optionState is what options remember about one client. Every session pays for
// it, so anything large belongs behind a pointer. A test fails for a field that a
// restart would lose; see saved.go.
type optionState struct {
	compression  *telnet.Stream // nil unless MCCP2 is on
	linemode     *linemode      // nil unless LINEMODE is on
	echo, sga    modeOffer
	warnedOfEcho bool  // in this password dialogue
	reoffered    uint8 // a bit for each option whose offer after a restart is unanswered
}

// An option says how to negotiate one telnet option. Each function may be nil.
type option struct {
	code    telnet.Option
	sides   sides // those on which the client may turn it on
	opening sides // those on which the opening offer asks for it

	// agrees can refuse a side that is in sides.
	agrees func(c *client, side telnet.Side) bool
	// intercept sees each WILL, WONT, DO and DONT first, and reports whether it has dealt with it.
	intercept func(c *client, verb telnet.Command, code telnet.Option) bool
	// negotiated follows each verb that was not intercepted, whether or not the state changed.
	negotiated func(c *client, side telnet.Side, before, after telnet.State)
	// enabled and disabled are called when either side turns on or off.
	enabled, disabled func(c *client)
	// receive takes a subnegotiation while the option is on, and ignores a malformed one.
	receive func(c *client, data []byte)
	// receivesEarly also lets one through while the server's DO is unanswered.
	receivesEarly bool
	// restarted is called when a saved session has been restored.
	restarted func(c *client, code telnet.Option)
}

// sides is a set of an option's two sides.
type sides uint8

const (
	local  sides = 1 << telnet.Local  // the server performs the option
	remote sides = 1 << telnet.Remote // the client does
	both         = local | remote
)

func (s sides) has(side telnet.Side) bool { return s&(1<<side) != 0 }

// optionByCode has the row of each code. That of an unknown option is empty.
var optionByCode = func() (index [256]*option) {
	unknown := &option{}
	for code := range index {
		index[code] = unknown
	}
	for i := range options {
		index[options[i].code] = &options[i]
	}
	return index
}()
