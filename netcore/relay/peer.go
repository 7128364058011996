package relay

import (
	"encoding/binary"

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
	p.overrun = p.overrun || p.backlog()+uint64(len(o.Text)+len(o.JSON)) > maxBacklog
	if p.overrun || p.closing {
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
