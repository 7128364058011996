package netcore

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"time"

	"github.com/mudd/mudd/netcore/internal/door"
)

const (
	doorRead      = 4 << 10
	doorRoomCheck = 20 * time.Millisecond
)

// openDoor carries out a Door. The program is started off the loop.
func (l *loop) openDoor(s *session, program *Program, o *Output) (failure string) {
	programs := &l.programs
	if l.paused || !l.server.hasRoom() {
		return "busy"
	}
	n, ok := programs.take(program)
	if !ok {
		return "busy"
	}
	terminal, err := door.Open(s.terminal.Width, s.terminal.Height, l.limits.TypeAheadBytes, program.Charset == UTF8)
	if err != nil {
		programs.free(n)
		l.warn("cannot make a terminal for a door", "door", o.Text, "error", err)
		return "failed"
	}
	ctx, hangUp := context.WithCancel(context.Background())
	v := &visit{
		loop: l, conn: l.conns[s.id], name: o.Text, node: n, left: ctx.Done(),
		doorway: doorway{terminal: terminal, hangUp: hangUp, charset: renderCharset(program.Charset), settings: terminal.Settings()},
	}
	player, screen := o.JSON, s.terminal
	s.enterDoor(&v.doorway)
	programs.running.Go(func() {
		failure := v.run(ctx, player, screen)
		programs.free(n)
		v.do(func(c *conn) { c.returnFromDoor(failure) })
	})
	return ""
}

// A visit is one run of a door's program. Its goroutines wait for the loop, and
// the loop never waits for them.
type visit struct {
	doorway // for the loop alone, but for its terminal
	loop    *loop
	conn    *conn
	name    string
	node    node
	left    <-chan struct{} // closed when the session has left the door
}

// run returns the Text of the Returned event.
func (v *visit) run(ctx context.Context, player string, screen *Terminal) (failure string) {
	defer v.terminal.Close()
	log := v.loop.log.With("door", v.name, "session", v.conn.id)
	if limit := v.node.program.Time; limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	folder, err := os.MkdirTemp("", "mudd-door-")
	if err == nil {
		defer os.RemoveAll(folder)
		var cmd *exec.Cmd
		if cmd, err = v.node.command(folder, player, screen); err == nil {
			err = v.watch(ctx, cmd)
		}
	}
	var exit *exec.ExitError
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return "timeout"
	case errors.As(err, &exit):
		log.Debug("a door's program ended badly", "error", err)
	case err != nil && !errors.Is(err, context.Canceled):
		v.loop.warn("cannot run a door's program", "door", v.name, "error", err)
		return "failed"
	}
	return ""
}

// watch runs the program and shows its output. It returns ctx's error if that
// is what ended the program.
func (v *visit) watch(ctx context.Context, cmd *exec.Cmd) error {
	ended := make(chan error, 1)
	go func() {
		err := v.terminal.Run(ctx, cmd)
		if ctx.Err() != nil {
			err = ctx.Err()
		}
		ended <- err
	}()
	// One byte of output can become three, and the session must stay within its limit.
	limit := v.loop.limits.OutputBytes
	buffer, room := make([]byte, max(2, min(doorRead, limit/8))), min(sendBuffer, limit/4)
	for ctx.Err() == nil {
		output, settings, err := v.terminal.Read(buffer)
		if err != nil {
			break
		}
		unread := v.do(func(c *conn) { c.showDoor(output, settings) })
		for unread > room && ctx.Err() == nil {
			time.Sleep(doorRoomCheck)
			unread = v.do(func(*conn) {})
		}
	}
	return <-ended
}

// do runs f on the loop, if the session is still at this door, and returns how
// much output it has yet to read.
func (v *visit) do(f func(*conn)) (unread int) {
	done := make(chan int, 1)
	v.loop.mailbox.run(func() {
		if c := v.conn; c.door == &v.doorway && !v.loop.paused {
			f(c)
			v.loop.settle(c)
			done <- c.unread()
		}
	})
	select {
	case unread = <-done:
	case <-v.left:
	}
	return unread
}
