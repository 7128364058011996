package netcore

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/mudd/mudd/netcore/internal/session"
)

func noLimitsOnPace(l *Limits) { l.Rate, l.PerAddress = 0, 0 }

func TestHalfClosedPeerGetsItsAnswers(t *testing.T) {
	g := startGame(t, func(l *Limits) { l.Rate, l.Burst = 200, 1 })
	p := dial(t, g.address)
	p.send("secret\nab\ncde\nbig 600\nlast")
	_ = p.CloseWrite()
	got := p.rest()
	if !strings.Contains(got, "Lengths 2 and 3.") || strings.Count(got, "x\r\n") != 16*600 || !strings.HasSuffix(got, "[last]\r\n> \r\n") {
		t.Errorf("got %d bytes, ending %q", len(got), got[max(0, len(got)-100):])
	}
	g.await(Closed, 1)
}

func TestTypeAheadRunsInOrder(t *testing.T) {
	p := dial(t, startGame(t, noLimitsOnPace).address)
	var typed, want strings.Builder
	for i := range 2000 {
		fmt.Fprintln(&typed, i)
		fmt.Fprintf(&want, "You typed [%d]\r\n", i)
	}
	p.send(typed.String())
	p.until("Welcome.\r\n")
	if got := strings.NewReplacer("> \r\n", "", "> ", "").Replace(p.until("[1999]\r\n")); got != want.String() {
		t.Errorf("got %.300q", got)
	}
}

func TestLongLineIsRefusedWhole(t *testing.T) {
	g := startGame(t)
	p := g.join()
	longest := strings.Repeat("a", DefaultLimits().LineBytes)
	p.send(longest + "\r\n")
	p.until("]\r\n> ")
	p.send(strings.Repeat("b", 1<<20))
	p.until("too long (the limit is 16384 bytes)")
	p.send("\r\n")
	p.ping()
	if lines := g.seen(Line); len(lines) != 2 || lines[0].Text != longest {
		t.Errorf("got %d lines", len(lines))
	}
}

func TestFlooderIsClosed(t *testing.T) {
	g := startGame(t)
	flooder, other := g.join(), g.join()
	flooder.send(strings.Repeat(wire("NOP"), 3<<20))
	if got := flooder.rest(); !strings.Contains(got, "sending too much") {
		t.Errorf("got %q", got)
	}
	other.ping()
}

func TestThrottledPeerIsStillServed(t *testing.T) {
	g := startGame(t)
	p := g.join()
	p.send(strings.Repeat("b", 1<<20) + "\r\n")
	p.ping()
	var throttled atomic.Int32
	g.onEveryLoop(func(l *loop) { throttled.Add(int32(len(l.throttle.queue))) })
	if throttled.Load() != 1 {
		t.Errorf("%d peers are throttled, want 1", throttled.Load())
	}
	p.send("last")
	if err := p.CloseWrite(); err != nil {
		t.Fatal(err)
	}
	if got := p.rest(); !strings.Contains(got, "You typed [last]") {
		t.Errorf("got %q", got)
	}
}

func TestPeerThatNeverReadsIsClosed(t *testing.T) {
	g := startGame(t)
	deaf, other := g.join(), g.join()
	_ = deaf.SetReadBuffer(4096)
	deaf.send(strings.Repeat("big 500\r\n", 10))
	g.await(Closed, 1)
	other.ping()
}

func TestStalledPeerLosesNothing(t *testing.T) {
	g := startGame(t)
	slow, other := g.join(), g.join()
	slow.send("big 900\r\nquit\r\nunread\r\n")
	g.await(Closed, 1)
	other.ping()
	slow.send("more that is never read\r\n")
	if got := slow.rest(); strings.Count(got, "x\r\n") != 16*900 || !strings.HasSuffix(got, "Goodbye.\r\n") {
		t.Errorf("got %d bytes", len(got))
	}
}

func TestPerAddressLimit(t *testing.T) {
	g := startGame(t, func(l *Limits) { l.PerAddress = 2 })
	first, second := g.join(), g.join()
	if got := dial(t, g.address).rest(); got != "Too many connections from your address (the limit is 2).\r\n" {
		t.Errorf("got %q", got)
	}
	first.send("quit\r\n")
	first.rest()
	second.Close()
	g.await(Closed, 2)
	g.join()
	g.join()
}

func TestLingeringSocketsAreBounded(t *testing.T) {
	g := startGame(t, func(l *Limits) { l.PerAddress = 2 })
	for range 20 { // none closes its end, and none is refused
		p := g.join()
		p.send("quit\r\n")
		if got := p.rest(); !strings.Contains(got, "Goodbye.") {
			t.Fatalf("got %q", got)
		}
	}
	var open atomic.Int64
	g.onEveryLoop(func(l *loop) { open.Add(int64(len(l.conns))) })
	if open.Load() > 2 {
		t.Errorf("%d sockets are open", open.Load())
	}
	if !eventually(func() bool {
		g.acceptor.lingering.mu.Lock()
		defer g.acceptor.lingering.mu.Unlock()
		return len(g.acceptor.lingering.counts) == 0
	}) {
		t.Error("some are counted for ever")
	}
}

func TestOrigins(t *testing.T) {
	for pair, same := range map[[2]string]bool{
		{"2001:db8::1", "2001:db8::ffff:0:0:2"}:  true,
		{"2001:db8::1", "2001:db8:0:1::1"}:       false,
		{"192.0.2.1", "::ffff:192.0.2.1"}:        true,
		{"::ffff:192.0.2.1", "::ffff:192.0.2.2"}: false,
	} {
		if got := originOf(netip.MustParseAddr(pair[0])) == originOf(netip.MustParseAddr(pair[1])); got != same {
			t.Errorf("%v: got %v", pair, got)
		}
	}
}

func TestSecondListenerOnIPv6(t *testing.T) {
	l, err := net.Listen("tcp", "[::1]:0")
	if err != nil {
		t.Skip("no IPv6 on loopback:", err)
	}
	g := startGame(t)
	go func() { _ = g.Serve(l) }()
	dial(t, l.Addr().String()).ping()
	g.join()
	if opened := g.seen(Opened); opened[0].Text != "::1" || opened[1].Text != "127.0.0.1" {
		t.Errorf("got %+v", opened)
	}
}

func TestSocketsHaveKeepAlive(t *testing.T) {
	g := startGame(t)
	p := g.join()
	for fd := range 4096 { // the server's end is in this process too
		if address, _ := unix.Getpeername(fd); address != nil {
			if in, ok := address.(*unix.SockaddrInet4); ok && in.Port == p.LocalAddr().(*net.TCPAddr).Port {
				if on, err := unix.GetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_KEEPALIVE); on == 0 {
					t.Errorf("keep-alive is off: %v", err)
				}
				return
			}
		}
	}
	t.Fatal("did not find the server's socket")
}

func TestSynchLeavesNoStrayByte(t *testing.T) {
	g := startGame(t)
	p := g.join()
	control(p.TCPConn, func(fd int) {
		if err := unix.Sendto(fd, []byte(wire("DM")), unix.MSG_OOB, nil); err != nil {
			t.Error(err)
		}
	})
	p.ping()
}

func TestOutputKeepsItsOrder(t *testing.T) {
	g := startGame(t)
	var peers []*peer
	var ids []SessionID
	for i := range 5 {
		peers = append(peers, g.join())
		ids = append(ids, g.await(Opened, i+1)[i].Session)
	}
	peers[1].send(wire("SB NAWS 00 0a 00 18 SE"))
	g.await(TerminalChanged, 1)
	peers[4].Close()
	g.await(Closed, 1)
	newcomer := g.join() // it may well have the descriptor that has just been closed

	outputs := []Output{
		{Kind: Text, All: true, Text: "early"},
		{Kind: Admit, List: ids[:3]},
		{Kind: Text, List: ids, Text: "one for the list"},
		{Kind: Text, All: true, Text: "all"},
		{Kind: Preformatted, Session: ids[0], Text: "own"},
		{Kind: Text, All: true, Text: "end"},
		{Kind: Close, List: ids},
	}
	g.Send(outputs)
	clear(outputs)
	clear(ids)
	for i, want := range []string{"one for the list|all|own|end", "one for|the list|all|end", "one for the list|all|end", "one for the list"} {
		if got := strings.ReplaceAll(strings.TrimSpace(peers[i].rest()), "\r\n", "|"); got != want {
			t.Errorf("peer %d got %q, want %q", i, got, want)
		}
	}
	if got := newcomer.ping(); got != "" {
		t.Errorf("the newcomer got %q", got)
	}
}

func TestPeerThatStallsForTooLongIsDropped(t *testing.T) {
	near, far, err := newWakeupPair() // any pair of sockets will do
	if err != nil {
		t.Fatal(err)
	}
	defer near.Close()
	defer far.Close()
	l := &loop{server: startGame(t, noLimitsOnPace).Server, conns: map[SessionID]*conn{}} // with a clock that the test moves
	l.env = session.Env{Shared: l.server.shared, Events: &l.events, Now: 1}
	c := newConn(l, 1)
	c.fd = int32(near.Fd())
	if err := unix.SetNonblock(int(c.fd), true); err != nil {
		t.Fatal(err)
	}
	c.open(l)
	applyOutput(l, c, &Output{Kind: Admit})
	applyOutput(l, c, &Output{Kind: Text, Text: strings.Repeat("x", 900<<10)})
	for c.flush(l); c.wakeAt != 0 && l.env.Now < 2*stallTime; c.flush(l) {
		l.env.Now = c.wakeAt
	}
	if now := l.env.Now; c.phase != gone || now < stallTime || now > stallTime+time.Second {
		t.Errorf("phase %d after %v", c.phase, now)
	}
}

func TestFullMailboxClosesOnlyTheSessionThatFilledIt(t *testing.T) {
	g := startGame(t)
	greedy := g.join()
	var others []*peer
	for range len(g.loops) {
		others = append(others, g.join())
	}
	var outputs []Output
	opened := g.seen(Opened)
	large := strings.Repeat("1", 1<<20)
	for range 2 * mailboxFull >> 20 {
		outputs = append(outputs, Output{Kind: OutOfBand, Protocol: GMCP, Session: opened[0].Session, JSON: large})
	}
	for _, e := range opened[1:] {
		outputs = append(outputs, Output{Kind: Text, Session: e.Session, Text: "Still here."})
	}
	g.Send(outputs)
	if got := greedy.rest(); !strings.Contains(got, "could not keep up") {
		t.Errorf("got %q", got)
	}
	for _, p := range others {
		p.until("Still here.")
		p.ping()
	}
}

func TestShutdownDeliversAndCloses(t *testing.T) {
	g := startGame(t)
	p, idle := g.join(), g.join()
	g.Send([]Output{{Kind: Preformatted, Session: g.seen(Opened)[0].Session, Text: strings.Repeat("x", 800<<10) + "Goodbye."}})
	done := make(chan error)
	go func() { done <- g.Shutdown(t.Context()) }()
	if got := p.rest(); strings.Count(got, "x") != 800<<10 || !strings.Contains(got, "Goodbye.\r\n") {
		t.Errorf("got %d bytes", len(got))
	}
	if err := <-done; err != nil || len(g.seen(Closed)) != 2 {
		t.Errorf("%v, with %d sessions closed", err, len(g.seen(Closed)))
	}
	idle.rest()
	g.Send(say("Sending now is harmless."))
}

func TestShutdownGivesUpWithItsContext(t *testing.T) {
	g := startGame(t)
	deaf := g.join()
	_ = deaf.SetReadBuffer(4096)
	deaf.send("big 900\r\n")
	g.await(Line, 1)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := g.Shutdown(ctx); !errors.Is(err, context.Canceled) || len(g.seen(Closed)) != 1 {
		t.Errorf("%v, with %d sessions closed", err, len(g.seen(Closed)))
	}
}

func countDescriptors() (n int) {
	for fd := range 4096 {
		if _, err := unix.FcntlInt(uintptr(fd), unix.F_GETFD, 0); err == nil {
			n++
		}
	}
	return n
}

func TestChurnLeaksNothing(t *testing.T) {
	g := startGame(t, func(l *Limits) { l.PerAddress = 1000 })
	first := g.join()
	before := countDescriptors()
	const visits = 200
	for i := range visits {
		p := dial(t, g.address)
		p.send("login\nbig 1\n")
		switch i % 4 {
		case 0:
			_ = p.CloseWrite()
			p.rest()
		case 1:
			p.send("quit\n")
			p.rest()
		case 2:
			p.until("Admitted.")
			_ = p.SetLinger(0)
		}
		p.Close()
	}
	g.await(Closed, visits)
	if !eventually(func() bool { return countDescriptors() <= before }) {
		t.Errorf("%d descriptors, up from %d", countDescriptors(), before)
	}
	first.Close()
	g.await(Closed, visits+1)
	g.acceptor.active.mu.Lock()
	defer g.acceptor.active.mu.Unlock()
	if len(g.acceptor.active.counts) > 0 || g.shared.Players() != 0 {
		t.Errorf("still counting %v and %d players", g.acceptor.active.counts, g.shared.Players())
	}
}

// The server runs in a child process, which has few descriptors.
func TestRunningOutOfDescriptors(t *testing.T) {
	if os.Getenv("NETCORE_TEST_CHILD") != "" {
		if err := unix.Setrlimit(unix.RLIMIT_NOFILE, &unix.Rlimit{Cur: 128, Max: 128}); err != nil {
			t.Fatal(err)
		}
		fmt.Println(startGame(t, noLimitsOnPace).address)
		_, _ = io.Copy(io.Discard, os.Stdin)
		return
	}
	t.Parallel()
	child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), "NETCORE_TEST_CHILD=1")
	stdin, _ := child.StdinPipe()
	stdout, _ := child.StdoutPipe()
	if err := child.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		stdin.Close()
		if err := child.Wait(); err != nil {
			t.Error("the server failed:", err)
		}
	})
	address, _ := bufio.NewReader(stdout).ReadString('\n')
	address = strings.TrimSpace(address)
	joins := func() (*peer, bool) {
		p := dial(t, address)
		got := p.until("\r\n")
		if !strings.HasSuffix(got, "Welcome.\r\n") && got != "The server is full. Please try again later.\r\n" {
			t.Fatalf("got %q", got)
		}
		return p, strings.HasSuffix(got, "Welcome.\r\n")
	}
	var inside []*peer
	for range 150 {
		if p, ok := joins(); ok {
			inside = append(inside, p)
		}
	}
	if len(inside) < 20 || len(inside) > 128 {
		t.Fatalf("%d got in", len(inside))
	}
	for _, p := range inside {
		p.ping()
		p.Close()
	}
	if !eventually(func() bool { _, ok := joins(); return ok }) {
		t.Error("nobody gets in once there is room again")
	}
}

func TestRewordChangesOnlyAnOpenCommandPrompt(t *testing.T) {
	g := startGame(t)
	p := g.join()
	id := g.await(Opened, 1)[0].Session
	reword := Output{Kind: Reword, Session: id, Text: "9hp> "}
	g.Send([]Output{reword})
	if got := p.until("9hp> "); got != "\r\n9hp> " {
		t.Errorf("got %q", got)
	}
	for command, prompt := range map[string]string{"write": "] ", "key": "Press: "} {
		p.send(command + "\r\n")
		p.until(prompt)
		g.Send([]Output{reword, {Kind: Text, Session: id, Text: "News."}})
		if got := p.until(prompt); strings.Contains(got, "9hp") {
			t.Errorf("at %q got %q", prompt, got)
		}
		p.send("x\r\n")
		p.until("> ")
	}
}

func TestIDsGoToEachLoopInRuns(t *testing.T) {
	p := placement{inARow: idsInARow, loops: 3}
	for id, want := range map[SessionID]int{1: 0, idsInARow - 1: 0, idsInARow: 1, 2 * idsInARow: 2, 3 * idsInARow: 0} {
		if got := p.indexOf(id); got != want {
			t.Errorf("session %d is on loop %d, want %d", id, got, want)
		}
	}
}
