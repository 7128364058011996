package markup

import (
	"strings"
	"testing"
)

func TestAnUnfitCommandMakesNoLink(t *testing.T) {
	for _, command := range []string{"", "a\nb", "a\r", "a\u2028b", "a\x1b[1z", "\xff", "a|b", "a;;b", "a]]b", "a&#93;&#93;b", "a]", strings.Repeat("a", 251)} {
		if got := Link("text", command); got != "text" {
			t.Errorf("%q gave %q", command, got)
		}
	}
}

func TestLinksDoNotNest(t *testing.T) {
	if got := ShowLinks(Link("a "+Link("b", "inner")+" c", Expand("{red}outer{/}"))); got != "[a b c|outer]" {
		t.Errorf("got %q", got)
	}
}

func TestPlain(t *testing.T) {
	if got := Plain(Indent("a") + Link("b", "x") + "\x1b]0;title\ac\x1bPq\n\x1b\\d\x1b_open\ne"); got != "abcd\ne" {
		t.Errorf("got %q", got)
	}
}

func TestSqueeze(t *testing.T) {
	const flag = "🏴\U000e0067\U000e0062\U000e0073\U000e0063\U000e0074\U000e007f"
	for text, want := range map[string]string{
		"    a.  b   c":                       "    a.  b c",
		"一\u3000二\u3000\u3000\u3000三":         "一\u3000二 三",
		"a \u200b\u00a0\ufe0f\u3164\u2800 b":  "a b",
		"a\u200f\u202eb":                      "ab",
		"e\u0301 " + flag + " 👩\u200d👧\n\n\n": "e\u0301 " + flag + " 👩\u200d👧\n\n\n",
	} {
		if got := Squeeze(text); got != want {
			t.Errorf("%q gave %q", text, got)
		}
	}
}

func TestOrdinarySpeechIsNotCopied(t *testing.T) {
	for _, text := range []string{`Al says, "hello"`, `Zoë says, "привет 你好"`} {
		if n := testing.AllocsPerRun(10, func() { Squeeze(text) }); n != 0 {
			t.Errorf("%q took %v allocations", text, n)
		}
	}
}
