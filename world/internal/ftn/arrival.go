package ftn

import (
	"crypto/subtle"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mudd/mudd/world/internal/ftn/packet"
)

// This file decides what becomes of a message that has come in.

// maxTextBytes bounds the work of one task.
const maxTextBytes = 1 << 20

// A Refusal is why something is set aside. Any other error is the server's, and the file waits.
type Refusal string

func (r Refusal) Error() string { return string(r) }

func refuse(format string, args ...any) error { return Refusal(fmt.Sprintf(format, args...)) }

// errDuplicate is no failure: the message has been dealt with before.
var errDuplicate = errors.New("duplicate")

// An Arrival is a letter for the game.
type Arrival struct {
	packet.Letter
	Secure bool // it came from a link, by a session with a password
}

// A Game is what a Mail is part of. A Tosser calls it from its own goroutine.
type Game interface {
	// Transact runs change on the game's goroutine, as a transaction that commits unless it fails.
	Transact(change func() error) error
	// Deliver gives the scripts a letter. If they take it, it calls taken in the same
	// transaction. If they refuse it or fail, it returns a Refusal.
	Deliver(a Arrival, taken func() error) error
}

// sender returns the link that a packet is from, or nil for a stranger. It settles the header's zones.
func (n *Network) sender(h *packet.Header, secure bool) (*link, error) {
	if !n.isOwn(h.To) {
		return nil, refuse("it is for %v, which is not this board's address", h.To)
	}
	from := n.linkAt(h.From)
	own := n.address
	if from != nil {
		h.From, own = from.address, from.aka
	}
	if h.To.Zone == 0 {
		h.To.Zone = own.Zone
	}
	if h.From.Zone == 0 {
		h.From.Zone = own.Zone
	}
	if from == nil || !secure {
		return nil, nil
	}
	given, wanted := strings.ToUpper(strings.TrimSpace(h.Password)), strings.ToUpper(from.password)
	if wanted != "" && subtle.ConstantTimeCompare([]byte(given), []byte(wanted)) == 0 {
		return nil, refuse("it is from %v, but does not have that link's password", h.From)
	}
	return from, nil
}

// A plan is what to do with a message. It is made away from the game's goroutine.
type plan struct {
	fingerprint string
	fault       error // why to set it aside, unless it is a duplicate
	onward      []*link
	copy        packet.Message // for those
	keep        bool           // it is for the game
}

func (n *Network) planEcho(p *packet.Parsed, from *link) (todo plan) {
	carriers := n.carriers(p.Echo)
	switch {
	case from == nil:
		return plan{fault: refuse("echomail is taken only from a link, in the secure inbound")}
	case !slices.Contains(carriers, from):
		return plan{fault: refuse("mudd.toml does not list %s in the echoes of %v", p.Echo, from.address)}
	// A point has no place in PATH, and some put their boss there.
	case from.aka.Point == 0 && from.address.Point == 0 && slices.Contains(p.Path, from.aka.NetNode()):
		return plan{fault: refuse("it has gone round in a loop: this board is in its PATH")}
	}
	for _, l := range carriers {
		if l != from && (l.address.Point != 0 || from.aka.Point != 0 || !slices.Contains(p.SeenBy, l.address.NetNode())) {
			todo.onward = append(todo.onward, l)
		}
	}
	if len(todo.onward) > 0 {
		todo.copy = p.Echoed(from.aka, append(addressesOf(todo.onward), from.address))
	}
	todo.keep = !n.passesThrough(p.Echo)
	return todo
}

func (n *Network) planNetmail(p *packet.Parsed, from *link, now time.Time) plan {
	via := n.route(p.Dest)
	switch {
	case n.isOwn(p.Dest):
		return plan{keep: true}
	case from == nil:
		return plan{fault: refuse("it is for %v, and only a link's netmail is passed on", p.Dest)}
	case via == nil || via == from:
		return plan{fault: refuse("it is for %v, and no other link leads there", p.Dest)}
	case p.CameVia(via.aka):
		return plan{fault: refuse("it has gone round in a loop: this board has passed it on before")}
	}
	return plan{onward: []*link{via}, copy: p.Routed(via.aka, now)}
}

// receive forwards a message and gives it to the game, as far as neither has been done. The two
// are separate transactions, so that a mistake in the scripts does not starve the other links.
func (m *Mail) receive(g Game, p *packet.Parsed, from *link) error {
	now := m.now()
	var todo plan
	if p.Echo != "" {
		todo = m.network.planEcho(p, from)
	} else {
		todo = m.network.planNetmail(p, from, now)
	}
	todo.fingerprint = fingerprint(p, from != nil)
	if err := g.Transact(func() error { return m.forward(todo, p.Echo != "") }); err != nil || !todo.keep {
		return err
	}
	a := Arrival{Letter: p.Letter, Secure: from != nil}
	if a.Time.IsZero() || a.Time.After(now) {
		a.Time = now
	}
	return g.Deliver(a, func() error { return m.remember(todo.fingerprint, taken) })
}

func (m *Mail) forward(todo plan, isEcho bool) error {
	progress, err := m.progress(todo.fingerprint)
	switch {
	case err != nil:
		return err
	case progress == taken:
		return errDuplicate
	case todo.fault != nil:
		return todo.fault
	case progress == forwarded, len(todo.onward) == 0:
		return nil
	}
	if err := m.checkRoom(todo.onward); err != nil {
		return err
	}
	if isEcho {
		err = m.enqueueEcho(todo.onward, todo.copy)
	} else {
		err = m.enqueue(todo.onward[0], todo.copy)
	}
	progress = taken
	if todo.keep {
		progress = forwarded
	}
	return errors.Join(err, m.remember(todo.fingerprint, progress))
}
