package netcore

import "time"

const (
	throttleInterval = 2 * time.Millisecond  // between reads, of all throttled peers together
	throttleIdleTime = 25 * time.Millisecond // between reads of one that has gone quiet
)

// A throttle slows down the peers that go on streaming past their limits.
//
// gnet reads as fast as a peer sends, and cannot be told to stop. So such a peer
// is taken from gnet for good. The throttle reads them in turn, at a rate that they
// share, and TCP holds back the rest.
type throttle struct {
	queue []*conn // in the order of their turns
}

func (t *throttle) add(l *loop, c *conn) {
	if !c.startThrottling(l) {
		return
	}
	t.queue = append(t.queue, c)
	if len(t.queue) == 1 {
		t.readAfter(l, throttleInterval)
	}
}

func (t *throttle) readAfter(l *loop, wait time.Duration) {
	time.AfterFunc(wait, func() {
		l.mailbox.runUnlessStopping(func() { t.readNext(l) })
	})
}

// readNext reads from the peer whose turn it is.
func (t *throttle) readNext(l *loop) {
	c, wait := t.queue[0], throttleInterval
	t.queue[0], t.queue = nil, t.queue[1:]
	if !c.isGone() && !l.paused {
		quiet, more := c.readThrottled(l)
		if quiet {
			wait = max(wait, throttleIdleTime/time.Duration(len(t.queue)+1))
		}
		if more {
			t.queue = append(t.queue, c)
		}
	}
	if len(t.queue) > 0 {
		t.readAfter(l, wait)
	}
}
