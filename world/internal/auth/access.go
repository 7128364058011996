package auth

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/markup"
)

const maxReasonBytes = 500

// Access decides who may sign up, and whether anyone but the staff may log in.
type Access struct {
	engine   *engine.Engine
	accounts account.Book
	stored   account.StoredAccess
}

func newAccess(e *engine.Engine, accounts account.Book) (*Access, error) {
	stored, err := accounts.Access()
	return &Access{e, accounts, stored}, err
}

// Current returns the access that is in force.
func (ac *Access) Current() account.Access { return ac.stored.Access }

func (ac *Access) put(stored account.StoredAccess) {
	if old := ac.stored; stored != old {
		ac.engine.State.OnRollback(func() { ac.stored = old })
		ac.stored = stored
		ac.accounts.PutAccess(stored)
	}
}

// Configure takes in the operator's settings, at a start. Each has its way if it has changed
// since the last start, or if it is given and this is no restart. Otherwise what was last
// chosen stands, so that neither a restart nor a crash undoes a command.
func (ac *Access) Configure(settings account.Access, restart bool) error {
	next, last := ac.stored, ac.stored.Settings
	if settings.Registration != last.Registration || settings.Registration != "" && !restart {
		next.Registration = cmp.Or(settings.Registration, account.Open)
	}
	if !slices.Contains(account.Registrations, next.Registration) {
		return errInvalid
	}
	if settings.StaffOnly != last.StaffOnly || settings.StaffOnly && (!restart || settings.Reason != last.Reason) {
		next.StaffOnly, next.Reason = settings.StaffOnly, reasonFor(settings.StaffOnly, settings.Reason)
	}
	next.Settings = settings
	ac.put(next)
	return nil
}

// SetRegistration says who may sign up, with no question of who asks. by is for the log.
func (ac *Access) SetRegistration(mode account.Registration, by string) error {
	if !slices.Contains(account.Registrations, mode) {
		return errInvalid
	}
	next := ac.stored
	next.Registration = mode
	ac.put(next)
	logChange(ac.engine, "registration changed", "registration", mode, "by", by)
	return nil
}

// SetStaffOnly keeps out all but the staff, or lets everyone in again, with no question of
// who asks. Once the task has committed, the players whom it keeps out are logged out.
func (ac *Access) SetStaffOnly(on bool, reason, by string) {
	e, next := ac.engine, ac.stored
	next.StaffOnly, next.Reason = on, reasonFor(on, reason)
	ac.put(next)
	logChange(e, "staff-only changed", "on", on, "reason", next.Reason, "by", by)
	e.Task().AfterCommit(func() {
		for s := range e.Sessions.All() {
			if s.Player() != nil && ac.keepsOut(e.Task().Role(s)) {
				e.Sessions.Dismiss(s, "staff-only", ac.Notice())
			}
		}
	})
}

func reasonFor(on bool, reason string) string {
	if !on {
		return ""
	}
	reason = strings.TrimSpace(markup.WithoutControls(reason))
	return strings.ToValidUTF8(reason[:min(len(reason), maxReasonBytes)], "")
}

func (ac *Access) keepsOut(role account.Role) bool {
	return ac.stored.StaffOnly && role == account.Player
}

// Notice returns what those whom staff-only keeps out are told.
func (ac *Access) Notice() string {
	return strings.TrimSpace(sentence(ac.engine, "staff_only_message") + " " + ac.stored.Reason)
}

// signUpRefusal returns why nobody may sign up, or "".
func (ac *Access) signUpRefusal() string {
	switch {
	case ac.stored.StaffOnly:
		return ac.Notice()
	case ac.stored.Registration == account.Closed:
		return sentence(ac.engine, "closed_message")
	}
	return ""
}

// plainSentences are for a game that has not set these, as one without the library has not.
var plainSentences = map[string]string{
	"staff_only_message": "The game is closed for maintenance. Only its staff can log in just now.",
	"closed_message":     "This game is not taking new accounts.",
	"invite_prompt":      "Invitation code: ",
	"bad_invite_message": "That invitation is wrong, used or out of date.",
	"deleted_message":    "Your account has been deleted.",
}

func sentence(e *engine.Engine, setting string) string {
	return cmp.Or(e.Scripts.Sentence(setting, ""), plainSentences[setting])
}

// logChange writes to the log once the task has committed.
func logChange(e *engine.Engine, message string, attributes ...any) {
	e.Task().AfterCommit(func() { e.Log.Info(message, attributes...) })
}
