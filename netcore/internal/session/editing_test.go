package session

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

const (
	up, down, right, left = "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D"
	home, end, del        = "\x1b[H", "\x1b[4~", "\x1b[3~"
)

// enter types keys at a new prompt, and returns the line that the handler gets.
func (r *rig) enter(kind PromptKind, keys string) string {
	r.events = nil
	r.ask(kind, "> ").Receive([]byte(keys + "\r"))
	r.Flush()
	return r.events[len(r.events)-1].text
}

func TestEditingAndHistory(t *testing.T) {
	r := characterRig(t)
	r.enter(LinePrompt, "connect al hunter2")
	r.Admit("")
	for _, step := range []struct {
		kind       PromptKind
		keys, want string
	}{
		{LinePrompt, up, ""},
		{LinePrompt, "b日e\u0301" + left + left + "x" + home + "a" + right + del + end + "!", "ab日e\u0301!"},
		{LinePrompt, "one two three\x01" + strings.Repeat(right, 8) + "\x17\b\x05.", "onethree."},
		{LinePrompt, "xxkeep" + strings.Repeat(left, 4) + "\x15", "keep"},
		{SecretPrompt, "hunter" + left + up + "2", "hunter2"},
		{LinePrompt, up, "keep"},
		{LinePrompt, up + up + "?", "onethree.?"},
		{LinePrompt, "draft" + up + up + down + down + down, "draft"},
		{LinePrompt, strings.Repeat(up, 50), "ab日e\u0301!"},
	} {
		if got := r.enter(step.kind, step.keys); got != step.want {
			t.Errorf("%q gave %q, want %q", step.keys, got, step.want)
		}
	}
}

func TestHistoryIsBounded(t *testing.T) {
	for padding, oldest := range map[int]string{0: "200", 1021: "292"} {
		r := characterRig(t)
		r.env.Limits.Rate = 0
		r.Admit("")
		for i := range 300 {
			r.enter(LinePrompt, fmt.Sprint(i, strings.Repeat(" ", padding)))
		}
		if got := strings.TrimSpace(r.enter(LinePrompt, strings.Repeat(up, 300))); got != oldest {
			t.Errorf("the oldest line is %s, want %s", got, oldest)
		}
	}
}

func TestAClientThatSendsLinesHasNoHistory(t *testing.T) {
	r := newRig(t)
	r.Admit("")
	r.enter(LinePrompt, "look")
	if got := r.enter(LinePrompt, "a"+up+left+"\x01b"); got != "ab" || r.client.report != nil {
		t.Errorf("got %q, and the report %v", got, r.client.report)
	}
}

// A glass is a terminal for ASCII. An eager one wraps as soon as a row is full, and
// any other when the next character comes.
type glass struct {
	cells     []byte
	width, at int
	eager     bool
	wrapDue   bool
}

var glassToken = regexp.MustCompile(`(?s)\x1b\[(\d+)([ACD])|.`)

func (g *glass) write(output []byte) {
	for _, token := range glassToken.FindAllStringSubmatch(string(output), -1) {
		n, _ := strconv.Atoi(token[1])
		column, wrapDue := g.at%g.width, g.wrapDue
		g.wrapDue = false
		switch {
		case token[2] == "A":
			g.at -= n * g.width
		case token[2] == "C":
			g.at += min(n, g.width-1-column)
		case token[2] == "D":
			g.at -= min(n, column)
		case token[0] == "\b":
			g.at -= min(1, column)
		case token[0] == "\r":
			g.at -= column
		case token[0] == "\n":
			g.at += g.width
		default:
			if wrapDue {
				g.at++
			}
			for len(g.cells) <= g.at {
				g.cells = append(g.cells, ' ')
			}
			g.cells[g.at] = token[0][0]
			g.wrapDue = !g.eager && g.at%g.width == g.width-1
			if !g.wrapDue {
				g.at++
			}
		}
	}
}

func TestTheScreenFollowsTheEditor(t *testing.T) {
	keys := []string{"a", "bc", "defgh", "\b", up, down, left, left, left, right, home, end, del, "\x17", "\r", "text"}
	for seed := range uint64(40) {
		dice, r, g := rand.New(rand.NewPCG(seed, 1)), newEmptyRig(t), &glass{width: 10, eager: seed%2 == 0}
		r.env.Limits.Rate = 0
		r.Init(&r.env, 1)
		r.OpenRaw(&RawTerminal{Width: g.width, Echo: true})
		r.Admit("")
		g.write(r.ask(LinePrompt, "> ").Flush())
		for range 200 {
			if key := keys[dice.IntN(len(keys))]; key == "text" {
				r.show("Boo!")
			} else {
				r.Receive([]byte(key))
			}
			g.write(r.Flush())
			g.write(r.ask(LinePrompt, "> ").Flush())
			start, cursor := strings.LastIndex(string(g.cells), ">"), g.at
			if g.wrapDue {
				cursor++
			}
			shown, want := strings.TrimRight(string(g.cells[start:]), " "), strings.TrimRight("> "+string(r.editor.Line()), " ")
			if shown != want || cursor != start+len("> ")+r.editor.Cursor() {
				t.Fatalf("seed %d: shows %q with the cursor at %d, want %q at 2+%d", seed, shown, cursor-start, want, r.editor.Cursor())
			}
		}
	}
}
