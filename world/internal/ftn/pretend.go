package ftn

import (
	"cmp"
	"errors"

	"github.com/mudd/mudd/world/internal/ftn/packet"
)

// Pretend returns a network for tools that do not know the operator's settings. The board is
// 999:1/1, and its link 999:1/2 has every echo and leads everywhere. It has no folders.
func Pretend() *Network {
	self, hub := packet.Address{Zone: 999, Net: 1, Node: 1}, packet.Address{Zone: 999, Net: 1, Node: 2}
	return &Network{address: self, charset: "CP437", links: []*link{{address: hub, aka: self}}, pretend: true}
}

// Play has a letter come from the first link, as if in a packet. A duplicate is no error.
func (m *Mail) Play(g Game, a Arrival) error {
	from := m.network.links[0]
	a.Origin, a.Dest, a.Time = cmp.Or(a.Origin, from.address), from.aka, m.now()
	message := packet.Compose(a.Letter, "Elsewhere", m.network.charset)
	parsed := packet.Parse(message, packet.Header{From: from.address, To: from.aka}, m.network.charset)
	if !a.Secure {
		from = nil
	}
	if err := m.receive(g, parsed, from); !errors.Is(err, errDuplicate) {
		return err
	}
	return nil
}

// Take removes and returns what waits for the first link, in place of packing it.
func (m *Mail) Take(g Game) (taken []*packet.Parsed, err error) {
	select {
	case <-m.bell:
	default:
		return nil, nil
	}
	l := m.network.links[0]
	for more := true; more && err == nil; {
		err = g.Transact(func() error {
			batch, err := m.oldest(l)
			for _, r := range batch {
				message, _, _ := packet.Unpack([]byte(r.Value)) // enqueue packed it
				taken = append(taken, packet.Parse(message, packet.Header{From: l.aka, To: l.address}, m.network.charset))
			}
			more = len(batch) > 0
			return cmp.Or(err, m.dequeue(l, batch, ""))
		})
	}
	return taken, err
}
