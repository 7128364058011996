package session

import (
	"bytes"

	"github.com/mudd/mudd/netcore/internal/input"
	"github.com/mudd/mudd/telnet"
)

var bothSides = [...]telnet.Side{telnet.Local, telnet.Remote}

// binaryMode is the state of a Passthrough that changes no byte.
type binaryMode struct {
	bare     bool          // the peer has shown no sign of telnet, so 255 is neither doubled nor obeyed
	asked    []telnet.Side // on which BINARY was off before
	farewell []byte
}

// StartBinary is StartPassthrough for bytes that are not text: nothing is converted, either
// way, and what was typed ahead is dropped. The owner must keep all input, which is no flood.
func StartBinary(s *Session, owner Owner) *Passthrough {
	c := &s.client
	mode := &binaryMode{bare: c.raw || !c.speaksTelnet}
	p := &Passthrough{session: s, owner: owner, binary: mode}
	c.endLine()
	c.passthrough, c.muted = p, false
	s.prompt.suspend()
	s.queue, s.editor = input.Queue{}, input.Editor{}
	c.decoder = input.Decoder{Encoding: c.decoder.Encoding}
	p.setModes()
	for _, side := range bothSides {
		if !mode.bare && !c.table.Enabled(side, telnet.Binary) {
			mode.asked = append(mode.asked, side)
			c.request(side, telnet.Binary, true)
		}
	}
	return p
}

// BinaryAgreed reports whether every byte now passes both ways, and if not, whether
// the client has yet to answer.
func (p *Passthrough) BinaryAgreed() (agreed, pending bool) {
	if p.binary.bare {
		return true, false
	}
	for _, side := range bothSides {
		switch p.session.client.table.State(side, telnet.Binary) {
		case telnet.Yes:
		case telnet.No:
			return false, false
		default:
			pending = true
		}
	}
	return !pending, pending
}

// WriteBinary is Write for a Passthrough from StartBinary.
func (p *Passthrough) WriteBinary(data []byte) {
	c := &p.session.client
	if p.binary.bare {
		c.env.out = append(c.env.out, data...)
	} else {
		c.writeData(data)
	}
	c.midLine = c.midLine || len(data) > 0
}

// SetFarewell sets the last bytes that a binary Passthrough writes, however it ends.
func (p *Passthrough) SetFarewell(data []byte) { p.binary.farewell = data }

// skipsTelnet reports whether input must go past the telnet parser. p may be nil.
func (p *Passthrough) skipsTelnet() bool { return p != nil && p.binary != nil && p.binary.bare }

func (p *Passthrough) typedBinary(data []byte) {
	p.owner.Type(data)
	onTheWire := len(data)
	if !p.binary.bare {
		onTheWire += bytes.Count(data, []byte{byte(telnet.IAC)})
	}
	p.session.charge(-onTheWire)
}

// leaveBinary puts the client's options back as they were.
func (p *Passthrough) leaveBinary() {
	p.WriteBinary(p.binary.farewell)
	for _, side := range p.binary.asked {
		p.session.client.request(side, telnet.Binary, false)
	}
}
