package netcore

// A SessionID names one session. It is never zero and never used twice by a
// Server, so output for a session that has gone is simply dropped.
type SessionID uint64

// A Handler receives what sessions do.
//
// Handle is called from several goroutines, but one session's events arrive in
// order. It must not keep the slice, and it may call Send. It runs on an event
// loop, and all of that loop's sessions wait until it returns. So it should block
// only to slow the server down on purpose, as when its own queue is full.
type Handler interface {
	Handle(events []Event)
}

// A Sender takes output for sessions.
//
// Send is safe from any goroutine, never blocks and keeps each session's output
// in order. The caller may reuse the slice, and the lists in it, afterwards.
type Sender interface {
	Send(outputs []Output)
}

// An EventKind says what a session did.
type EventKind uint8

// Input is pulled: each prompt is answered by at most one Line, Key, Pasted or
// Interrupted event, and type-ahead waits in the session until it is asked for.
const (
	// Opened is a session's first event. Text is the peer's IP address and
	// Terminal is what is assumed until the client says more. If it has a Login,
	// the handler answers with Admit or Close; or see Login.VerifyOnly.
	Opened EventKind = iota + 1
	// Line answers Prompt or SecretPrompt. Text is valid UTF-8 with no control
	// characters.
	Line
	// Key answers KeyPrompt. Text is one character, or one of "enter", "escape",
	// "backspace", "tab", "up", "down", "left" and "right". It also answers Screen,
	// which adds "home", "end", "delete", "insert", "page_up", "page_down", "ctrl-a"
	// and the like, and "resize" for a change to the Terminal.
	Key
	// Interrupted answers any prompt: the player pressed Ctrl-C.
	Interrupted
	// TerminalChanged carries the session's new Terminal.
	TerminalChanged
	// Received is an out-of-band message: Protocol, its name in Text, and JSON.
	Received
	// Closed is a session's last event, whichever side ended it.
	Closed
	// Returned answers Door. Text is empty if the program ran, and otherwise
	// "unknown", "denied", "busy", "timeout" or "failed".
	Returned
	// Piped has in Text the next bytes from the peer of a Login.Service, or says
	// with Last that there are no more. The handler answers each with an empty
	// Pipe, and gets no other until it has; but it answers Last only if the service
	// has succeeded, and then sends Close. With neither, it answers a Pipe.
	Piped
	// Pasted answers an Unpaced Screen with characters that came together. Text has
	// no control characters but "\n" and "\t".
	Pasted
)

// A Login says who a session is, when that is known before the first prompt.
type Login struct {
	// Ticket is what an earlier run of the handler gave with Admit. The session
	// has outlived that run, and has no prompt open. With a Name, it is instead
	// what the handler gave with Verified, and stands for the Password.
	Ticket string
	// Otherwise the peer claims Name, and gave Password or proved that it holds
	// Key, an SSH public key in its wire format.
	Name, Password string
	Key            []byte
	// VerifyOnly asks whether the claim is good, and for nothing to be done about
	// it yet. The handler answers with Verified or Close.
	VerifyOnly bool
	// Service, such as "sftp", is what the peer wants in place of the game. Its
	// session carries only bytes: see Piped and Pipe. The handler accepts with an
	// empty Pipe, or sends Close. Text reaches the peer beside the bytes, if it can.
	// The session ends with the run of the handler.
	Service string
}

// An Event is one thing that a session did.
type Event struct {
	Kind     EventKind
	Protocol Protocol
	Last     bool      // for Line: nothing was typed ahead behind it; and see Piped
	Via      Transport // for Opened
	Session  SessionID
	Text     string
	JSON     string    // a valid JSON value, or empty for none
	Terminal *Terminal // shared: never changed by either side
	Login    *Login    // for Opened; usually nil
}

// An OutputKind says what to do to a session.
type OutputKind uint8

// A prompt stays open until it is answered or another replaces it. Text that
// arrives meanwhile starts on a fresh line and is followed by the prompt again.
const (
	// Text shows Text as whole lines: wrapped, encoded, and ended. It may hold
	// "\n" and ANSI colour codes; other control characters are dropped.
	//
	// The code "ESC [ 1000 ; 108 ; 111 m" starts a link, whose command is the bytes
	// after the 1000: here "lo". "ESC [ 1000 m" ends it, as does the end of Text. A
	// command has at most 250 bytes, and no control character, "|", ";;" or "]]",
	// nor a ";" after an "&".
	// The code "ESC [ 1001 m" does for its own line what Output.Indent does for all.
	Text OutputKind = iota + 1
	// Preformatted is Text that is never wrapped.
	Preformatted
	// Prompt shows Text with no line end and asks for one line.
	Prompt
	// SecretPrompt is Prompt with typing hidden. It stays hidden until a prompt
	// of another kind, so a whole password dialogue costs one negotiation.
	SecretPrompt
	// KeyPrompt shows Text and asks for one key.
	KeyPrompt
	// OutOfBand sends JSON under the name Text, if the client speaks Protocol. With
	// Unpaced, it answers a message, which then does not count towards the limits on those.
	OutOfBand
	// Admit marks the session as logged in: its time to log in stops running,
	// and output to All reaches it. Text is the Ticket for a later Login.
	Admit
	// Override lays the player's own choices over what the client reports,
	// replacing earlier ones. A TerminalChanged event follows any change.
	Override
	// Status replaces the facts given to MSSP crawlers with JSON, an object of
	// strings or lists of strings. It has no recipient. The server sets PLAYERS
	// and UPTIME itself, and its ports and capabilities where JSON gives none.
	Status
	// Close ends the session once its earlier output has been sent.
	Close
	// Discard closes the open prompt, and drops all that has been typed and not
	// yet delivered. It is for when the Question that was being answered is gone.
	// After an open SecretPrompt it also takes the next line, hidden, and drops that.
	// It ends a Door, with no Returned.
	Discard
	// Door hands the session to the program that the operator has named Text,
	// until a Returned event. JSON is an object with the player's "name" and "role".
	// The roles "builder" and "admin" raise the security level in the drop file.
	// It may also have "guest", the user "number" from 1 to 32,000, a "level" in place
	// of the role's, the "seconds" that are left, and the name of the "game".
	//
	// With Unpaced it leads to the handler itself, and no byte is changed either way.
	// An empty Piped says that it is ready. Piped and Pipe then carry the bytes as for a
	// Login.Service, until Unpipe. Text is sent to the peer if it is cut short. It returns
	// "not binary" if the client will not agree. A restart closes the connection.
	Door
	// Reword replaces the text of the open Prompt, unless that is a Question, and
	// shows it again if it differs. With no such prompt it does nothing. It asks
	// for nothing, so it cannot cross with an answer.
	Reword
	// Verified says that a Login with VerifyOnly is good. Close must follow it. Text,
	// if it is not empty, is a Ticket with which that Name can then log in.
	Verified
	// Pipe sends the bytes in Text to the peer of a Login.Service. The handler sends
	// no more until an empty Piped answers. With no Text, it answers a Piped.
	Pipe
	// Screen fills the terminal with the rows of Text, which may have colour codes, and
	// asks for one key. JSON is the cursor's [row, column] from 1, or empty. The screen stays
	// until a prompt of another kind; text that comes meanwhile shows at its foot, and again
	// afterwards. Without Terminal.FullScreen it is Preformatted and a KeyPrompt.
	Screen
	// Unpipe ends a Door that is Unpaced. Any Text says why it was cut short. Input is
	// dropped until the peer is quiet, and then Returned has that Text.
	Unpipe
)

// An Output is one thing to do to one session, to a List, or to All that were
// admitted.
type Output struct {
	Kind     OutputKind
	Protocol Protocol
	All      bool
	Unpaced  bool // the answer to this prompt is exempt from the command rate
	Question bool // the answer to this prompt means nothing to a later run of the handler
	Indent   bool // for Text: the rows that each line wraps onto are indented
	Session  SessionID
	List     []SessionID
	Text     string
	JSON     string
	Choices  *Choices // for Override
}

// A Protocol carries out-of-band messages.
type Protocol uint8

// An MSDP message is one variable: its tables are JSON objects, its arrays and
// repeated values JSON arrays, and everything else arrives as a string.
const (
	GMCP Protocol = iota + 1
	MSDP
)
