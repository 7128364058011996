package door

import (
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"

	"github.com/mudd/mudd/netcore/internal/session"
)

const (
	tick      = 50 * time.Millisecond // how often Read looks at the settings unprompted
	readCheck = 5 * time.Millisecond  // how often to see whether the program has read its line
	// signalCost is what sending a signal counts towards a flood, in bytes.
	signalCost = 256
)

// A terminal is a line that is a pseudo-terminal.
//
// Usually the kernel edits and echoes. For a client that does so itself, the
// terminal is made external (EXTPROC): the kernel then leaves input alone and
// reports each change of settings, and Type does the rest of the kernel's work.
type terminal struct {
	master, slave *os.File
	external      atomic.Bool
	exited        atomic.Bool   // the program has, and its children with it
	told          session.Modes // what Read last returned

	mu      sync.Mutex
	typed   []byte // not yet given to the program
	limit   int
	wake    chan struct{}
	closing sync.Once
	closed  chan struct{}
}

// openTerminal makes a terminal on which up to limit bytes can be typed ahead.
func openTerminal(width, height, limit int, utf8 bool) (*terminal, error) {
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
	t := &terminal{master: os.NewFile(uintptr(fd), "door"), slave: slave, limit: limit, wake: make(chan struct{}, 1), closed: make(chan struct{})}
	if err != nil {
		t.Close()
		return nil, err
	}
	if utf8 {
		modes := t.modes()
		modes.Iflag |= unix.IUTF8
		t.setModes(modes)
	}
	t.Resize(width, height)
	t.told = t.Settings()
	go t.feed()
	return t, nil
}

// Close hangs up.
func (t *terminal) Close() {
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

func (t *terminal) modes() *unix.Termios {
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

func (t *terminal) setModes(modes *unix.Termios) {
	control(t.master, func(fd int) error { return unix.IoctlSetTermios(fd, setModes, modes) })
}

// Settings returns the program's settings as they are now.
func (t *terminal) Settings() session.Modes {
	m := t.modes()
	return session.Modes{
		Echo:          m.Lflag&unix.ECHO != 0,
		Lines:         m.Lflag&unix.ICANON != 0,
		Signals:       m.Lflag&unix.ISIG != 0,
		ExpandTabs:    m.Oflag&expandTabs == expandTabs,
		FlowControl:   m.Iflag&unix.IXON != 0,
		AnyKeyResumes: m.Iflag&unix.IXANY != 0,
	}
}

// Resize sets the window size, which signals the program if it is a change.
func (t *terminal) Resize(width, height int) {
	size := &unix.Winsize{Col: uint16(width), Row: uint16(height)}
	control(t.master, func(fd int) error { return unix.IoctlSetWinsize(fd, unix.TIOCSWINSZ, size) })
}

// SetExternal says whether the client edits and echoes.
func (t *terminal) SetExternal(on bool) {
	if t.external.Swap(on) != on {
		t.keepExternal()
	}
}

// keepExternal puts EXTPROC right, since "stty sane" clears it, and returns the
// modes. That is not done as soon as it is seen, because stty checks its work.
func (t *terminal) keepExternal() *unix.Termios {
	modes := t.modes()
	if on := t.external.Load(); on != (modes.Lflag&unix.EXTPROC != 0) {
		control(t.master, func(fd int) error { return setExternal(fd, modes, on) })
		modes = t.modes()
	}
	return modes
}

// Read waits for output or a change of settings, and uses buffer for the output.
// It returns io.EOF once the program has ended and all that it wrote is read.
func (t *terminal) Read(buffer []byte) (output []byte, _ session.Modes, _ error) {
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

// Serve runs the program with this as its controlling terminal.
func (t *terminal) Serve(ctx context.Context, p *Program, v *visit) error {
	defer t.exited.Store(true)
	defer t.slave.Close()
	return p.withCommand(v, func(cmd *exec.Cmd) error {
		cmd.Stdin, cmd.Stdout, cmd.Stderr = t.slave, t.slave, t.slave
		cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
		return supervise(ctx, cmd, t.Close)
	})
}

// Press types a key's character, if it has one.
func (t *terminal) Press(key controlKey) session.Receipt {
	if c := t.modes().Cc[key]; c != disabled {
		return t.Type([]byte{c})
	}
	return session.Receipt{}
}

// Type takes what a keyboard would send, in which Enter is CR. On an external
// terminal, one call sends each signal at most once.
func (t *terminal) Type(data []byte) (r session.Receipt) {
	modes := t.keepExternal()
	t.mu.Lock()
	defer t.mu.Unlock()
	kept := len(t.typed)
	var sent []controlKey
	for _, c := range data {
		key, isSignal := signalKey(c, modes)
		switch {
		case modes.Lflag&unix.EXTPROC == 0:
			t.typed = append(t.typed, c)
			if isSignal {
				r.Cost += signalCost
			}
		case isSignal:
			if modes.Lflag&unix.NOFLSH == 0 {
				t.typed, kept = nil, 0
			}
			if !slices.Contains(sent, key) {
				t.signal(key, modes)
				sent = append(sent, key)
				r.Cost += signalCost
			}
		default:
			t.typed = appendMapped(t.typed, c, modes)
		}
	}
	r.Dropped = len(t.typed) > t.limit
	if r.Dropped {
		t.typed = t.typed[:kept]
		return r
	}
	r.Accepted = len(t.typed) - kept
	select {
	case t.wake <- struct{}{}:
	default:
	}
	return r
}

func (t *terminal) signal(key controlKey, modes *unix.Termios) {
	if modes.Lflag&unix.NOFLSH == 0 {
		control(t.slave, flushInput)
	}
	control(t.master, func(fd int) error { return unix.IoctlSetInt(fd, unix.TIOCSIG, int(signals[key])) })
}

// feed gives the program what is typed, as fast as it will take it.
func (t *terminal) feed() {
	for {
		part, again := t.next()
		if len(part) > 0 {
			_, _ = t.master.Write(part) // it fails only once the terminal is closed
			continue
		}
		select {
		case <-t.wake:
		case <-again:
		case <-t.closed:
			return
		}
	}
}

// next takes what can be written now, or else may say when to ask again.
//
// On an external terminal a read gets all that is waiting, and sees the end of
// file only if that is alone. So a program that reads lines is given one at a time.
func (t *terminal) next() (part []byte, again <-chan time.Time) {
	t.mu.Lock()
	defer t.mu.Unlock()
	n := len(t.typed)
	if n == 0 {
		t.typed = nil
		return nil, nil
	}
	const lines = unix.EXTPROC | unix.ICANON
	if modes := t.modes(); modes.Lflag&lines == lines {
		if t.hasUnread() {
			return nil, time.After(readCheck)
		}
		eof := modes.Cc[keyEndOfFile]
		if end := slices.IndexFunc(t.typed, func(c byte) bool { return c == '\n' || c == eof }); end > 0 && t.typed[end] == eof {
			part, t.typed = t.typed[:end], t.typed[end+1:] // after text, the key only sends that text
			return part, nil
		} else if end >= 0 {
			n = end + 1
		}
	}
	part, t.typed = t.typed[:n], t.typed[n:]
	return part, nil
}

func (t *terminal) hasUnread() (unread bool) {
	control(t.slave, func(fd int) error {
		watched := []unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}
		_, err := unix.Poll(watched, 0)
		unread = err != nil || watched[0].Revents&unix.POLLIN != 0
		return err
	})
	return unread
}
