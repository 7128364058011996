package door

import (
	"context"
	"os/exec"
	"syscall"
	"time"
)

// graceTime is how long a program has to save its work after a hang-up.
const graceTime = 2 * time.Second

// Run runs a program in a session of its own, and returns when it and its
// children have ended. When ctx ends they are hung up on, and soon killed.
func (t *Terminal) Run(ctx context.Context, cmd *exec.Cmd) error {
	defer t.exited.Store(true)
	defer t.slave.Close()
	cmd.Stdin, cmd.Stdout, cmd.Stderr = t.slave, t.slave, t.slave
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	if err := cmd.Start(); err != nil {
		return err
	}
	session := cmd.Process.Pid
	defer signalSession(session, syscall.SIGKILL)
	exited := make(chan error, 1)
	go func() { exited <- cmd.Wait() }()
	select {
	case err := <-exited:
		return err
	case <-ctx.Done():
	}

	signalSession(session, syscall.SIGHUP)
	t.Close()
	// A shell that only started the real program ends at once, so wait for them all.
	for end := time.Now().Add(graceTime); signalSession(session, 0) && time.Now().Before(end); {
		time.Sleep(tick)
	}
	signalSession(session, syscall.SIGKILL)
	return <-exited
}
