package netcore

import (
	"net/netip"

	"github.com/mudd/mudd/netcore/internal/door"
	"github.com/mudd/mudd/netcore/internal/session"
	"github.com/mudd/mudd/telnet"
)

// An eventQueue gathers a loop's events for the handler. It is the
// [session.Events] of that loop's sessions.
type eventQueue struct{ events []Event }

// Opened announces a session, with its terminal as it is now. The login may be nil.
func (q *eventQueue) Opened(s *session.Session, address netip.Addr, via Transport, login *Login) {
	terminal := exportTerminal(s.TakeTerminal())
	q.events = append(q.events, Event{Kind: Opened, Via: via, Session: SessionID(s.ID()), Text: address.String(), Terminal: terminal, Login: login})
}

func (q *eventQueue) Line(id session.ID, text string, last bool) {
	q.events = append(q.events, Event{Kind: Line, Session: SessionID(id), Text: text, Last: last})
}

func (q *eventQueue) Key(id session.ID, key string) {
	q.events = append(q.events, Event{Kind: Key, Session: SessionID(id), Text: key})
}

func (q *eventQueue) Pasted(id session.ID, text string) {
	q.events = append(q.events, Event{Kind: Pasted, Session: SessionID(id), Text: text})
}

func (q *eventQueue) Interrupted(id session.ID) {
	q.events = append(q.events, Event{Kind: Interrupted, Session: SessionID(id)})
}

func (q *eventQueue) TerminalChanged(id session.ID, t session.Terminal) {
	q.events = append(q.events, Event{Kind: TerminalChanged, Session: SessionID(id), Terminal: exportTerminal(t)})
}

func (q *eventQueue) Received(id session.ID, option telnet.Option, name, json string) {
	q.events = append(q.events, Event{Kind: Received, Session: SessionID(id), Protocol: protocolOf(option), Text: name, JSON: json})
}

func (q *eventQueue) Returned(id session.ID, result door.Result) {
	q.events = append(q.events, Event{Kind: Returned, Session: SessionID(id), Text: string(result)})
}

func (q *eventQueue) Closed(id session.ID) {
	q.events = append(q.events, Event{Kind: Closed, Session: SessionID(id)})
}

// sendTo gives a handler the events, if there are any, and empties the queue.
func (q *eventQueue) sendTo(h Handler) {
	if len(q.events) > 0 {
		h.Handle(q.events)
		q.reset()
	}
}

func (q *eventQueue) reset() {
	clear(q.events)
	q.events = q.events[:0]
}
