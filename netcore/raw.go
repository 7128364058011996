package netcore

import (
	"bytes"
	"slices"

	"github.com/mudd/mudd/netcore/internal/input"
	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

// greet starts a session's conversation on a stream.
func (s *session) greet(stream *Stream) {
	s.port = uint16(stream.Port)
	t := stream.Terminal
	if t == nil {
		s.sendOpeningOffer()
		return
	}
	s.raw = true
	s.noteTerminalType(cleanName(t.Type))
	s.characterMode = stream.Echo
	r := s.reported()
	r.client, r.version = cleanName(t.Client), cleanName(t.Version)
	if depth := slices.Index(colors, t.Color); depth >= 0 {
		r.depth = render.Depth(depth)
	}
	if slices.Contains(charsets, t.Charset) {
		r.named = t.Charset
	}
	if t.ScreenReader {
		r.mtts = telnet.MTTSScreenReader
	}
	s.resize(t.Width, t.Height)
}

// receiveRaw takes bytes from a terminal that has no telnet between it and us.
func (s *session) receiveRaw(data []byte) {
	h := s.host
	for more := true; more; {
		var part []byte
		part, data, more = bytes.Cut(data, []byte{input.EndOfFile})
		if h.keys = s.decoder.Append(h.keys, part); more {
			h.keys = append(h.keys, input.EndOfFile)
		}
	}
}

// writeData adds bytes that are for the screen to the output.
func (s *session) writeData(data []byte) {
	if s.raw {
		s.host.out = append(s.host.out, data...)
	} else {
		s.host.out = telnet.AppendData(s.host.out, data)
	}
}
