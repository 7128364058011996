package luaapi

import (
	"strings"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/auth"
	"github.com/mudd/mudd/world/internal/engine"
)

const accountsPage = 20

// directory binds listing, renaming and deleting accounts.
type directory struct{ *API }

func (a directory) register() {
	a.addToMud(a.inGame("mud.", a.bind(map[string]Function{
		"accounts": a.list, "rename_account": a.rename, "delete_account": a.delete,
		"reserved": a.reserved, "network": a.network,
	})))
	a.addToMud(a.bindWaiting(map[string]Function{"delete_own_account": a.deleteOwn}))
}

// optionalString is String for an argument that may be missing, which gives "".
func (c *Call) optionalString(n int) string {
	if !c.Has(n) {
		return ""
	}
	return c.String(n)
}

// list is mud.accounts.
func (a directory) list(c *Call) (any, error) {
	filter, after := c.optionalString(1), c.optionalString(2)
	words := []string{"@accounts", filter}
	if after != "" {
		words = append(words, "after", after)
	}
	if _, err := auth.Ordered(a.task, words...); err != nil {
		return nil, err
	}
	c.Charge(30*account.ScanLimit, 200*account.ScanLimit)
	afterKey, _ := account.KeyOf(after)
	found, next, err := a.auth.Accounts.List(filter, afterKey, accountsPage)
	list := []any{}
	for _, one := range found {
		var names []string
		for _, character := range one.Characters() {
			names = append(names, character.Name)
		}
		entry := map[string]any{"name": one.Name, "role": string(one.Role), "address": stringOrNil(one.Address), "characters": names}
		if !one.Made.IsZero() {
			entry["made"] = seconds(one.Made)
		}
		if !one.LastLogin.IsZero() {
			entry["last_login"] = seconds(one.LastLogin)
		}
		list = append(list, entry)
	}
	return results{list, stringOrNil(next)}, err
}

// rename is mud.rename_account.
func (a directory) rename(c *Call) (any, error) {
	c.Charge(2000, 0)
	old, name := c.String(1), c.String(2)
	admin, err := auth.Ordered(a.task, "@rename-account", old, name)
	if err != nil {
		return nil, err
	}
	if len(strings.Fields(old)) != 1 { // else a script could choose where the one name ends and the other starts
		return nil, engine.Refusal("denied")
	}
	return a.auth.Directory.Rename(old, name, admin.Name())
}

// delete is mud.delete_account.
func (a directory) delete(c *Call) (any, error) {
	c.Charge(2000, 0)
	name := c.String(1)
	if _, err := auth.Ordered(a.task, "@delete-account", name); err == nil {
		if _, err := a.auth.Directory.Deletable(name); err != nil {
			return nil, err
		}
		return nil, engine.Refusal("unconfirmed")
	}
	admin, err := auth.Ordered(a.task, "@delete-account", name, "yes")
	if err != nil {
		return nil, err
	}
	return true, a.auth.Directory.Delete(name, admin.Name())
}

// deleteOwn is mud.delete_own_account.
func (a directory) deleteOwn(c *Call) (any, error) {
	return c.await(a.auth.Directory.DeleteOwn(engine.SessionOf(characters(a).player(c, 1)), c.String(2)))
}

// reserved is mud.reserved.
func (a directory) reserved(c *Call) (any, error) {
	c.Charge(300, 0)
	return a.auth.Logins.Reserved(c.String(1)), nil
}

// network is mud.network.
func (a directory) network(c *Call) (any, error) {
	network, err := a.auth.Directory.Network(characters(a).player(c, 1))
	return stringOrNil(network), err
}
