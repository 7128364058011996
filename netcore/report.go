package netcore

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mudd/mudd/netcore/internal/input"
	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

const (
	minWidth     = 10
	maxCells     = 1000 // in either dimension
	maxNameRunes = 64
)

var (
	defaultTerminal = &Terminal{Width: 80, Height: 24, Color: NoColor, Charset: UTF8}

	// These are in the order of render.Depth and render.Charset.
	colors   = []Color{NoColor, Color16, Color256, TrueColor}
	charsets = []Charset{UTF8, Latin1, CP437, ASCII}
)

// A report is what the client and the player have said about the terminal.
type report struct {
	choices                       Choices
	terminalType, client, version string
	lastType                      string  // the latest answer to TTYPE
	named                         Charset // by CHARSET or MNES
	implied                       Charset // by the terminal's name
	mtts                          telnet.MTTS
	width, height                 uint16
	depth                         render.Depth // implied by the terminal's name
	typesAsked                    uint8
	hasMTTS, typesEnded           bool
	awaitsType, awaitsCharset     bool
}

// reported returns the report, to be changed and followed by updateTerminal.
func (s *session) reported() *report {
	if s.report == nil {
		s.report = &report{}
	}
	return s.report
}

func (s *session) receiveSize(data []byte) {
	if width, height, err := telnet.ParseNAWS(data); err == nil {
		s.resize(int(width), int(height))
	}
}

func (s *session) resize(width, height int) {
	if !s.ended {
		r := s.reported()
		r.width, r.height = uint16(min(max(width, 0), maxCells)), uint16(min(max(height, 0), maxCells))
		s.updateTerminal()
	}
}

func (s *session) override(c *Choices) {
	choices := *cmp.Or(c, &Choices{})
	if choices.Color != "" && !slices.Contains(colors, choices.Color) {
		s.host.warn("ignored an unknown colour depth", "session", s.id, "color", choices.Color)
		choices.Color = ""
	}
	if choices.Charset != "" && !slices.Contains(charsets, choices.Charset) {
		s.host.warn("ignored an unknown character set", "session", s.id, "charset", choices.Charset)
		choices.Charset = ""
	}
	if s.report != nil || choices != (Choices{}) {
		s.reported().choices = choices
		s.updateTerminal()
		s.announceTerminal()
	}
}

// updateTerminal works out the terminal afresh. The player's choices outrank
// what the client states, which outranks what its name implies.
func (s *session) updateTerminal() {
	r := s.reported()
	t := Terminal{
		Width:        min(max(cmp.Or(max(r.choices.Width, 0), int(r.width), defaultTerminal.Width), minWidth), maxCells),
		Height:       min(cmp.Or(int(r.height), defaultTerminal.Height), maxCells),
		Color:        cmp.Or(r.choices.Color, colors[r.colorDepth()]),
		ScreenReader: r.mtts&telnet.MTTSScreenReader != 0,
		GMCP:         s.options.Enabled(telnet.Local, telnet.GMCP),
		MSDP:         s.options.Enabled(telnet.Local, telnet.MSDP),
		Type:         r.terminalType,
		Client:       r.client,
		Version:      r.version,
	}
	if r.choices.ScreenReader != nil {
		t.ScreenReader = *r.choices.ScreenReader
	}
	known := cmp.Or(r.choices.Charset, r.named, r.mttsCharset(), r.implied)
	t.Charset, s.decoder.Encoding = cmp.Or(known, UTF8), encodings[known]
	if t != *s.terminal {
		s.terminal, s.terminalChanged = new(t), true
		s.profile = profileOf(s.terminal)
		if s.door != nil {
			s.door.terminal.Resize(t.Width, t.Height)
		}
	}
}

// encodings says how to read input. Any other set leaves it to be guessed.
var encodings = map[Charset]input.Encoding{UTF8: input.UTF8, Latin1: input.Latin1, CP437: input.CP437}

func (r *report) colorDepth() render.Depth {
	switch {
	case !r.hasMTTS:
		return r.depth
	case r.mtts&telnet.MTTSTrueColor != 0:
		return render.TrueColor
	case r.mtts&telnet.MTTS256Colors != 0:
		return render.Color256
	case r.mtts&telnet.MTTSANSI != 0:
		return render.Color16
	}
	return render.NoColor
}

func (r *report) mttsCharset() Charset {
	switch {
	case !r.hasMTTS:
		return ""
	case r.mtts&telnet.MTTSUTF8 != 0:
		return UTF8
	}
	return cmp.Or(r.implied, ASCII)
}

func profileOf(t *Terminal) render.Profile {
	return render.Profile{
		Width:        uint16(t.Width),
		Depth:        render.Depth(slices.Index(colors, t.Color)),
		Charset:      renderCharset(t.Charset),
		ScreenReader: t.ScreenReader,
	}
}

func renderCharset(c Charset) render.Charset { return render.Charset(slices.Index(charsets, c)) }

func (s *session) announceTerminal() {
	if s.terminalChanged {
		s.terminalChanged = false
		s.emit(Event{Kind: TerminalChanged, Terminal: s.terminal})
	}
}

// cleanName makes a name that a client sent short and safe to show.
func cleanName(name string) string {
	var clean []rune
	for _, c := range strings.TrimSpace(name) {
		if len(clean) < maxNameRunes && !render.IsControl(c) {
			clean = append(clean, c)
		}
	}
	return string(clean)
}
