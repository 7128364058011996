package engine

import (
	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/store"
)

// outputOverhead is about what an output costs in memory, beside its text.
const outputOverhead = 128

// A message is output of the task in progress.
type message struct {
	netcore.Output
	recipients int // how many of the task's are its own
}

// The outbox holds committed output until the group it waits for is durable.
// Only two groups are ever not: the one being synced and the one being filled.
type outbox struct {
	engine   *Engine
	sender   netcore.Sender
	ready    queue
	held     [2]queue    // by the group's parity
	released store.Group // nothing waits for this group or an earlier one
	newest   store.Group // that any output has waited for
	everyone store.Group // that a broadcast has waited for
	lastCall store.Group // that afterSync has waited for
}

type queue struct {
	outputs []netcore.Output
	lists   []netcore.SessionID // memory for the outputs' lists
	calls   []func()
	bytes   int
}

func (q *queue) empty() {
	clear(q.outputs)
	q.outputs, q.lists, q.calls, q.bytes = q.outputs[:0], q.lists[:0], nil, 0
}

func (q *queue) add(o netcore.Output) {
	q.outputs = append(q.outputs, o)
	q.bytes += outputOverhead + len(o.Text) + len(o.JSON) + 8*len(o.List)
}

// queue returns where output goes that must wait for a group.
func (b *outbox) queue(group store.Group) *queue {
	if group <= b.released {
		return &b.ready
	}
	b.newest = max(b.newest, group)
	return &b.held[group%2]
}

// waitsFor reports whether any output or call is held for the newest group.
func (b *outbox) waitsFor(group store.Group) bool { return max(b.newest, b.lastCall) >= group }

func (b *outbox) heldBytes() int { return b.held[0].bytes + b.held[1].bytes }

// sendReady hands over the output that waits for nothing.
func (b *outbox) sendReady() {
	q := &b.ready
	if len(q.outputs) == 0 || b.sender == nil {
		return
	}
	b.sender.Send(q.outputs)
	if cap(q.outputs) > 1<<14 {
		*q = queue{}
	}
	q.empty()
}

// afterSync calls fn once group is durable, after those that it was given before.
func (b *outbox) afterSync(group store.Group, fn func()) {
	b.lastCall = max(b.lastCall, group)
	if b.lastCall <= b.released {
		fn()
		return
	}
	q := &b.held[b.lastCall%2]
	q.calls = append(q.calls, fn)
}

// release makes ready what waited for groups up to durable.
func (b *outbox) release(durable store.Group) {
	for b.released < durable {
		b.released++
		q := &b.held[b.released%2]
		for _, o := range q.outputs {
			start := len(b.ready.lists)
			b.ready.lists = append(b.ready.lists, o.List...)
			o.List = b.ready.lists[start:]
			b.ready.add(o)
		}
		for _, call := range q.calls {
			call()
		}
		q.empty()
	}
}

// deliver queues a task's messages to leave once group is durable.
func (b *outbox) deliver(group store.Group, messages []message, recipients []*Session) {
	for i := range messages {
		m := &messages[i]
		to := recipients[:m.recipients]
		recipients = recipients[m.recipients:]
		switch len(to) {
		case 0:
			b.broadcast(group, m.Output)
		case 1:
			b.post(to[0], group, m.Output)
		default:
			b.postToList(to, group, m.Output)
		}
	}
}

// broadcast queues output that has no list, behind all that is waiting.
func (b *outbox) broadcast(group store.Group, o netcore.Output) {
	wait := max(group, b.newest)
	b.queue(wait).add(o)
	if o.All {
		b.everyone = wait
	}
}

// hold returns the group that output for s must wait for, keeping its order.
func (b *outbox) hold(s *Session, group store.Group) store.Group {
	s.held = max(s.held, group, b.everyone, b.released)
	b.warnOfStall(s)
	return s.held
}

// post queues committed output for one session.
func (b *outbox) post(s *Session, group store.Group, o netcore.Output) {
	o.Session = s.id
	b.queue(b.hold(s, group)).add(o)
}

func (b *outbox) postToList(to []*Session, group store.Group, o netcore.Output) {
	for _, s := range to {
		b.hold(s, group)
	}
	for wait := max(group, b.released); wait <= b.engine.Store.Filling(); wait++ {
		var q *queue
		start := 0
		for _, s := range to {
			if s.held != wait {
				continue
			}
			if q == nil {
				q = b.queue(wait)
				start = len(q.lists)
			}
			q.lists = append(q.lists, s.id)
		}
		if q != nil {
			o.List = q.lists[start:]
			q.add(o)
		}
	}
}

// warnOfStall tells s, ahead of its turn, why its output is not coming, if the disk is failing.
func (b *outbox) warnOfStall(s *Session) {
	if b.engine.stats.DiskError == nil {
		return
	}
	if stuck := b.released + 1; s.warned != stuck && (s.held >= stuck || len(s.backlog) > 0) {
		s.warned = stuck
		b.ready.add(netcore.Output{Kind: netcore.Text, Session: s.id, Text: b.engine.Scripts.Sentence("stall_message", "")})
	}
}
