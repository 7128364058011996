// Package netcore turns connections into sessions, and leaves the game to a handler.
//
// A [Server] accepts telnet connections and tells a [Handler] what they do, as
// batches of [Event] values. The handler answers through [Server.Send] with
// batches of [Output] values. Input is pulled: a handler sends a prompt, and
// gets one line or key for it. The rest is done here: negotiation, line editing,
// hiding passwords, fitting text to each [Terminal], and the [Limits] that keep
// one peer from harming another.
//
// Other transports take a [Seat] and give it a [Stream]. A [Door] hands a session
// to an outside [Program]. Plain telnet sessions can outlive the process, which
// MUDs call a copyover: see [Server.Pause], [Server.Freeze] and [Server.Thaw].
//
// In a [Config], here and in the packages below this one, a field left at zero
// means its default. [Limits] describes the one exception.
//
// # Inside
//
// This package accepts connections (acceptor.go), runs them on gnet event loops
// (loop.go), and writes to them (conn.go). Each loop drives thousands of sessions,
// and writes once to each for all the output that has gathered in its mailbox
// (mailbox.go). A sender with little to send borrows an idle loop's turn, and does
// that itself (borrow.go). Streams live on the same loops, and only their reads and
// writes have goroutines (link.go).
//
// The conversation with each peer is in internal/session, to which outputs.go
// gives each Output and from which events.go makes each Event. Outside programs
// are in internal/door.
package netcore
