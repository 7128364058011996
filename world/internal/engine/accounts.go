package engine

import (
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/state"
)

// What package auth needs between tasks, once it has renamed, deleted or refused an account.
// It runs in the turn of that change, so both are in one group, and a crash leaves both or neither.

// Via returns the way by which the session came in.
func (s *Session) Via() netcore.Transport { return s.via }

// Rename has the session of an account, if it has one, go by the account's new key.
func (ss *Sessions) Rename(old, key string) {
	if s := ss.byName[old]; s != nil {
		delete(ss.byName, old)
		s.name, ss.byName[key] = key, s
	}
}

// Dismiss is Expel with a sentence, even for a session that has not been admitted.
func (ss *Sessions) Dismiss(s *Session, why, sentence string) {
	e := ss.engine
	if (s.via == netcore.ViaSSH || s.via == netcore.ViaRlogin) && s.player == nil { // these show nothing to those whom they do not admit
		e.outbox.post(s, 0, netcore.Output{Kind: netcore.Admit})
	}
	ss.Tell(s, e.Store.Committed(), sentence)
	ss.Expel(s, why)
}

// PlayerRenamed tells the scripts that a player has a new name.
func (e *Engine) PlayerRenamed(player *state.Entity, old string) {
	e.tellEach("player_renamed", player.Handle(), lua.LString(old))
}

// DeletePlayer tells the scripts that a player who is offline is about to go, and destroys it.
func (e *Engine) DeletePlayer(player *state.Entity) {
	e.tellEach("player_deleted", player.Handle())
	if player.Exists() {
		// It must not fail, as its account has gone. The limit on entities bounds the work.
		e.runWithin(sandbox.Budget{Instructions: math.MaxInt, MemoryBytes: math.MaxInt}, e.vm.State().NewFunction(func(l *lua.LState) int {
			player.Destroy(l)
			return 0
		}))
	}
}

// tellEach calls each listener for an event as a task of its own. The event cannot be
// refused, so a listener that fails must not take back what the others have done.
func (e *Engine) tellEach(event string, args ...lua.LValue) {
	listeners := e.Scripts.program.Listeners[event]
	for i := 1; listeners != nil && i <= listeners.Len(); i++ {
		e.runWithin(e.Scripts.loader.Budget, listeners.RawGetInt(i), args...)
	}
}

// runWithin calls fn as one task that cannot wait.
func (e *Engine) runWithin(budget sandbox.Budget, fn lua.LValue, args ...lua.LValue) {
	e.runner.begin(nil)
	e.task.cannotWait = "a change to an account"
	e.runner.end(e.vm.Run(budget, fn, args...))
}

// Load runs the stored scripts if none are running, as when the server is stopped.
func (sc *Scripts) Load() error {
	if sc.program != nil {
		return nil
	}
	e := sc.engine
	began := e.Now()
	tree, err := sc.history.Tree(sc.revision)
	if err = e.Commit(err); err != nil {
		return err
	}
	if err := sc.install(tree, nil); err != nil {
		return err
	}
	sc.goLive(began)
	return nil
}
