package session

// A PromptKind says what a prompt asks for, and so which input mode it needs.
type PromptKind uint8

// The kinds of prompt. Zero means that there has been none.
const (
	LinePrompt   PromptKind = iota + 1
	SecretPrompt            // a line, with typing hidden
	KeyPrompt               // one key
	ScreenPrompt            // one key, with Text as the whole screen
)

// takesKeys reports whether a prompt is answered by a key, and not by a line.
func (k PromptKind) takesKeys() bool { return k == KeyPrompt || k == ScreenPrompt }

// A Prompt asks the player for one line or key.
type Prompt struct {
	Text     string
	Kind     PromptKind
	Unpaced  bool // the answer is exempt from the command rate
	Question bool // the answer means nothing after a restart

	Row, Column int // of a ScreenPrompt's cursor, from 1; zero for none
}

// A promptState says where the next input goes.
//
//	state       input goes to          method   next state
//	idle        the type-ahead queue   ask      asking
//	                                   suspend  suspended
//	asking      the handler            ask      asking, with the new prompt
//	                                   answer   idle
//	                                   discard  discarding
//	discarding  nowhere, for one line  answer   discarded
//	discarded   the type-ahead queue   resume   idle
//	suspended   a Passthrough          resume   idle
//
// From any state, cancel leads to idle. In the last three, what the handler asks
// for is postponed, and resume returns it.
//
// Discarding follows a cancelled question. Part of its answer, perhaps a password,
// may be in the client's own editor or still to be typed, and must not run as a command.
type promptState uint8

const (
	idle promptState = iota
	asking
	discarding
	discarded
	suspended
)

// A request is what the handler wants next: a prompt, or a call in place of one.
type request struct {
	prompt Prompt
	call   func()
}

// A promptMachine holds a session's prompt through the states above. It does no I/O.
type promptMachine struct {
	text      string
	postponed *request // only the latest is kept
	state     promptState
	unpaced   bool
	question  bool // of the latest prompt, even once that is answered
}

// isOpen reports whether a prompt is waiting for input.
func (m *promptMachine) isOpen() bool { return m.state == asking || m.state == discarding }

// isBlocked reports whether the handler's requests must be postponed.
func (m *promptMachine) isBlocked() bool { return m.state >= discarding }

// ask opens a prompt, in place of any that is open.
func (m *promptMachine) ask(p Prompt) {
	m.state, m.text, m.unpaced, m.question = asking, p.Text, p.Unpaced, p.Question
}

// discard has the answer to the open prompt thrown away.
func (m *promptMachine) discard() { m.state = discarding }

// answer closes the open prompt, and reports whether the handler is to get the answer.
func (m *promptMachine) answer() (deliver bool) {
	m.text = ""
	if m.state == discarding {
		m.state = discarded
		return false
	}
	m.state = idle
	return true
}

// yield closes any open prompt in favour of a call, which counts as a question.
func (m *promptMachine) yield() {
	m.cancel()
	m.question = true
}

// suspend sets prompts aside until resume or cancel.
func (m *promptMachine) suspend() { m.state = suspended }

// postpone keeps a request until resume.
func (m *promptMachine) postpone(r request) { m.postponed = &r }

// resume ends a blocked state, and returns what was postponed, or nil.
func (m *promptMachine) resume() *request {
	next := m.postponed
	m.cancel()
	return next
}

// cancel closes any open prompt, and forgets what was postponed.
func (m *promptMachine) cancel() { m.state, m.text, m.postponed = idle, "", nil }

// reword replaces the text of the open or postponed prompt, if that asks for a
// command. The kind is the open prompt's. It reports whether the open prompt changed.
func (m *promptMachine) reword(kind PromptKind, text string) bool {
	if r := m.postponed; r != nil && r.prompt.Kind == LinePrompt && !r.prompt.Question {
		r.prompt.Text = text
		return false
	}
	if m.state != asking || kind != LinePrompt || m.question || m.text == text {
		return false
	}
	m.text = text
	return true
}
