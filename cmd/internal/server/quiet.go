package server

import (
	"context"
	"os"
	"runtime"
	"runtime/debug"
	"sync"
	"syscall"
	"time"
)

// A quiet server runs on one of Go's processors. With a spare one, each command wakes
// another thread, and the runtime's monitor polls for 10 ms after it, which together cost
// as much as the command does. On turning quiet it also gives back the memory that a
// start or a reload has left free.
const (
	quietBelow = 0.20 // of one core, twice running
	busyAbove  = 0.35
	freeEvery  = time.Minute
)

// A load tells a quiet process from a busy one.
type load struct{ quiet, calming bool }

// note takes the share of a core that has just been used, and reports whether quiet changed.
func (l *load) note(share float64) (changed bool) {
	was := l.quiet
	l.quiet = l.quiet && share < busyAbove || l.calming && share < quietBelow
	l.calming = share < quietBelow
	return l.quiet != was
}

// startEconomizing applies those rules, unless the environment sets the processors. stop
// restores them all.
func startEconomizing() (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	if os.Getenv("GOMAXPROCS") == "" {
		running.Go(func() { economize(ctx) })
	}
	return func() {
		cancel()
		running.Wait()
	}
}

func economize(ctx context.Context) {
	defer runtime.SetDefaultGOMAXPROCS()
	var l load
	var freedAt time.Time
	for {
		before := cpuTime()
		select {
		case <-ctx.Done():
			return
		case <-time.After(paceEvery):
		}
		if !l.note(float64(cpuTime()-before) / float64(paceEvery)) {
			continue
		}
		if !l.quiet {
			runtime.SetDefaultGOMAXPROCS()
			continue
		}
		if time.Since(freedAt) > freeEvery {
			debug.FreeOSMemory()
			freedAt = time.Now()
		}
		runtime.GOMAXPROCS(1)
	}
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only on a bad argument
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
