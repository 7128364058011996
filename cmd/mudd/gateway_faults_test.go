package main

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
)

// restartUnderLoad ends the world three times in the middle of two players'
// counts, and returns how many counts were left in doubt.
func restartUnderLoad(t *testing.T, end func(*server)) (doubted int) {
	nats := startBroker(t, "")
	w := nats.world()
	players := []*client{nats.gateway().join("alice"), nats.gateway().join("guest")}
	const rounds, each = 3, 200
	for round := range rounds {
		for _, c := range players {
			typeCounts(c, round*each+1, (round+1)*each)
		}
		players[round%2].expect(fmt.Sprintf("counted %d.", round*each+10))
		end(w)
		for _, c := range players {
			c.expect("The game is paused")
		}
		w.start()
		for _, c := range players {
			c.expect("The game is back")
			c.do("say over", `You say, "over"`)
		}
	}
	for _, c := range players {
		doubted += checkCounts(c, rounds*each)
		holds(t, c.String(), "!parted")
	}
	return doubted
}

func TestAKilledWorldRunsNothingTwice(t *testing.T) {
	t.Parallel()
	if doubted := restartUnderLoad(t, (*server).kill); doubted > 6 {
		t.Errorf("%d counts were in doubt, which is more than one for each player and crash", doubted)
	}
}

func TestAStoppedWorldLeavesNothingInDoubt(t *testing.T) {
	t.Parallel()
	if doubted := restartUnderLoad(t, (*server).stop); doubted > 0 {
		t.Errorf("%d counts were in doubt", doubted)
	}
}

func TestGatewaysPlayThroughARestart(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, "")
	w := nats.world()
	c := nats.gateway().join("guest")
	typeCounts(c, 1, 500)
	c.expect("counted 10.")
	w.operate("restart")
	c.expect("The game is back")
	if checkCounts(c, 500) > 0 {
		t.Error("a count was in doubt")
	}
}

func TestWhatIsTypedWhileTheWorldIsAway(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, "")
	w, g := nats.world(), nats.gateway()
	alice, answered, silent, newcomer := g.join("alice"), g.join("guest"), g.join("guest"), g.dial()
	answered.do("riddle", "Riddle: ")
	silent.do("riddle", "Riddle: ")
	newcomer.do("alice", "Password: ")
	slow := g.dial()
	slow.do("alice", "Password: ")
	w.kill()
	alice.expect("The game is paused")
	typeCounts(alice, 1, 3)
	answered.send("count 8", "count 9")
	newcomer.send(usualPassword)
	late := g.dial()
	late.expect("The game is paused")
	late.send("guest")

	w.start()
	if checkCounts(alice, 3) > 0 {
		t.Error("a count that never left was in doubt")
	}
	late.expect("Hall")
	for _, c := range []*client{answered, silent} {
		c.expect("was interrupted", "> ")
		typeCounts(c, 1, 1)
		checkCounts(c, 1)
	}
	newcomer.expect("was interrupted", "Name: ")
	holds(t, newcomer.do("guest", "Hall"), "!Secret")
	slow.expect("was interrupted", "Press Enter")
	holds(t, slow.do(usualPassword, "Name: ")+slow.do("guest", "Hall"), "!Secret")
}

func TestACommandOfUnknownFateIsNamed(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, "")
	w := nats.world()
	c := nats.gateway().join("guest")
	freeze(w)
	typeCounts(c, 1, 3)
	c.expect("The game is paused")
	w.kill()
	w.start()
	c.expect("may or may not have run: count 1")
	checkCounts(c, 3)
}

func TestAGatewayDiesOrFreezes(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, "")
	w := nats.world()
	dying, frozen, spare := nats.gateway(), nats.gateway(), nats.gateway()
	alice, bob, carol, guest := dying.join("alice"), frozen.join("bob"), frozen.join("carol"), frozen.join("guest")
	watcher := w.join("guest")
	typeCounts(bob, 1, 200)
	alice.do("count 1", "counted 1.")
	dying.kill()
	freeze(frozen)
	watcher.match(t, `(?s)(parted: lost.*){4}`)

	spare.join("alice").do("tally", "[1 ]")
	spare.join("carol")
	typeCounts(bob, 201, 210)
	thaw(frozen)
	if doubted := checkCounts(bob, 210); doubted > 1 {
		t.Errorf("%d counts were in doubt", doubted)
	}
	carol.expect("logged in from somewhere else")
	carol.expectEnd()
	guest.expect("could not be restored")
	guest.expectEnd()
}

func TestPlayResumesWhenNATSReturns(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, "")
	w := nats.world()
	c := nats.gateway().join("guest")
	typeCounts(c, 1, 200)
	c.expect("counted 10.")
	nats.kill()
	c.expect("The game is paused")
	typeCounts(c, 201, 210)
	local := w.join("guest")
	local.do("herald meanwhile", "herald meanwhile")
	nats.start()
	c.expect("The game is back", "herald meanwhile", "counted 210.")

	// This time it hangs, until a new gateway has given up on it. That takes longer
	// than a gateway may be silent.
	typeCounts(c, 211, 400)
	freeze(&nats.server)
	c.expect("The game is paused")
	failsWith(t, "cannot connect to NATS", nats.flags("gateway", "--host", "127.0.0.1", "--port", "0", "--data", t.TempDir())...)
	thaw(&nats.server)
	if doubted := checkCounts(c, 400); doubted > 0 {
		t.Errorf("%d counts were in doubt", doubted)
	}
	holds(t, local.String(), "!parted")
}

func TestTheYoungerWorldGivesWayWhenTheyMeet(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, "")
	older, g := nats.world("--nats-timeout", "30s"), nats.gateway("--nats-timeout", "30s")
	c := g.join("guest")
	freeze(older)
	nats.kill()
	nats.start()
	younger := nats.world()
	typeCounts(c, 1, 3)
	thaw(older)
	younger.log.match(t, "already has a world")
	if younger.cmd.Wait() == nil {
		t.Error("it exited with success")
	}
	if checkCounts(c, 3) > 0 {
		t.Error("a count was in doubt")
	}
}

func TestTicketsAreNotShownToAnotherWorld(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, "")
	first, g := nats.world(), nats.gateway()
	second := nats.world("--nats-game", "spare")
	second.join("bob") // who has the id that Alice has in the first
	second.stop()
	alice := g.join("alice")
	first.stop()
	second.args = nats.flags()
	second.start()
	alice.expect("Another world has taken this one's place")
	alice.expectEnd()
	g.join("bob")
}

func TestDroppedMessagesAreSentAgain(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, "max_payload: 8192")
	var dropped atomic.Int64
	flags := []string{"--nats", lossyProxy(t, "127.0.0.1:"+nats.port, &dropped), "--nats-timeout", "1s"}
	nats.world(flags...)
	g := nats.gateway(flags...)
	players := []*client{g.join("guest"), g.join("guest"), g.join("guest")}
	for _, c := range players {
		typeCounts(c, 1, 100)
	}
	if lines := strings.Count(players[0].do("tome", "end 3"), strings.Repeat("x", 69)); lines != 6000 {
		t.Errorf("%d lines came", lines)
	}
	for _, c := range players {
		if checkCounts(c, 100) > 0 {
			t.Error("a count was in doubt")
		}
	}
	if dropped.Load() < 10 {
		t.Errorf("only %d messages were dropped", dropped.Load())
	}
}

// lossyProxy stands before NATS, and drops one in ten of the messages that it delivers.
func lossyProxy(t *testing.T, nats string, dropped *atomic.Int64) (address string) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { listener.Close() })
	carry := func(near net.Conn, dice *rand.Rand) {
		defer near.Close()
		far, err := net.Dial("tcp", nats)
		if err != nil {
			return
		}
		go func() {
			defer far.Close()
			_, _ = io.Copy(far, near) // any end is an end
		}()
		for from := bufio.NewReader(far); err == nil; {
			var line string
			line, err = from.ReadString('\n')
			if words := strings.Fields(line); strings.HasPrefix(line, "MSG ") {
				size, _ := strconv.Atoi(words[len(words)-1])
				body := make([]byte, size+len("\r\n"))
				_, err = io.ReadFull(from, body)
				line += string(body)
				if dice.IntN(10) == 0 {
					dropped.Add(1)
					continue
				}
			}
			_, _ = io.WriteString(near, line) // a failure ends the other direction, and so this one
		}
	}
	go func() {
		for seed := uint64(0); ; seed++ {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			go carry(near, rand.New(rand.NewPCG(seed, 1)))
		}
	}()
	return listener.Addr().String()
}
