// Package copyover restarts the server without disconnecting its telnet players,
// which MUDs call a copyover or hot reboot. It is mudd restart, and SIGHUP.
//
//  1. While play goes on, a [Restarter] has the binary that is now on disk start
//     on a snapshot of the database, in a child process (trial.go). If that fails,
//     nothing has changed.
//  2. The server stops, and puts its sessions in a [Handover], which already has
//     its listening sockets (ports.go).
//  3. [Handover.Exec] replaces the process with that binary, where [Inherit] returns
//     the Handover. If exec fails, the old process starts again from the same one.
//  4. Once it is serving, the server writes the outcome to a file that mudd restart
//     is waiting on (outcome.go).
//
// A gateway restarts in the same way, with no database and no outcome file. A [Stopper]
// is the server's side of mudd stop.
//
// The two binaries may be of different releases, in either order. So the handover's
// format, the trial's flag and answer, and the outcome's format must not change.
package copyover

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"github.com/mudd/mudd/cmd/internal/datadir"
	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world"
)

const (
	// handoverVariable names the descriptor of a file that holds the Handover: a
	// line of JSON, then the sessions.
	handoverVariable = "MUDD_HANDOVER"
	handoverFormat   = 1

	// returnTime is how long the world keeps the last run's guests for their sessions.
	returnTime = time.Minute
	// reopenTime is how long to wait for the database. A command that found no server
	// during the restart may have opened it.
	reopenTime = 30 * time.Second
)

// A Handover is what one run of the server leaves to the next. That of the first
// run has only Binary. The names of the fields are those of the JSON.
type Handover struct {
	Format    int
	Binary    string                    // the path that the first run was started from
	Listeners map[string]passedListener // by the flag that sets the port
	Outcome   int                       // the descriptor of the outcome file
	Paused    time.Time                 // when play stopped
	Stop      *world.Downtime           `json:",omitempty"` // that was being counted down to
	Gateway   []byte                    `json:",omitempty"` // from relay.Gateway.Suspend

	Sessions *netcore.Frozen `json:"-"` // nil for the first run
	Failure  error           `json:"-"` // why the old process is carrying on instead
}

// Inherit returns the Handover that this process was started with.
func Inherit() (*Handover, error) {
	variable := os.Getenv(handoverVariable)
	if variable == "" {
		return &Handover{Binary: ownPath()}, nil
	}
	fd, err := strconv.Atoi(variable)
	if err != nil || fd <= syscall.Stderr {
		return nil, fmt.Errorf("%s is for the server's own use; unset it", handoverVariable)
	}
	if err := os.Unsetenv(handoverVariable); err != nil {
		return nil, err
	}
	file := os.NewFile(uintptr(fd), "the handover")
	defer file.Close()
	h, err := ReadHandover(file)
	if err != nil {
		return nil, err
	}
	unix.CloseOnExec(h.Outcome)
	return h, nil
}

// ownPath returns the path of the running binary. It keeps any symbolic link,
// since an upgrade may point that elsewhere.
func ownPath() string {
	running, _ := os.Executable() // without it, the trial before a restart fails
	named, err := exec.LookPath(os.Args[0])
	if err != nil {
		return running
	}
	named, err = filepath.Abs(named)
	if err != nil || !sameFile(running, named) {
		return running
	}
	return named
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// ReadHandover reads a Handover that a running server has written.
func ReadHandover(from io.Reader) (*Handover, error) {
	const unreadable = "cannot read what the running server hands over: %w"
	data, err := io.ReadAll(from)
	if err != nil {
		return nil, fmt.Errorf(unreadable, err)
	}
	line, sessions, _ := bytes.Cut(data, []byte("\n"))
	h := &Handover{Sessions: &netcore.Frozen{}}
	if err := json.Unmarshal(line, h); err != nil {
		return nil, fmt.Errorf(unreadable, err)
	}
	if h.Format != handoverFormat {
		return nil, fmt.Errorf("the running server hands over in format %d, but this release reads format %d; stop it and start this one", h.Format, handoverFormat)
	}
	return h, h.Sessions.UnmarshalBinary(sessions)
}

func (h *Handover) write(to io.Writer) error {
	sessions, err := h.Sessions.MarshalBinary()
	if err != nil {
		return err
	}
	if err := json.NewEncoder(to).Encode(h); err != nil {
		return err
	}
	_, err = to.Write(sessions)
	return err
}

// OpenWorld is world.Open for the run that has been given h.
func (h *Handover) OpenWorld(cfg world.Config) (*world.World, error) {
	if h.Sessions == nil {
		return world.Open(cfg)
	}
	cfg.ReturnTime = max(cfg.ReturnTime, returnTime)
	cfg.Restarted = true
	deadline := time.Now().Add(reopenTime)
	for {
		w, err := world.Open(cfg)
		if err == nil || time.Now().After(deadline) {
			return w, err
		}
		time.Sleep(100 * time.Millisecond)
	}
}

// Exec replaces the process with h.Binary, and returns only if it cannot.
func (h *Handover) Exec(data datadir.Dir) error {
	if err := os.MkdirAll(data.Control(), 0o700); err != nil { // a gateway has none yet
		return err
	}
	file, err := os.OpenFile(data.NewTempPath(), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	defer file.Close()
	if err := os.Remove(file.Name()); err != nil {
		return err
	}
	if err := h.write(file); err != nil {
		return err
	}
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return err
	}

	kept := []int{int(file.Fd()), h.Outcome}
	for _, l := range h.Listeners {
		kept = append(kept, l.FD)
	}
	defer unix.CloseOnExec(h.Outcome) // or else a child process would hold its lock
	for _, fd := range kept {
		if _, err := unix.FcntlInt(uintptr(fd), unix.F_SETFD, 0); err != nil {
			return err
		}
	}
	keepDescriptorLimit()
	variable := fmt.Sprintf("%s=%d", handoverVariable, kept[0])
	return syscall.Exec(h.Binary, os.Args, append(os.Environ(), variable))
}

// keepDescriptorLimit stops syscall.Exec from putting back the low limit that the
// process started with, which it does unless the program has set one.
func keepDescriptorLimit() {
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_NOFILE, &limit) == nil {
		_ = syscall.Setrlimit(syscall.RLIMIT_NOFILE, &limit) // the new process raises it anyway
	}
}
