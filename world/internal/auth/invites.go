package auth

import (
	"slices"
	"time"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
)

// Bounds on invitations.
const (
	MaxInvites        = 1000
	UsualInviteTime   = 7 * 24 * time.Hour
	LongestInviteTime = 365 * 24 * time.Hour
)

// Invites makes and withdraws invitations, with no question of who asks.
type Invites struct {
	engine   *engine.Engine
	accounts account.Book
}

// Add makes an invitation that lasts for a time, or the usual time if that is 0. It also
// clears away those that have expired.
func (is *Invites) Add(length time.Duration, by string) (invite account.Invite, code string, err error) {
	if length < 0 || length > LongestInviteTime {
		return invite, "", errInvalid
	} else if length == 0 {
		length = UsualInviteTime
	}
	all, err := is.all()
	if err != nil {
		return invite, "", err
	}
	taken := map[string]bool{}
	for _, old := range all {
		if is.expired(old) {
			is.accounts.DeleteInvite(old.ID)
		} else {
			taken[old.ID] = true
		}
	}
	if len(taken) >= MaxInvites {
		return invite, "", engine.Refusal("full")
	}
	for code == "" || taken[invite.ID] {
		invite, code = account.NewInvite()
	}
	invite.By, invite.Until = by, is.engine.Now().Add(length).UTC().Truncate(time.Millisecond)
	logChange(is.engine, "invitation made", "invitation", invite.ID, "until", invite.Until, "by", by)
	return invite, code, is.accounts.PutInvite(invite)
}

func (is *Invites) all() ([]account.Invite, error) {
	all, err := is.accounts.Invites()
	is.engine.Task().VM().Charge(nil, 300+100*len(all), 200*len(all))
	return all, err
}

func (is *Invites) expired(invite account.Invite) bool { return !is.engine.Now().Before(invite.Until) }

// Open returns the invitations that can still be used, soonest to end first.
func (is *Invites) Open() ([]account.Invite, error) {
	all, err := is.all()
	slices.SortStableFunc(all, func(a, b account.Invite) int { return a.Until.Compare(b.Until) })
	return slices.DeleteFunc(all, is.expired), err
}

// Withdraw removes the invitation with an ID or a code.
func (is *Invites) Withdraw(id, by string) error {
	invite, err := is.accounts.Invite(id)
	switch {
	case err != nil:
		return err
	case invite == nil || is.expired(*invite):
		return errUnknown
	}
	is.accounts.DeleteInvite(invite.ID)
	logChange(is.engine, "invitation withdrawn", "invitation", invite.ID, "by", by)
	return nil
}

// accepting returns the invitation that a code is good for, or nil.
func (is *Invites) accepting(code string) (*account.Invite, error) {
	invite, err := is.accounts.Invite(code)
	if invite == nil || err != nil || !invite.Accepts(code, is.engine.Now()) {
		return nil, err
	}
	return invite, nil
}
