package door

import (
	"slices"
	"time"

	"golang.org/x/sys/unix"
)

// A Key is one whose character the program chooses.
type Key int

// The keys.
const (
	Interrupt Key = unix.VINTR
	Quit      Key = unix.VQUIT
	Suspend   Key = unix.VSUSP
	EndOfFile Key = unix.VEOF
	Erase     Key = unix.VERASE
	Kill      Key = unix.VKILL
)

var signals = map[Key]unix.Signal{Interrupt: unix.SIGINT, Quit: unix.SIGQUIT, Suspend: unix.SIGTSTP}

// readCheck is how often to see whether the program has read its line.
const readCheck = 5 * time.Millisecond

// A Receipt says what became of some typing.
type Receipt struct {
	Queued  int  // bytes that wait for the program
	Signals int  // that were sent, or that the kernel will send
	Dropped bool // too much was waiting already
}

// Press types a key's character, if it has one.
func (t *Terminal) Press(key Key) Receipt {
	if c := t.modes().Cc[key]; c != disabled {
		return t.Type([]byte{c})
	}
	return Receipt{}
}

// Type takes what a keyboard would send, in which Enter is CR. On an external
// terminal, one call sends each signal at most once.
func (t *Terminal) Type(data []byte) (r Receipt) {
	modes := t.keepExternal()
	t.mu.Lock()
	defer t.mu.Unlock()
	kept := len(t.typed)
	var sent []Key
	for _, c := range data {
		key, isSignal := signalKey(c, modes)
		switch {
		case modes.Lflag&unix.EXTPROC == 0:
			if t.typed = append(t.typed, c); isSignal {
				r.Signals++
			}
		case isSignal:
			if modes.Lflag&unix.NOFLSH == 0 {
				t.typed, kept = nil, 0
			}
			if !slices.Contains(sent, key) {
				t.signal(key, modes)
				sent = append(sent, key)
				r.Signals++
			}
		default:
			t.typed = appendMapped(t.typed, c, modes)
		}
	}
	if r.Dropped = len(t.typed) > t.limit; r.Dropped {
		t.typed = t.typed[:kept]
		return r
	}
	r.Queued = len(t.typed) - kept
	select {
	case t.wake <- struct{}{}:
	default:
	}
	return r
}

// signalKey returns the key of a character that stands for a signal.
func signalKey(c byte, modes *unix.Termios) (_ Key, ok bool) {
	if modes.Lflag&unix.ISIG == 0 || c == disabled {
		return 0, false
	}
	for _, key := range [...]Key{Interrupt, Quit, Suspend} {
		if c == modes.Cc[key] {
			return key, true
		}
	}
	return 0, false
}

func (t *Terminal) signal(key Key, modes *unix.Termios) {
	if modes.Lflag&unix.NOFLSH == 0 {
		control(t.slave, flushInput)
	}
	control(t.master, func(fd int) error { return unix.IoctlSetInt(fd, unix.TIOCSIG, int(signals[key])) })
}

// appendMapped does to line ends what the kernel would.
func appendMapped(dst []byte, c byte, modes *unix.Termios) []byte {
	switch {
	case c == '\r' && modes.Iflag&unix.IGNCR != 0:
		return dst
	case c == '\r' && (modes.Iflag&unix.ICRNL != 0 || modes.Lflag&unix.ICANON != 0):
		c = '\n'
	case c == '\n' && modes.Iflag&unix.INLCR != 0:
		c = '\r'
	}
	return append(dst, c)
}

// feed gives the program what is typed, as fast as it will take it.
func (t *Terminal) feed() {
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
func (t *Terminal) next() (part []byte, again <-chan time.Time) {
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
		eof := modes.Cc[EndOfFile]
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

func (t *Terminal) hasUnread() (unread bool) {
	control(t.slave, func(fd int) error {
		watched := []unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}
		_, err := unix.Poll(watched, 0)
		unread = err != nil || watched[0].Revents&unix.POLLIN != 0
		return err
	})
	return unread
}
