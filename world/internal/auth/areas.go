package auth

import (
	"errors"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
)

// GiveArea lets a writer build in an area, with no question of who asks.
func (r *Roles) GiveArea(a *account.Account, area string) error {
	if err := a.AddArea(area); err != nil {
		return err
	}
	r.accounts.Put(a)
	return nil
}

// TakeArea takes an area from a writer, with no question of who asks. Their building steps
// can no longer be undone, as some may be in it.
func (r *Roles) TakeArea(a *account.Account, area string) error {
	if err := a.RemoveArea(area); err != nil {
		return err
	}
	r.accounts.Put(a)
	return r.task.Steps().Forget(a.Key)
}

var areaRefusals = map[error]engine.Refusal{
	account.ErrArea: errInvalid, account.ErrNotWriter: "role", account.ErrAreas: "full", account.ErrNotGiven: "absent",
}

// ChangeArea gives or takes an area on an admin's word; verb is "give" or "take". Like Grant,
// it acts only on the very words that the admin typed.
func (r *Roles) ChangeArea(verb, name, area string) error {
	s, typed := r.task.Actor(), strings.Fields(r.task.Typed())
	words := slices.Concat([]string{"@area", verb}, strings.Fields(name), []string{area})
	if s == nil || r.task.Role(s) != account.Admin ||
		!slices.EqualFunc(typed, words, strings.EqualFold) || typed[len(typed)-1] != area {
		return engine.Refusal("denied")
	}
	a, err := r.accounts.Find(name)
	switch {
	case err != nil:
		return err
	case a == nil:
		return errUnknown
	case verb == "give":
		err = r.GiveArea(a, area)
	default:
		err = r.TakeArea(a, area)
	}
	for cause, refusal := range areaRefusals {
		if errors.Is(err, cause) {
			return refusal
		}
	}
	if err == nil {
		by := s.Name()
		r.task.AfterCommit(func() { r.task.Log().Info("areas changed", "account", a.Name, verb, area, "by", by) })
	}
	return err
}
