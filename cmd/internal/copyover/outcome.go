package copyover

import (
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/sys/unix"

	"github.com/mudd/mudd/cmd/internal/datadir"
)

// The control socket does not outlive exec, so mudd restart gets its answer from
// this file in the control folder. The server holds a lock on it, through exec,
// until it has written an outcome there.
const outcomeFile = "restart"

type outcome struct {
	Text  string
	Error string `json:",omitempty"`
}

// lockOutcome makes an outcome file, and returns a descriptor that holds its lock.
func lockOutcome(data datadir.Dir, name string) (path string, fd int, err error) {
	path, err = filepath.Abs(filepath.Join(data.Control(), name))
	if err != nil {
		return "", 0, err
	}
	os.Remove(path) // the last one may still be being read, so it is not overwritten
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return "", 0, err
	}
	defer file.Close()
	if err := unix.Flock(int(file.Fd()), unix.LOCK_EX); err != nil {
		return "", 0, err
	}
	if fd, err = copyDescriptor(file); err != nil {
		return "", 0, err
	}
	return path, fd, nil
}

// Report tells the log and mudd restart how the restart ended, and lets go of the
// sessions. The error is the one that kept the server from starting, if any. Report
// does nothing for the first run, or if it has been called before.
func (h *Handover) Report(log *slog.Logger, version string, fatal error) {
	if h.Sessions == nil {
		return
	}
	h.Sessions = nil
	pause := time.Since(h.Paused).Round(time.Millisecond)
	var result outcome
	switch {
	case fatal != nil:
		result.Error = fmt.Sprintf("the server has stopped, as it could not start again: %v", fatal)
	case h.Failure != nil:
		log.Error("did not restart", "error", h.Failure, "pause", pause)
		result.Error = fmt.Sprintf("cannot run %s: %v; the old server has carried on, after a pause of %v", h.Binary, h.Failure, pause)
	default:
		log.Info("restarted", "version", version, "pause", pause)
		result.Text = fmt.Sprintf("Restarted as mudd %s, after a pause of %v.", version, pause)
	}
	file := os.NewFile(uintptr(h.Outcome), outcomeFile)
	defer file.Close()
	_ = json.NewEncoder(file).Encode(result) // if the disk is full, the log has it
}

// AwaitOutcome waits until the new server is serving, or its process has died. The
// path is the one that Restarter.Prepare or Stopper.Stop returned. The text is for the operator.
func AwaitOutcome(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	var result outcome
	if err = unix.Flock(int(file.Fd()), unix.LOCK_SH); err == nil {
		err = json.NewDecoder(file).Decode(&result)
	}
	if err != nil && filepath.Base(path) == stopFile {
		return "", errors.New("the server has gone, but did not say that it had saved; see its log")
	} else if err != nil {
		return "", errors.New("the server did not say that it is back; see its log")
	}
	if result.Error != "" {
		return "", errors.New(result.Error)
	}
	return result.Text, nil
}
