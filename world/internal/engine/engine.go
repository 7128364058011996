// Package engine runs the game, one task at a time, on its caller's goroutine. It
// has no loop and no clock of its own, so the server and the transcript runner
// drive the same code.
//
// A task is one transaction: a command, a timer, the listeners for an event, or the
// part of one of those between two waits. The Lua API (package luaapi) is given only
// the [Task], and so can change nothing that a rollback would not take back.
//
// Invariants:
//   - Tasks never overlap, so they are serializable. A task either commits whole,
//     output included, or leaves no trace.
//   - Output leaves only when every change that its task made, or read, is
//     durable, and never overtakes earlier output to the same session.
//   - What a task asks of a session (logging in, closing, a role) happens after it
//     has committed, so only data ever needs undoing.
//   - Between calls, each open session is waiting for a job or has a prompt on its way.
package engine

import (
	"fmt"
	"io/fs"
	"log/slog"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/files"
	"github.com/mudd/mudd/world/internal/ftn"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
	"github.com/mudd/mudd/world/internal/webhook"
)

// Events are what mud.on accepts.
var Events = []string{"load", "connect", "login", "join", "resume", "part", "input", "unknown", "terminal", "gmcp", "msdp",
	"move", "change", "upload", "error", "warning", "rename", "export", "studio", "request", "ftn", "status", "player_renamed", "player_deleted"}

// Limits bound a task and what tasks can keep.
type Limits struct {
	Task        sandbox.Budget
	State       state.Limits
	OutputBytes int // from one task to one session
}

// maxBacklog is how many bytes of changes and output may wait for the disk
// before tasks stop running.
const maxBacklog = 64 << 20

// Config is what an Engine needs.
type Config struct {
	Store   *store.Store
	DataDir string // where exports from inside the game go
	Library source.Tree
	// Catalogs holds the library's .po files, which are not in Library. It may be nil.
	Catalogs fs.FS
	WebURL   string // where players reach the web port, ending in "/"; or ""
	Webhooks webhook.Config
	FTN      *ftn.Network // may be nil
	Limits   Limits
	Log      *slog.Logger
	Now      func() time.Time
	Seed     uint64 // for math.random
	// FileConfig is for file areas. FileClient, if set, stands in for each session's ZMODEM.
	FileConfig files.Config
	FileClient func(netcore.SessionID) files.Client
	// Call, if set, is how Between reaches the game's goroutine. If not, that is through Jobs.Done.
	Call func(fn func()) error
	// KeepGuests leaves an earlier run's guests until RemoveGuests, as their
	// sessions may come back.
	KeepGuests bool
	// DryRun keeps tasks from doing anything outside the server.
	DryRun bool
	// SlowTask is how long a task may take before it is logged. 0 logs none.
	SlowTask time.Duration
	// KeepRevisions is how many of the newest revisions Prune leaves their files. 0 is all.
	KeepRevisions int
	// OnError, if set, is told of every task that fails. Nothing is withheld from it.
	OnError func(*sandbox.Error)
	// OnWarning, if set, is told of what scripts warn of.
	OnWarning func(message string)
}

// Bindings is what the engine needs from the Lua API.
type Bindings interface {
	// NewEnv returns fresh globals, with the API in them.
	NewEnv() *sandbox.Env
	// Session returns a session as scripts see it.
	Session(s *Session) lua.LValue
	// FromJSON returns what a client sent as scripts see it, or false if it is not JSON.
	FromJSON(text string) (lua.LValue, bool)
	// FromGo and ToGo convert values as encoding/json has them. Text stays as it is.
	FromGo(value any) lua.LValue
	ToGo(l *lua.LState, value lua.LValue) any
	Prelude() *Prelude
	// Modules returns the names of the globals that the program has added, in order.
	Modules() []string
}

// PreludeFile is the name of the API's own Lua file. Errors are not blamed on it.
const PreludeFile = "mudd/prelude.lua"

// Prelude holds the functions of the API that the engine calls itself.
type Prelude struct {
	CallEach lua.LValue // (listeners, ...)
	Command  lua.LValue // (player, line, the listeners for "input")
	Spawn    lua.LValue // mud.spawn
	Move     lua.LValue // e:move
	Every    lua.LValue // e:every

	IsBuiltIn func(field string) bool // whether the API gives every entity something of that name
}

// A Gatekeeper decides who may come in.
type Gatekeeper interface {
	// TurnAway closes a session, and reports true, if it or the account with the key
	// name is banned. name may be "".
	TurnAway(s *Session, name string) bool
	// Admit attaches or closes a session whose transport has said who it is.
	Admit(s *Session, login *netcore.Login)
	// LetIn is asked just before a session gets its player. If it says no, it has closed the session.
	LetIn(s *Session, player *state.Entity, name string, role account.Role, resumes bool) bool
	// Left is called just before a session that ends loses its player.
	Left(s *Session, reason string)
	// Emptied is called when the last player has left.
	Emptied()
}

// An Engine is used by one goroutine. Its methods, and those of its parts other than
// the Task, are called between tasks.
type Engine struct {
	Config
	State    *state.State
	Scripts  *Scripts
	Sessions *Sessions
	Jobs     *Jobs
	Shares   *Shares
	Queues   *webhook.Queues
	Mail     *ftn.Mail // nil without Config.FTN
	Files    *files.Service
	Tokens   TokenKeeper // to be set before the first event

	vm         *sandbox.VM
	entityMeta *lua.LTable
	bindings   Bindings
	prelude    *Prelude
	gatekeeper Gatekeeper

	task       Task
	runner     runner
	outbox     outbox
	saver      saver
	watchers   watchers
	errors     errorLog
	privacy    privacy
	stopwatch  stopwatch
	profiler   Profiler
	pruner     pruner
	migrations migrator
	downtime   *Downtime // that has been announced, or nil
	stats      Stats
}

// New returns an engine with no scripts yet. Call Connect next, and then Start.
func New(cfg Config) (*Engine, error) {
	e := &Engine{Config: cfg, vm: sandbox.New(cfg.Seed)}
	e.entityMeta = e.vm.State().CreateTable(0, 4)
	e.task.engine, e.runner.engine, e.errors.engine, e.migrations.engine = e, e, e, e
	e.saver.engine, e.profiler.engine = e, e
	e.stopwatch.init(e)
	e.watchers = newWatchers(e)
	e.outbox = outbox{engine: e, released: cfg.Store.Durable()}
	e.Sessions, e.Jobs = newSessions(e), newJobs(e)
	e.Shares = &Shares{e, map[string]time.Time{}}
	e.Files = openFiles(e)
	var err error
	if e.State, err = state.New(cfg.Store, e.vm, e.entityMeta, cfg.Limits.State); err != nil {
		return nil, err
	}
	if e.Queues, err = openWebhooks(e); err != nil {
		return nil, err
	}
	e.Mail = ftn.NewMail(cfg.FTN, cfg.Store, cfg.Now)
	if kept := cfg.Store.Kept(); kept != "" {
		if err := e.Sync(); err != nil {
			return nil, fmt.Errorf("cannot upgrade the database, which is unchanged: %w", err)
		}
		e.Log.Info("upgraded the database; an earlier mudd can open only the copy", "format", store.Format, "copy", kept)
	}
	e.Scripts, err = newScripts(e)
	return e, err
}

// Task returns the engine's one Task, which stands for whichever is running.
func (e *Engine) Task() *Task { return &e.task }

// Connect gives the engine the parts that are built on it.
func (e *Engine) Connect(bindings Bindings, gatekeeper Gatekeeper) {
	e.bindings, e.prelude, e.gatekeeper = bindings, bindings.Prelude(), gatekeeper
	e.Scripts.loader.NewEnv = bindings.NewEnv
}

// SendTo sets where output goes. Call it before the first event.
func (e *Engine) SendTo(out netcore.Sender) { e.outbox.sender = out }

// Start loads the stored scripts, with folder's changes if it is not nil. A new
// database starts from folder, or else from starter.
func (e *Engine) Start(starter, folder source.Tree) error {
	if err := e.Scripts.start(starter, folder); err != nil {
		return err
	}
	if !e.KeepGuests {
		e.Sessions.RemoveGuests()
	}
	e.runner.finishTurn()
	return e.Sync()
}

// Handle runs what one event calls for.
func (e *Engine) Handle(event *netcore.Event) {
	e.Sessions.handle(event)
	e.runner.finishTurn()
}

// Transact runs change as a task of the engine's own, which commits unless it fails.
func (e *Engine) Transact(change func(*Task) error) error {
	e.runner.begin(nil)
	err := e.runner.endOwn(withinLimits(func() error { return change(&e.task) }))
	e.runner.finishTurn()
	return err
}

// withinLimits calls fn outside any script, where passing a limit is a panic, and returns that as an error.
func withinLimits(fn func() error) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *sandbox.Error:
			err = cause
		default:
			panic(cause)
		}
	}()
	return fn()
}

// Commit ends the transaction in which the caller has read or written between tasks.
// If err is set, it rolls that back instead and returns err.
func (e *Engine) Commit(err error) error { return e.runner.endOwn(err) }

// Flush starts syncing what has been committed, unless that can wait, and sends the
// output that is ready.
func (e *Engine) Flush() {
	e.saver.startIfDue()
	e.SendReady()
}

// SendReady sends the output that waits for nothing.
func (e *Engine) SendReady() { e.outbox.sendReady() }

// Accept takes in a report from the store, and releases what waited for it.
func (e *Engine) Accept(r store.Report) {
	before := e.Store.Durable()
	e.Store.Accept(r)
	e.stats.Syncs += int(e.Store.Durable() - before)
	switch {
	case r.Err != nil && e.stats.DiskError == nil:
		e.Log.Error("cannot save; play that changes anything waits until the disk takes writes again", "error", r.Err)
		e.stats.DiskError = r.Err
		for s := range e.Sessions.All() {
			e.outbox.warnOfStall(s)
		}
	case r.Err == nil && e.stats.DiskError != nil:
		e.Log.Info("saving works again")
		e.stats.DiskError = nil
	}
	e.saver.startIfDue()
	e.outbox.release(e.Store.Durable())
	e.Queues.Synced()
	e.Sessions.runPostponed()
}

// Sync waits for the disk and sends all output.
func (e *Engine) Sync() error {
	for e.SendReady(); e.Store.Backlog() > 0; e.SendReady() {
		e.Store.Flush()
		r := <-e.Store.Reports()
		e.Accept(r)
		if r.Err != nil {
			return r.Err
		}
	}
	return nil
}

// idlePatience is how long RunUntilIdle waits for any one job.
const idlePatience = time.Minute

// RunUntilIdle waits for the disk, the jobs and the migrations, and sends all output.
func (e *Engine) RunUntilIdle() error {
	for {
		if err := e.Sync(); err != nil {
			return err
		}
		switch {
		case e.Jobs.Busy():
			select {
			case job := <-e.Jobs.Done():
				e.Jobs.Finish(job)
			case <-time.After(idlePatience):
				return fmt.Errorf("a module's work has not ended after %v", idlePatience)
			}
		case e.Migrating():
			for e.Migrate() {
			}
		default:
			return nil
		}
	}
}

// paused reports whether so much waits for the disk that no task may start.
func (e *Engine) paused() bool { return e.Store.Backlog()+e.outbox.heldBytes() > maxBacklog }

// NextTimer returns when to call FireTimer, if ever.
func (e *Engine) NextTimer() (time.Time, bool) {
	next, ok := e.State.NextTimer()
	return next, ok && !e.paused()
}

// FireTimer runs the earliest timer, and reports whether one was due.
func (e *Engine) FireTimer() bool {
	if e.paused() {
		return false
	}
	fired := fireNextTimer(e)
	e.runner.finishTurn()
	return fired
}

// NextFlush returns when to call Flush though nothing else has happened, if ever.
func (e *Engine) NextFlush() (time.Time, bool) { return e.saver.deadline, !e.saver.deadline.IsZero() }

// Migrating reports whether Migrate has work that it can do now. Work that waits for
// the disk can go on after Accept.
func (e *Engine) Migrating() bool { return e.migrations.canSweep() }

// Migrate takes the migrations' sweep over the entities one step, and reports whether it did.
func (e *Engine) Migrate() bool {
	if !e.Migrating() {
		return false
	}
	e.migrations.sweep()
	e.runner.finishTurn()
	return true
}

// MigratePlayer gives a player, what they carry and their room the migrations that
// they are owed, ahead of the sweep. player may be nil.
func (e *Engine) MigratePlayer(player *state.Entity) { e.migrations.updatePlayer(player) }

// Announce tells every player something.
func (e *Engine) Announce(text string) {
	e.tellEveryone(e.Scripts.Sentence("announcement_prefix", text))
}

// Stats are the game's figures. The counts of tasks start at 0 with each run.
type Stats struct {
	Sessions, Players, Entities, Revision int
	Commands, Timers, Failures            int
	Syncs, UnsavedBytes                   int
	DiskError                             error
}

// Stats returns the figures as they are now.
func (e *Engine) Stats() Stats {
	stats := e.stats
	stats.Sessions, stats.Players = len(e.Sessions.byID), len(e.Sessions.online)
	stats.Entities, stats.Revision, stats.UnsavedBytes = e.State.Entities(), e.Scripts.revision, e.Store.Backlog()
	return stats
}

// CommandsRun returns Stats().Commands, at less cost.
func (e *Engine) CommandsRun() int { return e.stats.Commands }

// Stop logs out and closes the sessions that end with this run, once the disk has
// everything. Those that outlives picks are left as they are; it may be nil.
func (e *Engine) Stop(outlives func(netcore.SessionID) bool) error {
	ending := e.Sessions.endRun(outlives)
	e.runner.finishTurn()
	err := e.Sync()
	e.outbox.ready.add(netcore.Output{Kind: netcore.Text, List: ending, Text: e.Scripts.Sentence("shutdown_message", "")})
	e.outbox.ready.add(netcore.Output{Kind: netcore.Close, List: ending})
	e.outbox.sendReady()
	return err
}
