package backup

import (
	"cmp"
	"context"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/mudd/mudd/cmd/internal/settings"
	"github.com/mudd/mudd/world"
)

const (
	// nameLayout is the time layout of a backup's name, in UTC.
	nameLayout = "world-20060102-150405.000.db"
	// retryTime is the longest wait for a server's first backup, or after one that failed.
	retryTime = time.Hour
)

// Schedule backs up a running world as the settings say, until stop is called.
// Stop waits for a backup that has begun.
func Schedule(w *world.World, s *settings.Settings, log *slog.Logger) (stop func()) {
	sc := schedule{Backups: s.Backups, world: w, log: log}
	sc.Dir = cmp.Or(sc.Dir, s.Data.Backups())
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	if sc.Every > 0 {
		running.Go(func() { sc.run(ctx) })
	}
	return func() {
		cancel()
		running.Wait()
	}
}

type schedule struct {
	settings.Backups
	world *world.World
	log   *slog.Logger
}

func (s schedule) run(ctx context.Context) {
	// Counting from the newest backup means that restarts do not put the next one off.
	wait := min(s.Every, retryTime)
	if made := s.list(); len(made) > 0 {
		wait = min(s.Every, time.Until(made[len(made)-1].Add(s.Every)))
	}
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
		if file, err := s.rotate(); err != nil {
			s.log.Error("the scheduled backup failed", "error", err)
			wait = min(s.Every, retryTime)
		} else {
			s.log.Info("backed up", "file", file)
			wait = s.Every
		}
	}
}

// rotate adds a backup, and only then removes the oldest. It returns the new file.
func (s schedule) rotate() (string, error) {
	now := time.Now().UTC().Truncate(time.Millisecond)
	if err := os.MkdirAll(s.Dir, 0o700); err != nil {
		return "", err
	}
	if err := s.world.Backup(s.path(now)); err != nil {
		return "", err
	}
	older := slices.DeleteFunc(s.list(), now.Equal)
	for _, made := range older[:max(0, len(older)+1-s.Keep)] {
		if err := os.Remove(s.path(made)); err != nil {
			return "", err
		}
	}
	return s.path(now), nil
}

func (s schedule) path(made time.Time) string {
	return filepath.Join(s.Dir, made.Format(nameLayout))
}

// list returns when the backups were made, oldest first. It ignores other files.
func (s schedule) list() (times []time.Time) {
	entries, _ := os.ReadDir(s.Dir) // a missing folder has none
	for _, entry := range entries {
		if made, err := time.Parse(nameLayout, entry.Name()); err == nil {
			times = append(times, made)
		}
	}
	return times
}
