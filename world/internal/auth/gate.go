package auth

import (
	"slices"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/state"
)

// The Gate is the engine's [engine.Gatekeeper]. It has the ways in that bypass the
// game's login dialogue: SSH's credentials, other boards' callers, and tickets from before a restart.
type Gate struct {
	engine    *engine.Engine
	accounts  account.Book
	logins    *Logins
	passwords *Passwords
	services  *Services
	bans      *Bans
	access    *Access
	log       *loginLog
}

// TurnAway closes a session, and reports true, if it or the name that it wants is banned.
func (g *Gate) TurnAway(s *engine.Session, name string) bool {
	banned := g.bans.turnAway(s, name)
	if banned {
		g.log.refused(s, name, "banned")
	}
	return banned
}

// LetIn is the last step of every way in. It notes the login, or closes a session that staff-only keeps out.
func (g *Gate) LetIn(s *engine.Session, player *state.Entity, name string, role account.Role, resumes bool) bool {
	e := g.engine
	if g.access.keepsOut(role) {
		g.log.refused(s, name, "staff-only")
		e.Sessions.Dismiss(s, "staff-only", g.access.Notice())
		return false
	}
	if resumes {
		return true
	}
	g.log.loggedIn(s, name, player.Account == "")
	if player.Account == "" {
		return true
	}
	a, err := g.accounts.Get(player.Account)
	if a != nil {
		a.Address, a.LastLogin = s.Address(), stamp(e.Now())
		g.accounts.Put(a)
	}
	if err := e.Commit(err); err != nil {
		e.Log.Error("cannot note a login", "name", name, "error", err)
	}
	return true
}

// Left notes a logout.
func (g *Gate) Left(s *engine.Session, reason string) { g.log.loggedOut(s, reason) }

// Emptied has guests numbered from 1 again.
func (g *Gate) Emptied() { g.logins.lastGuest = 0 }

// Admit attaches or closes a session whose transport has said who it is.
func (g *Gate) Admit(s *engine.Session, login *netcore.Login) {
	switch {
	case login.Ticket != "" && login.Name == "":
		g.readmit(s, login.Ticket)
	case s.Via() == netcore.ViaRlogin:
		g.admitCaller(s, login.Name)
	default:
		g.authenticate(s, login)
	}
}

// readmit gives a session the player that it had before a restart.
func (g *Gate) readmit(s *engine.Session, ticket string) {
	e := g.engine
	player := e.State.Get(ticket)
	if player == nil || !player.IsPlayer() || engine.SessionOf(player) != nil || e.Sessions.Named(player.Account) != nil {
		if e.Commit(nil) == nil && player != nil { // else it was a guest, and has been cleared away
			e.Sessions.Tell(s, 0, e.Scripts.Sentence("takeover_message", ""))
		}
		e.Sessions.Close(s)
		return
	}
	name, _, _ := account.Normalize(player.Field(state.NameKey).String())
	role := account.Player
	a, err := g.accounts.Get(player.Account)
	if a != nil {
		name, role = a.Key, a.Role
	} else if taken, _ := g.logins.taken(name); name == "" || taken {
		name = ticket // a script may have renamed the guest
	}
	if e.Commit(err) != nil {
		e.Sessions.Close(s)
		return
	}
	e.Sessions.Attach(s, player, name, role, e.KeepGuests) // past that time, it was seen to part
}

// authenticate checks a name and a key or password.
func (g *Gate) authenticate(s *engine.Session, login *netcore.Login) {
	e := g.engine
	a, err := g.accounts.Find(login.Name)
	if e.Commit(err) != nil || a == nil {
		if login.Key != nil {
			g.log.refused(s, "", "key")
		} else {
			g.log.failed(s, "", "unknown")
		}
		e.Sessions.Close(s)
		return
	}
	finish := func(right bool) {
		switch {
		case right && login.VerifyOnly:
			g.vouchFor(s, a)
		case right && login.Service != "":
			g.services.open(s, a, login)
		case !right || !g.enter(s, a, login.Name):
			e.Sessions.Close(s)
		}
	}
	if login.Key != nil {
		known := slices.ContainsFunc(a.Keys, func(k account.Key) bool { return k.Is(login.Key) })
		if !known { // a client offers each key that it has, so this is no guess
			g.log.refused(s, a.Key, "key")
		}
		finish(known)
		return
	}
	if login.Ticket != "" {
		finish(login.Ticket == voucher(a))
		return
	}
	job, err := g.passwords.check(s, a, login.Password, nil, finish)
	if err != nil {
		finish(false)
		return
	}
	e.Jobs.Start(s, job)
}

// enter attaches a session to an account's character, unless the password has changed since it was read.
func (g *Gate) enter(s *engine.Session, a *account.Account, name string) bool {
	e := g.engine
	current, err := g.accounts.Get(a.Key)
	var player *state.Entity
	if current != nil && current.Hash == a.Hash {
		if c, found := current.Character(name); found {
			player = e.State.Get(c.Player)
		}
	}
	if e.Commit(err) != nil || player == nil {
		return false
	}
	e.Sessions.Attach(s, player, current.Key, current.Role, false)
	return true
}
