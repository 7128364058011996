package ftn

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"strings"
	"sync"
	"time"

	"github.com/mudd/mudd/world/internal/ftn/spool"
)

const defaultScanEvery = 5 * time.Second

// A Host is a Game that is running.
type Host interface {
	Game
	// Sync returns once all that has been committed is durable.
	Sync(ctx context.Context) error
}

// Figures describe a Tosser's work. world.FTNStats documents them.
type Figures struct {
	Inbound, SetAside, Uncollected int
	Received, Duplicates, Sent     int
	Error                          string
}

// A Tosser moves messages between the folders and the game.
type Tosser struct {
	mail      *Mail
	host      Host
	log       *slog.Logger
	inbounds  []inbound
	outbounds []*outbound
	mayWait   bool // the queues may hold something

	turn    chan struct{} // held by whoever works on the folders
	ctx     context.Context
	stop    func()
	running sync.WaitGroup

	mutex   sync.Mutex
	figures Figures
}

type inbound struct {
	spool.Inbound
	secure bool
}

// NewTosser touches nothing until Start. fault may be nil.
func NewTosser(m *Mail, host Host, log *slog.Logger, fault spool.Fault) *Tosser {
	n := m.network
	t := &Tosser{mail: m, host: host, log: log, mayWait: true, turn: make(chan struct{}, 1)}
	t.ctx, t.stop = context.WithCancel(context.Background())
	t.inbounds = []inbound{{spool.NewInbound(n.settings.Inbound, fault), true}}
	if n.settings.InsecureInbound != "" {
		t.inbounds = append(t.inbounds, inbound{spool.NewInbound(n.settings.InsecureInbound, fault), false})
	}
	for _, l := range n.links {
		folder := spool.NewOutbound(n.settings.Outbound, n.address.Zone, l.address, l.flavour, fault)
		t.outbounds = append(t.outbounds, &outbound{Outbound: folder, link: l})
	}
	return t
}

// Start has the Tosser work until Stop.
func (t *Tosser) Start() {
	t.running.Go(func() {
		scan := time.NewTicker(cmp.Or(t.mail.network.settings.ScanEvery, defaultScanEvery))
		defer scan.Stop()
		for rang := false; t.ctx.Err() == nil; {
			t.turn <- struct{}{}
			t.mayWait = t.mayWait || rang
			t.round()
			<-t.turn
			select {
			case <-t.mail.bell:
				rang = true
			case <-scan.C:
				rang = false
			case <-t.ctx.Done():
			}
		}
	})
}

// Stop returns once the message in hand is done. The Host must work until then.
func (t *Tosser) Stop() {
	t.stop()
	t.running.Wait()
	t.turn <- struct{}{} // TossAgain may have it
	<-t.turn
}

// round does all that can be done now. With nothing to do, it does not wake the game.
func (t *Tosser) round() {
	var problems []error
	for _, in := range t.inbounds {
		problems = append(problems, t.tossAll(in, in.Waiting))
	}
	problems = append(problems, t.packAll(), t.count())
	if t.ctx.Err() == nil {
		t.report(errors.Join(problems...))
	}
}

// TossAgain tosses what has been set aside, and returns how many files there were and how many are left.
func (t *Tosser) TossAgain() (before, after int, err error) {
	t.turn <- struct{}{}
	defer func() { <-t.turn }()
	problems := []error{t.count()}
	before = t.Figures().SetAside
	for _, in := range t.inbounds {
		problems = append(problems, t.tossAll(in, in.Aside))
	}
	problems = append(problems, t.count())
	return before, t.Figures().SetAside, cmp.Or(problems...)
}

// count brings the figures of the folders up to date.
func (t *Tosser) count() (problem error) {
	var waiting, aside, uncollected int
	for _, in := range t.inbounds {
		files, err := in.Waiting()
		bad, asideErr := in.Aside()
		waiting, aside, problem = waiting+len(files), aside+len(bad), cmp.Or(problem, err, asideErr)
	}
	for _, out := range t.outbounds {
		files, err := out.Uncollected()
		uncollected, problem = uncollected+files, cmp.Or(problem, err)
	}
	t.note(func(f *Figures) { f.Inbound, f.SetAside, f.Uncollected = waiting, aside, uncollected })
	return problem
}

// report logs the first of a round's problems, unless the last round had the same.
func (t *Tosser) report(problems error) {
	first := ""
	if problems != nil {
		first, _, _ = strings.Cut(problems.Error(), "\n")
		first = printable(first)
	}
	switch {
	case first == t.Figures().Error:
	case first == "":
		t.log.Info("FidoNet mail moves again")
	default:
		t.log.Error("FidoNet mail is held up, and will be tried again", "error", first)
	}
	t.note(func(f *Figures) { f.Error = first })
}

func (t *Tosser) note(change func(*Figures)) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	change(&t.figures)
}

// Figures may be called from any goroutine.
func (t *Tosser) Figures() (now Figures) {
	t.note(func(f *Figures) { now = *f })
	return now
}
