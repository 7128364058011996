package door

import (
	"bytes"
	"os"
	"strconv"

	"golang.org/x/sys/unix"
)

const (
	getModes   = unix.TCGETS
	setModes   = unix.TCSETS
	expandTabs = unix.TAB3
	disabled   = 0 // the character of a key that has none
)

func setExternal(fd int, modes *unix.Termios, on bool) error {
	modes.Lflag &^= unix.EXTPROC
	if on {
		modes.Lflag |= unix.EXTPROC
	}
	return unix.IoctlSetTermios(fd, setModes, modes)
}

func flushInput(fd int) error { return unix.IoctlSetInt(fd, unix.TCFLSH, unix.TCIFLUSH) }

// signalSession signals each live process of a session, in whatever group, and
// reports whether there was any.
func signalSession(session int, signal unix.Signal) (found bool) {
	if signal == unix.SIGKILL {
		_ = unix.Kill(-session, signal) // at one stroke, so that none can fork meanwhile
	}
	for _, pid := range processesOf(session) {
		if !isZombie(pid) {
			found = unix.Kill(pid, signal) == nil || found
		}
	}
	return found
}

// reapSession waits for what is left of a session whose leader has been waited for.
// Orphans become the children of process 1, which in a container is the server.
func reapSession(session int) {
	for again := os.Getpid() == 1; again; {
		again = false
		for _, pid := range processesOf(session) {
			if unix.Kill(pid, unix.SIGKILL) != nil {
				continue
			}
			if _, err := unix.Wait4(pid, nil, 0, nil); err == nil {
				again = true // its own children are orphans now
			}
		}
	}
}

func processesOf(session int) (pids []int) {
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		if id, err := unix.Getsid(pid); err == nil && id == session {
			pids = append(pids, pid)
		}
	}
	return pids
}

func isZombie(pid int) bool {
	stat, _ := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/stat")
	return bytes.HasPrefix(stat[bytes.LastIndexByte(stat, ')')+1:], []byte(" Z"))
}
