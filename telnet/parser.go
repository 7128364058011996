package telnet

import (
	"bytes"
	"math"
)

// DefaultMaxSubnegotiation is the limit of a Parser that sets none.
const DefaultMaxSubnegotiation = 16 << 10

// An EventKind says what a peer sent.
type EventKind uint8

// The kinds of event.
const (
	// None means that the input ran out before an event was complete.
	None EventKind = iota
	// Data is text, with IAC undoubled and line ends as they were sent.
	Data
	// Control is a Command that stands alone, such as IP or GA.
	Control
	// Negotiation is WILL, WONT, DO or DONT in Command, about Option.
	Negotiation
	// Subnegotiation is a whole message about Option, with IAC undoubled in Data.
	Subnegotiation
	// Overflow reports, once, that a subnegotiation about Option has passed the
	// limit. The rest of it is skipped.
	Overflow
)

// An Event is one piece of a telnet stream. Data may point into the input, so
// copy it before reusing that.
type Event struct {
	Kind    EventKind
	Command Command
	Option  Option
	Data    []byte
}

type parserState uint8

const (
	inData parserState = iota
	afterIAC
	afterVerb
	afterSB
	inPayload
	afterPayloadIAC
)

// A Parser cuts a telnet stream into events. The events do not depend on how
// the stream is split, except that a run of Data may come in several pieces.
//
// It holds memory only while a subnegotiation is incomplete. One that another
// command interrupts is dropped, and that command is obeyed. One that never ends
// takes all that follows: see [Parser.Stalled].
type Parser struct {
	// MaxSubnegotiation bounds a subnegotiation's Data, in bytes. Zero means
	// DefaultMaxSubnegotiation.
	MaxSubnegotiation int

	payload   []byte
	state     parserState
	verb      Command
	option    Option
	skipping  bool
	stalled   bool   // the subnegotiation has a line end in it
	firstPart uint16 // 1 more than how much of its payload came before the input first ran out; 0 until then
}

// Next returns the first event in the input, and the input that remains. Call
// it until none remains.
func (p *Parser) Next(in []byte) (event Event, rest []byte) {
	for len(in) > 0 && event.Kind == None {
		switch p.state {
		case inData:
			n := bytes.IndexByte(in, iac)
			if n < 0 {
				n = len(in)
			}
			if n > 0 {
				return Event{Kind: Data, Data: in[:n:n]}, in[n:]
			}
			p.state, in = afterIAC, in[1:]
		case afterIAC:
			event, in = p.command(in), in[1:]
		case afterVerb:
			event = Event{Kind: Negotiation, Command: p.verb, Option: Option(in[0])}
			p.state, in = inData, in[1:]
		case afterSB:
			p.state, p.option, in = inPayload, Option(in[0]), in[1:]
		case inPayload:
			event, in = p.scanPayload(in)
		case afterPayloadIAC:
			event, in = p.payloadCommand(in), in[1:]
		}
	}
	if p.state == inPayload && p.firstPart == 0 && len(in) == 0 {
		p.firstPart = uint16(min(len(p.payload)+1, math.MaxUint16))
	}
	return event, in
}

// Stalled reports whether an unfinished subnegotiation has a line end in it. Few
// do, so unless it ends soon, it is broken and has swallowed what the user typed.
func (p *Parser) Stalled() bool { return p.stalled }

// Abandon drops an unfinished subnegotiation, and returns the part of it that is
// likely to be text: what came in later input than its start, or failing that what
// follows its first line end. Nothing is left of one that overflowed.
func (p *Parser) Abandon() (text []byte) {
	if p.state != inPayload && p.state != afterPayloadIAC {
		return nil
	}
	if end, start := bytes.IndexAny(p.payload, lineEnds), int(p.firstPart)-1; start >= 0 && start <= end {
		text = p.payload[start:]
	} else if end >= 0 {
		text = bytes.TrimLeft(p.payload[end:], lineEnds)
	}
	p.reset()
	return text
}

const lineEnds = "\r\n"

// reset forgets any subnegotiation.
func (p *Parser) reset() {
	p.state, p.payload, p.skipping, p.stalled, p.firstPart = inData, nil, false, false, 0
}

// command takes the byte after an IAC.
func (p *Parser) command(in []byte) Event {
	p.state = inData
	switch c := Command(in[0]); c {
	case IAC:
		return Event{Kind: Data, Data: in[:1:1]}
	case WILL, WONT, DO, DONT:
		p.state, p.verb = afterVerb, c
	case SB:
		p.state = afterSB
	default:
		return Event{Kind: Control, Command: c}
	}
	return Event{}
}

func (p *Parser) scanPayload(in []byte) (Event, []byte) {
	// BusyBox does not double IAC, so its height of 255 runs into the closing
	// IAC SE. A size has four bytes, so a fifth that is SE must be the end.
	if p.option == NAWS && len(p.payload) == 4 && p.payload[3] == iac && Command(in[0]) == SE {
		return p.finish(), in[1:]
	}
	// A command straight after SB has had its IAC taken for the option.
	if c := Command(in[0]); Command(p.option) == IAC && len(p.payload) == 0 && !p.skipping && c >= EOF && c != IAC {
		p.reset()
		return p.command(in), in[1:]
	}
	n := bytes.IndexByte(in, iac)
	if n < 0 {
		return p.keep(in), nil
	}
	whole := p.payload == nil && !p.skipping && n+1 < len(in) && Command(in[n+1]) == SE
	if whole && n <= p.limit() {
		p.reset()
		return Event{Kind: Subnegotiation, Option: p.option, Data: in[:n:n]}, in[n+2:]
	}
	p.state = afterPayloadIAC
	return p.keep(in[:n]), in[n+1:]
}

// payloadCommand takes the byte after an IAC inside a subnegotiation.
func (p *Parser) payloadCommand(in []byte) Event {
	p.state = inPayload
	switch c := Command(in[0]); {
	case c == SE:
		return p.finish()
	case c == IAC:
		return p.keep(in[:1])
	case c < EOF: // no command, so the sender failed to double a 255
		return p.keep([]byte{iac, in[0]})
	}
	p.reset()
	return p.command(in)
}

func (p *Parser) keep(part []byte) Event {
	p.stalled = p.stalled || bytes.ContainsAny(part, lineEnds)
	if p.skipping {
		return Event{}
	}
	if len(p.payload)+len(part) > p.limit() {
		p.payload, p.skipping = nil, true
		return Event{Kind: Overflow, Option: p.option}
	}
	p.payload = append(p.payload, part...)
	return Event{}
}

func (p *Parser) finish() (event Event) {
	if !p.skipping {
		event = Event{Kind: Subnegotiation, Option: p.option, Data: p.payload}
	}
	p.reset()
	return event
}

func (p *Parser) limit() int {
	if p.MaxSubnegotiation > 0 {
		return p.MaxSubnegotiation
	}
	return DefaultMaxSubnegotiation
}
