// Package session is one peer's conversation with the server: telnet negotiation,
// prompts, line editing, and text fitted to the terminal.
//
// A [Session] takes bytes from the peer and calls from its driver, and gives back
// bytes to send and [Events]. It has no socket, timer or goroutine. The driver
// tells it the time and lends it buffers, through an [Env] that many sessions share.
//
// Each part of a session uses only the parts listed after it:
//
//	session.go   the Session, which gives typed input to prompts
//	editing.go   its history and cursor keys, where the server echoes
//	display.go   its whole screen, with the text that comes meanwhile in notices.go
//	prompt.go    the states of a prompt, and the moves between them
//	client.go    telnet parsing and negotiation, and the client's input mode
//	report.go    what is known of the terminal
//	screen.go    text on its way out, and where the cursor is
//	env.go       what the driver supplies
//
// The telnet options are the rows of the table in options.go, and each has a file
// of its own. A [Passthrough] sets prompts aside, and gives the keyboard and screen
// to other code. [Saved] is a session as it crosses a restart.
package session
