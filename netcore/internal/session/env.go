package session

import (
	"sync/atomic"
	"time"

	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

// An ID names a session in its events.
type ID uint64

// Events receives what sessions do. Its methods must not call the session.
type Events interface {
	// Line answers a prompt for a line. If last is true, nothing was typed behind it.
	Line(id ID, text string, last bool)
	// Key answers a KeyPrompt with a character, or a name such as "enter".
	Key(id ID, key string)
	// Pasted answers an unpaced ScreenPrompt with text that came all at once.
	Pasted(id ID, text string)
	// Interrupted answers any prompt: the player pressed Ctrl-C.
	Interrupted(id ID)
	TerminalChanged(id ID, t Terminal)
	// Received passes on a message of an option such as GMCP, with its value as JSON.
	Received(id ID, protocol telnet.Option, name, json string)
	// Closed is a session's last event.
	Closed(id ID)
}

// Limits bound what one session can use. Each is as in netcore.Limits, with the
// defaults already filled in.
type Limits struct {
	LineBytes, SubnegotiationBytes int
	TypeAheadLines, TypeAheadBytes int
	Rate, Burst                    int
	LoginTime                      time.Duration
}

const minFloodBytes = 2 << 20

// FloodBytes returns how much input that never becomes a command may come at once.
func (l *Limits) FloodBytes() int {
	return max(minFloodBytes, 4*max(l.TypeAheadBytes, l.LineBytes, l.SubnegotiationBytes))
}

// Shared is what all of a server's sessions have in common, whichever goroutine
// drives them. Its fields must not change once a session has it.
type Shared struct {
	Limits     Limits
	Started    time.Time // for MSSP
	SecurePort int       // for MSSP; zero if there is none
	Hostname   string    // for MSSP; empty if it is not known
	// Warn logs a problem that a peer can cause at will.
	Warn func(message string, args ...any)

	players atomic.Int64
	status  atomic.Pointer[Status]
}

// Players returns how many sessions are logged in.
func (s *Shared) Players() int { return int(s.players.Load()) }

// SetStatus replaces the facts that MSSP gives out.
func (s *Shared) SetStatus(status Status) { s.status.Store(&status) }

// MaxScratch is the size in bytes past which a buffer is not kept for reuse.
const MaxScratch = 1 << 20

// An Env is what one goroutine supplies to the sessions that it drives. They take
// turns with its buffers, so that an idle session needs none.
type Env struct {
	*Shared
	Events Events
	Now    Instant
	// HoldInput is set around a restart. No prompt is answered, and no time runs out.
	HoldInput bool
	// RestartedAt is when saved sessions were restored, if any were.
	RestartedAt Instant

	out    []byte // for the peer whose turn it is
	sealed int    // out[:sealed] is ready for the wire; the rest may need compressing

	keys, text []byte // scratch
	renderer   render.Renderer
	compressor telnet.Compressor

	displays  map[ID]*display // of the sessions whose latest prompt is a ScreenPrompt
	justShown []string        // the first texts of this turn

	renditions map[rendition][]byte // the values are parts of arena
	arena      []byte
}

// A rendition names one text as it is rendered for one kind of terminal.
type rendition struct {
	text    *string
	profile render.Profile
	raw     bool
}

// Buffered returns how much output the session whose turn it is has made.
func (e *Env) Buffered() int { return len(e.out) }

// keepRendition remembers rendered text, for other sessions to use until EndBatch.
func (e *Env) keepRendition(key rendition, wire []byte) {
	if e.renditions == nil || len(e.arena) > 4*MaxScratch {
		e.renditions, e.arena = map[rendition][]byte{}, e.arena[:0]
	}
	start := len(e.arena)
	e.arena = append(e.arena, wire...)
	e.renditions[key] = e.arena[start:]
}

// EndBatch forgets the texts given to ShowShared, and frees unusually large buffers.
func (e *Env) EndBatch() {
	if len(e.renditions) > 4096 {
		e.renditions = nil
	}
	clear(e.renditions)
	clear(e.justShown[:cap(e.justShown)])
	e.arena = e.arena[:0]
	if max(cap(e.out), cap(e.text), cap(e.arena)) > MaxScratch {
		e.out, e.text, e.arena, e.renderer = nil, nil, nil, render.Renderer{}
	}
}
