// Package auth decides who a session is, what role it has, and who is kept out.
// Builders can replace the library's login dialogue, so none of this is left to Lua.
//
// Most methods act within the engine's running task, and are taken back if that
// fails. The [Gate] and the operator's methods are for between tasks.
package auth

import (
	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
)

// Config is what Auth needs beside an engine.
type Config struct {
	Hasher *account.Hasher
	// Whether failed logins slow down later ones.
	ThrottleAddresses, ThrottleAccounts bool
	// Unreserved, if set, picks the keys of names that are not to count as reserved.
	Unreserved func(key string) bool
}

// Auth is the parts of the package, wired together.
type Auth struct {
	Accounts  account.Book
	Logins    *Logins
	Passwords *Passwords
	Roles     *Roles
	Bans      *Bans
	Gate      *Gate
	Services  *Services
	Tokens    *Tokens

	Characters *Characters
	Directory  *Directory
	Access     *Access
	Invites    *Invites
	SignUps    *SignUps
}

// New reads the bans, the admins and the access of an engine's store.
func New(e *engine.Engine, cfg Config) (*Auth, error) {
	a := &Auth{Accounts: account.Book{Store: e.Store}}
	log := newLoginLog(e)
	var err error
	if a.Access, err = newAccess(e, a.Accounts); err != nil {
		return nil, err
	}
	if a.Bans, err = newBans(e, a.Accounts); err != nil {
		return nil, err
	}
	if a.Roles, err = newRoles(e.Task(), a.Accounts); err != nil {
		return nil, err
	}
	a.Passwords = newPasswords(e, a.Accounts, cfg, log)
	a.Logins = &Logins{task: e.Task(), accounts: a.Accounts, passwords: a.Passwords, log: log}
	a.Gate = &Gate{engine: e, accounts: a.Accounts, logins: a.Logins, passwords: a.Passwords, bans: a.Bans, access: a.Access, log: log}
	a.Tokens = &Tokens{engine: e, accounts: a.Accounts, gate: a.Gate}
	e.Tokens, a.Passwords.tokens = a.Tokens, a.Tokens
	a.Services = &Services{engine: e, accounts: a.Accounts, bans: a.Bans, log: log, offered: map[string]Service{}}
	a.Gate.services, a.Bans.services, a.Roles.services, a.Passwords.services = a.Services, a.Services, a.Services, a.Services
	a.Characters = &Characters{engine: e, task: e.Task(), accounts: a.Accounts, logins: a.Logins, passwords: a.Passwords, bans: a.Bans}
	a.Directory = &Directory{engine: e, accounts: a.Accounts, logins: a.Logins, passwords: a.Passwords, bans: a.Bans}
	a.Invites = &Invites{engine: e, accounts: a.Accounts}
	a.SignUps = &SignUps{engine: e, accounts: a.Accounts, logins: a.Logins, passwords: a.Passwords, access: a.Access, invites: a.Invites, log: log}
	return a, nil
}

// A Pending is a request that must wait for a password to be hashed. Once its Job is
// done, Finish completes it in a new task.
type Pending struct {
	Job    engine.Job
	Finish func() (any, error)
}

// The refusals that more than one method gives. docs/api.md lists them all.
const (
	errBusy      = engine.Refusal("busy")
	errGuest     = engine.Refusal("guest")
	errInvalid   = engine.Refusal("invalid")
	errTaken     = engine.Refusal("taken")
	errThrottled = engine.Refusal("throttled")
	errUnknown   = engine.Refusal("unknown")
	errWrong     = engine.Refusal("wrong")
)
