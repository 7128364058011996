package auth

import (
	"context"
	"errors"
	"runtime"
	"slices"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
)

// Passwords checks passwords, and changes what only a password may: itself, and SSH keys.
type Passwords struct {
	Config
	engine   *engine.Engine
	accounts account.Book
	services *Services
	pool     *engine.Pool
	throttle Throttle
	tokens   *Tokens
	log      *loginLog
}

func newPasswords(e *engine.Engine, accounts account.Book, cfg Config, log *loginLog) *Passwords {
	atOnce := min(max(runtime.GOMAXPROCS(0)/2, 1), 4)
	return &Passwords{Config: cfg, engine: e, accounts: accounts, pool: engine.NewPool(atOnce), log: log}
}

func (p *Passwords) job(work func(context.Context)) (engine.Job, error) {
	if p.pool.Full() {
		return engine.Job{}, errBusy
	}
	return engine.Job{What: "checking a password", Pool: p.pool, Work: work}, nil
}

// check returns a job that tries a password in its turn, and then calls done between
// tasks. If the password is right, the job also calls more, which may be nil.
func (p *Passwords) check(s *engine.Session, a *account.Account, password string, more func(), done func(right bool)) (engine.Job, error) {
	right := false
	job, err := p.job(func(context.Context) {
		right = p.Hasher.Matches(a.Hash, password)
		if right && more != nil {
			more()
		}
	})
	if err != nil {
		return job, err
	}
	attempt, allowed := p.attempt(s, a), false
	if job.Delay, allowed = p.throttle.Begin(p.engine.Now(), attempt); !allowed {
		p.log.failed(s, a.Key, "throttled")
		return job, errThrottled
	}
	job.Done = func() {
		p.throttle.End(p.engine.Now(), attempt, right)
		if right { // before a login's own script can read the player
			for _, c := range a.Characters() {
				p.engine.MigratePlayer(p.engine.State.Get(c.Player))
			}
		} else {
			p.log.failed(s, a.Key, "password")
		}
		done(right)
	}
	return job, nil
}

// attemptFrom returns an attempt that counts against a session's address alone.
func (p *Passwords) attemptFrom(s *engine.Session) (attempt Attempt) {
	if p.ThrottleAddresses {
		attempt.Address = "from " + account.Network(s.Address())
	}
	return attempt
}

// attempt knows an account by its player, so failures follow a rename, and a freed name has none.
func (p *Passwords) attempt(s *engine.Session, a *account.Account) Attempt {
	attempt := p.attemptFrom(s)
	// Guessing from elsewhere must not lock the owner out at home.
	if p.ThrottleAccounts && account.Network(s.Address()) == account.Network(a.Address) {
		attempt.Account = "home " + a.Player
	} else if p.ThrottleAccounts {
		attempt.Account = "away " + a.Player
	}
	return attempt
}

// verify is check for a task. If the password is right, and still the account's, it
// finishes by calling then with the account as that now is.
func (p *Passwords) verify(s *engine.Session, a *account.Account, password string, more func(), then func(*account.Account) (any, error)) (*Pending, error) {
	// A caller has no password to guess, and a failure in the log would have fail2ban shut out their whole board.
	if s.Via() == netcore.ViaRlogin && a.Hash == "" {
		return nil, errWrong
	}
	right := false
	job, err := p.check(s, a, password, more, func(outcome bool) { right = outcome })
	if err != nil {
		return nil, err
	}
	return &Pending{job, func() (any, error) {
		current, err := p.accounts.Get(a.Key)
		switch {
		case err != nil:
			return nil, err
		case !right || current == nil || current.Hash != a.Hash:
			return nil, errWrong
		}
		return then(current)
	}}, nil
}

// ownAccount returns the account of a session, which may be nil, provided that its own
// input started the task. It refuses a guest.
func ownAccount(t *engine.Task, accounts account.Book, s *engine.Session) (*account.Account, error) {
	if s == nil || s != t.Actor() || s.Player() == nil {
		return nil, errors.New("this must be done by the player's own command")
	}
	a, err := accounts.Get(s.Player().Account)
	if a == nil && err == nil {
		err = errGuest
	}
	return a, err
}

// Change replaces a session's password.
func (p *Passwords) Change(s *engine.Session, old, replacement string) (*Pending, error) {
	a, err := ownAccount(p.engine.Task(), p.accounts, s)
	if err != nil {
		return nil, err
	}
	var hash string
	return p.verify(s, a, old, func() { hash = p.Hasher.Hash(replacement) }, func(a *account.Account) (any, error) {
		a.Hash = hash
		p.accounts.Put(a)
		p.tokens.replace(s)
		p.services.recheck(a.Key)
		return true, nil
	})
}

// Reset sets an account's hash, on the operator's word. Whoever else had the account
// loses it: its SSH keys go, and its session is closed.
func (p *Passwords) Reset(a *account.Account, hash string) {
	a.Hash, a.Keys = hash, nil
	p.accounts.RevokeTokens(a.Key)
	p.services.recheck(a.Key)
	p.accounts.Put(a)
	t := p.engine.Task()
	if s := t.Named(a.Key); s != nil {
		Kick(t, s, "")
	}
}

// Keys returns a session's SSH keys. A guest has none.
func (p *Passwords) Keys(s *engine.Session) ([]account.Key, error) {
	a, err := ownAccount(p.engine.Task(), p.accounts, s)
	switch {
	case errors.Is(err, errGuest):
		return nil, nil
	case err != nil:
		return nil, err
	}
	return a.Keys, nil
}

// AddKey adds a line of a .pub file. It needs the password, or any script could make
// itself a way in.
func (p *Passwords) AddKey(s *engine.Session, password, line string) (*Pending, error) {
	a, err := ownAccount(p.engine.Task(), p.accounts, s)
	if err != nil {
		return nil, err
	}
	key, err := account.ParseKey(line)
	if err != nil {
		return nil, errInvalid
	}
	return p.verify(s, a, password, nil, func(a *account.Account) (any, error) {
		if len(a.Keys) >= account.MaxKeys {
			return nil, engine.Refusal("full")
		}
		if !slices.Contains(a.Keys, key) {
			a.Keys = append(a.Keys, key)
			p.accounts.Put(a)
		}
		return true, nil
	})
}

// RemoveKey removes the nth of Keys, from 1.
func (p *Passwords) RemoveKey(s *engine.Session, password string, n int) (*Pending, error) {
	a, err := ownAccount(p.engine.Task(), p.accounts, s)
	switch {
	case errors.Is(err, errGuest), err == nil && (n < 1 || n > len(a.Keys)):
		return nil, errUnknown
	case err != nil:
		return nil, err
	}
	key := a.Keys[n-1]
	return p.verify(s, a, password, nil, func(a *account.Account) (any, error) {
		a.Keys = slices.DeleteFunc(a.Keys, func(k account.Key) bool { return k == key })
		p.services.recheck(a.Key)
		p.accounts.Put(a)
		return true, nil
	})
}
