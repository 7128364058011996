// Package world runs a game: its entities, scripts, timers and accounts, kept in
// one database file. It knows no socket: it is a [netcore.Handler], and its
// output goes to a [netcore.Sender].
//
//	w, err := world.Open(cfg)
//	server, err := netcore.NewServer(netcore.Config{}, w)
//	err = w.Start(server)
//	go server.Serve(listener)
//	...
//	err = w.Close()
//
// One goroutine runs every task, so tasks are serializable. Each is a
// transaction, and its output leaves only once what it changed, and what it read,
// is on disk.
//
// [Check], [Test] and [Map] work on a game's folder, with no server.
package world

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"log/slog"
	"math/rand/v2"
	"path/filepath"
	"sync"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/game"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

// Config holds a World's settings.
type Config struct {
	Database string // the file, which is made if it is missing
	Library  fs.FS  // loaded beneath every game
	Starter  fs.FS  // the game that a new database gets if Scripts is empty
	Scripts  string // a folder to take the game from, and to watch
	Limits   Limits // if wholly zero, DefaultLimits
	Logger   *slog.Logger
	// SharedAddresses stops failed logins from slowing others at their address.
	SharedAddresses bool
	// HashCommand, if set, is a program and arguments that run HashPasswords. The
	// hashing is then done there, at low priority, so that logins do not slow play.
	HashCommand []string
	// ReturnTime is how long after Start the sessions of an earlier run may take
	// to come back with their tickets. Its guests are removed then.
	ReturnTime time.Duration
	// Outlives, if set, picks the sessions that Close leaves open and logged in.
	Outlives func(netcore.SessionID) bool
}

// HashPasswords does the work of a HashCommand, given its standard input and output.
func HashPasswords(in io.Reader, out io.Writer) error { return account.Help(in, out) }

// Limits bound what scripts can use. docs/settings.md explains each.
type Limits struct {
	Instructions    int // of one task
	StringBytes     int
	MemoryBytes     int // allocated by one task
	TaskOutputBytes int // from one task to one session
	RecordBytes     int // of one entity, or one item of a mud.store
	Entities        int
	EntityTimers    int
	FamilyTimers    int // waiting timers that descend from one timer
}

// DefaultLimits returns limits that only accidents reach.
func DefaultLimits() Limits {
	return Limits{
		Instructions:    5_000_000,
		StringBytes:     1 << 20,
		MemoryBytes:     32 << 20,
		TaskOutputBytes: 768 << 10,
		RecordBytes:     4 << 20,
		Entities:        5_000_000,
		EntityTimers:    1000,
		FamilyTimers:    10_000,
	}
}

// gameConfig returns the part of a game's settings that cfg decides.
func (cfg Config) gameConfig() (game.Config, error) {
	l := cmp.Or(cfg.Limits, DefaultLimits())
	library, err := read(cfg.Library)
	return game.Config{
		DataDir: filepath.Dir(cfg.Database),
		Library: library,
		Limits: game.Limits{
			Task:        sandbox.Budget{Instructions: l.Instructions, StringBytes: l.StringBytes, MemoryBytes: l.MemoryBytes},
			State:       state.Limits{RecordBytes: l.RecordBytes, Entities: l.Entities, EntityTimers: l.EntityTimers, FamilyTimers: l.FamilyTimers},
			OutputBytes: l.TaskOutputBytes,
		},
		Log:               cmp.Or(cfg.Logger, slog.Default()),
		Now:               time.Now,
		Seed:              rand.Uint64(),
		Hasher:            &account.Hasher{Cost: account.DefaultCost, Helper: cfg.HashCommand},
		ThrottleAddresses: !cfg.SharedAddresses,
		ThrottleAccounts:  true,
		KeepGuests:        cfg.ReturnTime > 0,
	}, err
}

func read(files fs.FS) (source.Tree, error) {
	if files == nil {
		return source.Tree{}, nil
	}
	return source.Read(files)
}

// A World is an open database and, once started, the game running on it. Its
// methods are safe from any goroutine, but Start and Close must overlap only Handle.
type World struct {
	cfg   Config
	game  *game.Game
	inbox inbox

	started   bool
	calls     chan func()
	stop      chan struct{}
	stopped   chan struct{}   // closed when the loop has ended
	unhandled []netcore.Event // by then
	helpers   sync.WaitGroup
}

// Open opens the database. The operator's methods work from then on.
func Open(cfg Config) (*World, error) {
	settings, err := cfg.gameConfig()
	if err != nil {
		return nil, err
	}
	if settings.Store, err = store.Open(cfg.Database); err != nil {
		return nil, err
	}
	w := &World{cfg: cfg, calls: make(chan func()), stop: make(chan struct{}), stopped: make(chan struct{})}
	w.inbox.init()
	if w.game, err = game.New(settings); err != nil {
		return nil, errors.Join(err, settings.Store.Close())
	}
	return w, nil
}

// Start loads the scripts and runs the game until Close.
func (w *World) Start(out netcore.Sender) error {
	starter, err := read(w.cfg.Starter)
	if err != nil {
		return err
	}
	var watcher *source.Watcher
	var folder source.Tree
	if w.cfg.Scripts != "" {
		watcher = source.NewWatcher(w.cfg.Scripts)
		if folder, err = watcher.Read(); err != nil {
			watcher.Close()
			return err
		}
	}
	w.game.SendTo(out)
	if err := w.game.Start(starter, folder); err != nil {
		watcher.Close()
		return err
	}
	w.started = true
	go w.loop()
	if w.cfg.ReturnTime > 0 {
		w.helpers.Go(func() {
			select {
			case <-time.After(w.cfg.ReturnTime):
				w.call(w.game.RemoveGuests)
			case <-w.stop:
			}
		})
	}
	if watcher != nil {
		w.helpers.Go(func() { w.follow(watcher) })
	}
	return nil
}

// follow feeds the folder's changes to the game.
func (w *World) follow(watcher *source.Watcher) {
	defer watcher.Close()
	for watcher.Wait(w.stop) {
		folder, err := watcher.Read()
		w.game.Compile(folder)
		w.call(func() {
			if err != nil {
				w.game.RejectFolder(err)
			} else {
				w.game.Feed(folder)
			}
		})
	}
}

// Close tells the players, logs them out, syncs and closes the database.
func (w *World) Close() error { return w.close(w.cfg.Outlives) }

// Suspend is Close when every session will outlive this run.
func (w *World) Suspend() error { return w.close(func(netcore.SessionID) bool { return true }) }

func (w *World) close(outlives func(netcore.SessionID) bool) (err error) {
	close(w.stop)
	w.inbox.close()
	if w.started {
		<-w.stopped
		w.helpers.Wait()
		// Running what has arrived leaves no command's fate in doubt.
		for _, event := range append(w.unhandled, w.inbox.swap(nil)...) {
			w.game.Handle(&event)
		}
		err = w.game.Stop(outlives)
	}
	w.game.Hasher.Close()
	return cmp.Or(err, w.game.Store.Close())
}
