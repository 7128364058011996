package ftn

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"strconv"
	"time"

	"github.com/mudd/mudd/world/internal/ftn/packet"
	"github.com/mudd/mudd/world/internal/store"
)

// The keys. docs/storage.md lists them.
const (
	serialKey   = "Ns"
	linkPrefix  = "Nl" // address: a backlog
	queuePrefix = "Nq" // address, space, serial: a packed message
	seenPrefix  = "Nd" // fingerprint: its progress
	agePrefix   = "Nt" // time, fingerprint: the index by which those are forgotten
)

// docs/fidonet.md states these.
const (
	maxQueued      = 10_000 // for each link
	maxQueuedBytes = 64 << 20
	memory         = 400 * 24 * time.Hour
)

// A backlog is what waits for one link.
type backlog struct {
	Messages int `json:"messages"`
	Bytes    int `json:"bytes"`
	// Staged is the name of a file that holds messages which have left the queue, and may not be published yet.
	Staged string `json:"staged,omitempty"`
}

func (m *Mail) backlog(address string) (b backlog, err error) {
	text, err := m.store.Get(linkPrefix + address)
	if text != "" && json.Unmarshal([]byte(text), &b) != nil {
		return b, fmt.Errorf("the record %s%s is damaged", linkPrefix, address)
	}
	return b, err
}

func (m *Mail) changeBacklog(l *link, change func(*backlog)) error {
	b, err := m.backlog(l.address.String())
	if err != nil {
		return err
	}
	change(&b)
	var text []byte
	if b != (backlog{}) {
		text, _ = json.Marshal(b) // it holds only what JSON can
	}
	m.store.Put(linkPrefix+l.address.String(), string(text))
	return nil
}

// Waiting returns how many messages are queued, and how many of those for links that have left the settings.
func (m *Mail) Waiting() (all, stranded int, err error) {
	records, err := m.store.Scan(store.Range{Prefix: linkPrefix, KeysOnly: true})
	for _, r := range records {
		b, err := m.backlog(r.Key)
		if err != nil {
			return 0, 0, err
		}
		all += b.Messages
		if address, _ := packet.ParseAddress(r.Key); m.network.linkAt(address) == nil {
			stranded += b.Messages
		}
	}
	return all, stranded, err
}

func (m *Mail) checkRoom(links []*link) error {
	for _, l := range links {
		b, err := m.backlog(l.address.String())
		if err != nil {
			return err
		}
		if b.Messages >= maxQueued || b.Bytes >= maxQueuedBytes {
			return ErrFull
		}
	}
	return nil
}

// nextSerial keeps up with the clock, so that a new or restored database repeats no MSGID. At 32 to
// the second, the low 32 bits come round in over the three years that FTS-0009 asks for.
func (m *Mail) nextSerial() (uint64, error) {
	text, err := m.store.Get(serialKey)
	last, _ := strconv.ParseUint(text, 10, 64)
	serial := max(last+1, uint64(max(m.now().UnixMilli(), 0))*32/1000)
	m.store.Put(serialKey, strconv.FormatUint(serial, 10))
	return serial, err
}

func queueOf(l *link) string { return queuePrefix + l.address.String() + " " }

func (m *Mail) enqueue(l *link, message packet.Message) error {
	serial, err := m.nextSerial()
	if err != nil {
		return err
	}
	packed := message.Pack()
	m.store.Put(fmt.Sprintf("%s%016x", queueOf(l), serial), string(packed))
	select {
	case m.bell <- struct{}{}:
	default:
	}
	return m.changeBacklog(l, func(b *backlog) {
		b.Messages++
		b.Bytes += len(packed)
	})
}

// oldest returns the start of a link's queue: about as much as one packet should hold.
func (m *Mail) oldest(l *link) (batch []store.Record, err error) {
	const packetMessages, packetBytes = 500, 512 << 10
	keys, err := m.store.Scan(store.Range{Prefix: queueOf(l), Limit: packetMessages, KeysOnly: true})
	for size := 0; err == nil && len(batch) < len(keys) && size < packetBytes; {
		r := keys[len(batch)]
		r.Value, err = m.store.Get(queueOf(l) + r.Key)
		batch, size = append(batch, r), size+len(r.Value)
	}
	return batch, err
}

// dequeue removes what oldest returned, which is now in the file called staged.
func (m *Mail) dequeue(l *link, batch []store.Record, staged string) error {
	return m.changeBacklog(l, func(b *backlog) {
		for _, r := range batch {
			m.store.Delete(queueOf(l) + r.Key)
			b.Messages, b.Bytes = max(b.Messages-1, 0), max(b.Bytes-len(r.Value), 0)
		}
		b.Staged = staged
	})
}

// How far a message has come. One that has not been seen has "".
const (
	forwarded = "forwarded" // the other links have it, but the game does not
	taken     = "taken"
)

// fingerprint keeps strangers' messages apart, so that they cannot have a link's dropped as a duplicate.
func fingerprint(p *packet.Parsed, secure bool) string {
	sum := sha256.Sum256(fmt.Append(nil, secure, p.Identity()))
	return fmt.Sprintf("%x", sum[:16])
}

func (m *Mail) progress(fingerprint string) (string, error) {
	return m.store.Get(seenPrefix + fingerprint)
}

// remember also forgets a few that are old, so that no timer has to.
func (m *Mail) remember(fingerprint, progress string) error {
	stamp := func(t time.Time) string { return t.UTC().Format("20060102") }
	today, limit := stamp(m.now()), stamp(m.now().Add(-memory))
	oldest, err := m.store.Scan(store.Range{Prefix: agePrefix, Limit: 2, KeysOnly: true})
	for _, r := range oldest {
		if r.Key < limit && len(r.Key) > len(limit) {
			m.store.Delete(agePrefix + r.Key)
			m.store.Delete(seenPrefix + r.Key[len(limit):])
		}
	}
	m.store.Put(seenPrefix+fingerprint, progress)
	m.store.Put(agePrefix+today+fingerprint, "t")
	return err
}
