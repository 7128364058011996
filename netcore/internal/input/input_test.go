package input

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/mudd/mudd/netcore/internal/render"
)

const lineLimit = 12

// lines returns the lines that some reads make, with "!" for each refusal.
func lines(encoding Encoding, reads ...string) (lines []string) {
	d := Decoder{Encoding: encoding}
	var e Editor
	for _, read := range reads {
		for keys := d.Append(nil, []byte(read)); len(keys) > 0; {
			if line, ok := e.WholeLine(keys, lineLimit); ok {
				lines, keys = append(lines, string(line)), keys[len(line)+1:]
				continue
			}
			action, text, used := e.Step(keys, lineLimit)
			switch keys = keys[used:]; action {
			case Entered:
				lines = append(lines, string(text))
			case Overflowed:
				lines = append(lines, "!")
			}
		}
	}
	return lines
}

var typings = []struct {
	encoding Encoding
	in, want string
}{
	{Guess, "a\r\nb\r\x00c\rd\ne\n\n\r\r\n", "a|b|c|d|e|||"},
	{Guess, "x\bl\r\n\x7f\x7fé\x7fe\u0301\b日\bk\n", "l|k"},
	{Guess, "one two  \x17x\nabc\x15d\n", "one x|d"},
	{Guess, "a\tb\x00\x01\x07\x1a\u0085\u202e\n", "a b"},
	{Guess, "a\x1b[A\x1bOB\x1b[1;31mb\x1b]0;é\x07c\x1b(B\x1bP1\x1b\\d\n", "abcd"},
	{Guess, "a\x1b[1\nb\x1b]0\nc\x1b\nd\n", "a|b|c|d"},
	{Guess, "é€😀\n", "é€😀"},
	{Guess, "caf\xe9\n\xe9t\xe9\xff\x9b\n\xe2\xa3é\n", "café|étéÿ|â£é"},
	{UTF8, "a\xe9b\xff\n", "a\ufffdb\ufffd"},
	{Latin1, "\xc3\xa9\x9b\n", "Ã©"},
	{EncodingOf(render.ShiftJIS), "\x95\x5c\x83\x7c\b\x95\n", "表\ufffd"},
	{CP437, "\x82\x9b\n", "é¢"},
	{Guess, "123456789012\n1234567890123\b\bx\nok\n", "123456789012|!|ok"},
}

func TestLinesAtEverySplit(t *testing.T) {
	for _, c := range typings {
		for i := range len(c.in) + 1 {
			if got := strings.Join(lines(c.encoding, c.in[:i], c.in[i:]), "|"); got != c.want {
				t.Fatalf("%q split at %d: got %q, want %q", c.in, i, got, c.want)
			}
		}
	}
}

func FuzzLines(f *testing.F) {
	for _, c := range typings {
		f.Add(uint8(c.encoding), c.in)
	}
	f.Fuzz(func(t *testing.T, encoding uint8, in string) {
		var single []string
		for i := range len(in) {
			single = append(single, in[i:i+1])
		}
		whole, split := lines(Encoding(encoding%11), in), lines(Encoding(encoding%11), single...)
		if !slices.Equal(whole, split) {
			t.Fatalf("whole %q, byte by byte %q", whole, split)
		}
		for _, line := range whole {
			if !utf8.ValidString(line) || strings.ContainsFunc(line, render.IsControl) || len(line) > lineLimit {
				t.Fatalf("bad line %q", line)
			}
		}
	})
}

func TestQueueDropsOneStretchOfWholeLines(t *testing.T) {
	var q Queue
	for _, step := range []struct {
		take                  int
		push, want            string
		overflowed, recovered bool
	}{
		{push: "a\nb\n", want: "a\nb\n"},
		{push: "c\nd", want: "a\nb\n", overflowed: true},
		{take: 2, push: "d\ne", want: "b\n"},
		{take: 2, recovered: true},
		{push: "ee"},
		{push: "e\nf\n", want: "f\n"},
		{push: "123456789", want: "f\n", overflowed: true},
	} {
		read := []byte(step.push)
		q.Take(step.take)
		q.Push(read)
		overflowed, recovered := q.Trim(2, 10)
		clear(read)
		if string(q.Keys()) != step.want || overflowed != step.overflowed || recovered != step.recovered {
			t.Fatalf("%+v: got %q, %v, %v", step, q.Keys(), overflowed, recovered)
		}
	}
}
