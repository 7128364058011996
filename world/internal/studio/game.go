package studio

import (
	"errors"
	"fmt"
	"strings"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/markup"
)

// state is what the page asks every few seconds, to learn what it must ask again.
func (s *Studio) state(c caller, _ none) (any, error) {
	state := map[string]any{"name": c.account.Name, "role": c.account.Role, "game": markup.Plain(s.game.Scripts.Sentence("name", ""))}
	if !c.account.Role.Includes(account.Writer) {
		return state, nil
	}
	stats := s.game.Stats()
	state["staffInputs"], state["revision"], state["failures"] = s.game.Sessions.StaffInputs, stats.Revision, stats.Failures
	if room := c.session.Player().Location(); room != nil {
		state["room"] = room.ID()
	}
	return state, s.game.Commit(nil)
}

// lastStep returns what @undo would take back, or nil.
func (s *Studio) lastStep(c caller, _ none) (step any, err error) {
	err = s.game.Transact(func(t *engine.Task) error {
		steps, err := t.Steps().List(c.account.Key, 1)
		if len(steps) > 0 {
			step = map[string]any{"label": steps[0].Label, "key": steps[0].Key()}
		}
		return err
	})
	return step, err
}

// maxCommandBytes is far more than any button's command needs.
const maxCommandBytes = 2000

// command runs an @ command for a button, so that it meets the same checks, and leaves the
// same record, as one that is typed. Its output arrives as text, before the reply.
func (s *Studio) command(c caller, args struct{ Line string }) (any, error) {
	if !strings.HasPrefix(args.Line, "@") || len(args.Line) > maxCommandBytes {
		return nil, errors.New("the studio runs only short commands that start with @")
	}
	if args.Line == "@undo" && (c.session.Asked() || c.session.Working()) { // it may have to wait, as a question does
		return nil, errors.New("first finish what the game is asking you, or leave its menu")
	}
	s.game.Sessions.Perform(c.session, markup.WithoutControls(args.Line))
	return nil, nil
}

// consult makes a row for a request that the library answers.
func (s *Studio) consult(least account.Role, topic string) request {
	return handle(least, func(c caller, args map[string]any) (any, error) {
		return s.askLibrary(c, engine.Query{Topic: topic, Request: args})
	})
}

func (s *Studio) askLibrary(c caller, q engine.Query) (any, error) {
	reply, err := s.game.Sessions.Consult(c.session, q)
	if answers, _ := reply.(map[string]any); err == nil && len(answers) == 0 {
		return nil, fmt.Errorf("this game has left out the part of the library that answers %q", q.Topic)
	}
	return reply, err
}
