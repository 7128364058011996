package auth

import (
	"strings"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
)

// Ordered returns the admin whose command a task runs, provided that it is these very words.
// Any script may run in an admin's task, so that is all that shows what the admin wants.
// Words that are "" are left out.
func Ordered(t *engine.Task, words ...string) (admin *engine.Session, err error) {
	plain := func(line string) string { return strings.Join(strings.Fields(line), " ") }
	s := t.Actor()
	if s == nil || t.Role(s) != account.Admin || !strings.EqualFold(plain(t.Typed()), plain(strings.Join(words, " "))) {
		return nil, engine.Refusal("denied")
	}
	return s, nil
}
