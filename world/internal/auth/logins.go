package auth

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/state"
)

// Logins gives sessions their players.
type Logins struct {
	task      *engine.Task
	accounts  account.Book
	passwords *Passwords
	log       *loginLog
	lastGuest int
}

// checkNewcomer fails unless a session, which may be nil, can log in now.
func (ls *Logins) checkNewcomer(s *engine.Session) error {
	if s == nil || s != ls.task.Actor() || s.Player() != nil || ls.task.Entering(s) {
		return errors.New("only a session that has no player can log in, and only from its own input")
	}
	return nil
}

// taken reports whether an account, a character or a guest has the name with a key.
func (ls *Logins) taken(key string) (bool, error) {
	a, err := ls.accounts.Owner(key)
	return a != nil || ls.task.Named(key) != nil, err
}

func (ls *Logins) newPlayer(name string) *state.Entity {
	s, l := ls.task.State(), ls.task.VM().State()
	player := s.Spawn(l, s.Kind(state.BasePlayer))
	player.Fields().Set(l, state.NameKey, lua.LString(name))
	return player
}

// EnterAsGuest logs a session in as a new guest, whose name is prefix and a number.
func (ls *Logins) EnterAsGuest(s *engine.Session, prefix string) (*state.Entity, error) {
	if err := ls.checkNewcomer(s); err != nil {
		return nil, err
	}
	key, shown, err := account.Normalize(strings.ToLower(prefix))
	for err == nil {
		ls.task.VM().Charge(nil, 200, 0)
		ls.lastGuest++
		number := strconv.Itoa(ls.lastGuest)
		var taken bool
		if taken, err = ls.taken(key + number); err == nil && !taken {
			player := ls.newPlayer(shown + number)
			player.MarkGuest()
			ls.task.Enter(s, player, key+number, account.Player)
			return player, nil
		}
	}
	return nil, err
}

// newAccount stores an account, whose key must be free, and returns its player.
func (ls *Logins) newAccount(key, shown, hash, address string) *state.Entity {
	player := ls.newPlayer(shown)
	player.Account = key
	ls.accounts.Put(&account.Account{
		Key: key, Name: shown, Player: player.ID(), Role: account.Player, Hash: hash, Address: address, Made: stamp(ls.task.Now()),
	})
	return player
}

// LogIn logs a session in to an account, as its character of that name. It finishes with the player.
func (ls *Logins) LogIn(s *engine.Session, name, password string) (*Pending, error) {
	if err := ls.checkNewcomer(s); err != nil {
		return nil, err
	}
	a, err := ls.accounts.Find(name)
	switch {
	case err != nil:
		return nil, err
	case a == nil:
		ls.log.failed(s, "", "unknown")
		return nil, errUnknown
	}
	return ls.passwords.verify(s, a, password, nil, func(a *account.Account) (any, error) {
		c, found := a.Character(name)
		if !found { // it was deleted while the password was checked
			return nil, errUnknown
		}
		player := ls.task.State().Get(c.Player)
		if player == nil {
			return nil, fmt.Errorf("the account %s has lost its player, %s", a.Name, c.Player)
		}
		ls.task.Enter(s, player, a.Key, a.Role)
		return player, nil
	})
}
