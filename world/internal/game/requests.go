package game

import (
	"encoding/json"
	"errors"
	"net/http"
	"regexp"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/luaapi"
)

// A Reply answers someone outside the game. world.Reply documents it.
type Reply struct {
	Status int
	JSON   string
}

// Failure returns a reply that says what went wrong.
func Failure(status int, reason string) Reply {
	text, _ := json.Marshal(map[string]string{"error": reason}) // it holds only strings
	return Reply{status, string(text)}
}

var requestName = regexp.MustCompile(`^[\w./-]{1,100}$`)

// Request raises the event "request", and calls reply once: now, or when the task is durable.
func (g *Game) Request(caller, name, body string, reply func(Reply)) {
	if !requestName.MatchString(name) {
		reply(Failure(http.StatusNotFound, "a request's name is up to 100 letters, digits and _ . / -"))
		return
	}
	g.answer(func(l *lua.LState) (string, error) { return g.API.Request(l, caller, name, body) }, reply)
}

// PublicStatus is Request for the event "status".
func (g *Game) PublicStatus(reply func(Reply)) {
	g.answer(func(l *lua.LState) (string, error) { return g.API.Status(l, g.Now().Sub(g.began)) }, reply)
}

func (g *Game) answer(raise func(*lua.LState) (string, error), reply func(Reply)) {
	if !g.CanAnswer() {
		reply(Failure(http.StatusServiceUnavailable, "the game cannot save just now, so nothing was done"))
		return
	}
	var result Reply
	task := func(l *lua.LState) {
		switch text, err := raise(l); {
		case errors.Is(err, luaapi.ErrUnanswered):
			result = Failure(http.StatusNotFound, err.Error())
		case err != nil:
			result = Failure(http.StatusBadRequest, err.Error())
		default:
			result = Reply{http.StatusOK, text}
		}
	}
	if !g.Answer(task, func() { reply(result) }) {
		reply(Failure(http.StatusInternalServerError, "a script failed, so nothing was done; the server's log has the error"))
	}
}
