package netcore

// Waking a loop's thread costs more than a few writes, so a sender delivers light
// outputs itself. One that falls behind sends more at a time, and so leaves the
// writing to the loops again.
const (
	lightDeliveries = 64
	lightBytes      = 16 << 10
)

// isLight reports whether outputs are quick to deliver.
func isLight(outputs []Output) bool {
	deliveries, bytes := 0, 0
	for i := range outputs {
		o := &outputs[i]
		deliveries += max(len(o.List), 1)
		bytes += len(o.Text) + len(o.JSON)
		if o.All || o.Kind == Door || deliveries > lightDeliveries || bytes > lightBytes {
			return false
		}
	}
	return true
}

// borrow delivers the light outputs in the mailbox on the caller's goroutine. It wakes
// the loop if that is in a turn of its own, or is left with something to do.
func (l *loop) borrow() {
	if !l.turn.TryLock() {
		l.mailbox.wake()
		return
	}
	defer l.turn.Unlock()
	if !l.mailbox.swapUnlessWoken(&l.batch) {
		return
	}
	l.env.Now = l.server.clock.now()
	l.deliverBatch(false)
	l.endBatch()
	l.timers.arm(l.env.Now, l.gatherer.deadline())
	if len(l.events.events) > 0 || len(l.dropped) > 0 { // these need finishTurn
		l.mailbox.wake()
	}
}
