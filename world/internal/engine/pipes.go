package engine

import (
	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/store"
)

// A Pipe takes the bytes of a session that has logged in to a service, and has no player.
// No script hears of such a session. Its methods must not block, nor use the engine.
type Pipe interface {
	// Receive is given each [netcore.Piped] event.
	Receive(data string, last bool)
	// Closed is told that the session has ended, and whether that was the game's doing.
	Closed(byGame bool)
}

// Pipe accepts a session's Login.Service, and gives what it sends to p.
func (ss *Sessions) Pipe(s *Session, p Pipe) {
	ss.pipes[s] = p
	ss.SendBytes(s, 0, "")
}

// SendBytes sends a [netcore.Pipe], once group is durable.
func (ss *Sessions) SendBytes(s *Session, group store.Group, data string) {
	ss.engine.outbox.post(s, group, netcore.Output{Kind: netcore.Pipe, Text: data})
}

func (ss *Sessions) feedPipe(s *Session, event *netcore.Event) {
	if p := ss.pipes[s]; p != nil {
		p.Receive(event.Text, event.Last)
	}
}

func (ss *Sessions) closePipe(s *Session, reason string) {
	if p := ss.pipes[s]; p != nil {
		delete(ss.pipes, s)
		p.Closed(reason != "lost")
	}
}
