package auth

import (
	"context"
	"fmt"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
)

// errCaller keeps the staff's powers from whoever runs another board, who can send any of its callers.
var errCaller = fmt.Errorf("a %w from another board can only be a player", engine.Refusal("caller"))

// admitCaller takes a session that came by rlogin. claimed is the caller's handle, "@" and the board's
// name, or "" if the secret was wrong. The answer waits its turn either way, or its speed would tell.
func (g *Gate) admitCaller(s *engine.Session, claimed string) {
	e, p := g.engine, g.passwords
	attempt := Attempt{Address: "rlogin from " + account.Network(s.Address())}
	delay, allowed := p.throttle.Begin(e.Now(), attempt)
	job, err := p.job(func(context.Context) {})
	if !allowed || err != nil {
		g.log.failed(s, "", "throttled")
		e.Sessions.Close(s)
		return
	}
	p.throttle.End(e.Now(), attempt, claimed != "")
	job.Delay, job.Done = delay, func() { g.enterCaller(s, claimed) }
	if claimed == "" {
		g.log.failed(s, "", "secret")
		job.Done = func() { e.Sessions.Close(s) }
	}
	e.Jobs.Start(s, job)
}

// enterCaller attaches a caller to their character, which it makes at their first call.
func (g *Gate) enterCaller(s *engine.Session, claimed string) {
	e := g.engine
	key, shown, err := account.NameCaller(claimed)
	if err != nil {
		g.log.refused(s, "", "name")
		e.Sessions.Close(s)
		return
	}
	if g.TurnAway(s, key) {
		return
	}
	a, err := g.accounts.Get(key)
	if err = e.Commit(err); err == nil && a == nil {
		if why := g.access.signUpRefusal(); why != "" {
			g.log.refused(s, "", "closed")
			e.Sessions.Dismiss(s, "closed", why)
			return
		}
		a, err = g.addCaller(s, key, shown)
	}
	if err != nil {
		e.Log.Error("cannot let a caller in", "name", key, "error", err)
		e.Sessions.Close(s)
	} else if !g.enter(s, a, key) {
		e.Sessions.Close(s)
	}
}

// addCaller makes an account with no hash, which no password matches.
func (g *Gate) addCaller(s *engine.Session, key, shown string) (a *account.Account, err error) {
	err = g.engine.Transact(func(t *engine.Task) (err error) {
		g.logins.newAccount(key, shown, "", s.Address())
		t.AfterCommit(func() { g.log.signedUp(s, key) })
		a, err = g.accounts.Get(key)
		return err
	})
	return a, err
}
