package netcore

import (
	"compress/zlib"
	"context"
	"fmt"
	"io"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mudd/mudd/netcore/internal/session"
	"github.com/mudd/mudd/telnet"
)

// restart moves the sessions to a new server and handler, through their saved
// form. It calls meanwhile between Pause and Freeze.
func (g *game) restart(meanwhile func()) *game {
	g.t.Helper()
	g.Pause()
	if meanwhile != nil {
		meanwhile()
	}
	ctx, cancel := context.WithTimeout(g.t.Context(), patience)
	defer cancel()
	saved, err := g.Freeze(ctx).MarshalBinary()
	var frozen Frozen
	if err != nil || frozen.UnmarshalBinary(saved) != nil {
		g.t.Fatal("the sessions did not survive saving:", err)
	}
	if strings.Contains(string(saved), "hunter") {
		g.t.Error("part of a password was saved")
	}
	next := startGameWith(g.t, func(cfg *Config) { *cfg = g.config })
	next.Thaw(&frozen)
	return next
}

func (g *game) joinAs(ticket string) *peer {
	p := g.join()
	p.send("login " + ticket + "\r\n")
	p.until("Admitted.\r\n> ")
	return p
}

func TestRestartAtEveryByteOfInput(t *testing.T) {
	input := wire("'ca' SB NAWS 00 ff ff 00 20 SE 'fé' 1b '[Ax' 08 0d 0a 'term' NL")
	g := startGame(t, func(l *Limits) { l.PerAddress = 0 })
	var peers []*peer
	for cut := range len(input) - 1 {
		p := g.joinAs("alice")
		p.send(wire("WILL NAWS AYT") + input[:cut]) // one packet, so the answer shows that all was read
		p.until("[Yes]")
		peers = append(peers, p)
	}
	next := g.restart(nil)
	for cut, p := range peers {
		p.send(input[cut:])
		if got := p.until("reader="); strings.Count(got, "You typed") != 1 || !strings.Contains(got, "[café]") || !strings.Contains(got, "255x32") {
			t.Errorf("cut at %d: got %q", cut, got)
		}
	}
	if lines := len(g.seen(Line)) + len(next.seen(Line)); lines != 3*len(peers) {
		t.Errorf("%d lines ran, want %d", lines, 3*len(peers))
	}
}

func TestRestartKeepsWhoIsWho(t *testing.T) {
	g := startGame(t, func(l *Limits) { l.PerAddress = 3 })
	alice, stranger, lost := g.joinAs("alice"), g.join(), g.joinAs("lost")
	g.Send([]Output{{Kind: Override, Session: 1, Choices: &Choices{Width: 33, Color: Color256, Charset: CP437, ScreenReader: new(false)}}})
	alice.send(wire(types("TINTIN++", "XTERM", "MTTS 65") + " 'term' NL"))
	alice.until("reader=")
	next := g.restart(func() {
		_ = lost.SetLinger(0)
		lost.Close()
		g.Send([]Output{{Kind: Text, All: true, Text: "Last words."}})
	})
	alice.until("Last words.")
	alice.until("Back, alice.")
	stranger.until("Welcome.")
	want := Terminal{Width: 33, Height: 24, Color: Color256, Charset: CP437, Type: "xterm", Client: "TINTIN++"}
	for _, e := range next.await(Opened, 3) {
		if e.Text != "127.0.0.1" || e.Session == 1 && *e.Terminal != want || (e.Login == nil) != (e.Session == 2) {
			t.Errorf("opened %+v with %+v", e, e.Terminal)
		}
	}
	if got := next.await(Closed, 1)[0].Session; got != 3 || len(g.seen(Closed)) > 0 {
		t.Errorf("session %d closed", got)
	}
	next.join()
	if got := next.seen(Opened)[3].Session; got != 4 {
		t.Errorf("a newcomer has the id %d", got)
	}
	dial(t, next.address).until("Too many connections")
}

func TestRestartRunsEachLineOnce(t *testing.T) {
	g := startGame(t, noLimitsOnPace)
	p := g.joinAs("alice")
	const rounds, each = 4, 300
	for round := range rounds {
		var lines strings.Builder
		for i := range each {
			fmt.Fprintf(&lines, "n%d\r\n", round*each+i)
		}
		half := lines.Len()/2 + round
		p.send(lines.String()[:half])
		g = g.restart(func() { p.send(lines.String()[half:]) })
	}
	for i := range rounds * each {
		if p.until("You typed [n"); p.until("]") != fmt.Sprint(i, "]") {
			t.Fatalf("line %d is out of place", i)
		}
	}
}

func TestRestartKeepsCompressionAndUnsentOutput(t *testing.T) {
	g := startGame(t, noLimitsOnPace)
	packed, slow, leaving := g.joinAs("packed"), g.joinAs("slow"), g.joinAs("leaving")
	packed.send(wire("DO MCCP2 'art' NL"))
	packed.until(wire("SB MCCP2 SE"))
	slow.send("big 900\r\n")
	leaving.send("big 900\r\nquit\r\n")
	g.await(Closed, 1)
	g.await(Line, 7)
	g.restart(nil).restart(nil)

	if got := slow.until("End of big."); strings.Count(got, "x") != 900*16*62 {
		t.Errorf("got %d bytes", len(got))
	}
	if got := leaving.rest(); strings.Count(got, "x") != 900*16*62 || !strings.HasSuffix(got, "Goodbye.\r\n") {
		t.Errorf("got %d bytes before the end", len(got))
	}
	packed.send("art\r\nquit\r\n")
	r, err := zlib.NewReader(strings.NewReader(packed.rest()))
	if err != nil {
		t.Fatal(err)
	}
	if got, err := io.ReadAll(r); err != nil || strings.Count(string(got), "café") != 2 { // which checks the checksum
		t.Errorf("got %q, %v", got, err)
	}
}

func TestRestartCancelsQuestions(t *testing.T) {
	for name, c := range map[string]struct{ open, prompt, before, during, after string }{
		"password in the client's editor": {"WONT NAWS 'secret' NL", "Password: ", "DO ECHO", "", "'hunter2' NL"},
		"password half sent":              {"DO ECHO DO SGA 'secret' NL", "Password: ", "'hunter'", "", "'2' NL"},
		"password sent during the pause":  {"WONT NAWS 'secret' NL", "Password: ", "DO ECHO", "'hunter2' NL 'hunter2' NL", "NL"},
		"line of a letter":                {"'write' NL", "] ", "'hunter'", "'2' NL 'quit' NL", "'hunter3' NL"},
	} {
		t.Run(name, func(t *testing.T) {
			g := startGame(t)
			p := g.join()
			p.send(wire(c.open))
			p.until(c.prompt)
			p.send(wire("AYT " + c.before))
			p.until("[Yes]")
			g = g.restart(func() { p.send(wire(c.during)) }).restart(nil)
			seen := p.until("cancelled") + p.until("cancelled") + p.until("Welcome.") + p.until("Press Enter to continue. ")
			if strings.Contains(seen, wire("WONT ECHO")) {
				t.Errorf("typing shows again too soon: %q", seen)
			}
			p.send(wire(c.after))
			if seen = p.until("> ") + p.ping(); strings.ContainsAny(seen, "23") || len(g.seen(Line)) != 1 {
				t.Errorf("saw %q, and the game got %v", seen, g.seen(Line))
			}
		})
	}
}

func TestRestartOffersOutOfBandAgain(t *testing.T) {
	for name, answer := range map[string]string{"both": "DONT GMCP DO GMCP", "the second": "DO GMCP", "neither": ""} {
		t.Run("a client that answers "+name, func(t *testing.T) {
			g := startGame(t)
			p := g.joinAs("alice")
			p.send(wire("DO GMCP"))
			p.ping()
			g.restart(nil).restart(nil)
			p.send(wire(answer + " SB GMCP 'Core.Ping' SE"))
			got := p.until(wire("SB GMCP 'Core.Ping' SE"))
			if strings.Count(got, wire("WONT GMCP")) != 1 || strings.Count(got, wire("WILL GMCP")) != 1 || strings.Contains(got, wire("WILL MSDP")) {
				t.Errorf("got %q", got)
			}
		})
	}
}

func TestRestartClosesStreamsAndDoors(t *testing.T) {
	g := startGameWith(t, withDoor("echo inside; read line; echo $line"))
	stream, atDoor := dial(t, g.serveStreams(Stream{}, nil)), g.joinAs("alice")
	stream.until("> ")
	atDoor.send("door test\r\n")
	atDoor.until("inside")
	g.restart(func() {
		if len(g.seen(Closed)) != 1 {
			t.Error("the handler was not told that the stream has gone")
		}
	})
	if got := stream.rest(); !strings.Contains(got, "restarting") {
		t.Errorf("the stream got %q", got)
	}
	atDoor.until("closed the door")
	atDoor.send("\r\n")
	atDoor.ping()
}

func TestClientsOutliveARestart(t *testing.T) {
	withGMCP := client{tinTin.program, tinTin.debianPackage,
		`-G -e '#event {IAC WILL GMCP} {#send {\xFF\xFD\xC9\xFF\xFA\xC9Core.Hello {}\xFF\xF0\}};#session game HOST PORT'`}
	for name, c := range map[string]client{"inetutils": inetutils, "inetutils LINEMODE": inetutilsLinemode, "plink": plink, "TinTin++": withGMCP, "TinyFugue": tinyFugue} {
		t.Run(name, func(t *testing.T) {
			s := c.start(t)
			s.press("login alice", "Enter")
			s.atPrompt("Admitted", ">")
			s.press("wai")
			s.shows("wai$")
			if s.game = s.restart(nil); c == withGMCP {
				s.await(Received, 1)
			}
			s.shows("Back, alice")
			s.press("t", "Enter")
			s.atPrompt(`You typed \[wait\]`, ">")

			s.press("secret", "Enter")
			s.atPrompt("", "Password:")
			s.press("zz")
			s.game = s.restart(nil)
			s.atPrompt("cancelled", "Press Enter to continue.")
			s.press("zz", "Enter")
			s.atPrompt("continue", ">")
			s.typingWorks("after")
			s.neverShowed(`zz|\x{fffd}`)
			if c == withGMCP && (!s.seen(Opened)[0].Terminal.GMCP || len(s.seen(TerminalChanged)) > 0) {
				t.Error("GMCP did not stay on")
			}
		})
	}
}

// Every release must read this file: a compressing LINEMODE session, in the
// middle of a line and of a subnegotiation.
func TestFormat1(t *testing.T) {
	data, err := os.ReadFile("testdata/sessions-1.bin")
	var f Frozen
	if err != nil || f.UnmarshalBinary(data) != nil {
		t.Fatal("cannot read it:", err)
	}
	var events eventQueue
	var s session.Session
	saved := f.server.Sessions[0]
	if f.server.LastID != 1 || saved.Ticket != "alice" || saved.Stream == nil || saved.Linemode.Asked != telnet.ModeEdit|telnet.ModeTrapSignals {
		t.Errorf("got %+v", saved)
	}
	saved.Stream = nil // so that the output can be read
	session.Restore(&s, &session.Env{Shared: &session.Shared{Limits: DefaultLimits().forSession()}, Events: &events, Now: 1}, saved)
	s.Receive([]byte(wire("00 20 SE 't' NL")))
	s.Ask(session.Prompt{Kind: session.LinePrompt, Text: "> "})
	if got := string(s.Flush()); got != wire("'> ' MARK") {
		t.Errorf("wrote %q", got)
	}
	want := Terminal{Width: 100, Height: 32, Color: Color256, Charset: UTF8, Type: "xterm-256color", GMCP: true, FullScreen: true}
	if e := events.events; len(e) != 2 || *e[0].Terminal != want || e[1].Kind != Line || e[1].Text != "wait" {
		t.Errorf("got %+v", e)
	}
	for _, bad := range []string{"", "netcore sessions 2\n", string(data[:len(data)-9])} {
		if f.UnmarshalBinary([]byte(bad)) == nil {
			t.Errorf("read %.20q", bad)
		}
	}
}

// The session's own fields are checked in its package.
func TestEachFieldOfAConnIsSavedOrTransient(t *testing.T) {
	const (
		saved     = "session backlog address fd"
		transient = "socket link closeBy wakeAt timerIndex deliveries port phase ownsFD throttled enrolled"
	)
	declared := strings.Fields(saved + " " + transient)
	var fields []string
	for field := range reflect.TypeFor[conn]().Fields() {
		fields = append(fields, field.Name)
	}
	slices.Sort(declared)
	slices.Sort(fields)
	if !slices.Equal(fields, declared) {
		t.Errorf("a conn has %v, but this test lists %v; save a new field in freezeSocket, or list it as transient", fields, declared)
	}
}

// countSet returns how many of the exported fields under v are not zero.
func countSet(v reflect.Value) (n int) {
	if v.IsZero() {
		return 0
	}
	if v = reflect.Indirect(v); v.Kind() == reflect.Struct {
		for field, value := range v.Fields() {
			if field.IsExported() {
				n += countSet(value)
			}
		}
	}
	return max(n, 1)
}

// Gob skips a field whose name it does not know, so renaming one would lose it in silence.
func TestEveryFieldOfFormat1IsRead(t *testing.T) {
	const fieldsInFile = 55
	data, err := os.ReadFile("testdata/sessions-1-every-field.bin")
	var f Frozen
	if err != nil || f.UnmarshalBinary(data) != nil {
		t.Fatal("cannot read it:", err)
	}
	if got := countSet(reflect.ValueOf(f.server.Sessions[0])); got != fieldsInFile {
		t.Errorf("read %d fields of %d", got, fieldsInFile)
	}
}
