package zmodem

import (
	"bytes"
	"encoding/hex"
	"errors"
	"time"
)

const (
	cancelCount = 5
	// junkBytes is what a peer may send to no purpose. A network can hold megabytes that
	// were sent before the peer heard of an error.
	junkBytes = 32 << 20
)

// A conn reads and writes the frames of one session.
type conn struct {
	writer
	patience Patience

	in      []byte
	recent  [2]byte // the last that were passed over in looking for a header
	cancels int     // in a row
	format  byte    // of the last header: 'A' and 'B' have CRC-16, and 'C' has CRC-32
	packet  []byte

	started   bool
	deadline  time.Time
	moved     int64 // bytes of files since the deadline was set
	allowance int64 // bytes that may still be read
}

func newConn(line Line, patience Patience) *conn {
	return &conn{writer: writer{line: line}, patience: patience, deadline: time.Now().Add(patience.Start), allowance: junkBytes}
}

// start notes that the peer speaks ZMODEM.
func (c *conn) start() {
	if !c.started {
		c.started = true
		c.advance(blockBytes)
	}
}

// advance notes that a file has moved on.
func (c *conn) advance(bytes int64) {
	c.allowance += 3 * bytes // each may be escaped, and has its share of the framing
	if c.moved += bytes; c.moved >= blockBytes {
		c.moved, c.deadline = 0, time.Now().Add(c.patience.Stall)
	}
}

// fill gets more input. Before it waits, it sends what has been written.
func (c *conn) fill(wait time.Duration) (err error) {
	if wait > 0 {
		if err := c.flush(); err != nil {
			return err
		}
	}
	left := time.Until(c.deadline)
	switch {
	case (left <= 0 || c.allowance < 0) && !c.started:
		return ErrSilent
	case left <= 0:
		return ErrStalled
	case c.allowance < 0:
		return ErrProtocol
	}
	if c.in, err = c.line.Read(min(wait, left)); err == nil && len(c.in) == 0 {
		return errTimeout
	}
	c.allowance -= int64(len(c.in))
	return err
}

func (c *conn) readByte(wait time.Duration) (byte, error) {
	if len(c.in) == 0 {
		if err := c.fill(wait); err != nil {
			return 0, err
		}
	}
	b := c.in[0]
	c.in = c.in[1:]
	if b != zdle {
		c.cancels = 0
	} else if c.cancels++; c.cancels >= cancelCount {
		return 0, ErrCancelled
	}
	return b, nil
}

// readHeader returns the next sound header. It is errTimeout if the peer pauses for wait before one begins.
func (c *conn) readHeader(wait time.Duration) (header, error) {
	for {
		b, err := c.readByte(wait)
		if err != nil {
			return header{}, err
		}
		before := c.recent
		c.recent = [2]byte{before[1], b}
		switch {
		case !c.started && givesUp(before[1], b):
			return header{}, ErrCancelled
		case before == [2]byte{zpad, zdle} && b >= 'A' && b <= 'C':
			c.format = b
			if h, err := c.readRestOfHeader(); !errors.Is(err, errGarbled) {
				return h, err
			}
		}
	}
}

// givesUp reports whether someone with no ZMODEM has typed Ctrl-C, or q and Enter.
func givesUp(before, b byte) bool {
	return b == 3 || (before == 'q' || before == 'Q') && (b == '\r' || b == '\n')
}

func (c *conn) readRestOfHeader() (header, error) {
	const size = 5
	var buffer [2 * (size + 2)]byte
	whole := buffer[:size+c.crcBytes()]
	if c.format == 'B' {
		if err := c.readEscaped(buffer[:]); err != nil {
			return header{}, err
		}
		for i := range buffer {
			buffer[i] &= 0x7f
		}
		if _, err := hex.Decode(whole, buffer[:]); err != nil {
			return header{}, errGarbled
		}
	} else if err := c.readEscaped(whole); err != nil {
		return header{}, err
	}
	if !bytes.Equal(whole[size:], appendCRC(nil, whole[:size], c.format == 'C')) {
		return header{}, errGarbled
	}
	return header{kind(whole[0]), uint32(whole[1]) | uint32(whole[2])<<8 | uint32(whole[3])<<16 | uint32(whole[4])<<24}, nil
}

func (c *conn) crcBytes() int {
	if c.format == 'C' {
		return 4
	}
	return 2
}

// readOne returns the next byte of data, or with isEnd the letter that ends a subpacket.
func (c *conn) readOne() (b byte, isEnd bool, err error) {
	for escaped := false; ; {
		switch b, err = c.readByte(c.patience.Retry); {
		case err != nil:
			return 0, false, err
		case b&0x7f == xon || b&0x7f == xoff:
		case b == zdle:
			escaped = true
		case !escaped:
			return b, false, nil
		case b >= endFrame && b <= endAndAck:
			return b, true, nil
		case b == 'l':
			return 0x7f, false, nil
		case b == 'm':
			return 0xff, false, nil
		case b&0x60 == 0x40:
			return b ^ 0x40, false, nil
		default:
			return 0, false, errGarbled
		}
	}
}

func (c *conn) readEscaped(into []byte) error {
	for i := range into {
		b, isEnd, err := c.readOne()
		if err != nil {
			return err
		}
		if isEnd {
			return errGarbled
		}
		into[i] = b
	}
	return nil
}

// readSubpacket returns data that is valid until the next call, and how it ended.
func (c *conn) readSubpacket() (data []byte, end byte, err error) {
	if c.format == 'B' { // its line end comes first
		c.format = 'A'
		if err := c.readEscaped(make([]byte, 2)); err != nil {
			return nil, 0, err
		}
	}
	c.packet = c.packet[:0]
	for isEnd := false; !isEnd; {
		c.takePlain()
		if len(c.packet) > maxBlockBytes {
			return nil, 0, errGarbled
		}
		if end, isEnd, err = c.readOne(); err != nil {
			return nil, 0, err
		}
		c.packet = append(c.packet, end) // the CRC covers the last letter too
	}
	var got, want [4]byte
	if err := c.readEscaped(got[:c.crcBytes()]); err != nil {
		return nil, 0, err
	}
	if !bytes.Equal(got[:c.crcBytes()], appendCRC(want[:0], c.packet, c.format == 'C')) {
		return nil, 0, errGarbled
	}
	return c.packet[:len(c.packet)-1], end, nil
}

// takePlain adds to the packet the run of bytes that stand for themselves.
func (c *conn) takePlain() {
	n := 0
	for _, b := range c.in[:min(len(c.in), maxBlockBytes)] {
		if b == zdle || b&0x7f == xon || b&0x7f == xoff {
			break
		}
		n++
	}
	if n > 0 {
		c.packet, c.in, c.cancels = append(c.packet, c.in[:n]...), c.in[n:], 0
	}
}

// mayRetry reports whether an error is one to get over.
func mayRetry(err error) bool { return errors.Is(err, errTimeout) || errors.Is(err, errGarbled) }
