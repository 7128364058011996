package luaapi

import (
	"errors"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/program"
)

// building binds writers' areas, and the steps that can be undone.
type building struct{ *API }

func (a building) register() {
	a.addToMud(a.inGame("mud.", a.bind(map[string]Function{
		"role": a.role, "areas": a.areas, "may_build": a.mayBuild,
		"give_area": a.changeArea("give"), "take_area": a.changeArea("take"),
		"undoable": a.undoable, "undo_steps": a.undoSteps,
	})))
	a.addToMud(a.inGame("mud.", functions{"undo": a.undo}))
	a.prelude.IsBuiltIn = func(name string) bool {
		return a.entityMethods[name] != nil || name != "name" && slices.Contains(entityProperties, name)
	}
}

// role is mud.role.
func (a building) role(c *Call) (any, error) {
	role, err := a.auth.Roles.Of(a.self(c.l))
	return string(role), err
}

// accountArg returns the account of the player in argument 1. A guest has a blank one.
func (a building) accountArg(c *Call) (*account.Account, error) {
	c.Charge(300, 0)
	found, err := a.auth.Accounts.Get(a.self(c.l).Account)
	if found == nil {
		found = &account.Account{Role: account.Player}
	}
	return found, err
}

// areas is mud.areas.
func (a building) areas(c *Call) (any, error) {
	found, err := a.accountArg(c)
	return found.Areas, err
}

// mayBuild is mud.may_build.
func (a building) mayBuild(c *Call) (any, error) {
	found, err := a.accountArg(c)
	return a.task.Fence().MayBuild(found, program.IDOf(c.l.CheckAny(2))), err
}

// changeArea returns mud.give_area or mud.take_area.
func (a building) changeArea(verb string) Function {
	return func(c *Call) (any, error) {
		c.Charge(300, 0)
		return true, a.auth.Roles.ChangeArea(verb, c.String(1), c.String(2))
	}
}

// undoable is mud.undoable.
func (a building) undoable(c *Call) (any, error) {
	c.Charge(300, 0)
	s, label := a.target(c.l), c.String(2)
	if s == nil {
		return nil, errors.New("mud.undoable: the player is not online")
	}
	return results{}, a.task.Steps().Begin(s, label)
}

// undoSteps is mud.undo_steps.
func (a building) undoSteps(c *Call) (any, error) {
	steps, err := a.task.Steps().List(a.self(c.l).Account, 0)
	list := []any{}
	for _, step := range steps {
		list = append(list, map[string]any{"label": step.Label, "time": seconds(step.Time)})
	}
	return list, err
}

// undo is mud.undo.
func (a building) undo(l *lua.LState) int {
	return a.task.Steps().Undo(l, lua.LVAsBool(options(l, 1, "skip")("skip")))
}

// notForWriters wraps a Function that would let a writer run or read Lua.
func (a *API) notForWriters(fn Function) Function {
	return func(c *Call) (any, error) {
		if a.task.Fence().BarsLua() {
			return nil, engine.Refusal("a writer cannot run or read Lua")
		}
		return fn(c)
	}
}
