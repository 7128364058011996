// Package zmodem sends and receives files by Chuck Forsberg's ZMODEM, on a line that
// carries every byte value. It opens no file, and runs no command.
//
// The peer is not trusted. Memory is bounded by a subpacket, and a session ends when the
// peer stops moving a file on, however much else it sends.
package zmodem

import (
	"errors"
	"time"
)

// Cancel makes the peer give up. Send it if a session ends with an error.
const Cancel = "\x18\x18\x18\x18\x18\x18\x18\x18\b\b\b\b\b\b\b\b\b\b"

// MaxSize is the largest file that every peer can count to.
const MaxSize = 1<<31 - 1

// Why a session ends early, unless it is the Line's or a file's own error.
var (
	ErrCancelled = errors.New("the peer cancelled")
	ErrSilent    = errors.New("the peer did not start ZMODEM")
	ErrStalled   = errors.New("the transfer stopped moving")
	ErrCommand   = errors.New("the peer sent a command, which is refused")
	ErrProtocol  = errors.New("the peer does not keep to ZMODEM")
)

// After these a session tries again.
var (
	errTimeout = errors.New("no answer")
	errGarbled = errors.New("garbled")
)

// A Line leads to the peer.
type Line interface {
	// Read returns the next bytes, or none if none have come after waiting so long.
	Read(wait time.Duration) ([]byte, error)
	// Write must not keep data.
	Write(data []byte) error
}

// Patience says how long a session waits.
type Patience struct {
	Retry time.Duration // for an answer, before it asks again
	Start time.Duration // for the peer's first header
	Stall time.Duration // for a file to move on by another kilobyte
}

// UsualPatience leaves a person time to pick a file.
var UsualPatience = Patience{Retry: 10 * time.Second, Start: 90 * time.Second, Stall: 2 * time.Minute}

// A kind is the type of a header.
type kind byte

// The kinds have the protocol's own names.
const (
	zrqinit kind = iota
	zrinit
	zsinit
	zack
	zfile
	zskip
	znak
	zabort
	zfin
	zrpos
	zdata
	zeof
	zferr
	zcrc
	zchallenge
	_ // ZCOMPL
	_ // ZCAN
	zfreecnt
	zcommand
)

// A header's value is a position or a CRC, or has flags in its top byte.
type header struct {
	kind  kind
	value uint32
}

func at(k kind, position int64) header { return header{k, uint32(position)} }

func (h header) position() int64 { return int64(h.value) }

// The flags of ZRINIT, whose lowest 16 bits are the size of the receiver's buffer; and of ZFILE.
const (
	canDuplex      = 0x01 << 24
	canOverlap     = 0x02 << 24
	canCRC32       = 0x20 << 24
	escapeControls = 0x40 << 24
	binaryFile     = 0x01 << 24
)

// What follows ZDLE at the end of a subpacket.
const (
	endFrame  = 'h' // ZCRCE
	goOn      = 'i' // ZCRCG
	goOnAck   = 'j' // ZCRCQ
	endAndAck = 'k' // ZCRCW
)

const (
	zpad = '*'
	zdle = 0x18 // which is also CAN
	xon  = 0x11
	xoff = 0x13

	blockBytes    = 1024    // in a subpacket that is sent
	maxBlockBytes = 8 << 10 // in one that is received
)

var crc16Table = func() (table [256]uint16) {
	for i := range table {
		crc := uint16(i) << 8
		for range 8 {
			crc = crc<<1 ^ crc>>15*0x1021
		}
		table[i] = crc
	}
	return table
}()

func crc16(data []byte) (crc uint16) {
	for _, b := range data {
		crc = crc<<8 ^ crc16Table[byte(crc>>8)^b]
	}
	return crc
}
