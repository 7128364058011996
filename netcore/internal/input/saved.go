package input

import "bytes"

// Saved is a Decoder, a Queue and an Editor as they cross a restart. Its fields
// are part of that format.
type Saved struct {
	State   uint8
	Partial []byte

	Keys          []byte
	Full, MidLine bool

	Line             []byte
	After            int32
	TooLong, InReply bool
}

// Save returns the state of all three. The queue must have been trimmed.
func Save(d *Decoder, q *Queue, e *Editor) Saved {
	return Saved{
		State: uint8(d.state), Partial: bytes.Clone(d.partial[:d.held]),
		Keys: q.keys, Full: q.full, MidLine: q.midLine,
		Line: e.line, After: e.after, TooLong: e.tooLong, InReply: e.inReply,
	}
}

// Restore is the reverse of Save, but for the decoder's Encoding.
func (s *Saved) Restore() (d Decoder, q Queue, e Editor) {
	d.state, d.held = decoderState(s.State), uint8(copy(d.partial[:len(d.partial)-1], s.Partial))
	q = Queue{keys: s.Keys, lines: int32(bytes.Count(s.Keys, []byte{Enter})), full: s.Full, midLine: s.MidLine}
	return d, q, Editor{line: s.Line, after: min(s.After, int32(len(s.Line))), tooLong: s.TooLong, inReply: s.InReply}
}
