package world

import "github.com/mudd/mudd/world/internal/engine"

// SetAreas gives the account with a key its areas, whatever they are called.
func SetAreas(w *World, key string, areas ...string) error {
	return w.operate(func() error {
		return w.game.Transact(func(*engine.Task) error {
			a, err := w.game.Auth.Accounts.Get(key)
			if err == nil {
				a.Areas = areas
				w.game.Auth.Accounts.Put(a)
			}
			return err
		})
	})
}
