package auth

import (
	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/state"
)

const errPlaying = engine.Refusal("playing")

// Characters adds and deletes an account's players, and moves its session between them.
// How many there may be, and when, is for the game's scripts to say.
type Characters struct {
	engine    *engine.Engine
	task      *engine.Task
	accounts  account.Book
	logins    *Logins
	passwords *Passwords
	bans      *Bans
}

// Of returns the players of a player's account, oldest first. A guest has only itself.
func (cs *Characters) Of(player *state.Entity) ([]*state.Entity, error) {
	a, err := cs.accounts.Get(player.Account)
	if a == nil {
		return []*state.Entity{player}, err
	}
	var players []*state.Entity
	for _, c := range a.Characters() {
		cs.task.VM().Charge(nil, 100, 100)
		if e := cs.task.State().Get(c.Player); e != nil {
			players = append(players, e)
		}
	}
	return players, nil
}

// Add gives a session's account a new player, which is offline and nowhere.
func (cs *Characters) Add(s *engine.Session, name string) (*state.Entity, error) {
	a, err := ownAccount(cs.task, cs.accounts, s)
	if err != nil {
		return nil, err
	}
	key, shown, err := cs.logins.NewName(name)
	if err != nil {
		return nil, errInvalid
	}
	taken, err := cs.logins.taken(key)
	switch {
	case err != nil:
		return nil, err
	case taken || cs.bans.hasName(key):
		return nil, errTaken
	case len(a.Characters()) >= account.MaxCharacters || account.IsCaller(a.Key): // a caller must not pass for a local
		return nil, engine.Refusal("full")
	}
	player := cs.logins.newPlayer(shown)
	player.Account = a.Key
	cs.accounts.AddCharacter(a, account.Character{Key: key, Name: shown, Player: player.ID()})
	return player, nil
}

// idle returns the character of an account that a player is, provided that it is offline.
func idle(a *account.Account, player *state.Entity) (account.Character, error) {
	if engine.SessionOf(player) != nil && player.Account == a.Key {
		return account.Character{}, errPlaying
	}
	for _, c := range a.Characters() {
		if c.Player == player.ID() {
			return c, nil
		}
	}
	return account.Character{}, errUnknown
}

// Switch has a session leave its player for another of the same account.
func (cs *Characters) Switch(s *engine.Session, player *state.Entity) error {
	a, err := ownAccount(cs.task, cs.accounts, s)
	if err != nil {
		return err
	}
	if _, err := idle(a, player); err != nil {
		return err
	}
	return cs.task.Switch(s, player)
}

// Delete frees the name of one of the players of a session's account, and destroys it once the
// task has committed. It needs the password, as there is no way back.
func (cs *Characters) Delete(s *engine.Session, player *state.Entity, password string) (*Pending, error) {
	a, err := ownAccount(cs.task, cs.accounts, s)
	if err != nil {
		return nil, err
	}
	if player.ID() == a.Player {
		return nil, engine.Refusal("first")
	}
	if _, err := idle(a, player); err != nil {
		return nil, err
	}
	return cs.passwords.verify(s, a, password, nil, func(a *account.Account) (any, error) {
		c, err := idle(a, player)
		if err != nil {
			return nil, err
		}
		cs.accounts.RemoveCharacter(a, c)
		cs.task.AfterCommit(func() { cs.engine.DeletePlayer(player) })
		return true, nil
	})
}
