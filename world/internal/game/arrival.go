package game

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/account"
)

// These are the ways in that bypass the game's login dialogue.

// readmit gives a session the player that it had before a restart.
func (g *Game) readmit(s *session, ticket string) {
	player := g.state.Get(ticket)
	if player == nil || !player.IsPlayer() || sessionOf(player) != nil {
		if g.commitQuietly(); player != nil { // else it was a guest, and has been cleared away
			g.notify(s, "takeover_message")
		}
		g.close(s, "quit")
		return
	}
	name, _, _ := account.Normalize(player.Field(nameKey).String())
	role := account.Player
	a, err := g.accounts.Get(player.Account)
	if a != nil {
		name, role = a.Key, a.Role
	} else if owner, _ := g.accounts.Get(name); name == "" || owner != nil || g.byName[name] != nil {
		name = ticket // a script may have renamed the guest
	}
	if g.endOwnTransaction(err) != nil {
		g.close(s, "quit")
		return
	}
	g.attach(s, player, name, role, g.KeepGuests) // past that time, it was seen to part
}

// authenticate admits or closes a session whose transport asked for credentials.
func (g *Game) authenticate(s *session, login *netcore.Login) {
	a, err := g.accounts.Find(login.Name)
	finish := func(right bool) {
		if right {
			current, err := g.accounts.Get(a.Key)
			if player := g.state.Get(a.Player); err == nil && player != nil && current.Hash == a.Hash {
				g.noteAddress(s, current)
				g.commitQuietly()
				g.attach(s, player, current.Key, current.Role, false)
				return
			}
		}
		g.commitQuietly()
		g.close(s, "quit")
	}
	if err != nil || a == nil || login.Key != nil {
		finish(a != nil && slices.ContainsFunc(a.Keys, func(k account.Key) bool { return k.Is(login.Key) }))
		return
	}
	g.commitQuietly()
	if start, _ := g.checkPassword(s, a, login.Password, func() {}); start != nil {
		start(finish)
	} else {
		finish(false)
	}
}

func (g *Game) noteAddress(s *session, a *account.Account) {
	if a.Address != s.address {
		a.Address = s.address
		g.accounts.Put(a)
	}
}

// RemoveGuests clears away the guests of an earlier run that have not come back.
func (g *Game) RemoveGuests() {
	g.KeepGuests = false
	for _, id := range g.state.Guests() {
		if guest := g.state.Get(id); guest != nil && sessionOf(guest) == nil {
			g.emit(nil, "part", guest.Handle(), lua.LString("shutdown"))
			g.runGo(guest.Destroy)
		}
	}
	g.commitQuietly()
	g.settle()
}
