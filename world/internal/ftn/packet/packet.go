// Package packet reads and writes FidoNet's formats, with no I/O: packets (FTS-0001, FSC-0039,
// FSC-0045, FSC-0048), their zip bundles, and the control lines in a message's text (FTS-0004,
// FTS-0009, FTS-4001, FTS-4008, FTS-4009, FTS-5003).
//
// A [Message] is bytes as they travel. A [Letter] is what people read and write: UTF-8 with
// no control character but the line break. Neither way can text turn into a control line.
package packet

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"iter"
	"math/bits"
	"time"
)

// A Header says who has sent a packet to whom.
type Header struct {
	From, To Address
	Password string
}

// PasswordBytes is the most that a password can have.
const PasswordBytes = 8

// header is the layout of type 2+.
type header struct {
	FromNode, ToNode                       uint16
	Year, Month, Day, Hour, Minute, Second uint16
	Baud, Type                             uint16
	FromNet, ToNet                         uint16
	Product, Revision                      uint8
	Password                               [PasswordBytes]byte
	OldFromZone, OldToZone                 uint16
	AuxNet, SwappedCapabilities            uint16
	_                                      uint16
	Capabilities                           uint16
	FromZone, ToZone, FromPoint, ToPoint   uint16
	_                                      uint32
}

const (
	headerBytes = 58
	type2       = 2
	type2Plus   = 1    // in Capabilities
	type22      = 2    // in Baud
	noProduct   = 0xfe // for software that has not been given a code
	pointNet    = 0xffff
	// maxField is far over the standard's lengths, which some software passes.
	maxField = 255
)

var order = binary.LittleEndian

// ErrCutShort is in the error for a packet or bundle that may only lack its end.
var ErrCutShort = errors.New("cut short")

// ReadHeader reads the start of a packet.
func ReadHeader(data []byte) (Header, error) {
	var raw header
	if _, err := binary.Decode(data, order, &raw); err != nil {
		return Header{}, fmt.Errorf("it is %w: a packet's header alone has %d bytes", ErrCutShort, headerBytes)
	}
	if raw.Type != type2 {
		return Header{}, errors.New("it is not a packet of type 2")
	}
	password, _, _ := bytes.Cut(raw.Password[:], []byte{0})
	h := Header{
		From:     Address{Zone: raw.OldFromZone, Net: raw.FromNet, Node: raw.FromNode},
		To:       Address{Zone: raw.OldToZone, Net: raw.ToNet, Node: raw.ToNode},
		Password: string(password),
	}
	switch {
	case raw.Capabilities&type2Plus != 0 && raw.Capabilities&0x7fff == bits.ReverseBytes16(raw.SwappedCapabilities)&0x7fff:
		h.From.Zone, h.To.Zone = cmp.Or(raw.FromZone, h.From.Zone), cmp.Or(raw.ToZone, h.To.Zone)
		h.From.Point, h.To.Point = raw.FromPoint, raw.ToPoint
		if raw.FromNet == pointNet && raw.FromPoint != 0 {
			h.From.Net = raw.AuxNet
		}
	case raw.Baud == type22:
		h.From.Point, h.To.Point = raw.Year, raw.Month
	}
	return h, nil
}

// Write returns a packet of type 2+. Each message is from [Message.Pack].
func Write(h Header, made time.Time, messages ...[]byte) []byte {
	made = made.UTC()
	raw := header{
		FromZone: h.From.Zone, OldFromZone: h.From.Zone, FromNet: h.From.Net, FromNode: h.From.Node, FromPoint: h.From.Point,
		ToZone: h.To.Zone, OldToZone: h.To.Zone, ToNet: h.To.Net, ToNode: h.To.Node, ToPoint: h.To.Point,
		Year: uint16(made.Year()), Month: uint16(made.Month() - 1), Day: uint16(made.Day()),
		Hour: uint16(made.Hour()), Minute: uint16(made.Minute()), Second: uint16(made.Second()),
		Type: type2, Product: noProduct, Capabilities: type2Plus, SwappedCapabilities: bits.ReverseBytes16(type2Plus),
	}
	copy(raw.Password[:], h.Password)
	data, _ := binary.Append(nil, order, raw) // its size is fixed
	for _, m := range messages {
		data = append(data, m...)
	}
	return append(data, 0, 0)
}

// A Message is one of a packet's. Its texts are bytes in some code page, with no NUL.
type Message struct {
	Origin, Dest                  NetNode
	Attributes                    uint16
	Date, To, From, Subject, Text string
}

// private is the one attribute that is set or passed on. The others ask for files and receipts.
const private = 1

type messageHeader struct{ Type, FromNode, ToNode, FromNet, ToNet, Attributes, Cost uint16 }

// Pack returns the message as it is in a packet.
func (m Message) Pack() []byte {
	data, _ := binary.Append(nil, order, messageHeader{Type: type2, Attributes: m.Attributes, // its size is fixed
		FromNet: m.Origin.Net, FromNode: m.Origin.Node, ToNet: m.Dest.Net, ToNode: m.Dest.Node})
	for _, text := range []string{m.Date, m.To, m.From, m.Subject, m.Text} {
		data = append(append(data, text...), 0)
	}
	return data
}

// Messages yields those of a packet. If it is damaged, the last yield is an error.
func Messages(data []byte) iter.Seq2[Message, error] {
	return func(yield func(Message, error) bool) {
		for rest := data[min(headerBytes, len(data)):]; ; {
			if len(rest) >= 2 && len(bytes.TrimLeft(rest, "\x00\x1a")) == 0 { // the end, and any padding
				return
			}
			m, after, err := Unpack(rest)
			if err != nil {
				yield(m, fmt.Errorf("at byte %d %w", len(data)-len(rest), err))
				return
			}
			if !yield(m, nil) {
				return
			}
			rest = after
		}
	}
}

// Unpack reads the message at the start of data.
func Unpack(data []byte) (m Message, rest []byte, err error) {
	if len(data) >= 2 && order.Uint16(data) != type2 {
		return m, nil, errors.New("it has something that is not a message")
	}
	var raw messageHeader
	size, err := binary.Decode(data, order, &raw)
	if err != nil {
		return m, nil, fmt.Errorf("it is %w", ErrCutShort)
	}
	m = Message{Origin: NetNode{raw.FromNet, raw.FromNode}, Dest: NetNode{raw.ToNet, raw.ToNode}, Attributes: raw.Attributes}
	rest = data[size:]
	for _, field := range []*string{&m.Date, &m.To, &m.From, &m.Subject, &m.Text} {
		text, after, ended := bytes.Cut(rest, []byte{0})
		switch {
		case field != &m.Text && len(text) > maxField:
			return Message{}, nil, errors.New("it has a message whose date, name or subject does not end")
		case !ended:
			return Message{}, nil, fmt.Errorf("it is %w", ErrCutShort)
		}
		*field, rest = string(text), after
	}
	return m, rest, nil
}
