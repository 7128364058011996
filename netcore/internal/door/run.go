package door

import (
	"context"
	"errors"
	"os/exec"
	"time"

	"github.com/mudd/mudd/netcore/internal/session"
)

const (
	maxRead = 4 << 10 // of a program's output at a time
	// A program is not read while its player has more than maxUnread to catch up on.
	maxUnread   = 64 << 10
	unreadCheck = 20 * time.Millisecond
)

// A run is one player's use of a program. Its goroutines wait for the session's,
// which never waits for them.
type run struct {
	config      *Config
	conn        Conn
	name        string
	node        node
	line        line
	passthrough *session.Passthrough // only for use in onSession
	left        <-chan struct{}      // closed when the program has been hung up on
}

// execute runs the program to its end.
func (r *run) execute(ctx context.Context, p player, screen session.Terminal) Result {
	defer r.line.Close()
	v, err := newVisit(p, r.node, screen)
	if err != nil {
		return r.resultOf(err)
	}
	if v.time > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, v.time)
		defer cancel()
	}
	return r.resultOf(r.copyOutput(ctx, v))
}

// resultOf logs the error with which a run ended, and returns what to tell the handler.
func (r *run) resultOf(err error) Result {
	var exit *exec.ExitError
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return Timeout
	case errors.As(err, &exit):
		r.config.Log.Debug("a door's program ended badly", "door", r.name, "session", r.conn.Session().ID(), "error", err)
	case err != nil && !errors.Is(err, context.Canceled):
		r.config.Warn("cannot run a door's program", "door", r.name, "error", err)
		return Failed
	}
	return Ran
}

// copyOutput runs the program and shows its output, no faster than the player
// reads it. It returns ctx's error if that is what ended the program.
func (r *run) copyOutput(ctx context.Context, v *visit) error {
	ended := make(chan error, 1)
	go func() {
		err := r.line.Serve(ctx, r.node.program, v)
		if ctx.Err() != nil {
			err = ctx.Err()
		}
		ended <- err
	}()
	// One byte of output can become three, and the session must stay within its limit.
	limit := r.config.OutputBytes
	buffer := make([]byte, max(2, min(maxRead, limit/8)))
	room := min(maxUnread, limit/4)
	for ctx.Err() == nil {
		output, modes, err := r.line.Read(buffer)
		if err != nil {
			break
		}
		unread := r.onSession(func() { r.passthrough.Write(output, modes) })
		for unread > room && ctx.Err() == nil {
			time.Sleep(unreadCheck)
			unread = r.onSession(func() {})
		}
	}
	return <-ended
}

// finish gives the session back to the handler, unless it has already left.
func (r *run) finish(result Result) {
	r.onSession(func() {
		r.conn.Returned(result)
		r.passthrough.Finish()
	})
}

// onSession calls f on the session's goroutine, if the session is still at this
// door, and returns how much output the player has yet to read.
func (r *run) onSession(f func()) (unread int) {
	done := make(chan int, 1)
	r.conn.Post(func() {
		if r.passthrough.Active() {
			f()
			done <- r.conn.Flush()
		}
	})
	select {
	case unread = <-done:
	case <-r.left:
	}
	return unread
}
