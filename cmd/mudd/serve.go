package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/signal"
	"strconv"
	"syscall"
	"time"

	"github.com/coreos/go-systemd/v22/daemon"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world"
)

// farewellTime is how long players get to read their last output at shutdown.
const farewellTime = 5 * time.Second

// serve hosts the game until SIGTERM or an interrupt.
func serve(s *settings, console io.Writer) error {
	log, err := s.logger()
	if err != nil {
		return err
	}
	signals, stopSignals := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stopSignals()
	// A full disk, or a log that nobody reads any more, must not end the game.
	signal.Ignore(syscall.SIGXFSZ, syscall.SIGPIPE)

	if err := prepareData(s.data, log); err != nil {
		return err
	}
	entrances, err := s.ways.open(s.data, log, listen)
	if err != nil {
		return err
	}
	defer entrances.close()
	metrics, err := s.metrics.open(listen)
	if err != nil {
		return err
	}
	defer metrics.close()
	w, err := world.Open(s.worldConfig(log))
	if err != nil {
		return err
	}
	server, err := netcore.NewServer(s.netConfig(log), w)
	if err != nil {
		return cmp.Or(err, w.Close())
	}
	hub, err := s.nats.openHub(w, server, log)
	if err != nil {
		return cmp.Or(err, w.Close())
	}

	op := &operator{world: w, settings: s, hub: hub, log: log, started: time.Now()}
	var control *controlServer
	if err = w.Start(hub); err == nil {
		control, err = startControl(s.data, op)
	}
	if err == nil {
		entrances.announce(console, w.Name())
		if code := w.ClaimCode(); code != "" {
			fmt.Fprintf(console, "There is no admin yet. Make an account, then type: @claim %s\n", code)
		}
		metrics.serve(op, console)
		stopBackups := s.backups.schedule(w, s.data, log)
		_, _ = daemon.SdNotify(false, daemon.SdNotifyReady) // it does nothing outside systemd
		select {
		case err = <-entrances.serve(server):
		case err = <-hub.start():
		case <-signals.Done():
			log.Info("shutting down")
		}
		stopSignals() // a second signal ends the process at once, which loses nothing either
		control.close()
		stopBackups()
	}
	hub.pause()
	err = cmp.Or(err, w.Close())
	hub.close()
	deadline, cancel := context.WithTimeout(context.Background(), farewellTime)
	defer cancel()
	_ = server.Shutdown(deadline) // it fails only for players who were not reading
	return err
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
