package luaapi

import (
	"errors"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/auth"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/state"
)

// accounts binds package auth: logging in, passwords, roles and bans.
type accounts struct{ *API }

func (a accounts) register() {
	a.addToMud(a.inGame("mud.", a.bind(map[string]Function{
		"account": a.account, "claim": a.claim, "grant": a.grant, "ban": a.ban, "unban": a.unban, "bans": a.bans,
	})))
	a.addToMud(a.inGame("mud.", functions{"player": a.player}))
	a.sessionMethods.add(a.wrap(a.bind(map[string]Function{"enter_as_guest": a.enterAsGuest})))
	a.sessionMethods.add(a.bindWaiting(map[string]Function{"sign_up": a.signUp, "log_in": a.logIn}))
	prompt := a.vm.State().NewFunction(func(l *lua.LState) int { return push(l, stringOrNil(a.auth.SignUps.InvitePrompt())) })
	a.sessionMethods["sign_up"] = a.vm.Run(sandbox.Budget{}, a.inviting, a.sessionMethods["sign_up"], prompt).Values[0]
	a.playerMethods.add(a.wrap(a.bind(map[string]Function{"ssh_keys": a.sshKeys})))
	a.playerMethods.add(a.bindWaiting(map[string]Function{
		"change_password": a.changePassword, "add_ssh_key": a.addSSHKey, "remove_ssh_key": a.removeSSHKey,
	}))
}

// await is Wait for a request that needs a password hashed.
func (c *Call) await(pending *auth.Pending, err error) (any, error) {
	if err == nil {
		c.job, c.finish = pending.Job, pending.Finish
	}
	return nil, err
}

func (a accounts) enterAsGuest(c *Call) (any, error) {
	prefix := "Guest"
	if c.Has(2) {
		prefix = c.String(2)
	}
	return a.auth.Logins.EnterAsGuest(a.target(c.l), prefix)
}

func (a accounts) signUp(c *Call) (any, error) {
	code := lua.LVAsString(c.argument(4))
	c.Charge(300+len(code), 0)
	return c.await(a.auth.SignUps.SignUp(a.target(c.l), c.String(2), c.String(3), code))
}

func (a accounts) logIn(c *Call) (any, error) {
	c.Charge(300, 0)
	return c.await(a.auth.Logins.LogIn(a.target(c.l), c.String(2), c.String(3)))
}

func (a accounts) changePassword(c *Call) (any, error) {
	a.task.HoldsSecret()
	return c.await(a.auth.Passwords.Change(a.target(c.l), c.String(2), c.String(3)))
}

func (a accounts) sshKeys(c *Call) (any, error) {
	keys, err := a.auth.Passwords.Keys(a.target(c.l))
	lines := []string{}
	for _, key := range keys {
		c.Charge(1000, 200)
		lines = append(lines, key.String())
	}
	return lines, err
}

func (a accounts) addSSHKey(c *Call) (any, error) {
	a.task.HoldsSecret()
	c.Charge(1000+len(c.String(3)), 0)
	return c.await(a.auth.Passwords.AddKey(a.target(c.l), c.String(2), c.String(3)))
}

func (a accounts) removeSSHKey(c *Call) (any, error) {
	a.task.HoldsSecret()
	return c.await(a.auth.Passwords.RemoveKey(a.target(c.l), c.String(2), int(c.Number(3))))
}

func (a accounts) find(name string) (*account.Account, error) {
	a.vm.Charge(nil, 300, 0)
	return a.auth.Accounts.Find(name)
}

// account is mud.account.
func (a accounts) account(c *Call) (any, error) {
	found, err := a.find(c.String(1))
	if found != nil {
		character, _ := found.Character(c.String(1))
		return results{character.Name, true}, nil
	}
	_, shown, _ := a.auth.Logins.NewName(c.String(1))
	return results{stringOrNil(shown), false}, err
}

// player is mud.player.
func (a accounts) player(l *lua.LState) int {
	a.vm.Charge(l, 100, 0)
	key, _, _ := account.Normalize(l.CheckString(1))
	if s := a.task.Named(key); s != nil && s.Player().Account == "" {
		return push(l, s.Player().Handle())
	}
	found, err := a.find(l.CheckString(1))
	check(l, err)
	if found == nil {
		return push(l, lua.LNil)
	}
	character, _ := found.Character(l.CheckString(1))
	return push(l, a.state.Get(character.Player).Handle())
}

// claim is mud.claim.
func (a accounts) claim(c *Call) (any, error) {
	a.task.HoldsSecret()
	return true, a.auth.Roles.Claim(a.target(c.l), c.String(2))
}

// grant is mud.grant.
func (a accounts) grant(c *Call) (any, error) {
	c.Charge(300, 0)
	return true, a.auth.Roles.Grant(c.String(1), account.Role(strings.ToLower(c.String(2))))
}

// ban is mud.ban.
func (a accounts) ban(c *Call) (any, error) {
	option := options(c.l, 2, "reason", "seconds")
	ban, err := a.auth.Bans.On(c.String(1))
	switch {
	case errors.Is(err, account.ErrTarget):
		return nil, engine.Refusal("invalid")
	case err != nil:
		return nil, err
	}
	switch found, err := a.find(c.String(1)); {
	case err != nil:
		return nil, err
	case found != nil && found.Role == account.Admin:
		return nil, engine.Refusal("admin")
	}
	ban.Reason = lua.LVAsString(option("reason"))
	if length := float64(lua.LVAsNumber(option("seconds"))); length > 0 {
		ban.Until = a.task.Now().Add(state.Seconds(min(length, state.MaxSeconds)))
	}
	if actor := a.task.Actor(); actor != nil {
		ban.By = actor.Name()
	}
	return ban.Target, a.auth.Bans.Add(ban)
}

// unban is mud.unban.
func (a accounts) unban(c *Call) (any, error) {
	c.Charge(300, 0)
	ban, err := a.auth.Bans.On(c.String(1))
	if errors.Is(err, account.ErrTarget) {
		return false, nil
	}
	return err == nil && a.auth.Bans.Lift(ban.Target), err
}

// bans is mud.bans.
func (a accounts) bans(*Call) (any, error) {
	list := []any{}
	for _, ban := range a.auth.Bans.InForce() {
		entry := map[string]any{"target": ban.Target, "reason": ban.Reason, "by": ban.By}
		if !ban.Until.IsZero() {
			entry["ends"] = seconds(ban.Until)
		}
		list = append(list, entry)
	}
	return list, nil
}
