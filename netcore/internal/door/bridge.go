package door

import (
	"github.com/mudd/mudd/netcore/internal/session"
	"github.com/mudd/mudd/telnet"
)

const maxHeldBytes = 64 << 10

// A bridge is the [session.Owner] for one run. It takes the player's input to the
// program's line, and keeps the game's latest text until the player is back.
type bridge struct {
	session *session.Session
	line    line
	hangUp  func()
	session.Held
}

func newBridge(s *session.Session, l line, hangUp func(), outputLimit int) *bridge {
	return &bridge{session: s, line: l, hangUp: hangUp, Held: session.Held{Room: min(maxHeldBytes, outputLimit/4)}}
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

// Close hangs up on the program, and shows what was held.
func (b *bridge) Close() {
	b.hangUp()
	b.Release(b.session)
}
