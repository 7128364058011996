package world

import (
	"cmp"
	"errors"
	"time"

	"github.com/mudd/mudd/world/internal/account"
)

// operate runs fn between tasks, and returns once what it changed is on disk.
func (w *World) operate(fn func() error) error {
	err := errors.New("the server is stopping")
	w.call(func() { err = cmp.Or(fn(), w.game.Sync()) })
	return err
}

// Name returns the name of a game that has started.
func (w *World) Name() (name string) {
	w.call(func() { name = w.game.Name() })
	return name
}

// ClaimCode returns the code that a player types after @claim to become the
// first admin, or "" if there is an admin. It lasts until Close.
func (w *World) ClaimCode() (code string) {
	w.call(func() { code = w.game.ClaimCode() })
	return code
}

// Grant gives an account the role "player", "builder" or "admin".
func (w *World) Grant(name, role string) error {
	return w.operate(func() error { return w.game.Grant(name, account.Role(role)) })
}

// A Revision is one numbered state of the game's files.
type Revision struct {
	Number          int
	Time            time.Time
	Author, Summary string
}

// History returns the newest revisions, newest first. A limit of 0 is all.
func (w *World) History(limit int) (history []Revision, err error) {
	err = w.operate(func() error {
		list, err := w.game.History(limit)
		for _, r := range list {
			history = append(history, Revision(r))
		}
		return err
	})
	return history, err
}

// Diff returns a unified diff between two revisions. If to is 0, it shows what
// from changed; if from is 0 too, what the newest did.
func (w *World) Diff(from, to int) (diff string, err error) {
	err = w.operate(func() (err error) {
		diff, err = w.game.Diff(from, to)
		return err
	})
	return diff, err
}

// Rollback adds a revision with the files of an earlier one, and returns the
// number of the one that is then running.
func (w *World) Rollback(number int) (running int, err error) {
	err = w.operate(func() (err error) {
		running, err = w.game.Rollback(number, "operator")
		return err
	})
	return running, err
}

// Export returns the files of a revision, by path. For 0 it returns the newest,
// with what was built in the game.
func (w *World) Export(number int) (files map[string]string, err error) {
	err = w.operate(func() (err error) {
		files, err = w.game.Export(number)
		return err
	})
	return files, err
}
