package game

import (
	"errors"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

// A task is the transaction in progress.
type task struct {
	number    uint64
	actor     *session // whose input started it; nil for a timer
	typed     string   // the command that the actor typed, if that is what it runs
	prompting bool     // it is a prompt function
	edits     int      // reloads asked for since the last event

	messages   []message
	recipients []*session // of the messages, end to end
	broadcast  int        // bytes sent to everyone

	awaits store.Group // of the last task that committed

	then       []func()                      // to do if it commits
	pause      func(*suspended, store.Group) // to do if it suspends
	cannotWait string                        // what it is, if it may not suspend
}

// A suspended is a handler that waits, between two of its transactions.
type suspended struct {
	thread *sandbox.Task
	tables state.Paused
}

// suspend stops the running handler. Once what it has done so far is committed, pause
// is called. The Go function that calls suspend must return its result at once.
func (g *Game) suspend(l *lua.LState, what string, pause func(*suspended, store.Group)) int {
	if g.task.cannotWait != "" {
		l.RaiseError("%s cannot wait inside %s", what, g.task.cannotWait)
	}
	g.task.pause = pause
	return g.vm.Suspend(l, what)
}

// within calls fn as a handler inside the transaction of a reload. If it fails, what
// it did is taken back, and the transaction goes on.
func (g *Game) within(budget sandbox.Budget, fn lua.LValue, args ...lua.LValue) ([]lua.LValue, *sandbox.Error) {
	t := &g.task
	messages, recipients, then, rollBack := len(t.messages), len(t.recipients), len(t.then), g.state.Savepoint()
	g.begin(nil)
	t.cannotWait = "a reload"
	result := g.vm.Run(budget, fn, args...)
	g.state.EndHandler()
	if result.Err != nil {
		rollBack()
		t.messages, t.recipients, t.then = t.messages[:messages], t.recipients[:recipients], t.then[:then]
	}
	return result.Values, result.Err
}

func (g *Game) begin(actor *session) {
	t := &g.task
	t.number++
	t.actor, t.broadcast, t.pause, t.cannotWait = actor, 0, nil, ""
}

// run calls fn as one task.
func (g *Game) run(actor *session, fn lua.LValue, args ...lua.LValue) {
	g.begin(actor)
	g.end(g.vm.Run(g.Limits.Task, fn, args...))
}

// emit calls the listeners for an event, as one task.
func (g *Game) emit(actor *session, event string, args ...lua.LValue) {
	if listeners := g.program.Listeners[event]; listeners != nil {
		g.run(actor, g.api.callEach, append([]lua.LValue{listeners}, args...)...)
	}
}

// resume continues the task that s was waiting on, as a new transaction.
func (g *Game) resume(s *session, values ...lua.LValue) {
	waiting := s.waiting
	s.waiting, s.asked = nil, false
	g.needsPrompt(s)
	g.begin(s)
	g.state.ResumeHandler(waiting.tables)
	g.end(g.vm.Resume(waiting.thread, g.Limits.Task, values...))
}

// end commits or rolls back, and reports whether it committed.
func (g *Game) end(result sandbox.Result) bool {
	t := &g.task
	group, failure := store.Group(0), result.Err
	if failure == nil {
		group, failure = g.commit()
	}
	switch {
	case failure != nil:
		g.state.EndHandler()
		g.state.Rollback()
		g.reportFor(t.actor, failure)
	case result.Suspended != nil:
		g.release(group)
		t.pause(&suspended{result.Suspended, g.state.PauseHandler()}, group)
	default:
		g.release(group)
		g.state.EndHandler()
	}
	t.reset()
	return failure == nil
}

// release lets go of what a task that has committed was holding back.
func (g *Game) release(group store.Group) {
	g.deliver(group)
	g.task.awaits = group
	g.later = append(g.later, g.task.then...)
}

func (t *task) reset() {
	clear(t.messages)
	clear(t.recipients)
	t.messages, t.recipients, t.then = t.messages[:0], t.recipients[:0], nil
	t.actor, t.typed, t.pause = nil, "", nil
}

func (g *Game) commit() (store.Group, *sandbox.Error) {
	group, err := g.state.Commit()
	if err == nil {
		return group, nil
	}
	failure := &sandbox.Error{File: "mudd", Message: err.Error()}
	errors.As(err, &failure)
	return 0, failure
}

// commitQuietly ends a transaction of the engine's own, which has no output.
func (g *Game) commitQuietly() {
	if _, failure := g.commit(); failure != nil {
		g.state.Rollback()
		g.report(failure)
	}
}

// runGo is run for a function of the engine's that needs a script's means.
func (g *Game) runGo(fn func(l *lua.LState)) {
	g.run(nil, g.vm.State().NewFunction(func(l *lua.LState) int {
		fn(l)
		return 0
	}))
}

// afterCommit has fn run once the task has committed, between tasks.
func (g *Game) afterCommit(l *lua.LState, fn func()) {
	g.vm.Charge(l, 10, 100)
	g.task.then = append(g.task.then, fn)
}

// settle does what committed tasks left to do, then prompts who is owed one.
func (g *Game) settle() {
	for done, prompted := 0, 0; ; {
		switch {
		case done < len(g.later):
			g.later[done]()
			done++
		case prompted < len(g.unprompted):
			g.prompt(g.unprompted[prompted])
			prompted++
		default:
			clear(g.later)
			clear(g.unprompted)
			g.later, g.unprompted, g.task.edits = g.later[:0], g.unprompted[:0], 0
			return
		}
	}
}

// needsPrompt notes that s has no prompt open, and must get one.
func (g *Game) needsPrompt(s *session) {
	s.answered = true
	g.queuePrompt(s)
}

// queuePrompt has the command prompt of s worked out, and sent or reworded.
func (g *Game) queuePrompt(s *session) {
	if !s.unprompted {
		s.unprompted = true
		g.unprompted = append(g.unprompted, s)
	}
}

var promptKey lua.LValue = lua.LString("prompt")

// prompt asks s for its next command, unless it is in the middle of one.
func (g *Game) prompt(s *session) {
	if s.unprompted = false; s.closed || s.waiting != nil {
		return
	}
	text, group := g.program.Setting("login_prompt"), store.Group(0)
	if s.player != nil {
		value := s.player.Field(promptKey)
		group, _ = g.commit() // it only read
		if value.Type() == lua.LTFunction {
			g.begin(s)
			g.task.prompting = true
			result := g.vm.Run(g.Limits.Task, value, s.player.Handle())
			g.task.prompting = false
			if len(result.Values) > 0 {
				value = result.Values[0]
			}
			if g.end(result); s.waiting != nil {
				return
			}
			group = max(group, g.task.awaits)
		}
		if text = "> "; value.Type() == lua.LTString {
			text = value.String()
		}
	}
	// A second Prompt could cross with the answer to the first.
	kind := netcore.Reword
	if s.answered {
		kind, s.answered = netcore.Prompt, false
	}
	g.post(s, group, netcore.Output{Kind: kind, Text: text})
}
