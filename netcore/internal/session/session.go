package session

import (
	"bytes"
	"fmt"
	"time"

	"github.com/mudd/mudd/netcore/internal/input"
	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

const (
	answerTime = 10 * time.Second       // for the next prompt, once the peer has finished sending
	escapeTime = 100 * time.Millisecond // for the rest of a key that starts with ESC
	stallTime  = 500 * time.Millisecond // for the end of a subnegotiation that seems to have swallowed a line
	// erasureCost is what erasing counts towards a flood, in bytes.
	erasureCost = 32
)

// A Session is one peer's conversation, apart from how it is carried. It must not
// be copied after Init.
//
// The driver takes turns with the sessions of an Env. In a turn it sets Env.Now,
// calls any methods of one session, and then calls Flush and sends the result. It
// takes another turn when the Deadline comes. Once a session has ended, it ignores
// input and requests.
type Session struct {
	client client
	prompt promptMachine
	queue  input.Queue  // keystrokes that no prompt has taken yet
	editor input.Editor // the line that is being typed at the open prompt
	ticket string       // from Admit

	commands  tokenBucket
	flood     FloodMeter
	loginBy   Instant
	waitUntil Instant // ends a wait for a prompt after the last input, or for the rest of a key or message

	admitted   bool
	inputEnded bool
	ended      bool
}

// Init prepares a session. It alone may be called away from the Env's goroutine.
func (s *Session) Init(env *Env, id ID) {
	s.client.env, s.client.id, s.client.profile = env, id, DefaultTerminal.Profile
	s.client.table = allOff
	s.client.parser.MaxSubnegotiation = env.Limits.SubnegotiationBytes
}

// StartLoginTimer gives the session the usual time to be admitted, from now.
func (s *Session) StartLoginTimer() {
	if env := s.client.env; env.Limits.LoginTime > 0 {
		s.loginBy = env.Now + env.Limits.LoginTime
	}
}

// ExpireBy makes the login timer run out no later than at, even after Admit.
func (s *Session) ExpireBy(at Instant) { s.loginBy = Earliest(s.loginBy, at) }

// OpenTelnet sends the opening offer to a peer that has connected to the given port.
func (s *Session) OpenTelnet(port uint16) {
	s.client.port = port
	s.client.sendOpeningOffer()
}

// OpenRaw takes the place of OpenTelnet for a peer that has no telnet at all.
func (s *Session) OpenRaw(t *RawTerminal) {
	c := &s.client
	c.raw = true
	noteTerminalType(c, CleanName(t.Type))
	noteFirstType(c, t.Type)
	c.characterMode = t.Echo
	c.editReport().describeRaw(t)
	c.updateTerminal()
}

// ID returns what Init was given.
func (s *Session) ID() ID { return s.client.id }

// TakeTerminal returns the terminal, for a caller that will tell the handler of
// it. No TerminalChanged event follows until it changes again.
func (s *Session) TakeTerminal() Terminal { return s.client.takeTerminal() }

// Terminal returns what is known of the terminal now.
func (s *Session) Terminal() Terminal { return *s.client.terminal() }

// Ticket returns what Admit was last given, in this process or before a restart.
func (s *Session) Ticket() string { return s.ticket }

// Admitted reports whether Admit has been called in this process.
func (s *Session) Admitted() bool { return s.admitted }

// Ended reports whether the session has ended.
func (s *Session) Ended() bool { return s.ended }

// AtPrompt reports whether a prompt is waiting for input.
func (s *Session) AtPrompt() bool { return s.prompt.isOpen() }

// Discarding reports whether a line is being thrown away after a cancelled question.
func (s *Session) Discarding() bool {
	return s.prompt.state == discarding || s.prompt.state == discarded
}

// Overloaded reports whether more input from the peer could only be dropped. The
// read size is the most that the driver gives to Receive at once.
func (s *Session) Overloaded(readSize int) bool {
	env := s.client.env
	return s.ended || s.queue.Full() || s.flood.Reached(env.Now, env.Limits.TypeAheadBytes+env.Limits.LineBytes+readSize)
}

// Receive takes bytes from the peer.
func (s *Session) Receive(data []byte) {
	if s.ended {
		return
	}
	c, env := &s.client, s.client.env
	s.charge(len(data))
	if s.flood.Reached(env.Now, env.Limits.FloodBytes()) {
		env.Warn("closed a session that sent a flood", "session", c.id)
		s.EndWith("Your client is sending too much. Goodbye.")
		return
	}
	wasStalled := c.parser.Stalled()
	keys, abortOutput := c.receive(data)
	s.queueKeys(keys)
	if c.parser.Stalled() && (!wasStalled || bytes.IndexByte(data, byte(telnet.IAC)) >= 0) {
		s.waitUntil = env.Now + stallTime
	}
	if c.decoder.Waiting() {
		s.waitUntil = env.Now + escapeTime
	}
	if abortOutput && c.passthrough == nil {
		s.answerPrompt()
		c.muted = !s.prompt.isOpen()
	}
}

// abandonMessage gives up on a subnegotiation that never ended, and takes what was
// typed after it as input.
func (s *Session) abandonMessage() {
	s.limitTypeAhead() // the queue must let go of the Env's buffer, before and after
	s.client.notify("Your client did not finish a telnet message. A line may have been lost.")
	s.Receive(telnet.AppendData(nil, s.client.parser.Abandon()))
	s.limitTypeAhead()
}

// EndInput notes that the peer will send no more, though it may still read.
func (s *Session) EndInput() {
	if !s.ended && s.client.parser.Stalled() {
		s.abandonMessage()
	}
	if s.ended {
		return
	}
	c, env := &s.client, s.client.env
	s.queueKeys(c.decoder.Flush(env.keys[:0]))
	s.inputEnded, s.waitUntil = true, env.Now+answerTime
	if c.passthrough != nil {
		s.waitUntil = env.Now + passthroughAnswerTime
	}
}

// Resize takes a raw terminal's new size.
func (s *Session) Resize(width, height int) {
	if !s.ended {
		s.client.editReport().setSize(width, height)
		s.client.updateTerminal()
	}
}

// Show writes text as whole lines. An open prompt is drawn again after it.
func (s *Session) Show(text string, layout render.Layout) {
	if c := &s.client; c.passthrough != nil {
		c.passthrough.hold(text, layout)
	} else if d := c.display(); d != nil {
		d.hold(text, layout)
	} else if !s.ended {
		c.show(text, layout)
		if env := c.env; layout != render.Unwrapped && len(env.justShown) < maxNotices {
			env.justShown = append(env.justShown, text)
		}
	}
}

// ShowShared is Show for text that many sessions get. Each pointer's text is
// rendered once for each kind of terminal, so it must not change before Env.EndBatch.
func (s *Session) ShowShared(text *string, layout render.Layout) {
	if c := &s.client; c.passthrough != nil {
		c.passthrough.hold(*text, layout)
	} else if d := c.display(); d != nil {
		d.hold(*text, layout)
	} else if !s.ended {
		c.showShared(text, layout)
	}
}

// Notify writes a line of the server's own. Unlike Show, it is never held or muted.
func (s *Session) Notify(text string) {
	if !s.ended {
		s.client.notify(text)
	}
}

// Ask opens a prompt, in place of any that is open. It is drawn at the next Flush,
// after any text. While a line is being discarded or there is a Passthrough, it is
// postponed until that is over.
func (s *Session) Ask(p Prompt) {
	if s.ended {
		return
	}
	if s.prompt.isBlocked() {
		s.prompt.postpone(request{prompt: p})
		return
	}
	c := &s.client
	if p.Kind == ScreenPrompt || c.promptKind == ScreenPrompt {
		p = prepareDisplay(s, p)
	}
	if c.promptKind == SecretPrompt && p.Kind != SecretPrompt {
		s.editor = input.Editor{} // half a password must not be redrawn
	}
	if !s.prompt.isOpen() || c.promptKind != p.Kind || s.prompt.text != p.Text {
		c.invalidatePrompt()
	}
	s.prompt.ask(p)
	c.expect(p.Kind)
}

// InsteadOfPrompt closes any open prompt and calls f, which may start a
// Passthrough. It is postponed, and replaced by a later request, just as Ask is.
func (s *Session) InsteadOfPrompt(f func()) {
	switch {
	case s.ended:
	case s.prompt.isBlocked():
		s.prompt.postpone(request{call: f})
	default:
		closeDisplay(s)
		s.prompt.yield()
		f()
	}
}

// carryOut does what was postponed, if anything was.
func (s *Session) carryOut(r *request) {
	switch {
	case r == nil:
	case r.call != nil:
		s.InsteadOfPrompt(r.call)
	default:
		s.Ask(r.prompt)
	}
}

// Reword replaces the text of an open or postponed LinePrompt that is not a Question.
func (s *Session) Reword(text string) {
	if changed := s.prompt.reword(s.client.promptKind, text); changed {
		s.client.invalidatePrompt()
	}
}

// Discard is DropInput for a question that has gone. If the question was secret,
// or a screen for typing in, the next line is thrown away too.
func (s *Session) Discard() {
	wasDiscarding, wasActive := s.Discarding(), s.prompt.state != idle
	d := s.client.display()
	s.DropInput()
	if wasDiscarding || d != nil && d.typing || wasActive && s.client.promptKind == SecretPrompt {
		s.discardNextLine()
	}
}

// DropInput closes the open prompt or Passthrough, and drops all that has been
// typed and not yet delivered.
func (s *Session) DropInput() {
	if p := s.client.passthrough; p != nil {
		p.detach()
	}
	closeDisplay(s)
	s.client.endLine()
	s.queue, s.editor = input.Queue{}, input.Editor{}
	s.prompt.cancel()
}

// discardNextLine asks for a line to throw away, hidden if the latest prompt was.
func (s *Session) discardNextLine() {
	kind := LinePrompt
	if s.client.promptKind == SecretPrompt {
		kind = SecretPrompt
	}
	s.Ask(Prompt{Kind: kind, Text: "Press Enter to continue. ", Unpaced: true, Question: true})
	s.prompt.discard()
}

// SendOutOfBand sends a GMCP or MSDP message, if the client speaks that protocol.
func (s *Session) SendOutOfBand(protocol telnet.Option, name, json string) {
	var err error
	switch {
	case s.ended:
	case protocol == telnet.GMCP:
		err = sendGMCP(&s.client, name, json)
	case protocol == telnet.MSDP:
		err = sendMSDP(&s.client, name, json)
	}
	if err != nil {
		s.client.env.Warn("dropped an out-of-band message", "name", CleanName(name), "error", err)
	}
}

// ForgiveMessage takes one out-of-band message, of any size, off the counts towards the limits.
func (s *Session) ForgiveMessage() {
	c := &s.client
	c.unprompted.spend(c.env.Now, -unpromptedInterval)
	s.charge(-c.env.Limits.SubnegotiationBytes)
}

// Admit marks the session as logged in, and stops its login timer. The ticket is
// kept across a restart.
func (s *Session) Admit(ticket string) {
	if s.ended {
		return
	}
	s.ticket = ticket
	if !s.admitted {
		s.admitted, s.loginBy = true, 0
		s.client.env.players.Add(1)
	}
}

// Override lays the player's choices over what the client reports, in place of
// any earlier ones.
func (s *Session) Override(choices Choices) {
	if s.ended {
		return
	}
	c := &s.client
	if choices.Color != "" && !depthOrNone(choices.Color).set {
		c.env.Warn("ignored an unknown colour depth", "session", c.id, "color", choices.Color)
	}
	if choices.Charset != "" && !charsetOrNone(choices.Charset).set {
		c.env.Warn("ignored an unknown character set", "session", c.id, "charset", choices.Charset)
	}
	if c.report != nil || choices != (Choices{}) {
		c.editReport().choose(choices)
		c.updateTerminal()
		c.announceTerminal()
	}
}

// EndWith tells the player why, and ends the session.
func (s *Session) EndWith(reason string) {
	if !s.ended {
		s.DropInput()
		s.client.notify(reason)
		s.End()
	}
}

// End ends the session. Output that it has already made is still to be sent.
func (s *Session) End() {
	if s.ended {
		return
	}
	c := &s.client
	s.DropInput()
	stopCompressing(c)
	s.ended = true
	if s.admitted {
		c.env.players.Add(-1)
	}
	c.env.Events.Closed(c.id)
}

// CancelQuestion comes before a restart. It drops a Question, a SecretPrompt or a
// Passthrough, none of which the next handler would know of, and says which it was.
func (s *Session) CancelQuestion() (question, passthrough bool) {
	if s.ended {
		return false, false
	}
	passthrough = s.client.passthrough != nil
	question = !passthrough && (s.prompt.question || s.client.promptKind == SecretPrompt || s.client.promptKind == ScreenPrompt)
	if question || passthrough {
		s.DropInput()
	}
	return question, passthrough
}

// Resume follows Restore. If CancelQuestion dropped something, the notice tells
// the player so, and the next line is thrown away unless a key was wanted.
func (s *Session) Resume(notice string) {
	if s.ended {
		return
	}
	s.client.restarted()
	if notice == "" {
		return
	}
	s.client.notify(notice)
	if s.client.promptKind != KeyPrompt {
		s.discardNextLine()
	}
}

// Flush ends a turn. It does whatever has become possible or due, and returns the
// bytes to send, which are valid until the Env is next used.
func (s *Session) Flush() []byte {
	c, now := &s.client, s.client.env.Now
	switch {
	case s.ended:
	case c.env.HoldInput:
		s.limitTypeAhead()
		s.showPrompt()
	case s.loginBy != 0 && now >= s.loginBy:
		s.EndWith("You took too long to log in. Goodbye.")
	case s.awaitsLastPrompt() && now >= s.waitUntil:
		s.End()
	default:
		if c.parser.Stalled() && now >= s.waitUntil {
			s.abandonMessage()
		}
		if s.awaitsRestOfKey() && now >= s.waitUntil {
			s.queue.Push(c.decoder.Flush(nil))
		}
		if d := c.display(); d != nil {
			d.followTerminal()
		}
		if s.canAnswer() { // most turns have no input, and are spared the call
			s.answerPrompt()
		}
		s.limitTypeAhead()
		s.showPrompt()
		if c.hasTerminalNews() && !s.ended && c.allowUnprompted() {
			c.announceTerminal()
		}
	}
	return c.takeOutput()
}

// TakeOutput returns the bytes so far without ending the turn, so that the driver
// can send a large batch in parts.
func (s *Session) TakeOutput() []byte { return s.client.takeOutput() }

// Deadline returns when Flush must next be called even if nothing happens, or zero.
func (s *Session) Deadline() Instant {
	if s.ended || s.client.env.HoldInput {
		return 0
	}
	at := s.loginBy
	if s.awaitsLastPrompt() || s.awaitsRestOfKey() {
		at = Earliest(at, s.waitUntil)
	}
	if s.client.parser.Stalled() {
		at = Earliest(at, max(1, s.waitUntil))
	}
	if s.canAnswer() {
		at = Earliest(at, max(1, s.nextCommandAt()))
	}
	if s.client.hasTerminalNews() {
		at = Earliest(at, max(1, s.client.nextUnpromptedAt()))
	}
	return at
}

// awaitsLastPrompt reports whether the peer has finished sending, and the handler
// has yet to ask for what is left.
func (s *Session) awaitsLastPrompt() bool { return s.inputEnded && !s.prompt.isOpen() }

// awaitsRestOfKey reports whether a KeyPrompt has bytes that may be a whole key or
// the start of a longer one.
func (s *Session) awaitsRestOfKey() bool {
	if d := s.client.display(); d != nil && d.decoder.Pasting {
		return false
	}
	return s.client.promptKind.takesKeys() && s.prompt.isOpen() && s.client.decoder.Waiting()
}

// canAnswer reports whether a prompt is open and has input to act on.
func (s *Session) canAnswer() bool {
	return s.prompt.isOpen() && (len(s.queue.Keys()) > 0 || s.inputEnded)
}

// nextCommandAt returns when the command rate allows an answer to the prompt.
func (s *Session) nextCommandAt() Instant {
	limits := &s.client.env.Limits
	if s.prompt.unpaced || limits.Rate == 0 {
		return 0
	}
	return s.commands.readyAt(time.Second/time.Duration(limits.Rate), limits.Burst)
}

// charge counts bytes, or work of the same worth, towards a flood.
func (s *Session) charge(bytes int) { s.flood.Add(s.client.env.Now, bytes) }

// queueKeys adds keystrokes to the type-ahead. Ctrl-C does not wait its turn: it
// cancels all that is typed ahead of it.
func (s *Session) queueKeys(keys []byte) {
	c := &s.client
	if c.echoesItself() && bytes.IndexByte(keys, input.Enter) >= 0 {
		c.midLine = false
	}
	if at := bytes.LastIndexByte(keys, input.Interrupt); at >= 0 {
		s.queue.Push(keys[:at])
		s.answerPrompt()
		if s.queue.Lines() > 0 && !s.ended {
			c.notify("The lines that you typed ahead were cancelled.")
		}
		s.queue, keys = input.Queue{}, keys[at:]
	}
	if !s.ended {
		s.queue.Push(keys)
	}
}

// limitTypeAhead drops what does not fit, and tells the player when that starts and stops.
func (s *Session) limitTypeAhead() {
	if d := s.client.display(); d != nil {
		d.limitTypeAhead()
		return
	}
	limits := &s.client.env.Limits
	overflowed, recovered := s.queue.Trim(limits.TypeAheadLines, limits.TypeAheadBytes)
	if overflowed {
		s.client.notify(fmt.Sprintf("Too much typed ahead (the limit is %d lines or %d bytes). The rest is being dropped.",
			limits.TypeAheadLines, limits.TypeAheadBytes))
	}
	if recovered {
		s.client.notify("Input was dropped after this point. What you type now will run.")
	}
}

// showPrompt makes the open prompt, if any, the last thing on the screen.
func (s *Session) showPrompt() {
	c := &s.client
	switch {
	case c.promptKind == ScreenPrompt:
		c.display().paint()
	case !s.prompt.isOpen():
	case c.showsPrompt():
		c.markPrompt() // the peer may have begun to speak telnet since
	default:
		c.drawPrompt(s.prompt.text)
		c.markPrompt()
		if line := s.editor.Line(); len(line) > 0 {
			shown := asShown(s, line, s.editor.Cursor())
			s.echo(shown.line)
			if c.needsEcho() {
				c.redraw(s.prompt.text, typing{shown.line, len(shown.line)}, shown)
			}
		}
	}
}

// shouldEcho reports whether the server is to show a change to the line.
func (s *Session) shouldEcho(change []byte) bool {
	return len(change) > 0 && s.client.showsPrompt() && s.client.needsEcho()
}

func (s *Session) echo(text []byte) {
	if s.shouldEcho(text) {
		s.charge(len(text))
		s.client.echoText(text)
	}
}

// answerPrompt gives keystrokes to the open prompt until it is answered. They are
// echoed only here, when it is known whether they are secret.
func (s *Session) answerPrompt() {
	c := &s.client
	if !s.canAnswer() || c.env.HoldInput || s.nextCommandAt() > c.env.Now {
		return
	}
	sawPrompt := c.showsPrompt() // or else this was typed ahead
	s.showPrompt()
	for s.prompt.isOpen() && len(s.queue.Keys()) > 0 {
		if skipped := s.editor.SkipReply(s.queue.Keys()); skipped > 0 {
			s.queue.Take(skipped)
		} else if d := c.display(); d != nil {
			s.queue.Take(d.read(s.queue.Keys()))
		} else if c.promptKind == KeyPrompt {
			s.queue.Take(s.readKey(s.queue.Keys(), sawPrompt))
		} else {
			s.queue.Take(s.readLine(s.queue.Keys(), sawPrompt))
		}
		if s.prompt.state == discarded {
			s.carryOut(s.prompt.resume())
			s.showPrompt()
		}
	}
	if s.inputEnded && s.prompt.isOpen() && !c.promptKind.takesKeys() && len(s.editor.Line()) > 0 {
		s.readLine([]byte{input.Enter}, sawPrompt)
	}
	if s.inputEnded && s.prompt.isOpen() {
		s.End()
	}
}

// readLine edits the line with the first of the keys, and returns how many bytes it used.
func (s *Session) readLine(keys []byte, sawPrompt bool) (used int) {
	c, limit := &s.client, s.client.env.Limits.LineBytes
	if line, ok := s.editor.WholeLine(keys, limit); ok {
		s.showPrompt()
		s.echo(asShown(s, line, 0).line)
		s.enterLine(line, sawPrompt)
		return len(line) + 1
	}
	if s.needsRedraw(keys) {
		return s.edit(keys)
	}
	if keys[0] == input.Enter && len(s.editor.Line()) > 0 {
		s.showPrompt() // in case an erasure is waiting for a redraw
	}
	action, text, used := s.editor.Step(keys, limit)
	switch action {
	case input.Typed:
		s.echo(text)
	case input.Erased:
		s.charge(erasureCost)
		if s.shouldEcho(text) {
			c.erase(text, s.prompt.text, s.editor.Line())
		}
	case input.Entered:
		s.enterLine(text, sawPrompt)
	case input.Overflowed:
		s.refuseLongLine()
	case input.Dropped:
		c.invalidatePrompt()
		s.showPrompt()
	case input.Interrupted:
		s.interrupt()
	case input.Ended:
		s.inputEnded = true
		return len(keys)
	}
	return used
}

func (s *Session) refuseLongLine() {
	s.client.notify(fmt.Sprintf("That line is too long (the limit is %d bytes). It was ignored.", s.client.env.Limits.LineBytes))
}

// enterLine answers the prompt with a finished line.
func (s *Session) enterLine(line []byte, sawPrompt bool) {
	// In these two cases the client did not show the Enter. After a password that
	// was typed ahead the line end can wait, so that the prompt ends the write.
	c := &s.client
	if c.needsEcho() {
		c.echoEnter()
	} else if c.promptKind == SecretPrompt && sawPrompt {
		c.endLine()
	}
	if !s.admitted && c.promptKind == LinePrompt && string(line) == plainStatusRequest {
		s.charge(sendPlainStatus(c))
		return
	}
	s.remember(line)
	if deliver := s.closePrompt(len(line)); deliver {
		keys := s.queue.Keys() // the line's own Enter is still the first in these
		c.env.Events.Line(c.id, string(line), bytes.IndexByte(keys, input.Enter) == len(keys)-1)
	}
}

// readKey answers a KeyPrompt with the first of the keys, and returns how many bytes it used.
func (s *Session) readKey(keys []byte, sawPrompt bool) (used int) {
	c := &s.client
	key, used := input.FirstKey(keys)
	switch {
	case keys[0] == input.Interrupt:
		s.interrupt()
	case keys[0] == input.EndOfFile:
		s.inputEnded, used = true, len(keys)
	case key != "":
		// Some clients agree to send keys and still send lines. Nobody presses a key and
		// Enter so fast that they come together.
		cameWithEnter := sawPrompt && !c.characterMode && keys[0] >= ' ' && len(keys) == used+1 && keys[used] == input.Enter
		if !c.sendsKeys() || cameWithEnter { // then the key came as the start of a line
			used = max(used, bytes.IndexByte(keys, input.Enter)+1)
		}
		if deliver := s.closePrompt(len(key)); deliver {
			c.env.Events.Key(c.id, key)
		}
	}
	return used
}

// interrupt answers the prompt with Ctrl-C.
func (s *Session) interrupt() {
	s.editor = input.Editor{}
	if s.client.needsEcho() {
		s.client.history().Rewind()
	}
	if deliver := s.closePrompt(0); deliver {
		s.client.env.Events.Interrupted(s.client.id)
	}
}

// closePrompt accounts for an answer of so many bytes, and reports whether the
// handler is to get it.
func (s *Session) closePrompt(length int) (deliver bool) {
	c, env := &s.client, s.client.env
	if !s.prompt.unpaced && env.Limits.Rate > 0 {
		s.commands.spend(env.Now, time.Second/time.Duration(env.Limits.Rate))
	}
	s.charge(-length - len("\r\n")) // input that became a command is no flood
	if s.inputEnded {
		s.waitUntil = env.Now + answerTime
	}
	c.replies = replyBudget{}
	deliver = s.prompt.answer()
	if deliver {
		c.announceTerminal()
	}
	return deliver
}
