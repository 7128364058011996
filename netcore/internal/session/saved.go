package session

import (
	"fmt"
	"slices"

	"github.com/mudd/mudd/netcore/internal/input"
	"github.com/mudd/mudd/telnet"
)

// Saved is a session as it crosses a restart, in gob. Gob matches fields by name,
// so none of the fields in this file may be renamed. One may be added if its zero
// value is right for older sessions.
//
// TestRestartLosesNoField fails for any part of a Session that neither comes back
// from a Saved nor is listed there as transient.
type Saved struct {
	// These are for the driver to fill in and read. The format keeps them in one
	// struct with the rest.
	FD        int // negative if the connection was lost while the handler could not be told
	Address   [16]byte
	Backlog   []byte
	Cancelled string // the notice for Resume

	ID     ID
	Port   uint16
	Ended  bool
	Ticket string

	Parser    *telnet.Parser
	Options   *telnet.Table
	Stream    *telnet.Stream
	Linemode  *savedLinemode
	Report    *savedReport
	Echo, SGA savedOffer
	Reoffered uint8

	Input     input.Saved
	Asking    uint8 // one of savedPromptKinds
	RowsBelow uint8

	MidLine, SpeaksTelnet, CharacterMode, WarnedOfEcho, InputEnded bool
}

// savedPromptKinds has the number that the format gives to each PromptKind.
var savedPromptKinds = []uint8{LinePrompt: 3, SecretPrompt: 4, KeyPrompt: 5}

type savedOffer struct{ Wanted, Refused, Overdue bool }

type savedLinemode struct {
	Asked, Agreed telnet.Mode
	Unanswered    uint8
	Keys          *telnet.SLCTable
}

type savedReport struct {
	ChosenWidth                        int
	ChosenColor, Color                 string
	ChosenCharset, Named, Implied      string
	ChoseReader, ChosenReader          bool
	Type, Client, Version, LastType    string
	MTTS                               telnet.MTTS
	Width, Height                      uint16
	TypesAsked                         uint8
	HasMTTS, AwaitsType, AwaitsCharset bool
	TypesEnded                         bool
	AssumedBBS                         bool
	Hyperlinks, SendScheme             bool
}

// Save returns the state of a session that has been flushed and will not be used again.
func Save(s *Session) *Saved {
	c := &s.client
	saved := &Saved{
		ID:            c.id,
		Port:          c.port,
		Ended:         s.ended,
		Ticket:        s.ticket,
		Parser:        &c.parser,
		Options:       c.table.clone(),
		Stream:        c.compression,
		Echo:          savedOffer{c.echo.wanted, c.echo.refused, c.echo.overdue},
		SGA:           savedOffer{c.sga.wanted, c.sga.refused, c.sga.overdue},
		Reoffered:     openReoffers(c),
		Input:         input.Save(&c.decoder, &s.queue, &s.editor),
		Asking:        savedPromptKinds[c.promptKind],
		MidLine:       c.midLine,
		RowsBelow:     c.rowsBelow,
		SpeaksTelnet:  c.speaksTelnet,
		CharacterMode: c.characterMode,
		WarnedOfEcho:  c.warnedOfEcho,
		InputEnded:    s.inputEnded,
	}
	if l := c.linemode; l != nil {
		saved.Linemode = &savedLinemode{l.asked, l.agreed, l.unanswered, &l.keys}
	}
	if c.report != nil {
		saved.Report = saveReport(c.report)
	}
	return saved
}

// Restore takes the place of Init for a saved session. The session has no prompt
// open and is not admitted, and its timers and rates start afresh.
func Restore(s *Session, env *Env, saved *Saved) {
	c := &s.client
	c.parser = orZero(saved.Parser)
	s.Init(env, saved.ID)
	s.StartLoginTimer()
	c.port = saved.Port
	s.ended = saved.Ended
	s.ticket = saved.Ticket
	c.table = shareTable(orZero(saved.Options))
	c.compression = saved.Stream
	c.echo = modeOffer{saved.Echo.Wanted, saved.Echo.Refused, saved.Echo.Overdue}
	c.sga = modeOffer{saved.SGA.Wanted, saved.SGA.Refused, saved.SGA.Overdue}
	c.reoffered = saved.Reoffered
	c.decoder, s.queue, s.editor = saved.Input.Restore()
	c.promptKind = PromptKind(max(0, slices.Index(savedPromptKinds, saved.Asking)))
	c.midLine = saved.MidLine
	c.rowsBelow = saved.RowsBelow
	c.speaksTelnet = saved.SpeaksTelnet
	c.characterMode = saved.CharacterMode
	c.warnedOfEcho = saved.WarnedOfEcho
	s.inputEnded = saved.InputEnded
	if s.inputEnded {
		s.waitUntil = env.Now + answerTime
	}
	if l := saved.Linemode; l != nil {
		c.linemode = &linemode{l.Asked, l.Agreed, l.Unanswered, orZero(l.Keys)}
	}
	if saved.Report != nil {
		c.report = restoreReport(saved.Report)
		c.updateTerminal()
		c.report.unannounced = false
	}
}

func saveReport(r *report) *savedReport {
	return &savedReport{
		ChosenWidth:   int(r.chosenWidth),
		ChosenColor:   nameOf(r.chosenDepth),
		ChosenCharset: nameOf(r.chosenCharset),
		ChoseReader:   r.chosenReader.set,
		ChosenReader:  r.chosenReader.value,
		Color:         r.impliedDepth.String(),
		Named:         nameOf(r.namedCharset),
		Implied:       nameOf(r.impliedCharset),
		Type:          r.terminalType,
		Client:        r.client,
		Version:       r.version,
		MTTS:          r.mtts,
		HasMTTS:       r.hasMTTS,
		Width:         r.width,
		Height:        r.height,
		LastType:      r.types.last,
		TypesAsked:    r.types.asked,
		AwaitsType:    r.types.waiting,
		TypesEnded:    r.types.ended,
		AwaitsCharset: r.awaitsCharset,
		AssumedBBS:    r.assumedBBS,
		Hyperlinks:    r.hyperlinks,
		SendScheme:    r.sendScheme,
	}
}

func restoreReport(r *savedReport) *report {
	return &report{
		chosenWidth:    clampCells(r.ChosenWidth),
		chosenDepth:    depthOrNone(r.ChosenColor),
		chosenCharset:  charsetOrNone(r.ChosenCharset),
		chosenReader:   optional[bool]{value: r.ChosenReader, set: r.ChoseReader},
		impliedDepth:   depthOrNone(r.Color).value,
		namedCharset:   charsetOrNone(r.Named),
		impliedCharset: charsetOrNone(r.Implied),
		terminalType:   r.Type,
		client:         r.Client,
		version:        r.Version,
		mtts:           r.MTTS,
		hasMTTS:        r.HasMTTS,
		width:          r.Width,
		height:         r.Height,
		types:          typeCycle{last: r.LastType, asked: r.TypesAsked, waiting: r.AwaitsType, ended: r.TypesEnded},
		awaitsCharset:  r.AwaitsCharset,
		assumedBBS:     r.AssumedBBS,
		hyperlinks:     r.Hyperlinks,
		sendScheme:     r.SendScheme,
	}
}

// nameOf returns the name of a colour depth or character set, or "" if it is missing.
func nameOf[T interface {
	comparable
	fmt.Stringer
}](o optional[T]) string {
	if !o.set {
		return ""
	}
	return o.value.String()
}

// orZero returns what p points to. Gob leaves p nil if that was the zero value.
func orZero[T any](p *T) (value T) {
	if p != nil {
		value = *p
	}
	return value
}
