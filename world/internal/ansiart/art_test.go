package ansiart

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

// sauce returns what follows the picture in a file with a SAUCE record.
func sauce(width int, flags byte, comments ...string) string {
	tail := endOfFile
	if len(comments) > 0 {
		tail += "COMNT"
	}
	for _, comment := range comments {
		tail += comment + strings.Repeat(" ", 64-len(comment))
	}
	tail += fmt.Sprintf("SAUCE00%-35s%-20s%-20s20300101", "Caf\x82", "Pen\x00junk", "Group")
	tail += string([]byte{0, 0, 0, 0, 1, 1, byte(width), byte(width >> 8), 0, 0, 0, 0, 0, 0, byte(len(comments)), flags})
	return tail + strings.Repeat("\x00", 22)
}

func parse(t *testing.T, file string) *Art {
	t.Helper()
	art, err := Parse(strings.ReplaceAll(file, "^", "\x1b"))
	if err != nil {
		t.Fatal(err)
	}
	return art
}

func TestDrawing(t *testing.T) {
	for _, c := range []struct{ name, file, want string }{
		{"code page 437", "\xdb\xb0\xc9\xcd\x03\x7f\xff\x00x", "█░╔═♥⌂  x\n"},
		{"blocks that are valid UTF-8", "\xdb\xb0\xdc\xb2", "█░▄▓\n"},
		{"UTF-8", "█é世", "█é?\n"},
		{"a byte order mark", "\ufeffé", "é\n"},
		{"line ends", "a\r\nb\nc\rd\r\n\r\n", "a\nb\nd\n"},
		{"tab", "a\tb", "a       b\n"},
		{"end of file", "a\x1ab", "a\n"},
		{"relative moves", "a^[3Cb^[Bc^[A^[4Dd", "a d b\n     c\n"},
		{"absolute moves", "^[2;3Ha^[Hb^[;2fc^[5Gd^[2Ee^[Ff", "bc  d\nf a\ne\n"},
		{"moves stop at the edges", "^[9A^[9Da^[999Cb" + sauce(4, 0), "a  b\n"},
		{"save and restore", "a^[s\r\n^[ub^7\r\nx^8c", "abc\nx\n"},
		{"wraps at 80", strings.Repeat("x", 81), strings.Repeat("x", 80) + "\nx\n"},
		{"wraps at once", "abc\r\nd" + sauce(3, 0), "abc\n\nd\n"},
		{"wide", strings.Repeat("x", 300) + sauce(300, 0), strings.Repeat("x", 300) + "\n"},
		{"wrapping off", "^[?7labcde" + sauce(3, 0), "abe\n"},
		{"clear", "old\r\nold^[2Jnew", "new\n"},
		{"erase to the end", "abc\r\ndef\r\nghi^[2;2H^[J", "abc\nd\n"},
		{"erase to the cursor", "abc\r\ndef^[2;2H^[1J", "\n  f\n"},
		{"erase a line", "abc^[2D^[K\r\ndef^[2Kg", "a\n   g\n"},
		{"hidden", "a^[8mb^[0;30mc^[0md", "a  d\n"},
		{"unknown and broken sequences", "a^[6n^[=255h^[?25l^[0;40 Db^[1\r\nc^[", "ab\nc\n"},
		{"no end-of-file byte", "a" + sauce(80, 0, "note")[1:], "a\n"},
		{"empty", "", ""},
	} {
		if got := parse(t, c.file).Render(MaxWidth, Plain); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestColors(t *testing.T) {
	for _, c := range []struct {
		name, file string
		style      Style
		want       string
	}{
		{"bold is bright", "^[1;31ma b^[22mc", Themed, "^[0;91;40ma b^[0;31;40mc^[0m\n"},
		{"bright is bold under DOS", "^[91ma^[0;44mb", DOS, "^[0;1;31ma^[0;37;44mb^[0m\n"},
		{"brown", "^[33ma", Exact, "^[0;38;2;170;85;0;48;2;0;0;0ma^[0m\n"},
		{"blink", "^[5;44ma", Themed, "^[0;5;37;44ma^[0m\n"},
		{"iCE by SAUCE", "^[5;44ma" + sauce(80, 1), Themed, "^[0;37;104ma^[0m\n"},
		{"iCE by mode", "^[?33h^[5;44ma", Themed, "^[0;37;104ma^[0m\n"},
		{"reverse", "^[7;31ma", Themed, "^[0;30;41ma^[0m\n"},
		{"24 bits", "^[1;1;2;3t^[48;5;196ma", Themed, "^[0;38;2;1;2;3;48;2;255;0;0ma^[0m\n"},
		{"each row stands alone", "^[32mab\r\nc", Themed, "^[0;32;40mab^[0m\n^[0;32;40mc ^[0m\n"},
		{"erasing paints", "^[44m^[K" + sauce(2, 0), Themed, "^[0;37;44m  ^[0m\n"},
		{"cut to the screen", "abcdefgh", Themed, "^[0;37;40mabcde^[0m\n"},
		{"a full row wraps by itself under DOS", "abcde\r\nf", DOS, "^[0;37mabcde^[0m^[0;37mf^[0m\n"},
	} {
		if got := strings.ReplaceAll(parse(t, c.file).Render(5, c.style), "\x1b", "^"); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestSauce(t *testing.T) {
	art := parse(t, "ab\r\nc"+sauce(40, 0, "One", "Two\x07"))
	if art.Title != "Café" || art.Author != "Pen" || art.Group != "Group" || art.Date != "20300101" ||
		!slices.Equal(art.Comments, []string{"One", "Two•"}) || art.Width != 2 || art.Height() != 2 {
		t.Errorf("got %+v", art)
	}
	miscounted := []byte("a" + sauce(40, 0, "One"))
	miscounted[len(miscounted)-recordBytes+commentsAt] = 200
	if art := parse(t, string(miscounted)); art.Title != "Café" || art.Comments != nil || art.Render(80, Plain) != "a\n" {
		t.Errorf("with a wrong count of comments, got %+v", art)
	}
}

func TestWords(t *testing.T) {
	file := "\xdb\xdb\xdb\r\n\xba[M]\xb0Mail -=-=- room\xba\r\n/\\/\\_o_/\\"
	if got := parse(t, file).Words(); got != "[M] Mail room" {
		t.Errorf("got %q", got)
	}
}

func TestLimits(t *testing.T) {
	for file, want := range map[string]string{
		strings.Repeat("\r", MaxBytes+1):           "1 MiB",
		"a" + sauce(MaxWidth+1, 0):                 "width of 1001",
		"\x1b[99999999999999999999Ba":              "2000 rows",
		strings.Repeat("\x1b[2000Ha\x1b[2J", 5000): "redrawn",
		strings.Repeat("\x1b[K", 100_000):          "redrawn",
	} {
		if _, err := Parse(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: got %v, want an error with %q", file, err, want)
		}
	}
}

var colorCode = regexp.MustCompile("\x1b\\[[0-9;]+m")

func FuzzParse(f *testing.F) {
	f.Add("\x1b[1;33;44m\xdb\xb0\x1b[s\r\n\x1b[u\x1b[5Cx\x1b[K"+sauce(20, 1, "note"), uint8(10))
	f.Add("█\u202e\x1b[38;5;200m\x1b]0;title\x07\x1b[1J\x1b[3;4H\x1b[0;1;2;3t.", uint8(80))
	f.Fuzz(func(t *testing.T, file string, columns uint8) {
		art, err := Parse(file)
		if err != nil {
			return
		}
		if art.Width*art.Height() > MaxCells {
			t.Fatalf("the picture is %d by %d", art.Width, art.Height())
		}
		for style := range Plain + 1 {
			text := colorCode.ReplaceAllString(art.Render(int(columns), style), "")
			for line := range strings.SplitSeq(text, "\n") {
				if style != DOS && utf8.RuneCountInString(line) > int(columns) {
					t.Fatalf("%q is wider than %d", line, columns)
				}
			}
			text += art.Words() + art.Title + art.Author + art.Group + art.Date + strings.Join(art.Comments, "")
			if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && unicode.IsControl(r) }) {
				t.Fatalf("%q is not plain text", text)
			}
		}
	})
}
