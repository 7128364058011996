package netcore_test

import (
	"context"
	"fmt"
	"io"
	"log"
	"net"
	"strings"

	"github.com/mudd/mudd/netcore"
)

// A parrot is a whole game: it repeats what it is told.
type parrot struct{ netcore.Sender }

func (p *parrot) Handle(events []netcore.Event) {
	for _, e := range events {
		reply := netcore.Output{Kind: netcore.Text, Session: e.Session}
		switch e.Kind {
		case netcore.Opened:
			reply.Kind = netcore.Admit
		case netcore.Line:
			reply.Text = "Squawk! " + e.Text
		case netcore.Interrupted:
			reply.Kind = netcore.Close
		default:
			continue
		}
		p.Send([]netcore.Output{reply, {Kind: netcore.Prompt, Session: e.Session, Text: ">"}})
	}
}

func Example() {
	game := &parrot{}
	server, err := netcore.NewServer(netcore.Config{}, game)
	if err != nil {
		log.Fatal(err)
	}
	game.Sender = server
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	go func() { _ = server.Serve(listener) }()

	player, err := net.DialTCP("tcp", nil, listener.Addr().(*net.TCPAddr))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Fprint(player, "hello\npieces of eight\n")
	_ = player.CloseWrite()
	screen, _ := io.ReadAll(player)
	for line := range strings.Lines(string(screen)) {
		if _, squawk, ok := strings.Cut(line, "Squawk! "); ok {
			fmt.Println(strings.TrimSpace(squawk))
		}
	}
	player.Close()
	_ = server.Shutdown(context.Background())
	// Output:
	// hello
	// pieces of eight
}
