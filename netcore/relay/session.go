package relay

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mudd/mudd/netcore"
)

// What a gateway tells players on its own account.
const (
	pauseNotice    = "The game is paused. Stay connected: what you type will run when it is back."
	resumeNotice   = "The game is back."
	unknownNotice  = "Your last command may or may not have run: %.200s"
	questionNotice = "What you were answering was interrupted, and anything typed since was dropped. Please start it again."
	lapsedNotice   = "Your session could not be restored. Please connect again."
	replacedNotice = "Another world has taken this one's place. Please connect again."
	closingNotice  = "This way into the game is shutting down. Please connect again."
)

// Bounds on a session's subscriptions.
const (
	maxSubscriptions     = 128
	maxSubscriptionBytes = 8 << 10
)

// A session is what a gateway needs to announce one to a new run of the world.
type session struct {
	address       string
	terminal      *netcore.Terminal
	login         *netcore.Login // until it is admitted
	ticket        string
	subscriptions []netcore.Event

	held     []answer // not yet asked for by this link
	sent     answer   // with the world, which has not prompted since
	sentEnd  uint64   // where that ends in the stream; 0 if there is none
	withheld *netcore.Output

	announced bool // on this link
	asked     bool // the world is waiting for an answer
	question  bool // the latest prompt was a Question
	inDoor    bool
	// fenced means that a Returned event is due which the world must not have.
	// Answers before it are dropped, and a prompt is withheld until it.
	fenced    bool
	doubtful  bool // sent may or may not have run, and the player has not been told
	admitted  bool
	returning bool // its ticket has not been honoured yet
	closing   bool
}

type answer struct {
	kind netcore.EventKind
	last bool // nothing was typed ahead; not known of one that was held
	text string
}

// Handle makes a Gateway a Handler.
func (g *Gateway) Handle(events []netcore.Event) {
	g.mu.Lock()
	for i := range events {
		g.handle(&events[i])
	}
	g.unlock()
	g.bell.ring()
}

func (g *Gateway) handle(e *netcore.Event) {
	id, s := e.Session, g.sessions[e.Session]
	switch {
	case e.Kind == netcore.Opened:
		g.open(e)
	case s == nil:
	case isAnswer(e.Kind):
		g.takeAnswer(id, s, answer{e.Kind, e.Last, e.Text})
	case e.Kind == netcore.Closed:
		if delete(g.sessions, id); s.announced {
			g.write(e)
		}
	case e.Kind == netcore.TerminalChanged:
		if s.terminal = e.Terminal; s.announced {
			g.write(e)
		}
	default:
		// These need no prompt, so in a long pause they give way to what matters more.
		if s.subscribe(e); s.announced && g.link.backlog() < maxBacklog/2 {
			g.write(e)
		}
	}
}

func (g *Gateway) open(e *netcore.Event) {
	s := &session{address: e.Text, terminal: e.Terminal, login: e.Login}
	switch g.sessions[e.Session] = s; {
	case g.closing:
		g.dismiss(e.Session, closingNotice)
	case g.link != nil && g.link.up:
		g.announce(e.Session, s)
	case g.paused:
		g.tell(e.Session, pauseNotice)
	}
}

// write adds an event to the link. One that does not fit ends past all that is sent.
func (g *Gateway) write(e *netcore.Event) (end uint64) {
	k := g.link
	if k.overrun = k.overrun || k.backlog() > maxBacklog; k.overrun {
		return k.end() + 1
	}
	k.out = appendEvent(k.out, e)
	return k.end()
}

func (g *Gateway) takeAnswer(id netcore.SessionID, s *session, a answer) {
	switch returned := a.kind == netcore.Returned; {
	case s.fenced && returned:
		s.fenced, s.inDoor = false, false
		if o := s.withheld; o != nil {
			s.withheld = nil
			g.ask(id, s, o)
		}
	case s.fenced:
	case returned:
		s.inDoor = false
		g.forward(id, s, a)
	case s.asked && !s.inDoor:
		g.forward(id, s, a)
	default:
		a.last = false
		s.held = append(s.held, a)
	}
}

func (g *Gateway) forward(id netcore.SessionID, s *session, a answer) {
	s.asked, s.sent = false, a
	s.sentEnd = g.write(&netcore.Event{Kind: a.kind, Last: a.last, Session: id, Text: a.text})
}

// deliver passes on one of the world's outputs.
func (g *Gateway) deliver(o *netcore.Output) {
	switch {
	case !wantsAnswer(o.Kind) && o.Kind != netcore.Admit && o.Kind != netcore.Close && o.Kind != netcore.Discard && o.Kind != netcore.Reword:
		g.outputs = append(g.outputs, *o)
	case o.All:
		for id, s := range g.sessions {
			if s.admitted {
				g.deliverTo(id, *o)
			}
		}
	default:
		g.deliverTo(o.Session, *o)
		for _, id := range o.List {
			g.deliverTo(id, *o)
		}
	}
}

func (g *Gateway) deliverTo(id netcore.SessionID, o netcore.Output) {
	s := g.sessions[id]
	if s == nil {
		return
	}
	switch o.All, o.Session, o.List = false, id, nil; o.Kind {
	case netcore.Admit:
		s.ticket, s.login, s.admitted, s.returning = o.Text, nil, true, false
	case netcore.Close:
		if s.closing = true; s.returning {
			g.tell(id, lapsedNotice)
		}
	case netcore.Discard:
		if s.fenced {
			return // it would cancel the door whose Returned is due
		}
		s.held, s.inDoor = nil, false
	case netcore.Reword:
		if w := s.withheld; w != nil && w.Kind == netcore.Prompt && !w.Question {
			w.Text = o.Text
			return
		}
	default:
		// A prompt that has crossed with an answer is dropped, as another follows it.
		if s.sentEnd <= g.link.given {
			s.sent, s.sentEnd = answer{}, 0
			g.ask(id, s, &o)
		}
		return
	}
	g.outputs = append(g.outputs, o)
}

// ask answers a prompt from what is held, or else shows it.
func (g *Gateway) ask(id netcore.SessionID, s *session, o *netcore.Output) {
	if s.fenced {
		s.withheld = new(*o)
		return
	}
	s.question, s.inDoor = o.Question, s.inDoor || o.Kind == netcore.Door
	if len(s.held) == 0 || s.inDoor {
		s.asked = true
		g.outputs = append(g.outputs, *o)
		return
	}
	g.forward(id, s, s.held[0])
	if s.held = s.held[1:]; len(s.held) == 0 {
		s.held = nil
	}
}

// orphan settles the fate of a session's last answer, now that the link has
// ended and at most so many bytes of it were given to the world.
func (s *session) orphan(given uint64) {
	switch {
	case s.sentEnd == 0:
	case s.sent.kind == netcore.Returned:
		s.question = false // the door has been left, and nothing else was asked
	case s.sentEnd > given:
		s.sent.last = false
		s.held = slices.Insert(s.held, 0, s.sent)
	default:
		s.doubtful = true
	}
	if s.inDoor {
		s.fenced, s.question = true, false // the program goes on, and has what is typed
	}
	s.sentEnd, s.withheld, s.announced, s.asked = 0, nil, false, false
}

// announce introduces a session to the world, and tells the player what was lost.
func (g *Gateway) announce(id netcore.SessionID, s *session) {
	switch {
	case s.question || s.doubtful && !s.admitted: // after a name comes a password
		g.outputs = append(g.outputs, netcore.Output{Kind: netcore.Discard, Session: id})
		g.tell(id, questionNotice)
		// The answer may be on its way here even now. A door with no name opens
		// nothing, and its Returned marks the point at which the server had discarded.
		g.outputs = append(g.outputs, netcore.Output{Kind: netcore.Door, Session: id})
		s.held, s.fenced = nil, true
	case s.doubtful && s.sent.text != "":
		g.tell(id, fmt.Sprintf(unknownNotice, s.sent.text))
	}
	s.sent, s.question, s.doubtful, s.announced, s.returning = answer{}, false, false, true, s.admitted

	opened := netcore.Event{Kind: netcore.Opened, Session: id, Text: s.address, Terminal: s.terminal, Login: s.login}
	if s.admitted {
		opened.Login = &netcore.Login{Ticket: s.ticket}
	}
	g.write(&opened)
	for i := range s.subscriptions {
		g.write(&s.subscriptions[i])
	}
}

// subscribe keeps an out-of-band message if it is one that a client sends once
// and expects to be remembered, so that each run of the world gets it.
func (s *session) subscribe(e *netcore.Event) {
	switch name := strings.ToLower(e.Text); {
	case e.Protocol == netcore.MSDP && (name == "report" || name == "unreport" || name == "reset"):
	case e.Protocol == netcore.GMCP && (name == "core.hello" || strings.HasPrefix(name, "core.supports.")):
	default:
		return
	}
	kept := append(slices.DeleteFunc(s.subscriptions, func(old netcore.Event) bool { return old == *e }), *e)
	size := 0
	for _, e := range kept {
		size += len(e.Text) + len(e.JSON)
	}
	for len(kept) > maxSubscriptions || size > maxSubscriptionBytes {
		size -= len(kept[0].Text) + len(kept[0].JSON)
		kept = slices.Delete(kept, 0, 1)
	}
	s.subscriptions = kept
}

func (g *Gateway) tell(id netcore.SessionID, text string) {
	g.outputs = append(g.outputs, netcore.Output{Kind: netcore.Text, Session: id, Text: text})
}

// tellAll reaches those who are still logging in too.
func (g *Gateway) tellAll(text string) {
	start := len(g.lists)
	for id := range g.sessions {
		g.lists = append(g.lists, id)
	}
	g.outputs = append(g.outputs, netcore.Output{Kind: netcore.Text, List: g.lists[start:], Text: text})
}

// dismiss closes a session of which the world needs to hear no more.
func (g *Gateway) dismiss(id netcore.SessionID, text string) {
	g.tell(id, text)
	g.outputs = append(g.outputs, netcore.Output{Kind: netcore.Close, Session: id})
	delete(g.sessions, id)
}
