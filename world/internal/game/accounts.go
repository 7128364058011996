package game

import (
	"errors"
	"fmt"
	"time"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/auth"
	"github.com/mudd/mudd/world/internal/engine"
)

// These are each a task of their own. They do not ask who wants them: by is for the log.

// Accounts is account.Book.List.
func (g *Game) Accounts(filter, after string, limit int) (found []*account.Account, next string, err error) {
	found, next, err = g.Auth.Accounts.List(filter, after, limit)
	return found, next, g.Commit(err)
}

// withScripts is Transact for a change that the scripts take part in, even if the server is stopped.
func (g *Game) withScripts(change func() error) error {
	if err := g.Scripts.Load(); err != nil {
		return fmt.Errorf("nothing was changed, as the game's scripts must follow and do not load: %w", err)
	}
	return g.Transact(func(*engine.Task) error { return change() })
}

// explainName puts the refusal of a new name into words.
func explainName(err error, name string) error {
	switch auth.Reason(err) {
	case "invalid":
		return fmt.Errorf("%q cannot be a name: %w, and no word of the login prompt, such as guest or quit", name, account.ErrName)
	case "taken":
		return fmt.Errorf("the name %q is taken", name)
	case "banned":
		return fmt.Errorf("the name %q is banned; lift that first", name)
	}
	return err
}

func noAccount(name string) error { return fmt.Errorf("there is no account called %q", name) }

// AddAccount makes an account with a password's hash. The name may be a reserved one.
func (g *Game) AddAccount(name, hash, by string) error {
	return explainName(g.withScripts(func() error { return g.Auth.Directory.Add(name, hash, by) }), name)
}

// RenameAccount renames an account, or another of its characters, and returns the new name as it is shown.
func (g *Game) RenameAccount(old, name, by string) (shown string, err error) {
	err = g.withScripts(func() (err error) {
		shown, err = g.Auth.Directory.Rename(old, name, by)
		return err
	})
	if auth.Reason(err) == "unknown" {
		return "", noAccount(old)
	}
	return shown, explainName(err, name)
}

// DeletableAccount returns the account that DeleteAccount would delete, or why it would not.
func (g *Game) DeletableAccount(name string) (*account.Account, error) {
	a, err := g.Auth.Directory.Deletable(name)
	switch err = g.Commit(err); auth.Reason(err) {
	case "unknown":
		return nil, noAccount(name)
	case "character":
		return nil, fmt.Errorf("%q is one character of the account %s; to delete them all, give that name", name, a.Name)
	case "last":
		return nil, fmt.Errorf("%s is the only admin; make another first", a.Name)
	}
	return a, err
}

// DeleteAccount deletes an account and its characters.
func (g *Game) DeleteAccount(name, by string) error {
	if _, err := g.DeletableAccount(name); err != nil {
		return err
	}
	return g.withScripts(func() error { return g.Auth.Directory.Delete(name, by) })
}

func explainRegistration(err error, mode account.Registration) error {
	if auth.Reason(err) == "invalid" {
		return fmt.Errorf("registration is open, invite or closed, not %q", mode)
	}
	return err
}

// ConfigureAccess is auth.Access.Configure.
func (g *Game) ConfigureAccess(settings account.Access, restart bool) error {
	return explainRegistration(g.Commit(g.Auth.Access.Configure(settings, restart)), settings.Registration)
}

// SetRegistration says who may sign up.
func (g *Game) SetRegistration(mode account.Registration, by string) error {
	return explainRegistration(g.Transact(func(*engine.Task) error { return g.Auth.Access.SetRegistration(mode, by) }), mode)
}

// SetStaffOnly logs out and keeps out all but the staff, or lets everyone in again.
func (g *Game) SetStaffOnly(on bool, reason, by string) error {
	return g.Transact(func(*engine.Task) error {
		g.Auth.Access.SetStaffOnly(on, reason, by)
		return nil
	})
}

// Invite makes an invitation, and returns its code too. A length of 0 is the usual one.
func (g *Game) Invite(length time.Duration, by string) (invite account.Invite, code string, err error) {
	err = g.Transact(func(*engine.Task) (err error) {
		invite, code, err = g.Auth.Invites.Add(length, by)
		return err
	})
	switch auth.Reason(err) {
	case "invalid":
		err = errors.New("an invitation lasts for at most 365 days")
	case "full":
		err = fmt.Errorf("the limit is %d open invitations; withdraw some", auth.MaxInvites)
	}
	return invite, code, err
}

// Invites returns the invitations that can still be used.
func (g *Game) Invites() (open []account.Invite, err error) {
	err = g.Transact(func(*engine.Task) (err error) {
		open, err = g.Auth.Invites.Open()
		return err
	})
	return open, err
}

// Uninvite withdraws the invitation with an ID or a code.
func (g *Game) Uninvite(id, by string) error {
	err := g.Transact(func(*engine.Task) error { return g.Auth.Invites.Withdraw(id, by) })
	if auth.Reason(err) == "unknown" {
		return fmt.Errorf("there is no open invitation %q", id)
	}
	return err
}
