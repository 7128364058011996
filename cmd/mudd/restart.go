package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/coreos/go-systemd/v22/daemon"
	"github.com/spf13/cobra"
	"golang.org/x/sys/unix"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world"
)

const (
	// returnTime is how long the world keeps the last run's guests for their sessions.
	returnTime = time.Minute
	// streamFarewellTime is how long everyone waits for sessions that cannot be kept to read that.
	streamFarewellTime = 500 * time.Millisecond
	// reopenTime is how long to wait for a command that found no server, and so opened the database.
	reopenTime = 30 * time.Second

	// The control socket does not outlive exec, so the answer to mudd restart is a
	// reply in this file. The server holds a lock on it until that is written.
	outcomeFile = "restart"
)

// A restarter prepares one run of the server for the next, while play goes on.
type restarter struct {
	op     *operator
	ports  *ports
	binary string

	busy  sync.Mutex     // kept once a restart is ready
	ready chan *handover // then the run must end
}

// start has mudd restart and SIGHUP prepare a restart, until stop.
func (r *restarter) start(ctx context.Context) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	r.ready = make(chan *handover, 1)
	r.op.restart = func() (string, error) { return r.prepare(ctx) }
	hangUps := make(chan os.Signal, 1)
	signal.Notify(hangUps, syscall.SIGHUP)
	var watching sync.WaitGroup
	watching.Go(func() {
		for {
			select {
			case <-hangUps:
				_, _ = r.prepare(ctx) // the log has the outcome
			case <-ctx.Done():
				return
			}
		}
	})
	return func() {
		signal.Ignore(syscall.SIGHUP) // which lasts through exec, where it would be fatal
		cancel()
		watching.Wait()
	}
}

// prepare does all that can fail harmlessly, and returns the outcome file's path.
func (r *restarter) prepare(ctx context.Context) (outcome string, err error) {
	if !r.busy.TryLock() {
		return "", errors.New("a restart is already under way")
	}
	notifySystemd(daemon.SdNotifyReloading + "\n" + daemon.SdNotifyMonotonicUsec())
	h := &handover{Format: handoverFormat, Binary: r.binary, sessions: &netcore.Frozen{}}
	if h.Listeners, err = r.ports.pass(); err == nil {
		err = r.check(ctx, h)
	}
	if err == nil {
		outcome, h.Outcome, err = lockOutcome(r.op.settings.data)
	}
	if err != nil {
		closeListeners(h.Listeners)
		r.op.log.Error("did not restart", "error", err)
		notifySystemd(daemon.SdNotifyReady)
		r.busy.Unlock()
		return "", fmt.Errorf("%w; the server is running as before", err)
	}
	r.ready <- h
	return outcome, nil
}

// notifySystemd does nothing outside systemd.
func notifySystemd(state string) { _, _ = daemon.SdNotify(false, state) }

// suspend ends a run, and puts its sessions in the handover.
func (h *handover) suspend(server *netcore.Server, entrances *entrances, op *operator) {
	op.log.Info("restarting", "binary", h.Binary)
	h.Paused = time.Now()
	entrances.close()
	server.Pause()
	op.hub.pause()
	if err := op.world.Suspend(); err != nil { // as after a crash, nobody was told of what is lost
		op.log.Error("the last changes before the restart were not saved", "error", err)
	}
	op.hub.close()
	deadline, cancel := context.WithTimeout(context.Background(), streamFarewellTime)
	defer cancel()
	h.sessions = server.Freeze(deadline)
}

// openWorld opens the database for the run that has been handed h.
func (h *handover) openWorld(cfg world.Config) (*world.World, error) {
	if h.sessions == nil {
		return world.Open(cfg)
	}
	cfg.ReturnTime = max(cfg.ReturnTime, returnTime)
	for deadline := time.Now().Add(reopenTime); ; time.Sleep(100 * time.Millisecond) {
		if w, err := world.Open(cfg); err == nil || time.Now().After(deadline) {
			return w, err
		}
	}
}

// report tells the log and mudd restart how the restart ended, if there was one.
func (h *handover) report(log *slog.Logger, fatal error) {
	if h.sessions == nil {
		return
	}
	h.sessions = nil
	var outcome reply
	switch pause := time.Since(h.Paused).Round(time.Millisecond); {
	case fatal != nil:
		outcome.Error = fmt.Sprintf("the server has stopped, as it could not start again: %v", fatal)
	case h.failure != nil:
		log.Error("did not restart", "error", h.failure, "pause", pause)
		outcome.Error = fmt.Sprintf("cannot run %s: %v; the old server has carried on, after a pause of %v", h.Binary, h.failure, pause)
	default:
		log.Info("restarted", "version", buildVersion(), "pause", pause)
		outcome.Text = fmt.Sprintf("Restarted as mudd %s, after a pause of %v.", buildVersion(), pause)
	}
	file := os.NewFile(uintptr(h.Outcome), outcomeFile)
	defer file.Close()
	_ = json.NewEncoder(file).Encode(outcome) // if the disk is full, the log has it
}

func lockOutcome(data string) (path string, fd int, err error) {
	if path, err = filepath.Abs(filepath.Join(data, controlFolder, outcomeFile)); err != nil {
		return "", 0, err
	}
	os.Remove(path) // the last one may still be being read
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return "", 0, err
	}
	defer file.Close()
	if err = unix.Flock(int(file.Fd()), unix.LOCK_EX); err == nil {
		fd, err = copyDescriptor(file)
	}
	return path, fd, err
}

// awaitOutcome returns when the new server is serving, or the process has died.
func awaitOutcome(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	var outcome reply
	if cmp.Or(unix.Flock(int(file.Fd()), unix.LOCK_SH), json.NewDecoder(file).Decode(&outcome)) != nil {
		return "", errors.New("the server did not say that it is back; see its log")
	}
	if outcome.Error != "" {
		return "", errors.New(outcome.Error)
	}
	return outcome.Text, nil
}

// withRestartAwaited makes mudd restart print the outcome, in place of its file's path.
func withRestartAwaited(commands []*cobra.Command) []*cobra.Command {
	for _, cmd := range commands {
		if ask := cmd.RunE; cmd.Name() == "restart" {
			cmd.RunE = func(cmd *cobra.Command, args []string) error {
				console, path := cmd.OutOrStdout(), &strings.Builder{}
				cmd.SetOut(path)
				if err := ask(cmd, args); err != nil {
					return err
				}
				text, err := awaitOutcome(strings.TrimSuffix(path.String(), "\n"))
				if err == nil {
					fmt.Fprintln(console, text)
				}
				return err
			}
		}
	}
	return commands
}
