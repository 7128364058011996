package engine

import "time"

// Changes that nobody is waiting for gather for this long, or to this size, and then
// share one sync. docs/storage.md states the bound.
const (
	longestUnsaved = time.Second
	mostUnsaved    = sweepBacklog // so that a migration never waits for the deadline
)

// The saver decides when the open group goes to the disk.
type saver struct {
	engine   *Engine
	deadline time.Time // zero unless changes are gathering
}

func (s *saver) startIfDue() {
	e := s.engine
	group := e.Store.Filling()
	empty, writerBusy := e.Store.Committed() != group, e.Store.Durable() != group-1
	if empty || writerBusy { // the writer's report brings another call
		s.deadline = time.Time{}
		return
	}
	if !e.outbox.waitsFor(group) && e.Store.Backlog() < mostUnsaved {
		now := time.Now() // not the game's clock, which may be set back or stand still
		if s.deadline.IsZero() {
			s.deadline = now.Add(longestUnsaved)
		}
		if now.Before(s.deadline) {
			return
		}
	}
	s.deadline = time.Time{}
	e.Store.Flush()
}
