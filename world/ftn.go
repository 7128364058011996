package world

import (
	"context"
	"errors"
	"time"

	"github.com/mudd/mudd/world/internal/ftn"
)

// FTN joins a game to FidoNet-style networks, through the folders of a mailer such as binkd.
// docs/fidonet.md explains each setting.
type FTN struct {
	// Address is the board's, as zone:net/node or zone:net/node.point.
	Address string
	// Inbound is where the mailer leaves the files of sessions that had a password, and
	// InsecureInbound, which may be empty, those of the others. Outbound is that of Address's zone.
	Inbound, InsecureInbound, Outbound string
	// Origin is the text of the origin line. The default is the game's name.
	Origin string
	// Charset is the code page to write in, and of messages that name none. The default is CP437.
	Charset string
	// PassThrough are the echoes that go from link to link, and not to the game.
	PassThrough []string
	// ScanEvery is how often the folders are looked at. The default is five seconds.
	ScanEvery time.Duration
	Links     []FTNLink
}

// An FTNLink is a system with which the board exchanges packets.
type FTNLink struct {
	// Address is the link's, and AKA the board's own in that link's network, if it differs from
	// [FTN.Address]. Password is that of packets both ways, and may be empty.
	Address, AKA, Password string
	Echoes                 []string
	// Zones are those whose netmail goes by way of this link.
	Zones []int
	// Flavour is "normal", which is the default, "crash", "direct" or "hold".
	Flavour string
	// Zip has packets sent in bundles.
	Zip bool
}

// Check returns the first mistake in the settings, as Open would. It touches no folder.
func (f *FTN) Check() error {
	_, err := f.network()
	return err
}

func (f *FTN) network() (*ftn.Network, error) {
	if f == nil {
		return nil, nil
	}
	var links []ftn.LinkSettings
	for _, l := range f.Links {
		links = append(links, ftn.LinkSettings(l))
	}
	return ftn.NewNetwork(ftn.Settings{Address: f.Address, Inbound: f.Inbound, InsecureInbound: f.InsecureInbound,
		Outbound: f.Outbound, Origin: f.Origin, Charset: f.Charset, PassThrough: f.PassThrough, ScanEvery: f.ScanEvery}, links)
}

// FTNStats are the figures of a game's FidoNet mail.
type FTNStats struct {
	Waiting  int // messages that are yet to be packed
	Stranded int // those of them whose link has left the settings
	// These count files: those to toss, those set aside, and those that the mailer is yet to send.
	Inbound, SetAside, Uncollected int
	// These count messages in this run. Sent counts one for each link that it is packed for.
	Received, Duplicates, Sent int
	Error                      string // what holds mail up just now, or ""
}

// FTNStats returns nil unless the World has been started with [Config.FTN], and not as a DryRun.
func (w *World) FTNStats() (stats *FTNStats) {
	w.call(func() {
		if w.tosser == nil {
			return
		}
		f := w.tosser.Figures()
		stats = &FTNStats{Inbound: f.Inbound, SetAside: f.SetAside, Uncollected: f.Uncollected,
			Received: f.Received, Duplicates: f.Duplicates, Sent: f.Sent, Error: f.Error}
		var err error
		stats.Waiting, stats.Stranded, err = w.game.Mail.Waiting()
		if err := w.game.Commit(err); err != nil {
			stats.Error = err.Error()
		}
	})
	return stats
}

// TossAgain tosses the FidoNet mail that has been set aside, and returns how many files there were,
// and how many are still aside. No message that was taken before is taken again.
func (w *World) TossAgain() (before, after int, err error) {
	var tosser *ftn.Tosser
	w.call(func() { tosser = w.tosser })
	if tosser == nil {
		return 0, 0, errors.New("this server exchanges no FidoNet mail: its settings have no [ftn]")
	}
	return tosser.TossAgain()
}

// startTosser is called before the loop runs.
func (w *World) startTosser() {
	if w.game.Mail != nil && !w.cfg.DryRun {
		w.tosser = ftn.NewTosser(w.game.Mail, ftnHost{w}, w.game.Log, nil)
		w.tosser.Start()
	}
}

// ftnHost takes the tosser's calls to the game's goroutine.
type ftnHost struct{ world *World }

func (h ftnHost) run(fn func(ftn.Game) error) error {
	err := errClosed
	h.world.call(func() { err = fn(h.world.game.FTNGame()) })
	return err
}

func (h ftnHost) Transact(change func() error) error {
	return h.run(func(g ftn.Game) error { return g.Transact(change) })
}

func (h ftnHost) Deliver(a ftn.Arrival, taken func() error) error {
	return h.run(func(g ftn.Game) error { return g.Deliver(a, taken) })
}

func (h ftnHost) Sync(ctx context.Context) error {
	durable := make(chan struct{})
	h.world.call(func() { h.world.game.WhenDurable(func() { close(durable) }) })
	select {
	case <-durable:
		return nil
	case <-ctx.Done():
		return errClosed
	}
}
