package relay

import (
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"testing"

	"github.com/mudd/mudd/netcore"
)

// These tests move packets by hand, to reach crossings that real processes meet
// only by chance. The tests with NATS are those of the mudd command.

type recorder struct{ outputs []netcore.Output }

func (r *recorder) Send(outputs []netcore.Output) {
	for _, o := range outputs {
		o.List = slices.Clone(o.List)
		r.outputs = append(r.outputs, o)
	}
}

type rig struct {
	t            testing.TB
	hub          *Hub
	gateway      *Gateway
	server, home recorder
}

const remote = netcore.SessionID(1) << sessionBits

func quietBus() *bus { return &bus{log: slog.New(slog.DiscardHandler)} }

func newRig(t testing.TB) *rig {
	r := &rig{t: t}
	r.gateway = &Gateway{bus: quietBus(), name: "east", server: &r.server, sessions: map[netcore.SessionID]*session{}}
	r.newWorld()
	return r
}

// newWorld replaces the world as a crash would, and leaves its events unread.
func (r *rig) newWorld() {
	r.hub = &Hub{bus: quietBus(), local: &r.home, terminals: terminals{}, peers: map[uint64]*peer{}, live: map[netcore.SessionID]*peer{},
		beacon: beacon{run: r.gateway.links + 1, open: true}}
	r.gateway.pause()
	r.gateway.receiveBeacon(&r.hub.beacon)
	r.up()
	r.down()
	r.up()
}

func (r *rig) up() {
	for p, ok := r.gateway.link.next(maxPayload); ok; p, ok = r.gateway.link.next(maxPayload) {
		p.link = r.gateway.link.number
		r.hub.receivePacket(&p)
	}
}

func (r *rig) down() {
	r.gateway.mu.Lock()
	defer r.gateway.unlock()
	for _, peer := range r.hub.live {
		for p, ok := peer.nextPacket(maxPayload); ok; p, ok = peer.nextPacket(maxPayload) {
			r.gateway.receivePacket(r.gateway.link, &p)
		}
	}
}

func (r *rig) event(kind netcore.EventKind, text string) {
	r.gateway.Handle([]netcore.Event{{Kind: kind, Session: 1, Text: text}})
}

func (r *rig) prompt(text string) {
	r.hub.Send([]netcore.Output{{Kind: netcore.Prompt, Session: remote + 1, Text: text, Question: text == "?"}})
}

func (r *rig) admit() {
	r.gateway.Handle([]netcore.Event{{Kind: netcore.Opened, Session: 1, Terminal: &netcore.Terminal{}}})
	r.up()
	r.hub.Send([]netcore.Output{{Kind: netcore.Admit, Session: remote + 1, Text: "ticket"}, {Kind: netcore.Prompt, Session: remote + 1}})
	r.down()
	r.hub.events, r.server.outputs = nil, nil
}

// want moves all that is waiting, and checks the texts of what the world and the
// server have had since the last call, apart from notices of a pause.
func (r *rig) want(world, server string) {
	r.t.Helper()
	r.down()
	r.up()
	var events, outputs []string
	for _, e := range r.hub.events {
		if e.Login != nil {
			e.Text = e.Login.Ticket + e.Login.Password
		}
		events = append(events, e.Text)
	}
	for _, o := range r.server.outputs {
		if name, ok := map[netcore.OutputKind]string{netcore.Discard: "discard", netcore.Door: "door"}[o.Kind]; ok {
			o.Text = name + o.Text
		}
		if o.Text != pauseNotice && o.Text != resumeNotice {
			outputs = append(outputs, o.Text)
		}
	}
	if strings.Join(events, "|") != world || strings.Join(outputs, "|") != server {
		r.t.Errorf("the world had %q, want %q\nthe server had %q, want %q", events, world, outputs, server)
	}
	r.hub.events, r.server.outputs = nil, nil
}

func TestAPromptThatCrossesAnAnswerDoesNotVouchForIt(t *testing.T) {
	r := newRig(t)
	r.admit()
	r.event(netcore.Line, "jump")
	r.prompt("again")
	r.want("jump", "")
	r.newWorld()
	r.want("ticket", fmt.Sprintf(unknownNotice, "jump"))
}

func TestASecondAnswerWaitsForTheFirst(t *testing.T) {
	r := newRig(t)
	r.admit()
	r.prompt("again")
	r.down()
	r.event(netcore.Line, "one")
	r.event(netcore.Line, "two")
	r.want("one", "again")
	r.prompt(">")
	r.want("two", "")
}

func TestALateAnswerToALostQuestionNeverRuns(t *testing.T) {
	r := newRig(t)
	r.admit()
	r.prompt("?")
	r.want("", "?")
	r.newWorld()
	r.prompt(">")
	r.want("ticket", "discard|"+questionNotice+"|door")
	r.event(netcore.Line, "secret")
	r.event(netcore.Returned, "unknown")
	r.want("", ">")
	r.event(netcore.Line, "look")
	r.want("look", "")
}

func TestRewordPassesLikeTextAndKeepsAWithheldPromptCurrent(t *testing.T) {
	r := newRig(t)
	r.admit()
	reword := []netcore.Output{{Kind: netcore.Reword, Session: remote + 1, Text: "9hp>"}}
	r.hub.Send(reword)
	r.prompt("?")
	r.want("", "9hp>|?")
	r.newWorld()
	r.prompt(">")
	r.hub.Send(reword)
	r.want("ticket", "discard|"+questionNotice+"|door")
	r.event(netcore.Returned, "unknown")
	r.want("", "9hp>")
}

func TestAHeldLineIsNotKnownToBeTheLast(t *testing.T) {
	r := newRig(t)
	r.admit()
	line := netcore.Event{Kind: netcore.Line, Session: 1, Last: true}
	r.gateway.Handle([]netcore.Event{line, line})
	r.up()
	r.prompt(">")
	r.down()
	r.up()
	if got := r.hub.events; len(got) != 2 || !got[0].Last || got[1].Last {
		t.Errorf("the world had %+v", got)
	}
}

func TestADoorOutlivesTheWorld(t *testing.T) {
	r := newRig(t)
	r.admit()
	door := []netcore.Output{{Kind: netcore.Door, Session: remote + 1, Text: "chess", Question: true}}
	r.hub.Send(door)
	r.want("", "doorchess")
	r.event(netcore.Returned, "busy")
	r.want("busy", "")
	r.hub.Send(door)
	r.want("", "doorchess")
	r.newWorld()
	r.prompt(">")
	r.want("ticket", "")
	r.event(netcore.Returned, "timeout")
	r.want("", ">")
}

func TestOnlyALineThatReachedNobodyIsSentAgain(t *testing.T) {
	for _, resent := range []bool{false, true} {
		r := newRig(t)
		r.admit()
		r.event(netcore.Line, "jump")
		k := r.gateway.link
		p, _ := k.next(maxPayload)
		if resent {
			r.gateway.receivePacket(k, &packet{ack: p.offset, offset: k.received, gap: true})
			r.up()
		}
		r.gateway.bounce(k.number, p.offset)
		r.newWorld()
		r.prompt(">")
		if resent {
			r.want("ticket", fmt.Sprintf(unknownNotice, "jump")+"|>")
		} else {
			r.want("ticket|jump", "")
		}
	}
}

func TestCredentialsAndSubscriptionsReachEachRun(t *testing.T) {
	r := newRig(t)
	report := netcore.Event{Kind: netcore.Received, Session: 1, Protocol: netcore.MSDP, Text: "REPORT", JSON: `"ROOM"`}
	r.gateway.Handle([]netcore.Event{
		{Kind: netcore.Opened, Session: 1, Terminal: &netcore.Terminal{}, Login: &netcore.Login{Name: "alice", Password: "secret"}},
		report, report, {Kind: netcore.Received, Session: 1, Protocol: netcore.GMCP, Text: "Core.Ping"},
	})
	r.want("secret|REPORT|REPORT|Core.Ping", "")
	r.newWorld()
	r.want("secret|REPORT", "")
}

func TestAnOutputCrossesOnceWithOnlyTheGatewaysRecipients(t *testing.T) {
	r := newRig(t)
	r.hub.Send([]netcore.Output{{Kind: netcore.Status, JSON: "{}"}})
	r.hub.receivePacket(&packet{gateway: 2, link: 1})
	west := r.hub.peers[2]
	r.hub.Send([]netcore.Output{
		{Kind: netcore.Text, Text: "some", List: []netcore.SessionID{5, remote + 1, 2*remote + 7, remote + 2, 9*remote + 1}},
		{Kind: netcore.Text, Text: "all", All: true},
	})
	want := appendOutput(nil, &netcore.Output{Kind: netcore.Status, JSON: "{}"}, nil)
	want = appendOutput(want, &netcore.Output{Kind: netcore.Text, Text: "some"}, []netcore.SessionID{7})
	if want = appendOutput(want, &netcore.Output{Kind: netcore.Text, Text: "all", All: true}, nil); !slices.Equal(west.out, want) {
		t.Errorf("west has %q, want %q", west.out, want)
	}
	delete(r.hub.live, west.prefix)
	r.down()
	if east, home := r.server.outputs, r.home.outputs; !slices.Equal(east[len(east)-2].List, []netcore.SessionID{1, 2}) ||
		!slices.Equal(home[1].List, []netcore.SessionID{5}) || !home[2].All {
		t.Errorf("east has %v, and the world's own server %v", east, home)
	}
}

func TestTooMuchWaitingOutputEndsTheLink(t *testing.T) {
	r := newRig(t)
	r.admit()
	if got := r.hub.Gateways(); !slices.Equal(got, []GatewayStatus{{"east", 1}}) {
		t.Error(got)
	}
	large := []netcore.Output{{Kind: netcore.Text, All: true, Text: strings.Repeat("x", maxBacklog/2)}}
	r.hub.Send(large)
	r.hub.Send(large)
	if backlog := r.hub.live[remote].backlog(); backlog > maxBacklog {
		t.Errorf("%d bytes wait", backlog)
	}
	r.hub.tick()
	if len(r.hub.Gateways()) > 0 || len(r.hub.events) != 1 || r.hub.events[0].Kind != netcore.Closed {
		t.Errorf("the world had %v", r.hub.events)
	}
}

func TestAURLIsNeverQuotedWithItsSecret(t *testing.T) {
	for urls, want := range map[string]string{
		"a:1": "a:1", "nats://u:hush@a:1, tls://hush@b": "a:1,b", "u:hush@a": "a",
		"nats://u:12/hush@a": "", "nats://hush,x@a": "", "nats://u:hush%@a": "", "nats://hush#x@a": "", "a,": "",
	} {
		if got, err := withoutSecrets(urls); got != want || (err == nil) != (want != "") || strings.Contains(fmt.Sprint(err), "hush") {
			t.Errorf("%s gave %q, %v", urls, got, err)
		}
	}
}

func TestSendingAllocatesNothing(t *testing.T) {
	r := newRig(t)
	r.admit()
	p := r.hub.live[remote]
	outputs := []netcore.Output{{Kind: netcore.Text, Text: "hi", List: []netcore.SessionID{remote + 1, remote + 2}}, {Kind: netcore.Prompt, Session: remote + 1}}
	if count := testing.AllocsPerRun(100, func() {
		r.hub.Send(outputs)
		p.nextPacket(maxPayload)
		p.acknowledge(&packet{ack: p.sent})
	}); count > 0 {
		t.Errorf("%v allocations", count)
	}
}
