package netcore

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// send writes to a socket without waiting. These writes are most of a server's
// work, so it passes by the kernel's file layer and, as it cannot block, by Go's
// scheduler.
func send(fd int32, data []byte) (int, error) {
	n, _, errno := unix.RawSyscall6(unix.SYS_SENDTO, uintptr(fd), uintptr(unsafe.Pointer(unsafe.SliceData(data))), uintptr(len(data)),
		unix.MSG_DONTWAIT|unix.MSG_NOSIGNAL, 0, 0)
	if errno != 0 {
		return 0, errno
	}
	return int(n), nil
}
