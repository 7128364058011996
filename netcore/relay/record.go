package relay

import (
	"encoding/binary"

	"github.com/mudd/mudd/netcore"
)

// A record starts with its kind: that of an event or an output, or one of these.
const (
	helloRecord   = 0xf0 + iota // a gateway's first: its name
	givenRecord                 // how many bytes of the gateway's stream the world has been given
	endRecord                   // the last, from either end
	serviceRecord               // a Login.Service, and then the event that has it
)

// A session's id in the world is its id at the gateway, below the number that
// the hub gave the link. The world's own sessions have number 0.
const (
	sessionBits = 40
	sessionMask = 1<<sessionBits - 1
)

// Remote reports whether an id that the world knows is that of a gateway's session.
func Remote(id netcore.SessionID) bool { return id>>sessionBits != 0 }

func appendSession(b []byte, id netcore.SessionID) []byte {
	return binary.AppendUvarint(b, uint64(id&sessionMask))
}

func (r *reader) session() netcore.SessionID { return netcore.SessionID(r.number() & sessionMask) }

func isAnswer(kind netcore.EventKind) bool {
	return kind == netcore.Line || kind == netcore.Key || kind == netcore.Pasted || kind == netcore.Interrupted || kind == netcore.Returned
}

func wantsAnswer(kind netcore.OutputKind) bool {
	return kind == netcore.Prompt || kind == netcore.SecretPrompt || kind == netcore.KeyPrompt || kind == netcore.Screen || kind == netcore.Door
}

// verifyOnlyFlag is the top one of an event's flags. A world that ignores it admits the player at once.
const verifyOnlyFlag = 0x80

func appendEvent(b []byte, e *netcore.Event) []byte {
	b = append(b, byte(e.Kind), bits(e.Protocol != 0 || e.JSON != "", e.Terminal != nil, e.Login != nil, e.Last)|byte(e.Via)<<4)
	if e.Login != nil && e.Login.VerifyOnly {
		b[len(b)-1] |= verifyOnlyFlag
	}
	b = appendText(appendSession(b, e.Session), e.Text)
	if e.Protocol != 0 || e.JSON != "" {
		b = appendText(append(b, byte(e.Protocol)), e.JSON)
	}
	if t := e.Terminal; t != nil {
		b = binary.AppendUvarint(binary.AppendUvarint(b, uint64(t.Width)), uint64(t.Height))
		b = append(b, bits(t.ScreenReader, t.GMCP, t.MSDP, t.Links, t.FullScreen))
		for _, text := range [...]string{string(t.Color), string(t.Charset), t.Type, t.Client, t.Version} {
			b = appendText(b, text)
		}
	}
	if l := e.Login; l != nil {
		for _, text := range [...]string{l.Ticket, l.Name, l.Password, string(l.Key)} {
			b = appendText(b, text)
		}
	}
	return b
}

// event reads the rest of an event's record.
func (r *reader) event(kind netcore.EventKind, known terminals) netcore.Event {
	flags := r.byte()
	e := netcore.Event{Kind: kind, Last: flags&8 != 0, Via: netcore.Transport(flags >> 4 & 7), Session: r.session(), Text: r.text()}
	if flags&1 != 0 {
		e.Protocol, e.JSON = netcore.Protocol(r.byte()), r.text()
	}
	if flags&2 != 0 {
		t := netcore.Terminal{Width: int(r.number()), Height: int(r.number())}
		has := r.byte()
		t.ScreenReader, t.GMCP, t.MSDP, t.Links = has&1 != 0, has&2 != 0, has&4 != 0, has&8 != 0
		t.FullScreen = has&16 != 0
		t.Color, t.Charset = netcore.Color(r.text()), netcore.Charset(r.text())
		t.Type, t.Client, t.Version = r.text(), r.text(), r.text()
		e.Terminal = known.share(t)
	} else if kind == netcore.Opened || kind == netcore.TerminalChanged {
		r.fail(errMalformed)
	}
	if flags&4 != 0 {
		e.Login = &netcore.Login{Ticket: r.text(), Name: r.text(), Password: r.text(), Key: append([]byte(nil), r.bytes()...)}
		e.Login.VerifyOnly = flags&verifyOnlyFlag != 0
	}
	return e
}

// terminals lets sessions whose terminals are alike share one.
type terminals map[netcore.Terminal]*netcore.Terminal

const maxTerminals = 1024

func (known terminals) share(t netcore.Terminal) *netcore.Terminal {
	if known[t] == nil {
		if len(known) >= maxTerminals {
			clear(known)
		}
		known[t] = new(t)
	}
	return known[t]
}

// appendOutput writes o, for these recipients in place of its own.
func appendOutput(b []byte, o *netcore.Output, to []netcore.SessionID) []byte {
	hasData := o.Protocol != 0 || o.JSON != ""
	b = append(b, byte(o.Kind), bits(o.All, o.Unpaced, o.Question, hasData, o.Choices != nil, len(to) != 1, o.Indent))
	if len(to) != 1 {
		b = binary.AppendUvarint(b, uint64(len(to)))
	}
	for _, id := range to {
		b = appendSession(b, id)
	}
	b = appendText(b, o.Text)
	if hasData {
		b = appendText(append(b, byte(o.Protocol)), o.JSON)
	}
	if c := o.Choices; c != nil {
		b = append(b, bits(c.ScreenReader != nil, c.ScreenReader != nil && *c.ScreenReader))
		b = appendText(appendText(binary.AppendUvarint(b, uint64(c.Width)), string(c.Color)), string(c.Charset))
	}
	return b
}

// output reads the rest of an output's record. Its List is added to lists.
func (r *reader) output(kind netcore.OutputKind, lists *[]netcore.SessionID) netcore.Output {
	flags := r.byte()
	o := netcore.Output{Kind: kind, All: flags&1 != 0, Unpaced: flags&2 != 0, Question: flags&4 != 0, Indent: flags&64 != 0}
	if flags&32 == 0 {
		o.Session = r.session()
	} else if n := r.count(); n > 0 {
		for range n {
			*lists = append(*lists, r.session())
		}
		o.List = (*lists)[len(*lists)-n:]
	}
	o.Text = r.text()
	if flags&8 != 0 {
		o.Protocol, o.JSON = netcore.Protocol(r.byte()), r.text()
	}
	if flags&16 != 0 {
		chosen := r.byte()
		o.Choices = &netcore.Choices{Width: int(r.number()), Color: netcore.Color(r.text()), Charset: netcore.Charset(r.text())}
		if chosen&1 != 0 {
			o.Choices.ScreenReader = new(chosen&2 != 0)
		}
	}
	return o
}
