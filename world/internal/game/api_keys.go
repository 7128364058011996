package game

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/account"
)

func (g *Game) sshKeys(l *lua.LState) int {
	var keys []string
	if _, a := g.ownAccount(l); a != nil {
		for _, key := range a.Keys {
			g.vm.Charge(l, 1000, 200)
			keys = append(keys, key.String())
		}
	}
	return push(l, stringList(l, keys))
}

// addSSHKey needs the password, or any script could make itself a way in.
func (g *Game) addSSHKey(l *lua.LState) int {
	s, a := g.ownAccount(l)
	g.vm.Charge(l, 1000+len(l.CheckString(3)), 0)
	key, err := account.ParseKey(l.CheckString(3))
	switch {
	case a == nil:
		return refuseAtOnce(l, "guest")
	case err != nil:
		return refuseAtOnce(l, "invalid")
	}
	return g.verify(l, s, a, l.CheckString(2), func() {}, func(l *lua.LState, a *account.Account) int {
		if len(a.Keys) >= account.MaxKeys {
			return refuse(l, "full")
		}
		if !slices.Contains(a.Keys, key) {
			a.Keys = append(a.Keys, key)
			g.accounts.Put(a)
		}
		return push(l, lua.LTrue)
	})
}

func (g *Game) removeSSHKey(l *lua.LState) int {
	s, a := g.ownAccount(l)
	n := l.CheckInt(3)
	if a == nil || n < 1 || n > len(a.Keys) {
		return refuseAtOnce(l, "unknown")
	}
	key := a.Keys[n-1]
	return g.verify(l, s, a, l.CheckString(2), func() {}, func(l *lua.LState, a *account.Account) int {
		a.Keys = slices.DeleteFunc(a.Keys, func(k account.Key) bool { return k == key })
		g.accounts.Put(a)
		return push(l, lua.LTrue)
	})
}
