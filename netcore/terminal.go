package netcore

import (
	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/netcore/internal/session"
)

// A Terminal describes a session's screen and client, after the player's
// Choices. Its strings are valid UTF-8 with no control characters.
type Terminal struct {
	Width, Height int // in cells; 80 by 24 unless the client says otherwise
	Color         Color
	Charset       Charset
	ScreenReader  bool
	GMCP, MSDP    bool   // whether the client agreed to each
	Links         bool   // whether it shows links, by MXP or OSC 8
	FullScreen    bool   // whether it can show a Screen as one
	Type          string // such as "xterm-256color"; may be empty
	Client        string // such as "Mudlet"; may be empty
	Version       string // the client's; may be empty
}

// Choices are what a player prefers to the client's report. A zero field
// leaves the report in force.
type Choices struct {
	Width        int
	Color        Color
	Charset      Charset
	ScreenReader *bool
}

// A Color is how many colours a terminal shows.
type Color string

// The colour depths.
const (
	NoColor   Color = "none"
	Color16   Color = "16"
	Color256  Color = "256"
	TrueColor Color = "truecolor"
)

// A Charset is how a terminal encodes text.
type Charset string

// The character sets.
const (
	UTF8   Charset = "utf-8"
	Latin1 Charset = "latin-1"
	CP437  Charset = "cp437"
	ASCII  Charset = "ascii"

	GBK         Charset = "gbk"
	Big5        Charset = "big5"
	ShiftJIS    Charset = "shift_jis"
	EUCKR       Charset = "euc-kr"
	KOI8R       Charset = "koi8-r"
	Windows1251 Charset = "windows-1251"
)

// Charsets returns every character set.
func Charsets() []Charset {
	var all []Charset
	for _, name := range render.CharsetNames() {
		all = append(all, Charset(name))
	}
	return all
}

// defaultTerminal is shared by every session whose client has said nothing.
var defaultTerminal = newTerminal(session.DefaultTerminal)

// exportTerminal returns a session's terminal as a handler sees it.
func exportTerminal(t session.Terminal) *Terminal {
	if t == session.DefaultTerminal {
		return defaultTerminal
	}
	return newTerminal(t)
}

func newTerminal(t session.Terminal) *Terminal {
	return &Terminal{
		Width: int(t.Width), Height: int(t.Height),
		Color: Color(t.Depth.String()), Charset: Charset(t.Charset.String()), ScreenReader: t.ScreenReader,
		GMCP: t.GMCP, MSDP: t.MSDP, Links: t.Links != render.NoLinks, FullScreen: t.FullScreen,
		Type: t.Type, Client: t.Client, Version: t.Version,
	}
}

// importTerminal returns a Stream's terminal as a session takes it.
func importTerminal(t *Terminal, echo bool) *session.RawTerminal {
	return &session.RawTerminal{
		Width: t.Width, Height: t.Height,
		Color: string(t.Color), Charset: string(t.Charset), ScreenReader: t.ScreenReader,
		Type: t.Type, Client: t.Client, Version: t.Version,
		Echo: echo,
	}
}

// importChoices returns a handler's choices, which may be nil, as a session takes them.
func importChoices(c *Choices) session.Choices {
	if c == nil {
		return session.Choices{}
	}
	return session.Choices{Width: c.Width, Color: string(c.Color), Charset: string(c.Charset), ScreenReader: c.ScreenReader}
}
