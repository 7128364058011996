package netcore

import (
	"fmt"
	"strings"
	"testing"
)

// awaitIdle waits until a loop has finished its turn, and has not been woken for another.
func awaitIdle(t *testing.T, l *loop) {
	t.Helper()
	idle := eventually(func() bool {
		l.turn.Lock()
		defer l.turn.Unlock()
		l.mailbox.mu.Lock()
		defer l.mailbox.mu.Unlock()
		return !l.mailbox.woken
	})
	if !idle {
		t.Fatal("the loop is never idle")
	}
}

func TestASenderWritesLightOutputItself(t *testing.T) {
	g := startGame(t)
	p := g.join()
	id := g.seen(Opened)[0].Session
	l := g.loopOf(id)
	awaitIdle(t, l)
	g.Send([]Output{{Kind: Text, Session: id, Text: "at once"}})
	l.mailbox.mu.Lock()
	left, woken := len(l.mailbox.pending.outputs), l.mailbox.woken
	l.mailbox.mu.Unlock()
	if left > 0 || woken {
		t.Errorf("%d outputs were left to the loop; woken: %v", left, woken)
	}
	p.until("at once")
}

func TestABorrowedTurnLeavesTheHandlerToTheLoop(t *testing.T) {
	g := startGame(t)
	p := g.join()
	id := g.seen(Opened)[0].Session
	awaitIdle(t, g.loopOf(id))
	g.mu.Lock() // which Handle takes
	g.Send([]Output{{Kind: Close, Session: id}})
	g.mu.Unlock()
	p.rest()
	g.await(Closed, 1)
}

func TestLightAndHeavyOutputKeepTheirOrder(t *testing.T) {
	g := startGame(t)
	p := g.join()
	id := g.seen(Opened)[0].Session
	const count = 500
	g.Send([]Output{{Kind: Admit, Session: id}})
	for i := range count {
		g.Send([]Output{{Kind: Text, Session: id, All: i%7 == 0, Text: fmt.Sprintf("<%d>", i)}})
	}
	rest := p.until(fmt.Sprintf("<%d>", count-1))
	for i := range count {
		var found bool
		if _, rest, found = strings.Cut(rest, fmt.Sprintf("<%d>", i)); !found {
			t.Fatalf("output %d is missing or out of order", i)
		}
	}
}
