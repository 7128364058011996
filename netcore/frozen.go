package netcore

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"fmt"
	"slices"

	"github.com/mudd/mudd/netcore/internal/input"
	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

// The format is a line with its number, then a frozenServer in gob. Gob matches
// fields by name, so one may be added freely if its zero value is right for older
// sessions. Any other change needs a new number, and a reader for the old one.
const (
	frozenFormat = 1
	frozenHeader = "netcore sessions %d\n"
)

// Frozen is a server's plain telnet sessions, between Freeze and Thaw. Their
// descriptors are open and survive exec. The zero value holds no sessions.
type Frozen struct{ server frozenServer }

type frozenServer struct {
	LastID   SessionID
	Sessions []*frozenSession
}

type frozenSession struct {
	ID      SessionID
	FD      int // negative if the connection was lost while the handler could not be told
	Address [16]byte
	Port    uint16
	Backlog []byte
	Ended   bool // only the backlog is left

	Ticket string

	Parser    *telnet.Parser
	Options   *telnet.Table
	Stream    *telnet.Stream
	Linemode  *frozenLinemode
	Report    *frozenReport
	Echo, SGA frozenOffer
	Reoffered uint8

	Input  input.Saved
	Asking OutputKind
	// Cancelled is what to tell a player whose question or door has gone.
	Cancelled string

	MidLine, SpeaksTelnet, CharacterMode, WarnedOfEcho, InputEnded bool
}

type frozenOffer struct{ Wanted, Refused, Overdue bool }

type frozenLinemode struct {
	Asked, Agreed telnet.Mode
	Unanswered    uint8
	Keys          *telnet.SLCTable
}

type frozenReport struct {
	ChosenWidth                        int
	ChosenColor, Color                 Color
	ChosenCharset, Named, Implied      Charset
	ChoseReader, ChosenReader          bool // gob would lose a pointer to false
	Type, Client, Version, LastType    string
	MTTS                               telnet.MTTS
	Width, Height                      uint16
	TypesAsked                         uint8
	HasMTTS, AwaitsType, AwaitsCharset bool
	TypesEnded                         bool
}

// MarshalBinary saves the sessions in a form that later releases can read. It
// holds what players have typed ahead, so keep it private.
func (f *Frozen) MarshalBinary() ([]byte, error) {
	data := bytes.NewBuffer(fmt.Appendf(nil, frozenHeader, frozenFormat))
	err := gob.NewEncoder(data).Encode(&f.server)
	return data.Bytes(), err
}

// UnmarshalBinary reads what this release or an earlier one saved.
func (f *Frozen) UnmarshalBinary(data []byte) error {
	r, format := bytes.NewReader(data), 0
	if _, err := fmt.Fscanf(r, frozenHeader, &format); err != nil {
		return fmt.Errorf("netcore: these are not saved sessions: %w", err)
	}
	if format != frozenFormat {
		return fmt.Errorf("netcore: the sessions are saved in format %d, but this release reads format %d", format, frozenFormat)
	}
	f.server = frozenServer{}
	if err := gob.NewDecoder(r).Decode(&f.server); err != nil {
		return fmt.Errorf("netcore: the saved sessions are damaged: %w", err)
	}
	return nil
}

// save returns the state of a session that will not be used again.
func (s *session) save() *frozenSession {
	f := &frozenSession{
		ID: s.id, Port: s.port, Ended: s.ended, Ticket: s.ticket,
		Parser: &s.parser, Options: &s.options, Stream: s.stream, Reoffered: s.openReoffers(),
		Echo:  frozenOffer{s.echo.wanted, s.echo.refused, s.echo.overdue},
		SGA:   frozenOffer{s.sga.wanted, s.sga.refused, s.sga.overdue},
		Input: input.Save(&s.decoder, &s.queue, &s.editor), Asking: s.asking,
		MidLine: s.midLine, SpeaksTelnet: s.speaksTelnet, CharacterMode: s.characterMode,
		WarnedOfEcho: s.warnedOfEcho, InputEnded: s.inputEnded,
	}
	if m := s.linemode; m != nil {
		f.Linemode = &frozenLinemode{m.asked, m.agreed, m.unanswered, &m.keys}
	}
	if r := s.report; r != nil {
		reader := r.choices.ScreenReader
		f.Report = &frozenReport{
			ChosenWidth: r.choices.Width, ChosenColor: r.choices.Color, ChosenCharset: r.choices.Charset,
			ChoseReader: reader != nil, ChosenReader: reader != nil && *reader,
			Type: r.terminalType, Client: r.client, Version: r.version, LastType: r.lastType,
			Named: r.named, Implied: r.implied, Color: colors[r.depth], MTTS: r.mtts, Width: r.width, Height: r.height,
			TypesAsked: r.typesAsked, HasMTTS: r.hasMTTS, AwaitsType: r.awaitsType, AwaitsCharset: r.awaitsCharset,
			TypesEnded: r.typesEnded,
		}
	}
	return f
}

// restore is the reverse of save. The session has no prompt open, and its
// allowances of time and commands start afresh.
func (s *session) restore(h *host, f *frozenSession) {
	s.parser, s.options = *cmp.Or(f.Parser, &telnet.Parser{}), *cmp.Or(f.Options, &telnet.Table{})
	s.begin(h)
	s.id, s.port, s.ended, s.ticket = f.ID, f.Port, f.Ended, f.Ticket
	s.stream, s.reoffered, s.asking = f.Stream, f.Reoffered, f.Asking
	s.echo = offer{f.Echo.Wanted, f.Echo.Refused, f.Echo.Overdue}
	s.sga = offer{f.SGA.Wanted, f.SGA.Refused, f.SGA.Overdue}
	s.decoder, s.queue, s.editor = f.Input.Restore()
	s.midLine, s.speaksTelnet, s.characterMode, s.warnedOfEcho = f.MidLine, f.SpeaksTelnet, f.CharacterMode, f.WarnedOfEcho
	if s.inputEnded = f.InputEnded; s.inputEnded {
		s.waitUntil = h.now + answerTime
	}
	if m := f.Linemode; m != nil {
		s.linemode = &linemode{m.Asked, m.Agreed, m.Unanswered, *cmp.Or(m.Keys, &telnet.SLCTable{})}
	}
	if r := f.Report; r != nil {
		s.report = &report{
			choices:      Choices{Width: r.ChosenWidth, Color: r.ChosenColor, Charset: r.ChosenCharset},
			terminalType: r.Type, client: r.Client, version: r.Version, lastType: r.LastType,
			named: r.Named, implied: r.Implied, depth: render.Depth(max(0, slices.Index(colors, r.Color))),
			mtts: r.MTTS, width: r.Width, height: r.Height,
			typesAsked: r.TypesAsked, hasMTTS: r.HasMTTS, awaitsType: r.AwaitsType, awaitsCharset: r.AwaitsCharset,
			typesEnded: r.TypesEnded,
		}
		if r.ChoseReader {
			s.report.choices.ScreenReader = new(r.ChosenReader)
		}
		s.updateTerminal()
		s.terminalChanged = false
	}
}
