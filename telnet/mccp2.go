package telnet

import (
	"encoding/binary"
	"hash"
	"hash/adler32"

	"github.com/klauspost/compress/flate"
)

// A Stream is what one connection keeps of its MCCP2 stream: the checksum and
// the last bytes sent, about 2 KiB in all.
type Stream struct {
	checksum hash.Hash32
	kept     int
	history  [2048 - 24]byte // so that the whole is one of the allocator's sizes
}

// AppendStart appends the marker after which all output must pass through a
// Compressor, and the zlib header. It resets the stream.
func (s *Stream) AppendStart(dst []byte) []byte {
	s.checksum, s.kept = adler32.New(), 0
	return append(AppendSubnegotiation(dst, MCCP2, nil), 0x78, 0x01)
}

// AppendEnd appends the end of a started stream, after which output is plain
// again. Some clients lose text that closely follows it.
func (s *Stream) AppendEnd(dst []byte) []byte {
	dst = append(dst, 0x01, 0x00, 0x00, 0xff, 0xff) // an empty, final, stored block
	return binary.BigEndian.AppendUint32(dst, s.checksum.Sum32())
}

func (s *Stream) remember(data []byte) {
	s.checksum.Write(data)
	data = data[max(0, len(data)-len(s.history)):]
	old := min(s.kept, len(s.history)-len(data))
	copy(s.history[:], s.history[s.kept-old:s.kept])
	s.kept = old + copy(s.history[old:], data)
}

// A Compressor does the work for any number of Streams. A deflate encoder takes
// most of a megabyte, so they share one, which is primed each time with the
// stream's recent history.
type Compressor struct {
	encoder *flate.Writer
	out     appender
}

type appender struct{ bytes []byte }

func (a *appender) Write(p []byte) (int, error) {
	a.bytes = append(a.bytes, p...)
	return len(p), nil
}

// Append appends data, compressed as the next part of a started stream and
// flushed so that the client can show all of it. It must not overlap dst.
func (c *Compressor) Append(dst []byte, s *Stream, data []byte) []byte {
	if len(data) == 0 {
		return dst
	}
	// The level is valid and an appender never fails, so there are no errors.
	if c.encoder == nil {
		c.encoder, _ = flate.NewWriter(&c.out, flate.BestSpeed)
	}
	c.out.bytes = dst
	c.encoder.ResetDict(&c.out, s.history[:s.kept])
	_, _ = c.encoder.Write(data)
	_ = c.encoder.Flush()
	s.remember(data)
	dst, c.out.bytes = c.out.bytes, nil
	return dst
}
