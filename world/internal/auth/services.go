package auth

import (
	"fmt"
	"log/slog"
	"slices"
	"strings"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
)

// A Service is something that an account may log in to without entering the game.
type Service struct {
	Least account.Role
	// Open is called between tasks. The text of its error is shown to the client.
	Open func(*Pass) (engine.Pipe, error)
}

// Services lets sessions in to services, and puts them out when they may no longer stay.
type Services struct {
	engine   *engine.Engine
	accounts account.Book
	bans     *Bans
	log      *loginLog
	offered  map[string]Service
	passes   []*Pass
}

// A Pass is one session's leave to use a service.
type Pass struct {
	Session *engine.Session
	Account string // its key

	services *Services
	service  string
	hash     string // of the password, when it was given
	sshKey   []byte // that was used in place of that, or nil
}

// Offer adds a service. Call it before the first event.
func (v *Services) Offer(name string, service Service) { v.offered[name] = service }

// open takes a session whose credentials are good.
func (v *Services) open(s *engine.Session, a *account.Account, login *netcore.Login) {
	p := &Pass{Session: s, Account: a.Key, services: v, service: login.Service, hash: a.Hash, sshKey: login.Key}
	service, offered := v.offered[p.service]
	if !offered {
		p.end("This server does not offer that.")
		return
	}
	if !p.Check() {
		v.log.refused(s, a.Key, p.service)
		return
	}
	pipe, err := service.Open(p)
	if err != nil {
		p.end(err.Error())
		return
	}
	v.passes = append(slices.DeleteFunc(v.passes, func(old *Pass) bool { return old.Session.Closed() }), p)
	v.log.write(&v.log.accounts, slog.LevelInfo, "logged in", s, a.Key, "service", p.service)
	v.engine.Sessions.Pipe(s, pipe)
}

// Check reports whether the session may go on, as its account is now. If not, it is
// told why and closed. It is called between tasks.
func (p *Pass) Check() bool {
	v := p.services
	if p.Session.Closed() || v.bans.turnAway(p.Session, p.Account) {
		return false
	}
	a, err := v.accounts.Get(p.Account)
	switch least := v.offered[p.service].Least; {
	case v.engine.Commit(err) != nil || a == nil:
		p.end("Your account cannot be found.")
	case !a.Role.Includes(least):
		p.end(fmt.Sprintf("%s needs the role %s, and yours is %s. An admin can change that with @grant.",
			strings.ToUpper(p.service), least, a.Role))
	case a.Hash != p.hash:
		p.end("Your password has been changed. Please connect again.")
	case p.sshKey != nil && !slices.ContainsFunc(a.Keys, func(k account.Key) bool { return k.Is(p.sshKey) }):
		p.end("The key that you logged in with has been removed.")
	}
	return !p.Session.Closed()
}

func (p *Pass) end(reason string) {
	if e := p.services.engine; !p.Session.Closed() {
		e.Sessions.Tell(p.Session, e.Store.Committed(), reason)
		e.Sessions.Close(p.Session)
	}
}

// each calls use for an account's passes once the running task has committed, and reports whether it has any.
func (v *Services) each(key string, use func(*Pass)) (found bool) {
	for _, p := range v.passes {
		if p.Account == key && !p.Session.Closed() {
			found = true
			v.engine.Task().AfterCommit(func() { use(p) })
		}
	}
	return found
}

// recheck follows a task's change to an account, so that an idle session ends as soon as a busy one.
// Its links to file areas were given for what it was, so they end too.
func (v *Services) recheck(key string) {
	v.each(key, func(p *Pass) { p.Check() })
	v.engine.Task().AfterCommit(func() { v.engine.Files.Links.Revoke(key) })
}

// Kick has a task end an account's sessions with services, and reports whether it has any.
func (v *Services) Kick(key, reason string) bool {
	return v.each(key, func(p *Pass) { p.end(strings.TrimSpace("You have been logged out. " + reason)) })
}

// Closing is told that a script is closing a session. When an admin does that to another, it is a kick.
func (v *Services) Closing(s *engine.Session) {
	t := v.engine.Task()
	if actor := t.Actor(); actor != nil && actor != s && t.Role(actor) == account.Admin {
		v.Kick(s.Name(), "")
	}
}
