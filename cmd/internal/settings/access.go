package settings

import (
	"errors"
	"slices"

	"github.com/spf13/pflag"
)

func (s *Settings) addAccessFlags(f *pflag.FlagSet) {
	a := &s.access
	f.Var((*registration)(&a.Registration), "registration", "who may sign up: open, invite or closed (default: as last chosen, at first open)")
	f.BoolVar(&a.StaffOnly, "staff-only", a.StaffOnly, "let only the staff log in, for maintenance")
	stringVar(f, &a.Reason, "staff-only-reason", "the `TEXT` that tells players why")
}

// A registration is a flag's value that says who may sign up.
type registration string

func (*registration) Type() string     { return "MODE" }
func (r *registration) String() string { return string(*r) }

func (r *registration) Set(text string) error {
	if !slices.Contains([]string{"open", "invite", "closed"}, text) {
		return errors.New("give open, invite or closed")
	}
	*r = registration(text)
	return nil
}
