package engine

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"

	"github.com/mudd/mudd/world/internal/files"
)

var errStopped = errors.New("the game has stopped")

func openFiles(e *Engine) *files.Service {
	cfg := e.FileConfig
	cfg.Dir = cmp.Or(cfg.Dir, filepath.Join(e.DataDir, "files"))
	return files.New(cfg, files.Host{
		Do: func(change func(*files.Catalog) error) error { return changeCatalog(e, change) },
		Uploaded: func(f *files.File) {
			_ = e.Between(func() { // a game that has stopped has nobody to tell
				e.runner.emit(nil, "upload", e.bindings.FromGo(f.Public()))
				e.runner.finishTurn()
			})
		},
		Context: e.Jobs.ctx, Log: e.Log, WebURL: e.WebURL,
	})
}

// Between runs fn between tasks, and returns when it has. Unlike the Engine's other
// methods, it is called from any goroutine but the game's.
func (e *Engine) Between(fn func()) error {
	if e.Call != nil {
		return e.Call(fn)
	}
	done := make(chan struct{})
	e.Jobs.report(func() {
		e.Jobs.running++ // it is not a job that has ended
		fn()
		close(done)
	})
	select {
	case <-done:
		return nil
	case <-e.Jobs.ctx.Done():
		return errStopped
	}
}

// changeCatalog is [files.Host]'s Do.
func changeCatalog(e *Engine, change func(*files.Catalog) error) error {
	var err error
	durable := make(chan struct{})
	stopped := e.Between(func() {
		if !e.CanAnswer() {
			err = errors.New("the database cannot be saved just now")
			return
		}
		c := &files.Catalog{Store: e.Store, Now: e.Now()}
		e.runner.begin(nil)
		err = change(c)
		if err = e.runner.endOwn(cmp.Or(c.Err, err)); err == nil {
			e.outbox.afterSync(e.runner.awaits, func() { close(durable) })
		}
	})
	if stopped != nil {
		return stopped
	}
	if err != nil {
		return err
	}
	select {
	case <-durable:
		return nil
	case <-e.Jobs.ctx.Done():
		return errStopped
	}
}

// TaskFiles is what a task can reach of the file areas.
type TaskFiles struct {
	*files.Service
	engine *Engine
}

// Files returns the file areas.
func (t *Task) Files() TaskFiles { return TaskFiles{t.engine.Files, t.engine} }

// Catalog returns the listings, which are part of the transaction.
func (f TaskFiles) Catalog() *files.Catalog {
	return &files.Catalog{Store: f.engine.Store, Now: f.engine.Now()}
}

// Client returns a session's program, for the job that the session is waiting for. ctx is that job's.
func (f TaskFiles) Client(ctx context.Context, s *Session) files.Client {
	if f.engine.FileClient != nil {
		return f.engine.FileClient(s.id)
	}
	return files.OnLine(newBinaryLine(ctx, f.engine, s))
}
