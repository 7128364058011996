package netcore

import "github.com/mudd/mudd/netcore/internal/input"

// When a question is cancelled, part of its answer may be in the client's own
// editor, or still to be typed. A gate is a prompt of the server's own that takes
// that line and throws it away. The handler's next prompt waits behind it.

// discard carries out a Discard.
func (s *session) discard() {
	gated, open := s.gate != nil, s.waiting || s.door != nil
	s.dropQuestion()
	if gated || open && s.asking == SecretPrompt {
		s.closeGate()
	}
}

// dropQuestion closes the open prompt or door, and drops what was typed for it.
func (s *session) dropQuestion() {
	s.leaveDoor()
	s.endLine()
	s.queue, s.editor = input.Queue{}, input.Editor{}
	s.waiting, s.prompt, s.gate = false, "", nil
}

// closeGate asks for a line in the manner of the latest prompt.
func (s *session) closeGate() {
	kind := Prompt
	if s.asking == SecretPrompt {
		kind = SecretPrompt
	}
	s.ask(&Output{Kind: kind, Text: "Press Enter to continue. ", Unpaced: true, Question: true})
	s.gate = &Output{}
}

// waitAtGate keeps a prompt or door for later, if the gate is closed.
func (s *session) waitAtGate(o *Output) bool {
	if s.gate != nil {
		*s.gate = ownCopy(o)
	}
	return s.gate != nil
}

// openGate follows the gate's line.
func (s *session) openGate() {
	next := s.gate
	s.gate = nil
	s.apply(next)
}
