package door

import (
	"bytes"
	"os"
	"os/exec"
	"runtime"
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

// startProgram starts cmd without the server's ambient capabilities, such as the one
// that systemd gives it for low ports. No door needs them, and bwrap refuses to run
// with any. They belong to the thread, which gets them back for the sake of a restart.
func startProgram(cmd *exec.Cmd) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	for capability := range uintptr(unix.CAP_LAST_CAP + 1) {
		held, _ := unix.PrctlRetInt(unix.PR_CAP_AMBIENT, unix.PR_CAP_AMBIENT_IS_SET, capability, 0, 0) // an error means no
		if held != 1 {
			continue
		}
		if err := unix.Prctl(unix.PR_CAP_AMBIENT, unix.PR_CAP_AMBIENT_LOWER, capability, 0, 0); err != nil {
			return os.NewSyscallError("prctl", err)
		}
		defer func() { _ = unix.Prctl(unix.PR_CAP_AMBIENT, unix.PR_CAP_AMBIENT_RAISE, capability, 0, 0) }() // it is still permitted
	}
	return cmd.Start()
}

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
