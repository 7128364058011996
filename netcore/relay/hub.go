package relay

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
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
	bus     *bus
	handler netcore.Handler
	local   netcore.Sender
	claim   *nats.Subscription
	bell    bell
	stop    chan struct{}
	stopped chan struct{}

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
// differs between worlds that would misread each other's tickets.
func NewHub(cfg Config, identity string, handler netcore.Handler, local netcore.Sender) (*Hub, error) {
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
	replies, err := b.SubscribeSync(b.worldSubject(h.beacon.run) + ".claim")
	if err != nil {
		return err
	}
	if err := b.PublishRequest(b.claimSubject(), replies.Subject, nil); err != nil {
		return err
	}
	if _, err := replies.NextMsg(ticksToPause * b.tick()); err == nil {
		return h.errTaken()
	}
	if h.claim, err = b.Subscribe(b.claimSubject(), func(m *nats.Msg) {
		_ = m.Respond([]byte{version}) // if this is lost, the beacons settle it
	}); err != nil {
		return err
	}
	return cmp.Or(replies.Unsubscribe(), b.subscribe(b.beacons, b.worldSubject(h.beacon.run)))
}

// ErrTaken is the cause when a game has another world.
var ErrTaken = errors.New("already has a world on this NATS")

func (h *Hub) errTaken() error { return fmt.Errorf("the game %q %w", h.bus.game, ErrTaken) }

// Start lets gateways in. The channel has any error that must end the server.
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

// Close follows Pause. It delivers the last output, tells each gateway which of
// its events the handler was given, and lets go of the game.
func (h *Hub) Close() {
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
	if h.events = h.events[:0]; cap(h.events) > 4096 {
		h.events = nil
	}
}

func (h *Hub) tick() {
	for _, p := range h.live {
		if p.tick(); p.overrun {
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
			h.bus.fail(h.errTaken())
		}
	case theirs.number == h.beacon.number:
		// NATS is passing messages promptly, so a silence is the gateway's own.
		for _, p := range h.live {
			if p.silent++; p.silent > ticksToTimeout {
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
