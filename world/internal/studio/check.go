package studio

import (
	"cmp"
	"context"

	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/lint"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/workspace"
)

// maxFindings bounds what is kept of a check.
const maxFindings = 2000

// The checker runs mudd check on the running files, beside the game, when a page asks. It
// checks one revision at a time, and keeps the last result for every page.
type checker struct {
	pool *engine.Pool
	busy bool
	last findings
}

type findings struct {
	Revision int       `json:"revision"` // that they are of
	List     []finding `json:"list"`
	Failure  string    `json:"failure,omitempty"` // why there is no list
}

type finding struct {
	workspace.Problem
	Warning bool `json:"warning"`
}

// check returns the latest findings. If they are of an older revision, the page asks again.
func (s *Studio) check(caller, none) (any, error) {
	running, revision := s.game.Scripts.Running()
	if c := &s.checker; !c.busy && c.last.Revision != revision {
		c.busy = true
		next := findings{Revision: revision}
		s.game.Jobs.Start(nil, engine.Job{What: "check", Pool: c.pool,
			Work: func(context.Context) {
				if failure := sandbox.Guard("check", func() { next.take(s.Check(running.Tree)) }); failure != nil {
					next.Failure = failure.Message
				}
			},
			Done: func() { c.busy, c.last = false, next },
		})
	}
	return s.checker.last, nil
}

func (f *findings) take(problems []lint.Problem, err error) {
	if err != nil {
		f.Failure = err.Error()
	}
	for _, p := range problems[:min(len(problems), maxFindings)] {
		f.List = append(f.List, finding{workspace.Problem{File: p.File, Line: p.Line, Message: p.Message}, p.Warning})
	}
}

// failures returns the latest script errors, newest first.
func (s *Studio) failures(caller, none) (any, error) {
	list := []map[string]any{}
	for _, f := range s.game.Task().Failures() {
		list = append(list, map[string]any{"file": f.File, "line": f.Line, "message": f.Message, "traceback": f.Traceback,
			"count": f.Count, "time": f.Time, "task": f.Task, "handler": f.Handler, "who": cmp.Or(f.WhoName, f.Who),
			"where": f.Where, "typed": f.Typed, "answer": f.Answer, "revision": f.Revision})
	}
	return list, nil
}
