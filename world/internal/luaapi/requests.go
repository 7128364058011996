package luaapi

import (
	"errors"
	"strings"
	"time"
	"unicode"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/markup"
	"github.com/mudd/mudd/world/internal/sandbox"
)

// This file raises the events that come from outside the game. Its methods run within a
// task, and return JSON.

// ErrUnanswered means that the game has nothing of that name. Any other error is the asker's fault.
var ErrUnanswered = errors.New("the game does not answer that")

// Request raises "request". Listeners are tried last first, until one returns anything but nil.
func (a *API) Request(l *lua.LState, caller, name, body string) (string, error) {
	if strings.TrimSpace(body) == "" {
		body = "{}"
	}
	data, err := jsonReader{API: a, clean: withoutControlsButNewlines}.read(body)
	if err != nil {
		return "", err
	}
	if !strings.HasPrefix(strings.TrimSpace(body), "{") {
		return "", errors.New("the body must be a JSON object")
	}
	listeners := a.task.Program().Listeners["request"]
	for i := length(listeners); i > 0; i-- {
		push(l, listeners.RawGetInt(i), lua.LString(name), data, lua.LString(caller))
		l.Call(3, 2)
		answer, reason := l.Get(-2), l.Get(-1)
		l.Pop(2)
		switch {
		case !lua.LVAsBool(answer) && reason != lua.LNil:
			return "", engine.Refusal(markup.Plain(a.vm.ToString(l, reason)))
		case answer == lua.LFalse:
			return "", engine.Refusal("refused")
		case answer == lua.LTrue:
			return "{}", nil
		case answer == lua.LNil:
		case sandbox.TypeName(answer) == "table":
			return a.encodeJSON(l, answer, `returned by a listener for "request"`), nil
		default:
			l.RaiseError(`a listener for "request" answered %q with a %s; return a table, true, or nil and a reason`, name, sandbox.TypeName(answer))
		}
	}
	return "", ErrUnanswered
}

// Status raises "status", unless the game has turned that off.
func (a *API) Status(l *lua.LState, uptime time.Duration) (string, error) {
	p := a.task.Program()
	if p.Settings.RawGetString("public_status") == lua.LFalse {
		return "", ErrUnanswered
	}
	status := a.record(l, fields{"name": lua.LString(markup.Plain(p.Setting("name"))), "uptime": lua.LNumber(max(uptime/time.Second, 0))})
	listeners := p.Listeners["status"]
	for i := range length(listeners) {
		a.vm.Call(l, listeners.RawGetInt(i+1), status)
	}
	return a.encodeJSON(l, status, `added by a listener for "status"`), nil
}

func length(list *lua.LTable) int {
	if list == nil {
		return 0
	}
	return list.Len()
}

func withoutControlsButNewlines(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t':
			return ' '
		case r != '\n' && unicode.IsControl(r):
			return -1
		}
		return r
	}, text)
}
