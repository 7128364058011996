package world

import (
	"time"

	"github.com/mudd/mudd/world/internal/account"
)

// byOperator is who the log says has done what Accounts does.
const byOperator = "operator"

// Accounts looks after a World's accounts, and who may come in. Its methods may be called
// whenever the World's may. Those that change an account run the stored scripts if the
// world has not started, so that the game can follow.
type Accounts struct{ w *World }

// Accounts returns the world's accounts.
func (w *World) Accounts() Accounts { return Accounts{w} }

// An Account is what the operator can know of one. A time is zero if it is not known.
type Account struct {
	Name, Role      string
	Address         string // of the last login
	Made, LastLogin time.Time
	Characters      []string // oldest first; the first is Name
}

func exportAccount(a *account.Account) Account {
	exported := Account{Name: a.Name, Role: string(a.Role), Address: a.Address, Made: a.Made, LastLogin: a.LastLogin}
	for _, c := range a.Characters() {
		exported.Characters = append(exported.Characters, c.Name)
	}
	return exported
}

// List returns the accounts that a filter picks, by name. The filter is a role, an address,
// a network, the start of a name, or "" for all. Play goes on while it reads them.
func (as Accounts) List(filter string) (list []Account, err error) {
	for after := ""; ; {
		var found []*account.Account
		err = errClosed
		as.w.call(func() { found, after, err = as.w.game.Accounts(filter, after, account.ScanLimit) })
		for _, a := range found {
			list = append(list, exportAccount(a))
		}
		if after == "" || err != nil {
			return list, err
		}
	}
}

// Add makes an account, whatever the registration. Its name may be a reserved one.
func (as Accounts) Add(name, password string) error {
	hash := as.w.game.Auth.Passwords.Hasher.Hash(password)
	return as.w.operate(func() error { return as.w.game.AddAccount(name, hash, byOperator) })
}

// Rename renames an account, or another of its characters, and returns the new name as it is shown.
func (as Accounts) Rename(old, name string) (shown string, err error) {
	err = as.w.operate(func() (err error) {
		shown, err = as.w.game.RenameAccount(old, name, byOperator)
		return err
	})
	return shown, err
}

// Deletable returns the account that Delete would delete, or why it would not.
func (as Accounts) Deletable(name string) (doomed Account, err error) {
	err = as.w.operate(func() error {
		a, err := as.w.game.DeletableAccount(name)
		if err == nil {
			doomed = exportAccount(a)
		}
		return err
	})
	return doomed, err
}

// Delete deletes an account and its characters, unless it is the only admin.
func (as Accounts) Delete(name string) error {
	return as.w.operate(func() error { return as.w.game.DeleteAccount(name, byOperator) })
}

// Access is who may come in.
type Access struct {
	Registration string // "open", "invite" or "closed"
	StaffOnly    bool   // guests, and accounts with the role "player", are kept out
	Reason       string // what they are told
}

// Access returns the access that is in force.
func (as Accounts) Access() (access Access) {
	as.w.call(func() {
		now := as.w.game.Auth.Access.Current()
		access = Access{string(now.Registration), now.StaffOnly, now.Reason}
	})
	return access
}

// configureAccess takes in Config.Access.
func (w *World) configureAccess() error {
	given := w.cfg.Access
	settings := account.Access{Registration: account.Registration(given.Registration), StaffOnly: given.StaffOnly, Reason: given.Reason}
	return w.game.ConfigureAccess(settings, w.cfg.Restarted)
}

// SetRegistration makes registration "open", "invite" or "closed".
func (as Accounts) SetRegistration(mode string) error {
	return as.w.operate(func() error { return as.w.game.SetRegistration(account.Registration(mode), byOperator) })
}

// SetStaffOnly logs out and keeps out all but the staff, or lets everyone in again.
func (as Accounts) SetStaffOnly(on bool, reason string) error {
	return as.w.operate(func() error { return as.w.game.SetStaffOnly(on, reason, byOperator) })
}

// An Invite lets one person sign up while registration is "invite".
type Invite struct {
	ID    string // the start of its code
	By    string
	Until time.Time
}

// Invite makes an invitation, and returns its code, which is not kept. A length of 0 is a week.
func (as Accounts) Invite(length time.Duration) (code string, until time.Time, err error) {
	err = as.w.operate(func() (err error) {
		var invite account.Invite
		invite, code, err = as.w.game.Invite(length, byOperator)
		until = invite.Until
		return err
	})
	return code, until, err
}

// Invites lists the invitations that can still be used.
func (as Accounts) Invites() (invites []Invite, err error) {
	err = as.w.operate(func() error {
		open, err := as.w.game.Invites()
		for _, invite := range open {
			invites = append(invites, Invite{invite.ID, invite.By, invite.Until})
		}
		return err
	})
	return invites, err
}

// Uninvite withdraws the invitation with an ID or a code.
func (as Accounts) Uninvite(id string) error {
	return as.w.operate(func() error { return as.w.game.Uninvite(id, byOperator) })
}
