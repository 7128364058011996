package studio

import (
	"context"
	"errors"

	"github.com/mudd/mudd/world/internal/engine"
)

// A monitor gathers the server's status beside the game, since that waits for the game and the disks.
type monitor struct {
	pool *engine.Pool
	busy bool
	last [][2]string
}

// health returns the status as it was when a page last asked, and has it gathered again.
func (s *Studio) health(caller, none) (any, error) {
	m, gather := &s.monitor, s.Status
	if gather == nil {
		return nil, errors.New("this program does not report its health")
	}
	if !m.busy {
		m.busy = true
		var next [][2]string
		s.game.Jobs.Start(nil, engine.Job{What: "status", Pool: m.pool,
			Work: func(context.Context) { next = gather() },
			Done: func() { m.busy, m.last = false, next },
		})
	}
	return map[string]any{"items": m.last}, nil
}
