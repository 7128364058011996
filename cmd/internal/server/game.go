package server

import (
	"errors"
	"fmt"
	"log/slog"

	"github.com/mudd/mudd/cmd/internal/api"
	"github.com/mudd/mudd/cmd/internal/settings"
	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/netcore/relay"
	"github.com/mudd/mudd/world"
)

// A game is the backend that runs the world in this process.
type game struct {
	settings  *settings.Settings
	log       *slog.Logger
	openWorld func(world.Config) (*world.World, error)
	onTrial   bool // so the running server has the game on NATS

	world *world.World
	hub   *relay.Hub // the world's end of its gateways; nil without --nats
}

func (g *game) open(l *listeners) (_ netcore.Handler, err error) {
	g.world, err = g.openWorld(g.settings.WorldConfig(g.log))
	l.api = api.Handler(g.world, g.settings.Tokens, g.log)
	if err == nil {
		l.files = g.world.Files().Handler()
	}
	return g.world, err
}

func (g *game) start(sessions *netcore.Server) error {
	if g.settings.NATS.URL == "" {
		return g.world.Start(sessions)
	}
	id, err := g.settings.Data.WorldID()
	if err != nil {
		return err
	}
	if g.onTrial {
		if err := relay.Check(g.settings.RelayConfig(g.log), id); err != nil {
			return explainTaken(err)
		}
		return g.world.Start(sessions)
	}
	if g.hub, err = relay.NewHub(g.settings.RelayConfig(g.log), id, g.world, sessions); err != nil {
		return explainTaken(err)
	}
	return g.world.Start(g.hub)
}

// admitGateways lets gateways in. The channel has any error that must end the server.
func (g *game) admitGateways() <-chan error {
	if g.hub == nil {
		return nil
	}
	return g.hub.Start()
}

func (g *game) gateways() []relay.GatewayStatus {
	if g.hub == nil {
		return nil
	}
	return g.hub.Gateways()
}

func (g *game) close(restarting bool) error {
	if g.hub != nil {
		g.hub.Pause()
		defer g.hub.Close() // after the world's last output
	}
	if restarting {
		return g.world.Suspend()
	}
	return g.world.Close()
}

// explainTaken adds advice to the error for a game that has another world on NATS.
// It returns any other error as it is.
func explainTaken(err error) error {
	if errors.Is(err, relay.ErrTaken) {
		return fmt.Errorf("%w; stop that one, or give this game another name with --nats-game", err)
	}
	return err
}
