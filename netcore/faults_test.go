package netcore

import (
	"compress/zlib"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/netcore/internal/telnettest"
)

func TestKnownFaults(t *testing.T) {
	for _, fault := range telnettest.Faults {
		t.Run(fault.Name, func(t *testing.T) {
			t.Parallel()
			g := startGame(t)
			p := dial(t, g.address)
			got := p.until("> ") // the greeting waits for nothing
			for step := range strings.SplitSeq(fault.Steps, "/") {
				if want, ok := strings.CutPrefix(step, "?"); ok {
					got += p.until(wire(want))
				} else {
					p.send(wire(step))
				}
			}
			got += p.ping()
			for script, want := range fault.Counts {
				if n := strings.Count(got, wire(script)); n != want {
					t.Errorf("sent %s %d times, want %d, in %q", script, n, want, got)
				}
			}
			var lines []string
			for _, e := range g.seen(Line) {
				lines = append(lines, e.Text)
			}
			if fault.Lines != nil && !slices.Equal(lines[:len(lines)-1], fault.Lines) {
				t.Errorf("got lines %q, want %q and the ping", lines, fault.Lines)
			}
		})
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
	player.until(wire(fmt.Sprintf("SB MSSP 01 'ANSI' 02 '1' 01 'GMCP' 02 '1' 01 'LANGUAGE' 02 'Welsh' 02 'English' "+
		"01 'MCCP' 02 '1' 01 'MSDP' 02 '1' 01 'MXP' 02 '1' 01 'NAME' 02 'Keep' 01 'PLAYERS' 02 '1' 01 'PORT' 02 '%s' 01 'UPTIME' 02 '%d' "+
		"01 'UTF-8' 02 '1' 01 'XTERM 256 COLORS' 02 '1' 01 'XTERM TRUE COLORS' 02 '1' SE", port, g.clock.started.Unix())))
	player.send("shout hi\r\n")
	player.until("Heard: hi")
	for _, bot := range bots {
		if got := bot.rest(); !strings.Contains(got, "too long to log in") || strings.Contains(got, "Heard") {
			t.Errorf("a bot got %q", got)
		}
	}
	player.ping()
}
