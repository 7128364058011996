package session

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/netcore/internal/render"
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

func TestAFirstTypeOfANSIMeansABBSTerminal(t *testing.T) {
	types := telnettest.Types
	for script, want := range map[string]render.Charset{
		types("ANSI"):                                          render.CP437,
		types("ansi-256color", "ansi-256color"):                render.CP437,
		types("XTERM", "ANSI", "ANSI"):                         render.UTF8,
		types("ANSI", "ANSI-256COLOR", "MTTS 13"):              render.UTF8,
		types("ANSI") + " DO CHARSET SB CHARSET 02 'UTF-8' SE": render.UTF8,
		"DO CHARSET SB CHARSET 02 'GBK' SE " + types("ANSI"):   render.GBK,
		"DO CHARSET SB CHARSET 02 'CP437' SE " + types("ANSI"): render.CP437,
	} {
		r := newRig(t)
		r.in(script).Flush()
		if got := r.Terminal().Charset; got != want || r.client.characterMode != (want == render.CP437) {
			t.Errorf("%s: got %v, and character mode %v", script, got, r.client.characterMode)
		}
	}
}

func TestEnterBehindAKeyIsDropped(t *testing.T) {
	r := newRig(t)
	r.in("WONT NAWS").ask(KeyPrompt, "? ").expect("WILL ECHO WILL SGA '? ' GA")
	r.in("DO ECHO DO SGA 'y' NL").expect("", "key y")
	r.ask(KeyPrompt, "? ").expect("NL '? '")
	r.in("'n'").expect("", "key n")
	r.ask(KeyPrompt, "? ").in("NL").expect("NL '? '", "key enter")

	r = newRig(t)
	r.in(telnettest.Types("mushclient", "mushclient")).Flush()
	r.events = nil
	r.in("'yes' NL").ask(KeyPrompt, "? ").expect("'? ' GA", "key y")
	r.ask(LinePrompt, "> ").expect("NL '> ' GA")
}

func TestASubnegotiationThatNeverEndsIsAbandoned(t *testing.T) {
	const notice = "NL 'Your client did not finish a telnet message. A line may have been lost.' NL '> '"
	r := newRig(t)
	r.ask(LinePrompt, "> ").in("SB GMCP 41").expect("'> '")
	r.in("'look' NL").expect("")
	r.env.Now += stallTime / 2
	r.in("'who' NL").expect("")
	r.wait(stallTime/2).expect(notice, "line look")
	r.ask(LinePrompt, "> ").expect("NL '> '", "line who")

	r = newRig(t) // a sound message may have line ends, and come in parts
	r.in("DO GMCP SB GMCP 'A {' NL").expect("", "terminal")
	r.in("'}' SE").expect("", "received A")
	if at := r.Deadline(); at != 0 {
		t.Errorf("a deadline is left at %v", at)
	}
}

func TestAGamesOwnAddressesAreAdvertised(t *testing.T) {
	r := newRig(t)
	r.env.SecurePort, r.env.Hostname = 4001, "inside.test"
	addresses := func() string {
		facts := statusFor(&r.client)
		return fmt.Sprint(facts["HOSTNAME"], facts["PORT"], facts["SSL"], facts["TLS"], facts["PLAYERS"])
	}
	if got := addresses(); got != "[inside.test] [4000] [4001] [4001] [0]" {
		t.Errorf("by default: %s", got)
	}
	r.env.SetStatus(Status{"HOSTNAME": {"mud.test"}, "PORT": {"23"}, "TLS": {"992"}, "PLAYERS": {"99"}})
	if got := addresses(); got != "[mud.test] [23] [992] [992] [0]" {
		t.Errorf("with the game's own: %s", got)
	}
}

// In each sample but the Korean, a byte looks like "\\", "|" or IAC.
var codePages = []struct{ name, text, bytes string }{
	{"GBK", "中乗亅", "d6 d0 81 5c 81 7c"},
	{"Big5", "功十會", "a5 5c a4 51 b7 7c"},
	{"Shift_JIS", "表ポｱ", "95 5c 83 7c b1"},
	{"EUC-KR", "한글", "c7 d1 b1 db"},
	{"KOI8-R", "яЪ", "d1 ff ff"},
	{"windows-1251", "Ёя", "a8 ff ff"},
}

func TestCodePagesBothWays(t *testing.T) {
	for _, c := range codePages {
		for _, naming := range []string{"DO CHARSET SB CHARSET 02 '%s' SE", "WILL ENVIRON SB ENVIRON 00 00 'CHARSET' 01 '%s' SE"} {
			r := newRig(t)
			r.in(fmt.Sprintf(naming, c.name)).ask(LinePrompt, "").Flush()
			r.events = nil
			for b := range strings.FieldsSeq(c.bytes) {
				r.in(b).expect("")
				r = r.restart()
				r.ask(LinePrompt, "").Flush()
			}
			r.in("NL").show(c.text).expect(c.bytes+" NL GA", "line "+c.text)
		}
	}
}

func TestBrokenCharactersLoseNoKeys(t *testing.T) {
	r := newRig(t)
	r.Override(Choices{Charset: "gbk"})
	r.events = nil
	r.ask(LinePrompt, "").in("d6 '1' d6 NL").expect("", "line \ufffd1\ufffd")
	r.Override(Choices{Charset: "windows-1251"})
	r.events = nil
	r.ask(LinePrompt, "").in("ff 20 ff NL").expect("", "line я я")
}

func TestMXPIsOfferedOnlyToAClientThatNamesItself(t *testing.T) {
	for name, want := range map[string]string{"xterm": "", "mushclient": "WILL MXP", "Mudlet": "WILL MXP 1b '[7z'"} {
		r := newRig(t)
		r.in("WILL TTYPE").expect("SB TTYPE 01 SE")
		r.in("SB TTYPE 00 '"+name+"' SE").expect(want+" SB TTYPE 01 SE", "terminal")
	}
}
