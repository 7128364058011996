package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"os"

	"github.com/mudd/mudd/cmd/internal/api"
	"github.com/mudd/mudd/cmd/internal/copyover"
	"github.com/mudd/mudd/cmd/internal/health"
	"github.com/mudd/mudd/cmd/internal/metrics"
	"github.com/mudd/mudd/cmd/internal/settings"
	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/netcore/relay"
)

// RunGateway holds players' connections for a world in another process, until
// SIGTERM or an interrupt. It does not return from a restart, which SIGHUP asks for.
func RunGateway(s *settings.Settings, console io.Writer) error {
	if err := settleForGateway(s); err != nil {
		return err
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
	return runAndRestart(ctx, s, log, func(from *copyover.Handover) (*copyover.Handover, error) {
		return runGatewayOnce(ctx, s, log, from, console)
	})
}

// settleForGateway checks the settings, and puts those for a gateway in place of a world's.
func settleForGateway(s *settings.Settings) error {
	if s.NATS.URL == "" {
		return errors.New("a gateway needs the NATS server that its world uses; give --nats URL")
	}
	s.Metrics = s.Metrics.OfGateway()
	return nil
}

// runGatewayOnce is runOnce for a gateway.
func runGatewayOnce(ctx context.Context, s *settings.Settings, log *slog.Logger, from *copyover.Handover, console io.Writer) (*copyover.Handover, error) {
	ports := from.Ports(listenTCP)
	restarter := copyover.NewRestarter(from.Binary, ports, s.Data, log)
	defer restarter.Stop()
	g := &gateway{config: s.RelayConfig(log), name: s.GatewayName, saved: from.Gateway}
	n, err := start(s, log, ports.Listen, g)
	if err != nil {
		return nil, err
	}
	ports.CloseUnused()
	if from.Sessions != nil {
		n.sessions.Thaw(from.Sessions)
	}
	failed := g.relay.Start(n.sessions)
	n.listeners.announce(console, "Gateway "+g.name)
	status := health.Gateway{Relay: g.relay, Certificate: n.listeners.cert}
	stopMetrics := serveMetrics(n, metrics.Of(status.Gather, status.Check), console)
	n.serve()
	from.Report(log, s.Build.Version, nil)
	restarter.WatchHangUps(nil)

	next, err := n.wait(ctx, failed, restarter.Ready())

	restarter.Stop()
	stopMetrics()
	if next != nil {
		n.suspend(next)
		next.Gateway = g.saved
		return next, nil
	}
	stopErr := n.stop()
	return nil, cmp.Or(err, stopErr)
}

// A gateway is the backend that passes sessions over NATS to the world.
type gateway struct {
	config relay.Config
	name   string // if empty, open sets it to host:port
	saved  []byte // by the last run, if any; after close, for the next

	relay *relay.Gateway
}

func (g *gateway) open(l *listeners) (_ netcore.Handler, err error) {
	if g.name == "" {
		machine, _ := os.Hostname() // the port alone will do
		g.name = fmt.Sprintf("%s:%d", machine, portOf(l.telnet))
	}
	l.api = http.HandlerFunc(api.Elsewhere)
	l.files = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		http.Error(w, "This is a gateway. Files are on the web port of the game's world.", http.StatusNotImplemented)
	})
	if g.saved != nil {
		g.relay, err = relay.ResumeGateway(g.config, g.name, g.saved)
	} else {
		g.relay, err = relay.NewGateway(g.config, g.name)
	}
	return g.relay, err
}

// start leaves the relay to be started once the sessions are thawed, which a trial never is.
func (g *gateway) start(*netcore.Server) error { return nil }

func (g *gateway) close(restarting bool) error {
	if restarting {
		g.saved = g.relay.Suspend()
	} else {
		g.relay.Close()
	}
	return nil
}
