package engine

import (
	"cmp"
	"errors"
	"fmt"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/state"
)

const (
	defaultWriterQuota = 2_000_000
	// entityOverhead is what a room or thing counts for in a quota, beside its record.
	entityOverhead = 500
)

// A fence keeps a writer's building inside their areas. It goes up when a command with the
// role "writer" starts, and stays for the rest of the handler, through any questions. Before
// each of those tasks commits, all that it has changed is judged against the account as that
// then is. So no script need check anything, and a role that is taken away holds at once.
type fence struct {
	session *Session         // whose command it is; nil if there is no fence
	since   *state.Recording // what has yet to be judged; nil for a builder, and while excused
	excused bool             // the hooks of the writer's own move are running, which is play
	grown   int              // bytes added by what has been judged
	refusal error            // the first
}

// carried returns what is left of a fence for the handler's next task, or for a trial.
func (fe *fence) carried() fence { return fence{session: fe.session, excused: fe.excused} }

// A Fence is the running task's fence.
type Fence struct{ task *Task }

// Fence returns what keeps a writer's command inside their areas.
func (t *Task) Fence() Fence { return Fence{t} }

// Raise is called as a session starts a command with the role "writer".
func (f Fence) Raise(s *Session) {
	fe := &f.task.fence
	switch {
	case fe.session == s || fe.since == nil && !fe.excused:
		fe.session = s
		f.Restore()
	case !f.task.Role(s).Includes(account.Builder):
		f.refuse(errors.New("one command cannot build for two writers"))
	}
}

// Restore has what follows judged, after Excuse or a wait.
func (f Fence) Restore() {
	t, fe := f.task, &f.task.fence
	if fe.excused = false; fe.session != nil && fe.since == nil && !t.Role(fe.session).Includes(account.Builder) {
		fe.since = state.Record(t.State())
	}
}

// Excuse is called before each move. If that takes the writer to one of their rooms, or to the
// start, it reports true, and nothing is judged until Restore. Resets, greetings and the like
// are then free to do what they would for anyone who walked in.
func (f Fence) Excuse(who, dest *state.Entity) bool {
	return f.task.fence.since != nil && f.excuse(who, dest)
}

func (f Fence) excuse(who, dest *state.Entity) bool {
	t, fe := f.task, &f.task.fence
	if who != fe.session.player || dest == nil || !dest.IsRoom() || dest == who.Location() {
		return false
	}
	a := f.account()
	isStart := dest == t.State().Get(program.IDOf(t.Program().Settings.RawGetString("start")))
	if !a.MayBuild(dest.ID()) && (a.Role != account.Writer || !isStart) {
		return false
	}
	f.judge(false)
	fe.since, fe.excused = nil, true
	return true
}

// BarsLua reports whether the task is a writer's, or has run a command of one.
func (f Fence) BarsLua() bool {
	t := f.task
	return t.actor != nil && t.Role(t.actor) == account.Writer ||
		t.fence.session != nil && !t.Role(t.fence.session).Includes(account.Builder)
}

// forbid refuses a writer's command that asks for something outside the game's data.
func (f Fence) forbid(deed string) {
	if f.task.fence.since != nil {
		f.refuse(errors.New("a writer cannot " + deed))
	}
}

func (f Fence) refuse(err error) {
	if fe := &f.task.fence; fe.refusal == nil {
		fe.refusal = err
	}
}

// account returns the writer's account. If there is none, it is one that may build nothing.
func (f Fence) account() *account.Account {
	a, err := account.Book{Store: f.task.engine.Store}.Get(f.task.fence.session.name)
	if f.refuse(err); a == nil {
		return &account.Account{Role: account.Player}
	}
	return a
}

// judge judges what has changed since it last did. undoing says that all of that was an undo.
func (f Fence) judge(undoing bool) {
	t, fe := f.task, &f.task.fence
	if fe.since == nil {
		return
	}
	if a := f.account(); !a.Role.Includes(account.Builder) {
		diff := fe.since.Diff()
		f.refuse(newBounds(t, a, undoing).check(diff.Changes(t.State()), fe.since.OtherKeys()))
		fe.grown += diff.Growth(entityOverhead, undoing)
	}
	fe.since = state.Record(t.State())
}

// finish returns why the task must not commit, if it must not. waits says that its handler will go on.
func (f Fence) finish(waits bool) error {
	fe := &f.task.fence
	f.judge(false)
	if fe.excused && !waits {
		f.refuse(errors.New("a hook failed as you arrived"))
	}
	if fe.grown != 0 && fe.refusal == nil {
		f.refuse(f.charge())
	}
	return fe.refusal
}

// charge counts what the task has built against the writer's quota.
func (f Fence) charge() error {
	t, a := f.task, f.account()
	quota := int(min(quotaOf(t.Program(), "writer_quota", defaultWriterQuota), 1<<31-1))
	a.Built = max(a.Built+t.fence.grown, 0)
	if t.fence.grown > 0 && a.Built > quota {
		return fmt.Errorf("you have built all that a writer may, which is %d bytes; destroy a room, undo, or ask an admin", quota)
	}
	if t.trial == nil && a.Key != "" {
		account.Book{Store: t.engine.Store}.Put(a)
	}
	return nil
}

// quotaOf returns the bytes that a setting gives.
func quotaOf(p *program.Program, setting string, otherwise float64) float64 {
	if bytes, ok := p.Settings.RawGetString(setting).(lua.LNumber); ok {
		return float64(bytes)
	}
	return otherwise
}

// settle does what must come just before a commit. If the task may not commit, it rolls that
// back, says why and reports false. That is no script's failure, so it is not logged.
func (r *runner) settle(waits bool) bool {
	e, t := r.engine, &r.engine.task
	err := t.Fence().finish(waits)
	if err == nil {
		err = t.runLast()
	}
	if err == nil {
		return true
	}
	s := cmp.Or(t.fence.session, t.actor)
	r.abandon()
	if s != nil {
		e.Sessions.Tell(s, 0, "Nothing was changed: "+err.Error()+".")
	}
	return false
}

// abandon rolls back a task that has not failed.
func (r *runner) abandon() {
	e := r.engine
	e.stopwatch.stop(0, false)
	e.State.EndHandler()
	e.State.Rollback()
	e.task.reset()
}
