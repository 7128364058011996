package session

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/netcore/internal/telnettest"
	"github.com/mudd/mudd/telnet"
)

var wire = telnettest.Wire

// A rig drives a session with a clock of its own, so that tests can check each
// write to the byte.
type rig struct {
	Session
	t      testing.TB
	env    Env
	events recorder
}

func anyRate(l *Limits) { l.Rate = 0 }

// newEmptyRig returns a rig whose session is still to be set up.
func newEmptyRig(t testing.TB) *rig {
	limits := Limits{LineBytes: 16 << 10, SubnegotiationBytes: 16 << 10, TypeAheadLines: 2000, TypeAheadBytes: 256 << 10, Rate: 20, Burst: 100}
	r := &rig{t: t}
	r.env = Env{Shared: &Shared{Limits: limits, Warn: func(string, ...any) {}}, Events: &r.events, Now: time.Second}
	return r
}

// newRig returns a rig whose session has sent its opening offer.
func newRig(t testing.TB, adjust ...func(*Limits)) *rig {
	r := newEmptyRig(t)
	for _, f := range adjust {
		f(&r.env.Limits)
	}
	r.Init(&r.env, 1)
	r.OpenTelnet(4000)
	if got := string(r.Flush()); got != telnettest.Opening {
		t.Fatalf("opened with %q", got)
	}
	return r
}

// expect flushes, and checks the one write and the events.
func (r *rig) expect(write string, events ...string) {
	r.t.Helper()
	if got := string(r.Flush()); got != wire(write) {
		r.t.Fatalf("wrote %q, want %q", got, wire(write))
	}
	var got []string
	for _, e := range r.events {
		got = append(got, strings.TrimSpace(e.kind+" "+e.text))
	}
	if !slices.Equal(got, events) {
		r.t.Fatalf("got events %q, want %q", got, events)
	}
	r.events = nil
}

func (r *rig) in(script string) *rig {
	r.Receive([]byte(wire(script)))
	return r
}

func (r *rig) ask(kind PromptKind, text string) *rig {
	r.Ask(Prompt{Kind: kind, Text: text})
	return r
}

func (r *rig) show(text string) *rig {
	r.Show(text, render.Wrapped)
	return r
}

func (r *rig) discard() *rig {
	r.Discard()
	return r
}

func (r *rig) close() *rig {
	r.End()
	return r
}

// wait moves the clock to the session's deadline, which must be that far off.
func (r *rig) wait(d time.Duration) *rig {
	r.t.Helper()
	if got := r.Deadline() - r.env.Now; got != d {
		r.t.Fatalf("the deadline is in %v, want %v", got, d)
	}
	r.env.Now += d
	return r
}

type event struct {
	kind, text string
	terminal   Terminal
}

// A recorder keeps the Events that it is given.
type recorder []event

func (r *recorder) add(kind, text string) { *r = append(*r, event{kind: kind, text: text}) }

func (r *recorder) Line(_ ID, text string, _ bool)                 { r.add("line", text) }
func (r *recorder) Key(_ ID, key string)                           { r.add("key", key) }
func (r *recorder) Pasted(_ ID, text string)                       { r.add("pasted", text) }
func (r *recorder) Interrupted(ID)                                 { r.add("interrupted", "") }
func (r *recorder) Received(_ ID, _ telnet.Option, name, _ string) { r.add("received", name) }
func (r *recorder) Closed(ID)                                      { r.add("closed", "") }
func (r *recorder) TerminalChanged(_ ID, t Terminal) {
	*r = append(*r, event{kind: "terminal", terminal: t})
}
