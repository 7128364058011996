package netcore

import (
	"fmt"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/mudd/mudd/netcore/internal/session"
)

// A clock tells the time since the server started.
type clock struct{ started time.Time }

// now is never zero, which would mean never.
func (c clock) now() session.Instant { return max(1, time.Since(c.started)) }

// A logger is the server's log.
type logger struct {
	*slog.Logger
	clock    clock
	warnedAt atomic.Int64 // an Instant
}

// warnSparingly is for problems that peers can cause at will. It logs at most one
// warning a second, and the rest as debug messages.
func (l *logger) warnSparingly(message string, args ...any) {
	now, last := l.clock.now(), l.warnedAt.Load()
	if (last == 0 || now-session.Instant(last) >= time.Second) && l.warnedAt.CompareAndSwap(last, int64(now)) {
		l.Warn(message, args...)
	} else {
		l.Debug(message, args...)
	}
}

// gnetLogger passes on gnet's errors. Its other messages are routine.
type gnetLogger struct{ log *slog.Logger }

func (g gnetLogger) Debugf(string, ...any) {}
func (g gnetLogger) Infof(string, ...any)  {}
func (g gnetLogger) Warnf(f string, args ...any) {
	g.log.Debug("gnet", "detail", fmt.Sprintf(f, args...))
}
func (g gnetLogger) Errorf(f string, args ...any) {
	g.log.Error("gnet", "detail", fmt.Sprintf(f, args...))
}
func (g gnetLogger) Fatalf(f string, args ...any) { g.Errorf(f, args...) }
