package auth

import (
	"context"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/state"
)

// SignUps makes accounts for those whom the registration lets in.
type SignUps struct {
	engine    *engine.Engine
	accounts  account.Book
	logins    *Logins
	passwords *Passwords
	access    *Access
	invites   *Invites
	log       *loginLog
}

// InvitePrompt returns the question that asks for an invitation, or "" if none is wanted.
func (su *SignUps) InvitePrompt() string {
	if su.access.Current().Registration != account.InviteOnly || su.access.signUpRefusal() != "" {
		return ""
	}
	return sentence(su.engine, "invite_prompt")
}

// SignUp makes an account and logs a session in to it. It finishes with the player. code is
// an invitation's, and is looked at only if the registration needs one.
func (su *SignUps) SignUp(s *engine.Session, name, password, code string) (*Pending, error) {
	if err := su.logins.checkNewcomer(s); err != nil {
		return nil, err
	}
	key, shown, err := su.logins.NewName(name)
	if err != nil {
		return nil, errInvalid
	}
	if err := su.refuseIfClosed(s); err != nil {
		return nil, err
	}
	var hash string
	job, err := su.passwords.job(func(context.Context) { hash = su.passwords.Hasher.Hash(password) })
	if err == nil && su.InvitePrompt() != "" {
		err = su.throttle(s, &job, code)
	}
	if err != nil {
		return nil, err
	}
	return &Pending{job, func() (any, error) { return su.finish(s, key, shown, hash, code) }}, nil
}

// throttle has a job take its turn as a try at a password does, and count as a wrong one if code is.
func (su *SignUps) throttle(s *engine.Session, job *engine.Job, code string) error {
	invite, err := su.invites.accepting(code)
	if err != nil {
		return err
	}
	attempt := su.passwords.attemptFrom(s)
	delay, allowed := su.passwords.throttle.Begin(su.engine.Now(), attempt)
	if !allowed {
		su.log.failed(s, "", "throttled")
		return errThrottled
	}
	job.Delay = delay
	job.Done = func() { su.passwords.throttle.End(su.engine.Now(), attempt, invite != nil) }
	return nil
}

// finish asks everything again, as others have played while the password was hashed.
func (su *SignUps) finish(s *engine.Session, key, shown, hash, code string) (*state.Entity, error) {
	t := su.engine.Task()
	if err := su.refuseIfClosed(s); err != nil {
		return nil, err
	}
	switch taken, err := su.logins.taken(key); {
	case err != nil:
		return nil, err
	case taken:
		return nil, errTaken
	}
	var more []any
	if su.InvitePrompt() != "" {
		invite, err := su.invites.accepting(code)
		if err != nil {
			return nil, err
		}
		if invite == nil {
			su.log.failed(s, "", "invitation")
			return nil, su.refuse(s, "invite", sentence(su.engine, "bad_invite_message"))
		}
		su.accounts.DeleteInvite(invite.ID)
		more = []any{"invitation", invite.ID, "invited_by", invite.By}
	}
	player := su.logins.newAccount(key, shown, hash, s.Address())
	t.AfterCommit(func() { su.log.signedUp(s, key, more...) })
	t.Enter(s, player, key, account.Player)
	return player, nil
}

func (su *SignUps) refuseIfClosed(s *engine.Session) error {
	why := su.access.signUpRefusal()
	if why == "" {
		return nil
	}
	su.log.refused(s, "", "closed")
	return su.refuse(s, "closed", why)
}

// refuse says why by itself, as a game's own dialogue may not know the reason.
func (su *SignUps) refuse(s *engine.Session, reason engine.Refusal, why string) error {
	su.engine.Task().Send(s, netcore.Output{Kind: netcore.Text, Text: why})
	return reason
}
