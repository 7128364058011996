// Package door runs a program on a pseudo-terminal, and knows no telnet.
//
// Usually the kernel edits and echoes. For a client that does so itself, the
// terminal is made external (EXTPROC): the kernel then leaves input alone and
// reports each change of settings, and this package does what else it would have.
package door

import (
	"errors"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
)

// Settings are what a program has asked of its terminal, by stty's names.
type Settings struct {
	Echo, Icanon, Isig, ExpandTabs, Ixon, Ixany bool
}

// tick is how often Read looks at the settings unprompted.
const tick = 50 * time.Millisecond

// A Terminal is a pseudo-terminal for one run of a program. Only Read and Run
// wait, and each is for one goroutine.
type Terminal struct {
	master, slave *os.File
	external      atomic.Bool
	exited        atomic.Bool // the program has, and its children with it
	told          Settings    // what Read last returned

	mu      sync.Mutex
	typed   []byte // not yet given to the program
	limit   int
	wake    chan struct{}
	closing sync.Once
	closed  chan struct{}
}

// Open makes a terminal on which up to limit bytes can be typed ahead.
func Open(width, height, limit int, utf8 bool) (*Terminal, error) {
	blocking, slave, err := pty.Open()
	if err != nil {
		return nil, err
	}
	defer blocking.Close()
	// A file has deadlines only if it is made from a descriptor that does not block.
	fd, err := unix.FcntlInt(blocking.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		slave.Close()
		return nil, err
	}
	err = errors.Join(unix.SetNonblock(fd, true), unix.IoctlSetPointerInt(fd, unix.TIOCPKT, 1))
	t := &Terminal{master: os.NewFile(uintptr(fd), "door"), slave: slave, limit: limit, wake: make(chan struct{}, 1), closed: make(chan struct{})}
	if err != nil {
		t.Close()
		return nil, err
	}
	if modes := t.modes(); utf8 {
		modes.Iflag |= unix.IUTF8
		t.setModes(modes)
	}
	t.Resize(width, height)
	t.told = t.Settings()
	go t.feed()
	return t, nil
}

// Close hangs up.
func (t *Terminal) Close() {
	t.closing.Do(func() {
		close(t.closed)
		t.master.Close()
		t.slave.Close()
	})
}

// control calls f unless the file is closed. Nothing can be done about an error
// in the calls that it is used for, which come only once the program has gone.
func control(file *os.File, f func(fd int) error) {
	if raw, err := file.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { _ = f(int(fd)) })
	}
}

func (t *Terminal) modes() *unix.Termios {
	modes := &unix.Termios{}
	control(t.master, func(fd int) error {
		got, err := unix.IoctlGetTermios(fd, getModes)
		if err == nil {
			modes = got
		}
		return err
	})
	return modes
}

func (t *Terminal) setModes(modes *unix.Termios) {
	control(t.master, func(fd int) error { return unix.IoctlSetTermios(fd, setModes, modes) })
}

// Settings returns the program's settings as they are now.
func (t *Terminal) Settings() Settings {
	m := t.modes()
	return Settings{
		Echo: m.Lflag&unix.ECHO != 0, Icanon: m.Lflag&unix.ICANON != 0, Isig: m.Lflag&unix.ISIG != 0,
		ExpandTabs: m.Oflag&expandTabs == expandTabs, Ixon: m.Iflag&unix.IXON != 0, Ixany: m.Iflag&unix.IXANY != 0,
	}
}

// Resize sets the window size, which signals the program if it is a change.
func (t *Terminal) Resize(width, height int) {
	size := &unix.Winsize{Col: uint16(width), Row: uint16(height)}
	control(t.master, func(fd int) error { return unix.IoctlSetWinsize(fd, unix.TIOCSWINSZ, size) })
}

// SetExternal says whether the client edits and echoes.
func (t *Terminal) SetExternal(on bool) {
	if t.external.Swap(on) != on {
		t.keepExternal()
	}
}

// keepExternal puts EXTPROC right, since "stty sane" clears it, and returns the
// modes. That is not done as soon as it is seen, because stty checks its work.
func (t *Terminal) keepExternal() *unix.Termios {
	modes := t.modes()
	if on := t.external.Load(); on != (modes.Lflag&unix.EXTPROC != 0) {
		control(t.master, func(fd int) error { return setExternal(fd, modes, on) })
		modes = t.modes()
	}
	return modes
}

// Read waits for output or a change of settings, and uses buffer for the output.
// It returns io.EOF once the program has ended and all that it wrote is read.
func (t *Terminal) Read(buffer []byte) (output []byte, _ Settings, _ error) {
	for {
		exited := t.exited.Load()
		_ = t.master.SetReadDeadline(time.Now().Add(tick)) // if it is closed, the read will say
		n, err := t.master.Read(buffer)
		switch quiet := errors.Is(err, os.ErrDeadlineExceeded); {
		case quiet && !exited:
			t.keepExternal()
		case err != nil:
			return nil, t.told, io.EOF
		case n > 0 && buffer[0] == unix.TIOCPKT_DATA:
			output = buffer[1:n]
		}
		if now := t.Settings(); len(output) > 0 || now != t.told {
			t.told = now
			return output, now, nil
		}
	}
}
