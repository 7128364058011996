package telnet

import (
	"encoding/binary"
	"fmt"
)

// ParseNAWS reads a window size. Zero means that a dimension is not known.
func ParseNAWS(data []byte) (width, height uint16, err error) {
	if len(data) != 4 {
		return 0, 0, fmt.Errorf("%w: NAWS has %d bytes, not 4", ErrMalformed, len(data))
	}
	return binary.BigEndian.Uint16(data), binary.BigEndian.Uint16(data[2:]), nil
}

// AppendNAWS appends a client's report of its window size.
func AppendNAWS(dst []byte, width, height uint16) []byte {
	return AppendSubnegotiation(dst, NAWS, []byte{byte(width >> 8), byte(width), byte(height >> 8), byte(height)})
}
