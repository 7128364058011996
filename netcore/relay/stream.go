package relay

import "errors"

const (
	maxPayload = 128 << 10 // of a packet, unless NATS's own limit is lower
	// window bounds what is sent and not acknowledged, which keeps NATS from
	// cutting off a process that has fallen behind as a slow consumer.
	window = 1 << 20
	// maxBacklog bounds what waits to be acknowledged. Past it the link is ended.
	maxBacklog = 64 << 20
	// maxScratch is the size past which an empty buffer is not kept for reuse.
	maxScratch = 1 << 20
)

// A stream is one end of a link. It makes ordered bytes, each way, out of packets
// that may be lost, repeated or late. It has no I/O and no clock.
//
// The receiver takes only the packet that comes next, and reports any gap. The
// sender then goes back to it. A packet goes at every tick, even an empty one, so
// the loss of the last before a silence shows too.
type stream struct {
	out   []byte // to send; records are appended here
	base  uint64 // the offset of out[0]
	acked uint64
	sent  uint64 // goes back when a gap is reported
	high  uint64 // the most that sent has been

	partial  []byte // the start of a record whose end has not come
	received uint64
	told     uint64 // the last ack sent

	due         bool // a packet is to go even with no payload
	gap         bool // and to report a gap
	gapReported bool // since the last tick or progress
}

// end returns the offset of the next record to be appended.
func (s *stream) end() uint64 { return s.base + uint64(len(s.out)) }

func (s *stream) backlog() uint64 { return s.end() - s.acked }

func (s *stream) tick() { s.due, s.gapReported = true, false }

// next returns a packet of at most size bytes of payload, if there is one to
// send. The payload is valid until the stream is next used.
func (s *stream) next(size int) (packet, bool) {
	n := min(uint64(size), s.end()-s.sent, s.acked+window-s.sent)
	if n == 0 && !s.due {
		return packet{}, false
	}
	p := packet{offset: s.sent, ack: s.received, gap: s.gap, payload: s.out[s.sent-s.base:][:n]}
	s.sent += n
	s.high, s.told, s.due, s.gap = max(s.high, s.sent), s.received, false, false
	return p, true
}

// acknowledge takes in what a packet says of the bytes that this end sent.
func (s *stream) acknowledge(p *packet) {
	if p.ack < s.acked || p.ack > s.high {
		return
	}
	s.acked = p.ack
	if p.gap || s.sent < p.ack {
		s.sent = p.ack
	}
	if done := s.acked - s.base; done > uint64(len(s.out))/2 {
		s.out, s.base = s.out[:copy(s.out, s.out[done:])], s.acked
		if cap(s.out) > 4*maxScratch && len(s.out) < maxScratch {
			s.out = append([]byte(nil), s.out...)
		}
	}
}

// receive calls record for each record that a packet completes, with the offset
// at which the data in the reader ends. If the reader then has errShort, record
// must have done nothing, and is called again when more has come.
func (s *stream) receive(p *packet, record func(r *reader, end uint64)) error {
	if p.offset > s.received {
		if !s.gapReported {
			s.due, s.gap, s.gapReported = true, true, true
		}
		return nil
	}
	repeated := s.received - p.offset
	if repeated >= uint64(len(p.payload)) {
		return nil
	}
	data := p.payload[repeated:]
	s.received += uint64(len(data))
	s.gap, s.gapReported = false, false
	s.due = s.due || s.received-s.told >= window/4
	if len(s.partial) > 0 {
		s.partial = append(s.partial, data...)
		data = s.partial
	}
	r := &reader{data: data}
	for len(r.data) > 0 {
		record(r, s.received)
		if r.err == nil {
			data = r.data
		}
	}
	if r.err != nil && !errors.Is(r.err, errShort) || len(data) > maxBacklog {
		return errMalformed
	}
	if len(data) == 0 && cap(s.partial) > maxScratch {
		s.partial = nil
	} else if len(data) == 0 || len(s.partial) == 0 || &data[0] != &s.partial[0] {
		s.partial = append(s.partial[:0], data...)
	}
	return nil
}
