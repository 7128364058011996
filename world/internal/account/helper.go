package account

import (
	"bufio"
	"encoding/gob"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"runtime/debug"
	"strings"
	"sync"
	"syscall"
	"time"

	"golang.org/x/crypto/argon2"
)

// Each hash takes a core for tens of milliseconds, and leaves megabytes for the
// collector, so a helper process does it. At low priority that would take seconds on a
// busy machine. So a helper has the server's priority until there is a rush: more than
// rushBurst hashes beyond one in each rushInterval.
const (
	rushInterval   = 500 * time.Millisecond
	rushBurst      = 8
	helperNiceness = 10 // in a rush
	helperIdleTime = 10 * time.Second
	helperPatience = time.Minute
)

// A derivation is one run of argon2id.
type derivation struct {
	Cost
	Password, Salt []byte
}

func (d derivation) run() []byte { return argon2.IDKey(d.Password, d.Salt, d.Passes, d.KiB, 1, 32) }

// replyMark starts each line that is a reply, as a program that embeds mudd may print others.
const replyMark = "argon2id "

// Help is the helper process. It returns when in ends.
func Help(in io.Reader, out io.Writer) error {
	// Keeping freed memory spares each hash the cost of faulting it in again.
	debug.SetGCPercent(400)
	requests := gob.NewDecoder(in)
	for {
		var d derivation
		if err := requests.Decode(&d); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if _, err := fmt.Fprintf(out, "\n%s%x\n", replyMark, d.run()); err != nil {
			return err
		}
	}
}

// A Hasher makes and checks password hashes, for any goroutine.
type Hasher struct {
	Cost Cost
	// Helper is a command that runs Help. Without one, or if it fails, the work is
	// done in this process.
	Helper []string

	mutex  sync.Mutex
	all    map[*helper]bool // true while idle
	closed bool
	calmAt time.Time // when the hashes so far will no longer count towards a rush
}

type helper struct {
	cmd      *exec.Cmd
	requests *gob.Encoder
	replies  *bufio.Scanner
	timer    *time.Timer // ends it, if it is idle or stuck for long
	lowered  bool        // its priority, which only root could raise again
}

func (p *helper) derive(d derivation) ([]byte, error) {
	if err := p.requests.Encode(d); err != nil {
		return nil, err
	}
	for p.replies.Scan() {
		if sum, ok := strings.CutPrefix(p.replies.Text(), replyMark); ok {
			return hex.DecodeString(sum)
		}
	}
	return nil, io.ErrUnexpectedEOF
}

func (h *Hasher) derive(d derivation) []byte {
	p := h.take(time.Now())
	if p == nil {
		return d.run()
	}
	sum, err := p.derive(d)
	if err != nil {
		h.end(p)
		return d.run()
	}
	h.release(p)
	return sum
}

func (h *Hasher) release(p *helper) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if _, alive := h.all[p]; alive {
		h.all[p] = true
		p.timer.Reset(helperIdleTime)
	}
}

// take returns a helper for one hash, at the priority that is due, or nil.
func (h *Hasher) take(now time.Time) *helper {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	const allowance = rushBurst * rushInterval
	used := min(max(h.calmAt.Sub(now), 0), allowance)
	h.calmAt = now.Add(used + rushInterval)
	if used == 0 {
		h.endLowered()
	}
	p := h.idleOrNew()
	if p != nil && used == allowance && !p.lowered {
		_ = syscall.Setpriority(syscall.PRIO_PGRP, p.cmd.Process.Pid, helperNiceness) // it works without
		p.lowered = true
	}
	return p
}

// endLowered ends the idle helpers that a rush has left at low priority.
func (h *Hasher) endLowered() {
	for p, idle := range h.all {
		if idle && p.lowered {
			h.endLocked(p)
		}
	}
}

func (h *Hasher) idleOrNew() *helper {
	for p, idle := range h.all {
		if idle && p.timer.Reset(helperPatience) {
			h.all[p] = false
			return p
		}
	}
	if len(h.Helper) == 0 || h.closed {
		return nil
	}
	cmd := exec.Command(h.Helper[0], h.Helper[1:]...)
	// A group of its own gives every thread the priority, and keeps Ctrl-C away.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	in, errIn := cmd.StdinPipe()
	out, errOut := cmd.StdoutPipe()
	if errors.Join(errIn, errOut, cmd.Start()) != nil {
		return nil
	}
	p := &helper{cmd: cmd, requests: gob.NewEncoder(in), replies: bufio.NewScanner(out)}
	p.timer = time.AfterFunc(helperPatience, func() { h.end(p) })
	if h.all == nil {
		h.all = map[*helper]bool{}
	}
	h.all[p] = false
	return p
}

func (h *Hasher) end(p *helper) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.endLocked(p)
}

func (h *Hasher) endLocked(p *helper) {
	if _, alive := h.all[p]; alive {
		delete(h.all, p)
		p.timer.Stop()
		_, _ = p.cmd.Process.Kill(), p.cmd.Wait() // it may have ended already
	}
}

// Close ends the helpers.
func (h *Hasher) Close() {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.closed = true
	for p := range h.all {
		h.endLocked(p)
	}
}
