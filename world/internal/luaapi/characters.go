package luaapi

import (
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/state"
)

// characters binds an account's several players. These are functions of mud, and not
// methods, as a game may have fields of the same names.
type characters struct{ *API }

func (a characters) register() {
	a.addToMud(a.inGame("mud.", a.bind(map[string]Function{
		"characters": a.list, "add_character": a.add, "switch_character": a.switchTo,
	})))
	a.addToMud(a.bindWaiting(map[string]Function{"delete_character": a.delete}))
}

// player returns argument n, which must be a player. It charges for reading its account.
func (a characters) player(c *Call, n int) *state.Entity {
	c.needGame()
	c.Charge(300, 0)
	e := state.EntityOf(c.argument(n))
	if e == nil || !e.IsPlayer() || !e.Exists() {
		c.wrongType(n, "player")
	}
	return e
}

// list is mud.characters.
func (a characters) list(c *Call) (any, error) {
	players, err := a.auth.Characters.Of(a.player(c, 1))
	list := make([]any, len(players))
	for i, player := range players {
		list[i] = player
	}
	return list, err
}

// add is mud.add_character.
func (a characters) add(c *Call) (any, error) {
	return a.auth.Characters.Add(engine.SessionOf(a.player(c, 1)), c.String(2))
}

// switchTo is mud.switch_character.
func (a characters) switchTo(c *Call) (any, error) {
	return true, a.auth.Characters.Switch(engine.SessionOf(a.player(c, 1)), a.player(c, 2))
}

// delete is mud.delete_character.
func (a characters) delete(c *Call) (any, error) {
	return c.await(a.auth.Characters.Delete(engine.SessionOf(a.player(c, 1)), a.player(c, 2), c.String(3)))
}
