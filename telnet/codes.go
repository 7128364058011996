package telnet

import (
	"errors"
	"strconv"
)

// ErrMalformed is wrapped by every error about the contents of a message.
var ErrMalformed = errors.New("telnet: malformed message")

// A Command is the byte that follows IAC.
type Command byte

// The commands of RFC 854, with EOR from RFC 885 and the first three from
// RFC 1184.
const (
	EOF   Command = 236 + iota // end of file
	SUSP                       // suspend process
	ABORT                      // abort process
	EOR                        // end of record
	SE                         // end of subnegotiation
	NOP                        // no operation
	DM                         // data mark
	BRK                        // break
	IP                         // interrupt process
	AO                         // abort output
	AYT                        // are you there
	EC                         // erase character
	EL                         // erase line
	GA                         // go ahead
	SB                         // start of subnegotiation
	WILL                       // the sender offers or agrees to perform an option
	WONT                       // the sender refuses or stops
	DO                         // the sender asks or allows the receiver to perform one
	DONT                       // the sender forbids it
	IAC                        // interpret as command
)

const iac = byte(IAC)

var commandNames = [...]string{
	"EOF", "SUSP", "ABORT", "EOR", "SE", "NOP", "DM", "BRK", "IP", "AO",
	"AYT", "EC", "EL", "GA", "SB", "WILL", "WONT", "DO", "DONT", "IAC",
}

// String returns the command's name, or its number if it has none.
func (c Command) String() string {
	if c < EOF {
		return strconv.Itoa(int(c))
	}
	return commandNames[c-EOF]
}

// An Option is something that either side may agree to perform.
type Option byte

// The options that this package knows. A Table negotiates any other as well.
const (
	Binary          Option = 0   // RFC 856
	Echo            Option = 1   // RFC 857
	SuppressGoAhead Option = 3   // RFC 858
	TimingMark      Option = 6   // RFC 860: a question, to be answered outside the Table
	TerminalType    Option = 24  // RFC 1091
	EndOfRecord     Option = 25  // RFC 885
	NAWS            Option = 31  // RFC 1073
	FlowControl     Option = 33  // RFC 1372
	Linemode        Option = 34  // RFC 1184
	NewEnviron      Option = 39  // RFC 1572
	Charset         Option = 42  // RFC 2066
	MSDP            Option = 69  // MUD Server Data Protocol
	MSSP            Option = 70  // MUD Server Status Protocol
	MCCP2           Option = 86  // MUD Client Compression Protocol, version 2
	MXP             Option = 91  // MUD eXtension Protocol
	GMCP            Option = 201 // Generic MUD Communication Protocol
)

var optionNames = map[Option]string{
	Binary: "BINARY", Echo: "ECHO", SuppressGoAhead: "SGA", TimingMark: "TIMING-MARK",
	TerminalType: "TTYPE", EndOfRecord: "EOR", NAWS: "NAWS", FlowControl: "TOGGLE-FLOW-CONTROL",
	Linemode: "LINEMODE", NewEnviron: "NEW-ENVIRON", Charset: "CHARSET",
	MSDP: "MSDP", MSSP: "MSSP", MCCP2: "MCCP2", MXP: "MXP", GMCP: "GMCP",
}

// String returns the option's usual name, or its number if it is unknown.
func (o Option) String() string {
	if name, ok := optionNames[o]; ok {
		return name
	}
	return strconv.Itoa(int(o))
}
