package auth

import (
	"errors"
	"regexp"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/state"
)

// The Directory adds, renames and deletes accounts. But for DeleteOwn, it does not ask who
// wants that: by is for the log. Scripts must be running, as they are told.
type Directory struct {
	engine    *engine.Engine
	accounts  account.Book
	logins    *Logins
	passwords *Passwords
	bans      *Bans
}

// loginWords matches the keys that mean something else at the login prompt, or to SSH.
var loginWords = regexp.MustCompile(`^(guest\d*|new|quit|screenreader)$`)

// checkFree fails unless an account or a character could be given a key.
func (d *Directory) checkFree(key string) error {
	switch taken, err := d.logins.taken(key); {
	case err != nil:
		return err
	case loginWords.MatchString(key):
		return errInvalid
	case taken:
		return errTaken
	case d.bans.hasName(key):
		return engine.Refusal("banned")
	}
	return nil
}

// Add makes an account with a password's hash, whatever the registration.
func (d *Directory) Add(name, hash, by string) error {
	key, shown, err := d.logins.NewName(name)
	if err != nil {
		return errInvalid
	}
	if err := d.checkFree(key); err != nil {
		return err
	}
	d.logins.newAccount(key, shown, hash, "")
	logChange(d.engine, "account added", "name", key, "by", by)
	return nil
}

// Rename gives a character a new name, and returns that as it is shown. The first
// character's name is its account's, whose ban and session then follow.
func (d *Directory) Rename(old, name, by string) (string, error) {
	e := d.engine
	a, err := d.find(old)
	if err != nil {
		return "", err
	}
	c, _ := a.Character(old)
	key, shown, err := d.logins.NewName(name)
	if err != nil {
		return "", errInvalid
	}
	if key != c.Key || shown == c.Name {
		if err := d.checkFree(key); err != nil {
			return "", err
		}
	}
	formerKey := a.Key
	d.accounts.Rename(a, c, key, shown)
	if a.Key != formerKey {
		for _, player := range d.players(a) {
			state.SetAccount(player, a.Key)
		}
		if err := errors.Join(d.bans.move(formerKey, a.Key), d.accounts.MoveOwned(formerKey, a.Key)); err != nil {
			return "", err
		}
		d.passwords.services.recheck(formerKey)
		e.Task().AfterCommit(func() { e.Sessions.Rename(formerKey, key) })
	}
	e.Task().AfterCommit(func() {
		if s := e.Sessions.Named(a.Key); s != nil {
			d.passwords.tokens.renew(s) // its old one has been revoked
		}
	})
	logChange(e, "account renamed", "name", c.Key, "to", key, "by", by)
	if player := e.State.Get(c.Player); player != nil {
		player.Fields().Set(e.Task().VM().State(), state.NameKey, lua.LString(shown))
		e.Task().AfterCommit(func() { e.PlayerRenamed(player, c.Name) })
	}
	return shown, nil
}

func (d *Directory) find(name string) (*account.Account, error) {
	a, err := d.accounts.Find(name)
	if a == nil && err == nil {
		err = errUnknown
	}
	return a, err
}

func (d *Directory) players(a *account.Account) (players []*state.Entity) {
	for _, c := range a.Characters() {
		if player := d.engine.State.Get(c.Player); player != nil {
			players = append(players, player)
		}
	}
	return players
}

// Deletable returns the account that Delete would delete, or why it would not.
func (d *Directory) Deletable(name string) (*account.Account, error) {
	a, err := d.find(name)
	if err != nil {
		return nil, err
	}
	if c, _ := a.Character(name); c.Key != a.Key { // whoever names one character may not mean them all
		return a, engine.Refusal("character")
	}
	admins, err := d.accounts.Admins()
	if err == nil && a.Role == account.Admin && admins == 1 {
		err = engine.Refusal("last")
	}
	return a, err
}

// Delete removes an account. Once the task has committed, its session is closed and its
// players are destroyed. A ban on its name stays.
func (d *Directory) Delete(name, by string) error {
	e := d.engine
	a, err := d.Deletable(name)
	if err != nil {
		return err
	}
	if err := d.accounts.Delete(a); err != nil {
		return err
	}
	logChange(e, "account deleted", "name", a.Key, "by", by)
	d.passwords.services.recheck(a.Key)
	players := d.players(a)
	e.Task().AfterCommit(func() {
		if s := e.Sessions.Named(a.Key); s != nil {
			e.Sessions.Dismiss(s, "deleted", sentence(e, "deleted_message"))
		}
		for _, player := range players {
			e.DeletePlayer(player)
		}
	})
	return nil
}

// DeleteOwn is Delete for a session's own account. It needs the password.
func (d *Directory) DeleteOwn(s *engine.Session, password string) (*Pending, error) {
	a, err := ownAccount(d.engine.Task(), d.accounts, s)
	if err != nil {
		return nil, err
	}
	if _, err := d.Deletable(a.Key); err != nil {
		return nil, err
	}
	return d.passwords.verify(s, a, password, nil, func(a *account.Account) (any, error) {
		return true, d.Delete(a.Key, a.Key)
	})
}

// Network returns where a player is connected from, or last logged in from, as limits count it.
func (d *Directory) Network(player *state.Entity) (string, error) {
	if s := engine.SessionOf(player); s != nil {
		return account.Network(s.Address()), nil
	}
	a, err := d.accounts.Get(player.Account)
	if a == nil {
		return "", err
	}
	return account.Network(a.Address), nil
}

// stamp returns a time as accounts store it.
func stamp(t time.Time) time.Time { return t.UTC().Truncate(time.Second) }

// Reason returns the word for why a request was refused, or "" for any other outcome.
func Reason(err error) string {
	refusal, _ := errors.AsType[engine.Refusal](err)
	return string(refusal)
}
