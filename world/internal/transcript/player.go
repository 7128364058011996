package transcript

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/markup"
)

// A player is one name's session and screen.
type player struct {
	name     string
	session  netcore.SessionID // 0 once closed
	reported netcore.Terminal
	choices  netcore.Choices
	prompt   netcore.Output
	offers   []offered

	screen string // since the last line that anyone typed, or the last wait
	read   int    // how much of it has been matched

	admitted, joined, overridden, atDoor bool

	down bool // it is a webhook, and takes nothing for now
}

func newPlayer(name string, id netcore.SessionID) *player {
	return &player{name: name, session: id,
		reported: netcore.Terminal{Width: 80, Height: 24, Color: netcore.NoColor, Charset: netcore.UTF8}}
}

func (p *player) terminal() *netcore.Terminal {
	t := p.reported
	t.Width, t.Color, t.Charset = cmp.Or(p.choices.Width, t.Width), cmp.Or(p.choices.Color, t.Color), cmp.Or(p.choices.Charset, t.Charset)
	t.ScreenReader = *cmp.Or(p.choices.ScreenReader, &t.ScreenReader)
	t.FullScreen = t.FullScreen && !t.ScreenReader
	return &t
}

// report changes what the client says of itself.
func (p *player) report(words string) (err error) {
	t := &p.reported
	for word := range strings.FieldsSeq(words) {
		switch name, value, _ := strings.Cut(word, "="); name {
		case "gmcp":
			t.GMCP = true
		case "msdp":
			t.MSDP = true
		case "links":
			t.Links = true
		case "full_screen":
			t.FullScreen = true
		case "screen_reader":
			t.ScreenReader = true
		case "charset":
			err = choose(&t.Charset, value, netcore.Charsets()...)
		case "color":
			err = choose(&t.Color, value, netcore.NoColor, netcore.Color16, netcore.Color256, netcore.TrueColor)
		case "width":
			t.Width, err = size(value)
		case "height":
			t.Height, err = size(value)
		default:
			err = fmt.Errorf("%q is none of gmcp, msdp, links, full_screen, screen_reader, width=, height=, color= and charset=", word)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func choose[T ~string](into *T, value string, allowed ...T) error {
	if !slices.Contains(allowed, T(value)) {
		return fmt.Errorf("%q is not one of %q", value, allowed)
	}
	*into = T(value)
	return nil
}

func size(value string) (int, error) {
	n, err := strconv.Atoi(value)
	if err != nil || n < 1 {
		return 0, fmt.Errorf("%q is not a number from 1 up", value)
	}
	return n, nil
}

func (p *player) show(o netcore.Output) {
	switch o.Kind {
	case netcore.Text, netcore.Preformatted:
		p.screen += strings.TrimSuffix(p.visible(o.Text), "\n") + "\n"
	case netcore.Prompt, netcore.SecretPrompt, netcore.KeyPrompt:
		p.prompt = o
		p.screen += p.visible(o.Text) + "\n"
	case netcore.Screen:
		p.showFrame(o)
	case netcore.Reword:
		if p.prompt.Kind == netcore.Prompt && !p.prompt.Question {
			p.screen += p.visible(o.Text) + "\n"
		}
	case netcore.OutOfBand:
		protocol := map[netcore.Protocol]string{netcore.GMCP: "gmcp", netcore.MSDP: "msdp"}[o.Protocol]
		p.screen += "[" + strings.TrimSpace(protocol+" "+o.Text+" "+o.JSON) + "]\n"
	case netcore.Door:
		p.screen, p.atDoor = p.screen+"[door "+o.Text+"]\n", true
	case netcore.Admit:
		p.admitted = true
	case netcore.Override:
		p.choices, p.overridden = *o.Choices, true
	case netcore.Close:
		p.screen += "[closed]\n"
		p.hangUp()
	}
}

// visible returns text as it looks: an accent is the same whether or not it was
// saved as a character of its own.
func (p *player) visible(text string) string {
	if p.reported.Links {
		text = markup.ShowLinks(text)
	}
	return norm.NFC.String(markup.Plain(text))
}

func (p *player) hangUp() { p.session, p.admitted = 0, false }

func (p *player) forget() { p.screen, p.read = "", 0 }

// find returns where want ends in text, or -1. In want, "..." stands for any
// text within a line, and any run of spaces for any other.
func find(text, want string) int {
	pattern := strings.Join(strings.Fields(regexp.QuoteMeta(norm.NFC.String(want))), `[\s\p{Zs}]+`)
	if span := regexp.MustCompile(strings.ReplaceAll(pattern, `\.\.\.`, ".*?")).FindStringIndex(text); span != nil {
		return span[1]
	}
	return -1
}

func (p *player) expect(want string) error {
	end := find(p.screen[p.read:], want)
	if end < 0 {
		return fmt.Errorf("%s did not see this (-), but saw (+):\n  - %s\n%s", p.name, want, p.rest())
	}
	p.read += end
	return nil
}

// rest shows the screen, marking the lines that were still to be matched.
func (p *player) rest() string {
	if p.screen == "" {
		return "  + (nothing)"
	}
	lineStart := strings.LastIndex(p.screen[:p.read], "\n") + 1
	matched := ""
	if lineStart > 0 {
		matched = indent(p.screen[:lineStart], "    ") + "\n"
	}
	return matched + indent(p.screen[lineStart:], "  + ")
}

func (p *player) expectNot(unwanted string) error {
	if find(p.screen, unwanted) >= 0 {
		return fmt.Errorf("%s should not have seen %q, but saw:\n%s", p.name, unwanted, indent(p.screen, "  + "))
	}
	return nil
}

func indent(text, margin string) string {
	return margin + strings.ReplaceAll(strings.TrimRight(text, "\n"), "\n", "\n"+margin)
}
