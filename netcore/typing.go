package netcore

import (
	"bytes"
	"fmt"
	"time"

	"github.com/mudd/mudd/netcore/internal/input"
	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

// control obeys a telnet command. Those that stand for keys join the keystrokes.
func (s *session) control(c telnet.Command) {
	h := s.host
	s.replies.endMarks()
	if key, ok := doorKeys[c]; ok && s.door != nil {
		s.charge(s.door.terminal.Press(key).Signals * signalCost)
		return
	}
	switch c {
	case telnet.IP, telnet.BRK, telnet.ABORT:
		h.keys = append(h.keys, input.Interrupt)
	case telnet.EC:
		h.keys = append(h.keys, input.Backspace)
	case telnet.EL:
		h.keys = append(h.keys, input.EraseLine)
	case telnet.EOF:
		h.keys = append(h.keys, input.EndOfFile)
	case telnet.AYT:
		s.notify("[Yes]")
	case telnet.AO:
		h.out = telnet.AppendCommand(h.out, telnet.DM)
	}
}

// typed queues keystrokes. Ctrl-C does not wait its turn: it cancels all that is
// typed ahead of it.
func (s *session) typed(keys []byte) {
	if s.clientEchoes() && bytes.IndexByte(keys, input.Enter) >= 0 {
		s.midLine = false
	}
	if at := bytes.LastIndexByte(keys, input.Interrupt); at >= 0 {
		s.queue.Push(keys[:at])
		s.answerInput()
		if s.queue.Lines() > 0 && !s.ended {
			s.notify("The lines that you typed ahead were cancelled.")
		}
		s.queue, keys = input.Queue{}, keys[at:]
	}
	if !s.ended {
		s.queue.Push(keys)
	}
}

func (s *session) limitTypeAhead() {
	limits := &s.host.limits
	overflowed, recovered := s.queue.Settle(limits.TypeAheadLines, limits.TypeAheadBytes)
	if overflowed {
		s.notify(fmt.Sprintf("Too much typed ahead (the limit is %d lines or %d bytes). The rest is being dropped.",
			limits.TypeAheadLines, limits.TypeAheadBytes))
	}
	if recovered {
		s.notify("Input was dropped after this point. What you type now will run.")
	}
}

// hasInput reports whether a prompt would have something to act on.
func (s *session) hasInput() bool { return len(s.queue.Keys()) > 0 || s.inputEnded }

func (s *session) awaitsRestOfKey() bool {
	return s.waiting && s.asking == KeyPrompt && s.decoder.Waiting()
}

// nextCommandAt returns when the command rate allows an answer to the prompt.
func (s *session) nextCommandAt() instant {
	limits := &s.host.limits
	if s.unpaced || limits.Rate == 0 {
		return 0
	}
	return s.commands.readyAt(time.Second/time.Duration(limits.Rate), limits.Burst)
}

// answerInput gives keystrokes to the open prompt until it is answered. They are
// echoed only here, when it is known whether they are secret.
func (s *session) answerInput() {
	if !s.waiting || !s.hasInput() || s.host.holdsInput() || s.nextCommandAt() > s.host.now {
		return
	}
	watched := s.shown // the player saw the prompt before typing
	s.showPrompt()
	for s.waiting && len(s.queue.Keys()) > 0 {
		if s.asking == KeyPrompt {
			s.readKey(s.queue.Keys())
		} else {
			s.queue.Take(s.readLine(s.queue.Keys(), watched))
		}
		if s.gate != nil && !s.waiting {
			s.openGate()
			s.showPrompt()
		}
	}
	if s.waiting && s.inputEnded && s.asking != KeyPrompt && len(s.editor.Line()) > 0 {
		s.readLine([]byte{input.Enter}, watched)
	}
	if s.waiting && s.inputEnded {
		s.end()
	}
}

// readLine edits with the first of the keys, and returns how many bytes it used.
func (s *session) readLine(keys []byte, watched bool) int {
	limit := s.host.limits.LineBytes
	if line, ok := s.editor.WholeLine(keys, limit); ok {
		s.showPrompt()
		s.echoText(line)
		s.enter(line, watched)
		return len(line) + 1
	}
	if keys[0] == input.Enter && len(s.editor.Line()) > 0 {
		s.showPrompt() // in case an erasure is waiting for a redraw
	}
	action, text, used := s.editor.Step(keys, limit)
	switch action {
	case input.Typed:
		s.echoText(text)
	case input.Erased:
		s.charge(erasureCost)
		s.echoErasure(text)
	case input.Entered:
		s.enter(text, watched)
	case input.Overflowed:
		s.notify(fmt.Sprintf("That line is too long (the limit is %d bytes). It was ignored.", limit))
	case input.Dropped:
		s.shown = false
		s.showPrompt()
	case input.Interrupted:
		s.answer(Interrupted, "")
	case input.Ended:
		s.inputEnded = true
		return len(keys)
	}
	return used
}

func (s *session) enter(line []byte, watched bool) {
	// The client did not show this Enter. After a password that was typed ahead
	// the line end can wait, so that the prompt ends the write.
	if s.serverEchoes() {
		s.midLine = true
		s.endLine()
	} else if s.asking == SecretPrompt && watched {
		s.endLine()
	}
	s.answer(Line, string(line))
}

func (s *session) readKey(keys []byte) {
	key, used := input.FirstKey(keys)
	switch {
	case keys[0] == input.Interrupt:
		s.editor = input.Editor{}
		s.answer(Interrupted, "")
	case keys[0] == input.EndOfFile:
		s.inputEnded, used = true, len(keys)
	case key != "":
		if !s.clientSendsKeys() { // then the key came as the start of a line
			used = max(used, bytes.IndexByte(keys, input.Enter)+1)
		}
		s.answer(Key, key)
	}
	s.queue.Take(used)
}

// answer closes the prompt with an event.
func (s *session) answer(kind EventKind, text string) {
	h := s.host
	if !s.unpaced && h.limits.Rate > 0 {
		s.commands.spend(h.now, time.Second/time.Duration(h.limits.Rate))
	}
	s.charge(-len(text) - len("\r\n"))
	if s.inputEnded {
		s.waitUntil = h.now + answerTime
	}
	s.waiting, s.prompt, s.replies = false, "", replyBudget{}
	if s.gate != nil {
		return
	}
	s.announceTerminal()
	keys := s.queue.Keys() // a line's own Enter is still the first in these
	s.emit(Event{Kind: kind, Text: text, Last: kind == Line && bytes.IndexByte(keys, input.Enter) == len(keys)-1})
}

func (s *session) echoText(text []byte) {
	if len(text) > 0 && s.shown && s.serverEchoes() {
		s.charge(len(text))
		p := s.profile
		p.ScreenReader = false
		s.host.text = s.host.renderer.Append(s.host.text[:0], string(text), p, render.Unwrapped)
		s.writeData(bytes.TrimSuffix(s.host.text, []byte("\r\n")))
		s.midLine = true
	}
}

// echoErasure rubs out text that has just left the end of the line.
func (s *session) echoErasure(text []byte) {
	if len(text) == 0 || !s.shown || !s.serverEchoes() {
		return
	}
	h := s.host
	if len(h.out) > maxEcho {
		s.shown = false
		return
	}
	cells := h.renderer.Cells(string(text), s.profile)
	if line := s.editor.Line(); len(line) <= maxRedrawBytes {
		// Backspace does not climb to the row above, so start afresh instead.
		kept := h.renderer.Cells(s.prompt, s.profile) + h.renderer.Cells(string(line), s.profile)
		if width := int(s.profile.Width); kept/width != (kept+cells)/width {
			s.shown = false
			return
		}
	}
	for range cells {
		h.out = append(h.out, "\b \b"...)
	}
}

// These bound the work that erasing can cause.
const (
	maxRedrawBytes = 512 // a longer line is not measured
	maxEcho        = 512 // past this in one write, the line is redrawn once instead
	erasureCost    = 32  // in bytes of flood
)
