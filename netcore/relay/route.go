package relay

import "github.com/mudd/mudd/netcore"

// Send makes a Hub a Sender. An output crosses once to each gateway that has a
// recipient of it.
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
	if len(h.own) > 0 {
		h.local.Send(h.own)
		clear(h.own)
		h.own, h.ownLists = h.own[:0], h.ownLists[:0]
	}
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
		if p.recipients = append(p.recipients, id); len(p.recipients) == 1 {
			h.touched = append(h.touched, p)
		}
	}
}
