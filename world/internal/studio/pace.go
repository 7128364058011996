package studio

import (
	"context"

	"github.com/mudd/mudd/world/internal/engine"
)

// A pacer holds back the messages of writers who have had their share of the game's time.
type pacer struct {
	pool *engine.Pool
	held map[*engine.Session]string // the page sends one at a time, so only the last is kept
}

// receive answers a message, as soon as its sender's share allows.
func (s *Studio) receive(session *engine.Session, message string) {
	p, wait := &s.pacer, s.game.Shares.Wait(session)
	switch _, waiting := p.held[session]; {
	case waiting:
		p.held[session] = message
	case wait == 0:
		defer s.game.Shares.Meter(session)()
		s.answer(session, message)
	case !p.pool.Full():
		p.held[session] = message
		s.game.Jobs.Start(nil, engine.Job{What: "a writer's wait", Pool: p.pool, Delay: wait,
			Work: func(context.Context) {},
			Done: func() {
				last := p.held[session]
				delete(p.held, session)
				if !session.Closed() && s.game.CanAnswer() {
					s.receive(session, last)
				}
			},
		})
	}
}
