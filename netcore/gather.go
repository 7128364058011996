package netcore

import (
	"time"

	"github.com/mudd/mudd/netcore/internal/session"
)

// A write costs the same however little it carries. So while a loop is busy, text
// that a player only overhears waits a moment for more to join it. The answer to a
// player's own input never waits, and takes with it whatever was gathering.
const (
	gatherTime  = 25 * time.Millisecond
	gatherSlack = 5 * time.Millisecond // a busy loop passes by sooner, with no alarm
	gatherBytes = 4 << 10
	// A loop is busy after this many overheard deliveries in one busyPeriod. Those of
	// borrowed turns do not count, as their sender is keeping up.
	busyPeriod     = 100 * time.Millisecond
	busyDeliveries = 1000
)

// A gatherer holds the backlogs that wait by choice, in the order they fall due.
type gatherer struct {
	waiting []gathering
	spare   []*backlog

	periodEnd session.Instant
	overheard int // in this period
	busy      bool
}

type gathering struct {
	conn *conn
	due  session.Instant
}

// isOverheard reports whether an output leaves the session's prompt as it is.
func isOverheard(o *Output) bool {
	return o.Kind == Text || o.Kind == Preformatted || o.Kind == OutOfBand || o.Kind == Reword
}

// note counts an overheard delivery, and reports whether it should wait.
func (g *gatherer) note(now session.Instant) bool {
	if now >= g.periodEnd {
		g.busy = g.overheard >= busyDeliveries && now < g.periodEnd+busyPeriod
		g.periodEnd, g.overheard = now+busyPeriod, 0
	}
	g.overheard++
	return g.busy
}

// start returns an empty backlog for a connection, which waits for gatherTime.
func (g *gatherer) start(c *conn, now session.Instant) (b *backlog) {
	if n := len(g.spare); n > 0 {
		b, g.spare = g.spare[n-1], g.spare[:n-1]
	} else {
		b = &backlog{}
	}
	b.movedAt, b.due = now, now+gatherTime
	g.waiting = append(g.waiting, gathering{c, b.due})
	return b
}

// recycle keeps a small backlog that has been sent, while others are gathering.
func (g *gatherer) recycle(b *backlog) {
	if b != nil && b.Cap() <= gatherBytes && len(g.spare) < len(g.waiting) {
		b.Reset()
		g.spare = append(g.spare, b)
	}
}

// sendDue writes what has waited long enough.
func (g *gatherer) sendDue(l *loop) {
	for len(g.waiting) > 0 && g.waiting[0].due <= l.env.Now {
		first := g.waiting[0]
		g.waiting[0], g.waiting = gathering{}, g.waiting[1:]
		first.conn.sendGathered(l, first.due)
	}
	if len(g.waiting) == 0 {
		g.waiting, g.spare = nil, nil
	}
}

// deadline returns when sendDue must next run, or zero.
func (g *gatherer) deadline() session.Instant {
	if len(g.waiting) == 0 {
		return 0
	}
	return g.waiting[0].due + gatherSlack
}
