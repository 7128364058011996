package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"runtime/debug"
	"strconv"
	"syscall"
	"time"

	"github.com/coreos/go-systemd/v22/daemon"

	"github.com/mudd/mudd/netcore"
)

// farewellTime is how long players get to read their last output at shutdown.
const farewellTime = 5 * time.Second

// gcPercent is below Go's default, as sessions live long and there may be many.
const gcPercent = 75

// serve hosts the game until SIGTERM or an interrupt.
func serve(s *settings, console io.Writer) error {
	log, err := s.logger()
	if err != nil {
		return err
	}
	stopping, stopSignals := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stopSignals()
	context.AfterFunc(stopping, stopSignals) // a second signal ends the process at once, which loses nothing either
	surviveFailedWrites()

	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(gcPercent)
	}

	from, err := inherit()
	if err = cmp.Or(err, prepareData(s.data, log)); err != nil {
		return err
	}
	for {
		next, err := run(stopping, s, from, log, console)
		if next == nil {
			from.report(log, err)
			return err
		}
		// If the process cannot be replaced, or must stop, it takes the sessions back itself.
		if from, next.failure = next, context.Cause(stopping); next.failure == nil {
			next.failure = next.exec(s.data)
		}
	}
}

// surviveFailedWrites keeps a full disk, or a log that nobody reads any more, from
// ending the process. The signals are caught, since doors would inherit their
// being ignored.
func surviveFailedWrites() { signal.Notify(make(chan os.Signal, 1), syscall.SIGXFSZ, syscall.SIGPIPE) }

// run hosts the game until it must stop, or returns the handover for a restart.
func run(stopping context.Context, s *settings, from *handover, log *slog.Logger, console io.Writer) (next *handover, err error) {
	ports := &ports{inherited: from.Listeners, open: map[string]openListener{}}
	entrances, err := s.ways.open(s.data, log, ports.listen)
	if err != nil {
		return nil, err
	}
	defer entrances.close()
	metrics, err := s.metrics.open(ports.listen)
	if err != nil {
		return nil, err
	}
	defer metrics.close()
	closeListeners(ports.inherited) // the settings no longer have them
	w, err := from.openWorld(s.worldConfig(log))
	if err != nil {
		return nil, err
	}
	server, err := netcore.NewServer(s.netConfig(log), w)
	if err != nil {
		return nil, cmp.Or(err, w.Close())
	}
	hub, err := s.nats.openHub(w, server, log)
	if err != nil {
		return nil, cmp.Or(err, w.Close())
	}

	op := &operator{world: w, settings: s, hub: hub, log: log, started: time.Now()}
	restarter := &restarter{op: op, ports: ports, binary: from.Binary}
	stopRestarts := restarter.start(stopping)
	var control *controlServer
	if err = w.Start(hub); err == nil {
		control, err = startControl(s.data, op)
	}
	if err == nil {
		if from.sessions != nil {
			server.Thaw(from.sessions)
		}
		entrances.announce(console, w.Name())
		if code := w.ClaimCode(); code != "" {
			fmt.Fprintf(console, "There is no admin yet. Make an account, then type: @claim %s\n", code)
		}
		metrics.serve(op, console)
		stopBackups := s.backups.schedule(w, s.data, log)
		entrancesFailed, hubFailed := entrances.serve(server), hub.start()
		from.report(log, nil)
		notifySystemd(daemon.SdNotifyReady)
		select {
		case err = <-entrancesFailed:
		case err = <-hubFailed:
		case next = <-restarter.ready:
		case <-stopping.Done():
			log.Info("shutting down")
		}
		stopRestarts()
		control.close()
		stopBackups()
	}
	if next != nil {
		metrics.close()
		next.suspend(server, entrances, op)
		return next, nil
	}
	hub.pause()
	err = cmp.Or(err, w.Close())
	hub.close()
	deadline, cancel := context.WithTimeout(context.Background(), farewellTime)
	defer cancel()
	_ = server.Shutdown(deadline) // it fails only for players who were not reading
	return nil, err
}

func listen(host string, port int, flag string) (net.Listener, error) {
	listener, err := net.Listen("tcp", net.JoinHostPort(host, strconv.Itoa(port)))
	switch {
	case err == nil:
		return listener, nil
	case errors.Is(err, syscall.EADDRINUSE):
		return nil, fmt.Errorf("port %d is already in use; stop what is using it, or choose another with %s", port, flag)
	case errors.Is(err, syscall.EACCES):
		return nil, fmt.Errorf("this user may not listen on port %d; choose one above 1023 with %s", port, flag)
	}
	return nil, fmt.Errorf("%w; --host must be one of this machine's addresses", err)
}
