package session

import (
	"bytes"
	"strings"
	"time"

	"github.com/mudd/mudd/netcore/internal/input"
	"github.com/mudd/mudd/netcore/internal/render"
)

// A display changes as few of the terminal's modes as it can, since a link that drops
// leaves them changed. So it neither hides the cursor nor uses the alternate screen.
const (
	clearScreen            = "\x1b[H\x1b[J"
	markPastes, plainPaste = "\x1b[?2004h", "\x1b[?2004l"
	// The web client shows a grid in place of its log between these two. The mode is its own, as
	// a door may ask for the alternate screen, write lines to it and never leave it.
	showGrid, showLog = "\x1b[?6833h", "\x1b[?6833l"

	webClient = "mudd-web"
	// pasteTime is the silence after which a paste whose end was never marked is over.
	pasteTime = 2 * time.Second
)

// A display is a session's whole screen. It lasts from a ScreenPrompt until a prompt of
// another kind, and the Env keeps it so that it costs other sessions nothing.
type display struct {
	session *Session
	frame   render.Frame
	painter render.Painter
	decoder input.ScreenDecoder
	notices notices

	size      screenSize // that the painter has drawn for
	lastInput Instant

	typing      bool // the latest frame takes runs of text
	marksPastes bool // the terminal has been asked to
	entered     bool // the terminal shows a frame, and not lines of text
	inGrid      bool // it is the web client
	stale       bool // what it shows is out of date
	pasted      bool // the latest answer was a run of text
}

// A screenSize is all that a frame's look depends on.
type screenSize struct {
	profile    render.Profile
	height     int
	fullScreen bool
}

func sizeOf(c *client) screenSize {
	t := c.terminal()
	size := screenSize{t.Profile, int(t.Height), t.FullScreen}
	size.profile.Width = min(t.Width, uint16(max(c.columns(), minWidth)))
	return size
}

// canDrawScreens reports whether the client is a terminal that obeys ANSI's cursor codes
// and sends each key as it is pressed. A MUD client gives a name of its own, and is not.
func canDrawScreens(c *client) bool {
	r := c.report
	isANSI := IsTerminalName(r.terminalType) && r.terminalType != "dumb" && !strings.Contains(r.terminalType, "vt52") ||
		r.impliedDepth != render.NoColor && !containsAny(r.terminalType, "mud", "mush")
	if c.raw {
		return c.characterMode && isANSI
	}
	isTerminal := r.client == "" && !r.hasMTTS || r.client == webClient || isBBSName(strings.ToLower(r.client))
	return isTerminal && isANSI && c.canSendKeys()
}

// display returns the whole screen that the client shows, or nil.
func (c *client) display() *display {
	if c.promptKind != ScreenPrompt {
		return nil
	}
	return c.env.displays[c.id]
}

// prepareDisplay opens, changes or closes the display for a prompt. It returns the prompt
// to ask, which is a plain one if the terminal cannot show a frame.
func prepareDisplay(s *Session, p Prompt) Prompt {
	c, env := &s.client, s.client.env
	if p.Kind != ScreenPrompt || !c.terminal().FullScreen {
		closeDisplay(s)
		if p.Kind == ScreenPrompt {
			c.show(p.Text, render.Unwrapped)
			return Prompt{Kind: KeyPrompt, Unpaced: p.Unpaced, Question: p.Question}
		}
		return p
	}
	d := c.display()
	if d == nil {
		d = &display{session: s, size: sizeOf(c)}
		d.decoder.DeleteIsDEL = containsAny(c.terminal().Type, "syncterm", "ansi-bbs")
		for _, text := range env.justShown { // which the frame is about to push out of sight
			d.notices.add(text, env.Now)
		}
		if env.displays == nil {
			env.displays = map[ID]*display{}
		}
		env.displays[c.id] = d
	}
	rows := strings.SplitN(p.Text, "\n", maxCells+1)
	d.frame = render.Frame{Rows: rows[:min(len(rows), maxCells)], Row: p.Row - 1, Column: max(p.Column-1, 0)}
	d.typing, d.stale, d.pasted = p.Unpaced, true, false
	return p
}

// closeDisplay goes back to lines of text, if a display is open.
func closeDisplay(s *Session) {
	c := &s.client
	d := c.display()
	if d == nil {
		return
	}
	delete(c.env.displays, c.id)
	d.leave()
	// Whoever was typing may go on, so a restart must treat this as a question for a line.
	c.promptKind = KeyPrompt
	if d.typing {
		c.promptKind = LinePrompt
	}
	ahead := input.WithoutScreenKeys(s.queue.Keys())
	s.queue = input.Queue{}
	if !d.pasted {
		s.queue.Push(ahead)
	} else if len(ahead) > 0 {
		c.notify("The rest of what you pasted was dropped.")
	}
}

// enter scrolls the lines of text into the terminal's history, and leaves it blank.
func (d *display) enter() {
	c := &d.session.client
	c.endLine()
	d.entered, d.inGrid, d.painter = true, c.terminal().Client == webClient, render.Painter{}
	if d.inGrid {
		d.write(showGrid)
	} else {
		d.write(strings.Repeat("\r\n", d.size.height-1))
	}
	d.write(clearScreen)
}

// leave clears the frame away, and shows the text that was held.
func (d *display) leave() {
	c := &d.session.client
	d.askToMarkPastes(false)
	if d.entered {
		d.write(clearScreen)
	}
	if d.entered && d.inGrid {
		d.write(showLog)
	}
	d.entered, d.stale = false, true
	c.endLine()
	for _, held := range d.notices.takeHeld() {
		c.writeText(held.text, held.layout)
	}
}

func (d *display) write(codes string) { d.session.client.writeData([]byte(codes)) }

func (d *display) askToMarkPastes(on bool) {
	switch {
	case on == d.marksPastes:
	case on:
		d.write(markPastes)
	default:
		d.write(plainPaste)
	}
	d.marksPastes = on
}

// hold takes text that would spoil the frame. When too much has gathered, it goes to the
// terminal's history and the frame is drawn again, so none is lost.
func (d *display) hold(text string, layout render.Layout) {
	d.notices.add(text, d.session.client.env.Now)
	d.stale = true
	if full := d.notices.hold(text, layout); full {
		d.leave()
	}
}

// paint brings the terminal up to date.
func (d *display) paint() {
	if !d.stale {
		return
	}
	c, env := &d.session.client, d.session.client.env
	if !d.entered {
		d.enter()
	}
	d.askToMarkPastes(d.typing)
	frame := d.notices.layOver(d.frame, &env.renderer, d.size)
	env.text = d.painter.Append(env.text[:0], &env.renderer, frame, d.size.profile, d.size.height)
	c.writeData(env.text)
	d.stale = false
}

// followTerminal starts afresh if the terminal has changed, and has the handler told.
func (d *display) followTerminal() {
	s := d.session
	size := sizeOf(&s.client)
	if size == d.size {
		return
	}
	d.size, d.painter, d.stale = size, render.Painter{}, true
	if d.entered {
		d.write(clearScreen)
	}
	s.charge(size.height * int(size.profile.Width) / 8)
	if resized := []byte(string(rune(input.Resized))); !bytes.HasSuffix(s.queue.Keys(), resized) {
		s.queue.Push(resized)
	}
}

// decode adds the keystrokes in data to the Env's.
func (d *display) decode(data []byte) {
	c, env := &d.session.client, d.session.client.env
	if env.Now-d.lastInput > pasteTime {
		d.decoder.Pasting = false
	}
	d.lastInput = env.Now
	env.keys = d.decoder.Append(&c.decoder, env.keys, data)
}

// read answers the prompt with the first of the keys, and returns how many bytes it used.
func (d *display) read(keys []byte) (used int) {
	s, c := d.session, &d.session.client
	if keys[0] == input.Interrupt {
		s.interrupt()
		return 1
	}
	d.notices.expire(c.env.Now)
	if run := input.TextRun(keys, c.env.Limits.LineBytes); d.typing && run > 0 {
		d.pasted = true
		s.closePrompt(run)
		c.env.Events.Pasted(c.id, string(keys[:run]))
		return run
	}
	key, used := input.FirstScreenKey(keys)
	if key != "" {
		s.closePrompt(used)
		c.env.Events.Key(c.id, key)
	}
	return used
}

// limitTypeAhead counts only bytes, as a paste is taken many lines at a time.
func (d *display) limitTypeAhead() {
	s, limit := d.session, d.session.client.env.Limits.TypeAheadBytes
	overflowed, _ := s.queue.Trim(limit, limit)
	if overflowed {
		s.client.notify("That was too much at once. Some of it was dropped.")
	}
	if len(s.queue.Keys()) == 0 {
		s.queue = input.Queue{} // or it would go on dropping keys up to an Enter
	}
}
