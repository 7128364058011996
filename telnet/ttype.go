package telnet

import (
	"fmt"
	"strconv"
	"strings"
)

// The first byte of a TTYPE or NEW-ENVIRON message.
const (
	is   = 0
	send = 1
	info = 2
)

// AppendTerminalTypeRequest asks for the next name in the client's list. The
// list has ended when a name comes twice running.
func AppendTerminalTypeRequest(dst []byte) []byte {
	return AppendSubnegotiation(dst, TerminalType, []byte{send})
}

// ParseTerminalType reads the client's answer. Case is not significant in it.
func ParseTerminalType(data []byte) (name string, err error) {
	if len(data) == 0 || data[0] != is {
		return "", fmt.Errorf("%w: TTYPE does not start with IS", ErrMalformed)
	}
	return string(data[1:]), nil
}

// MTTS is the set of features in the MUD Terminal Type Standard.
type MTTS uint32

// The features that a client can report.
const (
	MTTSANSI MTTS = 1 << iota
	MTTSVT100
	MTTSUTF8
	MTTS256Colors
	MTTSMouse
	MTTSPalette
	MTTSScreenReader
	MTTSProxy
	MTTSTrueColor
	MTTSMNES
	MTTSMSLP
	MTTSTLS
)

// ParseMTTS reads a terminal type such as "MTTS 271", and reports whether the
// name had that form.
func ParseMTTS(name string) (features MTTS, ok bool) {
	word, number, _ := strings.Cut(name, " ")
	n, err := strconv.ParseUint(strings.TrimSpace(number), 10, 32)
	if err != nil || !strings.EqualFold(word, "MTTS") {
		return 0, false
	}
	return MTTS(n), true
}
