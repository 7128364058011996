package engine

import (
	"cmp"
	"slices"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/sandbox"
)

const (
	keptErrors      = 100
	maxMessageBytes = 1000
	quietFor        = 10 * time.Second
	// Past this many failures at one line in quietFor, only a count is logged.
	maxLoudErrors = 5
)

// The errorLog tells the log and the game of failures and warnings. It keeps the latest
// failure at each line, newest last.
type errorLog struct {
	engine    *Engine
	entries   []*loggedError
	reporting bool // the listeners for "error" are running
	warning   bool // those for "warning" are
}

// A Failure is the latest error at one line. It holds no secret or private text.
type Failure struct {
	*sandbox.Error
	Origin     // empty but for Revision if no task failed, and wholly so for a refused save
	Count  int // of the errors at that line
	Time   time.Time
}

type loggedError struct {
	Failure
	window   time.Time // when the present quietFor began
	loud     int       // how many have come since
	unlogged int
}

// report tells of a failure. A player who can make a command fail can flood neither the
// log nor the listeners. The actor, if there is one, gets one line: the error itself if
// they are a builder. If a task has failed, call it before that is reset.
func (log *errorLog) report(actor *Session, failure *sandbox.Error) {
	e := log.engine
	origin := e.task.cause.origin(e)
	origin.Revision = cmp.Or(origin.Revision, e.Scripts.revision)
	log.tell(actor, failure, origin)
}

func (log *errorLog) tell(actor *Session, failure *sandbox.Error, origin Origin) {
	e := log.engine
	e.stats.Failures++
	if e.OnError != nil {
		e.OnError(failure)
	}
	if e.task.cause.isSecret(e) {
		failure = conceal(e.Scripts.program, failure)
	}
	failure.Message = shorten(failure.Message)
	who := lua.LNil
	if actor != nil {
		who = actor.player.Handle()
		line := e.Scripts.Sentence("failure_message", "")
		if actor.role.Includes(account.Builder) {
			line = e.Scripts.Sentence("builder_failure_message", "") + " " + failure.Error()
		}
		e.Sessions.Tell(actor, 0, line)
	}
	entry := log.note(failure, origin)
	if entry.loud > maxLoudErrors {
		entry.unlogged++
		return
	}

	attributes := []any{"error", failure.Error()}
	if failure.Traceback != "" {
		attributes = append(attributes, "traceback", strings.Join(strings.Fields(strings.ReplaceAll(failure.Traceback, "\n", " | ")), " "))
	}
	if entry.unlogged > 0 {
		attributes, entry.unlogged = append(attributes, "unlogged_repeats", entry.unlogged), 0
	}
	e.Log.Error("script failed", append(attributes, origin.attributes()...)...)
	if !log.reporting && e.Scripts.program != nil {
		log.emitSoon(&log.reporting, "error", lua.LString(failure.Error()), who)
	}
}

// reportAlways is report for a failure that no player can cause, such as a refused save.
// It is told however many have come from its line.
func (log *errorLog) reportAlways(failure *sandbox.Error) {
	for _, entry := range log.entries {
		if entry.File == failure.File && entry.Line == failure.Line {
			entry.loud = 0
		}
	}
	log.tell(nil, failure, Origin{}) // its line is in no revision
}

// note makes a failure the newest entry, in place of any at its line.
func (log *errorLog) note(failure *sandbox.Error, origin Origin) *loggedError {
	entry, now := &loggedError{}, log.engine.Now()
	if i := slices.IndexFunc(log.entries, func(e *loggedError) bool { return e.File == failure.File && e.Line == failure.Line }); i >= 0 {
		entry = log.entries[i]
		log.entries = slices.Delete(log.entries, i, i+1)
	} else if len(log.entries) == keptErrors {
		log.entries = slices.Delete(log.entries, 0, 1)
	}
	log.entries = append(log.entries, entry)
	entry.Failure = Failure{failure, origin, entry.Count + 1, now}
	if now.Sub(entry.window) > quietFor {
		entry.window, entry.loud = now, 0
	}
	entry.loud++
	return entry
}

// warn tells of something that builders should mend, though nothing has failed.
func (log *errorLog) warn(message string) {
	message = shorten(message)
	log.engine.Log.Warn("builders should know", "warning", message)
	log.emitSoon(&log.warning, "warning", lua.LString(message))
}

// emitSoon raises an event before the turn ends, with running set meanwhile.
func (log *errorLog) emitSoon(running *bool, event string, args ...lua.LValue) {
	runner := &log.engine.runner
	runner.soon(func() {
		*running = true
		runner.emit(nil, event, args...)
		*running = false
	})
}

func (log *errorLog) list() (failures []Failure) {
	for _, entry := range slices.Backward(log.entries) {
		failures = append(failures, entry.Failure)
	}
	return failures
}

func shorten(message string) string {
	if len(message) <= maxMessageBytes {
		return message
	}
	return strings.ToValidUTF8(message[:maxMessageBytes], "") + "..."
}
