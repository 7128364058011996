package telnet

import (
	"bytes"
	"fmt"
	"strings"
)

// A CharsetKind is the first byte of a CHARSET message.
type CharsetKind byte

// Only a side that sent WILL and received DO may send CharsetRequest. If two
// requests cross, the server rejects the client's.
const (
	CharsetRequest       CharsetKind = 1 + iota // lists names, best first
	CharsetAccepted                             // gives one of them
	CharsetRejected                             // declines them all
	CharsetTable                                // offers a translation table
	CharsetTableRejected                        // declines it
)

// AppendCharset appends a CHARSET message. Names must not hold a semicolon.
func AppendCharset(dst []byte, kind CharsetKind, names ...string) []byte {
	dst = append(appendStart(dst, Charset), byte(kind))
	for _, name := range names {
		if kind == CharsetRequest {
			dst = append(dst, ';')
		}
		dst = AppendData(dst, []byte(name))
	}
	return appendEnd(dst)
}

// ParseCharset reads a CHARSET message, with the names in a request or an
// acceptance. Case is not significant in them.
func ParseCharset(data []byte) (kind CharsetKind, names []string, err error) {
	if len(data) == 0 {
		return 0, nil, fmt.Errorf("%w: CHARSET is empty", ErrMalformed)
	}
	kind, data = CharsetKind(data[0]), data[1:]
	switch kind {
	case CharsetAccepted:
		names = []string{string(data)}
	case CharsetRequest:
		for _, marker := range [...]string{"[TTABLE]", "[TTABLE ]"} { // RFC 2066 prints it with the space
			if rest, ok := bytes.CutPrefix(data, []byte(marker)); ok && len(rest) > 0 {
				data = rest[1:] // past the version of the table format
				break
			}
		}
		if len(data) < 2 {
			return kind, nil, fmt.Errorf("%w: CHARSET request has no names", ErrMalformed)
		}
		names = strings.Split(string(data[1:]), string(data[:1]))
	}
	return kind, names, nil
}
