package game

import (
	"errors"
	"slices"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/account"
)

// banOn returns the ban that keeps out a name's key or an address, or nil.
func (g *Game) banOn(key, address string) *account.Ban {
	for i := range g.bans {
		if g.bans[i].Covers(key, address, g.Now()) {
			return &g.bans[i]
		}
	}
	return nil
}

// turnAway closes s, and reports true, if it or the name it wants is banned.
func (g *Game) turnAway(s *session, key string) bool {
	ban := g.banOn(key, s.address)
	if ban != nil {
		g.post(s, g.Store.Committed(), netcore.Output{Kind: netcore.Text, Text: strings.TrimSpace(g.program.Setting("ban_message") + " " + ban.Reason)})
		g.close(s, "quit")
	}
	return ban != nil
}

// enforceBans closes the sessions that are banned, except admins'.
func (g *Game) enforceBans() {
	for _, s := range g.sessions {
		if s.role != account.Admin {
			g.turnAway(s, s.name)
		}
	}
}

// setBan replaces the ban on a target, or with add false lifts it. It reports
// whether there was one.
func (g *Game) setBan(ban account.Ban, add bool) (existed bool, err error) {
	old := g.bans
	bans := slices.DeleteFunc(slices.Clone(old), func(b account.Ban) bool {
		gone := b.Target == ban.Target || !b.Until.IsZero() && g.Now().After(b.Until)
		if existed = existed || b.Target == ban.Target; gone {
			g.accounts.DeleteBan(b.Target)
		}
		return gone
	})
	if add {
		bans, err = append(bans, ban), g.accounts.PutBan(ban, len(bans))
	}
	g.state.OnRollback(func() { g.bans = old })
	g.bans = bans
	return existed, err
}

// ban is mud.ban.
func (g *Game) ban(l *lua.LState) int {
	option := options(l, 2, "reason", "seconds")
	ban, err := account.NewBan(l.CheckString(1))
	if err != nil {
		return refuse(l, "invalid")
	}
	if a := g.accountArg(l, 1); a != nil && a.Role == account.Admin {
		return refuse(l, "admin")
	}
	ban.Reason = lua.LVAsString(option("reason"))
	if length := float64(lua.LVAsNumber(option("seconds"))); length > 0 {
		ban.Until = g.Now().Add(duration(min(length, maxSeconds)))
	}
	if g.task.actor != nil {
		ban.By = g.task.actor.name
	}
	g.vm.Charge(l, (1+len(g.bans))*(10+len(g.sessions)/10), 100*len(g.bans)+len(ban.Reason))
	_, err = g.setBan(ban, true)
	check(l, err)
	g.afterCommit(l, g.enforceBans)
	return push(l, lua.LString(ban.Target))
}

// unban is mud.unban.
func (g *Game) unban(l *lua.LState) int {
	ban, err := account.NewBan(l.CheckString(1))
	if err != nil {
		return push(l, lua.LFalse)
	}
	g.vm.Charge(l, 10*len(g.bans), 100*len(g.bans))
	existed, err := g.setBan(ban, false)
	check(l, err)
	return push(l, lua.LBool(existed))
}

// listBans is mud.bans.
func (g *Game) listBans(l *lua.LState) int {
	list := l.CreateTable(0, 0)
	for _, b := range g.Bans() {
		entry := fields{"target": lua.LString(b.Target), "reason": lua.LString(b.Reason), "by": lua.LString(b.By)}
		if !b.Until.IsZero() {
			entry["ends"] = seconds(b.Until)
		}
		list.Append(g.record(l, entry))
	}
	return push(l, list)
}

// Bans returns the bans in force.
func (g *Game) Bans() []account.Ban {
	return slices.DeleteFunc(slices.Clone(g.bans), func(b account.Ban) bool { return !b.Until.IsZero() && g.Now().After(b.Until) })
}

// Ban keeps out a name or a network, on the operator's word. A length of 0 is for ever.
func (g *Game) Ban(target, reason string, length time.Duration) error {
	defer g.settle()
	ban, err := account.NewBan(target)
	if ban.Reason, ban.By = reason, "operator"; length > 0 {
		ban.Until = g.Now().Add(length)
	}
	if err == nil {
		_, err = g.setBan(ban, true)
	}
	if err = g.endOwnTransaction(err); err == nil {
		g.enforceBans()
	}
	return err
}

// Unban lifts a ban.
func (g *Game) Unban(target string) error {
	ban, err := account.NewBan(target)
	if err == nil {
		if existed, _ := g.setBan(ban, false); !existed {
			err = errors.New(ban.Target + " is not banned")
		}
	}
	return g.endOwnTransaction(err)
}
