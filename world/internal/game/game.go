// Package game runs the game, one task at a time, on its caller's goroutine. It
// has no loop and no clock of its own, so the server and the transcript runner
// drive the same code.
//
// Invariants:
//   - Tasks never overlap, so they are serializable. A task either commits whole,
//     output included, or leaves no trace.
//   - Output leaves only when every change that its task made, or read, is
//     durable, and never overtakes earlier output to the same session.
//   - What a task asks of a session (logging in, closing) happens after it has
//     committed, so only data ever needs undoing.
//   - Between calls, each open session is waiting for a password to be hashed or
//     has a prompt on its way.
package game

import (
	"crypto/rand"
	"fmt"
	"log/slog"
	"slices"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/migration"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

// Limits bound a task and what tasks can keep.
type Limits struct {
	Task        sandbox.Budget
	State       state.Limits
	OutputBytes int // from one task to one session
}

// loadFactor is how many tasks' budgets loading one file gets.
const loadFactor = 10

// maxBacklog is how many bytes of changes and output may wait for the disk
// before tasks stop running.
const maxBacklog = 64 << 20

// Config is what a Game needs.
type Config struct {
	Store   *store.Store
	DataDir string // where exports from inside the game go
	Library source.Tree
	Limits  Limits
	Log     *slog.Logger
	Now     func() time.Time
	Seed    uint64 // for math.random
	Hasher  *account.Hasher
	// Whether failed logins slow down later ones.
	ThrottleAddresses, ThrottleAccounts bool
	// KeepGuests leaves an earlier run's guests until RemoveGuests, as their
	// sessions may come back.
	KeepGuests bool
	// OnError, if set, is told of every task that fails.
	OnError func(*sandbox.Error)
}

// A Game is used by one goroutine.
type Game struct {
	Config
	vm           *sandbox.VM
	state        *state.State
	loader       *program.Loader
	program      *program.Program
	settingsView lua.LValue // of the program
	migrations   *migration.Plan
	running      bool // the "load" event has been raised
	api          api
	history      *source.History
	revision     int
	started      time.Time

	accounts  account.Book
	workers   *account.Workers
	throttle  account.Throttle
	claimCode string
	bans      []account.Ban

	sessions  map[netcore.SessionID]*session
	online    []*session          // those with a player
	byName    map[string]*session // the same, by the name's key
	lastGuest int

	task       task
	later      []func()   // to do before the next event
	unprompted []*session // to prompt after that
	postponed  []*session // have events that wait for the disk
	outbox     outbox
	errors     errorLog
	stats      Stats
	diskError  error
}

// New returns a game with no scripts yet. Call Start next.
func New(cfg Config) (*Game, error) {
	g := &Game{
		Config:   cfg,
		vm:       sandbox.New(cfg.Seed),
		history:  source.NewHistory(cfg.Store),
		started:  cfg.Now(),
		accounts: account.Book{Store: cfg.Store},
		workers:  account.NewWorkers(),
		sessions: map[netcore.SessionID]*session{},
		byName:   map[string]*session{},
	}
	g.outbox.released = cfg.Store.Durable()
	g.api.entityMeta = g.vm.State().CreateTable(0, 4)
	var err error
	if g.state, err = state.New(cfg.Store, g.vm, g.api.entityMeta, cfg.Limits.State); err != nil {
		return nil, err
	}
	if kept := cfg.Store.Kept(); kept != "" {
		if err := g.Sync(); err != nil {
			return nil, fmt.Errorf("cannot upgrade the database, which is unchanged: %w", err)
		}
		g.Log.Info("upgraded the database; an earlier mudd can open only the copy", "format", store.Format, "copy", kept)
	}
	budget := cfg.Limits.Task
	budget.Instructions *= loadFactor
	budget.MemoryBytes *= loadFactor
	g.loader = &program.Loader{VM: g.vm, State: g.state, Library: cfg.Library, Budget: budget, NewEnv: g.newEnv, Events: Events}
	g.vm.Library = func(file string) bool {
		p := g.current()
		return file == preludeName || p != nil && p.IsLibrary(file)
	}
	if err := g.buildAPI(); err != nil {
		return nil, err
	}
	if g.revision, err = g.history.Latest(); err != nil {
		return nil, err
	}
	if g.bans, err = g.accounts.Bans(); err != nil {
		return nil, err
	}
	admins, err := g.accounts.Admins()
	if admins == 0 {
		g.claimCode = rand.Text()[:12]
	}
	return g, err
}

// current returns the program that is loading, or else the one that is running.
func (g *Game) current() *program.Program {
	if p := g.loader.Loading(); p != nil {
		return p
	}
	return g.program
}

// SendTo sets where output goes. Call it before the first event.
func (g *Game) SendTo(out netcore.Sender) { g.outbox.sender = out }

// Name returns the game's name.
func (g *Game) Name() string { return g.program.Setting("name") }

// ClaimCode returns the code that makes one player admin, or "" if there is one.
func (g *Game) ClaimCode() string { return g.claimCode }

// Jobs returns the channel of finished password jobs. Pass each to Finish.
func (g *Game) Jobs() <-chan func() { return g.workers.Done() }

// Finish resumes the task that waited for a job.
func (g *Game) Finish(job func()) {
	job()
	g.settle()
}

// Hashing reports whether a job is unfinished.
func (g *Game) Hashing() bool { return !g.workers.Idle() }

// Flush starts syncing what has been committed and sends the output that is ready.
func (g *Game) Flush() {
	g.Store.Flush()
	g.outbox.send(&g.outbox.ready)
}

// Accept takes in a report from the store, and releases what waited for it.
func (g *Game) Accept(r store.Report) {
	before := g.Store.Durable()
	g.Store.Accept(r)
	g.stats.Syncs += int(g.Store.Durable() - before)
	switch {
	case r.Err != nil && g.diskError == nil:
		g.Log.Error("cannot save; play that changes anything waits until the disk takes writes again", "error", r.Err)
		g.diskError = r.Err
		for _, s := range g.sessions {
			g.warnOfStall(s)
		}
	case r.Err == nil && g.diskError != nil:
		g.Log.Info("saving works again")
		g.diskError = nil
	}
	g.Store.Flush()
	g.outbox.release(g.Store.Durable())
	for len(g.postponed) > 0 && !g.paused() {
		s := g.postponed[0]
		g.postponed = g.postponed[1:]
		g.catchUp(s)
		g.settle()
	}
}

// Sync waits for the disk and sends all output.
func (g *Game) Sync() error {
	for g.Flush(); g.Store.Backlog() > 0; g.Flush() {
		r := <-g.Store.Reports()
		if g.Accept(r); r.Err != nil {
			return r.Err
		}
	}
	return nil
}

func (g *Game) paused() bool { return g.Store.Backlog()+g.outbox.heldBytes() > maxBacklog }

// Stop logs out and closes the sessions that end with this run, once the disk
// has everything. The others are left as they are.
func (g *Game) Stop(outlives func(netcore.SessionID) bool) error {
	var ending []netcore.SessionID
	for id, s := range g.sessions {
		if outlives == nil || !outlives(id) {
			ending, s.closed = append(ending, id), true
		}
	}
	for _, s := range slices.Clone(g.online) {
		if s.closed {
			g.detach(s, "shutdown")
		}
	}
	g.settle()
	err := g.Sync()
	g.outbox.ready.add(netcore.Output{Kind: netcore.Text, List: ending, Text: g.program.Setting("shutdown_message")})
	g.outbox.ready.add(netcore.Output{Kind: netcore.Close, List: ending})
	g.outbox.send(&g.outbox.ready)
	return err
}
