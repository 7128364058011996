package engine

import (
	"cmp"
	"fmt"
	"regexp"

	lua "github.com/yuin/gopher-lua"
)

var exitName = regexp.MustCompile(`^[\pL\pN][\pL\pM\pN '_-]{0,59}$`)

// CheckExitName refuses a name that a writer may not give to an exit. Mappers send these
// names as commands, and some take a mark such as ";" to start another.
func CheckExitName(name string) error {
	if !exitName.MatchString(name) {
		return fmt.Errorf("an exit's name is up to 60 letters, digits, spaces and hyphens, and %.80q is not", name)
	}
	return nil
}

// checkExits checks the names of the exits that a change adds. path leads on from the field.
func checkExits(path []lua.LValue, old, now lua.LValue) (err error) {
	if len(path) > 0 && !lua.LVAsBool(old) && lua.LVAsBool(now) {
		return CheckExitName(path[0].String())
	}
	had, _ := old.(*lua.LTable)
	if exits, ok := now.(*lua.LTable); ok && len(path) == 0 {
		exits.ForEach(func(name, _ lua.LValue) {
			if had == nil || had.RawGet(name) == lua.LNil {
				err = cmp.Or(err, CheckExitName(name.String()))
			}
		})
	}
	return err
}
