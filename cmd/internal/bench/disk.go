package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/unix"
)

const sectorBytes = 512

// A disk is the path of a block device's stat file, on Linux, or empty if there is none.
// It counts every process's writes. A process's own write_bytes is no substitute:
// that counts the whole of a large folio when one page of it is changed.
type disk string

// writes is what a disk has been asked to do so far. Its syncs are flushes of its cache.
type writes struct{ bytes, syncs float64 }

// diskUnder finds the disk that holds a folder.
func diskUnder(dir string) (disk, error) {
	var info unix.Stat_t
	if err := unix.Stat(dir, &info); err != nil {
		return "", fmt.Errorf("%s: %w", dir, err)
	}
	number := uint64(info.Dev) //nolint:unconvert // its type differs between systems
	device, err := filepath.EvalSymlinks(fmt.Sprintf("/sys/dev/block/%d:%d", unix.Major(number), unix.Minor(number)))
	if err != nil {
		return "", fmt.Errorf("%s is not on a block device that Linux has counters for", dir)
	}
	// Flushes are counted only for the whole disk.
	if _, err := os.Stat(filepath.Join(device, "partition")); err == nil {
		device = filepath.Dir(device)
	}
	d := disk(filepath.Join(device, "stat"))
	if _, err := d.writes(); err != nil {
		return "", err
	}
	return d, nil
}

func (d disk) writes() (writes, error) {
	if d == "" {
		return writes{}, nil
	}
	stat, err := os.ReadFile(string(d))
	if err != nil {
		return writes{}, err
	}
	fields := strings.Fields(string(stat))
	if len(fields) < 16 {
		return writes{}, fmt.Errorf("%s has no count of flushes, which came with Linux 5.5", d)
	}
	field := func(n int) float64 { // as numbered in the kernel's iostats.rst
		value, _ := strconv.ParseFloat(fields[n-1], 64)
		return value
	}
	return writes{bytes: field(7) * sectorBytes, syncs: field(16)}, nil
}

// flush writes out whatever any process has left in the cache.
func (d disk) flush() {
	if d != "" {
		unix.Sync()
	}
}

// slowDisk returns the words to put before a command so that each of its syncs takes
// longer. The command keeps the process id, and strace ends when it does.
func slowDisk(delay time.Duration) []string {
	return []string{
		"strace", "--daemonize", "--follow-forks", "--seccomp-bpf", "--output=" + os.DevNull,
		// strace stops a new thread at every call until it makes a traced one.
		// Each of Go's threads calls sigaltstack as it starts.
		"--trace=fsync,fdatasync,sigaltstack",
		fmt.Sprintf("--inject=fsync,fdatasync:delay_exit=%dns", delay.Nanoseconds()),
	}
}
