package account

import (
	"runtime"
	"time"
)

// maxJobs is how many passwords may be waiting or being hashed.
const maxJobs = 1024

// Workers hash passwords away from the goroutine that owns them. That goroutine
// calls Start, and runs every function that arrives on Done.
type Workers struct {
	slots chan struct{}
	done  chan func()
	jobs  int
}

// NewWorkers returns workers that use half the cores, and at most four.
func NewWorkers() *Workers {
	return &Workers{
		slots: make(chan struct{}, min(max(runtime.GOMAXPROCS(0)/2, 1), 4)),
		done:  make(chan func(), maxJobs),
	}
}

// Full reports whether Start must not be called.
func (w *Workers) Full() bool { return w.jobs >= maxJobs }

// Idle reports whether every job has been finished.
func (w *Workers) Idle() bool { return w.jobs == 0 }

// Start runs work after delay, and then sends finish on Done.
func (w *Workers) Start(delay time.Duration, work, finish func()) {
	w.jobs++
	time.AfterFunc(delay, func() {
		w.slots <- struct{}{}
		work()
		<-w.slots
		w.done <- func() {
			w.jobs--
			finish()
		}
	})
}

// Done returns the channel of finished jobs.
func (w *Workers) Done() <-chan func() { return w.done }
