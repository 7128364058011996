package main

import (
	"log/slog"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mudd/mudd/netcore"
)

// natsSettings say how a world and its gateways reach each other.
type natsSettings struct{}

func (*natsSettings) addFlags(*pflag.FlagSet) {}

// returnTime is how long gateways' sessions get to come back after a restart.
func (*natsSettings) returnTime() time.Duration { return 0 }

// A hub is the world's end of its gateways. Its Sender reaches their sessions
// and the server's own.
type hub struct{ netcore.Sender }

// A gatewayStatus is for mudd status and the metrics.
type gatewayStatus struct {
	name     string
	sessions int
}

// openHub claims the game, but gives the world no event before start.
func (*natsSettings) openHub(_ netcore.Handler, local netcore.Sender, _ *slog.Logger) (*hub, error) {
	return &hub{local}, nil
}

// start follows the world's own. The channel has any error that must end the server.
func (*hub) start() <-chan error { return nil }

func (*hub) gateways() []gatewayStatus { return nil }

// pause precedes the world's end: it gives the world no more events.
func (*hub) pause() {}

// close follows the world's end: it delivers the last output and lets go of the game.
func (*hub) close() {}

func gatewayCommands() []*cobra.Command { return nil }

// outlives reports whether a session is a gateway's, and so stays open when the world stops.
func (*natsSettings) outlives(id netcore.SessionID) bool { return id>>40 != 0 }
