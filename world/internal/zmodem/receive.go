package zmodem

import (
	"bytes"
	"errors"
	"io"
	"strconv"
)

// maxOffers bounds the files of one session.
const maxOffers = 100

// A Sink takes one file.
type Sink interface {
	io.Writer
	// Kept returns the length and the CRC-32 of what an earlier try left, which Write follows.
	Kept() (bytes int64, crc uint32, err error)
	// Restart drops that.
	Restart() error
	// Finish is told that the file is whole. The sender hears of success only after it.
	Finish() error
	// Close is the last call.
	Close()
}

// An Inbox returns where a file goes, or nil to skip it. The name is as the peer sent
// it, and so is the size, which is -1 if it gave none.
type Inbox func(name string, size int64) Sink

type receiver struct {
	*conn
	inbox Inbox
}

var ready = header{zrinit, canDuplex | canOverlap | canCRC32}

// Receive takes files until the sender has no more.
func Receive(line Line, patience Patience, inbox Inbox) error {
	r := &receiver{newConn(line, patience), inbox}
	r.writeHex(ready)
	for offers := 0; offers <= maxOffers; {
		h, err := r.readHeader(patience.Retry)
		switch {
		case err != nil:
		case h.kind == zrqinit || h.kind == zeof: // it has not heard the last answer
			r.start()
			r.writeHex(ready)
		case h.kind == zsinit:
			r.start()
			if _, _, err = r.readSubpacket(); err == nil { // how to interrupt it, which no line here needs
				r.writeHex(header{zack, 1})
			}
		case h.kind == zfreecnt:
			r.writeHex(header{kind: zack}) // which means any amount
		case h.kind == zfile:
			r.start()
			offers++
			err = r.takeOffer()
		case h.kind == zfin:
			r.writeHex(header{kind: zfin})
			return r.flush()
		default:
			err = endsSession(h)
		}
		switch {
		case errors.Is(err, errGarbled):
			r.writeHex(header{kind: znak})
		case errors.Is(err, errTimeout):
			r.writeHex(ready)
		case err != nil:
			return err
		}
	}
	return ErrProtocol
}

func endsSession(h header) error {
	switch h.kind {
	case zcommand:
		return ErrCommand
	case zabort, zferr, zfin:
		return ErrCancelled
	}
	return nil
}

func (r *receiver) takeOffer() error {
	data, _, err := r.readSubpacket()
	if err != nil {
		return err
	}
	sink := r.inbox(parseOffer(data))
	if sink == nil {
		r.writeHex(header{kind: zskip})
		return nil
	}
	defer sink.Close()
	position, err := r.resumeAt(sink)
	if err != nil {
		return err
	}
	if err = r.takeFile(sink, position); err != nil && !errors.Is(err, errSkipped) {
		return err
	}
	r.advance(blockBytes)
	r.writeHex(ready)
	return nil
}

func parseOffer(data []byte) (name string, size int64) {
	first, rest, _ := bytes.Cut(data, []byte{0})
	rest, _, _ = bytes.Cut(rest, []byte{0})
	digits, _, _ := bytes.Cut(rest, []byte{' '})
	size, err := strconv.ParseInt(string(digits), 10, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) || size < 0 {
		size = -1
	}
	return string(first), size
}

// resumeAt returns where the file is to go on from. What was kept counts only if the
// sender shows, by its CRC, that its own file starts with the same bytes.
func (r *receiver) resumeAt(sink Sink) (int64, error) {
	kept, crc, err := sink.Kept()
	if err != nil || kept == 0 {
		return 0, err
	}
	r.writeHex(at(zcrc, kept))
	for {
		h, err := r.readHeader(r.patience.Retry)
		switch {
		case errors.Is(err, errTimeout):
			return 0, sink.Restart()
		case err != nil:
			return 0, err
		case h.kind == zcrc && h.value == crc:
			return kept, nil
		case h.kind == zcrc || h.kind == znak:
			return 0, sink.Restart()
		case endsSession(h) != nil:
			return 0, endsSession(h)
		}
	}
}

func (r *receiver) takeFile(sink Sink, position int64) error {
	for ask := true; ; {
		if ask {
			r.writeHex(at(zrpos, position))
		}
		h, err := r.readHeader(r.patience.Retry)
		ask = false
		switch {
		case err != nil:
		case h.kind == zdata && h.position() == position:
			position, err = r.takeFrame(sink, position)
		case h.kind == zeof && h.position() == position:
			return sink.Finish()
		case h.kind == zdata || h.kind == zfile || h.kind == znak:
			ask = true
		case h.kind == zskip:
			return errSkipped
		default:
			err = endsSession(h)
		}
		if err != nil && !mayRetry(err) {
			return err
		}
		ask = ask || err != nil
	}
}

// takeFrame returns the position after the last sound subpacket, even with an error.
func (r *receiver) takeFrame(sink Sink, position int64) (int64, error) {
	for {
		data, end, err := r.readSubpacket()
		if err != nil {
			return position, err
		}
		if position+int64(len(data)) > MaxSize {
			return position, ErrProtocol
		}
		if _, err := sink.Write(data); err != nil {
			return position, err
		}
		position += int64(len(data))
		r.advance(int64(len(data)))
		if end == goOnAck || end == endAndAck {
			r.writeHex(at(zack, position))
		}
		if end == endFrame || end == endAndAck {
			return position, nil
		}
	}
}
