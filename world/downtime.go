package world

import (
	"time"

	"github.com/mudd/mudd/world/internal/engine"
)

// A Downtime is a stop or a restart that players are to be warned of.
type Downtime struct {
	At      time.Time
	Restart bool
	Reason  string // may be empty
}

// AnnounceDowntime tells every player how long is left, in the game's words, and tells
// those who log in later. Call it again for each reminder. It stops nothing.
func (w *World) AnnounceDowntime(d Downtime) {
	w.call(func() { w.game.AnnounceDowntime(engine.Downtime(d)) })
}

// CancelDowntime tells every player that what was last announced is off.
func (w *World) CancelDowntime() { w.call(w.game.CancelDowntime) }
