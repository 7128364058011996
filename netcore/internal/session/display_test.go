package session

import (
	"slices"
	"strings"
	"testing"

	"github.com/mudd/mudd/netcore/internal/render"
)

// newTerminalRig returns a rig for a bare terminal of 20 by 6.
func newTerminalRig(t *testing.T, terminalType string) *rig {
	r := newEmptyRig(t)
	r.Init(&r.env, 1)
	r.OpenRaw(&RawTerminal{Width: 20, Height: 6, Type: terminalType, Echo: true})
	r.TakeTerminal()
	return r
}

func (r *rig) frame(text string, typing bool) *rig {
	r.Ask(Prompt{Kind: ScreenPrompt, Text: text, Unpaced: typing, Question: true, Row: 1, Column: 1})
	return r
}

func (r *rig) writes(want string) {
	r.t.Helper()
	if got := strings.ReplaceAll(string(r.Flush()), "\x1b", "^"); got != want {
		r.t.Fatalf("wrote %q, want %q", got, want)
	}
}

// answers gives frames until the keys run out, and returns what answered them.
func (r *rig) answers(keys string, typing bool) (got []string) {
	r.frame("", typing).Flush()
	r.Receive([]byte(keys))
	for r.Flush(); len(r.events) > 0; r.frame("", typing).Flush() {
		got, r.events = append(got, r.events[0].text), nil
	}
	return got
}

func TestAFrameSendsOnlyWhatChanged(t *testing.T) {
	r := newTerminalRig(t, "xterm")
	r.frame("one\n\x1b[31mred text", false).writes("\r\n\r\n\r\n\r\n\r\n^[H^[J^[1;1Hone^[2;1H^[31mred text^[0m^[1;1H")
	r.frame("one\n\x1b[31mred", false).writes("^[2;4H^[31m^[0m^[K^[1;1H")
	r.frame("one\x1b[2J\a\x1b]0;x\a\u202e!", false).writes("^[1;4H!^[2;1H^[K^[1;1H")
	r.frame("one!\n\n\n\n1234567890123456789漢\n12345678901234567890\nbelow", false).
		writes("^[5;1H1234567890123456789^[6;1H1234567890123456789^[1;1H")
	r.ask(LinePrompt, "> ").writes("^[H^[J> ")
	if len(r.env.displays) != 0 {
		t.Error("the display was kept")
	}
}

func TestAFrameKeepsItsColumnsInEachCharacterSet(t *testing.T) {
	for charset, want := range map[string]string{
		"utf-8": "│é漢…|^[1;6H", "cp437": "\xb3\x82? .|^[1;6H", "ascii": "|e? .|^[1;6H", "gbk": "|\xa8\xa6\x9d\x68\xa1\xad|^[1;8H",
	} {
		r := newTerminalRig(t, "xterm")
		r.Override(Choices{Charset: charset})
		r.frame("", false).Flush()
		r.Ask(Prompt{Kind: ScreenPrompt, Text: "│é漢…|", Row: 1, Column: 6})
		r.writes("^[1;1H" + want)
	}
}

func TestTextDuringAScreenShowsAtItsFootAndAfterwards(t *testing.T) {
	r := newTerminalRig(t, "xterm")
	r.frame("top", false).Flush()
	r.show("Bob waves.").writes("^[6;1HBob waves.^[1;1H")
	r.env.Now += noticeTime
	r.in("'x'").Flush()
	r.frame("top", false).writes("^[6;1H^[K^[1;1H")
	r.ask(LinePrompt, "> ").writes("^[H^[JBob waves.\r\n> ")

	r.frame("top", false).Flush()
	for range 5000 {
		r.Show("Spam", render.Unwrapped)
	}
	if got := strings.Count(string(r.close().Flush()), "Spam\r\n"); got != 5000 {
		t.Errorf("%d of the texts were shown", got)
	}
}

func TestScreenKeys(t *testing.T) {
	for _, c := range []struct {
		terminal, in string
		typing       bool
		want         []string
	}{
		{"xterm", "ab\x1b[5~\x1b[6;5~\x1b[2~\x1b[3~\x1bOH\x1b[15~\x7f", false, []string{"a", "b", "page_up", "page_down", "insert", "delete", "home", "backspace"}},
		{"xterm", "\x01\x04\x10\x1a\x18\t\r\n", false, []string{"ctrl-a", "ctrl-d", "ctrl-p", "ctrl-z", "ctrl-x", "tab", "enter"}},
		{"syncterm", "\x1b[V\x1b[U\x1b[K\x1b[@\x7f\b", false, []string{"page_up", "page_down", "end", "insert", "delete", "backspace"}},
		{"xterm", "é\x1b[Aup\r\n\x18", true, []string{"é", "up", "up\n", "ctrl-x"}},
		{"xterm", "\x1b[200~a\x18\x03\x1b[Ab\r\x1b\x1b[201~\x18", true, []string{"ab\n", "ctrl-x"}},
	} {
		if got := newTerminalRig(t, c.terminal).answers(c.in, c.typing); !slices.Equal(got, c.want) {
			t.Errorf("%q gave %q, want %q", c.in, got, c.want)
		}
	}
	paste := strings.Repeat("a line é\n", 20_000)
	if got := newTerminalRig(t, "xterm").answers(paste, true); strings.Join(got, "") != paste || len(got) > 20 {
		t.Errorf("a long paste came in %d parts, or not whole", len(got))
	}
}

func TestWhatIsLeftAfterAScreen(t *testing.T) {
	r := newTerminalRig(t, "xterm")
	r.frame("", true).Flush()
	r.in("18 1a 'look' NL").Flush()
	r.events = nil
	r.ask(LinePrompt, "").expect("1b '[?2004l' 1b '[H' 1b '[J' 'look' NL", "line look")

	// A script that fails half way through a paste leaves none of it to run.
	r.frame("", true).Flush()
	r.Receive([]byte(strings.Repeat("quit\r", 5000)))
	r.Flush()
	r.events = nil
	if out := string(r.ask(LinePrompt, "").Flush()); !strings.Contains(out, "dropped") || len(r.events) > 0 {
		t.Errorf("wrote %q, with %d events", out, len(r.events))
	}
}

func TestAResizeAnswersAScreen(t *testing.T) {
	r := newTerminalRig(t, "xterm")
	r.frame("123456789012345", false).Flush()
	r.Resize(10, 6)
	r.expect("1b '[H' 1b '[J' 1b '[1;1H1234567890' 1b '[1;1H'", "terminal", "key resize")
}

func TestAScreenIsPlainLinesWhereItMustBe(t *testing.T) {
	newTerminalRig(t, "dumb").frame("one\ntwo", false).writes("one\r\ntwo\r\n")
	r := newTerminalRig(t, "xterm")
	r.Override(Choices{ScreenReader: new(true)})
	r.frame("one\ntwo", false).writes("one\r\ntwo\r\n")
}

func TestAnEditorsLineBreaksBetweenWords(t *testing.T) {
	r := newTerminalRig(t, "xterm")
	r.Ask(Prompt{Kind: LinePrompt, Text: "1] ", Unpaced: true})
	r.in("'the quick brown'").writes("1] the quick brown")
	r.in("'i'").writes("i")
	r.in("'e'").writes("\b\b\b\b\b\b       brownie")
	r.in("NL").expect("NL", "line the quick brownie")
}
