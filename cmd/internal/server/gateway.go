package server

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"

	"github.com/mudd/mudd/cmd/internal/api"
	"github.com/mudd/mudd/cmd/internal/health"
	"github.com/mudd/mudd/cmd/internal/metrics"
	"github.com/mudd/mudd/cmd/internal/settings"
	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/netcore/relay"
)

// RunGateway holds players' connections for a world in another process, until
// SIGTERM or an interrupt.
func RunGateway(s *settings.Settings, console io.Writer) error {
	if s.NATS.URL == "" {
		return errors.New("a gateway needs the NATS server that its world uses; give --nats URL")
	}
	log, err := s.Logger()
	if err != nil {
		return err
	}
	ctx, stopSignals := handleSignals()
	defer stopSignals()
	if err := s.Data.Make(log); err != nil {
		return err
	}
	s.Metrics = s.Metrics.OfGateway()

	g := &gateway{config: s.RelayConfig(log), name: s.GatewayName}
	n, err := start(s, log, listenTCP, g)
	if err != nil {
		return err
	}
	n.listeners.announce(console, "Gateway "+g.name)
	status := health.Gateway{Relay: g.relay, Certificate: n.listeners.cert}
	defer serveMetrics(n, metrics.Of(status.Gather, status.Check), console)()
	n.serve()
	_, err = n.wait(ctx, g.failed, nil)
	stopErr := n.stop()
	return cmp.Or(err, stopErr)
}

// A gateway is the backend that passes sessions over NATS to the world.
type gateway struct {
	config relay.Config
	name   string // if empty, open sets it to host:port

	relay  *relay.Gateway
	failed <-chan error // has any error that must end the process
}

func (g *gateway) open(l *listeners) (_ netcore.Handler, err error) {
	if g.name == "" {
		machine, _ := os.Hostname() // the port alone will do
		g.name = fmt.Sprintf("%s:%d", machine, portOf(l.telnet))
	}
	l.api = http.HandlerFunc(api.Elsewhere)
	g.relay, err = relay.NewGateway(g.config, g.name)
	return g.relay, err
}

func (g *gateway) start(sessions *netcore.Server) error {
	g.failed = g.relay.Start(sessions)
	return nil
}

func (g *gateway) close(bool) error {
	g.relay.Close()
	return nil
}
