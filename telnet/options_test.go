package telnet

import (
	"bytes"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"unsafe"
)

func orNothing(wire []byte, _ error) []byte { return wire }

func TestEncodings(t *testing.T) {
	for _, c := range []struct {
		got  []byte
		want string
	}{
		{AppendNAWS(nil, 255, 24), "\xff\xfa\x1f\x00\xff\xff\x00\x18\xff\xf0"},
		{AppendTerminalTypeRequest(nil), "\xff\xfa\x18\x01\xff\xf0"},
		{AppendFlowControl(nil, FlowRestartXON), "\xff\xfa\x21\x03\xff\xf0"},
		{AppendEnvironRequest(nil, EnvironVar{Name: "A"}, EnvironVar{Name: "\x01\xff", User: true}),
			"\xff\xfa\x27\x01\x00A\x03\x02\x01\xff\xff\xff\xf0"},
		{AppendCharset(nil, CharsetRequest, "UTF-8", "CP437"), "\xff\xfa\x2a\x01;UTF-8;CP437\xff\xf0"},
		{AppendCharset(nil, CharsetAccepted, "UTF-8"), "\xff\xfa\x2a\x02UTF-8\xff\xf0"},
		{AppendLinemode(nil, LinemodeMessage{Kind: LinemodeMode, Mode: ModeEdit | ModeTrapSignals}), "\xff\xfa\x22\x01\x03\xff\xf0"},
		{AppendLinemode(nil, LinemodeMessage{Kind: LinemodeForwardMask, Verb: DO, Data: []byte{0xff, 1}}),
			"\xff\xfa\x22\xfd\x02\xff\xff\x01\xff\xf0"},
		{AppendMSSP(nil, map[string][]string{"PORT": {"1", "2"}, "NAME": {"a\x01\xffb"}, "NONE": nil}),
			"\xff\xfa\x46\x01NAME\x02ab\x01PORT\x021\x022\xff\xf0"},
		{orNothing(AppendGMCP(nil, "Core.Ping", "")), "\xff\xfa\xc9Core.Ping\xff\xf0"},
		{orNothing(AppendGMCP(nil, "A", `"\u001b"`)), "\xff\xfa\xc9A \"\\u001b\"\xff\xf0"},
		{orNothing(AppendGMCP(nil, "A", "\"\x1b\"")), ""},
		{orNothing(AppendGMCP(nil, "A", "\"\xff\xf0\"")), ""},
		{orNothing(AppendGMCP(nil, "A B", "1")), ""},
		{orNothing(AppendMSDP(nil, MSDPVar{"R", map[string]any{"b": []any{1, true, nil}, "a": "x\x03\xff"}})),
			"\xff\xfa\x45\x01R\x02\x03\x01a\x02x\x01b\x02\x05\x021\x021\x02\x06\x04\xff\xf0"},
		{orNothing(AppendMSDP(nil, MSDPVar{"R", []any{struct{}{}}})), ""},
	} {
		if string(c.got) != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}

func describe(o Option, data []byte) (string, error) {
	var a, b any = "", ""
	var err error
	switch o {
	case NAWS:
		a, b, err = ParseNAWS(data)
	case TerminalType:
		a, err = ParseTerminalType(data)
	case NewEnviron:
		a, err = ParseEnviron(data)
	case Charset:
		a, b, err = ParseCharset(data)
	case Linemode:
		a, err = ParseLinemode(data)
	case GMCP:
		a, b, err = ParseGMCP(data)
	case MSDP:
		a, err = ParseMSDP(data)
	}
	return strings.TrimSpace(fmt.Sprintln(a, b)), err
}

const malformed = "malformed"

var messages = []struct {
	option     Option
	data, want string
}{
	{NAWS, "\x00\x50\x00\x18", "80 24"},
	{NAWS, "\x00\x50\x00", malformed},
	{TerminalType, "\x00XTERM", "XTERM"},
	{TerminalType, "\x00MTTS 271", "MTTS 271"},
	{TerminalType, "\x01", malformed},
	{NewEnviron, "\x00", "[]"},
	{NewEnviron, "\x00\x00A\x011\x00\x00B\x01\x03C", "[{A 1 false true} {B  false true} {C  true false}]"},
	{NewEnviron, "\x02\x00A\x01x\x02\x00y\x02", malformed},
	{NewEnviron, "\x02\x00A\x01x\x02\x03y", "[{A x\x03y false true}]"},
	{NewEnviron, "", malformed},
	{Charset, "\x01 UTF-8 CP437", "1 [UTF-8 CP437]"},
	{Charset, "\x01[TTABLE]\x01;A;B", "1 [A B]"},
	{Charset, "\x01[TTABLE ]\x01;A;B", "1 [A B]"},
	{Charset, "\x02UTF-8", "2 [UTF-8]"},
	{Charset, "\x03", "3 []"},
	{Charset, "\x01", malformed},
	{Linemode, "\x01\x07", "{1 7 0 []}"},
	{Linemode, "\xfc\x02", "{2 0 WONT []}"},
	{Linemode, "\x03\x0a\x02\x7f", "{3 0 0 [10 2 127]}"},
	{Linemode, "\x03\x0a\x02", malformed},
	{GMCP, "Core.Ping", "Core.Ping"},
	{GMCP, "Core.Hello\n {\"client\": \"é\"} ", `Core.Hello {"client": "é"}`},
	{GMCP, "A {", malformed},
	{GMCP, "\x1b[2J 1", malformed},
	{MSDP, "\x01LIST\x02COMMANDS", "[{LIST COMMANDS}]"},
	{MSDP, "\x01REPORT\x02A\x02B\x01X", "[{REPORT [A B]} {X }]"},
	{MSDP, "\x01R\x02\x03\x01E\x02\x05\x02n\x06\x04", "[{R map[E:[n]]}]"},
	{MSDP, "\x01R\x02\x03\x01E", malformed},
	{MSDP, "\x01R" + strings.Repeat("\x02\x05", 40) + strings.Repeat("\x06", 40), malformed},
}

func TestMessages(t *testing.T) {
	for _, m := range messages {
		got, err := describe(m.option, []byte(m.data))
		if errors.Is(err, ErrMalformed) {
			got = malformed
		}
		if got != m.want {
			t.Errorf("%v %q: got %q, want %q", m.option, m.data, got, m.want)
		}
	}
}

func TestSLC(t *testing.T) {
	var table SLCTable
	for _, step := range []struct{ why, in, want string }{
		{"keys are acknowledged", "\x01\x00\x00\x03\x62\x03\x0a\x02\xff", "\x03\xe2\x03\x0a\x82\xff"},
		{"a repeat is ignored", "\x03\x62\x03", ""},
		{"an acknowledgement is ignored", "\x0a\x82\x08", ""},
		{"there are no defaults", "\x0b\x03\x00", "\x0b\x00\x00"},
		{"unknown functions are refused", "\x63\x02\x01\x64\x00\x00", "\x63\x00\x00"},
	} {
		var want []byte
		if step.want != "" {
			want = AppendSubnegotiation(nil, Linemode, []byte("\x03"+step.want))
		}
		if got := table.AppendAnswer(nil, []byte(step.in)); !bytes.Equal(got, want) {
			t.Errorf("%s: got %x, want %x", step.why, got, want)
		}
	}
	current := table.AppendAnswer(nil, []byte{0, slcValue, 0})
	if !bytes.Contains(current, []byte("\x0a\x02\xff\xff\x0b\x03\x00")) {
		t.Errorf("the table should list EC as set and EL as DEFAULT: %x", current)
	}
	if reset := table.AppendAnswer(nil, []byte{0, slcDefault, 0}); !bytes.Contains(reset, []byte("\x0a\x03\x00")) {
		t.Errorf("the defaults should list EC as DEFAULT: %x", reset)
	}
}

// payloadOf undoes the framing of exactly one subnegotiation.
func payloadOf(t *testing.T, wire []byte) []byte {
	p := Parser{MaxSubnegotiation: len(wire)}
	e, rest := p.Next(wire)
	if e.Kind != Subnegotiation || len(rest) > 0 {
		t.Fatalf("%q is not one message", wire)
	}
	return e.Data
}

// fuzzOption checks that whatever parses is the same once encoded and parsed again.
func fuzzOption(f *testing.F, o Option, encode func(t *testing.T, data []byte) (payload []byte)) {
	for _, m := range messages {
		if m.option == o {
			f.Add([]byte(m.data))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		want, err := describe(o, data)
		if err != nil {
			if !errors.Is(err, ErrMalformed) {
				t.Fatal(err)
			}
			return
		}
		if got, err := describe(o, encode(t, data)); err != nil || got != want {
			t.Fatalf("got %q, %v; want %q", got, err, want)
		}
	})
}

func FuzzNAWS(f *testing.F) {
	fuzzOption(f, NAWS, func(t *testing.T, data []byte) []byte {
		width, height, _ := ParseNAWS(data)
		return payloadOf(t, AppendNAWS(nil, width, height))
	})
}

func FuzzTerminalType(f *testing.F) {
	fuzzOption(f, TerminalType, func(t *testing.T, data []byte) []byte {
		name, _ := ParseTerminalType(data)
		if features, ok := ParseMTTS(name); ok && !strings.Contains(name, fmt.Sprint(features)) {
			t.Fatalf("read %d from %q", features, name)
		}
		return append([]byte{is}, name...)
	})
}

func FuzzEnviron(f *testing.F) {
	fuzzOption(f, NewEnviron, func(t *testing.T, data []byte) []byte {
		vars, _ := ParseEnviron(data)
		payload := []byte{is}
		for _, v := range vars {
			payload = append(payload, payloadOf(t, AppendEnvironRequest(nil, v))[1:]...)
			if v.Defined { // a value is escaped as a name is
				value := payloadOf(t, AppendEnvironRequest(nil, EnvironVar{Name: v.Value}))[2:]
				payload = append(append(payload, environValue), value...)
			}
		}
		return payload
	})
}

func FuzzCharset(f *testing.F) {
	fuzzOption(f, Charset, func(t *testing.T, data []byte) []byte {
		kind, names, _ := ParseCharset(data)
		if kind == CharsetKind(IAC) || strings.Contains(strings.Join(names, ""), ";") {
			t.Skip("not a message that AppendCharset takes")
		}
		return payloadOf(t, AppendCharset(nil, kind, names...))
	})
}

func FuzzLinemode(f *testing.F) {
	fuzzOption(f, Linemode, func(t *testing.T, data []byte) []byte {
		m, _ := ParseLinemode(data)
		var server, peer SLCTable
		for round, triplets := 0, m.Data; m.Kind == LinemodeSLC; round++ {
			answer := server.AppendAnswer(nil, triplets)
			if answer == nil {
				break
			}
			if round > 3 {
				t.Fatal("two tables keep answering each other")
			}
			triplets, server, peer = payloadOf(t, answer)[1:], peer, server
		}
		return payloadOf(t, AppendLinemode(nil, m))
	})
}

func FuzzGMCP(f *testing.F) {
	fuzzOption(f, GMCP, func(t *testing.T, data []byte) []byte {
		name, value, _ := ParseGMCP(data)
		return payloadOf(t, orNothing(AppendGMCP(nil, name, value)))
	})
}

func FuzzMSDP(f *testing.F) {
	fuzzOption(f, MSDP, func(t *testing.T, data []byte) (payload []byte) {
		vars, _ := ParseMSDP(data)
		for _, v := range vars {
			wire, err := AppendMSDP(nil, v)
			if errors.Is(err, errMSDPDepth) {
				t.Skip("repeated values have become one more level of array")
			}
			payload = append(payload, payloadOf(t, wire)...)
		}
		return payload
	})
}

// FuzzMCCP2 interleaves two streams on one Compressor, and has the standard
// library read each message as soon as it is written.
func FuzzMCCP2(f *testing.F) {
	f.Add([]byte("a"), uint16(0))
	f.Add(bytes.Repeat([]byte("The gate grinds open.\r\n\xff\xf9"), 400), uint16(300))
	f.Add(bytes.Repeat([]byte("0123456789abcdefghijklm"), 400), uint16(3000))
	var c Compressor
	f.Fuzz(func(t *testing.T, data []byte, size uint16) {
		var stream, other Stream
		other.AppendStart(nil)
		start, ok := bytes.CutPrefix(stream.AppendStart(nil), []byte("\xff\xfa\x56\xff\xf0"))
		wire := bytes.NewBuffer(start)
		reader, err := zlib.NewReader(wire)
		if !ok || err != nil {
			t.Fatalf("bad start %x: %v", start, err)
		}
		for message := range slices.Chunk(data, int(size)+1) {
			c.Append(nil, &other, bytes.ToUpper(message))
			wire.Write(c.Append(nil, &stream, message))
			got := make([]byte, len(message))
			if _, err := io.ReadFull(reader, got); err != nil || !bytes.Equal(got, message) {
				t.Fatalf("got %q, %v; want %q", got, err, message)
			}
		}
		wire.Write(stream.AppendEnd(nil))
		if rest, err := io.ReadAll(reader); err != nil || len(rest)+wire.Len() > 0 {
			t.Fatalf("bad end: %q, %v", rest, err)
		}
	})
}

func TestCompressionIsSmallAndUsesHistory(t *testing.T) {
	var (
		c      Compressor
		stream Stream
	)
	if size := unsafe.Sizeof(stream); size > 2048 {
		t.Errorf("a Stream takes %d bytes", size)
	}
	room := []byte("Gatehouse\r\nAn iron lever juts from the wall, and a draught moves the straw on the floor.\r\n" +
		"Through the bars to the north you can make out a vault.\r\nExits: north, south\r\n> ")
	first := c.Append(nil, &stream, nil)
	first = c.Append(stream.AppendStart(first), &stream, room)
	again := c.Append(nil, &stream, room)
	if len(again) > len(first)/2 {
		t.Errorf("%d bytes took %d, and %d when repeated", len(room), len(first), len(again))
	}
	if n := testing.AllocsPerRun(100, func() { first = c.Append(first[:0], &stream, room) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
