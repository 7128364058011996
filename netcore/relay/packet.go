package relay

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// version is the first byte of every message. It changes with any change to a
// beacon, a packet or a record, but for a new flag that an older peer can ignore.
const version = 1

// maxHeader is the most that a packet adds to its payload.
const maxHeader = 2 + 4*binary.MaxVarintLen64

// A packet is one NATS message of a link. It is numbered by the place of its
// payload in the sender's stream, so a record may span any number of packets.
type packet struct {
	gateway uint64 // drawn at random by each gateway process
	link    uint64 // counted by the gateway, from 1
	offset  uint64 // of the payload; with none, of the next to be sent
	ack     uint64 // how much of the other stream has been received
	gap     bool   // something after ack was lost, so send again from there
	gone    bool   // the hub has ended the link, and gave the world offset bytes of it
	payload []byte
}

func (p *packet) append(b []byte) []byte {
	b = append(b, version, bits(p.gap, p.gone))
	for _, n := range [...]uint64{p.gateway, p.link, p.offset, p.ack} {
		b = binary.AppendUvarint(b, n)
	}
	return append(b, p.payload...)
}

func parsePacket(data []byte) (p packet, err error) {
	r := messageReader(data)
	flags := r.byte()
	p.gap, p.gone = flags&1 != 0, flags&2 != 0
	p.gateway, p.link, p.offset, p.ack = r.number(), r.number(), r.number(), r.number()
	p.payload = r.data
	return p, r.err
}

// A beacon says that a world is there.
type beacon struct {
	run      uint64 // drawn at random by each hub
	started  uint64 // in Unix nanoseconds
	number   uint64
	open     bool // it takes new links
	identity string
}

func (n *beacon) append(b []byte) []byte {
	b = append(b, version, bits(n.open))
	for _, n := range [...]uint64{n.run, n.started, n.number} {
		b = binary.AppendUvarint(b, n)
	}
	return appendText(b, n.identity)
}

func parseBeacon(data []byte) (n beacon, err error) {
	r := messageReader(data)
	n.open = r.byte()&1 != 0
	n.run, n.started, n.number, n.identity = r.number(), r.number(), r.number(), r.text()
	return n, r.err
}

var (
	errShort     = errors.New("it is cut short")
	errMalformed = errors.New("it is malformed")
)

// A reader takes values from the front of data. After an error they are all zero.
type reader struct {
	data []byte
	err  error
}

func messageReader(data []byte) reader {
	r := reader{data: data}
	if theirs := r.byte(); theirs != version {
		r.fail(fmt.Errorf("it is in version %d of the format, and this mudd speaks %d; run one release everywhere", theirs, version))
	}
	return r
}

func (r *reader) fail(err error) {
	if r.err == nil {
		r.err, r.data = err, nil
	}
}

func (r *reader) byte() byte {
	if len(r.data) == 0 {
		r.fail(errShort)
		return 0
	}
	b := r.data[0]
	r.data = r.data[1:]
	return b
}

func (r *reader) number() uint64 {
	n, size := binary.Uvarint(r.data)
	switch {
	case size == 0:
		r.fail(errShort)
	case size < 0:
		r.fail(errMalformed)
	default:
		r.data = r.data[size:]
	}
	return n
}

// count reads how many things follow, each of a byte or more.
func (r *reader) count() int {
	n := r.number()
	if n > maxBacklog {
		r.fail(errMalformed)
	} else if n > uint64(len(r.data)) {
		r.fail(errShort)
	}
	return int(min(n, uint64(len(r.data))))
}

// bytes returns a part of data, not a copy.
func (r *reader) bytes() []byte {
	n := r.count()
	b := r.data[:n]
	r.data = r.data[n:]
	return b
}

func (r *reader) text() string { return string(r.bytes()) }

func appendText(b []byte, text string) []byte {
	return append(binary.AppendUvarint(b, uint64(len(text))), text...)
}

// bits packs flags, the first into the lowest bit.
func bits(flags ...bool) (b byte) {
	for i, on := range flags {
		if on {
			b |= 1 << i
		}
	}
	return b
}
