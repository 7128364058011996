package engine

import (
	"cmp"
	"slices"
	"time"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
)

const (
	// The instructions between samples. While nobody is looking, few tasks but slow ones get any.
	idleGap    = 20_000
	profileGap = 50
	// maxSlowLines is how many slow tasks are logged in quietFor. Each handler gets one line.
	maxSlowLines = 10
)

// The stopwatch measures every task that runs Lua. It logs the slow ones, and passes the
// figures to the profile while one is being recorded.
type stopwatch struct {
	engine  *Engine
	sampler *sandbox.Sampler
	epoch   time.Time // on the real clock, as the game's may stand still

	// Of the task:
	running   bool
	began     time.Duration
	backlog   int
	lines     map[program.Place]int // instructions, by sample
	recording *recording            // or nil

	// Of the present quietFor:
	window   time.Time
	logged   []slowHandler
	unlogged int
}

type slowHandler struct {
	name string
	at   program.Place
}

func (w *stopwatch) init(e *Engine) {
	w.engine, w.epoch, w.lines = e, time.Now(), map[program.Place]int{}
	w.sampler = sandbox.NewSampler(idleGap, w.sample)
	e.vm.Sampler = w.sampler
}

// start is called just before a task's Lua runs.
func (w *stopwatch) start() {
	e := w.engine
	if w.recording = e.profiler.current(); w.recording != nil {
		w.sampler.Gap, e.State.Observer = profileGap, w.recording
	}
	w.running, w.backlog, w.began = true, e.Store.Backlog(), time.Since(w.epoch)
}

func (w *stopwatch) sample(instructions int) {
	if !w.running { // files are loading
		return
	}
	file, line := w.engine.vm.Where(nil)
	w.lines[program.Place{File: file, Line: line}] += instructions
	if w.recording != nil {
		w.recording.sample(instructions)
	}
}

// stop is called once the task has committed, or is sure not to.
func (w *stopwatch) stop(instructions int, committed bool) {
	if !w.running {
		return
	}
	e, took, bytes := w.engine, time.Since(w.epoch)-w.began, 0
	if committed {
		bytes = e.Store.Backlog() - w.backlog
	}
	if w.recording != nil {
		w.recording.endTask(instructions, bytes, committed)
		w.sampler.Gap, e.State.Observer, w.recording = idleGap, nil, nil
	}
	if e.SlowTask > 0 && took >= e.SlowTask {
		w.logSlow(took, instructions, bytes)
	}
	w.running = false
	if len(w.lines) > 0 {
		w.lines = emptied(w.lines)
	}
}

// emptied keeps a map's memory for the next task, unless clearing that would slow each one.
func emptied[K comparable](m map[K]int) map[K]int {
	if len(m) > 64 {
		return map[K]int{}
	}
	clear(m)
	return m
}

func (w *stopwatch) logSlow(took time.Duration, instructions, bytes int) {
	e, c := w.engine, &w.engine.task.cause
	if now := e.Now(); now.Sub(w.window).Abs() > quietFor {
		w.window, w.logged = now, nil
	}
	handler := slowHandler{c.handlerName(), c.place(e)}
	if len(w.logged) == maxSlowLines || slices.Contains(w.logged, handler) {
		w.unlogged++
		return
	}
	w.logged = append(w.logged, handler)

	attributes := []any{"took", took.Round(time.Microsecond), "instructions", instructions, "bytes_stored", bytes}
	if at := cmp.Or(w.busiestLine(), handler.at); at.File != "" {
		attributes = append(attributes, "at", at.String())
	}
	attributes = append(attributes, c.origin(e).attributes()...)
	if w.unlogged > 0 {
		attributes, w.unlogged = append(attributes, "unlogged_slow_tasks", w.unlogged), 0
	}
	e.Log.Warn("slow task", attributes...)
}

// busiestLine returns nowhere unless a line has had enough samples to mean something.
func (w *stopwatch) busiestLine() (busiest program.Place) {
	most := 2 * idleGap
	for at, instructions := range w.lines {
		if instructions > most {
			busiest, most = at, instructions
		}
	}
	return busiest
}
