package backup

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/mudd/mudd/netcore/child"
)

const (
	// filePlaceholder stands for the backup in the command's arguments.
	filePlaceholder = "{file}"
	// firstRetry is the wait after the command's first failure. It doubles, up to retryTime.
	firstRetry = time.Minute
	// partingTime is how long the command has to end in, once it has been asked to.
	partingTime = 2 * time.Second
	// tailBytes is how much of the end of its output is kept, to explain a failure.
	tailBytes = 1000
)

// runCommands runs the operator's command on the newest backup whenever it has not yet
// succeeded on that, until ctx ends.
func (s *Schedule) runCommands(ctx context.Context) {
	if _, err := s.program(); err != nil {
		s.log.Warn("backup-command cannot run", "error", err)
	}
	for retry := firstRetry; ; {
		var again <-chan time.Time
		if err := s.sendNewest(ctx); err != nil {
			s.log.Error("backup-command failed", "error", err, "retry", retry)
			again = time.After(retry)
			retry = min(2*retry, retryTime)
		} else {
			retry = firstRetry
		}
		select {
		case <-ctx.Done():
			return
		case <-s.made:
		case <-again:
		}
	}
}

// unsent returns the newest backup if the command has yet to succeed on it, or else zero.
// The caller holds the mutex.
func (s *Schedule) unsent() time.Time {
	all, _ := s.list() // Status reports a bad folder
	clockWentBack := s.record.Sent.After(time.Now())
	if made := newest(all); made.After(s.record.Sent) || clockWentBack {
		return made
	}
	return time.Time{}
}

// sendNewest returns nil if there is nothing to do, or ctx has ended the command.
func (s *Schedule) sendNewest(ctx context.Context) error {
	s.mutex.Lock()
	made := s.unsent()
	s.mutex.Unlock()
	if made.IsZero() || ctx.Err() != nil {
		return nil
	}
	lock, err := s.lockCommand()
	if err != nil {
		s.update(func(r *record) { r.Command.Note(time.Now().UTC(), "", err) })
		return err
	}
	defer lock.Close()
	defer syscall.Flock(int(lock.Fd()), syscall.LOCK_UN) //nolint:errcheck // for an agent that it has left running

	s.update(func(r *record) {
		made = s.unsent() // again, in the same step that keeps it from being pruned
		r.Sending, r.Command.Running = made, !made.IsZero()
	})
	if made.IsZero() {
		return nil
	}
	file := s.path(made)
	err = s.runCommand(ctx, file, lock)
	interrupted := err != nil && ctx.Err() != nil
	s.update(func(r *record) {
		r.Sending, r.Command.Running = time.Time{}, false
		if err == nil {
			r.Sent = made
		}
		if !interrupted {
			r.Command.Note(time.Now().UTC(), file, err)
		}
	})
	if interrupted {
		s.log.Info("ended backup-command, which will run again at the next start", "file", file)
		return nil
	}
	if err == nil {
		s.log.Info("backup-command succeeded", "file", file)
	}
	return err
}

// lockCommand returns a locked file for the command to inherit. If the server is killed
// and the command is not, the lock keeps the next server from starting another.
func (s *Schedule) lockCommand() (*os.File, error) {
	lock, err := os.OpenFile(filepath.Join(s.data.Control(), "backup-command"), os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil, err
	}
	if errors.Is(syscall.Flock(int(lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK) {
		lock.Close()
		return nil, fmt.Errorf("the one that an earlier server started is still running, and has %s open", lock.Name())
	}
	return lock, nil
}

// program returns the full path of the command's program.
func (s *Schedule) program() (string, error) {
	path, err := exec.LookPath(s.Command[0])
	return absolute(path), err
}

// arguments returns the command's arguments, which end with file if they have no place for it.
func (s *Schedule) arguments(file string) []string {
	var args []string
	for _, arg := range s.Command[1:] {
		args = append(args, strings.ReplaceAll(arg, filePlaceholder, file))
	}
	if slices.Equal(args, s.Command[1:]) {
		args = append(args, file)
	}
	return args
}

// runCommand returns once the command, and all that it started, has ended. Its error
// names no argument, as those may hold a secret.
func (s *Schedule) runCommand(ctx context.Context, file string, lock *os.File) error {
	program, err := s.program()
	if err != nil {
		return err
	}
	if s.CommandTimeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.CommandTimeout)
		defer cancel()
	}
	var output tail
	cmd := exec.CommandContext(ctx, program, s.arguments(file)...)
	cmd.Dir = string(s.data)
	cmd.Env = slices.DeleteFunc(cmd.Environ(), isServersOwn)
	cmd.Stdout, cmd.Stderr = &output, &output
	cmd.ExtraFiles = []*os.File{lock}
	// In a session of its own it has no terminal to ask for a password on.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGTERM) }
	cmd.WaitDelay = partingTime
	if err := child.Start(cmd); err != nil {
		return err
	}
	err = cmd.Wait()
	_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // it fails if nothing is left
	switch {
	case err == nil:
		return nil
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		err = fmt.Errorf("it was ended after %v, which is backup-command-timeout", s.CommandTimeout)
	case errors.Is(err, exec.ErrWaitDelay):
		err = errors.New("it left work in the background, which was ended")
	}
	if said := strings.Join(strings.Fields(strings.ToValidUTF8(string(output), "")), " "); said != "" {
		err = fmt.Errorf("%w: %s", err, said)
	}
	return fmt.Errorf("%s: %w", filepath.Base(program), err)
}

// isServersOwn picks the settings, which may hold secrets, and the way to systemd.
func isServersOwn(variable string) bool {
	return strings.HasPrefix(variable, "MUDD_") || strings.HasPrefix(variable, "NOTIFY_SOCKET=")
}

// A tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(data []byte) (int, error) {
	*t = append(*t, data[max(0, len(data)-tailBytes):]...)
	*t = slices.Delete(*t, 0, max(0, len(*t)-tailBytes))
	return len(data), nil
}
