//go:build !linux

package netcore

import "golang.org/x/sys/unix"

// send writes to a socket without waiting.
func send(fd int32, data []byte) (int, error) { return unix.Write(int(fd), data) }
