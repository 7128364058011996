package relay

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/mudd/mudd/netcore"
)

// A Hub is the world's end of its gateways. It is a [netcore.Sender] that reaches
// their sessions and those of the world's own server.
type Hub struct {
	bus       *bus
	handler   netcore.Handler
	local     netcore.Sender
	claim     *nats.Subscription
	bell      bell
	stop      chan struct{}
	stopped   chan struct{}
	closeOnce sync.Once

	// giving is held from reading events until the handler has them. It is taken
	// before mu, which must be free meanwhile because the handler may call Send.
	giving    sync.Mutex
	events    []netcore.Event
	terminals terminals
	refusals  []packet // for the loop alone

	mu     sync.Mutex
	beacon beacon
	peers  map[uint64]*peer            // by gateway: its latest link, live or ended
	live   map[netcore.SessionID]*peer // by prefix
	links  netcore.SessionID           // how many there have been
	status netcore.Output

	// Scratch.
	sending  []*peer
	touched  []*peer
	own      []netcore.Output
	ownLists []netcore.SessionID
}

// NewHub claims a game, and fails if another world has it. The handler gets no
// event before Start. The identity is the same for every run of one world, and
// differs between worlds that would misread each other's tickets. Local is the
// world's own server, or nil if it has none.
func NewHub(cfg Config, identity string, handler netcore.Handler, local netcore.Sender) (*Hub, error) {
	if handler == nil {
		return nil, errors.New("a hub needs a handler")
	}
	b, err := connect(cfg, "world", func() {})
	if err != nil {
		return nil, err
	}
	h := &Hub{bus: b, handler: handler, local: local, bell: make(bell, 1), stop: make(chan struct{}), stopped: make(chan struct{}),
		terminals: terminals{}, peers: map[uint64]*peer{}, live: map[netcore.SessionID]*peer{},
		beacon: beacon{run: rand.Uint64(), started: uint64(time.Now().UnixNano()), identity: identity}}
	if err := h.claimGame(); err != nil {
		b.Close()
		return nil, err
	}
	go h.loop()
	return h, nil
}

// claimGame asks whether the game has a world. One that cannot answer just now is
// met later, by its beacon.
func (h *Hub) claimGame() (err error) {
	b := h.bus
	if taken, err := b.hasWorld(h.beacon.run); err != nil {
		return err
	} else if taken {
		return b.errTaken()
	}
	if h.claim, err = b.Subscribe(b.claimSubject(), func(m *nats.Msg) {
		_ = m.Respond([]byte{version}) // if this is lost, the beacons decide it
	}); err != nil {
		return err
	}
	return b.subscribe(b.beacons, b.worldSubject(h.beacon.run))
}

// ErrTaken is the cause when a game has another world.
var ErrTaken = errors.New("already has a world on this NATS")

// Start lets gateways in. The channel receives any error that must end the server.
func (h *Hub) Start() <-chan error {
	h.mu.Lock()
	h.beacon.open = true
	h.mu.Unlock()
	h.sendBeacon()
	return h.bus.failed
}

// A GatewayStatus describes a gateway that the hub is serving.
type GatewayStatus struct {
	Name     string
	Sessions int
}

// Gateways lists the gateways by name. Those that share a name count as one.
func (h *Hub) Gateways() (list []GatewayStatus) {
	h.mu.Lock()
	defer h.mu.Unlock()
	sessions := map[string]int{}
	for _, p := range h.live {
		if p.name != "" {
			sessions[p.name] += len(p.sessions)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(sessions)) {
		list = append(list, GatewayStatus{name, sessions[name]})
	}
	return list
}

// Pause gives the handler no more events. Output still flows, and the handler
// should finish with the events that it has before Close.
func (h *Hub) Pause() {
	h.giving.Lock()
	defer h.giving.Unlock()
	h.mu.Lock()
	defer h.mu.Unlock()
	h.beacon.open = false
}

// Close delivers the last output, tells each gateway which of its events the handler
// was given, and lets go of the game. Call Pause first, if Start was called. Close
// may be called more than once.
func (h *Hub) Close() { h.closeOnce.Do(h.close) }

func (h *Hub) close() {
	h.mu.Lock()
	for _, p := range h.live {
		p.tellGiven()
		p.out, p.closing = append(p.out, endRecord), true
	}
	h.mu.Unlock()
	h.bell.ring()
	awaitUnder(&h.mu, ticksToPause*h.bus.tick(), h.delivered)
	close(h.stop)
	<-h.stopped
	if h.claim.Unsubscribe() == nil && h.bus.IsConnected() {
		_ = h.bus.FlushTimeout(h.bus.timeout) // so that the next run need not wait for an answer to its claim
	}
	h.bus.Close()
}

func (h *Hub) delivered() bool {
	for _, p := range h.live {
		if p.backlog() > 0 {
			return false
		}
	}
	return true
}

func (h *Hub) loop() {
	defer close(h.stopped)
	ticker := time.NewTicker(h.bus.tick())
	defer ticker.Stop()
	for {
		select {
		case m := <-h.bus.incoming:
			h.give(func() {
				h.receive(m)
				for range min(len(h.bus.incoming), 64) {
					h.receive(<-h.bus.incoming)
				}
			})
		case <-ticker.C:
			h.give(h.tick)
			h.sendBeacon()
		case <-h.bell:
		case <-h.stop:
			return
		}
		h.transmit()
	}
}

// give runs gather under mu, then gives the handler the events that it added.
func (h *Hub) give(gather func()) {
	h.giving.Lock()
	defer h.giving.Unlock()
	h.mu.Lock()
	gather()
	open := h.beacon.open
	h.mu.Unlock()
	if len(h.events) > 0 && open {
		h.handler.Handle(h.events)
	}
	clear(h.events)
	h.events = h.events[:0]
	if cap(h.events) > 4096 {
		h.events = nil
	}
}

func (h *Hub) tick() {
	for _, p := range h.live {
		p.tick()
		if p.overrun {
			h.endLink(p, "too much output was waiting for it")
		}
	}
}

func (h *Hub) sendBeacon() {
	h.mu.Lock()
	h.beacon.number++
	data := h.beacon.append(nil)
	h.mu.Unlock()
	_ = h.bus.Publish(h.bus.beacons, data) // another follows at the next tick
}

func (h *Hub) receive(m *nats.Msg) {
	if m.Subject != h.bus.beacons {
		if p, err := parsePacket(m.Data); err != nil {
			h.bus.complain("a gateway", err)
		} else {
			h.receivePacket(&p)
		}
		return
	}
	switch theirs, err := parseBeacon(m.Data); {
	case err != nil:
		h.bus.complain("another world", err)
	case theirs.run != h.beacon.run:
		// Both worlds compare the same numbers, so just one gives way.
		if cmp.Or(cmp.Compare(theirs.started, h.beacon.started), cmp.Compare(theirs.run, h.beacon.run)) < 0 {
			h.bus.fail(h.bus.errTaken())
		}
	case theirs.number == h.beacon.number:
		// NATS is passing messages promptly, so a silence is the gateway's own.
		for _, p := range h.live {
			p.silent++
			if p.silent > ticksToTimeout {
				h.endLink(p, "it has gone silent")
			}
		}
	}
}

// transmit publishes whatever the links have to send.
func (h *Hub) transmit() {
	b, size := h.bus, h.bus.payloadSize()
	for _, gone := range h.refusals {
		_ = b.Publish(b.gatewaySubject(gone.gateway)+packetsToken, gone.append(nil)) // the gateway will ask again
	}
	h.refusals = h.refusals[:0]
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, p := range h.live {
		h.sending = append(h.sending, p)
	}
	for _, p := range h.sending {
		for next, ok := p.nextPacket(size); ok; next, ok = p.nextPacket(size) {
			b.packet = next.append(b.packet[:0])
			h.mu.Unlock()                      // publishing can block, and Send must not
			_ = b.Publish(p.subject, b.packet) // the gateway reports what it missed
			h.mu.Lock()
		}
	}
	clear(h.sending)
	h.sending = h.sending[:0]
}

// Send queues outputs for their sessions, on gateways and on the world's own server.
// An output crosses once to each gateway that has a recipient of it.
func (h *Hub) Send(outputs []netcore.Output) {
	h.mu.Lock()
	defer h.mu.Unlock()
	remote := false
	for i := range outputs {
		remote = h.route(&outputs[i]) || remote
	}
	if remote {
		h.bell.ring()
	}
	if len(h.own) > 0 && h.local != nil {
		h.local.Send(h.own)
	}
	clear(h.own)
	h.own, h.ownLists = h.own[:0], h.ownLists[:0]
}

// route reports whether any of an output went to a gateway.
func (h *Hub) route(o *netcore.Output) bool {
	if o.Kind == netcore.Status {
		h.status = netcore.Output{Kind: netcore.Status, JSON: o.JSON}
	}
	if o.All || o.Kind == netcore.Status {
		h.own = append(h.own, *o)
		for _, p := range h.live {
			p.send(o, nil)
		}
		return len(h.live) > 0
	}
	start := len(h.ownLists)
	if o.Session != 0 {
		h.sortRecipient(o.Session)
	}
	for _, id := range o.List {
		h.sortRecipient(id)
	}
	if len(h.ownLists) > start {
		own := *o
		own.Session, own.List = 0, h.ownLists[start:]
		h.own = append(h.own, own)
	}
	remote := len(h.touched) > 0
	for _, p := range h.touched {
		p.send(o, p.recipients)
		p.recipients = p.recipients[:0]
	}
	h.touched = h.touched[:0]
	return remote
}

func (h *Hub) sortRecipient(id netcore.SessionID) {
	if !Remote(id) {
		h.ownLists = append(h.ownLists, id)
	} else if p := h.live[id&^sessionMask]; p != nil {
		p.recipients = append(p.recipients, id)
		if len(p.recipients) == 1 {
			h.touched = append(h.touched, p)
		}
	}
}

func (h *Hub) receivePacket(in *packet) {
	p := h.peers[in.gateway]
	if p == nil || in.link > p.link {
		p = h.openLink(in, p)
		if p == nil {
			return
		}
	}
	switch {
	case in.link < p.link:
		return
	case p.ended:
		h.sayGone(in, p.given)
		return
	}
	p.silent = 0
	p.acknowledge(in)
	if !h.beacon.open {
		return
	}
	leaving := false
	err := p.receive(in, func(r *reader, end uint64) {
		switch kind := r.byte(); kind {
		case helloRecord:
			if name := r.text(); r.err == nil {
				p.name, p.due = name, true
				h.bus.log.Info("a gateway joined", "gateway", name)
			}
		case endRecord:
			leaving = true
		default:
			e := r.record(kind, h.terminals)
			e.Session |= p.prefix
			if r.err == nil && p.note(&e) {
				h.events = append(h.events, e)
			}
		}
		if r.err == nil {
			p.given = end - uint64(len(r.data))
		}
	})
	if err != nil {
		h.endLink(p, "it sent a malformed record")
	} else if leaving {
		h.endLink(p, "")
		h.sayGone(in, p.given)
	}
}

// openLink returns the peer for a link that is new to the hub, or nil to refuse it.
func (h *Hub) openLink(in *packet, old *peer) *peer {
	if !h.beacon.open {
		return nil
	}
	if in.ack > 0 { // it has ended and been forgotten, so any of it may have run
		h.sayGone(in, math.MaxUint64)
		return nil
	}
	if old != nil && !old.ended {
		h.endLink(old, "it has started afresh")
	}
	if len(h.peers) >= maxPeers {
		maps.DeleteFunc(h.peers, func(_ uint64, p *peer) bool { return p.ended })
		if len(h.peers) >= maxPeers {
			return nil
		}
	}
	h.links++
	p := &peer{gateway: in.gateway, link: in.link, prefix: h.links << sessionBits,
		subject: h.bus.gatewaySubject(in.gateway) + packetsToken, sessions: map[netcore.SessionID]struct{}{}}
	h.peers[p.gateway], h.live[p.prefix] = p, p
	if h.status.Kind != 0 {
		p.send(&h.status, nil)
	}
	return p
}

// endLink closes a link's sessions. The reason is empty if the gateway said goodbye.
func (h *Hub) endLink(p *peer, reason string) {
	if reason == "" {
		h.bus.log.Info("a gateway left", "gateway", p.name)
	} else {
		h.bus.log.Warn("lost a gateway", "gateway", p.name, "reason", reason, "sessions", len(p.sessions))
	}
	for id := range p.sessions {
		h.events = append(h.events, netcore.Event{Kind: netcore.Closed, Session: id})
	}
	delete(h.live, p.prefix)
	*p = peer{gateway: p.gateway, link: p.link, given: p.given, ended: true}
}

// sayGone has the next transmit answer a packet of a link that has ended.
func (h *Hub) sayGone(to *packet, given uint64) {
	h.refusals = append(h.refusals, packet{gateway: to.gateway, link: to.link, offset: given, gone: true})
}
