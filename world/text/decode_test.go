package text

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
)

func TestDecode(t *testing.T) {
	russian, lenient := Decoder{Legacy: charmap.Windows1251, Lenient: true}, Decoder{Lenient: true}
	for _, c := range []struct {
		decoder    Decoder
		data, want string
		line       int
	}{
		{Decoder{}, "\ufeffa\r\nb\rc\ufffd\n\x1a", "a\nb\nc\ufffd\n", 0},
		{Decoder{}, "\xff\xfe\x00\x00a\x00\x00\x00", "a", 0},
		{Decoder{}, "a\r\xc9\xa0\n\xe9\xe9\xe9\xe9\xe9", "a\nÉ\u00a0\nééééé", 3},
		{Decoder{Legacy: charmap.Windows1251}, "a\n\xcc\xee\xf1\xf2", "a\nМост", 0},
		{russian, "a\n\xcc\xee\xf1\xf2", "a\nМост", 0},
		{russian, "a\nМост", "a\nМост", 0},
		{lenient, "a\ncaf\xe9 crème\n\xe9", "a\ncafé crème\né", 2},
		{lenient, "\xc9\xa0\xe9t\xe9", "É\u00a0été", 1},
		{lenient, "a\n\r\ufeffb\r\r\nc\x1a\x00\x00", "a\nb\nc", 0},
		{lenient, "a\rb\n", "a\nb\n", 0},
	} {
		if got, line, err := c.decoder.Decode([]byte(c.data)); got != c.want || line != c.line || err != nil {
			t.Errorf("%q: got %q, line %d, %v; want %q, line %d", c.data, got, line, err, c.want, c.line)
		}
	}
}

func TestErrorsComeWithTheirLine(t *testing.T) {
	for data, want := range map[string]string{
		"é\ncaf\xe9":       "mixes UTF-8",
		"\ufeffa\rcaf\xe9": "mixes UTF-8",
		"ab\nc\x00":        "NUL byte",
	} {
		if _, line, err := (Decoder{}).Decode([]byte(data)); line != 2 || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got line %d, %v; want line 2, %q", data, line, err, want)
		}
	}
}
