package server

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"time"

	"github.com/mudd/mudd/cmd/internal/backup"
	"github.com/mudd/mudd/cmd/internal/control"
	"github.com/mudd/mudd/cmd/internal/copyover"
	"github.com/mudd/mudd/cmd/internal/health"
	"github.com/mudd/mudd/cmd/internal/metrics"
	"github.com/mudd/mudd/cmd/internal/operator"
	"github.com/mudd/mudd/cmd/internal/settings"
)

// Run hosts the game until mudd stop, SIGTERM or an interrupt. It does not return
// from a restart, which replaces the process.
func Run(s *settings.Settings, console io.Writer) error {
	log, err := s.Logger()
	if err != nil {
		return err
	}
	ctx, stopSignals := handleSignals()
	defer stopSignals()
	if os.Getenv("GOGC") == "" {
		go paceCollector(ctx)
	}
	if err := s.Data.MakeForWorld(log); err != nil {
		return err
	}
	ctx, stopper := copyover.NewStopper(ctx, s.Data)
	err = runAndRestart(ctx, s, log, func(from *copyover.Handover) (*copyover.Handover, error) {
		return runOnce(ctx, s, log, from, stopper, console)
	})
	if asked := stopper.Report(err); asked && err != nil {
		log.Error("did not stop cleanly", "error", err)
		return nil // after a failure, systemd would start it again
	}
	return err
}

// runOnce hosts the game until it must stop, or until it has a Handover for a restart.
func runOnce(ctx context.Context, s *settings.Settings, log *slog.Logger, from *copyover.Handover, stopper *copyover.Stopper, console io.Writer) (*copyover.Handover, error) {
	ports := from.Ports(listenTCP)
	restarter := copyover.NewRestarter(from.Binary, ports, s.Data, log)
	defer restarter.Stop()
	g := &game{settings: s, log: log, openWorld: from.OpenWorld}
	n, err := start(s, log, ports.Listen, g)
	if err != nil {
		return nil, err
	}
	ports.CloseUnused()

	backups, timer := backup.NewSchedule(g.world, s, log), newCountdown(g.world, log, restarter, stopper)
	status := health.Server{World: g.world, Settings: s, Started: time.Now(),
		Backups: backups.Status, Certificate: n.listeners.cert, Gateways: g.gateways, Countdown: timer}
	g.world.ShowStatus(func() [][2]string { return status.Gather().Rows() })
	op := &operator.Operator{
		World:    g.world,
		Settings: s,
		Log:      log,
		Status:   status.Gather,
		BackUp:   backups.BackUp,
		Restart:  func() (string, error) { return restarter.Prepare(g.world) },

		Stop:      stopper.Stop,
		Rehearse:  func() error { return restarter.Rehearse(g.world) },
		Countdown: timer,
	}
	if from.Stop != nil {
		_ = op.Countdown.Start(*from.Stop) // a new one cannot refuse
	}
	controlServer, err := control.Serve(s.Data, op.Do)
	if err != nil {
		_ = n.stop() // the first error is the cause
		return nil, err
	}
	if from.Sessions != nil {
		n.sessions.Thaw(from.Sessions)
	}
	n.listeners.announce(console, g.world.Name())
	if code := g.world.ClaimCode(); code != "" {
		fmt.Fprintf(console, "There is no admin yet. Make an account, then type: @claim %s\n", code)
	}
	fmt.Fprint(console, operator.AccessNotice(g.world))
	stopMetrics := serveMetrics(n, metrics.Of(status.Gather, status.Check), console)
	stopBackups := backups.Start()
	hubFailed := g.admitGateways()
	n.serve()
	from.Report(log, s.Build.Version, nil)
	restarter.WatchHangUps(g.world)
	stopEconomizing := startEconomizing() // only now, as the event loops are counted by the processors

	next, err := n.wait(ctx, hubFailed, restarter.Ready())

	restarter.Stop() // first, since closing the control socket waits for a trial that it began
	pending := op.Countdown.Close()
	stopEconomizing()
	controlServer.Close()
	stopBackups()
	stopMetrics()
	if next != nil {
		if pending != nil && !pending.Restart {
			next.Stop = pending
		}
		n.suspend(next)
		return next, nil
	}
	stopErr := n.stop()
	return nil, cmp.Or(explainTaken(err), stopErr)
}

// serveMetrics does nothing unless the settings have a port for them.
func serveMetrics(n *node, source metrics.Source, console io.Writer) (stop func()) {
	listener := n.listeners.metrics
	if listener == nil {
		return func() {}
	}
	fmt.Fprintf(console, "Metrics: http://%s/metrics\n", listener.Addr())
	return metrics.Serve(listener, source, n.log)
}
