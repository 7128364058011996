package render

import (
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

var cases = []struct {
	name       string
	profile    Profile
	layout     Layout
	text, want string
}{
	{"empty", Profile{}, Wrapped, "", "\n"},
	{"line ends", Profile{}, Wrapped, "a\r\n\nb\n", "a\n\nb\n"},
	{"fits exactly", Profile{}, Wrapped, "12345 7890", "12345 7890\n"},
	{"fits, so keeps its spaces", Profile{}, Wrapped, " é   b  ", " é   b  \n"},
	{"breaks at spaces", Profile{}, Wrapped, "one two three   four five  ", "one two\nthree\nfour five\n"},
	{"keeps indentation", Profile{}, Wrapped, "  one two three", "  one two\n  three\n"},
	{"long word", Profile{}, Wrapped, "a 0123456789abc", "a\n0123456789\nabc\n"},
	{"wide", Profile{}, Wrapped, "a日本語日本語", "a日本語日\n本語\n"},
	{"combining", Profile{}, Wrapped, strings.Repeat("e\u0301", 11), strings.Repeat("e\u0301", 10) + "\ne\u0301\n"},
	{"joined emoji", Profile{}, Wrapped, "12345678👩‍👩‍👧x", "12345678👩‍👩‍👧\nx\n"},
	{"tabs", Profile{Width: 80}, Wrapped, "é\tb\tc", "é       b       c\n"},
	{"unwrapped", Profile{}, Unwrapped, "one two three é", "one two three é\n"},
	{"prompt", Profile{}, Inline, "hp 10 mp 20> ", "hp 10 mp\n20> "},
	{"prompt at the margin", Profile{}, Inline, "123456789> ", "123456789> "},
	{"controls", Profile{Width: 80}, Wrapped, "a\x07\x00\x7f\u009b\u202eb\x1b[2Jc\xff\x1b]0;d\x1b[", "abc\ufffd\n"},
	{"control strings", Profile{Width: 80}, Wrapped, "a\x1b]0;t\ab\x1b]8;;send:x\x1b\\c\x1bPq\n#0\x1b\\d\x1b_G\u009ce\x1b^f\ng", "abcde\ng\n"},
	{"short escapes", Profile{}, Wrapped, "a\x1b(Bb\x1b7c\x1b\\d\x1b", "abcd\n"},
	{"no row starts with a stop", Profile{}, Wrapped, "一二三四五。六七", "一二三四\n五。六七\n"},
	{"nor with two", Profile{}, Wrapped, "一二三四。」六", "一二三\n四。」六\n"},
	{"nor after a space", Profile{}, Wrapped, "abc defghi 。", "abc\ndefghi 。\n"},
	{"nor after a long word", Profile{}, Wrapped, "abcdefghij。", "abcdefghi\nj。\n"},
	{"no row ends with an opening", Profile{}, Wrapped, "一二三四「五」", "一二三四\n「五」\n"},
	{"nothing but stops", Profile{}, Wrapped, "。。。。。。", "。。。。。\n。\n"},

	{"indented", Profile{}, Indented, "one two three four five\n six seven eight", "one two\n  three\n  four\n  five\n six seven\n   eight\n"},
	{"indented by a code", Profile{}, Wrapped, "one \x1b[1001mtwo three\none two three", "one two\n  three\none two\nthree\n"},
	{"indented for a reader", Profile{ScreenReader: true}, Indented, "one two three", "one two\n  three\n"},
	{"indented too far", Profile{}, Wrapped, "       one two", "       one\n  two\n"},
	{"indented, with doubtful widths", Profile{}, Indented, "a 👩‍👩‍👧 b\u00ad\u00ad c", "a 👩‍👩‍👧\n  b\u00ad\u00ad c\n"},

	{"colour takes no room", Profile{Depth: Color16}, Wrapped, "\x1b[31m12345 7890 \x1b[0m x", "\x1b[31m12345 7890\x1b[0m\nx\n"},
	{"colour is turned off", Profile{Depth: Color16}, Wrapped, "\x1b[1ma\nb", "\x1b[1ma\nb\x1b[0m\n"},
	{"even in a prompt", Profile{Depth: Color16}, Inline, "\x1b[0;44m> ", "\x1b[0;44m> \x1b[0m"},
	{"even on a line that is not read", Profile{Depth: Color16, ScreenReader: true}, Wrapped, "\x1b[31m----", "\x1b[31m\x1b[0m"},
	{"no colour", Profile{}, Wrapped, "\x1b[1;31ma\x1b[m", "a\n"},
	{"true colour", Profile{Depth: TrueColor}, Inline, "\x1b[38;2;255;135;0m\x1b[m", "\x1b[38;2;255;135;0m\x1b[0m"},
	{"to 256", Profile{Depth: Color256}, Inline, "\x1b[1;38;2;255;135;0;48;2;48;48;48m", "\x1b[1;38;5;208;48;5;236m\x1b[0m"},
	{"to 16", Profile{Depth: Color16}, Inline, "\x1b[38;2;250;10;10;48;5;19;38;5;2m", "\x1b[91;44;32m\x1b[0m"},
	{"broken colour", Profile{Depth: TrueColor}, Wrapped, "\x1b[38;5ma\x1b[999mb\x1b[>4;2mc", "abc\n"},

	{"Latin-1", Profile{Width: 80, Charset: Latin1}, Wrapped, "éÿ “ő” 5€ 日", "\xe9\xff \"o\" 5EUR ?\n"},
	{"CP437", Profile{Width: 80, Charset: CP437}, Wrapped, "╔─é▓…", "\xc9\xc4\x82\xb2...\n"},
	{"ASCII", Profile{Width: 80, Charset: ASCII}, Wrapped, "┌─┐ café e\u0301 ß ﬁ 👩‍👩‍👧", "+-+ cafe e ss fi ?\n"},
	{"two bytes are two cells", Profile{Charset: GBK}, Wrapped, "ααααα α─한", "\xa6\xc1\xa6\xc1\xa6\xc1\xa6\xc1\xa6\xc1\n\xa6\xc1-?\n"},
	{"half-width kana", Profile{Charset: ShiftJIS}, Wrapped, "ｱｱｱｱｱｱｱｱｱ é", strings.Repeat("\xb1", 9) + "\ne\n"},
	{"wraps what is shown", Profile{Charset: ASCII}, Wrapped, "€€ €€", "EUREUR\nEUREUR\n"},

	{"reader: boxes", Profile{Width: 80, ScreenReader: true}, Wrapped, "┌────┐\n│ Who    Idle │\n+------+\n\n| a | b |", "Who Idle\n\na b\n"},
	{"reader: art", Profile{Width: 80, ScreenReader: true}, Unwrapped, ` /\_/\` + "\n( . . )\n==== Inn ====", "Inn\n"},
	{"reader: speech", Profile{Width: 80, ScreenReader: true}, Wrapped, "well.... a--b\n:-)", "well.... a--b\n:-)\n"},
	{"reader: prompt", Profile{Width: 80, ScreenReader: true}, Inline, "> ", "> "},
}

func TestAppend(t *testing.T) {
	var r Renderer
	for _, c := range cases {
		if c.profile.Width == 0 {
			c.profile.Width = 10
		}
		want := strings.ReplaceAll(c.want, "\n", "\r\n")
		if got := string(r.Append(nil, c.text, c.profile, c.layout)); got != want {
			t.Errorf("%s: got %q, want %q", c.name, got, want)
		}
	}
}

func TestPaletteSurvivesLowering(t *testing.T) {
	for index := 16; index < 256; index++ {
		if got := paletteColor(index).nearest256(); got != index {
			t.Errorf("colour %d became %d", index, got)
		}
	}
}

var colorCode = regexp.MustCompile("\x1b\\[[0-9;]+m")

func FuzzAppend(f *testing.F) {
	for _, c := range cases {
		f.Add(c.text, uint8(c.profile.Width), uint8(c.profile.Depth), uint8(c.profile.Charset), c.profile.ScreenReader)
	}
	f.Fuzz(func(t *testing.T, text string, width, depth, charset uint8, reader bool) {
		var r Renderer
		p := Profile{10 + uint16(width), Depth(depth % 4), Charset(charset) % charsetCount, reader, NoLinks}
		wrapped := string(r.Append(nil, text, p, Wrapped))
		if p.Depth == NoColor && strings.Contains(wrapped, "\x1b") {
			t.Fatalf("colour in %q", wrapped)
		}
		for row := range strings.SplitSeq(wrapped, "\r\n") {
			cells := 0
			for _, part := range colorCode.Split(row, -1) {
				if strings.ContainsFunc(part, func(c rune) bool { return c < ' ' || c == 0x7f || p.Charset == UTF8 && IsControl(c) }) {
					t.Fatalf("a control character in %q", row)
				}
				if p.Charset != UTF8 {
					cells += len(part)
				} else if cells += uniseg.StringWidth(part); !utf8.ValidString(part) {
					t.Fatalf("not UTF-8: %q", row)
				}
			}
			// A space or a colour code can change how the marks after it cluster.
			if cells > int(p.Width) && (p.Charset != UTF8 || !strings.ContainsFunc(row, joins)) {
				t.Fatalf("%d cells in %q", cells, row)
			}
		}
		squeeze := strings.NewReplacer(" ", "", "\r\n", "").Replace
		if unwrapped := string(r.Append(nil, text, p, Unwrapped)); !reader && squeeze(wrapped) != squeeze(unwrapped) {
			t.Fatalf("wrapping made %q of %q", wrapped, unwrapped)
		}
	})
}

// joins reports whether a character forms one cluster with a space beside it.
func joins(c rune) bool { return uniseg.GraphemeClusterCount(" "+string(c)+" ") < 3 }

const room = "\x1b[1;38;2;255;200;0mGatehouse\x1b[0m\nAn iron lever juts from the wall, and a draught from under the gate " +
	"moves the straw on the floor. Through the bars you can make out a vault.\nExits: north, south"

func TestAppendDoesNotAllocate(t *testing.T) {
	var r Renderer
	var out []byte
	for charset := range charsetCount {
		p := Profile{Width: 80, Depth: Color16, Charset: charset}
		if n := testing.AllocsPerRun(10, func() { out = r.Append(out[:0], room+" café ő 日本", p, Wrapped) }); n != 0 {
			t.Errorf("charset %d: %v allocations", charset, n)
		}
	}
}

func BenchmarkAppend(b *testing.B) {
	for name, text := range map[string]string{"short": `Alice says, "hello there"`, "room": room, "wide": strings.Repeat("日本語 ", 20)} {
		b.Run(name, func(b *testing.B) {
			var r Renderer
			var out []byte
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				out = r.Append(out[:0], text, Profile{Width: 80, Depth: Color256}, Wrapped)
			}
		})
	}
}

func TestTranscodingAtEverySplit(t *testing.T) {
	for _, c := range []struct {
		from, to Charset
		in, want string
	}{
		{ShiftJIS, UTF8, "\x95\x5c\x1b[1m\xb1\x95\r", "表\x1b[1mｱ?\r"},
		{UTF8, Big5, "功a\xe5\x8a\n", "\xa5\x5ca?\n"},
		{GBK, Big5, "\xd6\xd0", "\xa4\xa4"},
		{KOI8R, Windows1251, "\xd1", "\xff"},
		{CP437, EUCKR, "\xc9\xcd", "+="},
	} {
		for i := range len(c.in) {
			var tr Transcoder
			if got := tr.Append(tr.Append(nil, []byte(c.in[:i]), c.from, c.to), []byte(c.in[i:]), c.from, c.to); string(got) != c.want {
				t.Errorf("%q from %v to %v, split at %d: got %q", c.in, c.from, c.to, i, got)
			}
		}
	}
}
