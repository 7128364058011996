package game

import (
	"crypto/subtle"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

// The engine, not the library, decides who a session is and what role it has,
// since builders can replace the library.

// startJob has the workers do work, and then calls done, unless s has closed.
func (g *Game) startJob(s *session, delay time.Duration, work, done func()) {
	g.workers.Start(delay, func() {
		if !s.abandoned.Load() {
			work()
		}
	}, func() {
		if !s.closed {
			done()
		}
	})
}

// await suspends the task and calls start, whose job must lead to proceed.
func (g *Game) await(l *lua.LState, s *session, start func()) int {
	return g.suspend(l, "checking a password", func(task *suspended, _ store.Group) {
		s.waiting = task
		start()
	})
}

// proceed resumes a task that awaited a job, with finish as its next step.
func (g *Game) proceed(s *session, finish lua.LGFunction) {
	g.resume(s, g.vm.State().NewFunction(finish))
	g.later = append(g.later, func() { g.catchUp(s) })
}

// refuseAtOnce is what await returns when there is nothing to wait for.
func refuseAtOnce(l *lua.LState, reason string) int {
	return push(l, l.NewFunction(func(l *lua.LState) int { return refuse(l, reason) }))
}

// newcomer returns the session that a login method was called on.
func (g *Game) newcomer(l *lua.LState) *session {
	s := g.target(l)
	if s == nil || s != g.task.actor || s.player != nil || s.entering {
		l.RaiseError("only a session that has no player can log in, and only from its own input")
	}
	return s
}

func (g *Game) enter(l *lua.LState, s *session, player *state.Entity, name string, role account.Role) int {
	s.entering = true
	g.state.OnRollback(func() { s.entering = false })
	g.afterCommit(l, func() { g.attach(s, player, name, role, false) })
	return push(l, player.Handle())
}

func (g *Game) newPlayer(l *lua.LState, name string) *state.Entity {
	player := g.state.Spawn(l, g.state.Kind(state.BasePlayer))
	player.Fields().Set(l, nameKey, lua.LString(name))
	return player
}

func (g *Game) taken(l *lua.LState, key string) bool {
	a, err := g.accounts.Get(key)
	check(l, err)
	return a != nil || g.byName[key] != nil
}

func (g *Game) enterAsGuest(l *lua.LState) int {
	s := g.newcomer(l)
	prefix, shown, err := account.Normalize(l.OptString(2, "Guest"))
	check(l, err)
	for {
		g.vm.Charge(l, 200, 0)
		g.lastGuest++
		if number := strconv.Itoa(g.lastGuest); !g.taken(l, prefix+number) {
			player := g.newPlayer(l, shown+number)
			player.MarkGuest()
			return g.enter(l, s, player, prefix+number, account.Player)
		}
	}
}

func (g *Game) signUp(l *lua.LState) int {
	s, password := g.newcomer(l), l.CheckString(3)
	key, shown, err := account.Normalize(l.CheckString(2))
	switch {
	case err != nil:
		return refuseAtOnce(l, "invalid")
	case g.workers.Full():
		return refuseAtOnce(l, "busy")
	}
	var hash string
	create := func(l *lua.LState) int {
		if g.taken(l, key) {
			return refuse(l, "taken")
		}
		player := g.newPlayer(l, shown)
		player.Account = key
		g.accounts.Put(&account.Account{Key: key, Name: shown, Player: player.ID(), Role: account.Player, Hash: hash, Address: s.address})
		return g.enter(l, s, player, key, account.Player)
	}
	return g.await(l, s, func() {
		g.startJob(s, 0, func() { hash = g.Hasher.Hash(password) }, func() { g.proceed(s, create) })
	})
}

// checkPassword returns a job that tries a password in its turn, or else why it is
// refused. If the password is right, more also runs in the job. Starting the job
// leads to a call of done, between tasks, unless s has closed by then.
func (g *Game) checkPassword(s *session, a *account.Account, password string, more func()) (start func(done func(right bool)), refusal string) {
	var attempt account.Attempt
	if g.ThrottleAddresses {
		attempt.Address = "from " + account.Network(s.address)
	}
	// Guessing from elsewhere must not lock the owner out at home.
	if g.ThrottleAccounts && account.Network(s.address) == account.Network(a.Address) {
		attempt.Account = "home " + a.Key
	} else if g.ThrottleAccounts {
		attempt.Account = "away " + a.Key
	}
	if g.workers.Full() {
		return nil, "busy"
	}
	delay, allowed := g.throttle.Begin(g.Now(), attempt)
	if !allowed {
		return nil, "throttled"
	}
	return func(done func(right bool)) {
		right := false
		g.startJob(s, delay, func() {
			if right = g.Hasher.Matches(a.Hash, password); right {
				more()
			}
		}, func() {
			g.throttle.End(g.Now(), attempt, right)
			if right { // before the login's own script can read the player
				g.bringPlayerUpToDate(g.state.Get(a.Player))
			}
			done(right)
		})
	}, ""
}

// verify checks a password, in its turn, and then calls finish with the account
// as it then is. If the password is right, more also runs in the job.
func (g *Game) verify(l *lua.LState, s *session, a *account.Account, password string, more func(),
	finish func(*lua.LState, *account.Account) int,
) int {
	start, refusal := g.checkPassword(s, a, password, more)
	if start == nil {
		return refuseAtOnce(l, refusal)
	}
	return g.await(l, s, func() {
		start(func(right bool) {
			g.proceed(s, func(l *lua.LState) int {
				current, err := g.accounts.Get(a.Key)
				if check(l, err); !right || current == nil || current.Hash != a.Hash {
					return refuse(l, "wrong")
				}
				return finish(l, current)
			})
		})
	})
}

func (g *Game) logIn(l *lua.LState) int {
	s, a := g.newcomer(l), g.accountArg(l, 2)
	if a == nil {
		return refuseAtOnce(l, "unknown")
	}
	return g.verify(l, s, a, l.CheckString(3), func() {}, func(l *lua.LState, a *account.Account) int {
		player := g.state.Get(a.Player)
		if player == nil {
			l.RaiseError("the account %s has lost its player, %s", a.Name, a.Player)
		}
		g.noteAddress(s, a)
		return g.enter(l, s, player, a.Key, a.Role)
	})
}

// ownAccount returns the account of the player who started the task, given as
// argument 1. It returns nil for a guest.
func (g *Game) ownAccount(l *lua.LState) (*session, *account.Account) {
	s := g.target(l)
	if s == nil || s != g.task.actor || s.player == nil {
		l.RaiseError("this must be done by the player's own command")
	}
	if s.player.Account == "" {
		return s, nil
	}
	a, err := g.accounts.Get(s.player.Account)
	check(l, err)
	return s, a
}

func (g *Game) changePassword(l *lua.LState) int {
	s, a := g.ownAccount(l)
	if a == nil {
		return refuseAtOnce(l, "guest")
	}
	password, hash := l.CheckString(3), ""
	return g.verify(l, s, a, l.CheckString(2), func() { hash = g.Hasher.Hash(password) }, func(l *lua.LState, a *account.Account) int {
		a.Hash = hash
		g.accounts.Put(a)
		return push(l, lua.LTrue)
	})
}

func (g *Game) accountArg(l *lua.LState, n int) *account.Account {
	g.vm.Charge(l, 300, 0)
	a, err := g.accounts.Find(l.CheckString(n))
	check(l, err)
	return a
}

// findAccount is mud.account.
func (g *Game) findAccount(l *lua.LState) int {
	if a := g.accountArg(l, 1); a != nil {
		return push(l, lua.LString(a.Name), lua.LTrue)
	}
	_, shown, _ := account.Normalize(l.CheckString(1))
	return push(l, stringOrNil(shown), lua.LFalse)
}

// player is mud.player.
func (g *Game) player(l *lua.LState) int {
	g.vm.Charge(l, 100, 0)
	if key, _, _ := account.Normalize(l.CheckString(1)); g.byName[key] != nil {
		return push(l, g.byName[key].player.Handle())
	}
	if a := g.accountArg(l, 1); a != nil {
		return push(l, g.state.Get(a.Player).Handle())
	}
	return push(l, lua.LNil)
}

func (g *Game) roleOf(l *lua.LState, player *state.Entity) account.Role {
	if s := sessionOf(player); s != nil {
		return s.role
	}
	g.vm.Charge(l, 300, 0)
	a, err := g.accounts.Get(player.Account)
	if check(l, err); a == nil {
		return account.Player
	}
	return a.Role
}

func (g *Game) setRole(a *account.Account, role account.Role) error {
	if err := g.accounts.SetRole(a, role); err != nil {
		return err
	}
	code := g.claimCode
	g.state.OnRollback(func() { g.claimCode = code })
	if role == account.Admin {
		g.claimCode = ""
	}
	if s := g.byName[a.Key]; s != nil {
		old := s.role
		g.state.OnRollback(func() { s.role = old })
		s.role = role
	}
	return nil
}

// claim is mud.claim.
func (g *Game) claim(l *lua.LState) int {
	_, a := g.ownAccount(l)
	g.vm.Charge(l, g.Limits.Task.Instructions/4, 0) // a script cannot search for the code
	switch code := strings.ToUpper(l.CheckString(2)); {
	case g.claimCode == "":
		return refuse(l, "claimed")
	case a == nil:
		return refuse(l, "guest")
	case subtle.ConstantTimeCompare([]byte(code), []byte(g.claimCode)) != 1:
		return refuse(l, "wrong")
	}
	return g.promote(l, a, account.Admin, a.Name)
}

// grant is mud.grant. Any script may run in an admin's task, so it acts only on
// the very words that the admin typed.
func (g *Game) grant(l *lua.LState) int {
	name, role, s := l.CheckString(1), account.Role(strings.ToLower(l.CheckString(2))), g.task.actor
	typed := strings.Join(strings.Fields(g.task.typed), " ")
	if s == nil || s.role != account.Admin || !strings.EqualFold(typed, "@grant "+name+" "+string(role)) {
		return refuse(l, "denied")
	}
	a := g.accountArg(l, 1)
	switch {
	case a == nil:
		return refuse(l, "unknown")
	case !slices.Contains(account.Roles, role):
		return refuse(l, "invalid")
	}
	return g.promote(l, a, role, s.name)
}

func (g *Game) promote(l *lua.LState, a *account.Account, role account.Role, by string) int {
	err := g.setRole(a, role)
	if errors.Is(err, account.ErrLastAdmin) {
		return refuse(l, "last")
	}
	check(l, err)
	g.afterCommit(l, func() { g.Log.Info("role changed", "account", a.Name, "role", role, "by", by) })
	return push(l, lua.LTrue)
}
