package main

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world"
)

// Before a restart, the new binary is run with the server's arguments and
// checkFlag, and a handover with no sessions as its input. Later releases must
// answer in the same way.
const (
	checkFlag   = "check-restart"
	checkPassed = "ready to take over"
	checkTime   = 5 * time.Minute
)

// check runs the binary against a snapshot, since this process has the database locked.
func (r *restarter) check(ctx context.Context, h *handover) error {
	if err := r.op.world.Stats().DiskError; err != nil {
		return fmt.Errorf("the database cannot be written: %w", err)
	}
	answer, err := r.op.snapshot(nil)
	if err != nil {
		return fmt.Errorf("cannot copy the database for the new binary to try: %w", err)
	}
	snapshot := filepath.Join(r.op.settings.data, controlFolder, answer.Text)
	defer os.Remove(snapshot)

	ctx, cancel := context.WithTimeout(ctx, checkTime)
	defer cancel()
	var in, out, problems bytes.Buffer
	cmd := exec.CommandContext(ctx, h.Binary, append([]string{"--" + checkFlag + "=" + snapshot}, os.Args[1:]...)...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &in, &out, &problems, time.Second
	if err = h.write(&in); err == nil {
		err = cmd.Run()
	}
	reason, _, _ := strings.Cut(strings.TrimSpace(problems.String()), "\n")
	reason = strings.ReplaceAll(strings.TrimPrefix(reason, "mudd: "), snapshot, string(r.op.settings.database()))
	switch {
	case ctx.Err() != nil:
		err = errors.New("it did not finish starting")
	case err != nil && reason != "":
		err = errors.New(reason)
	case err == nil && strings.TrimSpace(out.String()) != checkPassed:
		err = errors.New("it does not answer as mudd does")
	case err == nil:
		return nil
	}
	return fmt.Errorf("%s cannot take over: %w", h.Binary, err)
}

// rehearse is the new binary's side of the check. It goes through the steps of
// starting that it can while another server is running.
func rehearse(s *settings, snapshot string, in io.Reader, out io.Writer) error {
	from, err := readHandover(in)
	if _, badLog := s.logger(); cmp.Or(err, badLog) != nil {
		return cmp.Or(err, badLog)
	}
	log := slog.New(slog.DiscardHandler)
	tryListen := func(host string, port int, flag string) (net.Listener, error) {
		if from.Listeners[flag].serves(host, port) { // the running server has it
			host, port = "127.0.0.1", 0
		}
		return listen(host, port, flag)
	}
	entrances, err := s.ways.open(s.data, log, tryListen)
	if err != nil {
		return err
	}
	defer entrances.close()
	metrics, err := s.metrics.open(tryListen)
	if err != nil {
		return err
	}
	defer metrics.close()

	cfg := s.worldConfig(log)
	cfg.Database, cfg.ReturnTime = snapshot, returnTime
	w, err := world.Open(cfg)
	if err != nil {
		return err
	}
	server, err := netcore.NewServer(s.netConfig(log), w)
	if err != nil {
		return cmp.Or(err, w.Close())
	}
	s.nats.Game = "check-" + rand.Text() // the running server has the real name
	hub, err := s.nats.openHub(w, server, log)
	if err == nil {
		hub.close()
		err = w.Start(server)
	}
	if err = cmp.Or(err, w.Close(), server.Shutdown(context.Background())); err == nil {
		fmt.Fprintln(out, checkPassed)
	}
	return err
}
