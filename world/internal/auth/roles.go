package auth

import (
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/state"
)

// Roles reads and changes what accounts may do.
type Roles struct {
	task      *engine.Task
	accounts  account.Book
	services  *Services
	claimCode string
}

func newRoles(t *engine.Task, accounts account.Book) (*Roles, error) {
	r := &Roles{task: t, accounts: accounts}
	admins, err := accounts.Admins()
	if admins == 0 {
		r.claimCode = rand.Text()[:12]
	}
	return r, err
}

// ClaimCode returns the code that makes one player admin, or "" if there is an admin.
func (r *Roles) ClaimCode() string { return r.claimCode }

// Of returns a player's role, online or not.
func (r *Roles) Of(player *state.Entity) (account.Role, error) {
	if s := engine.SessionOf(player); s != nil {
		return r.task.Role(s), nil
	}
	r.task.VM().Charge(nil, 300, 0)
	a, err := r.accounts.Get(player.Account)
	if a == nil {
		return account.Player, err
	}
	return a.Role, nil
}

// Set gives an account a role, with no question of who asks. A writer's quotas start afresh.
// With a lower role than before, the account can no longer undo what it has built.
func (r *Roles) Set(a *account.Account, role account.Role) error {
	if account.IsCaller(a.Key) && role != account.Player {
		return errCaller
	}
	demoted := !role.Includes(a.Role)
	if a.Built, a.Revised = 0, 0; role != account.Writer {
		a.Areas = nil
	}
	if err := r.accounts.SetRole(a, role); err != nil {
		return err
	}
	r.services.recheck(a.Key)
	code := r.claimCode
	r.task.State().OnRollback(func() { r.claimCode = code })
	if role == account.Admin {
		r.claimCode = ""
	}
	if s := r.task.Named(a.Key); s != nil {
		r.task.SetRole(s, role)
	}
	if demoted {
		return r.task.Steps().Forget(a.Key)
	}
	return nil
}

// Claim makes a session's account the first admin, if code is the ClaimCode.
func (r *Roles) Claim(s *engine.Session, code string) error {
	a, err := ownAccount(r.task, r.accounts, s)
	if err != nil && !errors.Is(err, errGuest) {
		return err
	}
	r.task.VM().Charge(nil, r.task.Limits().Task.Instructions/4, 0) // a script cannot search for the code
	switch {
	case r.claimCode == "":
		return engine.Refusal("claimed")
	case err != nil:
		return err
	case subtle.ConstantTimeCompare([]byte(strings.ToUpper(code)), []byte(r.claimCode)) != 1:
		return errWrong
	}
	return r.promote(a, account.Admin, a.Name)
}

// Grant gives an account a role on an admin's word. Any script may run in an admin's
// task, so it acts only on the very words that the admin typed.
func (r *Roles) Grant(name string, role account.Role) error {
	s, typed := r.task.Actor(), strings.Join(strings.Fields(r.task.Typed()), " ")
	if s == nil || r.task.Role(s) != account.Admin || !strings.EqualFold(typed, "@grant "+name+" "+string(role)) {
		return engine.Refusal("denied")
	}
	a, err := r.accounts.Find(name)
	switch {
	case err != nil:
		return err
	case a == nil:
		return errUnknown
	case !slices.Contains(account.Roles, role):
		return errInvalid
	}
	return r.promote(a, role, s.Name())
}

func (r *Roles) promote(a *account.Account, role account.Role, by string) error {
	err := r.Set(a, role)
	if errors.Is(err, account.ErrLastAdmin) {
		return engine.Refusal("last")
	}
	if err == nil {
		r.task.AfterCommit(func() { r.task.Log().Info("role changed", "account", a.Name, "role", role, "by", by) })
	}
	return err
}
