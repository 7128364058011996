package game

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/account"
)

// These act on the operator's word, between tasks.

// Stats are the game's figures. The counts of tasks start at 0 with each run.
type Stats struct {
	Sessions, Players, Entities, Revision int
	Commands, Timers, Failures            int
	Syncs, UnsavedBytes                   int
	DiskError                             error
}

// Stats returns the figures as they are now.
func (g *Game) Stats() Stats {
	stats := g.stats
	stats.Sessions, stats.Players, stats.Entities, stats.Revision = len(g.sessions), len(g.online), g.state.Entities(), g.revision
	stats.UnsavedBytes, stats.DiskError = g.Store.Backlog(), g.diskError
	return stats
}

// A Presence is a player who is online.
type Presence struct {
	Name, Role, Address, Location string
	Idle                          time.Duration
}

// Who lists the players who are online, by name.
func (g *Game) Who() []Presence {
	who := make([]Presence, len(g.online))
	for i, s := range g.online {
		who[i] = Presence{Name: withoutControls(s.player.Field(nameKey).String()), Role: string(s.role), Address: s.address,
			Idle: time.Duration(g.Now().Unix()-s.active) * time.Second}
		if room := s.player.Location(); room != nil {
			who[i].Location = room.ID()
		}
	}
	g.commitQuietly()
	slices.SortFunc(who, func(a, b Presence) int { return strings.Compare(a.Name, b.Name) })
	return who
}

// Announce tells every player something.
func (g *Game) Announce(text string) {
	text = strings.TrimSpace(g.program.Setting("announcement_prefix") + " " + text)
	g.broadcastAfter(0, netcore.Output{Kind: netcore.Text, All: true, Text: text})
}

// Kick logs a player out.
func (g *Game) Kick(name, reason string) error {
	key, _, _ := account.Normalize(name)
	s := g.byName[key]
	if s == nil {
		return errors.New("nobody called " + strconv.Quote(name) + " is online")
	}
	g.post(s, 0, netcore.Output{Kind: netcore.Text, Text: strings.TrimSpace(g.program.Setting("kick_message") + " " + reason)})
	g.close(s, "quit")
	g.settle()
	return nil
}

// changeAccount applies a change to the account called name, as one transaction.
func (g *Game) changeAccount(name string, change func(*account.Account) error) error {
	a, err := g.accounts.Find(name)
	if err == nil && a == nil {
		err = errors.New("there is no account called " + strconv.Quote(name))
	} else if err == nil {
		err = change(a)
	}
	return g.endOwnTransaction(err)
}

// Grant gives an account a role.
func (g *Game) Grant(name string, role account.Role) error {
	if !slices.Contains(account.Roles, role) {
		return errors.New("a role is player, builder or admin")
	}
	return g.changeAccount(name, func(a *account.Account) error { return g.setRole(a, role) })
}

// ResetPassword sets an account's password hash. Whoever else had the account
// loses it: its SSH keys go, and its session is closed.
func (g *Game) ResetPassword(name, hash string) error {
	err := g.changeAccount(name, func(a *account.Account) error {
		a.Hash, a.Keys = hash, nil
		g.accounts.Put(a)
		return nil
	})
	if err == nil {
		_ = g.Kick(name, "") // it may not be online
	}
	return err
}
