package netcore

import "time"

// A write costs the same however little it carries. So while a loop is busy, text
// that a player only overhears waits a moment for more to join it. The answer to a
// player's own input never waits, and takes with it whatever was gathering.
const (
	gatherTime  = 100 * time.Millisecond
	gatherSlack = 10 * time.Millisecond // a busy loop passes by sooner, with no alarm
	gatherBytes = 4 << 10
	// A loop is busy after this many overheard deliveries in one gatherTime.
	busyDeliveries = 1000
)

// A gatherer holds the backlogs that wait by choice, in the order they fall due.
type gatherer struct {
	waiting []gathering
	spare   []*backlog

	periodEnd instant
	overheard int // in this period
	busy      bool
}

type gathering struct {
	conn *conn
	due  instant
}

// isOverheard reports whether an output leaves the session's prompt as it is.
func isOverheard(o *Output) bool {
	return o.Kind == Text || o.Kind == Preformatted || o.Kind == OutOfBand || o.Kind == Reword
}

// note counts an overheard delivery, and reports whether it should wait.
func (g *gatherer) note(now instant) bool {
	if now >= g.periodEnd {
		g.busy = g.overheard >= busyDeliveries && now < g.periodEnd+gatherTime
		g.periodEnd, g.overheard = now+gatherTime, 0
	}
	g.overheard++
	return g.busy
}

// gather keeps data for a later write, if it may wait or there is none, and
// reports whether it did.
func (l *loop) gather(c *conn, data []byte, mayWait bool) bool {
	g := &l.gatherer
	if c.backlog == nil && mayWait && len(data) > 0 {
		if n := len(g.spare); n > 0 {
			c.backlog, g.spare = g.spare[n-1], g.spare[:n-1]
		} else {
			c.backlog = &backlog{}
		}
		c.backlog.movedAt, c.backlog.due = l.now, l.now+gatherTime
		g.waiting = append(g.waiting, gathering{c, c.backlog.due})
	}
	b := c.backlog
	if b == nil || b.due == 0 {
		return false
	}
	if c.ended || len(data) > 0 && !mayWait || b.Len()+len(data) > min(gatherBytes, l.limits.OutputBytes) {
		return false
	}
	b.Write(data)
	return true
}

// recycle keeps a small backlog that has been sent, while others are gathering.
func (g *gatherer) recycle(b *backlog) {
	if b != nil && b.Cap() <= gatherBytes && len(g.spare) < len(g.waiting) {
		b.Reset()
		g.spare = append(g.spare, b)
	}
}

// sendGathered writes what has waited long enough.
func (l *loop) sendGathered() {
	g := &l.gatherer
	for len(g.waiting) > 0 && g.waiting[0].due <= l.now {
		first := g.waiting[0]
		g.waiting[0], g.waiting = gathering{}, g.waiting[1:]
		if b := first.conn.backlog; b != nil && b.due == first.due && first.conn.phase != gone {
			b.due = 0
			l.settle(first.conn)
		}
	}
	if len(g.waiting) == 0 {
		g.waiting, g.spare = nil, nil
	}
}

// deadline returns when sendGathered must next run, or zero.
func (g *gatherer) deadline() instant {
	if len(g.waiting) == 0 {
		return 0
	}
	return g.waiting[0].due + gatherSlack
}
