package engine

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/ftn"
	"github.com/mudd/mudd/world/internal/webhook"
)

func openWebhooks(e *Engine) (*webhook.Queues, error) {
	return webhook.Open(e.Webhooks, webhook.Host{Store: e.Store, OnRollback: e.State.OnRollback, Now: e.Now, Log: e.Log})
}

// Webhooks returns the queues of messages for the outside world, which are part of the transaction.
func (t *Task) Webhooks() *webhook.Queues { return t.engine.Queues }

// FTN returns the FidoNet mail, which is part of the transaction. It may be nil.
func (t *Task) FTN() *ftn.Mail { return t.engine.Mail }

// WhenDurable calls fn once all that has been committed is on disk.
func (e *Engine) WhenDurable(fn func()) { e.outbox.afterSync(e.Store.Committed(), fn) }

// CanAnswer reports whether a task that starts now can expect to reach the disk.
func (e *Engine) CanAnswer() bool { return e.stats.DiskError == nil && !e.paused() }

// Answer runs fn as one task for someone who has no session, and reports whether it
// committed. If so, it calls durable once what the task read and changed is on disk.
func (e *Engine) Answer(fn func(l *lua.LState), durable func()) bool {
	defer e.runner.finishTurn()
	e.runner.begin(nil)
	e.task.cannotWait = "a request"
	committed := e.runner.end(e.runner.call(e.vm.State().NewFunction(func(l *lua.LState) int {
		fn(l)
		return 0
	})))
	if committed {
		e.outbox.afterSync(e.runner.awaits, durable)
	}
	return committed
}
