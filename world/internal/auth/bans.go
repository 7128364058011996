package auth

import (
	"slices"
	"strings"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
)

// Bans keeps out names and networks.
type Bans struct {
	engine   *engine.Engine
	accounts account.Book
	services *Services
	list     []account.Ban // replaced, never changed in place
}

func newBans(e *engine.Engine, accounts account.Book) (*Bans, error) {
	list, err := accounts.Bans()
	return &Bans{engine: e, accounts: accounts, list: list}, err
}

func (b *Bans) expired(ban account.Ban) bool {
	return !ban.Until.IsZero() && b.engine.Now().After(ban.Until)
}

// InForce returns the bans that have not ended.
func (b *Bans) InForce() []account.Ban { return slices.DeleteFunc(slices.Clone(b.list), b.expired) }

// On returns a ban on a name, an address or a network. A character's name stands for its account's.
func (b *Bans) On(target string) (account.Ban, error) {
	a, err := b.accounts.Find(target)
	switch {
	case err != nil:
		return account.Ban{}, err
	case a != nil:
		return account.Ban{Target: a.Key}, nil
	}
	return account.NewBan(target)
}

// hasName reports whether the name with a key is banned.
func (b *Bans) hasName(key string) bool {
	b.engine.Task().VM().Charge(nil, len(b.list), 0)
	return slices.ContainsFunc(b.list, func(ban account.Ban) bool { return ban.Target == key && !b.expired(ban) })
}

// Add adds a ban, or replaces the one on its target. Once the task has committed, the
// sessions that it covers are closed, except admins'.
func (b *Bans) Add(ban account.Ban) error {
	t := b.engine.Task()
	t.VM().Charge(nil, (1+len(b.list))*t.SessionCount()/10, len(ban.Reason))
	b.Lift(ban.Target)
	if err := b.accounts.PutBan(ban, len(b.list)); err != nil {
		return err
	}
	b.set(append(slices.Clip(b.list), ban))
	b.accounts.RevokeTokens(ban.Target)
	b.services.recheck(ban.Target)
	t.AfterCommit(func() {
		for s := range b.engine.Sessions.All() {
			if t.Role(s) != account.Admin {
				b.turnAway(s, s.Name())
			}
		}
	})
	return nil
}

// Lift ends the ban on a target, and reports whether there was one. It also clears away
// those that have expired.
func (b *Bans) Lift(target string) (existed bool) {
	b.engine.Task().VM().Charge(nil, 10+10*len(b.list), 100*len(b.list))
	var kept []account.Ban
	for _, ban := range b.list {
		existed = existed || ban.Target == target
		if ban.Target == target || b.expired(ban) {
			b.accounts.DeleteBan(ban.Target)
		} else {
			kept = append(kept, ban)
		}
	}
	b.set(kept)
	return existed
}

// move has any ban on an account follow it to a new key, which has none in force.
func (b *Bans) move(old, key string) error {
	i := slices.IndexFunc(b.list, func(ban account.Ban) bool { return ban.Target == old })
	if i < 0 {
		return nil
	}
	ban := b.list[i]
	ban.Target = key
	b.Lift(old)
	return b.Add(ban)
}

func (b *Bans) set(list []account.Ban) {
	old := b.list
	b.engine.State.OnRollback(func() { b.list = old })
	b.list = list
}

// turnAway is Gate.TurnAway.
func (b *Bans) turnAway(s *engine.Session, name string) bool {
	e := b.engine
	for i := range b.list {
		if ban := &b.list[i]; ban.Covers(name, s.Address(), e.Now()) {
			if s.Via() == netcore.ViaRlogin {
				e.Sessions.Dismiss(s, "banned", e.Scripts.Sentence("ban_message", ban.Reason))
				return true
			}
			e.Sessions.Tell(s, e.Store.Committed(), e.Scripts.Sentence("ban_message", ban.Reason))
			e.Sessions.Expel(s, "banned")
			return true
		}
	}
	return false
}

// Kick has a task log a session out, with a reason that may be empty.
func Kick(t *engine.Task, s *engine.Session, reason string) {
	t.Send(s, netcore.Output{Kind: netcore.Text, Text: strings.TrimSpace(t.Program().Setting("kick_message") + " " + reason)})
	t.Close(s)
}
