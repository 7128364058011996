package relay

import (
	"encoding/binary"
	"maps"
	"math"

	"github.com/mudd/mudd/netcore"
)

// maxPeers bounds the gateways that a hub knows, both live and ended.
const maxPeers = 1024

// A peer is the hub's end of one link.
type peer struct {
	stream
	gateway, link uint64
	prefix        netcore.SessionID // of its sessions' ids in the world
	subject       string
	name          string

	sessions  map[netcore.SessionID]struct{}
	given     uint64 // bytes of the gateway's stream that the world has had
	toldGiven uint64
	silent    int // ticks

	overrun bool // output has been lost, so it ends at the next tick
	closing bool // endRecord has been written
	ended   bool

	recipients []netcore.SessionID // scratch
}

func (p *peer) nextPacket(size int) (packet, bool) {
	next, ok := p.next(size)
	next.gateway, next.link = p.gateway, p.link
	return next, ok
}

func (p *peer) send(o *netcore.Output, to []netcore.SessionID) {
	if p.overrun = p.overrun || p.backlog()+uint64(len(o.Text)+len(o.JSON)) > maxBacklog; p.overrun || p.closing {
		return
	}
	if wantsAnswer(o.Kind) {
		p.tellGiven()
	}
	p.out = appendOutput(p.out, o, to)
}

func (p *peer) tellGiven() {
	if p.toldGiven != p.given {
		p.toldGiven = p.given
		p.out = binary.AppendUvarint(append(p.out, givenRecord), p.given)
	}
}

// note keeps track of the sessions, and reports whether the event fits them.
func (p *peer) note(e *netcore.Event) bool {
	switch _, known := p.sessions[e.Session]; {
	case known == (e.Kind == netcore.Opened):
		return false
	case e.Kind == netcore.Opened:
		p.sessions[e.Session] = struct{}{}
	case e.Kind == netcore.Closed:
		delete(p.sessions, e.Session)
	}
	return true
}

func (h *Hub) receivePacket(in *packet) {
	p := h.peers[in.gateway]
	if p == nil || in.link > p.link {
		if p = h.openLink(in, p); p == nil {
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
	if p.acknowledge(in); !h.beacon.open {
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
			e := r.event(netcore.EventKind(kind), h.terminals)
			if e.Session |= p.prefix; r.err == nil && p.note(&e) {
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
		if maps.DeleteFunc(h.peers, func(_ uint64, p *peer) bool { return p.ended }); len(h.peers) >= maxPeers {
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
