// Package rloginwire has what both ends of rlogin (RFC 1282) put on the wire.
package rloginwire

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
)

// What a server answers a Hello with.
const (
	Accepted = 0
	Refused  = 1 // a line of text follows
)

// AskForSize is the urgent byte with which a server asks to be told the window's size.
const AskForSize = 0x80

const maxField = 256

var errNotRlogin = errors.New("the peer does not speak rlogin")

// A Hello is a client's first message. Between boards, Client is a password and Server the caller's name.
type Hello struct{ Client, Server, Terminal string }

// Bytes returns the message. No field may hold a NUL.
func (h Hello) Bytes() []byte {
	return []byte("\x00" + h.Client + "\x00" + h.Server + "\x00" + h.Terminal + "\x00")
}

// ReadHello reads a Hello, and nothing after it. Its errors quote none of it.
func ReadHello(from io.ByteReader) (Hello, error) {
	var fields [4][]byte // the first is empty
	for i := 0; i < len(fields); {
		switch b, err := from.ReadByte(); {
		case err != nil:
			return Hello{}, err
		case b == 0:
			i++
		case i == 0 || len(fields[i]) == maxField:
			return Hello{}, errNotRlogin
		default:
			fields[i] = append(fields[i], b)
		}
	}
	return Hello{string(fields[1]), string(fields[2]), string(fields[3])}, nil
}

const (
	sizeMark   = "\xff\xffss"
	sizeLength = len(sizeMark) + 8
	// maxSide tells a size from the same mark in an upload, as rlogin has no way to escape that.
	maxSide = 2000
)

// Size returns the message that gives a window's size.
func Size(width, height int) []byte {
	message := binary.BigEndian.AppendUint16([]byte(sizeMark), uint16(height))
	message = binary.BigEndian.AppendUint16(message, uint16(width))
	return append(message, 0, 0, 0, 0) // the size in pixels
}

// A SizeFilter takes the Size messages out of a client's input, however that is split.
type SizeFilter struct {
	held []byte // what may be the start of one
}

// Append appends to dst what was typed in data, and calls resized for each message.
func (f *SizeFilter) Append(dst, data []byte, resized func(width, height int)) []byte {
	for _, b := range data {
		f.held = append(f.held, b)
		for !bytes.HasPrefix([]byte(sizeMark), f.held[:min(len(f.held), len(sizeMark))]) {
			dst, f.held = append(dst, f.held[0]), f.held[:copy(f.held, f.held[1:])]
		}
		if len(f.held) == sizeLength {
			size := f.held[len(sizeMark):]
			if width, height := int(binary.BigEndian.Uint16(size[2:])), int(binary.BigEndian.Uint16(size)); max(width, height) <= maxSide {
				resized(width, height)
			} else {
				dst = append(dst, f.held...)
			}
			f.held = f.held[:0]
		}
	}
	return dst
}

// Undecided reports whether bytes are being held that may yet turn out to have been typed.
func (f *SizeFilter) Undecided() bool { return len(f.held) > 0 && len(f.held) < len(sizeMark) }

// Release appends those bytes, for when nothing has followed them.
func (f *SizeFilter) Release(dst []byte) []byte {
	dst, f.held = append(dst, f.held...), f.held[:0]
	return dst
}
