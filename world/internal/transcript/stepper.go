package transcript

import (
	"errors"
	"strings"
	"time"

	"github.com/mudd/mudd/world/internal/game"
	"github.com/mudd/mudd/world/internal/source"
)

// A Stepper plays a transcript that is made up as it goes, for bots that read
// what they are shown and answer it.
type Stepper struct {
	runner *runner
	unread map[string]string
}

// NewStepper starts the game in tree on a new database, with dice from a seed.
func NewStepper(cfg game.Config, tree source.Tree, seed uint64) (*Stepper, error) {
	r, err := open(cfg, tree, seed)
	if err != nil {
		return nil, err
	}
	return &Stepper{runner: r, unread: map[string]string{}}, nil
}

// Do plays one line of a transcript. It is an error if any script fails. What
// players are shown is kept for Read, and not for lines that look for text.
func (s *Stepper) Do(line string) error {
	next, problem := parseLine(strings.TrimSpace(line))
	if problem != "" {
		return errors.New(problem)
	}
	err := s.runner.do(next)
	for name, p := range s.runner.players {
		s.unread[name] += p.screen
		p.forget()
	}
	if len(s.runner.failures) > 0 {
		err = s.runner.firstFailure()
		s.runner.failures = nil
	}
	return err
}

// Read returns what a player has been shown since the last call.
func (s *Stepper) Read(who string) string {
	text := s.unread[who]
	delete(s.unread, who)
	return text
}

// Connected reports whether a player has a session.
func (s *Stepper) Connected(who string) bool {
	p := s.runner.players[who]
	return p != nil && p.session != 0
}

// Elapsed returns the time that has passed on the game's clock.
func (s *Stepper) Elapsed() time.Duration { return s.runner.now.Sub(epoch) }

// Close stops the game and deletes its database.
func (s *Stepper) Close() { s.runner.close() }
