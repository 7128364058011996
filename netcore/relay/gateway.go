package relay

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/mudd/mudd/netcore"
)

// Each packet costs the world several wake-ups, so a gateway with many sessions
// leaves time between packets for commands to gather. One with few sends at once.
const (
	gatherPerSession = time.Microsecond
	minGather        = 250 * time.Microsecond
	maxGather        = 4 * time.Millisecond
)

// A Gateway is a [netcore.Handler] that passes a server's sessions to the world.
type Gateway struct {
	bus       *bus
	id        uint64
	name      string
	subject   string
	bell      bell
	stop      chan struct{}
	stopped   chan struct{}
	closeOnce sync.Once

	mu       sync.Mutex
	server   netcore.Sender // nil until Start
	sessions map[netcore.SessionID]*session
	link     *uplink // nil between worlds
	parting  *uplink // whose end is still to be acknowledged; for the loop alone
	links    uint64  // how many there have been
	identity string  // of the world that gave the sessions' tickets
	silent   int     // ticks since the world was heard
	paused   bool    // the players have been told that it is away
	closing  bool
	status   string // the world's latest Status
	// carried has the sessions from before a restart, until Start. Each is true once it has been thawed.
	carried map[netcore.SessionID]bool

	outputs []netcore.Output    // for the server, when mu is released
	lists   []netcore.SessionID // the storage for their lists
}

// An uplink is the gateway's end of a link.
type uplink struct {
	stream
	number   uint64
	run      uint64
	identity string
	subject  string

	up        bool   // the world has been heard, and not missed since
	strangers int    // ticks since then in which another world was heard
	stranger  bool   // this tick is one
	given     uint64 // bytes that the world is known to have been given
	resentTo  uint64 // bytes from here on have been sent once at most
	bounced   uint64 // the first byte whose only sending reached nobody
	overrun   bool
}

// NewGateway connects to NATS. The name is for the world's log and status.
func NewGateway(cfg Config, name string) (*Gateway, error) {
	return newGateway(cfg, name, &savedGateway{Version: version, ID: rand.Uint64()})
}

func newGateway(cfg Config, name string, from *savedGateway) (*Gateway, error) {
	if name == "" {
		return nil, errors.New("a gateway needs a name")
	}
	g := &Gateway{id: from.ID, name: name, bell: make(bell, 1), stop: make(chan struct{}), stopped: make(chan struct{}),
		sessions: map[netcore.SessionID]*session{}}
	b, err := connect(cfg, "gateway", func() {
		g.mu.Lock()
		defer g.unlock()
		g.pause()
	})
	if err != nil {
		return nil, err
	}
	g.mu.Lock()
	g.bus, g.subject = b, b.gatewaySubject(g.id)
	g.restore(from)
	g.mu.Unlock()
	if err := b.subscribe(b.beacons, g.subject+">"); err != nil {
		b.Close()
		return nil, err
	}
	return g, nil
}

// Start gives the gateway the server whose handler it is. Call it before that server
// takes connections. The channel receives any error that must end the gateway.
// A second call, or one after Close, starts nothing.
func (g *Gateway) Start(server netcore.Sender) <-chan error {
	g.mu.Lock()
	defer g.unlock()
	if g.server == nil && !g.closing {
		g.server = server
		g.carryOn()
		go g.loop()
	}
	return g.bus.failed
}

// Close says goodbye to the players and the world. Shut the server down after it.
// It may be called more than once, and before Start.
func (g *Gateway) Close() { g.closeOnce.Do(g.close) }

func (g *Gateway) close() {
	defer g.bus.Close()
	g.mu.Lock()
	started := g.server != nil
	g.closing = true
	for id := range g.sessions {
		g.dismiss(id, closingNotice)
	}
	if g.link != nil {
		g.link.out = append(g.link.out, endRecord)
	}
	g.unlock()
	if started {
		g.bell.ring()
		awaitUnder(&g.mu, ticksToPause*g.bus.tick(), func() bool { return g.link == nil || !g.link.up })
		close(g.stop)
		<-g.stopped
	}
}

// unlock gives the server the outputs that have gathered, and releases the mutex.
func (g *Gateway) unlock() {
	if len(g.outputs) > 0 && g.server != nil {
		g.server.Send(g.outputs)
	}
	clear(g.outputs)
	g.outputs, g.lists = g.outputs[:0], g.lists[:0]
	if cap(g.outputs) > 1<<14 {
		g.outputs, g.lists = nil, nil
	}
	g.mu.Unlock()
}

func (g *Gateway) loop() {
	defer close(g.stopped)
	ticker, gathered := time.NewTicker(g.bus.tick()), time.NewTimer(0)
	defer ticker.Stop()
	gathering := true
	for {
		select {
		case m := <-g.bus.incoming:
			g.mu.Lock()
			g.receive(m)
			for range min(len(g.bus.incoming), 16) {
				g.receive(<-g.bus.incoming)
			}
			g.unlock()
		case <-ticker.C:
			g.mu.Lock()
			g.tick()
			g.unlock()
		case <-gathered.C:
			gathering = false
		case <-g.bell:
		case <-g.stop:
			return
		}
		if !gathering {
			if wait := g.transmit(); wait >= minGather {
				gathering = true
				gathered.Reset(wait)
			}
		}
	}
}

func (g *Gateway) tick() {
	g.silent++
	if g.silent > ticksToPause {
		g.pause()
	}
	if k := g.link; k != nil {
		if k.stranger {
			k.strangers, k.stranger = k.strangers+1, false
		}
		k.tick()
		if k.overrun {
			g.endLink(k.mayHaveGiven(), "too much input was waiting for it")
		}
	}
}

// transmit publishes what the link has to send, and returns how long the next
// commands may gather.
func (g *Gateway) transmit() (wait time.Duration) {
	b, size := g.bus, g.bus.payloadSize()
	if k := g.parting; k != nil {
		last := packet{gateway: g.id, link: k.number, offset: k.sent, ack: k.received}
		_ = b.Publish(k.subject, last.append(nil)) // it only saves the hub a wait
		g.parting = nil
	}
	g.mu.Lock()
	defer g.unlock()
	for k := g.link; k != nil && k == g.link; {
		if !k.up && k.acked > 0 {
			size = 0 // what has not been sent cannot have run
		}
		p, ok := k.next(size)
		if !ok {
			break
		}
		p.gateway, p.link = g.id, k.number
		b.packet = p.append(b.packet[:0])
		offset := uint64(math.MaxUint64)
		if len(p.payload) > 0 {
			offset, wait = p.offset, min(time.Duration(len(g.sessions))*gatherPerSession, maxGather)
		}
		g.unlock() // publishing can block, and Handle must not
		err := b.PublishRequest(k.subject, g.subject+strconv.FormatUint(k.number, 10)+"."+strconv.FormatUint(offset, 10), b.packet)
		g.mu.Lock()
		if errors.Is(err, nats.ErrReconnectBufExceeded) { // after any other error, the hub reports what it missed
			g.bounce(k.number, offset)
		}
	}
	return wait
}

func (g *Gateway) receive(m *nats.Msg) {
	var err error
	if ending, own := strings.CutPrefix(m.Subject, g.subject); !own {
		var n beacon
		if n, err = parseBeacon(m.Data); err == nil {
			g.receiveBeacon(&n)
		}
	} else if ending == packetsToken {
		var p packet
		if p, err = parsePacket(m.Data); err == nil && g.link != nil && p.link == g.link.number {
			g.receivePacket(g.link, &p)
		}
	} else if m.Header.Get("Status") == "503" {
		first, second, _ := strings.Cut(ending, ".")
		link, err1 := strconv.ParseUint(first, 10, 64)
		offset, err2 := strconv.ParseUint(second, 10, 64)
		if err = errors.Join(err1, err2); err == nil {
			g.bounce(link, offset)
		}
	}
	if err != nil {
		g.bus.complain("the world", err)
	}
}

// bounce notes that a packet reached nobody. The hub takes packets only in order,
// so it has nothing from that one on unless it asks for them again.
func (g *Gateway) bounce(link, offset uint64) {
	if k := g.link; k != nil && k.number == link {
		if offset >= k.resentTo {
			k.bounced = min(k.bounced, offset)
		}
		g.pause()
	}
}

// mayHaveGiven returns how much of the stream could have reached the world.
func (k *uplink) mayHaveGiven() uint64 { return max(k.acked, min(k.high, k.bounced)) }

func (g *Gateway) receiveBeacon(n *beacon) {
	k := g.link
	if !n.open || g.closing || k != nil && k.run == n.run {
		return
	}
	if k != nil {
		// A different world costs the players their logins, so theirs gets time to return.
		k.stranger = true
		if k.up || n.identity != k.identity && k.strangers <= ticksToTimeout {
			k.due = true // if its world has gone, this will bounce
			return
		}
		g.endLink(k.mayHaveGiven(), "another run has taken its place")
	}
	g.links++
	k = &uplink{number: g.links, run: n.run, identity: n.identity, subject: g.bus.worldSubject(n.run), bounced: math.MaxUint64}
	k.out, g.link = appendText(append(k.out, helloRecord), g.name), k
}

func (g *Gateway) receivePacket(k *uplink, p *packet) {
	if p.gone {
		g.endLink(min(p.offset, k.high), "it no longer knows this gateway")
		return
	}
	if p.gap {
		k.resentTo, k.bounced = k.high, math.MaxUint64
	}
	k.acknowledge(p)
	g.silent, k.strangers = 0, 0
	if !k.up {
		g.resume()
	}
	ended := false
	err := k.receive(p, func(r *reader, _ uint64) {
		switch kind := r.byte(); kind {
		case givenRecord:
			k.given = max(k.given, r.number())
		case endRecord:
			ended = true
		default:
			if o := r.output(netcore.OutputKind(kind), &g.lists); r.err == nil {
				g.deliver(&o)
			}
		}
	})
	if err != nil {
		g.endLink(k.mayHaveGiven(), "it sent a malformed record")
	} else if ended {
		g.parting = k
		g.endLink(k.given, "it has stopped")
	}
}

// endLink gives up the link, of which the world was given at most so many bytes.
func (g *Gateway) endLink(given uint64, reason string) {
	if !g.closing {
		g.bus.log.Info("parted from the world", "reason", reason)
	}
	g.pause()
	g.link = nil
	for id, s := range g.sessions {
		if s.announced && s.login != nil && s.login.Service != "" { // no other run could take up its bytes
			g.dismiss(id, serviceNotice)
		}
		if s.inDoor && s.binary { // it cannot go on without the world
			g.outputs = append(g.outputs, netcore.Output{Kind: netcore.Unpipe, Session: id, Text: "failed"})
		}
		s.orphan(given)
		if s.closing {
			delete(g.sessions, id)
		}
	}
}

// pause tells the players that the world is away.
func (g *Gateway) pause() {
	if g.link != nil {
		g.link.up = false
	}
	if g.paused || g.closing || g.server == nil {
		return
	}
	g.paused = true
	g.bus.log.Warn("waiting for the world", "game", g.bus.game)
	g.tellAll(pauseNotice)
}

// resume follows the first packet of a link, or the first after a pause.
func (g *Gateway) resume() {
	k := g.link
	k.up = true
	g.bus.log.Info("reached the world", "game", g.bus.game)
	if k.identity != g.identity {
		for id, s := range g.sessions {
			if s.admitted {
				g.dismiss(id, replacedNotice)
			}
		}
		g.identity = k.identity
	}
	if g.paused {
		g.paused = false
		g.tellAll(resumeNotice)
	}
	for id, s := range g.sessions {
		if !s.announced {
			g.announce(id, s)
		}
	}
}

// Handle queues a server's events for the world, and returns without waiting for NATS.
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
		delete(g.sessions, id)
		if s.announced {
			g.write(e)
		}
	case e.Kind == netcore.Piped:
		if s.announced {
			g.write(e)
		}
	case e.Kind == netcore.TerminalChanged:
		s.terminal = e.Terminal
		if s.announced {
			g.write(e)
		}
	default:
		// These need no prompt, so in a long pause they give way to what matters more.
		s.subscribe(e)
		if s.announced && g.link.backlog() < maxBacklog/2 {
			g.write(e)
		}
	}
}

func (g *Gateway) open(e *netcore.Event) {
	if _, known := g.carried[e.Session]; known {
		g.carried[e.Session] = true
		return
	}
	s := &session{address: e.Text, via: e.Via, terminal: e.Terminal, login: e.Login}
	g.sessions[e.Session] = s
	switch {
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
	k.overrun = k.overrun || k.backlog() > maxBacklog
	if k.overrun {
		return k.end() + 1
	}
	k.out = appendRecord(k.out, e)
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
	if o.Kind == netcore.Status {
		g.status = o.JSON
	}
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
	o.All, o.Session, o.List = false, id, nil
	switch o.Kind {
	case netcore.Admit:
		s.ticket, s.login, s.admitted, s.returning = o.Text, nil, true, false
	case netcore.Close:
		s.closing = true
		if s.returning {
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
	if o.Kind == netcore.Door {
		s.binary = o.Unpaced
	}
	s.question, s.inDoor = o.Question, s.inDoor || o.Kind == netcore.Door
	if len(s.held) == 0 || s.inDoor {
		s.asked = true
		g.outputs = append(g.outputs, *o)
		return
	}
	g.forward(id, s, s.held[0])
	s.held = s.held[1:]
	if len(s.held) == 0 {
		s.held = nil
	}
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

	opened := netcore.Event{Kind: netcore.Opened, Via: s.via, Session: id, Text: s.address, Terminal: s.terminal, Login: s.login}
	if s.admitted {
		opened.Login = &netcore.Login{Ticket: s.ticket}
	}
	g.write(&opened)
	for i := range s.subscriptions {
		g.write(&s.subscriptions[i])
	}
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
