package luaapi

import (
	"strconv"
	"strings"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/auth"
	"github.com/mudd/mudd/world/internal/engine"
)

// access binds registration, invitations and the staff-only mode.
type access struct{ *API }

func (a access) register() {
	a.addToMud(a.inGame("mud.", a.bind(map[string]Function{
		"access": a.current, "set_registration": a.setRegistration, "set_staff_only": a.setStaffOnly,
		"invite": a.invite, "invites": a.invites, "uninvite": a.uninvite,
	})))
}

// current is mud.access.
func (a access) current(*Call) (any, error) {
	now := a.auth.Access.Current()
	entry := map[string]any{"registration": string(now.Registration)}
	if now.StaffOnly {
		entry["staff_only"] = a.auth.Access.Notice()
	}
	return entry, nil
}

// setRegistration is mud.set_registration.
func (a access) setRegistration(c *Call) (any, error) {
	c.Charge(300, 0)
	admin, err := auth.Ordered(a.task, "@registration", c.String(1))
	if err != nil {
		return nil, err
	}
	return true, a.auth.Access.SetRegistration(account.Registration(strings.ToLower(c.String(1))), admin.Name())
}

// setStaffOnly is mud.set_staff_only.
func (a access) setStaffOnly(c *Call) (any, error) {
	c.Charge(300+a.task.SessionCount(), 0)
	on, reason, word := c.Bool(1), c.optionalString(2), "off"
	if on {
		word = "on"
	}
	admin, err := auth.Ordered(a.task, "@staff-only", word, reason)
	if err != nil {
		return nil, err
	}
	a.auth.Access.SetStaffOnly(on, reason, admin.Name())
	return true, nil
}

// invite is mud.invite. The code goes straight to the admin, so no script can keep it.
func (a access) invite(c *Call) (any, error) {
	typed := c.optionalString(1)
	admin, err := auth.Ordered(a.task, "@invite", typed)
	if err != nil {
		return nil, err
	}
	length, ok := parseLength(typed)
	if !ok {
		return nil, engine.Refusal("invalid")
	}
	invite, code, err := a.auth.Invites.Add(length, admin.Name())
	if err != nil {
		return nil, err
	}
	a.task.Send(admin, netcore.Output{Kind: netcore.Preformatted, Text: code})
	return inviteEntry(invite), nil
}

var lengthUnits = map[string]time.Duration{"s": time.Second, "m": time.Minute, "h": time.Hour, "d": 24 * time.Hour, "w": 7 * 24 * time.Hour}

// parseLength reads a word such as 30m or 7d. No word is 0.
func parseLength(word string) (length time.Duration, ok bool) {
	if word == "" {
		return 0, true
	}
	count, err := strconv.ParseUint(word[:len(word)-1], 10, 13)
	length = time.Duration(count) * lengthUnits[strings.ToLower(word[len(word)-1:])]
	return length, err == nil && length > 0
}

func inviteEntry(invite account.Invite) map[string]any {
	return map[string]any{"id": invite.ID, "by": invite.By, "ends": seconds(invite.Until)}
}

// invites is mud.invites.
func (a access) invites(*Call) (any, error) {
	open, err := a.auth.Invites.Open()
	list := []any{}
	for _, invite := range open {
		list = append(list, inviteEntry(invite))
	}
	return list, err
}

// uninvite is mud.uninvite.
func (a access) uninvite(c *Call) (any, error) {
	c.Charge(300, 0)
	admin, err := auth.Ordered(a.task, "@uninvite", c.String(1))
	if err != nil {
		return nil, err
	}
	return true, a.auth.Invites.Withdraw(c.String(1), admin.Name())
}
