package main

import (
	"cmp"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/spf13/pflag"

	"github.com/mudd/mudd/world"
)

const (
	backupName = "world-20060102-150405.000.db" // a time layout, in UTC
	// A new server makes its first backup, and tries a failed one again, this soon.
	soonestBackup = time.Hour
)

// backupSettings schedule a running server's backups.
type backupSettings struct {
	every time.Duration
	keep  int
	dir   string
}

func defaultBackups() backupSettings { return backupSettings{every: 24 * time.Hour, keep: 7} }

func (b *backupSettings) addFlags(f *pflag.FlagSet) {
	f.DurationVar(&b.every, "backup-every", b.every, "`TIME` between backups; 0 for none")
	f.Var(number{&b.keep, 1, many}, "backup-keep", "how many of those to keep")
	f.StringVar(&b.dir, "backup-dir", "", "keep them in `DIR` (default: backups, in the data folder)")
	f.Lookup("backup-dir").Annotations = map[string][]string{isPath: nil}
}

// schedule makes backups until stop is called.
func (b backupSettings) schedule(w *world.World, data string, log *slog.Logger) (stop func()) {
	b.dir = cmp.Or(b.dir, filepath.Join(data, "backups"))
	stopping := make(chan struct{})
	var running sync.WaitGroup
	running.Go(func() {
		// Counting from the newest one means that restarts do not put backups off.
		wait := min(b.every, soonestBackup)
		if made := b.list(); len(made) > 0 {
			wait = min(b.every, time.Until(made[len(made)-1].Add(b.every)))
		}
		for b.every > 0 {
			select {
			case <-stopping:
				return
			case <-time.After(wait):
			}
			wait = b.every
			if file, err := b.make(w); err != nil {
				log.Error("the scheduled backup failed", "error", err)
				wait = min(b.every, soonestBackup)
			} else {
				log.Info("backed up", "file", file)
			}
		}
	})
	return func() {
		close(stopping)
		running.Wait()
	}
}

// make adds a backup, and only then removes the oldest.
func (b backupSettings) make(w *world.World) (string, error) {
	now := time.Now().UTC().Truncate(time.Millisecond)
	if err := cmp.Or(os.MkdirAll(b.dir, 0o700), w.Backup(b.file(now))); err != nil {
		return "", err
	}
	older := slices.DeleteFunc(b.list(), now.Equal)
	for _, made := range older[:max(0, len(older)+1-b.keep)] {
		if err := os.Remove(b.file(made)); err != nil {
			return "", err
		}
	}
	return b.file(now), nil
}

func (b backupSettings) file(made time.Time) string {
	return filepath.Join(b.dir, made.Format(backupName))
}

// list returns when the backups were made, oldest first. Other files are left alone.
func (b backupSettings) list() (times []time.Time) {
	entries, _ := os.ReadDir(b.dir) // a missing folder has none
	for _, entry := range entries {
		if made, err := time.Parse(backupName, entry.Name()); err == nil {
			times = append(times, made)
		}
	}
	return times
}
