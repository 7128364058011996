package session

import (
	"bytes"
	"cmp"
	"strings"
	"time"

	"github.com/mudd/mudd/netcore/internal/input"
	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

// These limit the events that need no prompt: out-of-band messages and terminal changes.
const (
	unpromptedInterval = 20 * time.Millisecond
	unpromptedBurst    = 100
)

// A client is the server's view of the program at the other end. It turns that
// program's bytes into keystrokes, negotiates options with it, and keeps it in the
// input mode that the latest prompt needs. The options' functions act on it.
type client struct {
	screen
	optionState

	id          ID
	parser      telnet.Parser
	table       sharedTable
	report      *report      // nil until something is known of the terminal
	passthrough *Passthrough // nil unless one takes the place of prompts
	unprompted  tokenBucket

	port          uint16 // the server's, for MSSP
	replies       replyBudget
	decoder       input.Decoder
	promptKind    PromptKind // of the latest prompt
	speaksTelnet  bool       // it has sent a WILL, WONT, DO or DONT
	characterMode bool       // the server echoes and edits at every prompt
}

// receive obeys the telnet in data and returns the keystrokes, which are valid
// until the Env is next used. It also reports whether the client sent AO.
func (c *client) receive(data []byte) (keys []byte, abortOutput bool) {
	env := c.env
	env.keys = env.keys[:0]
	if c.raw || c.passthrough.skipsTelnet() {
		c.receiveRaw(data)
		return env.keys, false
	}
	for len(data) > 0 {
		var e telnet.Event
		e, data = c.parser.Next(data)
		switch e.Kind {
		case telnet.Data:
			c.receiveText(e.Data)
		case telnet.Control:
			if cs := c.profile.Charset; e.Command < telnet.EOF && (cs == render.Windows1251 || cs == render.KOI8R) {
				// That is no command. In these sets 255 is a letter, which some clients do not double.
				c.receiveText([]byte{byte(telnet.IAC), byte(e.Command)})
				continue
			}
			c.control(e.Command)
			abortOutput = abortOutput || e.Command == telnet.AO
		case telnet.Negotiation:
			c.negotiate(e.Command, e.Option)
		case telnet.Subnegotiation:
			c.subnegotiate(e.Option, e.Data)
		case telnet.Overflow:
			c.notify("Your client sent a telnet message that is too long. It was ignored.")
		}
	}
	return env.keys, abortOutput
}

func (c *client) receiveText(data []byte) {
	if c.passthrough != nil {
		c.passthrough.typed(data)
	} else if d := c.display(); d != nil {
		d.decode(data)
	} else {
		c.env.keys = c.decoder.Append(c.env.keys, data)
	}
}

// receiveRaw takes bytes from a bare terminal, on which Ctrl-D stands for telnet's EOF.
func (c *client) receiveRaw(data []byte) {
	if c.passthrough != nil {
		c.passthrough.typed(data)
		return
	}
	if d := c.display(); d != nil {
		d.decode(data)
		return
	}
	env := c.env
	for more := true; more; {
		var part []byte
		part, data, more = bytes.Cut(data, []byte{input.EndOfFile})
		env.keys = c.decoder.Append(env.keys, part)
		if more {
			env.keys = append(env.keys, input.EndOfFile)
		}
	}
}

// control obeys a telnet command. Those that stand for keys join the keystrokes.
func (c *client) control(command telnet.Command) {
	env := c.env
	c.replies.endMarks()
	if c.passthrough != nil && c.passthrough.pressed(command) {
		return
	}
	switch command {
	case telnet.IP, telnet.BRK, telnet.ABORT:
		env.keys = append(env.keys, input.Interrupt)
	case telnet.EC:
		env.keys = append(env.keys, input.Backspace)
	case telnet.EL:
		env.keys = append(env.keys, input.EraseLine)
	case telnet.EOF:
		env.keys = append(env.keys, input.EndOfFile)
	case telnet.AYT:
		c.notify("[Yes]")
	case telnet.AO:
		env.out = telnet.AppendCommand(env.out, telnet.DM)
	}
}

func (c *client) sendOpeningOffer() {
	for i := range options {
		for _, side := range [...]telnet.Side{telnet.Local, telnet.Remote} {
			if options[i].opening.has(side) {
				c.request(side, options[i].code, true)
			}
		}
	}
}

// restarted tells each option that the session has outlived a restart.
func (c *client) restarted() {
	for i := range options {
		if o := &options[i]; o.restarted != nil {
			o.restarted(c, o.code)
		}
	}
}

// request asks the client to turn one side of an option on or off.
func (c *client) request(side telnet.Side, code telnet.Option, enable bool) {
	verb, _ := c.table.Request(side, code, enable) // a redundant request is harmless
	c.sendVerb(verb, code)
}

func (c *client) sendVerb(verb telnet.Command, code telnet.Option) {
	c.env.out = telnet.AppendNegotiation(c.env.out, verb, code)
}

// sideOf returns the side of an option that a verb from the client is about.
func sideOf(verb telnet.Command) telnet.Side {
	if verb == telnet.DO || verb == telnet.DONT {
		return telnet.Local
	}
	return telnet.Remote
}

// negotiate takes the client's WILL, WONT, DO or DONT.
func (c *client) negotiate(verb telnet.Command, code telnet.Option) {
	c.speaksTelnet = true
	o, side := optionByCode[code], sideOf(verb)
	if o.intercept != nil && o.intercept(c, verb, code) {
		return
	}

	before := c.table.State(side, code)
	mayReply := c.replies.allows(code)
	agree := mayReply && o.sides.has(side) && (o.agrees == nil || o.agrees(c, side))
	reply, _ := c.table.Receive(verb, code, agree) // the table recovers from a peer's errors
	if reply != 0 && (mayReply || before == telnet.WantYesOpposite) {
		c.replies.spend(code)
		c.sendVerb(reply, code)
	}

	after := c.table.State(side, code)
	if o.negotiated != nil {
		o.negotiated(c, side, before, after)
	}
	if o.enabled != nil && before != telnet.Yes && after == telnet.Yes {
		o.enabled(c)
	}
	if o.disabled != nil && before == telnet.Yes && after != telnet.Yes {
		o.disabled(c)
	}
	if c.report != nil && (code == telnet.Echo || code == telnet.SuppressGoAhead) {
		c.updateTerminal() // a refusal rules out whole screens
	}
	c.setModes()
}

// subnegotiate gives a message to its option, unless that is off.
func (c *client) subnegotiate(code telnet.Option, data []byte) {
	o := optionByCode[code]
	on := c.table.Enabled(telnet.Local, code) || c.table.Enabled(telnet.Remote, code)
	early := o.receivesEarly && c.table.State(telnet.Remote, code) == telnet.WantYes
	if o.receive != nil && (on || early) {
		o.receive(c, data)
	}
}

// expect prepares the client for a prompt of the given kind.
func (c *client) expect(kind PromptKind) {
	if c.promptKind == SecretPrompt && kind != SecretPrompt {
		c.warnedOfEcho = false
	}
	c.promptKind, c.muted = kind, false
	c.setModes()
	if !c.speaksTelnet && !c.characterMode {
		warnOfEcho(c)
	}
}

// setModes puts the client in the input mode that the latest prompt needs.
func (c *client) setModes() {
	if c.passthrough != nil {
		c.passthrough.setModes()
		return
	}
	if c.raw {
		return
	}
	keys := c.characterMode || c.promptKind.takesKeys() && c.canSendKeys()
	c.echo.want(c, telnet.Echo, keys || c.promptKind == SecretPrompt)
	c.sga.want(c, telnet.SuppressGoAhead, keys && c.linemode == nil)
	if c.linemode != nil {
		c.linemode.ask(c, linemodeForPrompt(c))
	}
}

// canSendKeys reports whether to ask for keys as they are pressed. If not, the
// player follows each with Enter.
func (c *client) canSendKeys() bool {
	// TinTin++ agrees, but keeps the key in its input line, which garbles the next.
	// MUSHclient agrees, and goes on sending lines.
	if t := c.terminal(); strings.EqualFold(t.Client, "TinTin++") || strings.EqualFold(cmp.Or(t.Client, t.Type), "MUSHclient") {
		return false
	}
	return c.speaksTelnet && !c.echo.refused && (c.linemode != nil || !c.sga.refused)
}

// sendsKeys reports whether keys arrive as they are pressed, rather than as lines.
func (c *client) sendsKeys() bool {
	if c.raw {
		return c.characterMode
	}
	if c.linemode != nil {
		return !c.linemode.clientEdits()
	}
	return c.table.Enabled(telnet.Local, telnet.Echo) && c.table.Enabled(telnet.Local, telnet.SuppressGoAhead)
}

// echoesItself reports whether the client shows what the player types.
func (c *client) echoesItself() bool {
	if c.raw {
		return !c.characterMode
	}
	state := c.table.State(telnet.Local, telnet.Echo)
	return state != telnet.Yes && (state != telnet.WantYes || c.promptKind != SecretPrompt)
}

// needsEcho reports whether the server is to show what is typed at the open prompt.
func (c *client) needsEcho() bool {
	return c.characterMode && c.promptKind == LinePrompt && (c.raw || c.table.Enabled(telnet.Local, telnet.Echo))
}

// notify writes a line of the server's own, which muting does not hide.
func (c *client) notify(text string) {
	if d := c.display(); d != nil {
		d.hold(text, render.Wrapped)
		return
	}
	c.endLine()
	c.writeText(text, render.Wrapped)
}

// markPrompt tells the client, once, that the unfinished line is a prompt. Some
// show none until they are told.
func (c *client) markPrompt() {
	if c.bottom == barePrompt && c.speaksTelnet {
		c.bottom = markedPrompt
		sendPromptMark(c)
	}
}

// takeOutput returns the bytes to send, and empties the Env's buffer.
func (c *client) takeOutput() []byte {
	if c.compression != nil {
		compressOutput(c)
	}
	env := c.env
	out := env.out
	env.out, env.sealed, env.justShown = env.out[:0], 0, env.justShown[:0]
	return out
}

// terminal returns the terminal as it was last worked out. It must not be changed.
func (c *client) terminal() *Terminal {
	if c.report == nil {
		return &DefaultTerminal
	}
	return &c.report.terminal
}

// editReport returns the report, which the caller changes and follows with updateTerminal.
func (c *client) editReport() *report {
	if c.report == nil {
		c.report = &report{terminal: DefaultTerminal}
	}
	return c.report
}

// updateTerminal works out the terminal afresh, and fits input and output to it.
func (c *client) updateTerminal() {
	r := c.editReport()
	changed := r.update(c.table, canDrawScreens(c))
	c.profile, c.decoder.Encoding = r.terminal.Profile, r.encoding()
	if changed && c.passthrough != nil {
		c.passthrough.resized(&r.terminal)
	}
}

// hasTerminalNews reports whether the terminal has changed since the handler was told of it.
func (c *client) hasTerminalNews() bool { return c.report != nil && c.report.unannounced }

// takeTerminal returns the terminal, and notes that the handler has been told of it.
func (c *client) takeTerminal() Terminal {
	if c.report != nil {
		c.report.unannounced = false
	}
	return *c.terminal()
}

// announceTerminal tells the handler of the terminal, if that has changed.
func (c *client) announceTerminal() {
	if c.hasTerminalNews() {
		c.env.Events.TerminalChanged(c.id, c.takeTerminal())
	}
}

// deliver gives the handler an out-of-band message, after any news that the client
// speaks its protocol.
func (c *client) deliver(protocol telnet.Option, name, json string) {
	c.announceTerminal()
	c.env.Events.Received(c.id, protocol, name, json)
}

// nextUnpromptedAt returns when the limit next allows an event that no prompt asked for.
func (c *client) nextUnpromptedAt() Instant {
	return c.unprompted.readyAt(unpromptedInterval, unpromptedBurst)
}

// allowUnprompted counts an event that no prompt asked for, unless it is over the limit.
func (c *client) allowUnprompted() bool {
	if c.nextUnpromptedAt() > c.env.Now {
		return false
	}
	c.unprompted.spend(c.env.Now, unpromptedInterval)
	return true
}
