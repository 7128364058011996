package luaapi

import (
	"fmt"
	"regexp"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox"
)

// A Module is a global table of functions that the program has added.
type Module struct {
	Name      string
	Functions map[string]Function
}

var identifier = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`)

func isLuaName(name string) bool {
	_, isKeyword := sandbox.Compile("", "local "+name)
	return identifier.MatchString(name) && isKeyword == nil
}

// Modules returns the names of the modules, in order.
func (a *API) Modules() []string {
	return slices.DeleteFunc(a.Tables(), func(name string) bool { return name == "mud" })
}

func (a *API) addModule(m Module) error {
	if !isLuaName(m.Name) {
		return fmt.Errorf("a module's name must be one that Lua can use, such as \"weather\"; got %q", m.Name)
	}
	if a.NewEnv().Get(m.Name) != lua.LNil {
		return fmt.Errorf("the module %s needs another name, as scripts already have a global of that one", m.Name)
	}
	for name, fn := range m.Functions {
		if !isLuaName(name) {
			return fmt.Errorf("the module %s has a function whose name Lua cannot use: %q", m.Name, name)
		}
		if fn == nil {
			return fmt.Errorf("the function %s.%s is nil", m.Name, name)
		}
	}
	a.globals[m.Name] = a.bindWaiting(m.Functions)
	return nil
}
