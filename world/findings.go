package world

import (
	"errors"
	"log/slog"

	"github.com/mudd/mudd/world/internal/game"
	"github.com/mudd/mudd/world/internal/lint"
	"github.com/mudd/mudd/world/internal/source"
)

// findProblems is Check for the files of the running game. It runs beside that, on a game of its own.
func (w *World) findProblems(tree source.Tree) (problems []lint.Problem, err error) {
	cfg := w.cfg
	cfg.DryRun, cfg.Logger, cfg.Modules = true, slog.New(slog.DiscardHandler), nil
	for _, m := range w.cfg.Modules {
		functions := map[string]Function{}
		for name, fn := range m.Functions {
			functions[name] = w.betweenTasks(fn)
		}
		cfg.Modules = append(cfg.Modules, Module{m.Name, functions})
	}
	err = withGame(cfg, tree, func(g *game.Game) error {
		problems, _ = lint.Check(g, tree, trialStart(cfg, tree))
		return nil
	})
	return problems, err
}

// betweenTasks returns fn for another game to call. The running one stands still meanwhile,
// since a module's functions need no locks.
func (w *World) betweenTasks(fn Function) Function {
	return func(c *Call) (any, error) {
		still, done := make(chan bool), make(chan struct{})
		defer close(done)
		go func() {
			defer close(still)
			w.call(func() {
				still <- true
				<-done
			})
		}()
		if !<-still {
			return nil, errors.New("the server has stopped")
		}
		return fn(c)
	}
}
