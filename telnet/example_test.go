package telnet_test

import (
	"fmt"

	"github.com/mudd/mudd/telnet"
)

// A server asks for the window size, refuses everything else, and reads a line.
func Example() {
	var (
		parser  telnet.Parser
		options telnet.Table
	)
	verb, _ := options.Request(telnet.Remote, telnet.NAWS, true)
	out := telnet.AppendNegotiation(nil, verb, telnet.NAWS)

	for _, read := range []string{"\xff\xfb\x1f\xff\xfd\x01\xff\xfa\x1f\x00", "\x64\x00\x1e\xff\xf0look\r\n"} {
		for in := []byte(read); len(in) > 0; {
			var e telnet.Event
			switch e, in = parser.Next(in); e.Kind {
			case telnet.Data:
				fmt.Printf("text %q\n", e.Data)
			case telnet.Negotiation:
				reply, _ := options.Receive(e.Command, e.Option, false)
				out = telnet.AppendNegotiation(out, reply, e.Option)
			case telnet.Subnegotiation:
				if width, height, err := telnet.ParseNAWS(e.Data); e.Option == telnet.NAWS && err == nil {
					fmt.Println("window", width, "by", height)
				}
			}
		}
	}
	fmt.Printf("sent % x\n", out)
	// Output:
	// window 100 by 30
	// text "look\r\n"
	// sent ff fd 1f ff fc 01
}

// A change of mind waits in the queue until the peer has answered.
func ExampleTable_Request() {
	var options telnet.Table
	first, _ := options.Request(telnet.Local, telnet.Echo, true)
	second, _ := options.Request(telnet.Local, telnet.Echo, false)
	reply, _ := options.Receive(telnet.DO, telnet.Echo, true)
	fmt.Println(first, second, reply)
	// Output: WILL 0 WONT
}

func ExampleParseMSDP() {
	vars, _ := telnet.ParseMSDP([]byte("\x01REPORT\x02HEALTH\x02ROOM"))
	fmt.Println(vars[0].Name, vars[0].Value)
	// Output: REPORT [HEALTH ROOM]
}
