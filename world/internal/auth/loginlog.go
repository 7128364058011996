package auth

import (
	"context"
	"log/slog"
	"time"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
)

const logPeriod = time.Minute

// The loginLog writes a line for each sign-up, login, failure and logout.
//
// A line's name is always the key of an account or a guest, and never what was typed, which
// could be a password. cmd/mudd/packaging/fail2ban/mudd.conf relies on the address coming first.
type loginLog struct {
	engine *engine.Engine
	// Each sort of line has its own quota, so that a flood of one hides no other.
	failures, refusals, accounts, guests quota

	newcomer *engine.Session // whose sign-up stands for the login that follows it
}

func newLoginLog(e *engine.Engine) *loginLog {
	return &loginLog{
		engine:   e,
		failures: quota{inAll: 1000, each: 20},
		refusals: quota{inAll: 200, each: 20},
		accounts: quota{inAll: 5000, each: 200},
		guests:   quota{inAll: 500, each: 50},
	}
}

// A quota bounds the lines of a logPeriod. One network may have only some of them, so
// it cannot crowd out another's.
type quota struct {
	inAll, each int

	since     time.Time
	used      int
	byNetwork map[string]int
	unlogged  int // since the last line
}

// take reports whether a line about an address may be written.
func (q *quota) take(now time.Time, address string) bool {
	if age := now.Sub(q.since); age >= logPeriod || age < 0 {
		q.since, q.used, q.byNetwork = now, 0, map[string]int{}
	}
	network := account.Network(address)
	if q.used >= q.inAll || q.byNetwork[network] >= q.each {
		q.unlogged++
		return false
	}
	q.used++
	q.byNetwork[network]++
	return true
}

func (l *loginLog) write(q *quota, level slog.Level, message string, s *engine.Session, name string, more ...any) {
	if !q.take(l.engine.Now(), s.Address()) {
		return
	}
	attributes := append([]any{"address", s.Address(), "name", name, "via", s.Via().String()}, more...)
	if q.unlogged > 0 {
		attributes = append(attributes, "unlogged", q.unlogged)
		q.unlogged = 0
	}
	l.engine.Log.Log(context.Background(), level, message, attributes...)
}

func (l *loginLog) quotaFor(guest bool) *quota {
	if guest {
		return &l.guests
	}
	return &l.accounts
}

// failed is for what may be a guess.
func (l *loginLog) failed(s *engine.Session, name, reason string) {
	l.write(&l.failures, slog.LevelWarn, "login failed", s, name, "reason", reason)
}

// refused is for someone who is kept out, but has guessed nothing.
func (l *loginLog) refused(s *engine.Session, name, reason string) {
	l.write(&l.refusals, slog.LevelInfo, "login refused", s, name, "reason", reason)
}

func (l *loginLog) signedUp(s *engine.Session, name string, more ...any) {
	l.newcomer = s
	l.write(&l.accounts, slog.LevelInfo, "signed up", s, name, more...)
}

func (l *loginLog) loggedIn(s *engine.Session, name string, guest bool) {
	if s != l.newcomer {
		l.write(l.quotaFor(guest), slog.LevelInfo, "logged in", s, name)
	}
	l.newcomer = nil
}

func (l *loginLog) loggedOut(s *engine.Session, reason string) {
	l.write(l.quotaFor(s.Player().Account == ""), slog.LevelInfo, "logged out", s, s.Name(), "reason", reason)
}
