package zmodem

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"time"
)

const (
	// The receiver is asked to acknowledge every ackBytes, and may be windowBytes behind. So
	// little is left on its way when it cancels, and one that has stopped is noticed.
	ackBytes    = 8 << 10
	windowBytes = 512 << 10
	writeBytes  = 32 << 10
	maxChecks   = 3 // of one file's CRC, as each reads it
)

// errSkipped ends a file that the receiver does not want.
var errSkipped = errors.New("skipped")

// A File is one to send.
type File struct {
	Name string
	Size int64
	Time time.Time
	Data io.ReaderAt
}

type sender struct {
	*conn
	segment int64 // the most that may be sent without waiting, or 0

	file     File
	acked    int64 // the position that the receiver has last given
	furthest int64
}

// Send sends files, and returns for each that it got to the end of whether the receiver took it.
func Send(line Line, patience Patience, files []File) (taken []bool, err error) {
	s := &sender{conn: newConn(line, patience)}
	if err := s.greet(); err != nil {
		return nil, err
	}
	for _, s.file = range files {
		err := s.sendFile()
		if err != nil && !errors.Is(err, errSkipped) {
			return taken, err
		}
		taken = append(taken, err == nil)
		s.advance(blockBytes)
	}
	s.part()
	return taken, nil
}

func (s *sender) greet() error {
	s.out = append(s.out, "rz\r"...)
	s.writeHex(header{kind: zrqinit})
	for {
		h, err := s.readHeader(s.patience.Retry)
		switch {
		case errors.Is(err, errTimeout):
			s.writeHex(header{kind: zrqinit})
		case err != nil:
			return err
		case h.kind == zchallenge:
			s.writeHex(header{zack, h.value})
		case h.kind == zrinit:
			s.start()
			s.crc32, s.allControls = h.value&canCRC32 != 0, h.value&escapeControls != 0
			s.segment = int64(h.value & 0xffff)
			if s.segment == 0 && h.value&(canDuplex|canOverlap) != canDuplex|canOverlap {
				s.segment = ackBytes
			}
			return nil
		}
	}
}

// hear is readHeader, with an error for each header that ends the file or the session.
func (s *sender) hear(wait time.Duration) (header, error) {
	h, err := s.readHeader(wait)
	switch {
	case err != nil:
	case h.kind == zskip:
		err = errSkipped
	case h.kind == zabort || h.kind == zferr || h.kind == zfin:
		err = ErrCancelled
	case h.kind == zcommand:
		err = ErrCommand
	case h.kind == zrpos && h.position() > s.file.Size:
		err = ErrProtocol
	case h.kind == zack && h.position() > s.acked && h.position() <= s.file.Size:
		s.acked = h.position()
		s.advance(max(s.acked-s.furthest, 0))
		s.furthest = max(s.furthest, s.acked)
	}
	return h, err
}

func (s *sender) sendFile() error {
	position, err := s.offer()
	s.furthest = position
	for careful, done := false, false; err == nil && !done; {
		var rewound bool
		if position, rewound, err = s.sendFrame(position, careful); err == nil && !rewound && position == s.file.Size {
			position, done, err = s.sendEnd()
			rewound = true
		}
		careful = rewound
	}
	return err
}

// offer names the file, and returns where the receiver wants it from.
func (s *sender) offer() (int64, error) {
	for again, checks := true, 0; ; {
		if again {
			s.writeBinary(header{zfile, binaryFile})
			s.writeSubpacket(fmt.Appendf(nil, "%s\x00%d %o 100644\x00", s.file.Name, s.file.Size, max(s.file.Time.Unix(), 0)), endAndAck)
		}
		h, err := s.hear(s.patience.Retry)
		again = errors.Is(err, errTimeout) || h.kind == znak
		switch {
		case again:
		case err != nil:
			return 0, err
		case h.kind == zrpos:
			return h.position(), nil
		case h.kind == zcrc:
			if checks++; checks > maxChecks {
				return 0, ErrProtocol
			}
			if err := s.sendCRC(h.position()); err != nil {
				return 0, err
			}
		}
	}
}

// sendCRC sends that of the file's first bytes, or of all for 0.
func (s *sender) sendCRC(bytes int64) error {
	if bytes == 0 {
		bytes = s.file.Size
	}
	sum := crc32.NewIEEE()
	_, err := io.Copy(sum, io.NewSectionReader(s.file.Data, 0, min(bytes, s.file.Size)))
	s.writeHex(header{zcrc, sum.Sum32()})
	return err
}

// sendFrame sends data from a position, and returns where to go on from, and whether that is
// because of an error. A careful frame is one subpacket, which lets the line clear.
func (s *sender) sendFrame(position int64, careful bool) (next int64, rewound bool, err error) {
	s.acked = position
	s.writeBinary(at(zdata, position))
	stop := s.file.Size
	if careful {
		stop = min(stop, position+blockBytes)
	}
	if s.segment > 0 {
		stop = min(stop, position+s.segment)
	}
	buffer := make([]byte, ackBytes)
	for {
		data := buffer[:min(ackBytes, stop-position)]
		if n, err := s.file.Data.ReadAt(data, position); n < len(data) {
			return 0, false, err
		}
		position += int64(len(data))
		for ; len(data) > blockBytes; data = data[blockBytes:] {
			s.writeSubpacket(data[:blockBytes], goOn)
		}
		switch {
		case position == s.file.Size:
			s.writeSubpacket(data, endFrame)
			return position, false, nil
		case position == stop:
			s.writeSubpacket(data, endAndAck)
			return s.awaitAcks(position, 0)
		case s.segment > 0:
			s.writeSubpacket(data, goOn)
		default:
			s.writeSubpacket(data, goOnAck)
		}
		if next, rewound, err = s.awaitAcks(position, windowBytes); err != nil || rewound {
			s.writeSubpacket(nil, endFrame)
			return next, rewound, err
		}
	}
}

// awaitAcks takes in what the receiver has said, and waits until that is at most so far behind.
// Its results are those of sendFrame.
func (s *sender) awaitAcks(position, behind int64) (next int64, rewound bool, err error) {
	if len(s.out) >= writeBytes {
		if err := s.flush(); err != nil {
			return 0, false, err
		}
	}
	for {
		wait := time.Duration(0)
		if position-s.acked > behind {
			wait = s.patience.Retry
		}
		h, err := s.hear(wait)
		switch {
		case errors.Is(err, errTimeout) && wait == 0:
			return position, false, nil
		case errors.Is(err, errTimeout): // it may be slow, and asks by itself if it has lost its place
		case err != nil:
			return 0, false, err
		case h.kind == zrpos:
			return h.position(), true, nil
		}
	}
}

// sendEnd reports whether the receiver has the whole file, or else where it wants it from.
func (s *sender) sendEnd() (position int64, done bool, err error) {
	for again := true; ; {
		if again {
			s.writeBinary(at(zeof, s.file.Size))
		}
		h, err := s.hear(s.patience.Retry)
		again = errors.Is(err, errTimeout) || h.kind == znak
		switch {
		case again:
		case err != nil:
			return 0, false, err
		case h.kind == zrinit || h.kind == zrpos:
			return h.position(), h.kind == zrinit, nil
		}
	}
}

// part ends the session. The files have arrived, so nothing that goes wrong now matters.
func (s *sender) part() {
	s.writeHex(header{kind: zfin})
	s.deadline = time.Now().Add(s.patience.Retry)
	for {
		h, err := s.readHeader(s.patience.Retry)
		if err != nil {
			return
		}
		if h.kind == zfin {
			s.out = append(s.out, "OO"...)
			_ = s.flush()
			return
		}
	}
}
