package netcore

import (
	"io"
	"net"
	"strings"
	"testing"
	"time"
)

func TestDoorOnAnInheritedSocket(t *testing.T) {
	const script = `echo unseen; head -n 2 "$1" >&3; printf '\377\373\001\377\377go.' >&3; dd bs=1 count=4 <&3 | od -An -tx1 >&3; sleep 60 &`
	for kind, want := range map[string][2]string{
		"socket": {"'2' NL '3' NL ff ff fb 01 ff ff ff ff 'go.'", " ff 0d 03 61\n"},
		"telnet": {"'2' NL '3' NL ff ff 'go.'", " ff ff 0d 03\n"},
	} {
		g := startGameWith(t, withDoor(script, func(p *Program) { p.IO, p.Charset = kind, Latin1 }))
		p := g.enterInCharacterMode("DO CHARSET SB CHARSET 02 'ISO-8859-1' SE")
		got := p.until(wire(want[0]))
		p.send(wire("ff ff NL IP 'a'"))
		got += p.until(want[1]) + p.until("Returned []")
		if strings.Contains(got, "unseen") {
			t.Errorf("%s: got %q", kind, got)
		}
	}
}

func TestDoorOnAPort(t *testing.T) {
	const script = `exec 3<>/dev/tcp/127.0.0.1/$0; echo "in." >&3; read -rn 2 keys <&3; echo "got $keys." >&3`
	g := startGameWith(t, func(cfg *Config) {
		cfg.Doors = map[string]Program{
			"test":  {Command: "bash", Args: []string{"-c", script, "{port}"}, IO: "port"},
			"never": {Command: "true", IO: "port"},
			"slow":  {Command: "sleep", Args: []string{"60"}, IO: "port", Time: 100 * time.Millisecond},
		}
	})
	p := g.enterInCharacterMode("")
	p.until("in.")
	p.send("ab")
	p.until("got ab.")
	p.until("Returned []")
	p.send("door never\r\n")
	p.until("Returned []")
	p.send("door slow\r\n")
	p.until("Returned [timeout]")
}

func TestDoorOnAServerEndsWithItsTime(t *testing.T) {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer l.Close()
	heard := make(chan []byte, 1)
	go func() {
		if conn, err := l.Accept(); err == nil {
			defer conn.Close()
			_, _ = io.WriteString(conn, "\x00Welcome.")
			all, _ := io.ReadAll(conn)
			heard <- all
		}
	}()
	g := startGameWith(t, func(cfg *Config) {
		remote := &Remote{Address: l.Addr().String(), Password: "hush", User: "[TAG]{name}", Terminal: "xtrn=GAME{node}"}
		cfg.Doors = map[string]Program{"test": {Remote: remote, Time: time.Second}}
	})
	p := g.joinAs("alice")
	g.Send([]Output{{Kind: Door, Session: 1, Text: "test", JSON: `{"name": "Al\u0000 ice", "number": 1}`}})
	p.until("Welcome.")
	p.send(wire("WILL NAWS SB NAWS 00 64 00 1e SE 'x' NL")) // it has not asked for the size
	p.until("Returned [timeout]")
	if got := string(<-heard); got != "\x00hush\x00[TAG]Al ice\x00xtrn=GAME1\x00x\r" {
		t.Errorf("the server heard %q", got)
	}
}
