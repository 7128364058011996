package transcript

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/mudd/mudd/netcore"
)

// screenKey matches a character, or the name of a key that a whole screen can get.
var screenKey = regexp.MustCompile(`^(.|enter|escape|backspace|tab|up|down|left|right|home|end|delete|insert|page_up|page_down|ctrl-[abd-gkln-z])$`)

// showFrame puts a frame's rows on the screen, and then where its cursor is.
func (p *player) showFrame(o netcore.Output) {
	p.prompt = o
	p.screen += "[screen]\n" + p.visible(o.Text) + "\n"
	if o.JSON != "" {
		p.screen += "[cursor " + strings.Trim(o.JSON, "[]") + "]\n"
	}
}

// answerFrame returns the event for a line that is typed at a whole screen.
func (p *player) answerFrame(text string) (netcore.Event, error) {
	event := netcore.Event{Kind: netcore.Key, Session: p.session, Text: cmp.Or(text, "enter")}
	switch {
	case text == "space":
		event.Text = " "
	case screenKey.MatchString(event.Text):
	case p.prompt.Unpaced:
		event.Kind, event.Text = netcore.Pasted, strings.ReplaceAll(text, `\n`, "\n")
	default:
		return event, fmt.Errorf("this screen takes one key, such as a, enter, page_down or ctrl-x, and %q is none", text)
	}
	return event, nil
}

// changeTerminal tells the game of a player's terminal, and any open screen too.
func (r *runner) changeTerminal(p *player) error {
	err := r.handle(netcore.Event{Kind: netcore.TerminalChanged, Session: p.session, Terminal: p.terminal()})
	if err != nil || p.prompt.Kind != netcore.Screen {
		return err
	}
	p.prompt = netcore.Output{}
	p.forget()
	return r.handle(netcore.Event{Kind: netcore.Key, Session: p.session, Text: "resize"})
}
