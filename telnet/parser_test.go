package telnet

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// events describes what a parser makes of some reads, with runs of Data joined.
func events(limit int, reads ...[]byte) string {
	p := Parser{MaxSubnegotiation: limit}
	var all []Event
	for _, read := range reads {
		in := bytes.Clone(read)
		for rest := in; len(rest) > 0; {
			var e Event
			e, rest = p.Next(rest)
			if last := len(all) - 1; e.Kind == Data && last >= 0 && all[last].Kind == Data {
				all[last].Data = append(all[last].Data, e.Data...)
			} else if e.Kind != None {
				e.Data = bytes.Clone(e.Data)
				all = append(all, e)
			}
		}
		clear(in) // the parser must not rely on an earlier read
	}
	var words []string
	for _, e := range all {
		words = append(words, map[EventKind]string{
			Data:           fmt.Sprintf("%q", e.Data),
			Control:        e.Command.String(),
			Negotiation:    fmt.Sprint(e.Command, " ", e.Option),
			Subnegotiation: fmt.Sprintf("%v[%x]", e.Option, e.Data),
			Overflow:       fmt.Sprint("overflow ", e.Option),
		}[e.Kind])
	}
	return strings.Join(words, ", ")
}

const testLimit = 8

var streams = []struct{ name, in, want string }{
	{"text", "look\r\n", `"look\r\n"`},
	{"doubled IAC", "a\xff\xff\xff\xffb", `"a\xff\xffb"`},
	{"doubled IAC before SB", "\xff\xff\xfa\xc9", `"\xff\xfa\xc9"`},
	{"commands", "\xff\xec\xff\xed\xff\xee\xff\xf9a\xff\xf0\xff\x01", `EOF, SUSP, ABORT, GA, "a", SE, 1`},
	{"negotiation", "\xff\xfb\x01\xff\xfc\x03x\xff\xfd\xff\xff\xfe\x00", `WILL ECHO, WONT SGA, "x", DO 255, DONT BINARY`},
	{"subnegotiation", "\xff\xfa\x18\x00AB\xff\xf0l\r\n", `TTYPE[004142], "l\r\n"`},
	{"empty subnegotiation", "\xff\xfa\x56\xff\xf0", `MCCP2[]`},
	{"bare SE in a payload", "\xff\xfa\xc9\xf0\xff\xff\xf0\xff\xf0", `GMCP[f0fff0]`},
	{"width 255", "\xff\xfa\x1f\x00\xff\xff\x00\x18\xff\xf0", `NAWS[00ff0018]`},
	{"width 255, then SE as data", "\xff\xfa\x1f\x00\xff\xff\xf0\x18\xff\xf0", `NAWS[00fff018]`},
	{"height 255", "\xff\xfa\x1f\x00\x50\x00\xff\xff\xff\xf0x", `NAWS[005000ff], "x"`},
	{"width 255 not doubled", "\xff\xfa\x1f\x00\xff\x00\x18\xff\xf0x", `NAWS[00ff0018], "x"`},
	{"both 255 and not doubled", "\xff\xfa\x1f\x00\xff\x00\xff\xff\xf0x", `NAWS[00ff00ff], "x"`},
	{"interrupted", "\xff\xfa\xc9A\xff\xfb\x1fx", `WILL NAWS, "x"`},
	{"interrupted by another", "\xff\xfa\xc9A\xff\xfa\x45B\xff\xf0", `MSDP[42]`},
	{"no option", "\xff\xfa\xff\xf0x\xff\xfa\xff\xfb\x01", `SE, "x", WILL ECHO`},
	{"at the limit", "\xff\xfa\xc912345678\xff\xf0", `GMCP[3132333435363738]`},
	{"past the limit", "\xff\xfa\xc9123456789\xff\xffab\xff\xf0x\xff\xfa\xc9A\xff\xf0", `overflow GMCP, "x", GMCP[41]`},
	{"past the limit and interrupted", "\xff\xfa\xc9123456789\xff\xf4x", `overflow GMCP, IP, "x"`},
}

func TestParserAtEverySplit(t *testing.T) {
	for _, s := range streams {
		in := []byte(s.in)
		for i := range len(in) + 1 {
			for j := i; j <= len(in); j++ {
				if got := events(testLimit, in[:i], in[i:j], in[j:]); got != s.want {
					t.Fatalf("%s, split at %d and %d:\n got %s\nwant %s", s.name, i, j, got, s.want)
				}
			}
		}
	}
}

func TestParserHoldsNoMoreThanItsLimit(t *testing.T) {
	var p Parser
	p.Next([]byte("\xff\xfa\xc9"))
	for range 1024 {
		p.Next(bytes.Repeat([]byte("A"), 1024))
		if len(p.payload) > DefaultMaxSubnegotiation {
			t.Fatalf("holding %d bytes", len(p.payload))
		}
	}
	if p.payload != nil {
		t.Error("still holding the payload after an overflow")
	}
}

func parseAll(p *Parser, in []byte) {
	for len(in) > 0 {
		_, in = p.Next(in)
	}
}

var mixed = []byte("look\r\n\xff\xfd\x01\xff\xfa\xc9Char.Vitals {\"hp\":10}\xff\xf0say \xff\xff\r\n\xff\xf9")

func TestParserDoesNotAllocate(t *testing.T) {
	var p Parser
	if n := testing.AllocsPerRun(100, func() { parseAll(&p, mixed) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func FuzzParser(f *testing.F) {
	for i, s := range streams {
		f.Add([]byte(s.in), uint8(i))
	}
	f.Fuzz(func(t *testing.T, in []byte, size uint8) {
		whole := events(testLimit, in)
		for _, n := range []int{1, int(size) + 1} {
			if split := events(testLimit, slices.Collect(slices.Chunk(in, n))...); split != whole {
				t.Fatalf("in reads of %d: %s\nwhole: %s", n, split, whole)
			}
		}
		if len(in) == 0 {
			return
		}
		wire := AppendSubnegotiation(AppendData(nil, in), GMCP, in)
		if got, want := events(len(in), wire), fmt.Sprintf("%q, GMCP[%x]", in, in); got != want {
			t.Fatalf("round trip gave %s, want %s", got, want)
		}
	})
}

func BenchmarkParser(b *testing.B) {
	plain := bytes.Repeat([]byte("say the quick brown fox\r\n"), 2600)
	b.Run("copy", func(b *testing.B) { // the baseline
		to := make([]byte, len(plain))
		b.SetBytes(int64(len(plain)))
		for b.Loop() {
			copy(to, plain)
		}
	})
	for _, c := range []struct {
		name string
		in   []byte
	}{{"plain", plain}, {"line", plain[:25]}, {"mixed", bytes.Repeat(mixed, 1000)}} {
		b.Run(c.name, func(b *testing.B) {
			var p Parser
			b.SetBytes(int64(len(c.in)))
			b.ReportAllocs()
			for b.Loop() {
				parseAll(&p, c.in)
			}
		})
	}
}
