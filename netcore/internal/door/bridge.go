package door

import (
	"fmt"

	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/netcore/internal/session"
	"github.com/mudd/mudd/telnet"
)

const (
	maxHeldBytes = 64 << 10
	heldOverhead = 80 // what each held text counts beyond its length
)

// A bridge is the [session.Owner] for one run. It takes the player's input to the
// program's line, and keeps the game's latest text until the player is back.
type bridge struct {
	session *session.Session
	line    line
	hangUp  func()

	held   []heldText
	room   int // how many more bytes may be held
	missed int // texts that were dropped to make room
}

type heldText struct {
	text   string
	layout render.Layout
}

func newBridge(s *session.Session, l line, hangUp func(), outputLimit int) *bridge {
	return &bridge{session: s, line: l, hangUp: hangUp, room: min(maxHeldBytes, outputLimit/4)}
}

func (b *bridge) Type(data []byte) session.Receipt { return b.line.Type(data) }

func (b *bridge) Press(command telnet.Command) (session.Receipt, bool) {
	key, ok := telnetKeys[command]
	if !ok {
		return session.Receipt{}, false
	}
	return b.line.Press(key), true
}

func (b *bridge) Resize(width, height int) { b.line.Resize(width, height) }

func (b *bridge) SetClientEdits(edits bool) { b.line.SetExternal(edits) }

// Hold keeps a text for later, and drops the oldest while there are too many.
func (b *bridge) Hold(text string, layout render.Layout) {
	b.held = append(b.held, heldText{text, layout})
	b.room -= heldOverhead + len(text)
	for b.room < 0 {
		b.room += heldOverhead + len(b.held[0].text)
		b.held[0], b.held = heldText{}, b.held[1:]
		b.missed++
	}
}

// Close hangs up on the program, and shows what was held.
func (b *bridge) Close() {
	b.hangUp()
	if b.missed > 0 {
		b.session.Notify(fmt.Sprintf("Messages that came while you were away and were not kept: %d.", b.missed))
	}
	for _, h := range b.held {
		b.session.Show(h.text, h.layout)
	}
}
