package render

import (
	"fmt"
	"strings"
	"testing"
)

func linkTo(command string) string {
	code := "\x1b[1000"
	for _, b := range []byte(command) {
		code += fmt.Sprint(";", b)
	}
	return code + "m"
}

func link(text, command string) string { return linkTo(command) + text + linkTo("") }

func TestLinks(t *testing.T) {
	short := strings.NewReplacer("\x1b]8;;\x1b\\", "}", "\x1b]8;;send:", "{", "\x1b\\", ":", "\x1b[4z", "^", "\r\n", "/")
	osc, mxp := Profile{Width: 10, Links: OSC8}, Profile{Width: 10, Links: MXP}
	var r Renderer
	for _, c := range []struct {
		profile    Profile
		text, want string
	}{
		{Profile{Width: 10, Depth: Color16}, "a " + link("b", "c"), "a b/"},
		{osc, "a " + link("b", "c é?%") + ".", "a {c%20%C3%A9%3F%25:b}./"},
		{mxp, link("<b>&", `"<&>`), `^<send href="&quot;&lt;&amp;&gt;"><b>&^</send>/`},
		{osc, "  " + link("one two three\nfour", "x") + "\nend", "  {x:one two}/  {x:three}/{x:four}/end/"},
		{osc, "123456789 " + link("a", "x") + link("b", "y"), "123456789/{x:a}{y:b}/"},
		{osc, linkTo("x") + "open", "{x:open}/"},
		{osc, "next", "next/"},
		{Profile{Width: 10, Links: OSC8, Depth: Color16}, link("\x1b[31ma\x1b[0mb", "x"), "\x1b[31m{x:a\x1b[0mb}/"},
		{Profile{Width: 10, Links: OSC8, ScreenReader: true}, linkTo("x") + "----\na" + linkTo(""), "{x:a}/"},
		{Profile{Width: 10, Links: MXP, Charset: ASCII}, link("a", "é“") + link("b", "x│y"), `^<send href="e&quot;">a^</send>b/`},
		{mxp, link("a", "x&#93;&#93;"), "a/"},
		{Profile{Width: 10, Links: MXP, Charset: ShiftJIS}, link("a", "ポ"), "a/"}, // its second byte is "|"
		{mxp, "\x1b[1z\u009b4z<a>", "4z<a>/"},
	} {
		if got := short.Replace(string(r.Append(nil, c.text, c.profile, Wrapped))); got != c.want {
			t.Errorf("%q: got %q, want %q", c.text, got, c.want)
		}
	}
	for _, command := range []string{"a\nb", "a\rb", "a\x1b", "a\u0085", "\xff", "a|b", "a;;b", "a]]b", "a]", strings.Repeat("a", 251)} {
		for _, p := range []Profile{osc, mxp} {
			if got := string(r.Append(nil, link("a", command), p, Inline)); got != "a" {
				t.Errorf("the command %q gave %q", command, got)
			}
		}
	}
}
