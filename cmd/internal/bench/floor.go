package bench

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/panjf2000/gnet/v2"
	"github.com/spf13/cobra"
)

const floorRooms, floorPerRoom = 1900, 10

var (
	floorRoom = []byte("Gallery 1000\r\n" + strings.Repeat(strings.Repeat("x", 72)+"\r\n", 2) + "Exits: east, west\r\nAlso here: " +
		strings.Repeat("Guest10000, ", 8) + "Guest10000\r\n> ")
	floorLeaves  = []byte("\r\nGuest10000 leaves east.\r\n> ")
	floorArrives = []byte("\r\nGuest10000 arrives from the west.\r\n> ")
)

// The floor is what the sockets alone cost: one gnet loop that sends the ring's
// messages from fixed bytes, one write each, and keeps nothing.
type floor struct {
	gnet.BuiltinEventEngine
	rooms    [floorRooms][]gnet.Conn
	arrivals int
	speech   []byte // reused for each line that is said
}

func floorCommand() *cobra.Command {
	var port int
	cmd := &cobra.Command{
		Use:   "floor",
		Short: "Run the baseline: a server that only writes the ring's messages",
		Args:  cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return gnet.Run(&floor{}, fmt.Sprint("tcp://127.0.0.1:", port), gnet.WithLogger(silent{}), gnet.WithReuseAddr(true))
		},
	}
	cmd.Flags().IntVar(&port, "port", 4001, "the port, on loopback")
	return cmd
}

// OnOpen is called by gnet for a new connection.
func (*floor) OnOpen(gnet.Conn) ([]byte, gnet.Action) { return []byte("Name: "), gnet.None }

// OnTraffic is called by gnet when a connection has input.
func (f *floor) OnTraffic(conn gnet.Conn) gnet.Action {
	for {
		data, _ := conn.Peek(-1) // cannot fail when asked for everything
		line, _, whole := bytes.Cut(data, []byte("\n"))
		if !whole {
			return gnet.None
		}
		f.obey(conn, line)
		_, _ = conn.Discard(len(line) + 1)
	}
}

func (f *floor) obey(conn gnet.Conn, line []byte) {
	room, playing := conn.Context().(int)
	switch {
	case !playing:
		f.enter(conn, f.arrivals/floorPerRoom%floorRooms)
		f.arrivals++
	case bytes.HasPrefix(line, []byte("say")):
		words := bytes.TrimSpace(line[len("say"):])
		write(conn, f.quote("You say, ", words))
		f.tell(room, conn, f.quote("\r\nGuest10000 says, ", words))
	case bytes.HasPrefix(line, []byte("east")):
		f.OnClose(conn, nil)
		f.tell(room, conn, floorLeaves)
		f.enter(conn, (room+1)%floorRooms)
	case bytes.HasPrefix(line, []byte("shout")):
		text := fmt.Appendf(nil, "\r\nGuest10000 shouts, \"%s\"\r\n> ", bytes.TrimSpace(line[len("shout"):]))
		for room := range f.rooms {
			f.tell(room, nil, text)
		}
	default:
		write(conn, floorRoom)
	}
}

// quote returns a line of speech, which is good until the next call.
func (f *floor) quote(who string, words []byte) []byte {
	f.speech = append(append(f.speech[:0], who...), '"')
	f.speech = append(append(f.speech, words...), "\"\r\n> "...)
	return f.speech
}

func (f *floor) enter(conn gnet.Conn, room int) {
	f.tell(room, conn, floorArrives)
	f.rooms[room] = append(f.rooms[room], conn)
	conn.SetContext(room)
	write(conn, floorRoom)
}

func (f *floor) tell(room int, except gnet.Conn, text []byte) {
	// A failed write takes its connection out of the list.
	for i := 0; i < len(f.rooms[room]); i++ {
		if other := f.rooms[room][i]; other != except {
			write(other, text)
		}
	}
}

func write(conn gnet.Conn, text []byte) {
	_, _ = conn.Write(text) // gnet closes a connection that fails
}

// OnClose is called by gnet just before it closes a connection's descriptor.
func (f *floor) OnClose(conn gnet.Conn, _ error) gnet.Action {
	if room, playing := conn.Context().(int); playing {
		f.rooms[room] = slices.DeleteFunc(f.rooms[room], func(other gnet.Conn) bool { return other == conn })
	}
	return gnet.None
}
