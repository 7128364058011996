// Package server starts and stops the processes that take players' connections.
//
// There are three: the game itself ([Run]), a gateway ([RunGateway]), and the trial of a
// new binary before a restart ([Trial], [GatewayTrial]). Each is a node, which is listeners, a
// netcore.Server and a backend for the sessions to talk to. This file has the one
// order in which a node starts and stops.
package server

import (
	"cmp"
	"context"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/coreos/go-systemd/v22/daemon"

	"github.com/mudd/mudd/cmd/internal/copyover"
	"github.com/mudd/mudd/cmd/internal/settings"
	"github.com/mudd/mudd/netcore"
)

const (
	// shutdownTime is how long players get to read their last output at shutdown.
	shutdownTime = 5 * time.Second
	// freezeTime is the same for sessions that a restart cannot keep. It is short
	// because everyone else is waiting.
	freezeTime = 500 * time.Millisecond
)

// A backend is what a node's sessions talk to: the game, or a gateway's link to it.
type backend interface {
	// open acquires what the backend needs, and returns the handler for the sessions.
	open(l *listeners) (netcore.Handler, error)
	// start makes the handler ready for events, and sends its output to sessions.
	start(sessions *netcore.Server) error
	// close undoes open, and start if that was called. For a restart it leaves the
	// players logged in.
	close(restarting bool) error
}

// A node is a backend that has been joined to its listeners.
type node struct {
	log       *slog.Logger
	listeners *listeners
	sessions  *netcore.Server
	backend   backend
}

// start does every part of starting that a mistake in the settings or the scripts
// can make fail. Nobody can connect until serve. After an error nothing is left open.
func start(s *settings.Settings, log *slog.Logger, listen copyover.ListenFunc, b backend) (*node, error) {
	listeners, err := openListeners(s, log, listen)
	if err != nil {
		return nil, err
	}
	handler, err := b.open(listeners)
	if err != nil {
		listeners.close()
		return nil, err
	}
	n := &node{log: log, listeners: listeners, backend: b}
	cfg := s.NetConfig(log)
	cfg.SecurePort = portOf(listeners.tls)
	if host := cmp.Or(s.Listen.ACME.Domain, s.Listen.Host); !net.ParseIP(host).IsUnspecified() {
		cfg.Hostname = host
	}
	if n.sessions, err = netcore.NewServer(cfg, handler); err == nil {
		err = b.start(n.sessions)
	}
	if err != nil {
		_ = n.stop() // the first error is the cause
		return nil, err
	}
	return n, nil
}

// serve lets players in, and tells systemd so.
func (n *node) serve() {
	n.listeners.serve(n.sessions)
	_, _ = daemon.SdNotify(false, daemon.SdNotifyReady) // it does nothing outside systemd
}

// wait returns when the node must stop or restart. It returns a Handover only for
// a restart, and neither result if ctx is done.
func (n *node) wait(ctx context.Context, backendFailed <-chan error, restart <-chan *copyover.Handover) (*copyover.Handover, error) {
	select {
	case err := <-n.listeners.failed:
		return nil, err
	case err := <-backendFailed:
		return nil, err
	case next := <-restart:
		return next, nil
	case <-ctx.Done():
		n.log.Info("shutting down")
		_, _ = daemon.SdNotify(false, daemon.SdNotifyStopping)
		return nil, nil
	}
}

// stop closes the backend, which says goodbye, and then the sessions and the listeners.
func (n *node) stop() error {
	defer n.listeners.close()
	err := n.backend.close(false)
	if n.sessions != nil {
		deadline, cancel := context.WithTimeout(context.Background(), shutdownTime)
		defer cancel()
		_ = n.sessions.Shutdown(deadline) // it fails only for players who were not reading
	}
	return err
}

// suspend is stop for a restart. It puts the sessions in next, still connected.
func (n *node) suspend(next *copyover.Handover) {
	n.log.Info("restarting", "binary", next.Binary)
	next.Paused = time.Now()
	n.listeners.close()
	n.sessions.Pause()
	if err := n.backend.close(true); err != nil { // as after a crash, nobody was told of what is lost
		n.log.Error("the last changes before the restart were not saved", "error", err)
	}
	deadline, cancel := context.WithTimeout(context.Background(), freezeTime)
	defer cancel()
	next.Sessions = n.sessions.Freeze(deadline)
}

// handleSignals returns a context that SIGTERM or an interrupt ends. A second one
// ends the process at once, which loses nothing either.
func handleSignals() (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	// A full disk, or a log that nobody reads any more, must not end the process. The
	// signals are caught rather than ignored, since doors would inherit the ignoring.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGXFSZ, syscall.SIGPIPE)
	return ctx, stop
}
