package server

import (
	"context"
	"log/slog"

	"github.com/mudd/mudd/cmd/internal/copyover"
	"github.com/mudd/mudd/cmd/internal/countdown"
	"github.com/mudd/mudd/cmd/internal/settings"
	"github.com/mudd/mudd/world"
)

// runAndRestart calls run with what the process has inherited. If that returns a Handover,
// it replaces the process. Otherwise it returns run's error.
func runAndRestart(ctx context.Context, s *settings.Settings, log *slog.Logger, run func(from *copyover.Handover) (*copyover.Handover, error)) error {
	from, err := copyover.Inherit()
	if err != nil {
		return err
	}
	for {
		next, err := run(from)
		if next == nil {
			from.Report(log, s.Build.Version, err)
			return err
		}
		// If the process has been told to stop, or cannot be replaced, it takes the
		// sessions back itself.
		next.Failure = context.Cause(ctx)
		if next.Failure == nil {
			next.Failure = next.Exec(s.Data)
		}
		from = next
	}
}

// newCountdown returns the countdown of one run of the game.
func newCountdown(w *world.World, log *slog.Logger, restarter *copyover.Restarter, stopper *copyover.Stopper) *countdown.Countdown {
	return countdown.New(w, log, func(d world.Downtime) error {
		if d.Restart {
			_, err := restarter.Prepare(w) // the binary is tried again, as it may have changed
			return err
		}
		_, _ = stopper.Stop() // nobody is waiting for the outcome
		return nil
	})
}
