package relay

import (
	"errors"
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
	bus     *bus
	id      uint64
	name    string
	subject string
	bell    bell
	stop    chan struct{}
	stopped chan struct{}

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
	if name == "" {
		return nil, errors.New("a gateway needs a name")
	}
	g := &Gateway{id: rand.Uint64(), name: name, bell: make(bell, 1), stop: make(chan struct{}), stopped: make(chan struct{}),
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
	g.mu.Unlock()
	if err := b.subscribe(b.beacons, g.subject+">"); err != nil {
		b.Close()
		return nil, err
	}
	return g, nil
}

// Start precedes the first event. The channel has any error that must end the gateway.
func (g *Gateway) Start(server netcore.Sender) <-chan error {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.server = server
	go g.loop()
	return g.bus.failed
}

// Close says goodbye to the players and the world. Shut the server down after it.
func (g *Gateway) Close() {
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

// unlock first gives the server the outputs that have gathered.
func (g *Gateway) unlock() {
	if len(g.outputs) > 0 {
		g.server.Send(g.outputs)
		clear(g.outputs)
	}
	if g.outputs, g.lists = g.outputs[:0], g.lists[:0]; cap(g.outputs) > 1<<14 {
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
	if g.silent++; g.silent > ticksToPause {
		g.pause()
	}
	if k := g.link; k != nil {
		if k.stranger {
			k.strangers, k.stranger = k.strangers+1, false
		}
		if k.tick(); k.overrun {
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
		if k.stranger = true; k.up || n.identity != k.identity && k.strangers <= ticksToTimeout {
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
	if g.silent, k.strangers = 0, 0; !k.up {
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
		if s.orphan(given); s.closing {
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
