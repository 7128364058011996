package server

import (
	"crypto/rand"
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
	from, err := copyover.ReadHandover(in)
	if err != nil {
		return err
	}
	if _, err := s.Logger(); err != nil {
		return err
	}
	// The running server takes the first line of standard error as the reason for a failure.
	log := slog.New(slog.DiscardHandler)
	s.NATS.Game = "check-" + rand.Text() // the running server has the real name
	openSnapshot := func(cfg world.Config) (*world.World, error) { return copyover.OpenSnapshot(cfg, snapshot) }

	n, err := start(s, log, from.TrialListen(listenTCP), &game{settings: s, log: log, openWorld: openSnapshot})
	if err != nil {
		return err
	}
	if err := n.stop(); err != nil {
		return err
	}
	fmt.Fprintln(out, copyover.TrialPassed)
	return nil
}
