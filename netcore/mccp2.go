package netcore

import "github.com/mudd/mudd/telnet"

func (s *session) startCompressing() {
	h := s.host
	s.stream = &telnet.Stream{}
	h.out = s.stream.AppendStart(h.out)
	h.sealed = len(h.out)
}

func (s *session) stopCompressing() {
	if h := s.host; s.stream != nil {
		s.seal()
		h.out, s.stream = s.stream.AppendEnd(h.out), nil
	}
}

// seal makes the output so far ready for the wire.
func (s *session) seal() {
	if h := s.host; s.stream != nil {
		h.text = append(h.text[:0], h.out[h.sealed:]...)
		h.out = h.compressor.Append(h.out[:h.sealed], s.stream, h.text)
		h.sealed = len(h.out)
	}
}
