// Package telnet is the telnet protocol and the options that MUD clients use.
// It does no I/O and has no clock or goroutine: bytes go in, and events and
// reply bytes come out.
//
// A [Parser] cuts what a peer sends into [Event] values, however it was split
// in transit. The Append functions, such as [AppendData] and
// [AppendNegotiation], encode the other direction into the caller's buffer.
//
// A [Table] holds the state of all 256 options in 192 bytes and negotiates by
// the Q method of RFC 1143, which cannot loop with a peer that keeps the rules.
// It is strict: allowances for peers that do not belong above it.
//
// Each option with messages of its own has a Parse function, which takes the
// Data of a [Subnegotiation] event, and an Append function, which writes a whole
// message: see [ParseNAWS], [ParseTerminalType], [ParseEnviron],
// [ParseCharset], [ParseLinemode], [ParseGMCP] and [ParseMSDP]. A [Compressor]
// serves any number of MCCP2 streams at about 2 KiB each.
//
// Zero values are ready to use. No type is safe for concurrent use.
package telnet
