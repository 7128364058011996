package netcore

import (
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/telnet"
)

func TestEveryTimingMarkIsAnswered(t *testing.T) {
	r := newRig(t)
	for range 1000 {
		r.in("IP DO TM").expect("WILL TM")
	}
	for range 1000 {
		if got := string(r.in("DO TM").flush()); got != wire("WILL TM") && got != wire("WONT TM") {
			t.Fatalf("got %q", got)
		}
	}
}

func TestTerminalIsLeftOnItsBestType(t *testing.T) {
	// Each list is all that the client is asked for.
	for names, want := range map[string]string{
		"XTERM,XTERM":                                     "xterm",
		"VT52,XTERM,XTERM":                                "xterm",
		"XTERM,VT52,VT52,XTERM":                           "xterm",
		"XTERM,VT52,VT52,VT52":                            "xterm",
		"TINTIN++,XTERM,MTTS 271":                         "xterm",
		"VT100,ANSI,VT52,VT52,VT100,ANSI":                 "ansi",
		"DEC-VT220,DEC-VT100,DEC-VT52,DEC-VT52,DEC-VT220": "dec-vt220",
		"VT1,VT2,VT3,ANSI,VT4,VT4,VT1,VT2":                "ansi",
	} {
		r, list := newRig(t), strings.Split(names, ",")
		asked := strings.Count(string(r.in(types(list...)).flush()), wire("SB TTYPE 01 SE"))
		if asked != len(list) || r.terminal.Type != want {
			t.Errorf("%s: asked %d times, and chose %q", names, asked, r.terminal.Type)
		}
	}
}

func TestAnUnansweredReofferLapses(t *testing.T) {
	r := newRig(t)
	r.in("DO GMCP").expect("", "terminal")
	r.reoffer(telnet.GMCP)
	r.expect("WONT GMCP WILL GMCP")
	r.host.now += reofferTime + time.Second
	if bits := r.save().Reoffered; bits != 0 {
		t.Errorf("the next restart would skip %b", bits)
	}
	r.in("DONT GMCP").expect("WONT GMCP", "terminal")
}

func TestAnAcknowledgedModeStands(t *testing.T) {
	start := func() *rig {
		r := newRig(t)
		r.in("WILL LINEMODE").out(Prompt, "").expect("DO LINEMODE DO FLOW SB LINEMODE 01 03 SE GA")
		return r
	}
	r := start()
	r.in("SB LINEMODE 01 06 SE").expect("WILL ECHO")
	r.in("DO ECHO 'a'").expect("'a'")
	r.in("SB LINEMODE 01 07 SE").expect("WONT ECHO")

	r = start() // a client that will neither edit nor stop echoing
	r.in("SB LINEMODE 01 06 SE DONT ECHO").expect("WILL ECHO SB LINEMODE 01 03 SE")
	r.in("SB LINEMODE 01 06 SE").expect("")

	r = start() // answers that are only late
	r.out(KeyPrompt, "").out(Prompt, "").flush()
	r.in("SB LINEMODE 01 07 SE SB LINEMODE 01 06 SE SB LINEMODE 01 07 SE").expect("")
}
