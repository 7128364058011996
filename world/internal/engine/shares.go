package engine

import (
	"maps"
	"time"

	"github.com/mudd/mudd/world/internal/account"
)

const (
	// A writer's work may take one part in shareParts of the game's time, after a first burst.
	shareParts = 5
	shareBurst = 3 * time.Second
)

// Shares bounds the time that the game spends on what a writer asks for, where no task's
// budget and no rate of commands does: reloads, and the studio's requests.
type Shares struct {
	engine *Engine
	paid   map[string]time.Time // by account: when its share will have covered its work
}

// Wait returns how long a session must wait before more of such work is done for it.
func (sh *Shares) Wait(s *Session) time.Duration {
	paid, owes := sh.paid[s.name]
	if !owes || s.role != account.Writer {
		return 0
	}
	return max(paid.Sub(sh.engine.Now())-shareParts*shareBurst, 0)
}

// Meter counts the time until stop is called as work for a session. One may run inside another.
func (sh *Shares) Meter(s *Session) (stop func()) {
	if s.role != account.Writer {
		return func() {}
	}
	name, began := s.name, sh.engine.Now()
	maps.DeleteFunc(sh.paid, func(_ string, paid time.Time) bool { return paid.Before(began) })
	from, owes := sh.paid[name]
	if !owes {
		from = began
	}
	return func() { sh.paid[name] = from.Add(shareParts * sh.engine.Now().Sub(began)) }
}
