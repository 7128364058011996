package engine

import (
	"context"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

// A Session is one connection as the game knows it. Other packages can only read it;
// a Task asks for changes.
type Session struct {
	// What sending to a crowd reads of each comes first, to share a cache line.
	id       netcore.SessionID
	terminal *netcore.Terminal
	held     store.Group // that its output last waited for
	warned   store.Group // that it has been told is stuck
	sentIn   uint64      // the task that sent counts for
	sent     int

	address string
	active  int64  // Unix time of the last input
	command string // the last that has run and can be repeated

	player *state.Entity
	name   string // the key of the account's name, or of the guest's
	role   account.Role
	index  int // in Sessions.online

	// Lua is for the Lua API to keep its own things in. The engine does not read it.
	Lua struct {
		Handle, Terminal *lua.LUserData
		Fields           *state.Table
	}

	waiting   *suspended         // for an answer or a job
	cancelJob context.CancelFunc // of that job
	backlog   []netcore.Event    // that cannot run yet

	asked      bool // waiting is for an answer
	typedAhead bool // more input may have come with the last
	answered   bool // its last prompt is closed
	unprompted bool // it is in Sessions.unprompted
	entering   bool // a login has committed
	keepsToken bool // its client has said so
	closed     bool

	via netcore.Transport
}

// SessionOf returns the session of a player who is online, or nil.
func SessionOf(e *state.Entity) *Session {
	s, _ := e.Session.(*Session)
	return s
}

// Address returns the client's IP address.
func (s *Session) Address() string { return s.address }

// Player returns the session's player, or nil.
func (s *Session) Player() *state.Entity { return s.player }

// Name returns the key of its account's name or its guest's, or "".
func (s *Session) Name() string { return s.name }

// LastInput returns the Unix time of its last input.
func (s *Session) LastInput() int64 { return s.active }

// LastCommand returns the last command that it typed before the one that is running, or "".
func (s *Session) LastCommand() string { return s.command }

// maxRepeatBytes is the longest command that a session remembers.
const maxRepeatBytes = 1000

// remember notes a command that has run. A blank line, or the "!" that repeats one, does not count.
func (s *Session) remember(line string) {
	switch bare := strings.TrimSpace(line); {
	case len(line) > maxRepeatBytes:
		s.command = ""
	case bare != "" && bare != "!":
		s.command = line
	}
}

// TypedAhead reports whether more input may have come with its last.
func (s *Session) TypedAhead() bool { return s.typedAhead }

// Closed reports whether the session has ended.
func (s *Session) Closed() bool { return s.closed }

// Understands reports whether its client has agreed to a protocol.
func (s *Session) Understands(p netcore.Protocol) bool {
	return p == netcore.GMCP && s.terminal.GMCP || p == netcore.MSDP && s.terminal.MSDP
}

// canLeaveJob reports whether an event ends a session that waits for a job, and so must
// not wait behind its other input.
func (s *Session) canLeaveJob(event *netcore.Event) bool {
	return event.Kind == netcore.Closed && s.cancelJob != nil
}
