// Package game puts a game together: the engine, with auth and the Lua API on top of
// it. Its tests are those of the three as a whole.
package game

import (
	"time"

	"github.com/mudd/mudd/world/internal/auth"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/luaapi"
)

// Config is what a Game needs.
type Config struct {
	engine.Config
	Auth    auth.Config
	Doors   []luaapi.Door
	Modules []luaapi.Module
}

// A Game is used by one goroutine.
type Game struct {
	*engine.Engine
	Auth *auth.Auth
	API  *luaapi.API

	began time.Time
}

// New returns a game with no scripts yet. Call Start next, and Close at the end.
func New(cfg Config) (*Game, error) {
	e, err := engine.New(cfg.Config)
	if err != nil {
		return nil, err
	}
	g := &Game{Engine: e, began: e.Now()}
	if g.Auth, err = auth.New(e, cfg.Auth); err != nil {
		return nil, err
	}
	if g.API, err = luaapi.New(e.Task(), g.Auth, cfg.Modules); err != nil {
		return nil, err
	}
	g.API.Doors = cfg.Doors
	e.Connect(g.API, g.Auth.Gate)
	return g, nil
}

// Close ends what runs beside the game, and closes its store.
func (g *Game) Close() error {
	g.Jobs.Close()
	g.Auth.Passwords.Hasher.Close()
	return g.Store.Close()
}
