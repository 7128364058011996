// Package ftn exchanges echomail and netmail with a FidoNet-style network, through the
// folders of a mailer such as binkd.
//
// [Mail] is the part in the database, which the game's tasks use. A [Tosser] runs beside the
// game, and does all the work on files: toss.go brings messages in, and pack.go takes them out.
//
// Invariants:
//   - A message is queued by the transaction that writes it, and is packed once that is durable.
//   - A packet is staged; then one transaction swaps its messages for its name; and once that is
//     durable it is published. So the mailer gets each message once, wherever a crash falls.
//   - A message that arrives is remembered by the transaction that takes it. Its file goes only
//     once that is durable, so tossing a file again is always safe.
//   - No password is in the database, the log, a reason or a script's reach.
package ftn

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/mudd/mudd/world/internal/ftn/packet"
	"github.com/mudd/mudd/world/internal/store"
)

// Route's and Send's refusals. Their texts are what scripts get.
var (
	ErrOff     = errors.New("off")
	ErrUnknown = errors.New("unknown")
	ErrFull    = errors.New("full")
)

// Mail is used by the game's goroutine, and works in the store's transaction. It keeps
// nothing in memory, so a rollback takes back all that it did.
type Mail struct {
	network *Network
	store   *store.Store
	now     func() time.Time
	bell    chan struct{} // says that something may have been queued
}

// NewMail returns nil if network is. Only Route and Send may be called on that.
func NewMail(network *Network, db *store.Store, now func() time.Time) *Mail {
	if network == nil {
		return nil
	}
	return &Mail{network: network, store: db, now: now, bell: make(chan struct{}, 1)}
}

// Route returns an echo's tag or an address in its usual form, if a message can be sent there now.
func (m *Mail) Route(destination string) (string, error) {
	var l packet.Letter
	if _, err := m.address(&l, destination); err != nil {
		return "", err
	}
	return cmp.Or(l.Echo, l.Dest.String()), nil
}

// address fills in where a letter is from and to, and returns the links that it goes by.
func (m *Mail) address(l *packet.Letter, destination string) (links []*link, err error) {
	if m == nil {
		return nil, ErrOff
	}
	if to, ok := packet.ParseAddress(destination); !ok {
		l.Echo = strings.ToUpper(destination)
		links = m.network.carriers(l.Echo)
	} else if via := m.network.route(to); via != nil {
		l.Dest, links = to, []*link{via}
	}
	if len(links) == 0 {
		return nil, ErrUnknown
	}
	l.Origin = links[0].aka
	return links, m.checkRoom(links)
}

// Send queues a letter, of which it uses From, To, Subject, Text and Reply, and returns its MSGID.
// game is the text of the origin line, unless the operator has chosen one.
func (m *Mail) Send(destination string, l packet.Letter, game string) (string, error) {
	links, err := m.address(&l, destination)
	if err != nil {
		return "", err
	}
	serial, err := m.nextSerial()
	if err != nil {
		return "", err
	}
	l.ID, l.Time = fmt.Sprintf("%v %08x", l.Origin, uint32(serial)), m.now()
	message := packet.Compose(l, cmp.Or(m.network.settings.Origin, game), m.network.charset)
	if l.Echo == "" {
		return l.ID, m.enqueue(links[0], message)
	}
	parsed := packet.Parse(message, packet.Header{}, m.network.charset)
	if err := m.remember(fingerprint(parsed, true), taken); err != nil { // in case it comes back
		return "", err
	}
	return l.ID, m.enqueueEcho(links, parsed.Echoed(l.Origin, addressesOf(links)))
}

func (m *Mail) enqueueEcho(links []*link, message packet.Message) error {
	for _, l := range links {
		message.Dest = l.address.NetNode()
		if err := m.enqueue(l, message); err != nil {
			return err
		}
	}
	return nil
}
