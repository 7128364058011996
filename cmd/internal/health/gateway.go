package health

import (
	"errors"

	"github.com/mudd/mudd/netcore/relay"
	"github.com/mudd/mudd/netcore/secure"
)

// GatewayStatus is Status for a gateway, which has only metrics.
type GatewayStatus struct {
	Connections int          `metric:"gateway_connections" help:"Sessions that this gateway holds."`
	Linked      bool         `metric:"gateway_linked" help:"1 while this gateway hears its world."`
	Certificate *Certificate `metric:"certificate"`
}

// A Gateway is the parts of a running gateway that GatewayStatus describes.
type Gateway struct {
	Relay       *relay.Gateway
	Certificate *secure.Certificate // may be nil
}

// Gather returns the status as it is now.
func (g Gateway) Gather() GatewayStatus {
	sessions, linked := g.Relay.Status()
	return GatewayStatus{Connections: sessions, Linked: linked, Certificate: certificateOf(g.Certificate)}
}

// Check returns why the game cannot be played through the gateway, or nil.
func (g Gateway) Check() error {
	if _, linked := g.Relay.Status(); !linked {
		return errors.New("waiting for the world")
	}
	return nil
}
