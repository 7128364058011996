package game

import (
	lua "github.com/yuin/gopher-lua"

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
	sender   netcore.Sender
	ready    queue
	held     [2]queue    // by the group's parity
	released store.Group // nothing waits for this group or an earlier one
	newest   store.Group // that any output has waited for
	everyone store.Group // that a broadcast has waited for
}

type queue struct {
	outputs []netcore.Output
	lists   []netcore.SessionID // memory for the outputs' lists
	bytes   int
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

func (b *outbox) heldBytes() int { return b.held[0].bytes + b.held[1].bytes }

func (b *outbox) send(q *queue) {
	if len(q.outputs) == 0 || b.sender == nil {
		return
	}
	b.sender.Send(q.outputs)
	if clear(q.outputs); cap(q.outputs) > 1<<14 {
		*q = queue{}
	}
	q.outputs, q.lists, q.bytes = q.outputs[:0], q.lists[:0], 0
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
		clear(q.outputs)
		q.outputs, q.lists, q.bytes = q.outputs[:0], q.lists[:0], 0
	}
}

// send adds output for one session to the task.
func (g *Game) send(l *lua.LState, s *session, o netcore.Output) {
	start := len(g.task.recipients)
	g.task.recipients = append(g.task.recipients, s)
	g.sendToRecipients(l, start, o)
}

// sendToRecipients adds output to the task, for its recipients from start on.
func (g *Game) sendToRecipients(l *lua.LState, start int, o netcore.Output) {
	t := &g.task
	to := t.recipients[start:]
	if len(to) == 0 && !o.All && o.Kind != netcore.Status {
		return
	}
	t.messages = append(t.messages, message{o, len(to)})
	size := len(o.Text) + len(o.JSON) + len("\r\n")
	g.vm.Charge(l, len(to), outputOverhead+size+16*len(to))
	if o.All {
		t.broadcast += size
	}
	most := 0
	for _, s := range to {
		if s.sentIn != t.number {
			s.sentIn, s.sent = t.number, 0
		}
		s.sent += size
		most = max(most, s.sent)
	}
	if most+t.broadcast > g.Limits.OutputBytes {
		g.vm.Exceed(l, "a flood of output: the limit is %d bytes from one task to one player", g.Limits.OutputBytes)
	}
}

// deliver queues the task's messages to leave once group is durable.
func (g *Game) deliver(group store.Group) {
	recipients := g.task.recipients
	for i := range g.task.messages {
		m := &g.task.messages[i]
		to := recipients[:m.recipients]
		recipients = recipients[m.recipients:]
		switch len(to) {
		case 0:
			g.broadcastAfter(group, m.Output)
		case 1:
			g.post(to[0], group, m.Output)
		default:
			g.postToList(to, group, m.Output)
		}
	}
}

// broadcastAfter queues output that has no list, behind all that is waiting.
func (g *Game) broadcastAfter(group store.Group, o netcore.Output) {
	b := &g.outbox
	wait := max(group, b.newest)
	if b.queue(wait).add(o); o.All {
		b.everyone = wait
	}
}

// hold returns the group that output for s must wait for, keeping its order.
func (g *Game) hold(s *session, group store.Group) store.Group {
	s.held = max(s.held, group, g.outbox.everyone, g.outbox.released)
	if g.diskError != nil {
		g.warnOfStall(s)
	}
	return s.held
}

// post queues committed output for one session.
func (g *Game) post(s *session, group store.Group, o netcore.Output) {
	o.Session = s.id
	g.outbox.queue(g.hold(s, group)).add(o)
}

func (g *Game) postToList(to []*session, group store.Group, o netcore.Output) {
	for _, s := range to {
		g.hold(s, group)
	}
	for wait := max(group, g.outbox.released); wait <= g.Store.Filling(); wait++ {
		var q *queue
		start := 0
		for _, s := range to {
			if s.held != wait {
				continue
			}
			if q == nil {
				q = g.outbox.queue(wait)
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

// notify sends s one of the sentences given to mud.game, outside any task.
func (g *Game) notify(s *session, setting string) {
	g.post(s, 0, netcore.Output{Kind: netcore.Text, Text: g.program.Setting(setting)})
}

// warnOfStall tells s, ahead of its turn, why its output is not coming.
func (g *Game) warnOfStall(s *session) {
	if stuck := g.outbox.released + 1; s.warned != stuck && (s.held >= stuck || len(s.backlog) > 0) {
		s.warned = stuck
		g.outbox.ready.add(netcore.Output{Kind: netcore.Text, Session: s.id, Text: g.program.Setting("stall_message")})
	}
}
