package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"github.com/mudd/mudd/netcore"
)

const (
	// handoverVariable names the descriptor of a file with the handover: a line of
	// JSON, then the sessions. Later releases must read both.
	handoverVariable = "MUDD_HANDOVER"
	handoverFormat   = 1
)

// A handover is what one run of the server leaves to the next. The first run's
// has only Binary.
type handover struct {
	Format    int
	Binary    string                    // the path that the first run was started from
	Listeners map[string]passedListener // by flag
	Outcome   int                       // the descriptor of the outcome file
	Paused    time.Time

	sessions *netcore.Frozen
	failure  error // why this process has had to carry on instead
}

type passedListener struct {
	Host     string
	Port, FD int
}

// serves reports whether the listener is the one that the settings ask for.
func (l passedListener) serves(host string, port int) bool {
	return l.Port != 0 && l.Host == host && (l.Port == port || port == 0)
}

// inherit returns what the process was left before exec, if it was restarted.
func inherit() (*handover, error) {
	variable := os.Getenv(handoverVariable)
	if variable == "" {
		return &handover{Binary: ownPath()}, nil
	}
	fd, err := strconv.Atoi(variable)
	if err = cmp.Or(err, os.Unsetenv(handoverVariable)); err != nil || fd <= syscall.Stderr {
		return nil, fmt.Errorf("%s is for the server's own use; unset it", handoverVariable)
	}
	file := os.NewFile(uintptr(fd), "the handover")
	defer file.Close()
	h, err := readHandover(file)
	if err == nil {
		unix.CloseOnExec(h.Outcome)
	}
	return h, err
}

// ownPath keeps any symbolic link, since an upgrade may point that elsewhere.
func ownPath() string {
	running, _ := os.Executable() // without it, the check before a restart fails
	named, err := exec.LookPath(os.Args[0])
	if err != nil {
		return running
	}
	a, errA := os.Stat(running)
	b, errB := os.Stat(named)
	if named, err = filepath.Abs(named); cmp.Or(err, errA, errB) != nil || !os.SameFile(a, b) {
		return running
	}
	return named
}

func readHandover(from io.Reader) (*handover, error) {
	data, err := io.ReadAll(from)
	line, sessions, _ := bytes.Cut(data, []byte("\n"))
	h := &handover{sessions: &netcore.Frozen{}}
	if err = cmp.Or(err, json.Unmarshal(line, h)); err != nil {
		return nil, fmt.Errorf("cannot read what the running server hands over: %w", err)
	}
	if h.Format != handoverFormat {
		return nil, fmt.Errorf("the running server hands over in format %d, but this release reads format %d; stop it and start this one", h.Format, handoverFormat)
	}
	return h, h.sessions.UnmarshalBinary(sessions)
}

func (h *handover) write(to io.Writer) error {
	sessions, err := h.sessions.MarshalBinary()
	if err = cmp.Or(err, json.NewEncoder(to).Encode(h)); err == nil {
		_, err = to.Write(sessions)
	}
	return err
}

// exec replaces the process with the binary, and returns only if it cannot.
func (h *handover) exec(data string) error {
	file, err := os.CreateTemp(filepath.Join(data, controlFolder), snapshotPrefix)
	if err != nil {
		return err
	}
	defer file.Close()
	if err := cmp.Or(os.Remove(file.Name()), h.write(file)); err != nil {
		return err
	}
	_, err = file.Seek(0, io.SeekStart)
	kept := []int{int(file.Fd()), h.Outcome}
	for _, l := range h.Listeners {
		kept = append(kept, l.FD)
	}
	for _, fd := range kept {
		_, failed := unix.FcntlInt(uintptr(fd), unix.F_SETFD, 0)
		err = cmp.Or(err, failed)
	}
	// Unless the limit on descriptors has been set, Exec puts back the first one.
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_NOFILE, &limit) == nil {
		_ = syscall.Setrlimit(syscall.RLIMIT_NOFILE, &limit) // the new process raises it anyway
	}
	if err == nil {
		err = syscall.Exec(h.Binary, os.Args, append(os.Environ(), fmt.Sprintf("%s=%d", handoverVariable, kept[0])))
	}
	unix.CloseOnExec(h.Outcome)
	return err
}

// ports are a run's listeners, by flag.
type ports struct {
	inherited map[string]passedListener
	open      map[string]openListener
}

type openListener struct {
	*net.TCPListener
	host string
}

// listen takes the flag's listener from the last run, unless its settings have changed.
func (p *ports) listen(host string, port int, flag string) (l net.Listener, err error) {
	if passed := p.inherited[flag]; passed.serves(host, port) {
		delete(p.inherited, flag)
		file := os.NewFile(uintptr(passed.FD), flag)
		defer file.Close()
		l, err = net.FileListener(file)
	} else {
		l, err = listen(host, port, flag)
	}
	if tcp, ok := l.(*net.TCPListener); ok {
		p.open[flag] = openListener{tcp, host}
	}
	return l, err
}

// pass copies each listener's descriptor, so that closing the listener leaves the port open.
func (p *ports) pass() (map[string]passedListener, error) {
	passed := map[string]passedListener{}
	for flag, l := range p.open {
		fd, err := copyDescriptor(l)
		if err != nil {
			closeListeners(passed)
			return nil, err
		}
		passed[flag] = passedListener{l.host, l.Addr().(*net.TCPAddr).Port, fd}
	}
	return passed, nil
}

func copyDescriptor(of syscall.Conn) (fd int, err error) {
	raw, err := of.SyscallConn()
	if err != nil {
		return 0, err
	}
	closed := raw.Control(func(original uintptr) { fd, err = unix.FcntlInt(original, unix.F_DUPFD_CLOEXEC, 0) })
	return fd, cmp.Or(closed, err)
}

func closeListeners(passed map[string]passedListener) {
	for _, l := range passed {
		_ = unix.Close(l.FD)
	}
}
