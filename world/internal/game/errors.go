package game

import (
	"slices"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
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

// The errorLog keeps the latest failure at each line, newest last.
type errorLog struct {
	entries   []*loggedError
	reporting bool // the listeners for "error" are running
	warning   bool // those for "warning" are, so a warning from them could never end
}

type loggedError struct {
	*sandbox.Error
	count, unlogged int
	last, window    time.Time
	loud            int // logged since window
}

// report tells the log and the game's listeners of a failure. A player who can
// make a command fail cannot flood either.
func (g *Game) report(failure *sandbox.Error) { g.reportFor(nil, failure) }

// reportFor is report for a task that has an actor, who gets one line: the error
// itself if they are a builder.
func (g *Game) reportFor(actor *session, failure *sandbox.Error) {
	if g.stats.Failures++; g.OnError != nil {
		g.OnError(failure)
	}
	if len(failure.Message) > maxMessageBytes {
		failure.Message = strings.ToValidUTF8(failure.Message[:maxMessageBytes], "") + "..."
	}
	who := lua.LNil
	if actor != nil {
		line := g.program.Setting("failure_message")
		if who = actor.player.Handle(); actor.role.Includes(account.Builder) {
			line = g.program.Setting("builder_failure_message") + " " + failure.Error()
		}
		g.post(actor, 0, netcore.Output{Kind: netcore.Text, Text: line})
	}
	log, now := &g.errors, g.Now()
	entry := &loggedError{}
	if i := slices.IndexFunc(log.entries, func(e *loggedError) bool { return e.File == failure.File && e.Line == failure.Line }); i >= 0 {
		entry = log.entries[i]
		log.entries = slices.Delete(log.entries, i, i+1)
	} else if len(log.entries) == keptErrors {
		log.entries = slices.Delete(log.entries, 0, 1)
	}
	log.entries = append(log.entries, entry)
	entry.Error, entry.last = failure, now
	entry.count++
	if now.Sub(entry.window) > quietFor {
		entry.window, entry.loud = now, 0
	}
	if entry.loud++; entry.loud > maxLoudErrors {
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
	g.Log.Error("script failed", attributes...)
	if !log.reporting && g.program != nil {
		g.later = append(g.later, func() {
			log.reporting = true
			g.emit(nil, "error", lua.LString(failure.Error()), who)
			log.reporting = false
		})
	}
}

// warn tells the log and the game's listeners of something that builders should mend,
// though nothing has failed.
func (g *Game) warn(message string) {
	g.Log.Warn("builders should know", "warning", message)
	g.later = append(g.later, func() {
		g.errors.warning = true
		g.emit(nil, "warning", lua.LString(message))
		g.errors.warning = false
	})
}

// warnBuilders is mud.warn.
func (g *Game) warnBuilders(l *lua.LState) int {
	message := g.textArg(l, 1)
	message = strings.ToValidUTF8(message[:min(len(message), maxMessageBytes)], "")
	g.vm.Charge(l, g.Limits.Task.Instructions/500, 0) // which bounds the lines from one task
	if !g.errors.warning {
		g.afterCommit(l, func() { g.warn(message) })
	}
	return 0
}

// listErrors is mud.errors.
func (g *Game) listErrors(l *lua.LState) int {
	list := l.CreateTable(len(g.errors.entries), 0)
	for _, e := range slices.Backward(g.errors.entries) {
		list.Append(g.record(l, fields{
			"message":   lua.LString(e.Error.Error()),
			"traceback": lua.LString(e.Traceback),
			"count":     lua.LNumber(e.count),
			"time":      seconds(e.last),
		}))
	}
	return push(l, list)
}
