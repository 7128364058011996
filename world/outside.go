package world

import (
	"context"
	"net/http"
	"time"

	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/game"
)

// WebhookStats are one webhook's figures. They hold no part of its URL.
type WebhookStats struct {
	Name    string
	Waiting int       // messages
	Oldest  time.Time // when the first of those was posted; zero if there are none
	// Sent and Dropped count messages in this run. One is dropped if it is refused, waits a
	// day, or finds the queue full.
	Sent, Dropped int
	Failing       bool   // the last try did not deliver
	LastError     string // of this run; it stays when the webhook works again
	LastErrorTime time.Time
}

// Webhooks returns the figures of each webhook, by name. One that has left the settings
// is included while messages wait for it.
func (w *World) Webhooks() (all []WebhookStats) {
	w.call(func() {
		for _, figures := range w.game.Queues.Figures() {
			all = append(all, WebhookStats(figures))
		}
	})
	return all
}

// deliverWebhooks is called before the loop runs.
func (w *World) deliverWebhooks() {
	if w.cfg.DryRun {
		return
	}
	w.stopWebhooks = w.game.Queues.Deliver(func(change func()) {
		w.call(func() {
			_ = w.game.Transact(func(*engine.Task) error { // it reads nothing, and so cannot fail
				change()
				return nil
			})
		})
	})
}

// A Reply is the game's answer to someone outside it.
type Reply struct {
	// Status is a code of HTTP. docs/webhooks.md says what each means.
	Status int
	// JSON is the answer, or {"error": reason} unless Status is 200.
	JSON string
}

// Request raises the event "request" as one task, and returns once that is on disk. body is
// a JSON object, or empty. Scripts believe caller, so check who is asking first. If ctx
// ends before the reply, the task may still take effect.
func (w *World) Request(ctx context.Context, caller, name, body string) Reply {
	return w.ask(ctx, func(reply func(game.Reply)) { w.game.Request(caller, name, body, reply) })
}

// PublicStatus returns what anyone may know of the game: its name, its uptime and who is on.
// Each call is a task, so keep the reply for a while if strangers can ask.
func (w *World) PublicStatus(ctx context.Context) Reply { return w.ask(ctx, w.game.PublicStatus) }

func (w *World) ask(ctx context.Context, start func(reply func(game.Reply))) Reply {
	replies, began := make(chan game.Reply, 1), false
	w.call(func() {
		began = w.started && ctx.Err() == nil
		if began {
			start(func(r game.Reply) { replies <- r })
		}
	})
	if !began {
		return Reply(game.Failure(http.StatusServiceUnavailable, "the game is not taking requests just now, so nothing was done"))
	}
	select {
	case r := <-replies:
		return Reply(r)
	case <-ctx.Done():
		return Reply(game.Failure(http.StatusGatewayTimeout, "the request has run, but is not yet on disk"))
	}
}
