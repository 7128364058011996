// Package netcore turns connections into sessions, and knows no game.
//
// A [Server] accepts telnet connections and tells a [Handler] what they do, as
// batches of [Event] values. The handler answers through [Server.Send] with
// batches of [Output] values. Input is pulled: a handler sends a prompt, and
// gets one line or key for it. The rest is done here: negotiation, line editing,
// hiding passwords, fitting text to each [Terminal], and the [Limits] that keep
// one peer from harming another.
//
// Inside there are two layers. A session (session.go, prompt.go, typing.go,
// negotiate.go and a file for each option) is a plain value that takes bytes and
// outputs and gives bytes and events; it has no socket, clock or goroutine. A
// loop (loop.go, conn.go, mailbox.go) is a gnet event loop that drives thousands
// of them, lends them its buffers, and writes once to each for all the output
// that has gathered in its mailbox.
//
// Other transports take a [Seat] and give it a [Stream]. Their sessions live on
// the same loops, and only their reads and writes have goroutines (seat.go,
// stream.go). So it is with a door's [Program] (door.go, visit.go).
//
// Plain telnet sessions can outlive the process: see [Server.Pause],
// [Server.Freeze] and [Server.Thaw].
package netcore
