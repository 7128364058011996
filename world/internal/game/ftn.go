package game

import (
	"errors"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/ftn"
)

// FTNGame returns the game as package ftn needs it, for use on the game's goroutine.
func (g *Game) FTNGame() ftn.Game { return ftnGame{g} }

type ftnGame struct{ game *Game }

func (f ftnGame) Transact(change func() error) error {
	return f.game.Transact(func(*engine.Task) error { return change() })
}

func (f ftnGame) Deliver(a ftn.Arrival, taken func() error) error {
	if !f.game.CanAnswer() {
		return errors.New("the game cannot save just now")
	}
	var refusal string
	committed := f.game.Answer(func(l *lua.LState) { refusal = f.game.API.Arrive(l, a, taken) }, func() {})
	switch {
	case !committed:
		return ftn.Refusal("a script failed; the server's log has the error")
	case refusal != "":
		return ftn.Refusal(refusal)
	}
	return nil
}
