package child

import (
	"os"
	"os/exec"
	"runtime"

	"golang.org/x/sys/unix"
)

// Start starts cmd without the server's ambient capabilities, such as the one
// that systemd gives it for low ports. No child needs them, and bwrap refuses to run
// with any. They belong to the thread, which gets them back for the sake of a restart.
func Start(cmd *exec.Cmd) error {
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
