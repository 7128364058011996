package relay

import (
	"bytes"
	"encoding/gob"
	"fmt"

	"github.com/mudd/mudd/netcore"
)

// A savedGateway is a gateway as it crosses a restart, in gob. Gob matches fields by name, so
// none in this file may be renamed. One may be added if its zero value is right for older gateways.
type savedGateway struct {
	Version   int // of the records in Link
	ID, Links uint64
	Identity  string
	Status    string
	Paused    bool
	Link      *savedLink
	Sessions  map[netcore.SessionID]*savedSession
}

type savedLink struct {
	Number, Run              uint64
	Identity                 string
	Out, Partial             []byte
	Base, Acked, Sent, High  uint64
	Received                 uint64
	Given, ResentTo, Bounced uint64
	Up, Overrun              bool
}

type savedSession struct {
	Address, Ticket string
	Via             netcore.Transport
	Terminal        netcore.Terminal
	Login           *netcore.Login
	Subscriptions   []netcore.Event
	Held            []savedAnswer
	Sent            savedAnswer
	SentEnd         uint64
	Withheld        *netcore.Output

	Announced, Asked, Question, InDoor, Binary, Fenced, Doubtful, Admitted, Returning, Closing bool
}

type savedAnswer struct {
	Kind netcore.EventKind
	Last bool
	Text string
}

// Suspend is Close for a restart, and comes between the server's Pause and Freeze. Nobody
// is told. It returns the link and the sessions for [ResumeGateway], which must follow within
// the Timeout if the world is to notice nothing. They hold what players typed, so keep them private.
func (g *Gateway) Suspend() (saved []byte) {
	g.closeOnce.Do(func() {
		g.mu.Lock()
		started := g.server != nil
		g.mu.Unlock()
		if started {
			close(g.stop)
			<-g.stopped
		}
		g.bus.Close()
		g.mu.Lock()
		defer g.unlock()
		g.closing = true
		var data bytes.Buffer
		_ = gob.NewEncoder(&data).Encode(g.save()) // it holds only plain values
		saved = data.Bytes()
	})
	return saved
}

// ResumeGateway is [NewGateway] for one that Suspend has saved. Thaw its server before Start.
func ResumeGateway(cfg Config, name string, saved []byte) (*Gateway, error) {
	var from savedGateway
	if err := gob.NewDecoder(bytes.NewReader(saved)).Decode(&from); err != nil {
		return nil, fmt.Errorf("the saved gateway is damaged: %w", err)
	}
	return newGateway(cfg, name, &from)
}

func (g *Gateway) save() *savedGateway {
	saved := &savedGateway{Version: version, ID: g.id, Links: g.links, Identity: g.identity, Status: g.status, Paused: g.paused,
		Sessions: map[netcore.SessionID]*savedSession{}}
	if k := g.link; k != nil {
		saved.Link = &savedLink{
			Number: k.number, Run: k.run, Identity: k.identity, Out: k.out, Partial: k.partial,
			Base: k.base, Acked: k.acked, Sent: k.sent, High: k.high, Received: k.received,
			Given: k.given, ResentTo: k.resentTo, Bounced: k.bounced, Up: k.up, Overrun: k.overrun,
		}
	}
	for id, s := range g.sessions {
		saved.Sessions[id] = s.save()
	}
	return saved
}

func (g *Gateway) restore(from *savedGateway) {
	g.links, g.identity, g.status, g.paused = from.Links, from.Identity, from.Status, from.Paused
	g.carried = map[netcore.SessionID]bool{}
	for id, s := range from.Sessions {
		g.sessions[id], g.carried[id] = s.restore(), false
	}
	k := from.Link
	if k == nil {
		return
	}
	g.link = &uplink{
		stream: stream{out: k.Out, partial: k.Partial, base: k.Base, acked: k.Acked, sent: k.Sent, high: k.High, received: k.Received},
		number: k.Number, run: k.Run, identity: k.Identity, subject: g.bus.worldSubject(k.Run),
		given: k.Given, resentTo: k.ResentTo, bounced: k.Bounced, up: k.Up, overrun: k.Overrun,
	}
	g.link.due, g.link.gap = true, true                              // what the world sent meanwhile reached nobody
	g.link.out = appendText(append(g.link.out, helloRecord), g.name) // the name may be new
	if from.Version != version {
		g.endLink(g.link.mayHaveGiven(), "this release speaks another version of the format")
	}
}

func (s *session) save() *savedSession {
	saved := &savedSession{
		Address: s.address, Via: s.via, Ticket: s.ticket, Terminal: *s.terminal, Login: s.login, Subscriptions: s.subscriptions,
		Sent: savedAnswer{s.sent.kind, s.sent.last, s.sent.text}, SentEnd: s.sentEnd, Withheld: s.withheld,
		Announced: s.announced, Asked: s.asked, Question: s.question, InDoor: s.inDoor, Binary: s.binary, Fenced: s.fenced,
		Doubtful: s.doubtful, Admitted: s.admitted, Returning: s.returning, Closing: s.closing,
	}
	for _, a := range s.held {
		saved.Held = append(saved.Held, savedAnswer{a.kind, a.last, a.text})
	}
	return saved
}

func (saved *savedSession) restore() *session {
	s := &session{
		address: saved.Address, via: saved.Via, ticket: saved.Ticket, terminal: new(saved.Terminal), login: saved.Login, subscriptions: saved.Subscriptions,
		sent: answer{saved.Sent.Kind, saved.Sent.Last, saved.Sent.Text}, sentEnd: saved.SentEnd, withheld: saved.Withheld,
		announced: saved.Announced, asked: saved.Asked, question: saved.Question, inDoor: saved.InDoor, binary: saved.Binary, fenced: saved.Fenced,
		doubtful: saved.Doubtful, admitted: saved.Admitted, returning: saved.Returning, closing: saved.Closing,
	}
	for _, a := range saved.Held {
		s.held = append(s.held, answer{a.Kind, a.Last, a.Text})
	}
	return s
}

// carryOn makes good what the server has forgotten in a restart.
func (g *Gateway) carryOn() {
	if g.status != "" {
		g.outputs = append(g.outputs, netcore.Output{Kind: netcore.Status, JSON: g.status})
	}
	for id, thawed := range g.carried {
		if s := g.sessions[id]; s != nil && thawed {
			g.reopen(id, s)
		} else {
			g.handle(&netcore.Event{Kind: netcore.Closed, Session: id})
		}
	}
	g.carried = nil
}

// reopen admits a thawed session again, and gets it a prompt in place of any that it had.
func (g *Gateway) reopen(id netcore.SessionID, s *session) {
	if s.admitted {
		g.outputs = append(g.outputs, netcore.Output{Kind: netcore.Admit, Session: id, Text: s.ticket})
	}
	switch {
	case s.inDoor || s.fenced:
		g.takeAnswer(id, s, answer{kind: netcore.Returned})
	case !s.asked: // the world owes it one
	case s.admitted:
		s.question = false
		g.forward(id, s, answer{kind: netcore.Interrupted})
	default: // it starts again at the greeting
		s.asked, s.question = false, false
		g.write(&netcore.Event{Kind: netcore.Closed, Session: id})
		g.announce(id, s)
	}
}
