package telnet

import (
	"slices"
	"strings"
	"testing"
)

// This file searches every interleaving of two endpoints that negotiate one side
// of one option over two ordered channels. Options and sides do not affect each
// other (TestCellsAreIndependent), so that covers them all. Either application
// may make a request at any moment, and may agree to or refuse each of the
// other's. A message is "+" for WILL or DO, and "-" for WONT or DONT.

const (
	maxRequests = 5  // by each application
	maxInFlight = 16 // more than that is traffic that grows without end
)

// An endpoint is an immutable, comparable value.
type endpoint interface {
	request(enable bool) (next endpoint, send string)
	receive(enable, agree bool) (next endpoint, send string)
	status() (enabled, settled bool)
}

func message(enable bool) string {
	if enable {
		return "+"
	}
	return "-"
}

// ours is the real Table.
type ours struct {
	state   State
	side    Side
	noQueue bool
}

func (e ours) step(f func(*Table) (Command, error)) (endpoint, string) {
	var t Table
	t.set(e.side, Echo, e.state)
	verb, _ := f(&t)
	if e.state = t.State(e.side, Echo); verb == 0 {
		return e, ""
	}
	return e, message(verb == e.side.verb(true))
}

func (e ours) request(enable bool) (endpoint, string) {
	return e.step(func(t *Table) (Command, error) {
		if e.noQueue {
			return t.RequestNow(e.side, Echo, enable)
		}
		return t.Request(e.side, Echo, enable)
	})
}

func (e ours) receive(enable, agree bool) (endpoint, string) {
	return e.step(func(t *Table) (Command, error) { return t.Receive((1 - e.side).verb(enable), Echo, agree) })
}

func (e ours) status() (bool, bool) { return e.state == Yes, e.state <= Yes }

// fourState is the Q method without the queue, written apart from the Table,
// and the faults that can be added to it.
type fourState struct {
	on, asking bool // while asking, on is what was asked for

	forgetsDisable bool // treats its own DONT or WONT as settled at once
	impatient      bool // sends a new request in the middle of negotiation
	mute           bool // never acknowledges a switch-off
}

func (e fourState) request(enable bool) (endpoint, string) {
	if e.on == enable || e.asking && !e.impatient {
		return e, ""
	}
	e.on, e.asking = enable, enable || !e.forgetsDisable
	return e, message(enable)
}

func (e fourState) receive(enable, agree bool) (endpoint, string) {
	switch {
	case e.asking:
		e.on, e.asking = e.on && enable, false
		return e, ""
	case e.on == enable:
		return e, ""
	}
	if e.on = enable && agree; !enable && e.mute {
		return e, ""
	}
	return e, message(e.on)
}

func (e fourState) status() (bool, bool) { return e.on, !e.asking }

// bsd is the method of BSD telnet: a state, a wanted state and a count of
// unanswered requests, each of which is sent at once.
type bsd struct {
	state, want bool
	unanswered  int
}

func (e bsd) request(enable bool) (endpoint, string) {
	if e.want == enable || e.unanswered == 0 && e.state == enable {
		return e, ""
	}
	e.want = enable
	e.unanswered++
	return e, message(enable)
}

func (e bsd) receive(enable, agree bool) (_ endpoint, send string) {
	if e.unanswered > 0 {
		// An answer that changes nothing stands for two requests that cancel out.
		if e.unanswered--; e.unanswered > 0 && e.state == enable {
			e.unanswered--
		}
	}
	if e.unanswered == 0 && e.want != enable {
		switch {
		case enable && agree:
			e.want, send = true, "+"
		case enable:
			e.unanswered, send = 1, "-"
		default:
			if e.want = false; e.state {
				send = "-"
			}
		}
	}
	e.state = enable
	return e, send
}

// status goes by the wanted state, as BSD telnet does: after it refuses an
// option, its state says enabled and its count says one.
func (e bsd) status() (bool, bool) { return e.want, true }

// willing is an endpoint that agrees to every request, and unwilling to none.
type (
	willing   struct{ endpoint }
	unwilling struct{ endpoint }
)

func (e willing) request(enable bool) (endpoint, string) {
	next, send := e.endpoint.request(enable)
	return willing{next}, send
}

func (e willing) receive(enable, _ bool) (endpoint, string) {
	next, send := e.endpoint.receive(enable, true)
	return willing{next}, send
}

func (e unwilling) request(bool) (endpoint, string) { return e, "" }

func (e unwilling) receive(enable, _ bool) (endpoint, string) {
	next, send := e.endpoint.receive(enable, false)
	return unwilling{next}, send
}

// A pair is one state of the whole system.
type pair struct {
	ends     [2]endpoint
	inbox    [2]string
	requests [2]int
}

type move struct {
	to   pair
	what string
}

func (p pair) moves(limit int) (moves []move) {
	for i, name := range []string{"A", "B"} {
		add := func(to pair, end endpoint, send, what string) {
			to.ends[i] = end
			if to.inbox[1-i] += send; send != "" {
				what += ", sends " + send
			}
			moves = append(moves, move{to, name + what})
		}
		for _, choice := range []bool{true, false} {
			if end, send := p.ends[i].request(choice); p.requests[i] < limit && end != p.ends[i] {
				to := p
				to.requests[i]++
				add(to, end, send, " wants "+message(choice))
			}
			if p.inbox[i] != "" {
				to := p
				to.inbox[i] = p.inbox[i][1:]
				end, send := p.ends[i].receive(p.inbox[i][0] == '+', choice)
				add(to, end, send, " gets "+p.inbox[i][:1])
			}
		}
	}
	return moves
}

type findings struct {
	states int
	// The shortest traces to endless traffic, and to silence without agreement.
	loop, disagreement string
}

func search(a, b endpoint, limit int) (found findings) {
	type visit struct {
		pair
		parent int
		what   string
	}
	visits := []visit{{pair: pair{ends: [2]endpoint{a, b}}}}
	index := map[pair]int{visits[0].pair: 0}
	trace := func(n int) string {
		var steps []string
		for ; n != 0; n = visits[n].parent {
			steps = append(steps, visits[n].what)
		}
		slices.Reverse(steps)
		return strings.Join(steps, "; ")
	}
	for n := 0; n < len(visits); n++ {
		p := visits[n].pair
		aOn, aSettled := p.ends[0].status()
		bOn, bSettled := p.ends[1].status()
		inFlight := len(p.inbox[0]) + len(p.inbox[1])
		if inFlight == 0 && (aOn != bOn || !aSettled || !bSettled) && found.disagreement == "" {
			found.disagreement = trace(n)
		}
		if inFlight > maxInFlight {
			found.loop = trace(n)
			return found
		}
		for _, m := range p.moves(limit) {
			if _, seen := index[m.to]; !seen {
				index[m.to] = len(visits)
				visits = append(visits, visit{pair: m.to, parent: n, what: m.what})
			}
		}
	}
	// Requests are counted, so any cycle is made of messages alone.
	var path []string
	entered, finished := map[int]int{}, map[int]bool{}
	var walk func(n int)
	walk = func(n int) {
		if at, onPath := entered[n]; onPath && !finished[n] {
			if loop := trace(n) + "; then for ever: " + strings.Join(path[at:], "; "); found.loop == "" || len(loop) < len(found.loop) {
				found.loop = loop
			}
		} else if !onPath {
			entered[n] = len(path)
			for _, m := range visits[n].moves(limit) {
				path = append(path, m.what)
				walk(index[m.to])
				path = path[:len(path)-1]
			}
			finished[n] = true
		}
	}
	walk(0)
	found.states = len(visits)
	return found
}

var everyWayOfOurs = []ours{{side: Local}, {side: Remote}, {side: Local, noQueue: true}, {side: Remote, noQueue: true}}

func TestNegotiationEndsInAgreement(t *testing.T) {
	for _, us := range everyWayOfOurs {
		for name, ends := range map[string][2]endpoint{
			"itself":               {us, ours{side: 1 - us.side}},
			"no queue":             {us, fourState{}},
			"BSD, while we agree":  {willing{us}, bsd{}},
			"BSD, while we refuse": {unwilling{us}, bsd{}},
			"BSD that refuses":     {us, unwilling{bsd{}}},
		} {
			found := search(ends[0], ends[1], maxRequests)
			t.Logf("%+v against %s: %d states", us, name, found.states)
			if found.loop != "" || found.disagreement != "" {
				t.Errorf("%+v against %s: %+v", us, name, found)
			}
		}
	}
}

func TestNegotiationEndsWithAPeerThatIgnoresSwitchOffs(t *testing.T) {
	for _, us := range everyWayOfOurs {
		if found := search(us, fourState{mute: true}, maxRequests); found.loop != "" {
			t.Errorf("%+v: %s", us, found.loop)
		}
	}
}

// These are the two ways in which the BSD method and the Q method really part,
// as docs/telnet.md describes. Each needs our side both to refuse an option and
// to want or accept it.
func TestKnownTracesAgainstBSD(t *testing.T) {
	const (
		disagreement = "A wants +, sends +; B gets +, sends -; A gets -; B wants +, sends +; A gets +, sends -; B gets -"
		cycle        = "for ever: A gets +, sends +; B gets -, sends -; A gets -, sends -; B gets +, sends +"
	)
	for _, us := range everyWayOfOurs {
		found := search(us, bsd{}, maxRequests)
		if found.disagreement != disagreement || !strings.HasSuffix(found.loop, cycle) {
			t.Errorf("%+v: %+v", us, found)
		}
		if found := search(us, bsd{}, 2); found.loop != "" {
			t.Errorf("%+v: the loop should need three requests: %s", us, found.loop)
		}
	}
	if found := search(bsd{}, bsd{}, maxRequests); found.disagreement != disagreement {
		t.Errorf("BSD should disagree with itself in the same way: %+v", found)
	}
}

func TestSearchFindsTheLoopsOfRFC1143(t *testing.T) {
	for name, peer := range map[string]fourState{
		"forgets its own DONT":     {forgetsDisable: true},
		"requests mid-negotiation": {impatient: true},
	} {
		found := search(ours{side: Local}, peer, maxRequests)
		if found.loop == "" {
			t.Errorf("found no loop with a peer that %s", name)
		}
		t.Logf("%s: %s", name, found.loop)
	}
}

func TestSearchFindsDisagreement(t *testing.T) {
	if found := search(ours{side: Local}, fourState{mute: true}, maxRequests); found.disagreement == "" {
		t.Error("a peer that never acknowledges a switch-off should leave the table waiting")
	}
}
