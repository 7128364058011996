package game

import (
	"testing"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/source"
)

func TestOnlyTheFirstTypingFrameWaitsForTheDisk(t *testing.T) {
	h := start(t, source.Tree{"rooms.lua": rooms})
	bob := h.login("bob")
	h.Handle(&netcore.Event{Kind: netcore.TerminalChanged, Session: h.me, Terminal: &netcore.Terminal{Width: 80, Height: 24, FullScreen: true}})
	h.line(bob, `lua a.post = "news"`)
	h.line(h.me, `lua a.draft = mud.screen(me, { a.post, typing = true }) mud.screen(me, { a.draft, typing = true })`)
	if got := h.take(h.me); got != "" {
		t.Errorf("another's words showed before the sync: %q", got)
	}
	h.holds(h.outcome(), "news")
	h.line(h.me, "x")
	if got := h.take(h.me); got != "x" {
		t.Errorf("a key's echo, before the sync: %q", got)
	}
}
