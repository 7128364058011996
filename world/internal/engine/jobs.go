package engine

import (
	"context"
	"time"

	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/store"
)

const (
	maxJobs    = 1024   // in one pool, waiting or running
	maxActions = 10_000 // waiting or running
	// lastActionsTime is how long the actions that are left at the end get to run.
	lastActionsTime = 5 * time.Second
)

// A Job is slow work that is done away from the game's goroutine.
type Job struct {
	What  string // it is, for errors
	Pool  *Pool
	Delay time.Duration // before it starts
	// Outside says that it reaches outside the server. It then starts only once what its
	// task has done is on disk.
	Outside bool
	// Work does it. Its context ends if its session or the game does. It must not panic.
	Work func(ctx context.Context)
	// Done, if set, is called between tasks after Work, unless the session has ended.
	Done func()
}

// A Pool bounds a kind of job, so that one kind cannot crowd out another.
type Pool struct {
	slots chan struct{}
	count int
}

// NewPool returns a pool whose jobs run at most atOnce at a time. 0 is all of them.
func NewPool(atOnce int) *Pool {
	if atOnce == 0 {
		atOnce = maxJobs
	}
	return &Pool{slots: make(chan struct{}, atOnce)}
}

// Full reports whether the pool must not be given another job.
func (p *Pool) Full() bool { return p.count >= maxJobs }

// Jobs runs jobs, and the actions of Task.AfterSync. Its owner passes each function
// that arrives on Done to Finish.
type Jobs struct {
	engine  *Engine
	done    chan func()
	ctx     context.Context // ends at Close
	cancel  context.CancelFunc
	running int

	actionCount int                     // committed, and not yet finished
	actions     []func(context.Context) // on disk, and not yet started
	acting      chan struct{}           // closed when those that were started have run; nil if none were
}

func newJobs(e *Engine) *Jobs {
	j := &Jobs{engine: e, done: make(chan func(), 64)}
	j.ctx, j.cancel = context.WithCancel(context.Background())
	return j
}

// Done returns the channel of finished work.
func (j *Jobs) Done() <-chan func() { return j.done }

// Finish goes on with what waited for some work.
func (j *Jobs) Finish(finished func()) {
	j.running--
	finished()
	j.engine.runner.finishTurn()
}

// Busy reports whether anything is yet to arrive on Done, given that all is on disk.
func (j *Jobs) Busy() bool { return j.running > 0 }

// Start starts a job for a session, from outside any task.
func (j *Jobs) Start(s *Session, job Job) { j.start(s, 0, job, func() {}) }

// start starts a job of a task that depends on group, and calls then after its Done.
// s may be nil.
func (j *Jobs) start(s *Session, group store.Group, job Job, then func()) {
	if job.Outside && j.engine.DryRun {
		return
	}
	ctx, cancel := context.WithCancel(j.ctx)
	if s != nil {
		s.cancelJob = cancel
	}
	job.Pool.count++
	j.running++
	finish := func() {
		cancel()
		job.Pool.count--
		if s != nil && s.closed {
			return
		}
		if s != nil {
			s.cancelJob = nil
		}
		if job.Done != nil {
			job.Done()
		}
		then()
	}
	launch := func() {
		time.AfterFunc(job.Delay, func() {
			job.Pool.slots <- struct{}{}
			if ctx.Err() == nil {
				job.Work(ctx)
			}
			<-job.Pool.slots
			j.report(finish)
		})
	}
	if job.Outside {
		j.engine.outbox.afterSync(group, launch)
	} else {
		launch()
	}
}

// report hands a function to the game's goroutine, unless that has stopped.
func (j *Jobs) report(finish func()) {
	select {
	case j.done <- finish:
	case <-j.ctx.Done():
	}
}

// act has an action run, after all earlier ones, once group is durable.
func (j *Jobs) act(group store.Group, action func(context.Context)) {
	if j.engine.DryRun {
		return
	}
	j.actionCount++
	j.running++
	j.engine.outbox.afterSync(group, func() {
		j.running--
		j.actions = append(j.actions, action)
		j.startActions()
	})
}

func (j *Jobs) startActions() {
	if j.acting != nil || len(j.actions) == 0 {
		return
	}
	batch, acting := j.actions, make(chan struct{})
	j.actions, j.acting = nil, acting
	j.running++
	go func() {
		failures := j.runActions(batch)
		close(acting)
		j.report(func() {
			for _, failure := range failures {
				j.engine.errors.report(nil, failure)
			}
			j.actionCount, j.acting = j.actionCount-len(batch), nil
			j.startActions()
		})
	}()
}

func (j *Jobs) runActions(batch []func(context.Context)) (failures []*sandbox.Error) {
	for _, action := range batch {
		if j.ctx.Err() != nil {
			break
		}
		if failure := sandbox.Guard("a module's action", func() { action(j.ctx) }); failure != nil {
			failures = append(failures, failure)
		}
	}
	return failures
}

// Close gives the actions that are left a little time, and then ends the context of
// whatever is still running.
func (j *Jobs) Close() {
	defer j.cancel()
	deadline := time.After(lastActionsTime)
	for j.acting != nil {
		select {
		case <-j.acting:
			j.acting = nil
			j.startActions()
		case <-deadline:
			j.engine.Log.Warn("stopping before modules have finished what they do after commits; the rest of their actions will not run")
			return
		}
	}
}
