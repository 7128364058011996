package engine

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/source"
)

// This file is for tools that a client talks to directly, beside its commands and whatever
// question it has open. No script comes between them, or hears what they say.

// Serve has GMCP messages of a name go to handle, between tasks, and not to the scripts.
func (ss *Sessions) Serve(name string, handle func(s *Session, json string)) {
	ss.served[name] = handle
}

// Answer sends a session a GMCP message, once all that has been committed is durable. If
// unpaced is set, the message that it answers does not count towards the session's limits.
func (ss *Sessions) Answer(s *Session, name, json string, unpaced bool) {
	answer := netcore.Output{Kind: netcore.OutOfBand, Protocol: netcore.GMCP, Text: name, JSON: json, Unpaced: unpaced}
	ss.engine.outbox.post(s, ss.engine.Store.Committed(), answer)
}

// Perform runs a command as if a session's player had typed it, but past any "input" listeners.
func (ss *Sessions) Perform(s *Session, line string) {
	e := ss.engine
	ss.StaffInputs++
	e.task.typed = line
	e.task.cause = cause{task: commandTask, subject: s.player.Handle(), typed: line}
	e.runner.run(s, e.prelude.Command, s.player.Handle(), lua.LString(line), lua.LNil)
	e.runner.finishTurn()
}

// A Query is a request for the listeners for "studio".
type Query struct {
	Topic   string
	Request any  // as encoding/json has values
	Play    bool // it does only what play would in time, so it is not judged even for a writer
	Large   bool // it grows with the game, and gets the budget of loading a file
}

// Consult raises the "studio" event for a session's player, and returns what the listeners put
// in their reply. What they change for a writer is judged as that of a command is.
func (ss *Sessions) Consult(s *Session, q Query) (reply any, err error) {
	e := ss.engine
	listeners, budget := e.Scripts.program.Listeners["studio"], e.Limits.Task
	if listeners == nil {
		return nil, nil
	}
	if q.Large {
		budget = e.Scripts.loader.Budget
	}
	defer e.runner.finishTurn()
	table := e.vm.State().CreateTable(0, 0)
	args := []lua.LValue{s.player.Handle(), lua.LString(q.Topic), e.bindings.FromGo(q.Request), table}
	e.task.cause = listenerCause("studio", listeners, args)
	e.runner.begin(nil)
	e.task.cannotWait = "a request from the studio"
	if !q.Play {
		e.task.Fence().Raise(s)
	}
	e.stopwatch.start()
	result := e.vm.Run(budget, e.prelude.CallEach, append([]lua.LValue{listeners}, args...)...)
	if result.Err == nil {
		result.Err = e.vm.Run(budget, e.vm.State().NewFunction(func(l *lua.LState) int {
			reply = e.bindings.ToGo(l, table)
			return 0
		})).Err
	}
	if result.Err == nil {
		if refusal := e.task.Fence().finish(false); refusal != nil {
			e.runner.abandon()
			return nil, refusal
		}
		e.task.fence = fence{} // it has been judged
	}
	e.runner.end(result)
	if result.Err != nil {
		return nil, result.Err
	}
	return reply, nil
}

// Running returns the program that is running, and the number of its revision.
func (sc *Scripts) Running() (*program.Program, int) { return sc.program, sc.revision }

// Tree returns the files of a revision.
func (sc *Scripts) Tree(number int) (source.Tree, error) {
	tree, err := sc.history.Tree(number)
	return tree, sc.engine.Commit(err)
}

// Revise makes tree the next revision and the running game, if it loads and differs. author is
// an account's key. If a file fails, the error is a [program.Errors] and nothing changes.
func (sc *Scripts) Revise(tree source.Tree, author, summary string) error {
	defer sc.engine.runner.finishTurn()
	return sc.revise(tree, author, summary)
}
