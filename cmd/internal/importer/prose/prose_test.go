package prose

import "testing"

const full = "The road runs on between hedges that nobody has cut for years and"

func TestReflow(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"paragraphs", "   " + full + "\nyears.  It bends.\n   A gate.\n\n\nThe end.\n", full + " years. It bends.\nA gate.\n\nThe end."},
		{"a full line that ends a sentence", full + " so on.\nIt bends.", full + " so on. It bends."},
		{"an indent after a full line", full + " so on.\n   It bends.", full + " so on.\nIt bends."},
		{"ragged", "The road runs on between the two\nhedges.", "The road runs on between the two hedges."},
		{"verse", "Eels in the morning,\nEels at noon,\n    Eels by the moon.", "Eels in the morning,\nEels at noon,\n    Eels by the moon."},
		{"a list", full + " these:\n- nettles\n- docks", full + " these:\n- nettles\n- docks"},
		{"wide gaps after sentences", "It is wet.   " + full + "\nmore.   Yes.", "It is wet. " + full + " more. Yes."},
		{"colour takes no room", "@R@G@B@R@G@B@R@G@B@R@G@B@R@G@B@R@G@B@R@G@B@R@G@B@R@G@B@R@G@BStop.\nGo.", "Stop.\nGo."},
		{"control characters", "a\x1b[2Jb\x07c\x01d\u009be", "abcde"},
		{"nothing", " \n@n\n", ""},
	} {
		if view := At.View(c.text); view.Text.Plain() != c.want || view.LaidOut {
			t.Errorf("%s: got %q, laid out %v; want %q", c.name, view.Text.Plain(), view.LaidOut, c.want)
		}
	}
}

func TestLayoutIsKept(t *testing.T) {
	for _, c := range []struct{ text, want, alt string }{
		{"A sign:\n +------+\n | Keep |\n | out  |\n +------+\n", "A sign:\n +------+\n | Keep |\n | out  |\n +------+", "A sign: Keep out (There is a drawing.)"},
		{".\n  Mill--Ford\n   |\n  Inn\n", "  Mill--Ford\n   |\n  Inn", ""},
		{"Eels\t2\nWhelks\t\t1\n", "Eels    2\nWhelks          1", ""},
	} {
		if view := NoCodes.View(c.text); view.Text.Plain() != c.want || !view.LaidOut || view.Alt.Plain() != c.alt {
			t.Errorf("%q: got %+v", c.text, view)
		}
	}
}

func TestColors(t *testing.T) {
	for _, c := range []struct {
		codes      Codes
		text, want string
	}{
		{At, "@Rhot@n 5% {red} a@@b @z @", "{bright_red}hot{/} 5%% {{red} a@b @z @"},
		{At, "@[f500]@[B005]x", "{#ff0000}{on_#0000ff}x{/}"},
		{At, "plain@n", "plain"},
		{Brace, "{gmoss{x {{ {- { 5}", "{green}moss{/} {{ ~ {{ 5}"},
		{Ampersand, "&bsea && sky", "{blue}sea & sky{/}"},
		{NoCodes, "\x1b[1;31mhot\x1b[m \x1b[38;5;1mx", "{bold}{red}hot{/} x"},
		{SMAUG, "&Ooak &zash&D &&", "{yellow}oak {bright_black}ash{/} &"},
		{ACK, "@@Rhot@@N a@b @@", "{red}hot{/} a@b @@"},
		{ROT, "{2moss{0 { x", "{green}moss{/} {{ x"},
		{NoCodes, "a@rb", "a@rb"},
	} {
		if got := c.codes.Line(c.text).Template(); got != c.want {
			t.Errorf("%q: got %q, want %q", c.text, got, c.want)
		}
	}
}
