package door

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"time"

	"github.com/mudd/mudd/netcore/child"
)

const (
	graceTime    = 2 * time.Second // how long a program has to save its work after a hang-up
	maxLastWords = 1000            // of a program's standard output and error, for the log
)

// supervise runs a command that starts a Unix session, and returns when it and its children
// have ended. When ctx ends they are signalled, hangUp is called, and they are soon killed.
func supervise(ctx context.Context, cmd *exec.Cmd, hangUp func()) error {
	if err := child.Start(cmd); err != nil {
		return err
	}
	leader := cmd.Process.Pid
	defer reapSession(leader)
	defer signalSession(leader, syscall.SIGKILL)
	exited := make(chan error, 1)
	go func() { exited <- cmd.Wait() }()
	select {
	case err := <-exited:
		return err
	case <-ctx.Done():
	}

	signalSession(leader, syscall.SIGHUP)
	hangUp()
	// A shell that only started the real program ends at once, so wait for them all.
	for end := time.Now().Add(graceTime); signalSession(leader, 0) && time.Now().Before(end); {
		time.Sleep(tick)
	}
	signalSession(leader, syscall.SIGKILL)
	return <-exited
}

// runWithoutTerminal supervises a program that reaches its player some other way, as by a file
// that it inherits. If it fails, the error has the last that it printed.
func runWithoutTerminal(ctx context.Context, p *Program, v *visit, inherited []*os.File, hangUp func()) error {
	return p.withCommand(v, func(cmd *exec.Cmd) error {
		said := &lastWords{}
		cmd.Stdout, cmd.Stderr, cmd.WaitDelay = said, said, tick
		cmd.ExtraFiles, cmd.SysProcAttr = inherited, &syscall.SysProcAttr{Setsid: true}
		switch err := supervise(ctx, cmd, hangUp); {
		case err == nil, errors.Is(err, exec.ErrWaitDelay): // it left a child behind
			return nil
		case len(said.text) > 0:
			return fmt.Errorf("%w, after: %s", err, said.text)
		default:
			return err
		}
	})
}

// lastWords keeps the end of what is written to it.
type lastWords struct{ text []byte }

func (w *lastWords) Write(data []byte) (int, error) {
	w.text = append(w.text, data...)
	w.text = w.text[max(0, len(w.text)-maxLastWords):]
	return len(data), nil
}
