package session

import (
	"fmt"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/netcore/internal/telnettest"
)

func TestPromptIsShownAgainOnceAfterText(t *testing.T) {
	r := newRig(t)
	r.ask(LinePrompt, "> ").show("a").expect("'a' NL '> '")
	r.in("WONT NAWS").expect("GA")
	r.show("b").show("c").expect("NL 'b' NL 'c' NL '> ' GA")
	r.ask(LinePrompt, "> ").expect("")
	r.ask(LinePrompt, "Sure? ").expect("NL 'Sure? ' GA")
	r.in("'y' NL 'n' NL").expect("", "line y")
	r.show("d").expect("'d' NL")
	r.ask(LinePrompt, "> ").expect("'> ' GA", "line n")
	r.show("e").close().show("f").expect("NL 'e' NL", "closed")
}

func TestSecretPrompts(t *testing.T) {
	const warning = " 'Warning: your client may show what you type here.' NL "
	start := func(t *testing.T) *rig {
		r := newRig(t)
		r.in("WONT NAWS").ask(SecretPrompt, "P: ").expect("WILL ECHO 'P: ' GA")
		return r
	}
	again := func(t *testing.T) *rig {
		r := start(t)
		r.in("DO ECHO 'pw' NL").expect("NL", "line pw")
		r.ask(LinePrompt, "").expect("WONT ECHO GA")
		r.ask(SecretPrompt, "P: ").expect("WILL ECHO 'P: ' GA")
		return r
	}
	t.Run("WONT is never answered", func(t *testing.T) {
		r := again(t)
		r.in("DO ECHO 'pw' NL").expect("NL", "line pw")
		r.ask(LinePrompt, "").expect("WONT ECHO GA")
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
		r.ask(SecretPrompt, "A: ").expect("'A: ' GA")
	})
	t.Run("no telnet, typed ahead", func(t *testing.T) {
		r := newRig(t)
		r.in("'pw' NL").expect("")
		r.ask(SecretPrompt, "P: ").expect("WILL ECHO"+warning+"'P: '", "line pw")
		r.show("ok").expect("NL 'ok' NL")
	})
}

func characterRig(t *testing.T) *rig {
	r := newRig(t)
	r.in("DO ECHO DO SGA").expect("WILL ECHO WILL SGA")
	r.ask(LinePrompt, "> ").expect("'> '")
	return r
}

func TestCharacterMode(t *testing.T) {
	const rub = " 08 20 08 "
	r := characterRig(t)
	r.in("'lo日' 7f 1b '[A'").expect("'lo日'" + rub + rub)
	r.show("Boo!").expect("NL 'Boo!' NL '> lo'")
	r.in("EC EC EC 'ab' EL 'x' 0d 00").expect(rub+rub+"'ab'"+rub+rub+"'x' NL", "line x")

	r.in("'hunter2' 0d 00 'hunt'").expect("")
	r.ask(SecretPrompt, "P: ").expect("'P: '", "line hunter2")
	r.ask(SecretPrompt, "A: ").expect("NL 'A: '")
	r.show("Boo!").expect("NL 'Boo!' NL 'A: '")
	r.ask(LinePrompt, "> ").expect("NL '> '")

	r.in("'ab' 03").expect("'ab'", "interrupted")
	r.ask(LinePrompt, "> ").expect("NL '> '")
	r.in("DONT SGA DONT ECHO 'c' NL").expect("WONT SGA WONT ECHO", "line c")
}

func TestErasingAcrossTheMarginRedraws(t *testing.T) {
	r := characterRig(t)
	r.in("SB NAWS 00 0a 00 18 SE '123456789' 08").expect("'123456789' 08 20 08", "terminal")
	r.in("08 'x'").expect("NL '> 1234567x'")
}

func TestEditingAtLengthCountsAsAFlood(t *testing.T) {
	r := characterRig(t)
	r.in("'" + strings.Repeat("日", 150) + "'").Flush()
	read := []byte(strings.Repeat("x\b", 8<<10))
	for sent := 0; !r.ended; sent += len(read) {
		r.Receive(read)
		if n := len(r.Flush()); n > 2*maxEcho || sent > minFloodBytes/4 {
			t.Fatalf("echoed %d bytes, after %d", n, sent)
		}
	}
}

func TestBroadcastIsRenderedOncePerProfile(t *testing.T) {
	r := newRig(t)
	text := "first"
	r.ShowShared(&text, render.Wrapped)
	text = "changed" // which only a fresh rendering can see
	r.ShowShared(&text, render.Wrapped)
	r.client.profile.Width++
	r.ShowShared(&text, render.Wrapped)
	r.expect("'first' NL 'first' NL 'changed' NL")
}

func TestKeys(t *testing.T) {
	r := newRig(t)
	r.in("WONT NAWS").ask(KeyPrompt, "? ").expect("WILL ECHO WILL SGA '? ' GA")
	r.in("DO ECHO DO SGA 'é' 1b '[A' 1b 'OD' 0d 00 09 7f 1b").expect("", "key é")
	for _, key := range []string{"up", "left", "enter", "tab", "backspace"} {
		r.ask(KeyPrompt, "? ").expect("NL '? '", "key "+key)
	}
	r.ask(KeyPrompt, "? ").expect("NL '? '")
	r.wait(escapeTime).expect("", "key escape")
	r.ask(LinePrompt, "> ").expect("WONT ECHO WONT SGA NL '> ' GA")
}

func TestKeysFromAClientThatSendsLines(t *testing.T) {
	r := newRig(t)
	r.in("WONT NAWS").ask(KeyPrompt, "? ").expect("WILL ECHO WILL SGA '? ' GA")
	r.in("DO ECHO DONT SGA").expect("WONT ECHO")
	r.in("DONT ECHO 'yes' NL NL").expect("", "key y")
	r.ask(KeyPrompt, "? ").expect("'? ' GA", "key enter")
}

func TestLinemode(t *testing.T) {
	r := newRig(t)
	r.in("WILL LINEMODE WILL FLOW").expect("DO LINEMODE DO FLOW SB LINEMODE 01 03 SE SB FLOW 02 SE")
	r.in("SB LINEMODE 01 07 SE SB LINEMODE 01 03 SE SB LINEMODE fc 02 SE").expect("")
	r.in("SB LINEMODE 03 0a 02 7f SE SB LINEMODE fd 02 SE").expect("SB LINEMODE 03 0a 82 7f SE SB LINEMODE fc 02 SE")
	r.ask(KeyPrompt, "? ").expect("WILL ECHO SB LINEMODE 01 02 SE '? ' GA")
	r.in("DO ECHO SB LINEMODE 01 06 SE 'y'").expect("", "key y")
	r.ask(LinePrompt, "> ").expect("WONT ECHO SB LINEMODE 01 03 SE NL '> ' GA")
	r.in("DONT ECHO SB LINEMODE 01 07 SE SB LINEMODE 01 02 SE").expect("SB LINEMODE 01 06 SE WILL ECHO")
	r.in("DO ECHO 'a'").expect("'a'")
	r.in("SB LINEMODE 01 01 SE").expect("WONT ECHO SB LINEMODE 01 03 SE")
}

func TestControlFunctions(t *testing.T) {
	r := newRig(t)
	r.in("WILL BINARY DO BINARY WILL ECHO WILL SGA DO 63").expect("DO BINARY WILL BINARY DONT ECHO DO SGA WONT 63")
	r.ask(LinePrompt, "> ").expect("'> ' GA")
	r.in("AYT NOP DM").expect("NL '[Yes]' NL '> ' GA")
	r.in("'a' NL AO").expect("DM", "line a")
	r.show("long").ask(LinePrompt, "> ").show("b").expect("'b' NL '> ' GA")
	r.in("'c' NL 'd' NL 'e' IP 'f' EOF NL EOF").expect("'The lines that you typed ahead were cancelled.' NL", "line c")
	r.ask(LinePrompt, "").expect("GA", "interrupted")
	r.ask(LinePrompt, "").expect("GA", "line f")
	r.ask(LinePrompt, "").expect("GA", "closed")
}

func TestCharsetRequests(t *testing.T) {
	r := newRig(t)
	r.in("DO CHARSET WILL CHARSET SB CHARSET 01 ';CP437' SE").
		expect("SB CHARSET 01 ';UTF-8;ISO-8859-1;IBM437;CP437;GBK;BIG5;SHIFT_JIS;EUC-KR;KOI8-R;WINDOWS-1251;US-ASCII' SE DO CHARSET SB CHARSET 03 SE")
	r.in("SB CHARSET 03 SE SB CHARSET 02 'CP437' SE SB CHARSET 01 ';EBCDIC' SE").expect("SB CHARSET 03 SE")
	r.in("SB CHARSET 01 ' EBCDIC latin1' SE").show("ÿ").expect("SB CHARSET 02 'latin1' SE ff ff NL", "terminal")
	r.in("SB CHARSET 04 01 SE").expect("SB CHARSET 05 SE")
}

func TestChoicesOutrankTheReport(t *testing.T) {
	r := newRig(t)
	r.in("WILL ENVIRON SB ENVIRON 00 00 'MTTS' 01 '77' 00 00 'CLIENT_VERSION' 01 '2.0 ' SE SB NAWS 00 64 00 1e SE").Flush()
	reported := Terminal{Profile: render.Profile{Width: 100, Depth: render.Color256, ScreenReader: true}, Height: 30, Version: "2.0"}
	chosen := Terminal{Profile: render.Profile{Width: 40, Charset: render.CP437}, Height: 30, Version: "2.0"}
	for _, step := range []struct {
		choices Choices
		want    Terminal
	}{
		{Choices{Width: 40, Color: "none", Charset: "cp437", ScreenReader: new(false)}, chosen},
		{Choices{Width: -1, Color: "sepia", Charset: "runes"}, reported},
		{Choices{}, reported},
	} {
		r.Override(step.choices)
		if got := r.events[len(r.events)-1].terminal; got != step.want {
			t.Errorf("with %+v: got %+v, want %+v", step.choices, got, step.want)
		}
	}
}

func TestCommandRate(t *testing.T) {
	r := newRig(t, func(l *Limits) { l.Rate, l.Burst = 10, 2 })
	r.in("'a' NL 'b' NL 'c' NL 'd' NL 'e' NL").expect("")
	r.ask(LinePrompt, "").expect("", "line a")
	r.ask(LinePrompt, "").expect("", "line b")
	r.ask(LinePrompt, "").expect("")
	r.wait(100*time.Millisecond).expect("", "line c")
	r.Ask(Prompt{Kind: LinePrompt, Unpaced: true})
	r.expect("", "line d")
	r.ask(LinePrompt, "").expect("")
	r.wait(100*time.Millisecond).expect("", "line e")
	if at := r.ask(LinePrompt, "").Deadline(); at != 0 {
		t.Errorf("an idle session has a deadline of %v", at)
	}
}

func TestTypeAheadOverflowIsAnnounced(t *testing.T) {
	r := newRig(t, func(l *Limits) { l.TypeAheadLines = 2 })
	r.in("'a' NL 'b' NL 'c' NL").expect("'Too much typed ahead (the limit is 2 lines or 262144 bytes). The rest is being' NL 'dropped.' NL")
	r.ask(LinePrompt, "").expect("", "line a")
	r.in("'d' NL 'drop '").expect("")
	r.ask(LinePrompt, "").expect("'Input was dropped after this point. What you type now will run.' NL", "line b")
	r.ask(LinePrompt, "").in("'all' NL 'e' NL").expect("", "line e")
}

func TestEndOfInputWaitsOnlySoLongForAPrompt(t *testing.T) {
	r := newRig(t)
	r.in("'a' NL 'b'").expect("")
	r.EndInput()
	r.env.Now += answerTime / 2
	r.ask(LinePrompt, "").expect("", "line a")
	r.ask(LinePrompt, "").expect("", "line b")
	r.wait(answerTime).expect("", "closed")
}

func TestUnpromptedEventsAreLimited(t *testing.T) {
	r := newRig(t)
	r.in("DO GMCP WILL NAWS")
	for i := range 1000 {
		r.in(fmt.Sprintf("SB GMCP 'A' SE SB NAWS 00 %x 00 18 SE", 20+i%200)).Flush()
	}
	if n := len(r.events); n > 2*unpromptedBurst {
		t.Errorf("%d events", n)
	}
	r.events = nil
	r.wait(unpromptedInterval).Flush()
	if events := r.events; len(events) != 1 || events[0].terminal.Width != 219 {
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
		for sent := r.in(c.start).Flush(); len(sent) > 0; sent = r.Flush() {
			if replies += len(sent) / 3; replies > 2*maxReplies { // each ECHO brings a request about SGA
				t.Fatalf("still answering a peer that %s", c.name)
			}
			r.Receive([]byte(c.peer.Replace(string(sent))))
		}
		r.in("DO TM").expect("WILL TM")
		r.ask(LinePrompt, "").in("'a' NL").expect("GA", "line a")
		r.in("DO 63").expect("WONT 63")
	}
}

func TestEveryUnknownOptionIsRefused(t *testing.T) {
	r := newRig(t)
	for o := 100; o < 200; o++ {
		r.in(fmt.Sprintf("DO %x WILL %[1]x DONT %[1]x WONT %[1]x", o)).expect(fmt.Sprintf("WONT %x DONT %[1]x", o))
	}
}

func TestDiscard(t *testing.T) {
	r := newRig(t)
	r.in("WONT NAWS 'half'").ask(LinePrompt, "] ").expect("'] ' GA")
	r.discard().ask(LinePrompt, "> ").in("'look' NL").expect("NL '> ' GA", "line look")
	r.ask(SecretPrompt, "Password: ").in("DO ECHO 'hun'").expect("WILL ECHO NL 'Password: ' GA")
	r.discard().ask(LinePrompt, "> ").expect("NL 'Press Enter to continue. ' GA")
	r.in("'ter2' NL 'look' NL").expect("NL WONT ECHO '> ' GA", "line look")
}

// command is one command and its answer.
func (r *rig) command(line []byte) {
	r.Show(`You say, "hello there"`, render.Wrapped)
	r.Ask(Prompt{Kind: LinePrompt, Text: "> "})
	r.Flush()
	r.Receive(line)
	r.Flush()
	r.events = r.events[:0]
}

func TestACommandAllocatesOnlyItsLine(t *testing.T) {
	r, line := newRig(t, anyRate), []byte("say hello there\r\n")
	if n := testing.AllocsPerRun(100, func() { r.command(line) }); n != 1 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkCommand(b *testing.B) {
	r, line := newRig(b, anyRate), []byte("say hello there\r\n")
	b.ReportAllocs()
	for b.Loop() {
		r.command(line)
	}
}

// FuzzSession checks the promises of Events, whatever a peer sends. The plan says
// how much is read, and what the handler does, at each step.
func FuzzSession(f *testing.F) {
	for _, fault := range telnettest.Faults {
		if len(fault.Steps) < 1000 {
			f.Add([]byte(wire(strings.NewReplacer("/", " ", "?", " ").Replace(fault.Steps))), []byte{0x21, 0x42, 0x13})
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
			if kind := PromptKind(step % 4); n > 0 || r.inputEnded {
				if kind == 0 {
					r.show("x")
				} else {
					r.ask(kind, "x")
				}
				r.Receive(in[:n])
				asked, in = asked || kind != 0, in[n:]
			} else {
				r.EndInput()
			}
			r.env.Now += time.Duration(step&12) * 10 * time.Millisecond
			r.Flush()
			if at := r.Deadline(); at != 0 && at <= r.env.Now || len(r.queue.Keys()) > 50 {
				t.Fatalf("flush left a deadline of %v, and %d bytes", at-r.env.Now, len(r.queue.Keys()))
			}
			if n == 0 {
				r.env.Now += time.Second
			}
			for _, e := range r.events {
				answers := e.kind == "line" || e.kind == "key" || e.kind == "interrupted"
				if closed || answers && !asked || !utf8.ValidString(e.text) || strings.ContainsFunc(e.text, render.IsControl) {
					t.Fatalf("bad event %+v", e)
				}
				asked, closed = asked && !answers, e.kind == "closed"
			}
			r.events = nil
		}
		if !closed {
			t.Fatal("no Closed event")
		}
	})
}
