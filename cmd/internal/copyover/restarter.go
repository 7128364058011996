package copyover

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"sync"
	"syscall"

	"github.com/coreos/go-systemd/v22/daemon"

	"github.com/mudd/mudd/cmd/internal/datadir"
	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world"
)

// A Restarter prepares one run of the server for the next, while play goes on. For a
// gateway, the world that its methods take is nil.
type Restarter struct {
	binary  string
	ports   *Ports
	data    datadir.Dir
	log     *slog.Logger
	hangUps chan os.Signal

	ctx      context.Context // done once Stop has been called
	cancel   context.CancelFunc
	watching sync.WaitGroup

	busy  sync.Mutex // held by Prepare, and never released once a restart is ready
	ready chan *Handover
}

// NewRestarter returns the Restarter for a run that has the given binary and ports.
// From now until Stop, SIGHUP asks for a restart, which waits for WatchHangUps.
func NewRestarter(binary string, ports *Ports, data datadir.Dir, log *slog.Logger) *Restarter {
	r := &Restarter{binary: binary, ports: ports, data: data, log: log}
	r.ctx, r.cancel = context.WithCancel(context.Background())
	r.ready = make(chan *Handover, 1)
	r.hangUps = make(chan os.Signal, 1)
	signal.Notify(r.hangUps, syscall.SIGHUP)
	return r
}

// WatchHangUps calls Prepare for each SIGHUP, on another goroutine.
func (r *Restarter) WatchHangUps(w *world.World) {
	r.watching.Go(func() {
		for {
			select {
			case <-r.hangUps:
				_, _ = r.Prepare(w) // the log has the outcome
			case <-r.ctx.Done():
				return
			}
		}
	})
}

// Ready delivers a Handover when a restart has been prepared. The server must then
// stop, fill in Paused and Sessions, and call Exec.
func (r *Restarter) Ready() <-chan *Handover { return r.ready }

// Stop ends any trial that is running. SIGHUP is ignored from then on, which lasts
// through exec, so that it cannot kill the new binary as that starts.
func (r *Restarter) Stop() {
	signal.Ignore(syscall.SIGHUP)
	r.cancel()
	r.watching.Wait()
}

var errUnderWay = errors.New("a restart is already under way")

// Rehearse runs the trial alone, for a restart that is to come later.
func (r *Restarter) Rehearse(w *world.World) error {
	if !r.busy.TryLock() {
		return errUnderWay
	}
	defer r.busy.Unlock()
	h, err := r.try(w)
	if err != nil {
		return r.failed(err)
	}
	closeListeners(h.Listeners)
	return nil
}

// Prepare does every part of a restart that can fail harmlessly, and then sends to
// Ready. It returns the path to give to AwaitOutcome.
func (r *Restarter) Prepare(w *world.World) (outcomePath string, err error) {
	if !r.busy.TryLock() {
		return "", errUnderWay
	}
	_, _ = daemon.SdNotify(false, daemon.SdNotifyReloading+"\n"+daemon.SdNotifyMonotonicUsec())
	h, err := r.try(w)
	if err == nil {
		if outcomePath, h.Outcome, err = r.openOutcome(w); err != nil {
			closeListeners(h.Listeners)
		}
	}
	if err != nil {
		defer r.busy.Unlock()
		_, _ = daemon.SdNotify(false, daemon.SdNotifyReady)
		return "", r.failed(err)
	}
	r.ready <- h
	return outcomePath, nil
}

// try returns a Handover with the listening sockets, if the binary passes its trial.
func (r *Restarter) try(w *world.World) (h *Handover, err error) {
	h = &Handover{Format: handoverFormat, Binary: r.binary, Sessions: &netcore.Frozen{}}
	if h.Listeners, err = r.ports.pass(); err != nil {
		return nil, err
	}
	if err := h.runTrial(r.ctx, w, r.data); err != nil {
		closeListeners(h.Listeners)
		return nil, err
	}
	return h, nil
}

func (r *Restarter) openOutcome(w *world.World) (path string, fd int, err error) {
	if w != nil {
		return lockOutcome(r.data, outcomeFile)
	}
	// Nobody waits for a gateway's, and the file in its data folder may be its world's.
	fd, err = syscall.Open(os.DevNull, syscall.O_WRONLY|syscall.O_CLOEXEC, 0)
	return "", fd, err
}

func (r *Restarter) failed(err error) error {
	r.log.Error("did not restart", "error", err)
	return fmt.Errorf("%w; the server is running as before", err)
}
