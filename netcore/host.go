package netcore

import (
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

// A site is what all of a server's sessions share.
type site struct {
	limits     Limits
	log        *slog.Logger
	started    time.Time
	securePort int
	programs   programs
	players    atomic.Int64
	status     atomic.Pointer[map[string][]string]
	warned     atomic.Int64 // the instant of the last warning
}

func (s *site) clock() instant { return max(1, time.Since(s.started)) }

// floodBytes is how much input that never becomes a command may come at once.
func (s *site) floodBytes() int {
	return max(minFloodBytes, 4*max(s.limits.TypeAheadBytes, s.limits.LineBytes, s.limits.SubnegotiationBytes))
}

// warn logs at most one warning a second and demotes the rest, since peers can
// cause them at will.
func (s *site) warn(message string, args ...any) {
	now, last := s.clock(), s.warned.Load()
	if (last == 0 || now-instant(last) >= time.Second) && s.warned.CompareAndSwap(last, int64(now)) {
		s.log.Warn(message, args...)
	} else {
		s.log.Debug(message, args...)
	}
}

// A host is what one goroutine lends to the sessions that it drives, one session
// at a time, so that they need no buffers of their own.
type host struct {
	*site
	now    instant
	events []Event

	// Round a restart, no input is answered and no session's time runs out.
	paused, thawing bool
	thawedAt        instant
	// doors starts a Door's program, or says why not.
	doors func(*session, *Program, *Output) (failure string)

	out    []byte // for the current session's peer
	sealed int    // out[:sealed] is ready for the wire; the rest may need compressing

	keys, text []byte // scratch
	renderer   render.Renderer
	compressor telnet.Compressor

	renditions map[rendition][]byte // of outputs with many recipients; held in arena
	arena      []byte
}

func (h *host) holdsInput() bool { return h.paused || h.thawing }

type rendition struct {
	output  *Output
	profile render.Profile
	raw     bool
}

// maxScratch is the size past which a buffer is not kept for reuse.
const maxScratch = 1 << 20

// writeText adds text to the output, fitted to the terminal.
func (s *session) writeText(text string, layout render.Layout) {
	h := s.host
	h.text = h.renderer.Append(h.text[:0], text, s.profile, layout)
	s.writeData(h.text)
}

// writeShared is writeText that renders once for each profile, until tidy.
func (s *session) writeShared(o *Output, layout render.Layout) {
	h, key := s.host, rendition{o, s.profile, s.raw}
	if wire, ok := h.renditions[key]; ok {
		h.out = append(h.out, wire...)
		return
	}
	start := len(h.out)
	s.writeText(o.Text, layout)
	if h.renditions == nil || len(h.arena) > 4*maxScratch {
		h.renditions, h.arena = map[rendition][]byte{}, h.arena[:0]
	}
	from := len(h.arena)
	h.arena = append(h.arena, h.out[start:]...)
	h.renditions[key] = h.arena[from:]
}

// tidy ends a batch of outputs, and lets go of what an unusual one needed.
func (h *host) tidy() {
	if len(h.renditions) > 4096 {
		h.renditions = nil
	}
	clear(h.renditions)
	h.arena = h.arena[:0]
	if max(cap(h.out), cap(h.text), cap(h.arena)) > maxScratch {
		h.out, h.text, h.arena, h.renderer = nil, nil, nil, render.Renderer{}
	}
}
