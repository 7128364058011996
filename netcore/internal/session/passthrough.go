package session

import (
	"bytes"
	"time"

	"github.com/mudd/mudd/netcore/internal/input"
	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

// passthroughAnswerTime is how long a Passthrough lasts after the peer's last input.
const passthroughAnswerTime = time.Second

// Modes are the terminal settings that the owner of a Passthrough wants.
type Modes struct {
	Echo          bool // typing shows
	Lines         bool // input is edited, and read a line at a time
	Signals       bool // keys such as Ctrl-C are signals
	ExpandTabs    bool
	FlowControl   bool // Ctrl-S pauses output
	AnyKeyResumes bool // and not only Ctrl-Q
}

// readsPassword reports whether the modes are those for reading hidden lines.
func (m Modes) readsPassword() bool { return m.Lines && !m.Echo }

// A Receipt says what became of input that an Owner was given.
type Receipt struct {
	Accepted int  // bytes that were kept, and so are no flood
	Cost     int  // other work that it caused, in bytes of flood
	Dropped  bool // too much was waiting already
}

// An Owner is the code to which a Passthrough gives a session's input. Its methods
// are called during the session's turn, so they may make system calls but must not wait.
type Owner interface {
	// Type takes what the player typed, in which each Enter is one CR.
	Type(data []byte) Receipt
	// Press takes a telnet command, and reports false if that stands for no key.
	Press(command telnet.Command) (Receipt, bool)
	// Resize takes the terminal's size, whenever anything about the terminal changes.
	Resize(width, height int)
	// SetClientEdits says whether the client edits and echoes. If not, the owner must.
	SetClientEdits(bool)
	// Hold takes text that was given to Show, and would have disturbed the screen.
	Hold(text string, layout render.Layout)
	// Close is the last call. The session shows text again by then.
	Close()
}

// A Passthrough gives a session's keyboard and screen to an Owner, in place of
// prompts. The owner sees a plain terminal: the Passthrough converts character sets
// and telnet's line ends, and negotiates the input mode that the owner wants.
type Passthrough struct {
	session *Session
	owner   Owner
	charset render.Charset // what the owner reads and writes
	modes   Modes
	in, out render.Transcoder
	flow    flowControl
	binary  *binaryMode // nil unless it came from StartBinary

	typedCR, wroteCR bool // the last byte each way was a CR
	wroteEscape      bool // so colours may need resetting at the end
	dropping         bool // input is being dropped, and the player has been told
	warnedOfEcho     bool // for the password that is being read
}

// StartPassthrough gives a session to an owner, with what was typed ahead. It must
// be called from the function given to InsteadOfPrompt.
func StartPassthrough(s *Session, owner Owner, charset render.Charset, modes Modes) *Passthrough {
	c := &s.client
	p := &Passthrough{session: s, owner: owner, charset: charset, modes: modes, typedCR: c.decoder.AfterCR()}
	c.endLine()
	c.passthrough, c.muted = p, false
	s.prompt.suspend()
	p.setModes()

	var ahead []byte
	for _, b := range s.queue.Keys() {
		if b == input.Enter {
			ahead = append(ahead, '\r')
		} else if b >= ' ' {
			ahead = append(ahead, b)
		}
	}
	owner.Type(p.in.Append(nil, ahead, render.UTF8, charset))
	s.queue, s.editor = input.Queue{}, input.Editor{}
	c.decoder = input.Decoder{Encoding: c.decoder.Encoding}
	return p
}

// Active reports whether the Passthrough still has its session. Write and Finish
// may be called only while it does.
func (p *Passthrough) Active() bool { return p.session.client.passthrough == p }

// Write shows the owner's output, which may be empty, and takes its present modes.
func (p *Passthrough) Write(output []byte, modes Modes) {
	if modes != p.modes {
		p.modes = modes
		p.setModes()
	}
	if len(output) == 0 {
		return
	}
	c, env := &p.session.client, p.session.client.env
	env.text = p.out.Append(env.text[:0], output, p.charset, c.profile.Charset)
	padsCR := c.speaksTelnet && !c.table.Enabled(telnet.Local, telnet.Binary)
	for rest := env.text; len(rest) > 0; {
		if p.wroteCR && padsCR && rest[0] != '\n' { // in telnet, a CR on its own is CR NUL
			env.out = append(env.out, 0)
		}
		n := bytes.IndexByte(rest, '\r') + 1
		p.wroteCR = n > 0
		if n == 0 {
			n = len(rest)
		}
		c.writeData(rest[:n])
		rest = rest[n:]
	}
	p.wroteEscape = p.wroteEscape || bytes.IndexByte(output, input.Escape) >= 0
	c.midLine = output[len(output)-1] != '\n'
	// A MUD client that works in lines may not show an unfinished one until it is marked.
	if c.midLine && !p.wroteCR && c.speaksTelnet && c.linemode == nil && !c.canSendKeys() {
		sendPromptMark(c)
	}
}

// Finish gives the session back to prompts, and carries out any that was postponed.
func (p *Passthrough) Finish() {
	s, c := p.session, &p.session.client
	p.detach()
	c.promptKind = LinePrompt
	c.setModes()
	if s.inputEnded {
		s.waitUntil = c.env.Now + answerTime
	}
	s.carryOut(s.prompt.resume())
}

// detach tidies the screen, takes the session from the owner and closes the owner.
func (p *Passthrough) detach() {
	c := &p.session.client
	if p.binary != nil {
		p.leaveBinary()
	}
	if p.wroteCR {
		c.env.out = append(c.env.out, '\n')
		c.midLine = false
	}
	if p.wroteEscape {
		c.writeData([]byte("\x1b[0m\x1b[?25h")) // plain text, and a cursor that shows
		lockMXP(c)
	}
	p.flow.change(c, flowControl{})
	c.passthrough, c.promptKind = nil, LinePrompt
	if p.modes.readsPassword() {
		c.promptKind = SecretPrompt
	}
	if p.typedCR { // so that an LF after it is not a second Enter
		c.decoder.Append(nil, []byte{'\r'})
	}
	c.endLine()
	p.owner.Close()
}

func (p *Passthrough) hold(text string, layout render.Layout) { p.owner.Hold(text, layout) }

func (p *Passthrough) resized(t *Terminal) { p.owner.Resize(int(t.Width), int(t.Height)) }

// pressed gives the owner a telnet command, and reports whether it took it.
func (p *Passthrough) pressed(command telnet.Command) bool {
	receipt, ok := p.owner.Press(command)
	p.session.charge(receipt.Cost)
	return ok
}

// typed gives the owner what the peer sent, with each Enter as one CR.
func (p *Passthrough) typed(data []byte) {
	if p.binary != nil {
		p.typedBinary(data)
		return
	}
	c, env := &p.session.client, p.session.client.env
	untouched, sendsLines := c.raw && c.characterMode, !c.sendsKeys()
	env.text = env.text[:0]
	for _, b := range data {
		switch {
		case untouched:
			env.text = append(env.text, b)
		case p.typedCR && (b == '\n' || b == 0):
		case b == '\n' && sendsLines:
			env.text = append(env.text, '\r')
		default:
			env.text = append(env.text, b)
		}
		p.typedCR = b == '\r'
	}
	receipt := p.owner.Type(p.in.Append(nil, env.text, c.profile.Charset, p.charset))
	p.session.charge(receipt.Cost - min(receipt.Accepted, len(data)))
	if receipt.Dropped && !p.dropping {
		c.notify("Too much typed ahead. The rest is being dropped.")
	}
	p.dropping = receipt.Dropped
}

// setModes puts the client in the input mode that the owner's modes call for. A
// client that must edit or echo by itself is told what the owner wants. Any other
// is put in character mode, and the owner edits and echoes.
func (p *Passthrough) setModes() {
	c := &p.session.client
	if c.raw {
		p.owner.SetClientEdits(!c.characterMode)
		p.warnOfEcho(!c.characterMode)
		return
	}
	clientEdits := c.linemode != nil || !c.canSendKeys()
	p.owner.SetClientEdits(clientEdits)
	// Without LINEMODE, a client that still sends lines is hidden only for a password.
	hidden := !p.modes.Echo && (p.modes.Lines || c.linemode != nil)
	c.echo.want(c, telnet.Echo, !clientEdits || hidden)
	c.sga.want(c, telnet.SuppressGoAhead, !clientEdits)
	if c.linemode != nil {
		c.linemode.ask(c, linemodeFor(p.modes))
	}
	p.flow.change(c, flowControl{off: !p.modes.FlowControl, xonOnly: !p.modes.AnyKeyResumes})
	p.warnOfEcho(!c.speaksTelnet || c.table.State(telnet.Local, telnet.Echo) == telnet.No)
}

// warnOfEcho tells a player whose typing shows, once each time that the owner turns
// to reading a password.
func (p *Passthrough) warnOfEcho(typingShows bool) {
	if !p.modes.readsPassword() {
		p.warnedOfEcho = false
	} else if typingShows && !p.warnedOfEcho {
		p.warnedOfEcho = true
		p.session.client.notify(echoWarning)
	}
}
