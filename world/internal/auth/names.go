package auth

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/account"
)

// NewName returns the key and the shown form of a name that is to be given to an account
// or a character. It may have spaces only if the game allows them.
func (ls *Logins) NewName(name string) (key, shown string, err error) {
	if p := ls.task.Program(); p != nil && p.Settings.RawGetString("spaces_in_names") == lua.LTrue {
		return account.NormalizeWords(name)
	}
	return account.Normalize(name)
}
