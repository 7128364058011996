package netcore

import (
	"container/heap"
	"time"

	"github.com/mudd/mudd/netcore/internal/session"
)

// timers holds the connections that have a deadline. Idle ones have none, and
// cost nothing.
type timers struct {
	queue    timerHeap
	alarm    *time.Timer // wakes the loop
	armedFor session.Instant
}

// set replaces a connection's deadline. Zero removes it.
func (t *timers) set(c *conn, at session.Instant) {
	was := c.wakeAt
	c.wakeAt = at
	switch {
	case at == was:
	case was == 0:
		heap.Push(&t.queue, c)
	case at == 0:
		heap.Remove(&t.queue, int(c.timerIndex))
	default:
		heap.Fix(&t.queue, int(c.timerIndex))
	}
}

// popDue removes and returns a connection whose deadline has come, if any has.
func (t *timers) popDue(now session.Instant) *conn {
	if len(t.queue) == 0 || t.queue[0].wakeAt > now {
		return nil
	}
	c := t.queue[0]
	t.set(c, 0)
	return c
}

// arm makes sure that the alarm rings no later than the first deadline, or than
// first if that is not zero.
func (t *timers) arm(now, first session.Instant) {
	if len(t.queue) > 0 {
		first = session.Earliest(first, t.queue[0].wakeAt)
	}
	if first != 0 && (t.armedFor <= now || first < t.armedFor) {
		t.armedFor = first
		t.alarm.Reset(first - now)
	}
}

// A timerHeap orders connections by wakeAt, and keeps the place of each in its timerIndex.
type timerHeap []*conn

func (h timerHeap) Len() int           { return len(h) }
func (h timerHeap) Less(i, j int) bool { return h[i].wakeAt < h[j].wakeAt }

func (h timerHeap) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].timerIndex, h[j].timerIndex = int32(i), int32(j)
}

func (h *timerHeap) Push(x any) {
	c := x.(*conn)
	c.timerIndex, *h = int32(len(*h)), append(*h, c)
}

func (h *timerHeap) Pop() any {
	last := len(*h) - 1
	c := (*h)[last]
	(*h)[last], *h = nil, (*h)[:last]
	return c
}
