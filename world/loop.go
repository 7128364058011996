package world

import (
	"sync"
	"time"

	"github.com/mudd/mudd/netcore"
)

const (
	// turn is how long players' input, or timers, may run before the other gets
	// a turn and output leaves.
	turn = 2 * time.Millisecond
	// maxInbox is far more events than there can be sessions, each of which has
	// one line at a time. Only a game that has stopped turning reaches it.
	maxInbox = 1 << 18
	// Out-of-band messages need no prompt, so past this many bytes they are dropped.
	maxUnasked      = 256 << 10
	unaskedOverhead = 16
	// longestSleep bounds how late a timer is after the clock is set.
	longestSleep = time.Minute
)

// The inbox is first in, first out. That is fair, because a session's next line
// is asked for only when its last has run.
type inbox struct {
	mutex   sync.Mutex
	room    sync.Cond
	events  []netcore.Event
	unasked int // bytes of out-of-band messages
	closed  bool
	bell    chan struct{}
}

func (in *inbox) init() {
	in.room.L, in.bell = &in.mutex, make(chan struct{}, 1)
}

// Handle queues events for the game, which makes a World a [netcore.Handler]. It blocks only
// while the game has stopped taking them and the queue is full.
func (w *World) Handle(events []netcore.Event) {
	in := &w.inbox
	in.mutex.Lock()
	for len(in.events) > maxInbox && !in.closed {
		in.room.Wait()
	}
	wasEmpty := len(in.events) == 0
	for i := 0; i < len(events) && !in.closed; i++ {
		if e := &events[i]; e.Kind == netcore.Received {
			in.unasked += unaskedOverhead + len(e.Text) + len(e.JSON)
			if in.unasked > maxUnasked {
				continue
			}
		}
		in.events = append(in.events, events[i])
	}
	in.mutex.Unlock()
	if wasEmpty {
		select {
		case in.bell <- struct{}{}:
		default:
		}
	}
}

// swap returns the waiting events, and keeps the memory of spent ones.
func (in *inbox) swap(spent []netcore.Event) []netcore.Event {
	clear(spent)
	if cap(spent) > 4096 {
		spent = nil
	}
	in.mutex.Lock()
	defer in.mutex.Unlock()
	events := in.events
	in.events, in.unasked = spent[:0], 0
	in.room.Broadcast()
	return events
}

func (in *inbox) close() {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	in.closed = true
	in.room.Broadcast()
}

// loop is the one goroutine that runs the game.
func (w *World) loop() {
	defer close(w.stopped)
	g := w.game
	var events []netcore.Event
	next := 0
	alarm, alarmAt := time.NewTimer(0), time.Time{}
	atOnce := make(chan struct{})
	close(atOnce)
	for {
		if next == len(events) {
			events, next = w.inbox.swap(events), 0
		}
		next += w.handleSome(events[next:])
		for began := time.Now(); g.FireTimer(); {
			if time.Since(began) >= turn {
				break
			}
		}
		for began := time.Now(); g.Migrating() && time.Since(began) < turn/4; {
			g.Migrate()
		}
		if g.Pruning() {
			g.Prune()
		}
		g.Flush()

		more := w.inbox.bell
		if next < len(events) || g.Migrating() || g.Pruning() {
			more = atOnce
		}
		due, ok := g.NextTimer()
		if flush, gathering := g.NextFlush(); gathering && (!ok || flush.Before(due)) {
			due, ok = flush, true
		}
		if ok && !due.Equal(alarmAt) {
			alarm.Reset(min(time.Until(due), longestSleep))
			alarmAt = due
		}
		select {
		case <-more:
		case <-alarm.C:
			alarmAt = time.Time{}
		case report := <-g.Store.Reports():
			g.Accept(report)
		case job := <-g.Jobs.Done():
			g.Jobs.Finish(job)
		case call := <-w.calls:
			call()
		case <-w.stop:
			w.unhandled = events[next:]
			return
		}
	}
}

// handleSome handles events for one turn, and returns how many. The reading of the clock
// that may end the turn also times each command.
func (w *World) handleSome(events []netcore.Event) (handled int) {
	began := time.Now()
	for spent := time.Duration(0); handled < len(events) && spent < turn; handled++ {
		before, commands := spent, w.game.CommandsRun()
		w.game.Handle(&events[handled])
		spent = time.Since(began)
		if w.game.CommandsRun() != commands {
			w.commandTimes.Add(spent - before)
		}
	}
	return handled
}

// call runs fn between tasks, unless the world has stopped.
func (w *World) call(fn func()) {
	w.mutex.Lock()
	if !w.started {
		defer w.mutex.Unlock()
		if !w.closed {
			fn()
		}
		return
	}
	w.mutex.Unlock()
	done := make(chan struct{})
	select {
	case w.calls <- func() { fn(); close(done) }:
		<-done
	case <-w.stopped:
	}
}
