package copyover

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/mudd/mudd/cmd/internal/datadir"
	"github.com/mudd/mudd/world"
)

// For its trial, the new binary is run with TrialFlag and then the server's own
// arguments. Its input is a Handover with no sessions.
const (
	// TrialFlag is the name of a hidden flag, whose value is a snapshot of the database.
	TrialFlag = "check-restart"
	// TrialPassed is all that a binary prints if it could take over.
	TrialPassed = "ready to take over"

	trialTime = 5 * time.Minute
)

// runTrial runs h.Binary on a snapshot, since this process has the database locked.
func (h *Handover) runTrial(ctx context.Context, w *world.World, data datadir.Dir) error {
	snapshot := data.NewTempPath()
	if err := takeSnapshot(w, snapshot); err != nil {
		return err
	}
	defer os.Remove(snapshot)
	var stdin, stdout, stderr bytes.Buffer
	if err := h.write(&stdin); err != nil {
		return err
	}

	ctx, cancel := context.WithTimeout(ctx, trialTime)
	defer cancel()
	args := append([]string{"--" + TrialFlag + "=" + snapshot}, os.Args[1:]...)
	cmd := exec.CommandContext(ctx, h.Binary, args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = &stdin, &stdout, &stderr
	cmd.WaitDelay = time.Second
	err := cmd.Run()

	reason, _, _ := strings.Cut(strings.TrimSpace(stderr.String()), "\n")
	reason = strings.ReplaceAll(strings.TrimPrefix(reason, "mudd: "), snapshot, string(data.Database()))
	switch {
	case ctx.Err() != nil:
		err = errors.New("it did not finish starting")
	case err != nil && reason != "":
		err = errors.New(reason)
	case err == nil && strings.TrimSpace(stdout.String()) != TrialPassed:
		err = errors.New("it does not answer as mudd does")
	case err == nil:
		return nil
	}
	return fmt.Errorf("%s cannot take over: %w", h.Binary, err)
}

// takeSnapshot makes no file for a gateway, whose trial ignores the path.
func takeSnapshot(w *world.World, path string) error {
	if w == nil {
		return nil
	}
	if err := w.Stats().DiskError; err != nil {
		return fmt.Errorf("the database cannot be written: %w", err)
	}
	if err := w.CopyPages(path); err != nil { // a backup would hide damage that stops a start
		return fmt.Errorf("cannot copy the database for the new binary to try: %w", err)
	}
	return nil
}

// TrialListen returns the ListenFunc for a binary that is on trial. In place of a
// port that the running server would hand over, it opens any free one on loopback.
func (h *Handover) TrialListen(listen ListenFunc) ListenFunc {
	return func(host string, port int, flag string) (net.Listener, error) {
		if h.Listeners[flag].matches(host, port) {
			host, port = "127.0.0.1", 0
		}
		return listen(host, port, flag)
	}
}

// OpenSnapshot is OpenWorld for a binary that is on trial.
func OpenSnapshot(cfg world.Config, snapshot string) (*world.World, error) {
	cfg.Database, cfg.DryRun = snapshot, true
	cfg.ReturnTime = max(cfg.ReturnTime, returnTime)
	w, err := world.Open(cfg)
	// An upgrade keeps a copy. That it could is part of the trial, but it is not needed.
	copies, _ := filepath.Glob(snapshot + ".format*")
	for _, name := range copies {
		os.Remove(name)
	}
	return w, err
}
