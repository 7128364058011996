package luaapi

import (
	"errors"
	"fmt"
	"slices"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/suggest"
	"github.com/mudd/mudd/world/internal/webhook"
)

const (
	defaultJoinBytes = 2000
	maxJoinBytes     = 64 << 10
	// Each name that is no webhook's is warned of once in remindEvery, and so many at most.
	remindEvery     = 10 * time.Minute
	maxUnknownNames = 20
)

// webhooks binds mud.webhook.
type webhooks struct {
	*API
	warned map[string]bool // the names that have been warned of since then
	since  time.Time
}

func (a *webhooks) register() {
	a.addToMud(a.inGame("mud.", functions{"webhook": a.post, "webhook_backlog": a.backlog}))
}

// post is mud.webhook.
func (a *webhooks) post(l *lua.LState) int {
	name, join := l.CheckString(1), joinOption(l, tableArg(l, 2))
	a.vm.Charge(l, 1000+join.Bytes/4, 1000+4*join.Bytes)
	err := a.task.Webhooks().Post(name, a.toGo(l, l.Get(2), "sent to a webhook", 0), join)
	if errors.Is(err, webhook.ErrUnknown) {
		a.warnOfUnknown(name)
	}
	if err != nil {
		return refuse(l, err.Error())
	}
	return push(l, lua.LTrue)
}

func joinOption(l *lua.LState, data anyTable) webhook.Join {
	option := options(l, 3, "join", "join_bytes")
	field, most := option("join"), option("join_bytes")
	if field == lua.LNil && most == lua.LNil {
		return webhook.Join{}
	}
	if field.Type() != lua.LTString || data.get(field).Type() != lua.LTString {
		l.RaiseError(`mud.webhook: 'join' names a field of the message that holds text, such as "content"`)
	}
	if most == lua.LNil {
		most = lua.LNumber(defaultJoinBytes)
	}
	bytes := lua.LVAsNumber(most)
	if inRange := bytes >= 1 && bytes <= maxJoinBytes; !inRange {
		l.RaiseError("mud.webhook: 'join_bytes' is from 1 to %d", maxJoinBytes)
	}
	return webhook.Join{Field: field.String(), Bytes: int(bytes)}
}

// warnOfUnknown does not raise, as a game must still play where the operator has no webhooks.
func (a *webhooks) warnOfUnknown(name string) {
	if !webhook.IsName(name) {
		name = ""
	}
	if now := a.task.Now(); now.Sub(a.since).Abs() >= remindEvery {
		a.warned, a.since = map[string]bool{}, now
	}
	if a.warned[name] || len(a.warned) >= maxUnknownNames {
		return
	}
	a.warned[name] = true
	a.state.OnRollback(func() { delete(a.warned, name) })
	if name == "" {
		a.task.Warn("nothing was sent: mud.webhook takes a webhook's name, which is " + webhook.NameRule + "; its URL belongs in mudd.toml")
		return
	}
	hint := suggest.Hint(name, slices.Values(a.task.Webhooks().Names()))
	a.task.Warn(fmt.Sprintf("nothing was sent to the webhook %q, as mudd.toml has no [webhooks.%[1]s]%s", name, hint))
}

// backlog is mud.webhook_backlog.
func (a *webhooks) backlog(l *lua.LState) int {
	count, known := a.task.Webhooks().Backlog(l.CheckString(1))
	if !known {
		return push(l, lua.LNil)
	}
	return push(l, lua.LNumber(count))
}
