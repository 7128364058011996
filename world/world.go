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
// A [Module] adds Go functions to Lua. [Check], [Test] and [Map] work on a game's
// folder, with no server. For the whole mudd program, with its flags, restarts and
// backups, see package cmd.
package world

import (
	"cmp"
	"errors"
	"sync"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/ftn"
	"github.com/mudd/mudd/world/internal/game"
	"github.com/mudd/mudd/world/internal/sftpd"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/store"
	"github.com/mudd/mudd/world/internal/studio"
	"github.com/mudd/mudd/world/internal/timing"
)

// A World is an open database and, once started, the game running on it. Its methods
// may be called from any goroutine, in any order. Once it is closed, those that return
// an error fail, and the others do nothing.
type World struct {
	cfg    Config
	game   *game.Game
	studio *studio.Studio
	inbox  inbox

	commandTimes timing.Histogram // the loop's own

	mutex   sync.Mutex // guards the two below, and the game until its loop runs
	started bool
	closed  bool

	stopWebhooks func()      // nil unless they are being delivered
	tosser       *ftn.Tosser // nil unless FidoNet mail is being exchanged

	calls     chan func()
	stop      chan struct{}
	stopped   chan struct{}   // closed when the loop has ended
	unhandled []netcore.Event // by then
	helpers   sync.WaitGroup
	closing   sync.Once
	closeErr  error
}

// Open opens the database. The operator's methods work from then on.
func Open(cfg Config) (*World, error) {
	db, err := store.Open(cfg.database())
	if err != nil {
		return nil, err
	}
	w := &World{cfg: cfg, calls: make(chan func()), stop: make(chan struct{}), stopped: make(chan struct{})}
	w.inbox.init()
	settings, err := cfg.gameConfig(func() source.Tree { return cfg.files(db) })
	if err == nil {
		settings.Store, settings.Call = db, w.between
		settings.KeepRevisions, settings.SlowTask = cfg.KeepRevisions, max(cmp.Or(cfg.SlowTask, DefaultSlowTask), 0)
		w.game, err = game.New(settings)
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	w.studio = studio.Attach(w.game, w.findProblems)
	sftpd.Attach(w.game, w.call, w.stopped)
	return w, nil
}

// Start loads the scripts and runs the game until Close. Its output goes to out, if that is not nil.
func (w *World) Start(out netcore.Sender) error {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	switch {
	case w.closed:
		return errClosed
	case w.started:
		return errors.New("the world has already been started")
	case out == nil:
		out = nowhere{}
	}
	starter, err := w.cfg.starter()
	if err != nil {
		return err
	}
	if err := w.configureAccess(); err != nil {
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
	w.deliverWebhooks()
	w.startTosser()
	go w.loop()
	if !w.cfg.DryRun {
		w.game.Files.Start()
	}
	if w.cfg.ReturnTime > 0 {
		w.helpers.Go(func() {
			select {
			case <-time.After(w.cfg.ReturnTime):
				w.call(w.game.Sessions.RemoveGuests)
			case <-w.stop:
			}
		})
	}
	if watcher != nil {
		w.helpers.Go(func() { w.follow(watcher) })
	}
	return nil
}

type nowhere struct{}

func (nowhere) Send([]netcore.Output) {}

var errClosed = errors.New("the server is stopping")

// follow feeds the folder's changes to the game.
func (w *World) follow(watcher *source.Watcher) {
	defer watcher.Close()
	for watcher.Wait(w.stop) {
		folder, err := watcher.Read()
		w.game.Scripts.Compile(folder)
		w.call(func() {
			if err != nil {
				w.game.Scripts.RejectFolder(err)
			} else {
				w.game.Scripts.Feed(folder)
			}
		})
	}
}

// Close tells the players, logs them out, syncs and closes the database. Calling it
// again returns the same result.
func (w *World) Close() error { return w.close(w.cfg.Outlives) }

// Suspend is Close when every session will outlive this run.
func (w *World) Suspend() error { return w.close(func(netcore.SessionID) bool { return true }) }

func (w *World) close(outlives func(netcore.SessionID) bool) error {
	w.closing.Do(func() {
		w.mutex.Lock()
		w.closed = true
		w.mutex.Unlock()
		if w.stopWebhooks != nil {
			w.stopWebhooks() // while the loop can still note what has been sent
		}
		if w.tosser != nil {
			w.tosser.Stop()
		}
		close(w.stop)
		w.inbox.close()
		var stopErr error
		if w.started {
			stopErr = w.stopGame(outlives)
		}
		closeErr := w.game.Close()
		w.closeErr = cmp.Or(stopErr, closeErr)
	})
	return w.closeErr
}

func (w *World) stopGame(outlives func(netcore.SessionID) bool) error {
	<-w.stopped
	w.helpers.Wait()
	// Running what has arrived leaves no command's fate in doubt.
	for _, event := range append(w.unhandled, w.inbox.swap(nil)...) {
		w.game.Handle(&event)
	}
	return w.game.Stop(outlives)
}
