package game

import "github.com/mudd/mudd/world/internal/account"

// GiveArea lets a writer build in an area.
func (g *Game) GiveArea(name, area string) error {
	return g.changeAccount(name, func(a *account.Account) error { return g.Auth.Roles.GiveArea(a, area) })
}

// TakeArea takes an area from a writer.
func (g *Game) TakeArea(name, area string) error {
	return g.changeAccount(name, func(a *account.Account) error { return g.Auth.Roles.TakeArea(a, area) })
}

// Areas returns a writer's areas, in order.
func (g *Game) Areas(name string) (areas []string, err error) {
	err = g.changeAccount(name, func(a *account.Account) error {
		areas = a.Areas
		return nil
	})
	return areas, err
}
