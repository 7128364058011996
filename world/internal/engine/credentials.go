package engine

import (
	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/store"
)

// This file has what package auth needs for the credentials that no script sees.

// A TokenKeeper has the tokens by which clients come back. It is called between tasks.
type TokenKeeper interface {
	// Receive is given each GMCP message, and reports whether scripts must not be.
	Receive(s *Session, name, json string) (own bool)
	// Joined is told that a session has a player. It continues if it was logged in before.
	Joined(s *Session, continues bool)
	// Dismissed is told that the game is closing a session. One that is displaced has no player by then.
	Dismissed(s *Session)
}

// KeepsToken reports whether its client has said that it would keep a token.
func (s *Session) KeepsToken() bool { return s.keepsToken }

// Asked reports whether a handler is waiting for its answer.
func (s *Session) Asked() bool { return s.waiting != nil && s.asked }

// Working reports whether it is waiting for a job, or to be given its player.
func (s *Session) Working() bool { return s.waiting != nil && !s.asked || s.entering }

// NoteKeepsToken makes KeepsToken true.
func (ss *Sessions) NoteKeepsToken(s *Session) { s.keepsToken = true }

// DropQuestion drops any handler that is waiting for a session's answer, with what has been typed for it.
func (ss *Sessions) DropQuestion(s *Session) {
	if s.Asked() {
		s.waiting, s.asked = nil, false
		ss.engine.outbox.post(s, 0, netcore.Output{Kind: netcore.Discard})
		ss.needsPrompt(s)
	}
}

// TellClient is Tell for a GMCP message.
func (ss *Sessions) TellClient(s *Session, group store.Group, name, json string) {
	ss.engine.outbox.post(s, group, netcore.Output{Kind: netcore.OutOfBand, Protocol: netcore.GMCP, Text: name, JSON: json})
}

// Verify ends a session whose Login asked only to be verified, and is good.
func (ss *Sessions) Verify(s *Session, ticket string) {
	ss.engine.outbox.post(s, 0, netcore.Output{Kind: netcore.Verified, Text: ticket})
	ss.Close(s)
}
