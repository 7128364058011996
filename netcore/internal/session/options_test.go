package session

import (
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/netcore/internal/telnettest"
)

func TestEveryTimingMarkIsAnswered(t *testing.T) {
	r := newRig(t)
	for range 1000 {
		r.in("IP DO TM").expect("WILL TM")
	}
	for range 1000 {
		if got := string(r.in("DO TM").Flush()); got != wire("WILL TM") && got != wire("WONT TM") {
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
		asked := strings.Count(string(r.in(telnettest.Types(list...)).Flush()), wire("SB TTYPE 01 SE"))
		if asked != len(list) || r.Terminal().Type != want {
			t.Errorf("%s: asked %d times, and chose %q", names, asked, r.Terminal().Type)
		}
	}
}

func TestAnUnansweredReofferLapses(t *testing.T) {
	r := newRig(t)
	r.in("DO GMCP").expect("", "terminal")
	r.Resume("")
	r.expect("WONT GMCP WILL GMCP")
	r.env.Now += reofferTime + time.Second
	if bits := Save(&r.Session).Reoffered; bits != 0 {
		t.Errorf("the next restart would skip %b", bits)
	}
	r.in("DONT GMCP").expect("WONT GMCP", "terminal")
}

func TestAnAcknowledgedModeStands(t *testing.T) {
	start := func() *rig {
		r := newRig(t)
		r.in("WILL LINEMODE").ask(LinePrompt, "").expect("DO LINEMODE DO FLOW SB LINEMODE 01 03 SE GA")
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
	r.ask(KeyPrompt, "").ask(LinePrompt, "").Flush()
	r.in("SB LINEMODE 01 07 SE SB LINEMODE 01 06 SE SB LINEMODE 01 07 SE").expect("")
}

func TestEnvironRequestFitsEveryClient(t *testing.T) {
	if len(environRequest) >= 256 {
		t.Errorf("the request has %d bytes", len(environRequest))
	}
}

func TestEachOptionHasOneConsistentRow(t *testing.T) {
	for i := range options {
		o := &options[i]
		if optionByCode[o.code] != o {
			t.Errorf("%v has two rows", o.code)
		}
		if o.opening&^o.sides != 0 {
			t.Errorf("%v is offered on a side that would be refused", o.code)
		}
	}
}
