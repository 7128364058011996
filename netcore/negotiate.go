package netcore

import "github.com/mudd/mudd/telnet"

// The opening offer leaves every client in the input mode that it had.
var (
	askedOfClient   = []telnet.Option{telnet.TerminalType, telnet.NAWS, telnet.NewEnviron}
	offeredToClient = []telnet.Option{telnet.Charset, telnet.EndOfRecord, telnet.GMCP, telnet.MSDP, telnet.MSSP, telnet.MCCP2}
)

func (s *session) sendOpeningOffer() {
	for _, o := range askedOfClient {
		s.request(telnet.Remote, o, true)
	}
	for _, o := range offeredToClient {
		s.request(telnet.Local, o, true)
	}
}

func (s *session) request(side telnet.Side, o telnet.Option, enable bool) {
	verb, _ := s.options.Request(side, o, enable) // a redundant request is harmless
	s.host.out = telnet.AppendNegotiation(s.host.out, verb, o)
}

// supports reports whether to agree when the client asks for an option.
func (s *session) supports(side telnet.Side, o telnet.Option) bool {
	switch o {
	case telnet.Binary, telnet.Charset:
		return true
	case telnet.SuppressGoAhead: // ours, without ECHO, leaves clients showing ^M and ^?
		return side == telnet.Remote || s.characterMode && s.linemode == nil
	case telnet.Echo: // at a door, the program decides
		return side == telnet.Local && (s.door == nil || s.echo.wanted)
	case telnet.EndOfRecord, telnet.GMCP, telnet.MSDP, telnet.MSSP, telnet.MCCP2:
		return side == telnet.Local
	case telnet.TerminalType, telnet.NAWS, telnet.NewEnviron, telnet.Linemode, telnet.FlowControl:
		return side == telnet.Remote
	}
	return false
}

// negotiate takes the client's WILL, WONT, DO or DONT.
func (s *session) negotiate(verb telnet.Command, o telnet.Option) {
	h := s.host
	s.speaksTelnet = true
	if verb == telnet.DO && o == telnet.TimingMark {
		// After Ctrl-C, telnet discards all output until it gets this.
		h.out = telnet.AppendNegotiation(h.out, s.replies.answerMark(), o)
		return
	}
	side := telnet.Remote
	if verb == telnet.DO || verb == telnet.DONT {
		side = telnet.Local
	}
	own := s.offerOf(side, o)
	if own != nil && own.isLateAnswer(verb) || side == telnet.Local && s.answersReoffer(verb, o) {
		return
	}

	before := s.options.State(side, o)
	mayReply := s.replies.allows(o)
	reply, _ := s.options.Receive(verb, o, mayReply && s.supports(side, o)) // the table recovers from a peer's errors
	if reply != 0 && (mayReply || before == telnet.WantYesOpposite) {
		s.replies.spend(o)
		h.out = telnet.AppendNegotiation(h.out, reply, o)
	}
	if own != nil {
		s.offerAnswered(own, before, s.options.State(side, o))
	} else if on := s.options.Enabled(side, o); on != (before == telnet.Yes) {
		s.optionChanged(side, o, on)
	}
	s.setModes()
}

func (s *session) optionChanged(side telnet.Side, o telnet.Option, on bool) {
	switch {
	case o == telnet.GMCP, o == telnet.MSDP:
		s.updateTerminal()
	case o == telnet.Linemode:
		s.linemodeChanged(on)
	case o == telnet.MCCP2 && on:
		s.startCompressing()
	case o == telnet.MCCP2:
		s.stopCompressing()
	case !on:
	case o == telnet.TerminalType:
		s.askTerminalType()
	case o == telnet.NewEnviron:
		s.askEnviron()
	case o == telnet.Charset && side == telnet.Local:
		s.offerCharsets()
	case o == telnet.MSSP:
		s.sendStatus()
	case o == telnet.FlowControl:
		// Let any key end a pause, so that a stray Ctrl-S does not look like a hang.
		s.host.out = telnet.AppendFlowControl(s.host.out, telnet.FlowRestartAny)
	}
}

// subnegotiate takes a message about an option. It ignores one that is malformed
// or about an option that is not in force.
func (s *session) subnegotiate(o telnet.Option, data []byte) {
	// Some clients send their size ahead of their WILL, or in place of it.
	inForce := s.options.Enabled(telnet.Local, o) || s.options.Enabled(telnet.Remote, o) ||
		o == telnet.NAWS && s.options.State(telnet.Remote, o) == telnet.WantYes
	if !inForce {
		return
	}
	switch o {
	case telnet.NAWS:
		s.receiveSize(data)
	case telnet.TerminalType:
		s.receiveTerminalType(data)
	case telnet.NewEnviron:
		s.receiveEnviron(data)
	case telnet.Charset:
		s.receiveCharset(data)
	case telnet.Linemode:
		s.receiveLinemode(data)
	case telnet.GMCP:
		s.receiveGMCP(data)
	case telnet.MSDP:
		s.receiveMSDP(data)
	}
}

// A replyBudget cuts short a peer that answers every answer, such as one that
// meets each refusal by asking again. One reply withheld ends such a loop. The
// budget is renewed whenever a prompt is answered.
type replyBudget struct {
	total   uint16
	last    telnet.Option
	running uint8 // replies about last, with none between
}

const (
	maxReplies        = 600 // enough to refuse both sides of every option
	maxRunningReplies = 8
	maxRunningMarks   = 100
)

func (b *replyBudget) allows(o telnet.Option) bool {
	return b.total < maxReplies && (o != b.last || b.running < maxRunningReplies)
}

func (b *replyBudget) spend(o telnet.Option) {
	if o != b.last {
		b.last, b.running = o, 0
	}
	b.total++
	b.running++
}

// answerMark returns the answer to DO TIMING-MARK, which is never withheld. WONT
// serves a client as well as WILL, and stops a peer that meets each WILL with DO.
func (b *replyBudget) answerMark() telnet.Command {
	if b.last != telnet.TimingMark {
		b.last, b.running = telnet.TimingMark, 0
	}
	if b.running++; b.running > maxRunningMarks {
		b.running = 0
		return telnet.WONT
	}
	return telnet.WILL
}

// endMarks notes a command, such as the IP that a real client's mark follows.
func (b *replyBudget) endMarks() {
	if b.last == telnet.TimingMark {
		b.running = 0
	}
}
