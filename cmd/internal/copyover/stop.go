package copyover

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/mudd/mudd/cmd/internal/datadir"
)

// mudd stop gets its answer as mudd restart does, from a file in the control folder. The
// server never lets go of this one's lock, so the answer comes when the process has gone.
const stopFile = "stop"

// A Stopper ends the process on the operator's word.
type Stopper struct {
	data   datadir.Dir
	cancel context.CancelCauseFunc

	mu    sync.Mutex
	asked bool
	path  string // of the outcome file; empty if it could not be made
	fd    int
}

// NewStopper returns a context that ends with parent, or at Stop.
func NewStopper(parent context.Context, data datadir.Dir) (context.Context, *Stopper) {
	ctx, cancel := context.WithCancelCause(parent)
	return ctx, &Stopper{data: data, cancel: cancel}
}

// Stop ends the context, and returns the path to give to AwaitOutcome. After an error there
// is no such file, but the server stops all the same: a full disk is a good reason to.
func (s *Stopper) Stop() (outcomePath string, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.asked = true
	if s.path == "" {
		s.path, s.fd, err = lockOutcome(s.data, stopFile)
	}
	s.cancel(errors.New("the server was told to stop"))
	return s.path, err
}

// Report leaves mudd stop the error with which the server has stopped, which may be nil.
// It reports whether Stop was called.
func (s *Stopper) Report(failure error) (asked bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.path != "" {
		result := outcome{Text: "Stopped."}
		if failure != nil {
			result = outcome{Error: fmt.Sprintf("the server has stopped, but not cleanly: %v", failure)}
		}
		data, _ := json.Marshal(result) // it holds only strings
		_, _ = unix.Write(s.fd, data)   // if the disk is full, the log has it
	}
	return s.asked
}

// Busy reports whether a process has the data folder, even if it does not answer: one that
// is starting, restarting or stopping, or a command that has the database open.
func Busy(data datadir.Dir) bool {
	return isLocked(filepath.Join(data.Control(), outcomeFile)) ||
		isLocked(string(data.Database())) ||
		isLocked(filepath.Join(data.Control(), stopFile))
}

func isLocked(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	return errors.Is(unix.Flock(int(file.Fd()), unix.LOCK_SH|unix.LOCK_NB), unix.EWOULDBLOCK)
}
