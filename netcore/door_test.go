package netcore

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

// withDoor makes a shell script the door "test".
func withDoor(script string, adjust ...func(*Program)) func(*Config) {
	p := Program{Command: "/bin/sh", Args: []string{"-c", script, "sh", "{dropfile}", "{node}"}}
	for _, f := range adjust {
		f(&p)
	}
	return func(cfg *Config) { cfg.Doors = map[string]Program{"test": p} }
}

// enterInCharacterMode goes in as a client that agrees to all that is asked.
func (g *game) enterInCharacterMode(first string) *peer {
	p := g.joinAs("alice")
	p.send(wire("WILL NAWS SB NAWS 00 64 00 1e SE " + first + " 'door test' NL"))
	p.until(wire("WILL ECHO WILL SGA"))
	p.send(wire("DO ECHO DO SGA"))
	return p
}

func TestDoorSurroundings(t *testing.T) {
	t.Setenv("SERVER_SECRET", "x")
	g := startGameWith(t, withDoor(`cat "$1"; echo "node $2"; env | sort; stty size; ls -m /dev/fd/; echo "at $1."`, func(p *Program) {
		p.Time, p.Env = 90*time.Second, []string{"LEVEL=easy"}
	}))
	p := g.enterInCharacterMode(types("../../x", "../../x"))
	got := strings.NewReplacer("\r", "", "\x00", "").Replace(p.until("Returned []"))
	descriptors, _ := exec.Command("ls", "-m", "/dev/fd/").Output() // with any that the test was started with
	for _, want := range []string{
		`0\n0\n38400\nmudd\n\d+\nAl ice\nAl ice\n255\n2\n0\n1\nnode 1\nDOOR32=`, `\nLEVEL=easy\n`, `\nTERM=dumb\n`, `\n30 100\n`, "\n" + string(descriptors),
	} {
		if !regexp.MustCompile(want).MatchString(got) || strings.Contains(got, "SECRET") {
			t.Errorf("want %q in:\n%s", want, got)
		}
	}
	if _, err := os.Stat(regexp.MustCompile(`at (.*)\.\n`).FindStringSubmatch(got)[1]); err == nil {
		t.Error("the drop file is still there")
	}
	if !strings.Contains(got, wire("WONT ECHO WONT SGA")) {
		t.Error("the client was left in character mode")
	}
}

func TestDoorDoesNotNoticeTelnet(t *testing.T) {
	g := startGameWith(t, withDoor(`stty raw -echo; printf 'go\377\r.\r\n'; dd bs=1 count=7 2>/dev/null | od -An -tx1`, func(p *Program) { p.Charset = Latin1 }))
	p := g.enterInCharacterMode("DO CHARSET SB CHARSET 02 'ISO-8859-1' SE")
	p.until(wire("'go' ff ff 0d 00 '.' NL"))
	p.send(wire("'a' 0d 00 NOP ff ff SB NAWS 00 50 00 18 SE NL 0a IP 1b"))
	p.until(" 61 0d ff 0d 0a 03 1b\n")
}

func TestDoorCharset(t *testing.T) {
	g := startGameWith(t, withDoor(`printf '\311\315\033[1m\n'; head -n 1 | od -An -tx1`, func(p *Program) { p.Charset = CP437 }))
	p := g.enterInCharacterMode("")
	p.until("╔═\x1b[1m")
	p.send("\xc3")
	p.send("\xa9€\r\x00")
	p.until(" 82 45 55 52 0a\r\n\x1b[0m")
}

func TestDoorMirrorsSettingsToLinemode(t *testing.T) {
	mode := func(bits string) string { return "SB LINEMODE 01 " + bits + " SE" }
	steps := []struct{ stty, want string }{
		{"-echo", "WILL ECHO"}, {"echo", "WONT ECHO"}, {"-icanon", mode("02")}, {"-isig", mode("00")}, {"icanon isig", mode("03")},
		{"tab3", mode("0b")}, {"tab0", mode("03")}, {"-ixon", "SB FLOW 00 SE"}, {"ixon ixany", "SB FLOW 01 SE SB FLOW 02 SE"},
		{"sane", "SB FLOW 03 SE"}, {"-echo", "WILL ECHO"},
	}
	script := "echo in; read x"
	for _, step := range steps {
		script += "; stty " + step.stty + "; echo set; read x"
	}
	g := startGameWith(t, withDoor(script+`; echo "[$x]"; stty -a`))
	p := g.joinAs("alice")
	p.send(wire("WILL LINEMODE WILL FLOW " + mode("07") + " 'door test' NL"))
	p.until(wire("SB FLOW 03 SE 'in' NL"))
	for _, step := range steps {
		p.send("typed\r\n")
		p.expect(wire(step.want + " 'set' NL")) // so nothing was echoed either
		p.send(map[string]string{"WILL ECHO": wire("DO ECHO"), "WONT ECHO": wire("DONT ECHO")}[step.want])
	}
	p.send(wire(mode("00") + " SB LINEMODE 03 03 02 01 SE 'hidden' NL"))
	p.expect(wire(mode("03")))
	got := p.until("Returned []")
	for _, want := range []string{"[hidden]", "intr = ^C", " icanon ", " -echo ", "isig ", wire("SB FLOW 02 SE"), wire("WONT ECHO")} {
		if !strings.Contains(got, want) {
			t.Errorf("want %q in %q", want, got)
		}
	}
}

func TestDoorKeysFromLinemode(t *testing.T) {
	g := startGameWith(t, withDoor(`echo in; head -n 1; cat; trap 'echo caught; exit' INT; echo end; while :; do sleep 0.1; done`))
	p := g.joinAs("alice")
	p.send(wire("WILL LINEMODE SB LINEMODE 01 07 SE 'door test' NL"))
	p.until("in\r\n")
	p.send(wire("'one' NL 'two' NL EOF"))
	p.expect("one\r\ntwo\r\nend\r\n")
	p.send(wire("IP"))
	p.until("caught")
	p.until("Returned []")
}

func TestSignalsAtADoorCountAsAFlood(t *testing.T) {
	const floodBytes, signalCost = 2 << 20, 256
	for name, c := range map[string]struct {
		modes, key string
		count      int
	}{
		"one run":        {"WILL LINEMODE", "03", 2 * floodBytes},
		"kept apart":     {"WILL LINEMODE", "03 NOP", 4 * floodBytes / signalCost},
		"as commands":    {"WILL LINEMODE", "IP", 4 * floodBytes / signalCost},
		"for the kernel": {"WONT NAWS", "03", 8 * floodBytes / signalCost},
	} {
		t.Run(name, func(t *testing.T) {
			g := startGameWith(t, withDoor(`trap '' INT; echo in; exec sleep 60`))
			p := g.join()
			p.send(wire(c.modes + " 'door test' NL"))
			p.until("in\r\n")
			_, _ = p.Write([]byte(strings.Repeat(wire(c.key), c.count))) // it may be cut off
			p.until("sending too much")
		})
	}
}

func TestDoorWarnsThatAPasswordMayShow(t *testing.T) {
	for answer, warnings := range map[string]int{"": 1, "DONT ECHO": 1, "DO ECHO": 0} {
		g := startGameWith(t, withDoor(`stty -echo; echo Word:; read a; echo Again:; read b`))
		p := g.join()
		if answer != "" {
			p.send(wire("WILL LINEMODE"))
		}
		p.send("door test\r\n")
		got := p.until("Word:")
		p.send(wire(answer + " 'a' NL 'b' NL"))
		if got += p.until("Returned"); strings.Count(got, "Warning: your client may show what you type here.") != warnings {
			t.Errorf("after %q, got %q", answer, got)
		}
	}
}

func TestDoorForOtherPeers(t *testing.T) {
	for name, c := range map[string]struct {
		stream      *Stream
		enter, want string
	}{
		"netcat":        {nil, "\n", "[ahead]\r\n[late]\r\n"},
		"telnet stream": {&Stream{}, "\r\n", "[ahead]\r\n[late]\r\n"},
		"raw terminal":  {&Stream{Terminal: &Terminal{}, Echo: true}, "\r", "late\r\n[ahead]\r\n[late]\r\n"},
	} {
		t.Run(name, func(t *testing.T) {
			g := startGameWith(t, withDoor(`read a; echo in; read b; echo "[$a]"; echo "[$b]"`))
			address := g.address
			if c.stream != nil {
				address = g.serveStreams(*c.stream, nil)
			}
			p := dial(t, address)
			p.send("door test" + c.enter + "ahead" + c.enter)
			p.until("in\r\n")
			p.send("late" + c.enter)
			p.expect(c.want + "Returned []\r\n> ")
			p.ping()
		})
	}
}

func TestDoorFailures(t *testing.T) {
	g := startGameWith(t, withDoor(`echo "node $2."; read x`, func(p *Program) { p.Count = 2 }), func(cfg *Config) {
		cfg.Doors["missing"] = Program{Command: "/nonexistent"}
		cfg.Doors["slow"] = Program{Command: "/bin/sh", Args: []string{"-c", "trap '' HUP; sleep 60"}, Time: 200 * time.Millisecond}
	})
	a, b, c := g.join(), g.join(), g.join()
	for i, p := range []*peer{a, b} {
		p.send("door test\r\n")
		p.until(fmt.Sprintf("node %d.", i+1))
	}
	for _, try := range [][2]string{{"test", "busy"}, {"/bin/sh", "unknown"}, {"missing", "failed"}, {"slow", "timeout"}} {
		c.send("door " + try[0] + "\r\n")
		c.until("Returned [" + try[1] + "]")
	}
	a.send("\r\n")
	a.until("Returned []")
	c.send("door test\r\n")
	c.until("node 1.")
}

func TestDoorWaitsUntilACancelledPasswordIsDiscarded(t *testing.T) {
	g := startGameWith(t, withDoor(`read a; echo "[$a]"`))
	p := g.join()
	p.send("secret\r\n")
	p.until("Password: ")
	g.Send([]Output{{Kind: Discard, Session: 1}, {Kind: Door, Session: 1, Text: "none"}})
	p.until("Returned [unknown]") // which needed no wait
	g.Send([]Output{{Kind: Door, Session: 1, Text: "test"}, {Kind: Text, Session: 1, Text: "Sent."}})
	p.until("Sent.\r\nPress Enter to continue. ")
	p.send("hunter2\r\nnext\r\n")
	if got := p.until("Returned []"); !strings.Contains(got, "[next]") || strings.Contains(got, "hunter2") {
		t.Errorf("got %q", got)
	}
}

func TestDoorEndsWithItsChildrenWhenThePlayerGoes(t *testing.T) {
	// With job control on, the child has a process group of its own.
	g := startGameWith(t, withDoor(`set -m; trap '' HUP; sleep 60 & echo "pids $$ $!."; wait`))
	p := g.enterInCharacterMode("")
	p.until("pids ")
	pids := strings.Fields(strings.TrimSuffix(p.until("."), "."))
	p.Close()
	for _, pid := range pids {
		if !eventually(func() bool {
			stat, err := os.ReadFile("/proc/" + pid + "/stat")
			return err != nil || strings.Contains(string(stat), ") Z")
		}) {
			t.Errorf("process %s lives on", pid)
		}
	}
	g.await(Closed, 1)
}

// hasStalledPeer reports whether output has backed up so far that the loop is
// trying to write it as seldom as it ever does.
func (g *game) hasStalledPeer() bool {
	var stalled atomic.Bool
	g.onEveryLoop(func(l *loop) {
		for _, c := range l.conns {
			if c.backlog != nil && (l.env.Now-c.backlog.movedAt)/2 >= maxRetry {
				stalled.Store(true)
			}
		}
	})
	return stalled.Load()
}

func TestDoorWaitsForASlowReaderAndHoldsTheGame(t *testing.T) {
	const size = 3 << 20
	g := startGameWith(t, withDoor(`echo in; read x; head -c `+strconv.Itoa(size)+` /dev/zero | tr '\0' '#'`),
		func(cfg *Config) { cfg.Limits.OutputBytes = 64 << 10 })
	p := g.enterInCharacterMode("")
	p.until("in\r\n")
	for i := range 1000 {
		g.Send([]Output{{Kind: Text, All: true, Text: fmt.Sprintf("News %d.", i)}})
	}
	p.send("\r\n")
	if !eventually(g.hasStalledPeer) {
		t.Fatal("the player's output never backed up")
	}
	got := p.until("Returned []")
	during, after := got[:strings.LastIndex(got, "#")+1], got[strings.LastIndex(got, "#"):]
	if strings.Count(during, "#") != size || strings.Contains(during, "News") ||
		!strings.Contains(after, "not kept") || strings.Contains(after, "News 0.") || !strings.Contains(after, "News 999.") {
		t.Errorf("got %d bytes, then %q", len(during), after)
	}
}

func TestClientsAtADoor(t *testing.T) {
	const script = `printf 'Name: '; read name
stty -echo; printf 'Word: '; read word; stty echo; echo
stty -icanon -echo; printf 'Key: '; key=$(dd bs=1 count=1 2>/dev/null); stty sane; echo
echo "$name ${#word} $key $(stty size)"
trap 'stty size' WINCH; trap 'echo caught; exit' INT; echo waiting; while :; do sleep 0.1; done`
	for name, c := range map[string]client{"inetutils": inetutils, "inetutils LINEMODE": inetutilsLinemode, "plink": plink} {
		t.Run(name, func(t *testing.T) {
			s := c.start(t, withDoor(script))
			s.typingWorks("before")
			s.press("door test", "Enter")
			s.atPrompt("", "Name:")
			s.press("alix", "BSpace", "ce", "Enter")
			s.atPrompt("^Name: alice$", "Word:")
			s.press("zzz", "Enter")
			s.atPrompt("", "Key:")
			s.press("k")
			s.shows("^alice 3 k 50 100\nwaiting$")
			s.run("resize-window", "-x", "60")
			s.shows("^50 60$")
			s.press("C-c")
			s.atPrompt(`Returned \[\]`, ">")
			s.typingWorks("after")
			s.neverShowed(`zz|\^M|\^\?`)
		})
	}
}

func TestDoorForADoubleByteTerminal(t *testing.T) {
	g := startGameWith(t, withDoor(`echo 表; head -n 1 | od -An -tx1`))
	p := g.enterInCharacterMode("DO CHARSET SB CHARSET 02 'SHIFT_JIS' SE")
	p.until("\x95\x5c")
	p.send("\x83")
	p.send("\x7c\r\x00")
	p.until(" e3 83 9d 0a\r\n")
}
