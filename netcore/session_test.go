package netcore

import (
	"fmt"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/mudd/mudd/netcore/internal/render"
)

// A rig drives a session with no socket and a clock of its own, so that tests can
// check each write to the byte.
type rig struct {
	t testing.TB
	session
}

func newRig(t testing.TB, adjust ...func(*Limits)) *rig {
	h := &host{site: &site{limits: DefaultLimits(), log: quiet}, now: time.Second}
	h.limits.LoginTime = 0
	for _, f := range adjust {
		f(&h.limits)
	}
	r := &rig{t: t}
	r.open(h, "192.0.2.1")
	if got := string(r.flush()); got != opening {
		t.Fatalf("opened with %q", got)
	}
	h.events = nil
	return r
}

var eventNames = map[EventKind]string{
	Line: "line", Key: "key", Interrupted: "interrupted", TerminalChanged: "terminal", Received: "received", Closed: "closed",
	Returned: "returned",
}

// expect flushes, and checks the one write and the events.
func (r *rig) expect(write string, events ...string) {
	r.t.Helper()
	if got := string(r.flush()); got != wire(write) {
		r.t.Fatalf("wrote %q, want %q", got, wire(write))
	}
	var got []string
	for _, e := range r.host.events {
		got = append(got, strings.TrimSpace(eventNames[e.Kind]+" "+e.Text))
	}
	if fmt.Sprintf("%q", got) != fmt.Sprintf("%q", events) {
		r.t.Fatalf("got events %q, want %q", got, events)
	}
	r.host.events = nil
}

func (r *rig) in(script string) *rig {
	r.receive([]byte(wire(script)))
	return r
}

func (r *rig) out(kind OutputKind, text string) *rig {
	r.apply(&Output{Kind: kind, Text: text})
	return r
}

// wait moves the clock to the session's deadline, which must be that far off.
func (r *rig) wait(d time.Duration) *rig {
	r.t.Helper()
	if got := r.deadline() - r.host.now; got != d {
		r.t.Fatalf("the deadline is in %v, want %v", got, d)
	}
	r.host.now += d
	return r
}

func TestPromptIsShownAgainOnceAfterText(t *testing.T) {
	r := newRig(t)
	r.out(Prompt, "> ").out(Text, "a").expect("'a' NL '> '")
	r.in("WONT NAWS").expect("GA")
	r.out(Text, "b").out(Text, "c").expect("NL 'b' NL 'c' NL '> ' GA")
	r.out(Prompt, "> ").expect("")
	r.out(Prompt, "Sure? ").expect("NL 'Sure? ' GA")
	r.in("'y' NL 'n' NL").expect("", "line y")
	r.out(Text, "d").expect("'d' NL")
	r.out(Prompt, "> ").expect("'> ' GA", "line n")
	r.out(Text, "e").out(Close, "").out(Text, "f").expect("NL 'e' NL", "closed")
}

func TestSecretPrompts(t *testing.T) {
	const warning = " 'Warning: your client may show what you type here.' NL "
	start := func(t *testing.T) *rig {
		r := newRig(t)
		r.in("WONT NAWS").out(SecretPrompt, "P: ").expect("WILL ECHO 'P: ' GA")
		return r
	}
	again := func(t *testing.T) *rig {
		r := start(t)
		r.in("DO ECHO 'pw' NL").expect("NL", "line pw")
		r.out(Prompt, "").expect("WONT ECHO GA")
		r.out(SecretPrompt, "P: ").expect("WILL ECHO 'P: ' GA")
		return r
	}
	t.Run("WONT is never answered", func(t *testing.T) {
		r := again(t)
		r.in("DO ECHO 'pw' NL").expect("NL", "line pw")
		r.out(Prompt, "").expect("WONT ECHO GA")
	})
	t.Run("WONT is answered late", func(t *testing.T) {
		again(t).in("DONT ECHO DO ECHO 'pw' NL").expect("NL", "line pw")
	})
	t.Run("WONT is answered late, then ECHO is refused", func(t *testing.T) {
		again(t).in("DONT ECHO DONT ECHO").expect("NL" + warning + "'P: ' GA")
	})
	t.Run("refused", func(t *testing.T) {
		r := start(t)
		r.in("DONT ECHO").expect("NL" + warning + "'P: ' GA")
		r.in("'pw' NL").expect("", "line pw")
		r.out(SecretPrompt, "A: ").expect("'A: ' GA")
	})
	t.Run("no telnet, typed ahead", func(t *testing.T) {
		r := newRig(t)
		r.in("'pw' NL").expect("")
		r.out(SecretPrompt, "P: ").expect("WILL ECHO"+warning+"'P: '", "line pw")
		r.out(Text, "ok").expect("NL 'ok' NL")
	})
}

func characterRig(t *testing.T) *rig {
	r := newRig(t)
	r.in("DO ECHO DO SGA").expect("WILL ECHO WILL SGA")
	r.out(Prompt, "> ").expect("'> '")
	return r
}

func TestCharacterMode(t *testing.T) {
	const rub = " 08 20 08 "
	r := characterRig(t)
	r.in("'lo日' 7f 1b '[A'").expect("'lo日'" + rub + rub)
	r.out(Text, "Boo!").expect("NL 'Boo!' NL '> lo'")
	r.in("EC EC EC 'ab' EL 'x' 0d 00").expect(rub+rub+"'ab'"+rub+rub+"'x' NL", "line x")

	r.in("'hunter2' 0d 00 'hunt'").expect("")
	r.out(SecretPrompt, "P: ").expect("'P: '", "line hunter2")
	r.out(SecretPrompt, "A: ").expect("NL 'A: '")
	r.out(Text, "Boo!").expect("NL 'Boo!' NL 'A: '")
	r.out(Prompt, "> ").expect("NL '> '")

	r.in("'ab' 03").expect("'ab'", "interrupted")
	r.out(Prompt, "> ").expect("NL '> '")
	r.in("DONT SGA DONT ECHO 'c' NL").expect("WONT SGA WONT ECHO", "line c")
}

func TestErasingAcrossTheMarginRedraws(t *testing.T) {
	r := characterRig(t)
	r.in("SB NAWS 00 0a 00 18 SE '123456789' 08").expect("'123456789' 08 20 08", "terminal")
	r.in("08 'x'").expect("NL '> 1234567x'")
}

func TestEditingAtLengthCountsAsAFlood(t *testing.T) {
	r := characterRig(t)
	r.in("'" + strings.Repeat("日", 150) + "'").flush()
	read := []byte(strings.Repeat("x\b", readBuffer/2))
	for sent := 0; !r.ended; sent += len(read) {
		r.receive(read)
		if n := len(r.flush()); n > 2*maxEcho || sent > minFloodBytes/4 {
			t.Fatalf("echoed %d bytes, after %d", n, sent)
		}
	}
}

func TestBroadcastIsRenderedOncePerProfile(t *testing.T) {
	r := newRig(t)
	o := &Output{Kind: Text, List: []SessionID{1, 2}, Text: "first"}
	r.apply(o)
	o.Text = "changed" // which only a fresh rendering can see
	r.apply(o)
	r.profile.Width++
	r.apply(o)
	r.expect("'first' NL 'first' NL 'changed' NL")
}

func TestKeys(t *testing.T) {
	r := newRig(t)
	r.in("WONT NAWS").out(KeyPrompt, "? ").expect("WILL ECHO WILL SGA '? ' GA")
	r.in("DO ECHO DO SGA 'é' 1b '[A' 1b 'OD' 0d 00 09 7f 1b").expect("", "key é")
	for _, key := range []string{"up", "left", "enter", "tab", "backspace"} {
		r.out(KeyPrompt, "? ").expect("NL '? '", "key "+key)
	}
	r.out(KeyPrompt, "? ").expect("NL '? '")
	r.wait(escapeTime).expect("", "key escape")
	r.out(Prompt, "> ").expect("WONT ECHO WONT SGA NL '> ' GA")
}

func TestKeysFromAClientThatSendsLines(t *testing.T) {
	r := newRig(t)
	r.in("WONT NAWS").out(KeyPrompt, "? ").expect("WILL ECHO WILL SGA '? ' GA")
	r.in("DO ECHO DONT SGA").expect("WONT ECHO")
	r.in("DONT ECHO 'yes' NL NL").expect("", "key y")
	r.out(KeyPrompt, "? ").expect("'? ' GA", "key enter")
}

func TestLinemode(t *testing.T) {
	r := newRig(t)
	r.in("WILL LINEMODE WILL FLOW").expect("DO LINEMODE DO FLOW SB LINEMODE 01 03 SE SB FLOW 02 SE")
	r.in("SB LINEMODE 01 07 SE SB LINEMODE 01 03 SE SB LINEMODE fc 02 SE").expect("")
	r.in("SB LINEMODE 03 0a 02 7f SE SB LINEMODE fd 02 SE").expect("SB LINEMODE 03 0a 82 7f SE SB LINEMODE fc 02 SE")
	r.out(KeyPrompt, "? ").expect("WILL ECHO SB LINEMODE 01 02 SE '? ' GA")
	r.in("DO ECHO SB LINEMODE 01 06 SE 'y'").expect("", "key y")
	r.out(Prompt, "> ").expect("WONT ECHO SB LINEMODE 01 03 SE NL '> ' GA")
	r.in("DONT ECHO SB LINEMODE 01 07 SE SB LINEMODE 01 02 SE").expect("SB LINEMODE 01 06 SE WILL ECHO")
	r.in("DO ECHO 'a'").expect("'a'")
	r.in("SB LINEMODE 01 01 SE").expect("WONT ECHO SB LINEMODE 01 03 SE")
}

func TestControlFunctions(t *testing.T) {
	r := newRig(t)
	r.in("WILL BINARY DO BINARY WILL ECHO WILL SGA DO 63").expect("DO BINARY WILL BINARY DONT ECHO DO SGA WONT 63")
	r.out(Prompt, "> ").expect("'> ' GA")
	r.in("AYT NOP DM").expect("NL '[Yes]' NL '> ' GA")
	r.in("'a' NL AO").expect("DM", "line a")
	r.out(Text, "long").out(Prompt, "> ").out(Text, "b").expect("'b' NL '> ' GA")
	r.in("'c' NL 'd' NL 'e' IP 'f' EOF NL EOF").expect("'The lines that you typed ahead were cancelled.' NL", "line c")
	r.out(Prompt, "").expect("GA", "interrupted")
	r.out(Prompt, "").expect("GA", "line f")
	r.out(Prompt, "").expect("GA", "closed")
}

func TestCharsetRequests(t *testing.T) {
	r := newRig(t)
	r.in("DO CHARSET WILL CHARSET SB CHARSET 01 ';CP437' SE").
		expect("SB CHARSET 01 ';UTF-8;ISO-8859-1;IBM437;CP437;US-ASCII' SE DO CHARSET SB CHARSET 03 SE")
	r.in("SB CHARSET 03 SE SB CHARSET 02 'CP437' SE SB CHARSET 01 ';KOI8-R' SE").expect("SB CHARSET 03 SE")
	r.in("SB CHARSET 01 ' KOI8-R latin1' SE").out(Text, "ÿ").expect("SB CHARSET 02 'latin1' SE ff ff NL", "terminal")
	r.in("SB CHARSET 04 01 SE").expect("SB CHARSET 05 SE")
}

func TestChoicesOutrankTheReport(t *testing.T) {
	r := newRig(t)
	r.in("WILL ENVIRON SB ENVIRON 00 00 'MTTS' 01 '77' 00 00 'CLIENT_VERSION' 01 '2.0 ' SE SB NAWS 00 64 00 1e SE").flush()
	reported := Terminal{Width: 100, Height: 30, Color: Color256, Charset: UTF8, ScreenReader: true, Version: "2.0"}
	chosen := Terminal{Width: 40, Height: 30, Color: NoColor, Charset: CP437, Version: "2.0"}
	for _, step := range []struct {
		choices *Choices
		want    Terminal
	}{
		{&Choices{Width: 40, Color: NoColor, Charset: CP437, ScreenReader: new(false)}, chosen},
		{&Choices{Width: -1, Color: "sepia", Charset: "runes"}, reported},
		{nil, reported},
	} {
		r.apply(&Output{Kind: Override, Choices: step.choices})
		if got := *r.host.events[len(r.host.events)-1].Terminal; got != step.want {
			t.Errorf("with %+v: got %+v, want %+v", step.choices, got, step.want)
		}
	}
}

func TestCommandRate(t *testing.T) {
	r := newRig(t, func(l *Limits) { l.Rate, l.Burst = 10, 2 })
	r.in("'a' NL 'b' NL 'c' NL 'd' NL 'e' NL").expect("")
	r.out(Prompt, "").expect("", "line a")
	r.out(Prompt, "").expect("", "line b")
	r.out(Prompt, "").expect("")
	r.wait(100*time.Millisecond).expect("", "line c")
	r.apply(&Output{Kind: Prompt, Unpaced: true})
	r.expect("", "line d")
	r.out(Prompt, "").expect("")
	r.wait(100*time.Millisecond).expect("", "line e")
	if at := r.out(Prompt, "").deadline(); at != 0 {
		t.Errorf("an idle session has a deadline of %v", at)
	}
}

func TestTypeAheadOverflowIsAnnounced(t *testing.T) {
	r := newRig(t, func(l *Limits) { l.TypeAheadLines = 2 })
	r.in("'a' NL 'b' NL 'c' NL").expect("'Too much typed ahead (the limit is 2 lines or 262144 bytes). The rest is being' NL 'dropped.' NL")
	r.out(Prompt, "").expect("", "line a")
	r.in("'d' NL 'drop '").expect("")
	r.out(Prompt, "").expect("'Input was dropped after this point. What you type now will run.' NL", "line b")
	r.out(Prompt, "").in("'all' NL 'e' NL").expect("", "line e")
}

func TestEndOfInputWaitsOnlySoLongForAPrompt(t *testing.T) {
	r := newRig(t)
	r.in("'a' NL 'b'").expect("")
	r.endInput()
	r.host.now += answerTime / 2
	r.out(Prompt, "").expect("", "line a")
	r.out(Prompt, "").expect("", "line b")
	r.wait(answerTime).expect("", "closed")
}

func TestUnpromptedEventsAreLimited(t *testing.T) {
	r := newRig(t)
	r.in("DO GMCP WILL NAWS")
	for i := range 1000 {
		r.in(fmt.Sprintf("SB GMCP 'A' SE SB NAWS 00 %x 00 18 SE", 20+i%200)).flush()
	}
	if n := len(r.host.events); n > 2*unpromptedBurst {
		t.Errorf("%d events", n)
	}
	r.host.events = nil
	r.wait(unpromptedInterval).flush()
	if events := r.host.events; len(events) != 1 || events[0].Terminal.Width != 219 {
		t.Errorf("want only the final size, got %+v", events)
	}
}

func TestLoopingPeersAreCutShort(t *testing.T) {
	mirror := strings.NewReplacer(wire("WILL"), wire("DO"), wire("DO"), wire("WILL"), wire("WONT"), wire("DONT"), wire("DONT"), wire("WONT"))
	insist := strings.NewReplacer(wire("WONT"), wire("DO"), wire("DONT"), wire("WILL"))
	for _, c := range []struct {
		name, start string
		peer        *strings.Replacer
	}{
		{"acknowledges everything", "DO BINARY DONT BINARY", mirror},
		{"acknowledges everything about ECHO", "DO ECHO DONT ECHO", mirror},
		{"acknowledges every timing mark", "DO TM", mirror},
		{"acknowledges two timing marks", "DO TM DO TM", mirror},
		{"asks again when refused", "DO 63", insist},
		{"asks again for several", "DO 63 WILL 64 DO 65", insist},
	} {
		r := newRig(t)
		replies := 0
		for sent := r.in(c.start).flush(); len(sent) > 0; sent = r.flush() {
			if replies += len(sent) / 3; replies > 2*maxReplies { // each ECHO brings a request about SGA
				t.Fatalf("still answering a peer that %s", c.name)
			}
			r.receive([]byte(c.peer.Replace(string(sent))))
		}
		r.in("DO TM").expect("WILL TM")
		r.out(Prompt, "").in("'a' NL").expect("GA", "line a")
		r.in("DO 63").expect("WONT 63")
	}
}

func TestEveryUnknownOptionIsRefused(t *testing.T) {
	r := newRig(t)
	for o := 100; o < 200; o++ {
		r.in(fmt.Sprintf("DO %x WILL %[1]x DONT %[1]x WONT %[1]x", o)).expect(fmt.Sprintf("WONT %x DONT %[1]x", o))
	}
}

// FuzzSession checks the promises of Event, whatever a peer sends. The plan says
// how much is read, and what the handler does, at each step.
func FuzzSession(f *testing.F) {
	for _, fault := range faults {
		if len(fault.steps) < 1000 {
			f.Add([]byte(wire(strings.NewReplacer("/", " ", "?", " ").Replace(fault.steps))), []byte{0x21, 0x42, 0x13})
		}
	}
	f.Add([]byte(wire("WILL LINEMODE DO ECHO DO MCCP2 DO MSSP DO GMCP SB GMCP 'A 1' SE 'ab' 08 1b IP EOF DONT MCCP2")), []byte{0x31})
	f.Fuzz(func(t *testing.T, in, plan []byte) {
		r := newRig(t, func(l *Limits) { l.LineBytes, l.TypeAheadLines, l.TypeAheadBytes, l.Burst = 20, 3, 50, 2 })
		plan = append(plan, 0x71)
		asked, closed := false, false
		for i := 0; !r.ended; i++ {
			step := plan[i%len(plan)]
			n := min(len(in), 1+int(step>>4)*int(step>>4))
			if kind := []OutputKind{Text, Prompt, SecretPrompt, KeyPrompt}[step%4]; n > 0 || r.inputEnded {
				r.out(kind, "x").receive(in[:n])
				asked, in = asked || kind != Text, in[n:]
			} else {
				r.endInput()
			}
			r.host.now += time.Duration(step&12) * 10 * time.Millisecond
			r.flush()
			if at := r.deadline(); at != 0 && at <= r.host.now || len(r.queue.Keys()) > 50 {
				t.Fatalf("flush left a deadline of %v, and %d bytes", at-r.host.now, len(r.queue.Keys()))
			}
			if n == 0 {
				r.host.now += time.Second
			}
			for _, e := range r.host.events {
				answers := e.Kind == Line || e.Kind == Key || e.Kind == Interrupted
				if closed || answers && !asked || !utf8.ValidString(e.Text) || strings.ContainsFunc(e.Text, render.IsControl) {
					t.Fatalf("bad event %+v", e)
				}
				asked, closed = asked && !answers, e.Kind == Closed
			}
			r.host.events = nil
		}
		if !closed {
			t.Fatal("no Closed event")
		}
	})
}
