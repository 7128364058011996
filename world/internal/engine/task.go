package engine

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

// A Task is the transaction in progress, and all that the Lua API can reach of the
// engine. It reads the game and changes its State. Whatever else it asks for is only
// noted, and is carried out if it commits.
//
// A method that returns an int suspends the handler. The Go function that called it
// must return that int to Lua at once.
type Task struct {
	engine *Engine
	effects

	number     uint64
	actor      *Session // whose input started it; nil for a timer
	typed      string   // the command that the actor typed, if that is what it runs
	cause      cause    // set before it begins
	prompting  bool     // it is a prompt function
	cannotWait string   // what it is, if it may not be suspended
	edits      int      // reloads asked for in this turn
	switched   bool     // a session has asked for another player in this turn
	broadcast  int      // bytes sent to everyone

	pause func(*suspended, store.Group) // to do if it is suspended
	last  func() error                  // to do just before it commits
	fence fence
	trial *Trial // that is running inside it
}

// effects are what a task has asked for. They are only ever appended to.
type effects struct {
	messages   []message
	recipients []*Session // of the messages, end to end
	changes    []change
	then       []func()
	actions    []func(context.Context)
}

// A change is something new about a session, which the task itself sees at once.
type change struct {
	session  *Session
	terminal *netcore.Terminal
	role     account.Role
	entering bool
}

func (c change) apply() {
	s := c.session
	if c.terminal != nil {
		s.terminal = c.terminal
	}
	if c.role != "" {
		s.role = c.role
	}
	s.entering = s.entering || c.entering
}

// A Refusal is an error that a player can cause. A script gets it as nil and the text.
type Refusal string

func (r Refusal) Error() string { return string(r) }

func (t *Task) begin(actor *Session) {
	t.engine.Store.See(t.engine.Scripts.group) // every task reads the scripts
	t.number++
	t.cause.revision = t.engine.Scripts.revision
	t.actor, t.broadcast, t.pause, t.cannotWait = actor, 0, nil, ""
}

func (t *Task) reset() {
	t.cause = cause{}
	clear(t.messages)
	clear(t.recipients)
	t.effects = effects{messages: t.messages[:0], recipients: t.recipients[:0]}
	t.actor, t.typed, t.pause = nil, "", nil
	t.last, t.fence = nil, fence{}
}

// State returns the game's data.
func (t *Task) State() *state.State { return t.engine.State }

// VM returns what runs the scripts.
func (t *Task) VM() *sandbox.VM { return t.engine.vm }

// EntityMeta returns the metatable of entities, for the Lua API to fill.
func (t *Task) EntityMeta() *lua.LTable { return t.engine.entityMeta }

// Now returns the game's time.
func (t *Task) Now() time.Time { return t.engine.Now() }

// Log returns the server's log, which no rollback affects.
func (t *Task) Log() *slog.Logger { return t.engine.Log }

// Limits returns what a task may use.
func (t *Task) Limits() *Limits { return &t.engine.Limits }

// Program returns the running scripts.
func (t *Task) Program() *program.Program { return t.engine.Scripts.program }

// Loader returns what files call as they load.
func (t *Task) Loader() *program.Loader { return t.engine.Scripts.loader }

// Settings returns what mud.game has been given, as a table that cannot be changed.
func (t *Task) Settings() lua.LValue { return t.engine.Scripts.settings }

// Revisions returns the newest revisions of the scripts, newest first.
func (t *Task) Revisions(limit int) ([]source.Revision, error) {
	return t.engine.Scripts.history.List(limit)
}

// Diff is Scripts.Diff within the task.
func (t *Task) Diff(from, to int) (string, error) { return t.engine.Scripts.diff(from, to) }

// Failures returns the latest failure at each line, newest first.
func (t *Task) Failures() []Failure { return t.engine.errors.list() }

// Actor returns the session whose input started the task, or nil.
func (t *Task) Actor() *Session { return t.actor }

// Typed returns the command that the actor typed, if that is what the task runs.
func (t *Task) Typed() string { return t.typed }

// Online returns the sessions that have a player. The caller must not change the list.
func (t *Task) Online() []*Session { return t.engine.Sessions.online }

// SessionCount returns how many sessions there are, with a player or not.
func (t *Task) SessionCount() int { return len(t.engine.Sessions.byID) }

// Named returns the session of the account or guest whose name has a key, or nil.
func (t *Task) Named(key string) *Session { return t.engine.Sessions.Named(key) }

// Terminal returns a session's terminal, as the task has left it.
func (t *Task) Terminal(s *Session) *netcore.Terminal {
	for _, c := range slices.Backward(t.changes) {
		if c.session == s && c.terminal != nil {
			return c.terminal
		}
	}
	return s.terminal
}

// Role returns a session's role, as the task has left it.
func (t *Task) Role(s *Session) account.Role {
	for _, c := range slices.Backward(t.changes) {
		if c.session == s && c.role != "" {
			return c.role
		}
	}
	return s.role
}

// Entering reports whether a session has logged in, but has no player yet.
func (t *Task) Entering(s *Session) bool {
	return s.entering || slices.ContainsFunc(t.changes, func(c change) bool { return c.session == s && c.entering })
}

func (t *Task) change(c change) {
	t.engine.vm.Charge(nil, 10+len(t.changes)/4, 64) // each makes the three methods above slower
	t.changes = append(t.changes, c)
}

// SetTerminal replaces what the game knows of a session's terminal.
func (t *Task) SetTerminal(s *Session, terminal *netcore.Terminal) {
	t.change(change{session: s, terminal: terminal})
}

// SetRole gives a session a role.
func (t *Task) SetRole(s *Session, role account.Role) { t.change(change{session: s, role: role}) }

// Enter gives a session a player. name is the key of the account's name, or of the guest's.
func (t *Task) Enter(s *Session, player *state.Entity, name string, role account.Role) {
	t.change(change{session: s, entering: true})
	t.AfterCommit(func() { t.engine.Sessions.Attach(s, player, name, role, false) })
}

// Switch has a session leave its player for another of the same account.
func (t *Task) Switch(s *Session, player *state.Entity) error {
	if t.switched { // else a listener for "join" could switch for ever
		return errors.New("the limit is one change of character for each line typed")
	}
	t.switched = true
	t.AfterCommit(func() { t.engine.Sessions.switchPlayer(s, player) })
	return nil
}

// Close closes a session.
func (t *Task) Close(s *Session) {
	t.Fence().forbid("log anyone out")
	if s == t.actor {
		t.AfterCommit(func() { t.engine.Sessions.Close(s) })
	} else {
		t.AfterCommit(func() { t.engine.Sessions.Expel(s, "kicked") })
	}
}

// Reprompt has a session's command prompt worked out again.
func (t *Task) Reprompt(s *Session) {
	if !t.prompting { // a prompt function that asked for itself again would never end
		t.AfterCommit(func() { t.engine.Sessions.queuePrompt(s) })
	}
}

// Warn tells the log and the builders of something to mend.
func (t *Task) Warn(message string) {
	if t.engine.errors.warning { // else a listener could warn for ever
		return
	}
	t.AfterCommit(func() { t.engine.errors.warn(message) })
	if t.engine.OnWarning != nil {
		t.AfterCommit(func() { t.engine.OnWarning(message) })
	}
}

// AfterCommit has fn run between tasks, once this one has committed. Its changes may
// not be on disk by then, so nothing that fn does may leave the server.
func (t *Task) AfterCommit(fn func()) {
	t.engine.vm.Charge(nil, 10, 100)
	t.then = append(t.then, fn)
}

// AfterSync has action run once the task's changes, and those that it read, are on
// disk. Actions run one at a time, in order, away from the game's goroutine.
func (t *Task) AfterSync(action func(context.Context)) error {
	if t.engine.Jobs.actionCount+len(t.actions) >= maxActions {
		return fmt.Errorf("%d actions are already waiting to run after their commits, which is the limit", maxActions)
	}
	t.engine.vm.Charge(nil, 100, 200)
	t.Fence().forbid("reach outside the game")
	t.actions = append(t.actions, action)
	return nil
}

// Send adds output for one session.
func (t *Task) Send(s *Session, o netcore.Output) {
	t.recipients = append(t.recipients, s)
	t.addMessage(o, 1)
}

// SendToEach adds one output for several sessions. It does not keep the list.
func (t *Task) SendToEach(to []*Session, o netcore.Output) {
	if len(to) > 0 {
		t.recipients = append(t.recipients, to...)
		t.addMessage(o, len(to))
	}
}

// Broadcast adds output that names no session: for all players, or for the server's status.
func (t *Task) Broadcast(o netcore.Output) { t.addMessage(o, 0) }

func sizeOf(o netcore.Output) int { return len(o.Text) + len(o.JSON) + len("\r\n") }

// addMessage adds output for the last count recipients.
func (t *Task) addMessage(o netcore.Output, count int) {
	vm, limit := t.engine.vm, t.engine.Limits.OutputBytes
	t.messages = append(t.messages, message{o, count})
	size := sizeOf(o)
	vm.Charge(nil, count, outputOverhead+size+16*count)
	if o.All {
		t.broadcast += size
	}
	most := 0
	for _, s := range t.recipients[len(t.recipients)-count:] {
		if s.sentIn != t.number {
			s.sentIn, s.sent = t.number, 0
		}
		s.sent += size
		most = max(most, s.sent)
	}
	if most+t.broadcast > limit {
		vm.Exceed(nil, "a flood of output: the limit is %d bytes from one task to one player", limit)
	}
}

// suspend stops the handler. Once what it has done so far is committed, pause is called.
func (t *Task) suspend(l *lua.LState, what string, pause func(*suspended, store.Group)) int {
	if t.cannotWait != "" {
		l.RaiseError("%s cannot wait inside %s", what, t.cannotWait)
	}
	t.pause = pause
	if t.trial != nil {
		t.trial.Waits = what
	}
	return t.engine.vm.Suspend(l, what)
}

// Ask suspends the handler until a session answers a prompt. what names it in errors.
func (t *Task) Ask(l *lua.LState, what string, s *Session, prompt netcore.Output) int {
	if s.waiting != nil {
		l.RaiseError("%s: the player is already answering another question", what)
	}
	if limit := t.engine.Limits.OutputBytes; len(prompt.Text) > limit {
		t.engine.vm.Exceed(l, "the prompt is over the limit of %d bytes of output", limit)
	}
	prompt.Question = true
	wasTyping := t.cause.typing
	t.cause.asks(s, prompt)
	echoes := wasTyping && t.cause.typing // the first such frame may show what others have just written
	if t.trial != nil {
		t.trial.Prompt = prompt.Text
	}
	return t.suspend(l, what, func(handler *suspended, group store.Group) {
		s.waiting, s.asked = handler, true
		if prompt.Text == "" && prompt.Unpaced && s.typedAhead {
			group = 0 // it tells nothing, and a paste need not wait for the disk at each line
		}
		if echoes {
			group = 0 // keys share a sync
		}
		t.engine.outbox.post(s, group, prompt)
	})
}

// Await suspends the handler while a job runs, and then resumes it with result. The
// actor's input waits meanwhile. If the actor leaves, the handler is dropped.
func (t *Task) Await(l *lua.LState, job Job, result lua.LValue) int {
	e, s := t.engine, t.actor
	if t.prompting {
		l.RaiseError("%s cannot wait inside a prompt", job.What)
	}
	if s != nil && s.waiting != nil {
		l.RaiseError("%s cannot wait while its player is answering a question", job.What)
	}
	t.Fence().forbid("reach outside the game")
	return t.suspend(l, job.What, func(handler *suspended, group store.Group) {
		if s == nil {
			e.Jobs.start(nil, group, job, func() { e.runner.resume(nil, handler, result) })
			return
		}
		s.waiting = handler
		e.Jobs.start(s, group, job, func() { e.Sessions.proceed(s, result) })
	})
}

// WriteScript suspends a builder's command while a file is changed, or removed if
// text is nil. The handler gets the revision, or nil and the error.
func (t *Task) WriteScript(l *lua.LState, path string, text *string) int {
	return t.betweenTasks(l, func(sc *Scripts, author string) (lua.LValue, error) {
		err := sc.write(path, text, author)
		return lua.LNumber(sc.revision), err
	})
}

// RollBackScripts is WriteScript for going back to a revision.
func (t *Task) RollBackScripts(l *lua.LState, number int) int {
	return t.betweenTasks(l, func(sc *Scripts, author string) (lua.LValue, error) {
		err := sc.rollBack(number, author)
		return lua.LNumber(sc.revision), err
	})
}

// ExportScripts is WriteScript for an export. The handler gets its folder.
func (t *Task) ExportScripts(l *lua.LState) int {
	return t.betweenTasks(l, func(sc *Scripts, _ string) (lua.LValue, error) {
		folder, err := sc.exportToDataFolder()
		return lua.LString(folder), err
	})
}

func (t *Task) betweenTasks(l *lua.LState, work func(sc *Scripts, author string) (lua.LValue, error)) int {
	if s := t.actor; s == nil || s.waiting != nil || !t.Role(s).Includes(account.Builder) || t.Fence().BarsLua() {
		l.RaiseError("only a builder's own command can change or export the scripts")
	}
	return t.pauseFor(l, work)
}

// pauseFor is betweenTasks for an actor who has been found to have the right.
func (t *Task) pauseFor(l *lua.LState, work func(sc *Scripts, author string) (lua.LValue, error)) int {
	e, s := t.engine, t.actor
	t.edits++
	if t.edits > 1 {
		e.vm.Exceed(l, "the limit is one change to the scripts for each line typed")
	}
	author := s.player.Account
	return t.suspend(l, "changing the scripts", func(handler *suspended, _ store.Group) {
		s.waiting = handler
		e.runner.soon(func() {
			result, err := work(e.Scripts, author)
			if s.closed {
				return
			}
			e.Store.See(e.Store.Filling()) // the answer waits until the revision is durable
			if err != nil {
				e.Sessions.proceed(s, lua.LNil, lua.LString(err.Error()))
			} else {
				e.Sessions.proceed(s, result)
			}
		})
	})
}
