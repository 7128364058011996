package netcore

import (
	"time"

	"github.com/mudd/mudd/netcore/internal/input"
	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

// A session is one peer's conversation, apart from how it is carried.
//
// A transport sets host.now, calls any of open, receive, endInput, apply and
// end, and then calls flush and sends the result before turning to another
// session of that host. It calls flush again when the deadline comes.
type session struct {
	host *host
	id   SessionID

	parser   telnet.Parser
	options  telnet.Table
	terminal *Terminal
	report   *report        // nil until there is something to put in it
	linemode *linemode      // nil unless the client performs LINEMODE
	stream   *telnet.Stream // nil unless compressing

	door *doorway // nil unless a program has the session
	gate *Output  // nil unless the gate is closed; then what waits behind it

	queue  input.Queue
	editor input.Editor
	prompt string
	ticket string // from Admit

	commands, unprompted, flood meter
	loginBy                     instant
	waitUntil                   instant // ends a wait for a prompt after the last input, or for the rest of a key

	profile   render.Profile
	port      uint16
	replies   replyBudget
	echo      offer
	sga       offer
	decoder   input.Decoder
	reoffered uint8 // bits for the options whose second offer is unanswered

	asking   OutputKind // the kind of the latest prompt
	waiting  bool       // that prompt is open
	unpaced  bool
	question bool // its answer means nothing after a restart
	shown    bool // it is the last thing on the screen
	marked   bool // and GA or EOR has followed it
	midLine  bool // the cursor is not at the start of a line

	raw             bool // the peer is a terminal, with no telnet at all
	speaksTelnet    bool
	characterMode   bool // the server echoes and edits at every prompt
	warnedOfEcho    bool
	muted           bool // by AO, until the next prompt
	terminalChanged bool // and the handler has not been told
	admitted        bool
	inputEnded      bool
	ended           bool
}

// open starts a telnet session.
func (s *session) open(h *host, address string) {
	s.begin(h)
	s.sendOpeningOffer()
	s.emit(Event{Kind: Opened, Text: address, Terminal: s.terminal})
}

func (s *session) begin(h *host) {
	s.host, s.terminal, s.profile = h, defaultTerminal, profileOf(defaultTerminal)
	s.parser.MaxSubnegotiation = h.limits.SubnegotiationBytes
	if h.limits.LoginTime > 0 {
		s.loginBy = h.now + h.limits.LoginTime
	}
}

func (s *session) emit(e Event) {
	e.Session = s.id
	s.host.events = append(s.host.events, e)
}

// receive takes bytes from the peer.
func (s *session) receive(data []byte) {
	h := s.host
	if s.ended {
		return
	}
	s.charge(len(data))
	if s.flood.readyAt(floodTimePerByte, h.floodBytes()) > h.now {
		h.warn("closed a session that sent a flood", "session", s.id)
		s.refuse("Your client is sending too much. Goodbye.")
		return
	}
	h.keys = h.keys[:0]
	abortOutput := false
	if s.raw && s.door != nil {
		s.typeAtDoor(data)
	} else if s.raw {
		s.receiveRaw(data)
	}
	for len(data) > 0 && !s.raw {
		var e telnet.Event
		switch e, data = s.parser.Next(data); e.Kind {
		case telnet.Data:
			if s.door != nil {
				s.typeAtDoor(e.Data)
			} else {
				h.keys = s.decoder.Append(h.keys, e.Data)
			}
		case telnet.Control:
			s.control(e.Command)
			abortOutput = abortOutput || e.Command == telnet.AO
		case telnet.Negotiation:
			s.negotiate(e.Command, e.Option)
		case telnet.Subnegotiation:
			s.subnegotiate(e.Option, e.Data)
		case telnet.Overflow:
			s.notify("Your client sent a telnet message that is too long. It was ignored.")
		}
	}
	s.typed(h.keys)
	if s.decoder.Waiting() {
		s.waitUntil = h.now + escapeTime
	}
	if abortOutput && s.door == nil {
		s.answerInput()
		s.muted = !s.waiting
	}
}

// charge counts bytes, or work of the same worth, towards a flood.
func (s *session) charge(bytes int) {
	s.flood.spend(s.host.now, time.Duration(bytes)*floodTimePerByte)
}

// endInput notes that the peer will send no more, though it may still read.
func (s *session) endInput() {
	if !s.ended {
		s.typed(s.decoder.Flush(s.host.keys[:0]))
		s.inputEnded, s.waitUntil = true, s.host.now+answerTime
		if s.door != nil {
			s.waitUntil = s.host.now + doorAnswerTime
		}
	}
}

// apply carries out one output.
func (s *session) apply(o *Output) {
	if s.ended || o.All && !s.admitted || s.door != nil && s.waitAtDoor(o) {
		return
	}
	switch o.Kind {
	case Text:
		s.show(o, render.Wrapped)
	case Preformatted:
		s.show(o, render.Unwrapped)
	case Prompt, SecretPrompt, KeyPrompt:
		if !s.waitAtGate(o) {
			s.ask(o)
		}
	case Reword:
		s.reword(o.Text)
	case OutOfBand:
		s.sendOutOfBand(o)
	case Discard:
		s.discard()
	case Door:
		s.tryDoor(o)
	case Admit:
		s.ticket = o.Text
		if !s.admitted {
			s.admitted, s.loginBy = true, 0
			s.host.players.Add(1)
		}
	case Override:
		s.override(o.Choices)
	case Close:
		s.end()
	}
}

// flush does whatever has become possible or due, and returns the bytes to send.
// They are valid until the host is next used.
func (s *session) flush() []byte {
	now := s.host.now
	switch {
	case s.ended:
	case s.host.holdsInput():
		s.limitTypeAhead()
		s.showPrompt()
	case s.loginBy != 0 && now >= s.loginBy:
		s.refuse("You took too long to log in. Goodbye.")
	case s.inputEnded && !s.waiting && now >= s.waitUntil:
		s.end()
	default:
		if s.awaitsRestOfKey() && now >= s.waitUntil {
			s.queue.Push(s.decoder.Flush(nil))
		}
		s.answerInput()
		s.limitTypeAhead()
		s.showPrompt()
		if s.terminalChanged && s.allowUnprompted() {
			s.announceTerminal()
		}
	}
	return s.takeOutput()
}

// takeOutput is the last step of flush. A transport may call it early, to pass
// on a large batch in parts.
func (s *session) takeOutput() []byte {
	s.seal()
	h := s.host
	out := h.out
	h.out, h.sealed = h.out[:0], 0
	return out
}

// deadline returns when flush next has something to do unbidden.
func (s *session) deadline() instant {
	if s.ended || s.host.holdsInput() {
		return 0
	}
	at := s.loginBy
	if s.inputEnded && !s.waiting || s.awaitsRestOfKey() {
		at = earliest(at, s.waitUntil)
	}
	if s.waiting && s.hasInput() {
		at = earliest(at, max(1, s.nextCommandAt()))
	}
	if s.terminalChanged {
		at = earliest(at, max(1, s.unprompted.readyAt(unpromptedInterval, unpromptedBurst)))
	}
	return at
}

func (s *session) allowUnprompted() bool {
	if s.unprompted.readyAt(unpromptedInterval, unpromptedBurst) > s.host.now {
		return false
	}
	s.unprompted.spend(s.host.now, unpromptedInterval)
	return true
}

// refuse ends the session and tells the player why.
func (s *session) refuse(reason string) {
	if !s.ended {
		s.leaveDoor()
		s.notify(reason)
		s.end()
	}
}

// end ends the session. Output that it has already made is still to be sent.
func (s *session) end() {
	if s.ended {
		return
	}
	s.leaveDoor()
	s.endLine()
	s.stopCompressing()
	s.ended, s.waiting, s.terminalChanged = true, false, false
	s.queue, s.editor = input.Queue{}, input.Editor{}
	if s.admitted {
		s.host.players.Add(-1)
	}
	s.emit(Event{Kind: Closed})
}
