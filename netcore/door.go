package netcore

import (
	"bytes"
	"fmt"
	"time"

	"github.com/mudd/mudd/netcore/internal/door"
	"github.com/mudd/mudd/netcore/internal/input"
	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

const (
	maxHeldAtDoor = 64 << 10
	signalCost    = 256 // in bytes of flood
	// doorAnswerTime is how long a program runs on after the peer's last input.
	doorAnswerTime = time.Second
)

// A doorway is a session's side of a running door.
type doorway struct {
	terminal *door.Terminal
	hangUp   func()
	charset  render.Charset
	settings door.Settings

	in, out render.Transcoder
	held    heldOutput // the latest of the handler's text
	missed  int        // texts that were dropped from it
	next    Output     // the handler's latest prompt, if it sent one

	flowOff, flowXON bool // as the client was last told
	typedCR, shownCR bool // that was the last byte each way
	styled           bool // the program has sent an escape sequence
	dropping         bool // input, and the player has been told
	warned           bool // that this password may show
}

var doorKeys = map[telnet.Command]door.Key{
	telnet.IP: door.Interrupt, telnet.BRK: door.Interrupt, telnet.ABORT: door.Quit, telnet.SUSP: door.Suspend,
	telnet.EOF: door.EndOfFile, telnet.EC: door.Erase, telnet.EL: door.Kill,
}

// tryDoor carries out a Door, which closes any open prompt.
func (s *session) tryDoor(o *Output) {
	program, failure := s.host.programs.named[o.Text], "unknown"
	if program != nil && s.waitAtGate(o) {
		return
	}
	if s.gate == nil {
		s.waiting, s.prompt, s.question = false, "", true
	}
	if program != nil {
		failure = s.host.doors(s, program, o)
	}
	if failure != "" {
		s.emit(Event{Kind: Returned, Text: failure})
	}
}

// enterDoor gives the session to a program, with what was typed ahead.
func (s *session) enterDoor(d *doorway) {
	s.endLine()
	s.door, d.typedCR = d, s.decoder.AfterCR()
	s.muted = false
	s.setModes()

	var ahead []byte
	for _, b := range s.queue.Keys() {
		if b == input.Enter {
			ahead = append(ahead, '\r')
		} else if b >= ' ' {
			ahead = append(ahead, b)
		}
	}
	d.terminal.Type(d.in.Append(nil, ahead, render.UTF8, d.charset))
	s.queue, s.editor, s.decoder = input.Queue{}, input.Editor{}, input.Decoder{Encoding: s.decoder.Encoding}
}

// leaveDoor ends the program, if there is one, and takes the session back.
func (s *session) leaveDoor() {
	d := s.door
	if d == nil {
		return
	}
	d.hangUp()
	if d.shownCR {
		s.host.out = append(s.host.out, '\n')
		s.midLine = false
	}
	if d.styled {
		s.writeData([]byte("\x1b[0m\x1b[?25h")) // plain text, and a cursor that shows
	}
	s.setFlow(true, true)
	s.door, s.asking = nil, Prompt
	if d.settings.Icanon && !d.settings.Echo {
		s.asking = SecretPrompt
	}
	if d.typedCR {
		s.decoder.Append(nil, []byte{'\r'})
	}
	s.endLine()
	if d.missed > 0 {
		s.notify(fmt.Sprintf("Messages that came while you were away and were not kept: %d.", d.missed))
	}
	for i := range d.held.outputs {
		s.apply(&d.held.outputs[i])
	}
}

func (s *session) returnFromDoor(failure string) {
	next := &s.door.next
	s.leaveDoor()
	s.asking = Prompt
	s.setModes()
	if s.inputEnded {
		s.waitUntil = s.host.now + answerTime
	}
	s.emit(Event{Kind: Returned, Text: failure})
	s.apply(next)
}

// waitAtDoor keeps an output that would disturb the program's screen for later.
func (s *session) waitAtDoor(o *Output) bool {
	d := s.door
	switch o.Kind {
	case Text, Preformatted:
		for d.held.add(o); d.held.bytes > min(maxHeldAtDoor, s.host.limits.OutputBytes/4); d.missed++ {
			d.held.dropOldest()
		}
	case Prompt, SecretPrompt, KeyPrompt, Door:
		d.next = ownCopy(o)
	default:
		return false
	}
	return true
}

// typeAtDoor gives the program what the peer sent, with each Enter as one CR.
func (s *session) typeAtDoor(data []byte) {
	h, d := s.host, s.door
	untouched, sendsLines := s.raw && s.characterMode, !s.clientSendsKeys()
	h.text = h.text[:0]
	for _, b := range data {
		switch {
		case untouched:
			h.text = append(h.text, b)
		case d.typedCR && (b == '\n' || b == 0):
		case b == '\n' && sendsLines:
			h.text = append(h.text, '\r')
		default:
			h.text = append(h.text, b)
		}
		d.typedCR = b == '\r'
	}
	receipt := d.terminal.Type(d.in.Append(nil, h.text, s.profile.Charset, d.charset))
	s.charge(receipt.Signals*signalCost - min(receipt.Queued, len(data)))
	if receipt.Dropped && !d.dropping {
		s.notify("Too much typed ahead. The rest is being dropped.")
	}
	d.dropping = receipt.Dropped
}

// showDoor takes the program's output, and its settings as they now are.
func (s *session) showDoor(output []byte, settings door.Settings) {
	h, d := s.host, s.door
	if settings != d.settings {
		d.settings = settings
		s.setModes()
	}
	if len(output) == 0 {
		return
	}
	h.text = d.out.Append(h.text[:0], output, d.charset, s.profile.Charset)
	pads := s.speaksTelnet && !s.options.Enabled(telnet.Local, telnet.Binary)
	for rest := h.text; len(rest) > 0; {
		if d.shownCR && pads && rest[0] != '\n' { // in telnet, a CR on its own is CR NUL
			h.out = append(h.out, 0)
		}
		n := bytes.IndexByte(rest, '\r') + 1
		if d.shownCR = n > 0; n == 0 {
			n = len(rest)
		}
		s.writeData(rest[:n])
		rest = rest[n:]
	}
	d.styled = d.styled || bytes.IndexByte(output, input.Escape) >= 0
	s.midLine = output[len(output)-1] != '\n'
	if s.midLine && !d.shownCR && s.linemode == nil && !s.clientCanSendKeys() {
		s.marked = false
		s.markPrompt()
	}
}

// setDoorModes puts the client in the mode that the program's settings call for.
// A client that must edit or echo by itself is told what the program wants.
// For any other the kernel does that, in character mode.
func (s *session) setDoorModes() {
	d := s.door
	wants := d.settings
	if s.raw {
		d.terminal.SetExternal(!s.characterMode)
		s.warnAtDoor(!s.characterMode)
		return
	}
	external := s.linemode != nil || !s.clientCanSendKeys()
	d.terminal.SetExternal(external)
	// Without LINEMODE, a client that still sends lines is hidden only for a password.
	hidden := !wants.Echo && (wants.Icanon || s.linemode != nil)
	s.want(&s.echo, telnet.Echo, !external || hidden)
	s.want(&s.sga, telnet.SuppressGoAhead, !external)
	if s.linemode != nil {
		var mode telnet.Mode
		for bit, on := range map[telnet.Mode]bool{
			telnet.ModeEdit: wants.Icanon, telnet.ModeTrapSignals: wants.Isig, telnet.ModeSoftTab: wants.ExpandTabs,
		} {
			if on {
				mode |= bit
			}
		}
		s.askLinemode(mode)
	}
	s.setFlow(wants.Ixon, wants.Ixany)
	s.warnAtDoor(!s.speaksTelnet || s.options.State(telnet.Local, telnet.Echo) == telnet.No)
}

// warnAtDoor tells a player whose typing shows, once each time that the program
// turns to reading hidden lines.
func (s *session) warnAtDoor(typingShows bool) {
	d := s.door
	if !d.settings.Icanon || d.settings.Echo {
		d.warned = false
	} else if typingShows && !d.warned {
		d.warned = true
		s.notify(echoWarning)
	}
}

// setFlow tells a client how to treat Ctrl-S and Ctrl-Q, if it can be told.
func (s *session) setFlow(on, anyKey bool) {
	h, d := s.host, s.door
	if !s.options.Enabled(telnet.Remote, telnet.FlowControl) {
		d.flowOff, d.flowXON = false, false // as they are when it is agreed
		return
	}
	tell := func(told *bool, now bool, yes, no telnet.Flow) {
		if *told != now && now {
			h.out = telnet.AppendFlowControl(h.out, yes)
		} else if *told != now {
			h.out = telnet.AppendFlowControl(h.out, no)
		}
		*told = now
	}
	tell(&d.flowOff, !on, telnet.FlowOff, telnet.FlowOn)
	tell(&d.flowXON, !anyKey, telnet.FlowRestartXON, telnet.FlowRestartAny)
}
