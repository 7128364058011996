package game

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/auth"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/markup"
	"github.com/mudd/mudd/world/internal/state"
)

// These act on the operator's word, each as a task of its own.

// A Presence is a player who is online.
type Presence struct {
	Name, Role, Address, Location string
	Idle                          time.Duration
}

// Who lists the players who are online, by name.
func (g *Game) Who() (who []Presence) {
	_ = g.Transact(func(t *engine.Task) error { // it reads only what is in memory
		for _, s := range t.Online() {
			p := Presence{Name: markup.WithoutControls(s.Player().Field(state.NameKey).String()), Role: string(t.Role(s)),
				Address: s.Address(), Idle: time.Duration(t.Now().Unix()-s.LastInput()) * time.Second}
			if room := s.Player().Location(); room != nil {
				p.Location = room.ID()
			}
			who = append(who, p)
		}
		return nil
	})
	slices.SortFunc(who, func(a, b Presence) int { return strings.Compare(a.Name, b.Name) })
	return who
}

// Kick logs a player out, or whichever character of the same account is online.
func (g *Game) Kick(name, reason string) error {
	return g.Transact(func(t *engine.Task) error {
		key, _, _ := account.Normalize(name)
		a, err := g.Auth.Accounts.Find(name)
		if err != nil {
			return err
		}
		if a != nil {
			key = a.Key
		}
		hadService := g.Auth.Services.Kick(key, reason)
		if s := t.Named(key); s != nil {
			auth.Kick(t, s, reason)
		} else if !hadService {
			return fmt.Errorf("nobody called %q is online", name)
		}
		return nil
	})
}

func (g *Game) changeAccount(name string, change func(*account.Account) error) error {
	return g.Transact(func(*engine.Task) error {
		a, err := g.Auth.Accounts.Find(name)
		switch {
		case err != nil:
			return err
		case a == nil:
			return fmt.Errorf("there is no account called %q", name)
		}
		return change(a)
	})
}

// Grant gives an account a role.
func (g *Game) Grant(name string, role account.Role) error {
	if !slices.Contains(account.Roles, role) {
		return errors.New("a role is player, writer, builder or admin")
	}
	return g.changeAccount(name, func(a *account.Account) error { return g.Auth.Roles.Set(a, role) })
}

// ResetPassword sets an account's password hash, removes its SSH keys and closes its session.
func (g *Game) ResetPassword(name, hash string) error {
	return g.changeAccount(name, func(a *account.Account) error {
		g.Auth.Passwords.Reset(a, hash)
		return nil
	})
}

// Ban keeps out a name or a network. A length of 0 is for ever.
func (g *Game) Ban(target, reason string, length time.Duration) error {
	return g.Transact(func(*engine.Task) error {
		ban, err := g.Auth.Bans.On(target)
		if err != nil {
			return err
		}
		ban.Reason, ban.By = reason, "operator"
		if length > 0 {
			ban.Until = g.Now().Add(length)
		}
		return g.Auth.Bans.Add(ban)
	})
}

// Unban lifts a ban.
func (g *Game) Unban(target string) error {
	return g.Transact(func(*engine.Task) error {
		ban, err := g.Auth.Bans.On(target)
		if err != nil {
			return err
		}
		if !g.Auth.Bans.Lift(ban.Target) {
			return errors.New(ban.Target + " is not banned")
		}
		return nil
	})
}
