package netcore

import (
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

func TestABusyLoopGathersOnlyWhatIsOverheard(t *testing.T) {
	g := startGame(t)
	p := g.join()
	id := g.seen(Opened)[0].Session
	// overhear runs on the session's loop, so the backlog cannot fall due meanwhile.
	overhear := func(texts ...string) (held bool) {
		var gathered atomic.Bool
		g.onEveryLoop(func(l *loop) {
			c := l.conns[id]
			if c == nil {
				return
			}
			l.gatherer.busy, l.gatherer.periodEnd = true, l.env.Now+time.Hour
			for _, text := range texts {
				applyOutput(l, c, &Output{Kind: Text, Text: text})
				c.flushOrGather(l, l.gatherer.note(l.env.Now))
			}
			gathered.Store(c.isGathering())
		})
		return gathered.Load()
	}
	if !overhear("one", "two") {
		t.Error("overheard text was written at once")
	}
	p.until("one\r\n> \r\ntwo\r\n> ")
	if overhear(strings.Repeat("long ", gatherBytes)) {
		t.Error("a long text was kept")
	}
	overhear("three")
	p.send("mine\r\n")
	if got := p.until("You typed [mine]"); !strings.Contains(got, "three") {
		t.Errorf("the answer overtook what was gathering: %.100q", got)
	}
	overhear("four")
	g.Send([]Output{{Kind: Close, Session: id}})
	if got := p.rest(); !strings.Contains(got, "four") {
		t.Errorf("closing lost what was gathering: %q", got)
	}
}

func TestALoopIsBusyOnlyWhileTheLoadLasts(t *testing.T) {
	var g gatherer
	for range busyDeliveries {
		if g.note(1) {
			t.Fatal("busy within the first period")
		}
	}
	if !g.note(1+busyPeriod) || g.note(1+2*busyPeriod) {
		t.Error("it must be busy for the period after a full one, and no longer")
	}
}
