package netcore

import (
	"compress/zlib"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"
)

func types(names ...string) string {
	script := "WILL TTYPE"
	for _, name := range names {
		script += " SB TTYPE 00 '" + name + "' SE"
	}
	return script
}

// Faults that telnet game servers are known to have had, each over a socket.
var faults = []struct {
	name string
	// The client's writes are separated by "/". A step that starts with "?" waits
	// for the server to send that.
	steps  string
	counts map[string]int // how often the server sends each of these, in all
	lines  []string       // if not nil, every line that the game gets
}{
	{"ECHO is on only for secrets", "'secret' NL /? WILL ECHO / DO ECHO 'a' NL 'b' NL /? WONT ECHO '> ' / DONT ECHO 'x' NL",
		map[string]int{"WILL ECHO": 1, "WONT ECHO": 1}, []string{"secret", "a", "b", "x"}},
	{"one ECHO pair round a dialogue", "WONT NAWS 'secret' NL /? WILL ECHO 'Password: ' / DO ECHO 'hunter2' NL /? NL 'Again: ' / 'b' NL",
		map[string]int{"WILL ECHO": 1, "WONT ECHO": 1, "'hunter2'": 0, "'Warning'": 0}, nil},
	{"no SGA without echoing", "DO SGA 'secret' NL /? WILL ECHO / DO ECHO 'a' NL 'b' NL",
		map[string]int{"WONT SGA": 1, "WILL SGA": 0}, nil},
	{"acknowledgements are not acknowledged", "DONT ECHO DONT ECHO DONT ECHO WILL NAWS WILL NAWS WILL NAWS",
		map[string]int{"WONT ECHO": 0, "DO NAWS": 1}, []string{}},
	{"negotiation does not leak into input", "SB TTYPE / 00 41 42 ff / f0 'l' NL", nil, []string{"l"}},
	{"Ctrl-C does not end output", "IP DO TM /? WILL TM /? 'Cancelled.' NL '> ' / IP DO TM /? WILL TM /? 'Cancelled.' NL '> '",
		map[string]int{"WILL TM": 2}, []string{}},
	{"every line end", "'ab' 0a / 'a' 0d 00 / 'b' 0d /? '[b]' / 0a", nil, []string{"ab", "a", "b"}},
	{"backspace", "'x' / 08 / 'l' / NL / 'é' 7f 'k' NL", nil, []string{"l", "k"}},
	{"255 in NAWS", "WILL NAWS SB NAWS 00 ff ff 00 18 SE 'term' NL /? '255x24' / SB NAWS 00 ff ff f0 18 SE 'term' NL /? '255x1000'" +
		"/ SB NAWS 00 ff 00 19 SE 'term' NL /? '255x25' / SB NAWS 00 00 00 00 SE 'term' NL /? '80x24'",
		nil, []string{"term", "term", "term", "term"}},
	{"unterminated subnegotiation", "SB GMCP 41 WILL NAWS 'a' NL", nil, []string{"a"}},
	{"endless subnegotiation", "SB GMCP '" + strings.Repeat("A", 1<<20) + "' /? 'too long' / SE 'a' NL",
		map[string]int{"'too long'": 1}, []string{"a"}},
	{"255 in relayed text", "DO CHARSET SB CHARSET 02 'ISO-8859-1' SE 'say ' ff ff fa c9 1b '[2J' NL /? '[say ' ff ff fa c9 ']'",
		map[string]int{"1b": 0}, []string{"say ÿúÉ"}},
	{"255 from a UTF-8 client", "DO CHARSET SB CHARSET 02 'UTF-8' SE ff ff fa c9 NL", nil, []string{"\ufffd\ufffd\ufffd"}},
	{"the best terminal type is kept", types("FOO", "XTERM", "ANSI", "ANSI", "ANSI") + " 'term' NL /? '16 utf-8 reader=false [xterm]'",
		map[string]int{"SB TTYPE 01 SE": 5}, nil},
	{"an endless list of types", types(strings.Fields("a b c d e f g h i j k l")...),
		map[string]int{"SB TTYPE 01 SE": maxTerminalTypes}, nil},
	{"colour goes by MTTS", types("MUDLET", "ANSI", "MTTS 269") + " 'term' NL /? 'truecolor utf-8 reader=false [ansi] [MUDLET]'", nil, nil},
	{"CHARSET roles", "WILL CHARSET", map[string]int{"DO CHARSET": 1, "SB CHARSET": 0}, nil},
	{"UTF-8 survives", "DO CHARSET /? SB CHARSET 01 ';UTF-8' / SB CHARSET 02 'UTF-8' SE c3 / a9 NL /? '[é]'", nil, []string{"é"}},
	{"environment data", "WILL ENVIRON SB ENVIRON 00 SE SB ENVIRON 00 00 'CLIENT_NAME' 01 '" + strings.Repeat("n", 64<<10) + "' SE" +
		" SB ENVIRON 00 00 'CLIENT_NAME' 01 1b '" + strings.Repeat("m", 1000) + "' SE 'term' NL /? '[" + strings.Repeat("m", maxNameRunes) + "]'",
		nil, []string{"term"}},
	{"unknown MSDP names pass quietly", "DO MSDP SB MSDP 01 'CLIENT' 02 'x' 01 'VERSION' 02 '1' SE",
		map[string]int{"SB MSDP": 0}, []string{}},
	{"every prompt is marked, and only prompts", "WONT NAWS /? GA / 'secret' NL /? 'Password: ' GA / DO ECHO NL /? 'Again: ' GA / NL /? '> ' GA",
		map[string]int{"GA": 4, "NL GA": 0, "MARK": 0}, nil},
	{"EOR replaces GA", "DO EOR /? MARK / 'a' NL /? '> ' MARK", map[string]int{"GA": 0, "MARK": 2}, nil},
	{"nothing but the offer for a peer without telnet", "'a' NL 'key' NL 'y' NL", map[string]int{"ff": 9}, []string{"a", "key"}},
	{"CP437 terminals", types("syncterm") + " 'art' NL /? 'caf' 82 20 c4", map[string]int{"'─'": 0}, nil},
	{"a PROXY line is plain text", "'PROXY TCP4 192.0.2.1 192.0.2.2 1 2' NL", nil, []string{"PROXY TCP4 192.0.2.1 192.0.2.2 1 2"}},
	{"screen readers", types("MTTS 65") + " 'art' NL /? 'cafe' 1b '[0m' NL / 'term' NL /? 'reader=true'", nil, nil},
}

func TestKnownFaults(t *testing.T) {
	for _, fault := range faults {
		t.Run(fault.name, func(t *testing.T) {
			t.Parallel()
			g := startGame(t)
			p := dial(t, g.address)
			got := p.until("> ") // the greeting waits for nothing
			for step := range strings.SplitSeq(fault.steps, "/") {
				if want, ok := strings.CutPrefix(step, "?"); ok {
					got += p.until(wire(want))
				} else {
					p.send(wire(step))
				}
			}
			got += p.ping()
			for script, want := range fault.counts {
				if n := strings.Count(got, wire(script)); n != want {
					t.Errorf("sent %s %d times, want %d, in %q", script, n, want, got)
				}
			}
			var lines []string
			for _, e := range g.seen(Line) {
				lines = append(lines, e.Text)
			}
			if fault.lines != nil && !slices.Equal(lines[:len(lines)-1], fault.lines) {
				t.Errorf("got lines %q, want %q and the ping", lines, fault.lines)
			}
		})
	}
}

func TestEnvironRequestFitsEveryClient(t *testing.T) {
	if len(environRequest) >= 256 {
		t.Errorf("the request has %d bytes", len(environRequest))
	}
}

func TestCompressedSessionIsOneWholeStream(t *testing.T) {
	p := startGame(t).join()
	p.send(wire("DO MCCP2 'big 300' NL DO TM 'hello' NL 'quit' NL"))
	_, stream, _ := strings.Cut(p.rest(), wire("SB MCCP2 SE"))
	compressed := strings.NewReader(stream)
	reader, err := zlib.NewReader(compressed)
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(reader)
	if err != nil || compressed.Len() > 0 {
		t.Fatalf("%v, with %d bytes after the stream", err, compressed.Len())
	}
	for _, want := range []string{wire("WILL TM"), wire("'End of big.' NL '> ' GA"), "[hello]", "Goodbye."} {
		if !strings.Contains(string(text), want) {
			t.Errorf("the stream lacks %q", want)
		}
	}
	if len(stream) > len(text)/10 {
		t.Errorf("%d bytes took %d", len(text), len(stream))
	}
}

func TestOutOfBandBothWays(t *testing.T) {
	g := startGame(t)
	p, other := g.join(), g.join()
	p.send(wire(`DO GMCP DO MSDP SB GMCP 'Core.Hello {"Client":"Mudlet","version":"4"}' SE SB GMCP 'Bad {' SE
		SB GMCP 'core.ping' SE SB MSDP 01 'LIST' 02 'COMMANDS' 01 'REPORT' 02 'A' 02 'B' SE 'term' NL`))
	p.until(wire("SB GMCP 'Core.Ping' SE"))
	p.until("[Mudlet]")
	var got []string
	for _, e := range g.seen(Received) {
		got = append(got, fmt.Sprintln(e.Protocol, e.Text, e.JSON))
	}
	if want := "1 Core.Hello {\"Client\":\"Mudlet\",\"version\":\"4\"}\n2 LIST \"COMMANDS\"\n2 REPORT [\"A\",\"B\"]\n"; strings.Join(got, "") != want {
		t.Errorf("got %q, want %q", got, want)
	}

	both := []SessionID{g.seen(Opened)[0].Session, g.seen(Opened)[1].Session}
	g.Send([]Output{
		{Kind: OutOfBand, List: both, Protocol: GMCP, Text: "Comm", JSON: "\"\x1b[1m\""},
		{Kind: OutOfBand, List: both, Protocol: MSDP, Text: "BAD", JSON: "1 2"},
		{Kind: OutOfBand, List: both, Protocol: GMCP, Text: "Comm", JSON: `"\u001b[1m"`},
		{Kind: OutOfBand, List: both, Protocol: MSDP, Text: "ROOM", JSON: `{"VNUM":12345678901,"EXITS":["n"]}`},
	})
	p.until(wire("'> ' GA"))
	want := wire(`SB GMCP 'Comm "\u001b[1m"' SE SB MSDP 01 'ROOM' 02 03 01 'EXITS' 02 05 02 'n' 06 01 'VNUM' 02 '12345678901' 04 SE`)
	if got := p.ping(); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := other.ping(); got != "" {
		t.Errorf("a client that agreed to neither got %q", got)
	}
}

func TestBotsNeitherStayNorCount(t *testing.T) {
	t.Parallel()
	g := startGame(t, func(l *Limits) { l.LoginTime = 2 * time.Second })
	g.Send([]Output{{Kind: Status, JSON: `{"NAME":"Keep","LANGUAGE":["Welsh","English"]}`}, {Kind: Status, JSON: `{"NAME":1}`}})
	player := g.join()
	player.send("login\r\n")
	player.until("Admitted.")
	var bots []*peer
	for range 10 {
		bots = append(bots, dial(t, g.address))
		bots[len(bots)-1].send("root\r\n")
	}
	g.await(Opened, 11)
	player.send(wire("DO MSSP"))
	_, port, _ := strings.Cut(g.address, ":")
	player.until(wire(fmt.Sprintf("SB MSSP 01 'LANGUAGE' 02 'Welsh' 02 'English' 01 'NAME' 02 'Keep' 01 'PLAYERS' 02 '1' "+
		"01 'PORT' 02 '%s' 01 'UPTIME' 02 '%d' SE", port, g.site.started.Unix())))
	player.send("shout hi\r\n")
	player.until("Heard: hi")
	for _, bot := range bots {
		if got := bot.rest(); !strings.Contains(got, "too long to log in") || strings.Contains(got, "Heard") {
			t.Errorf("a bot got %q", got)
		}
	}
	player.ping()
}
