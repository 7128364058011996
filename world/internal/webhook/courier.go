package webhook

import (
	"context"
	"math/rand/v2"
	"sync"
	"time"
)

const (
	firstBackoff   = 500 * time.Millisecond
	longestBackoff = 5 * time.Minute
	// lastAnswerTime is how long stopping waits for a request that is under way, which
	// would otherwise be sent again. It is short because a restart waits too.
	lastAnswerTime = time.Second
)

// Deliver starts a courier for each webhook. They use the queues only through transact,
// which must run its argument on the game's goroutine, as a transaction, until stop has returned.
func (qs *Queues) Deliver(transact func(func())) (stop func()) {
	working, stopWorking := context.WithCancel(context.Background())
	requests, cancelRequests := context.WithCancel(context.Background())
	var couriers sync.WaitGroup
	for _, q := range qs.byName {
		if q.url == nil {
			q.gone = true
			qs.noteError(q, "the webhook is not in the settings")
			qs.host.Log.Warn("messages wait for a webhook that has left the settings; each is kept until it is a day old, in case it comes back",
				"webhook", q.Name, "waiting", len(q.messages))
		}
		couriers.Go(func() { qs.carry(working, requests, q, transact) })
	}
	return func() {
		defer cancelRequests()
		defer time.AfterFunc(lastAnswerTime, cancelRequests).Stop()
		stopWorking()
		couriers.Wait()
	}
}

// carry is one webhook's courier.
func (qs *Queues) carry(working, requests context.Context, q *queue, transact func(func())) {
	for working.Err() == nil {
		var m *message
		var wait time.Duration
		transact(func() { m, wait = qs.next(q) })
		if m != nil {
			result := send(requests, q.url, m)
			if result.verdict == delivered || requests.Err() == nil {
				transact(func() { qs.settle(q, result) })
			}
			continue
		}
		var alarm <-chan time.Time
		if wait > 0 {
			alarm = time.After(wait)
		}
		select {
		case <-alarm:
		case <-q.bell:
		case <-working.Done():
		}
	}
}

// next returns a copy of the message to send now. Or else it returns how long to wait,
// which is 0 for until the bell rings.
func (qs *Queues) next(q *queue) (*message, time.Duration) {
	now := qs.host.Now()
	qs.dropOld(q, now)
	if len(q.messages) == 0 {
		q.listening = true
		return nil, 0
	}
	first := &q.messages[0]
	life := first.Time.Add(maxAge).Sub(now)
	switch {
	case q.gone:
		return nil, life
	case now.Before(q.notBefore):
		return nil, min(life, q.notBefore.Sub(now))
	}
	first.open = nil
	if first.group > qs.host.Store.Durable() {
		q.listening = true
		return nil, 0
	}
	return new(*first), 0
}

// Synced tells the couriers that more has become durable.
func (qs *Queues) Synced() {
	for _, q := range qs.byName {
		if !q.listening || len(q.messages) == 0 {
			continue
		}
		q.listening = false
		select {
		case q.bell <- struct{}{}:
		default:
		}
	}
}

func (qs *Queues) dropOld(q *queue, now time.Time) {
	count := 0
	for ; len(q.messages) > 0 && !now.Before(q.messages[0].Time.Add(maxAge)); count++ {
		qs.removeFirst(q)
	}
	if count > 0 {
		q.Dropped += count
		qs.host.Log.Error("dropped messages that had waited a day for a webhook", "webhook", q.Name, "count", count)
	}
}

// settle takes in the result of sending the first message.
func (qs *Queues) settle(q *queue, r result) {
	log, wait := qs.host.Log.With("webhook", q.Name), r.wait
	switch r.verdict {
	case delivered:
		if q.failures > 0 && q.Failing {
			log.Info("a webhook works again")
		}
		qs.removeFirst(q)
		q.Sent++
		q.failures, q.Failing = 0, false
	case limited:
		log.Debug("a webhook has asked for a pause", "wait", wait)
		wait = max(wait, q.backOff())
	case failed:
		if !q.Failing || q.LastError != r.problem {
			log.Warn("a webhook failed; its messages wait, and it will be tried again", "error", r.problem)
		}
		wait = max(wait, q.backOff())
	case rejected, misdirected:
		log.Error("dropped a message that a webhook refused", "error", r.problem, "id", q.messages[0].ID)
		qs.removeFirst(q)
		q.Dropped++
		if r.verdict == misdirected { // the next will most likely fare no better
			wait = max(wait, q.backOff())
		}
	case gone:
		log.Error("a webhook no longer exists, so nothing more is sent to it; mend its url, and restart", "error", r.problem)
		q.gone = true
	}
	if r.problem != "" {
		qs.noteError(q, r.problem)
		q.Failing = r.verdict != rejected // that is the message's fault
	}
	q.notBefore = qs.host.Now().Add(wait)
}

func (qs *Queues) noteError(q *queue, problem string) {
	q.Failing, q.LastError, q.LastErrorTime = true, problem, qs.host.Now()
}

// backOff counts a failure, and returns how long to wait after it.
func (q *queue) backOff() time.Duration {
	wait := min(firstBackoff<<min(q.failures, 20), longestBackoff)
	q.failures++
	return wait - rand.N(wait/5)
}
