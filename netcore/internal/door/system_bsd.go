//go:build !linux

package door

import "golang.org/x/sys/unix"

const (
	getModes   = unix.TIOCGETA
	setModes   = unix.TIOCSETA
	expandTabs = unix.OXTABS
	disabled   = 0xff // the character of a key that has none
)

func setExternal(fd int, _ *unix.Termios, on bool) error {
	if on {
		return unix.IoctlSetPointerInt(fd, unix.TIOCEXT, 1)
	}
	return unix.IoctlSetPointerInt(fd, unix.TIOCEXT, 0)
}

func flushInput(fd int) error { return unix.IoctlSetPointerInt(fd, unix.TIOCFLUSH, unix.TCIFLUSH) }

// reapSession has nothing to do, as the server is never process 1 here.
func reapSession(int) {}

// signalSession signals the session's first process group, and reports whether
// it has any process.
func signalSession(session int, signal unix.Signal) bool { return unix.Kill(-session, signal) == nil }
