package server

import (
	"fmt"
	"io"
	"log/slog"

	"github.com/mudd/mudd/cmd/internal/copyover"
	"github.com/mudd/mudd/cmd/internal/settings"
	"github.com/mudd/mudd/world"
)

// Trial shows that this binary could take over from the server that is running. It
// reads that server's Handover from in, starts the game on a snapshot of the
// database, and stops it without letting anyone in.
func Trial(s *settings.Settings, snapshot string, in io.Reader, out io.Writer) error {
	openSnapshot := func(cfg world.Config) (*world.World, error) { return copyover.OpenSnapshot(cfg, snapshot) }
	return try(s, &game{settings: s, log: trialLog, openWorld: openSnapshot, onTrial: true}, in, out)
}

// GatewayTrial is Trial for a gateway. Its world hears nothing of it.
func GatewayTrial(s *settings.Settings, in io.Reader, out io.Writer) error {
	if err := settleForGateway(s); err != nil {
		return err
	}
	return try(s, &gateway{config: s.RelayConfig(trialLog), name: s.GatewayName}, in, out)
}

// trialLog is silent, as the running server takes the first line of standard error as the reason for a failure.
var trialLog = slog.New(slog.DiscardHandler)

func try(s *settings.Settings, b backend, in io.Reader, out io.Writer) error {
	from, err := copyover.ReadHandover(in)
	if err != nil {
		return err
	}
	if _, err := s.Logger(); err != nil {
		return err
	}
	n, err := start(s, trialLog, from.TrialListen(listenTCP), b)
	if err != nil {
		return err
	}
	if err := n.stop(); err != nil {
		return err
	}
	fmt.Fprintln(out, copyover.TrialPassed)
	return nil
}
