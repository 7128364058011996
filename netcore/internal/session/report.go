package session

import (
	"cmp"

	"github.com/mudd/mudd/netcore/internal/input"
	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

const (
	minWidth = 10
	maxCells = 1000 // in either dimension
)

// An optional is a value that may be missing. A missing one is all zero, so cmp.Or
// picks the first that is set.
type optional[T comparable] struct {
	value T
	set   bool
}

func some[T comparable](value T) optional[T] { return optional[T]{value, true} }

func depthOrNone(name string) optional[render.Depth] {
	depth, ok := render.ParseDepth(name)
	return optional[render.Depth]{depth, ok}
}

func charsetOrNone(name string) optional[render.Charset] {
	charset, ok := render.ParseCharset(name)
	return optional[render.Charset]{charset, ok}
}

// A report is the record that options fill in with what the client says of its
// terminal. It also holds the player's choices, and the Terminal that follows from both.
type report struct {
	terminalType, client, version string
	types                         typeCycle
	mtts                          telnet.MTTS
	width, height                 uint16
	assumedBBS                    bool // only because its first name was ANSI
	hasMTTS                       bool
	hyperlinks, sendScheme        bool                     // the client has OSC 8, and runs commands from it
	awaitsCharset                 bool                     // the server's CHARSET request is unanswered
	namedCharset                  optional[render.Charset] // by CHARSET or MNES
	impliedCharset                optional[render.Charset] // by the terminal's name
	impliedDepth                  render.Depth             // by the terminal's name
	unannounced                   bool                     // terminal has changed, and the handler has not been told

	chosenDepth   optional[render.Depth]
	chosenCharset optional[render.Charset]
	chosenReader  optional[bool]
	chosenWidth   uint16

	terminal Terminal
	history  *input.History // nil unless the server echoes; it is here to cost other sessions nothing
}

func clampCells(n int) uint16 { return uint16(min(max(n, 0), maxCells)) }

// setSize records the window's size. Zero stands for the default.
func (r *report) setSize(width, height int) {
	r.width, r.height = clampCells(width), clampCells(height)
}

// choose replaces the player's choices. An unknown name counts as no choice.
func (r *report) choose(c Choices) {
	r.chosenWidth = clampCells(c.Width)
	r.chosenDepth = depthOrNone(c.Color)
	r.chosenCharset = charsetOrNone(c.Charset)
	r.chosenReader = optional[bool]{}
	if c.ScreenReader != nil {
		r.chosenReader = some(*c.ScreenReader)
	}
}

// describeRaw records what a transport knows of a raw terminal, apart from its type.
func (r *report) describeRaw(t *RawTerminal) {
	r.client, r.version = CleanName(t.Client), CleanName(t.Version)
	if depth, ok := render.ParseDepth(t.Color); ok {
		r.impliedDepth = depth
	}
	r.namedCharset = charsetOrNone(t.Charset)
	if t.ScreenReader {
		r.mtts = telnet.MTTSScreenReader
	}
	r.setSize(t.Width, t.Height)
}

// update works out the terminal, and reports whether it changed. The player's
// choices outrank what the client states, which outranks what its name implies.
func (r *report) update(agreed sharedTable, drawsScreens bool) (changed bool) {
	t := Terminal{
		Profile: render.Profile{
			Width:        max(cmp.Or(r.chosenWidth, r.width, DefaultTerminal.Width), minWidth),
			Depth:        r.depth(),
			Charset:      r.charset().value, // UTF-8, if none is known
			ScreenReader: r.mtts&telnet.MTTSScreenReader != 0,
			Links:        r.linkStyle(agreed.Enabled(telnet.Local, telnet.MXP)),
		},
		Height:  cmp.Or(r.height, DefaultTerminal.Height),
		GMCP:    agreed.Enabled(telnet.Local, telnet.GMCP),
		MSDP:    agreed.Enabled(telnet.Local, telnet.MSDP),
		Type:    r.terminalType,
		Client:  r.client,
		Version: r.version,
	}
	if r.chosenReader.set {
		t.ScreenReader = r.chosenReader.value
	}
	t.FullScreen = drawsScreens && !t.ScreenReader
	if t == r.terminal {
		return false
	}
	r.terminal, r.unannounced = t, true
	return true
}

// linkStyle prefers OSC 8, which has no modes to go wrong.
func (r *report) linkStyle(mxp bool) render.LinkStyle {
	switch {
	case r.hyperlinks && r.sendScheme:
		return render.OSC8
	case mxp:
		return render.MXP
	}
	return render.NoLinks
}

func (r *report) depth() render.Depth {
	switch {
	case r.chosenDepth.set:
		return r.chosenDepth.value
	case !r.hasMTTS:
		return r.impliedDepth
	case r.mtts&telnet.MTTSTrueColor != 0:
		return render.TrueColor
	case r.mtts&telnet.MTTS256Colors != 0:
		return render.Color256
	case r.mtts&telnet.MTTSANSI != 0:
		return render.Color16
	}
	return render.NoColor
}

func (r *report) charset() optional[render.Charset] {
	switch {
	case r.chosenCharset.set:
		return r.chosenCharset
	case r.namedCharset.set:
		return r.namedCharset
	case !r.hasMTTS:
		return r.impliedCharset
	case r.mtts&telnet.MTTSUTF8 != 0:
		return some(render.UTF8)
	}
	return cmp.Or(r.impliedCharset, some(render.ASCII))
}

// encoding returns how to read the bytes above ASCII in the client's input.
func (r *report) encoding() input.Encoding {
	if charset := r.charset(); charset.set {
		return input.EncodingOf(charset.value)
	}
	return input.Guess
}
