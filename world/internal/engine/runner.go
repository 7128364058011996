package engine

import (
	"errors"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

// The runner begins tasks, and commits them or rolls them back.
//
// A turn is all that follows from one event, timer or call: its task, what that left
// to do, the tasks that this starts, and at last the prompts.
type runner struct {
	engine *Engine
	later  []func()    // to do before the turn ends
	awaits store.Group // what the output of the last task to commit waited for
}

// A suspended is a handler that waits, between two of its tasks.
type suspended struct {
	thread *sandbox.Task
	tables state.Paused
	cause  cause
	fence  fence
}

func (r *runner) begin(actor *Session) { r.engine.task.begin(actor) }

// run calls fn as one task. actor may be nil.
func (r *runner) run(actor *Session, fn lua.LValue, args ...lua.LValue) {
	r.begin(actor)
	r.end(r.call(fn, args...))
}

// call runs fn in the task that has begun.
func (r *runner) call(fn lua.LValue, args ...lua.LValue) sandbox.Result {
	r.engine.stopwatch.start()
	return r.engine.vm.Run(r.engine.Limits.Task, fn, args...)
}

// runGo is run for a function of the engine's that needs a script's budget and errors.
func (r *runner) runGo(fn func(l *lua.LState)) {
	r.run(nil, r.engine.vm.State().NewFunction(func(l *lua.LState) int {
		fn(l)
		return 0
	}))
}

// emit calls the listeners for an event, as one task.
func (r *runner) emit(actor *Session, event string, args ...lua.LValue) {
	e := r.engine
	if listeners := e.Scripts.program.Listeners[event]; listeners != nil {
		e.task.cause = listenerCause(event, listeners, args)
		r.run(actor, e.prelude.CallEach, append([]lua.LValue{listeners}, args...)...)
	}
}

// resume continues a handler as a new task, with values as the results of its wait.
func (r *runner) resume(actor *Session, handler *suspended, values ...lua.LValue) {
	e := r.engine
	r.begin(actor)
	e.State.ResumeHandler(handler.tables)
	e.task.cause = handler.cause
	e.stopwatch.start()
	if e.task.fence = handler.fence; !handler.fence.excused {
		e.task.Fence().Restore()
	}
	r.end(e.vm.Resume(handler.thread, e.Limits.Task, values...))
}

// within calls fn as a handler inside the transaction of a reload. If it fails, what
// it did is taken back, and the transaction goes on.
func (r *runner) within(budget sandbox.Budget, fn lua.LValue, args ...lua.LValue) ([]lua.LValue, *sandbox.Error) {
	e := r.engine
	effects, rollBack := e.task.effects, e.State.Savepoint()
	r.begin(nil)
	e.task.cannotWait = "a reload"
	result := e.vm.Run(budget, fn, args...)
	e.State.EndHandler()
	if result.Err != nil {
		rollBack()
		e.task.effects = effects
	}
	return result.Values, result.Err
}

// end commits the task or rolls it back, and reports whether it committed.
func (r *runner) end(result sandbox.Result) bool {
	e, t := r.engine, &r.engine.task
	if result.Err == nil && (t.fence.session != nil || t.last != nil) && !r.settle(result.Suspended != nil) {
		return false
	}
	group, failure := store.Group(0), result.Err
	if failure == nil {
		group, failure = r.commit()
	}
	e.stopwatch.stop(result.Instructions, failure == nil)
	switch {
	case failure != nil:
		e.State.EndHandler()
		e.State.Rollback()
		e.errors.report(t.actor, failure)
	case result.Suspended != nil:
		r.apply(group)
		t.pause(&suspended{result.Suspended, e.State.PauseHandler(), t.cause, t.fence.carried()}, group)
	default:
		r.apply(group)
		e.State.EndHandler()
	}
	t.reset()
	return failure == nil
}

// endOwn is end for a transaction of the engine's own, which fails if err is set.
func (r *runner) endOwn(err error) error {
	e := r.engine
	defer e.task.reset()
	if err == nil {
		err = e.task.runLast()
	}
	if err == nil {
		var group store.Group
		e.watchers.noteChanges()
		if group, err = e.State.Commit(); err == nil {
			r.apply(group)
			return nil
		}
	}
	e.State.Rollback()
	return err
}

// commitOwn ends a transaction of the engine's own that has no effects, and reports
// any failure. It returns the group that what it read and wrote depends on.
func (r *runner) commitOwn() store.Group {
	group, failure := r.commit()
	if failure != nil {
		r.engine.State.Rollback()
		r.engine.errors.report(nil, failure)
	}
	return group
}

func (r *runner) commit() (store.Group, *sandbox.Error) {
	r.engine.watchers.noteChanges()
	group, err := r.engine.State.Commit()
	if err == nil {
		return group, nil
	}
	failure := &sandbox.Error{File: "mudd", Message: err.Error()}
	errors.As(err, &failure)
	return 0, failure
}

// apply carries out the effects of a task that has committed, and depends on group.
func (r *runner) apply(group store.Group) {
	e, t := r.engine, &r.engine.task
	r.awaits = group
	for _, change := range t.changes {
		change.apply()
	}
	e.outbox.deliver(group, t.messages, t.recipients)
	for _, action := range t.actions {
		e.Jobs.act(group, action)
	}
	r.later = append(r.later, t.then...)
}

// soon has fn run between tasks, before the turn ends.
func (r *runner) soon(fn func()) { r.later = append(r.later, fn) }

// finishTurn does what committed tasks left to do, tells the watchers, and then prompts
// who is owed one. Watchers are told once; what changes after that waits for the next turn.
func (r *runner) finishTurn() {
	sessions := r.engine.Sessions
	for done, prompted, told := 0, 0, false; ; {
		switch {
		case done < len(r.later):
			r.later[done]()
			done++
		case !told && len(r.engine.watchers.pending) > 0:
			told = true
			r.engine.watchers.tell()
		case prompted < len(sessions.unprompted):
			sessions.prompt(sessions.unprompted[prompted])
			prompted++
		default:
			clear(r.later)
			clear(sessions.unprompted)
			r.later, sessions.unprompted, r.engine.task.edits = r.later[:0], sessions.unprompted[:0], 0
			r.engine.task.switched = false
			return
		}
	}
}
